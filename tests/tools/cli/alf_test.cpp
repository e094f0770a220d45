// What Alf means is tested in Alf, by tests/alf. These are the tests that need files, or an outside view.

#include "tests/tools/cli/harness.h"
#include "vm/support/file.h"
#include "vm/support/random.h"
#include "vm/support/text.h"

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <set>
#include <sstream>

namespace fumlvm::testing {
namespace {

std::set<std::filesystem::path> alfFilesIn(const std::string& folder) {
    return {std::filesystem::directory_iterator(FUMLVM_SOURCE_DIR "/tests/alf/" + folder), {}};
}

struct AlfFolder {
    std::string write(const std::string& name, const std::string& text) const {
        create_directories(std::filesystem::path(folder.path(name)).parent_path());
        writeFile(folder.path(name), text);
        return folder.path(name);
    }
    Reply run(const std::string& text, Words more = {}) const {
        more.insert(more.begin(), {"run", write("Main.alf", text)});
        return callForJson(more);
    }

    ModelFile folder{""};
};

std::string repeatedText(const std::string& text, int times) {
    std::string all;
    for (int i = 0; i < times; ++i)
        all += text;
    return all;
}

std::string alfBehavior(const std::string& name, const std::string& body, const std::string& parameters) {
    return element("packagedElement", "OpaqueBehavior", name, "",
                   parameters + "<language>Alf</language><body>" + body + "</body>");
}

/// A random Integer expression without needless parentheses, and its value by C++'s rules, which are Alf's
/// too.
std::pair<std::string, std::int64_t> randomSum(Random& random, int depth) {
    const auto factor = [&]() -> std::pair<std::string, std::int64_t> {
        const auto digit = static_cast<std::int64_t>(1 + random.below(9));
        if (depth == 0 || random.below(2) == 0)
            return random.below(3) == 0 ? std::pair(fmt::format("-{}", digit), -digit)
                                        : std::pair(std::to_string(digit), digit);
        const auto [text, value] = randomSum(random, depth - 1);
        return {fmt::format("(({}) % 50)", text), value % 50};
    };
    std::pair<std::string, std::int64_t> sum{"0", 0};
    for (std::size_t terms = 1 + random.below(3); terms > 0; --terms) {
        auto [text, value] = factor();
        for (std::size_t more = random.below(3); more > 0; --more) {
            const auto [other, number] = factor();
            const char sign = number == 0 ? '*' : "*/%"[random.below(3)];
            text += fmt::format(" {} {}", sign, other);
            value = sign == '*' ? value * number : sign == '/' ? value / number : value % number;
        }
        const bool adds = random.below(2) == 0;
        sum = {fmt::format("{} {} {}", sum.first, adds ? '+' : '-', text),
               adds ? sum.second + value : sum.second - value};
    }
    return sum;
}

} // namespace

TEST_CASE_FIXTURE(AlfFolder, "the Alf programs pass, as text and as exported models") {
    for (const std::filesystem::path& program : alfFilesIn("programs")) {
        const Reply tested = call({"test", program});
        CHECK_MESSAGE(tested.status == 0, tested.out, tested.err);
        REQUIRE(call({"export", program, "-o", folder.path("exported.uml")}).status == 0);
        const Reply tests = callForJson({"test", program});
        for (std::size_t i = 0; i < tests.count("/tests"); ++i) {
            const std::string quoted = tests.at(fmt::format("/tests/{}/name", i));
            const Reply again =
                call({"run", folder.path("exported.uml"), quoted.substr(1, quoted.size() - 2)});
            CHECK_MESSAGE(again.status == 0, quoted, again.err);
        }
        CHECK(tests.count("/tests") > 1);
    }
}

TEST_CASE("each mistake that a comment announces is found in one pass, and no other") {
    for (const std::filesystem::path& file : alfFilesIn("mistakes")) {
        const Reply reply = callForJson({"check", file});
        std::istringstream lines(readFile(file));
        std::size_t found = 0;
        std::string line;
        for (int number = 1; std::getline(lines, line); ++number) {
            const std::size_t mark = line.find("// error: ");
            if (mark == std::string::npos)
                continue;
            const std::string wanted = line.substr(mark + 10);
            const std::string at = fmt::format("/diagnostics/{}", found++);
            INFO(file.filename().string(), ":", number, " ", reply.at(at));
            CHECK(reply.number(at + "/line") == number);
            CHECK(reply.at(at + "/code") == '"' + wanted.substr(0, wanted.find(',')) + '"');
            CHECK(contains(reply.at(at), wanted.substr(wanted.find(',') + 2)));
        }
        CHECK(reply.status == 1);
        CHECK(reply.count("/diagnostics") == found);
    }
}

TEST_CASE_FIXTURE(AlfFolder, "random arithmetic has the values that C++ gives it") {
    Random random(19);
    std::vector<std::string> texts;
    std::vector<std::string> values;
    for (int i = 0; i < 300; ++i) {
        const auto [text, value] = randomSum(random, 2);
        texts.push_back(text);
        values.push_back(std::to_string(value));
    }
    CHECK(run("activity Main(): Integer[] { return Integer[]{" + join(texts, ",\n") + "}; }")
              .at("/outputs/result") == "[" + join(values, ",") + "]");
}

TEST_CASE_FIXTURE(AlfFolder, "a fault names its line and column, and those of the calls") {
    const std::string file =
        write("Main.alf", "package Main {\n"
                          "  private activity Put(in i: Integer) { s = Integer[]{}; s[i] = 1; }\n"
                          "  public activity Go() {\n\tPut(3); }\n}\n");
    const Reply reply = call({"run", file});
    CHECK(reply.status == 1);
    CHECK(contains(reply.err, "Main.alf:2:59: error: nothing can be assigned at index 3 of a sequence of 0"));
    CHECK(contains(reply.err, "s[i] = 1; }\n    | " + std::string(56, ' ') + "^\n"));
    CHECK(contains(reply.err, "called from Main::Go (" + file + ":4:2)"));
}

TEST_CASE_FIXTURE(AlfFolder, "an Alf file means the same in every encoding") {
    const std::u16string text = u"activity Main(): UReal {\r\n  // é\r\n  return 2 ± 0.5;\r\n}\r\n";
    std::string little = "\xFF\xFE";
    std::string big = "\xFE\xFF";
    for (const char16_t unit : text) {
        little += {static_cast<char>(unit), '\0'};
        big += {'\0', static_cast<char>(unit)};
    }
    for (const std::string& bytes : {little, big,
                                     std::string("\xEF\xBB\xBF"
                                                 "activity Main(): UReal {\r  // é\r  return 2 ± 0.5;\r}")})
        CHECK(run(bytes).number("/outputs/result/0/u") == 0.5);
    CHECK(run("activity Main() { } // \xB1").at("/diagnostics/0/remedy") == R"("save the file as UTF-8")");
}

TEST_CASE_FIXTURE(AlfFolder, "subunits, imports and units beside the file are found, in cycles too") {
    write("Shop.alf", "package Shop { public class Till; }");
    const std::string till = write(
        "Shop/Till.alf", "namespace Shop; private import Tax::*; class Till { public total(): Integer; }");
    const std::string total = write("Shop/Till/total.alf",
                                    "namespace Shop::Till; activity total(): Integer { return Gross(100); }");
    write("Tax.alf", "public import Shop::*; package Tax { public activity Gross(in net: Integer): Integer { "
                     "return net + Rate(); } }");
    write("Rate.alf", "activity Rate(): Integer { return 19; }");
    write("Unrelated.alf", "this is no Alf");
    CHECK(run("private import Tax::*; activity Main(): Integer { return new Till().total(); }")
              .at("/outputs/result") == "[119]");
    CHECK(callForJson({"run", total}).at("/outputs/result") == "[119]");
    CHECK(call({"check", till}).status == 0);
}

TEST_CASE_FIXTURE(AlfFolder, "too deep a text or type is a limit, and no crash") {
    CHECK(run("activity Main() { x = " + repeatedText("(", 5000) + "; }").failure() == "3 limit");
    CHECK(run("activity Main() { x = 1" + repeatedText(" + 1", 5000) + "; }").failure() == "3 limit");
    CHECK(run("activity Main() " + repeatedText("{", 5000)).failure() == "3 limit");
    CHECK(run("package Main { class Pair<A, B> { public both: Pair<Pair<A, B>, Pair<A, B>>; }"
              "activity Go(in p: Pair<Real, Real>) { x = p" +
              repeatedText(".both", 60) + "; } }")
              .failure() == "3 limit");
    CHECK(run("activity Main() { while (true) { } }", {"--max-steps", "1000"}).failure() == "3 limit");
    CHECK(run("activity Main(): Integer { return " + repeatedText("(", 150) + "1" +
              repeatedText(" + 1)", 150) + "; }")
              .at("/outputs/result") == "[151]");
}

TEST_CASE_FIXTURE(AlfFolder, "an active class takes events from outside, after its constructor") {
    const Reply reply =
        run("active class Main { total: Integer = 10; receive signal Add { amount: Integer; } }"
            "do { while (true) { accept (add: Add); this.total += add.amount; } }",
            {"--send", "Add{amount = 5}", "--send", "Add{amount = 7} at 2 s", "--watch", "total"});
    CHECK(reply.at("/watches/total") == "[22]");
}

TEST_CASE("a body in a drawn model is Alf if it can be, and keeps its looser reading if not") {
    const std::string parameters = element("ownedParameter", "Parameter", "N.n", "", typed("Integer"));
    const auto result = [](const std::string& owner) {
        return element("ownedParameter", "Parameter", owner + ".result", "direction='return'",
                       typed("Integer"));
    };
    const ModelFile model(
        alfBehavior("N", "s = Set&lt;Integer>{1..n}; s.add(1); return s.size();", parameters + result("N")) +
        alfBehavior("Loose", "2 + 3", result("Loose")) +
        alfBehavior("Wrong", "s = new Set&lt;Integer>();\nreturn s.sise();", result("Wrong")));
    CHECK(model.run({"N", "--in", "n=4"}).at("/outputs/result") == "[4]");
    CHECK(model.run({"Loose"}).at("/outputs/result") == "[5]");
    CHECK(contains(model.run({"Wrong"}).at("/diagnostics/0/remedy"), "did you mean 'size'?"));
}

TEST_CASE_FIXTURE(AlfFolder,
                  "an activity that asserts ends its run, and any other leaves its objects running") {
    const std::string clock =
        "active class Bell { } do { for (i in 1..5) { wait(1 [s]); WriteLine(\"ding\"); } }";
    const auto dings = [&](const std::string& last) {
        const std::string text = fmt::format(
            "package Main {{ {} activity Go() {{ new Bell(); wait(2.5 [s]); {} }} }}", clock, last);
        return call({"run", write("Main.alf", text), "Go"}).out;
    };
    CHECK(dings("AssertTrue(\"so far\", true);").starts_with("ding\nding\n"));
    CHECK_FALSE(contains(dings("AssertTrue(\"so far\", true);"), "ding\nding\nding"));
    CHECK(contains(dings(""), "ding\nding\nding\nding\nding\n"));
}

TEST_CASE_FIXTURE(AlfFolder, "an export replaces only an earlier one") {
    const std::string file = write("Main.alf", "activity Main() { }");
    CHECK(callForJson({"export", file, "-o", folder.path()}).failure() == "2 io");
    CHECK(call({"export", file, "-o", folder.path("main.uml")}).status == 0);
    CHECK(call({"export", file, "-o", folder.path("main.uml")}).status == 0);
    write("main.notation", "");
    CHECK(callForJson({"export", file, "-o", folder.path("main.uml")}).failure() == "2 io");
}

TEST_CASE("the debugger stops at a line of Alf, and sees and sets its names") {
    const Reply reply =
        call({"debug", FUMLVM_SOURCE_DIR "/activities/alf/Elevator.alf", "--in", "floors=[3, 1]"},
             "break 28\ncontinue\ncontinue\nprint floor\nset floor = 5\ndelete\nbreak "
             "moveTo\ncontinue\nstack\nprint floor\ndelete\ncontinue\ncontinue\n");
    CHECK(contains(reply.out, "floor = 1\n"));
    CHECK(contains(reply.out, "1  LiftBehavior::this.moveTo(call.floor) on Lift#1  (Elevator.alf:21)"));
    CHECK(contains(reply.out, "result = (16.00 ± 0.25) m"));
}

} // namespace fumlvm::testing
