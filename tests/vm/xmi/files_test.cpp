#include "tests/vm/xmi/loading.h"

#include <boost/crc.hpp>

using namespace fumlvm;
using namespace fumlvm::testing;
using M = Metaclass;

namespace {

std::string callOf(const std::string& href) {
    return activityOf(R"(<node xmi:type="uml:CallBehaviorAction" xmi:id="call"><behavior href=")" + href +
                      R"("/></node>)");
}

std::string behaviorOf(const std::string& id, const std::string& name) {
    return modelOf(R"(<packagedElement xmi:type="uml:Activity" xmi:id=")" + id + R"(" name=")" + name +
                   R"("/>)");
}

struct Files : Loading {
    ScratchFolder folder;

    const Element& called(const std::string& href, const std::string& path = "main.uml") {
        loadFile(folder.write(path, callOf(href)));
        return *at("call").ref("behavior");
    }

    std::size_t documents() const { return loaded.model->documents().size(); }
};

/// An uncompressed zip file, as PKWARE's APPNOTE lays it out.
std::string zipOf(const std::vector<std::pair<std::string, std::string>>& entries) {
    const auto number = [](std::size_t value, int bytes) {
        std::string text;
        for (int i = 0; i < bytes; ++i)
            text += static_cast<char>(value >> (8 * i));
        return text;
    };
    std::string data;
    std::string directory;
    for (const auto& [name, content] : entries) {
        boost::crc_32_type crc;
        crc.process_bytes(content.data(), content.size());
        const std::string header = number(10, 2) + number(0, 8) + number(crc.checksum(), 4) +
                                   number(content.size(), 4) + number(content.size(), 4) +
                                   number(name.size(), 2) + number(0, 2);
        directory.append("PK\1\2" + number(10, 2))
            .append(header)
            .append(10, '\0')
            .append(number(data.size(), 4) + name);
        data.append("PK\3\4").append(header).append(name).append(content);
    }
    return data + directory + "PK\5\6" + number(0, 4) + number(entries.size(), 2) +
           number(entries.size(), 2) + number(directory.size(), 4) + number(data.size(), 4) + number(0, 2);
}

} // namespace

TEST_CASE_FIXTURE(Files, "another file is found by its path, or else beside the model") {
    folder.write("lib/my parts.uml", behaviorOf("b", "Stated"));
    folder.write("beside.uml", behaviorOf("b", "Beside"));
    CHECK(called("lib/my%20parts.uml#b").name() == "Stated");
    CHECK(called("lib\\my parts.uml#b").name() == "Stated");
    CHECK(called("file:" + (folder.path() / "lib/my parts.uml#b").string()).name() == "Stated");
    CHECK(called("platform:/resource/lib/my%20parts.uml#b", "project/main.uml").name() == "Stated");
    CHECK(called("../elsewhere/beside.uml#b").name() == "Beside");
    CHECK(called("pathmap://UNSET/beside.uml#b").name() == "Beside");
    CHECK(at("call").ref("behavior")->document().path == (folder.path() / "beside.uml").string());
    options.pathmaps["PARTS"] = folder.path() / "lib";
    CHECK(called("pathmap://PARTS/my%20parts.uml#b").name() == "Stated");
}

