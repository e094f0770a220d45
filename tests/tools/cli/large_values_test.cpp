// Values whose parts are shared, or that are very long, under each command that shows them.

#include "tests/tools/cli/harness.h"

#include <doctest/doctest.h>

using namespace fumlvm::testing;

namespace {

const std::string nodeType =
    element("packagedElement", "DataType", "Node", "",
            element("ownedAttribute", "Property", "Node.parts", "isUnique='false'", atLeast(0)));

/// A behavior that builds `a` and `b`, two trees with 6^40 leaves each, and goes on with `rest`.
std::string withTrees(const std::string& name, const std::string& rest) {
    return element("packagedElement", "OpaqueBehavior", name, "",
                   element("ownedParameter", "Parameter", name + ".leaf", "", typed("Node")) +
                       element("ownedParameter", "Parameter", name + ".y", "direction='return'") +
                       "<body>var a = leaf; var b = leaf; for (i in 1..40) { var n = leaf;"
                       "n.parts = [a, a, a, a, a, a]; a = n; n.parts = [b, b, b, b, b, b]; b = n; }" +
                       rest + "</body>");
}

} // namespace

TEST_CASE("every way to show a value with shared parts ends at the run's limit") {
    const ModelFile model(nodeType + withTrees("Give", "return a;") +
                          withTrees("Text", "return toString(a);") +
                          withTrees("Print", "print(a); return 0;") +
                          withTrees("Count", "return [a, b, leaf]->asSet()->size();"));
    const auto limited = [&](const std::string& command, const std::string& entry, Words more) {
        more.insert(more.begin(), {command, model.path(), entry, "--default-inputs", "--max-memory", "20M"});
        return call(more, "leaf\n{}\n");
    };
    for (const Reply& reply :
         {limited("run", "Give", {}), limited("run", "Text", {}), limited("run", "Print", {}),
          limited("run", "Give", {"--samples", "10"}), limited("sweep", "Give", {"-"}),
          limited("sweep", "Give", {"-", "--format", "jsonl"}),
          limited("report", "Give", {"-o", model.path("page.html"), "--layout", "builtin"})}) {
        INFO(reply.err);
        CHECK(reply.status == 3);
        CHECK(contains(reply.err, "too large to print"));
    }
    const Reply json = limited("run", "Give", {"--json"});
    CHECK(json.failure() == "3 limit");
    CHECK(json.at("/outcome") == "\"limit\"");
    CHECK(limited("run", "Count", {}).out == "y = 2\n");
}
