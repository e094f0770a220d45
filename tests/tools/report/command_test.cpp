#include "tests/support/scratch_folder.h"
#include "tests/tools/report/machines.h"
#include "tools/report/diagram/subprocess.h"
#include "vm/xmi/xml.h"

#include <algorithm>

namespace fumlvm::testing {
namespace {

/// The texts of an SVG file, as an XML parser reads them.
Words textsIn(const std::string& svg) {
    struct Collector : tinyxml2::XMLVisitor {
        Words texts;
        bool VisitEnter(const tinyxml2::XMLElement& element, const tinyxml2::XMLAttribute* /*first*/)
            override { // NOLINT(readability-identifier-naming)
            if (std::string_view(element.Name()) == "text" && element.GetText())
                texts.emplace_back(element.GetText());
            return true;
        }
    } collector;
    tinyxml2::XMLDocument document;
    REQUIRE(document.Parse(svg.c_str()) == tinyxml2::XML_SUCCESS);
    document.Accept(&collector);
    return collector.texts;
}

std::string exported(const ModelFile& file, const std::string& name, const std::string& entry = {}) {
    Words words{"report", file.path(), "-o", file.path(name)};
    if (!entry.empty())
        words.push_back(entry);
    REQUIRE(call(words).status == 0);
    return readFile(file.path(name));
}

} // namespace

TEST_CASE("SVG and DOT show names, bodies and guards, and keep names as text") {
    const ModelFile plain(countdown());
    const ModelFile awkward(awkwardModel());
    const auto throughGraphviz = [](const std::string& dot) {
        return report::outputOf({"dot", "-Tsvg"}, dot, std::chrono::seconds(60));
    };
    for (const std::string& svg : {exported(plain, "a.svg"), throughGraphviz(exported(plain, "a.dot"))})
        for (const char* text : {"Countdown", "lower", "x - 1", "[else]", "[0]", "rest"})
            CHECK_MESSAGE(std::ranges::count(textsIn(svg), text) == 1, text);
    for (const std::string& svg : {exported(awkward, "a.svg"), throughGraphviz(exported(awkward, "a.gv"))})
        CHECK(std::ranges::count(textsIn(svg), awkwardName) == 2);
}

TEST_CASE("SVG and DOT label states and transitions as UML does") {
    const ModelFile file(uml::player());
    const std::string dot =
        report::outputOf({"dot", "-Tsvg"}, exported(file, "a.dot", "Player"), std::chrono::seconds(60));
    for (const std::string& svg : {exported(file, "a.svg", "Player"), dot})
        for (const char* text :
             {"Life", "On", "tracks", "Blown", "entry / volume = 1", "Louder / volume += 1", "Skip / defer",
              "Power [1 < 2] / WarmUp", "after(5 s)", "when(volume > 2)"})
            CHECK_MESSAGE(std::ranges::count(textsIn(svg), text) == 1, text);
}

TEST_CASE("an ill-formed machine is drawn all the same") {
    using namespace uml;
    // Loop redefines the state around it, and so inherits itself.
    const ModelFile file(
        machine("Other", region("other", state("Far"))) +
        machine(
            "Wrong",
            region("top", pseudostate("sideways", "Odd") + state("Lost", "", "submachine='absent'") +
                              state("Outer", region("inner", state("Loop", "", "redefinedState='Outer'"))) +
                              transition("Odd", "Far", "<trigger xmi:type='uml:Trigger' name='Go'/>") +
                              transition("nowhere", "Lost"))));
    const Words texts = textsIn(exported(file, "a.svg", "Wrong"));
    CHECK(std::ranges::count(texts, "?") == 2);
    for (const char* text : {"Odd", "Far", "Outer", "Loop {extended}", "“Go”"})
        CHECK_MESSAGE(std::ranges::count(texts, text) == 1, text);
}

TEST_CASE("the status is the run's, and the page is written whatever that is") {
    const ModelFile file(countdown("x + 9223372036854775807 + 1"));
    const std::string page = file.path("run.html");
    const Reply fault = callForJson({"report", file.path(), "--in", "n=2", "-o", page});
    CHECK(fault.failure() == "1 overflow");
    CHECK(fault.at("/outcome") == R"("fault")");
    CHECK(std::filesystem::remove(page));
    CHECK(callForJson({"report", file.path(), "--in", "n=-1", "--max-steps", "50", "-o", page}).failure() ==
          "3 limit");
    CHECK(std::filesystem::remove(page));
}

TEST_CASE("without an entry that can run, there are only diagrams") {
    const ModelFile file(countdown() + deadlock());
    const std::string page = file.path("run.html");
    CHECK(callForJson({"report", file.path(), "-o", page}).failure() == "0 unknown-entry");
    CHECK(contains(readFile(page), "M::Order"));
    CHECK(!contains(readFile(page), R"("clips")"));
    CHECK(callForJson({"report", file.path(), "Countdown", "--no-run", "-o", page}).at("/diagnostics") ==
          "[]");
}

TEST_CASE("a command that cannot be used leaves files as they were") {
    const ModelFile file(countdown());
    const std::string model = readFile(file.path());
    const std::string page = file.path("run.html");
    CHECK(callForJson({"report", file.path()}).failure() == "2 usage");
    CHECK(callForJson({"report", file.path(), "-o", file.path("a.png")}).failure() == "2 usage");
    CHECK(callForJson({"report", file.path(), "Countdown", "-o", page}).failure() == "2 missing-input");
    CHECK(callForJson({"report", file.path(), "Nothing", "-o", page}).failure() == "2 unknown-entry");
    CHECK(callForJson({"report", file.path(), "-o", file.path("absent/run.html")}).failure() == "2 io");
    CHECK(callForJson({"report", file.path(), "-o", file.path()}).failure() == "2 io");
    CHECK(callForJson({"check", file.path(), "--report", file.path()}).failure() == "2 io");
    CHECK(!std::filesystem::exists(page));
    CHECK(readFile(file.path()) == model);
}

TEST_CASE("a program that hangs is stopped") {
    CHECK(refusalOf([] { report::outputOf({"sleep", "60"}, "", std::chrono::seconds(0)); }).code == "limit");
}

} // namespace fumlvm::testing