TEST_CASE_FIXTURE(Files, "files that refer to each other are each read once") {
    folder.write("other.uml", modelOf(R"(<packagedElement xmi:type="uml:Activity" xmi:id="b">
        <ownedParameter xmi:id="p" type="./main.uml#A"/></packagedElement>)"));
    called("other.uml#b");
    CHECK(documents() == 2);
    CHECK(at("p").ref("type") == &at("A"));
    options.limits.files = 1;
    CHECK(refusalOf([&] { called("other.uml#b"); }).code == "limit");
}

TEST_CASE_FIXTURE(Files, "an unresolved reference says what to do") {
    const auto remedy = [&](const std::string& href) {
        return std::string(called(href).text("remedy").value_or(""));
    };
    CHECK(remedy("sub/gone.uml#b") == "put gone.uml beside the model");
    CHECK(mentions(remedy("pathmap://PARTS/gone.uml#b"), "--pathmap PARTS=DIR"));
    CHECK(mentions(remedy("pathmap://ALF_LIBRARIES/Alf.library.uml#Alf-Library-CollectionClasses-Set"),
                   "not built in"));
    folder.write("old.uml", behaviorOf("other", "Other"));
    CHECK(mentions(remedy("old.uml#b"), "old.uml has no element with that id"));
    folder.write("broken.uml", "<uml:Model>");
    CHECK(mentions(remedy("broken.uml#b"), "the file ends inside"));
    REQUIRE(loaded.warnings.size() == 1);
    CHECK(loaded.warnings[0].severity == Severity::Warning);
}

TEST_CASE_FIXTURE(Files, "imports, profiles and dependencies read no file") {
    folder.write("big.uml", behaviorOf("b", "B"));
    loadFile(folder.write("main.uml", modelOf(R"(
        <packageImport><importedPackage href="big.uml#m"/></packageImport>
        <profileApplication><appliedProfile href="big.uml#m"/></profileApplication>
        <packagedElement xmi:type="uml:Dependency"><supplier href="big.uml#b"/></packagedElement>)")));
    CHECK(documents() == 1);
}

TEST_CASE_FIXTURE(Files, "the built-in library wins over any copy of it") {
    CHECK(&called("pathmap://ANYTHING/absent.uml#Lib-Twice") == &twice);
    folder.write("copy.uml", behaviorOf("Lib-Twice", "Twice"));
    CHECK(&called("copy.uml#Lib-Twice") == &twice);
    CHECK(documents() == 1);
    load(activityOf(R"(<ownedBehavior xmi:type="uml:FunctionBehavior" xmi:id="Lib-Twice" name="Twice"/>
                       <node xmi:type="uml:CallBehaviorAction" xmi:id="call" behavior="Lib-Twice"/>)"));
    CHECK(at("call").ref("behavior") == &twice);
}

TEST_CASE_FIXTURE(Files, "MagicDraw's foundational library is known by name too") {
    load(activityOf(
        R"(<node xmi:type="uml:CallBehaviorAction" xmi:id="call"><behavior href="fUML-Library.mdzip#_17_0">
        <xmi:Extension><referenceExtension referentPath="fUML_Library::Lib::Twice"/></xmi:Extension></behavior></node>)"));
    CHECK(at("call").ref("behavior") == &twice);
}

TEST_CASE_FIXTURE(Files, "a user's file may give a plain id of the library another meaning") {
    folder.write("mine.uml", behaviorOf("Integer", "RoundDown"));
    CHECK(called("mine.uml#Integer").name() == "RoundDown");
}

TEST_CASE_FIXTURE(Files, "a package that is saved in a file of its own has its owner") {
    const auto main =
        folder.write("main.uml", modelOf(R"(<packagedElement xmi:type="uml:Package" href="part.uml#p"/>)"));
    loadFile(main);
    REQUIRE(loaded.warnings.size() == 1);
    CHECK(loaded.warnings[0].code == "missing-reference");
    folder.write(
        "part.uml",
        R"(<uml:Package xmi:id="p" name="Part"><packagedElement xmi:type="uml:Activity" xmi:id="a" name="A"/></uml:Package>)");
    loadFile(main);
    CHECK(at("a").qualifiedName() == "M::Part::A");
    CHECK(idsOf(at("m").children()) == "p");
}

TEST_CASE_FIXTURE(Files, "a diagram file or a folder leads to its model") {
    const auto refusalFor = [&](const std::filesystem::path& path) {
        return refusalOf([&] { loadFile(path); });
    };
    CHECK(refusalFor(folder.path()).code == "not-a-model");
    CHECK(refusalFor(folder.path() / "absent.uml").code == "io");
    CHECK(mentions(refusalFor(folder.write("model/car.notation", "<notation:Diagram/>")).remedy, "car.uml"));

    const std::string car = folder.write("model/car.uml", behaviorOf("b", "B")).string();
    const auto fileLoadedFor = [&](const std::filesystem::path& path) {
        loadFile(path);
        return loaded.model->documents().front().path;
    };
    CHECK(fileLoadedFor(folder.path() / "model/car.notation") == car);
    CHECK(fileLoadedFor(folder.path()) == car);
    folder.write("model/a library.uml", behaviorOf("b", "B"));
    CHECK(mentions(refusalFor(folder.path()).remedy, "a library.uml"));
    CHECK(fileLoadedFor(folder.write("model/car.di", "")) == car);
    CHECK(fileLoadedFor(folder.path()) == car);
}

TEST_CASE_FIXTURE(Files, "an archive's private and shared parts are one model") {
    folder.write("units.mdzip", zipOf({{"BINARY-1", "diagram"},
                                       {"com.nomagic.magicdraw.uml_model.shared_model",
                                        R"(<uml:Package xmi:id="p" name="Shared">
            <packagedElement xmi:type="uml:Activity" xmi:id="b" name="B"/></uml:Package>)"},
                                       {"com.nomagic.magicdraw.uml_model.model",
                                        modelOf(R"(<packagedElement href="local:/PROJECT-1?resource=shared#p">
            <xmi:Extension><referenceExtension/></xmi:Extension></packagedElement>)")}}));
    CHECK(called("units.mdzip#b").qualifiedName() == "M::Shared::B");
    CHECK(loaded.model->documents().back().roots.size() == 1);
}

TEST_CASE_FIXTURE(Loading, "an archive of one model loads, and a bad one is refused") {
    const std::string model = behaviorOf("b", "Zipped");
    const std::string archive = zipOf({{"project.mdxml", model}});
    load(archive);
    CHECK(at("b").name() == "Zipped");

    CHECK(refusal(zipOf({{"notes.txt", model}})).code == "not-a-model");
    CHECK(refusal(zipOf({{"a.uml", model}, {"b.uml", model}})).code == "not-a-model");
    CHECK(refusal(archive.substr(0, archive.size() / 2)).code == "syntax");
    CHECK(refusal(std::string(archive).replace(archive.find("Zipped"), 1, "T")).code == "syntax");
    options.limits.fileBytes = model.size() - 1;
    CHECK(refusal(archive).code == "limit");
}
