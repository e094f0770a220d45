// What output options may replace.

#include "tests/tools/cli/harness.h"
#include "vm/support/file.h"

#include <doctest/doctest.h>

using namespace fumlvm;
using namespace fumlvm::testing;

TEST_CASE("no output option replaces a model, suite, diagram or unit file") {
    const ModelFile model(script("A", "y = 1"));
    const std::string text = readFile(model.path());
    for (const std::string name :
         {"a.uml", "b.UML", "a.xml", "a.mdzip", "a.notation", "a.test.toml", "a.aadl"}) {
        writeFile(model.path(name), text);
        for (Words words : std::vector<Words>{{"check", "--sarif"},
                                              {"check", "--report"},
                                              {"test", "--junit"},
                                              {"test", "--report"},
                                              {"run", "--trace"},
                                              {"report", "-o"},
                                              {"run", "--samples=9", "--shard=1/2", "-o"},
                                              {"sweep", "-o"}}) {
            INFO(words.front(), " ", words.back(), " ", name);
            words.insert(words.end(), {model.path(name), model.path()});
            CHECK(callForJson(words).failure() == "2 io");
            CHECK(readFile(model.path(name)) == text);
        }
    }
    std::filesystem::create_symlink(model.path("a.uml"), model.path("link"));
    CHECK(model.run({"--trace", model.path("link")}).failure() == "2 io");
}

TEST_CASE("a read-only file is not replaced, and a spreadsheet is not faked") {
    const ModelFile model(echo("Echo", ""));
    const auto sweepTo = [&](const std::string& name) {
        return callForJson({"sweep", model.path(), "--vary", "x=1..2", "-o", model.path(name)}).failure();
    };
    writeFile(model.path("kept.csv"), "earlier");
    std::filesystem::permissions(model.path("kept.csv"), std::filesystem::perms::owner_read);
    CHECK(sweepTo("kept.csv") == "2 io");
    CHECK(readFile(model.path("kept.csv")) == "earlier");
    CHECK(sweepTo("x.XLSX") == "2 usage");
    CHECK(!std::filesystem::exists(model.path("x.XLSX")));
}

TEST_CASE("a sweep that is interrupted before its first row keeps the earlier files") {
    const ModelFile model(echo("Echo", ""));
    std::atomic<bool> interrupted = true;
    writeFile(model.path("out.csv"), "earlier");
    writeFile(model.path("out.html"), "earlier");
    CHECK(call({"sweep", model.path(), "--vary", "x=1..1e7", "-o", model.path("out.csv"), "--report",
                model.path("out.html"), "--json"},
               "", &interrupted)
              .failure() == "3 interrupted");
    CHECK(readFile(model.path("out.csv")) == "earlier");
    CHECK(readFile(model.path("out.html")) == "earlier");
}

TEST_CASE("SARIF has its braces doubled") {
    const ModelFile model(script("A", "y = (1 m).convertTo('}x{0')"));
    const Reply reply = call({"check", model.path(), "--sarif", "-"});
    CHECK(contains(reply.at("/runs/0/results/0/message/text"), "'}}x{{0'"));
}

TEST_CASE("an earlier report is replaced") {
    const ModelFile model("");
    writeFile(model.path("junit.xml"), "<testsuites><system-out>xmlns:xmi</system-out></testsuites>");
    CHECK(call({"test", FUMLVM_SOURCE_DIR "/activities/tank/tank.test.toml", "--junit",
                model.path("junit.xml")})
              .status == 0);
    CHECK(contains(readFile(model.path("junit.xml")), "<testcase"));
}

TEST_CASE("an export replaces only an earlier export") {
    const ModelFile model("");
    const Words words{"library", "export", model.path("")};
    CHECK(call(words).status == 0);
    CHECK(call(words).status == 0);
    writeFile(model.path("expressions.uml"), readFile(model.path()));
    CHECK(callForJson(words).failure() == "2 io");
    CHECK(readFile(model.path("expressions.uml")) == readFile(model.path()));
}
