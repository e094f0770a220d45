#include "tests/tools/cli/harness.h"
#include "vm/support/file.h"
#include "vm/support/text.h"

#include <doctest/doctest.h>

using namespace fumlvm;
using namespace fumlvm::testing;

namespace {

std::string controlFlow(const std::string& source, const std::string& target) {
    return element("edge", "ControlFlow", source + target, "source='" + source + "' target='" + target + "'");
}

/// Gives 1 as its output `y`, and then goes round for ever.
std::string spinner() {
    std::string activity = script("Spin", "value = 1;");
    return activity.insert(activity.rfind("</"),
                           element("node", "MergeNode", "again") +
                               element("node", "OpaqueAction", "Turn", "", "<body>1</body>") +
                               controlFlow("Spin.Act", "again") + controlFlow("again", "Turn") +
                               controlFlow("Turn", "again"));
}

std::string alarm() {
    const std::string when = "<when><expr xmi:type='uml:LiteralReal' value='90'/></when>";
    return element("packagedElement", "TimeEvent", "later", "isRelative='true'", when) +
           element("packagedElement", "Activity", "Alarm", "",
                   element("node", "InitialNode", "first") +
                       element("node", "AcceptEventAction", "Sleep", "", "<trigger event='later'/>") +
                       element("node", "OpaqueAction", "Ring", "", "<body>1</body>") +
                       controlFlow("first", "Sleep") + controlFlow("Sleep", "Ring"));
}

std::string cellClass() {
    return element("packagedElement", "Class", "Cell", "",
                   element("ownedAttribute", "Property", "next", "", typed("Cell")));
}

} // namespace

TEST_CASE("the model's text comes first, then the outputs; under --json it is a key") {
    const ModelFile model(script("Greet", "WriteLine(ReadLine()); value = 'done';"));
    const Reply text = call({"run", model.path()}, "hello\n");
    CHECK(text.out == "hello\ny = \"done\"\n");
    CHECK(text.err.empty());
    const Reply json = call({"run", model.path(), "--json"}, "hello\n");
    CHECK(json.at("/stdout") == R"("hello\n")");
    CHECK(json.at("/outputs") == R"({"y":["done"]})");
    CHECK(json.at("/outcome") == R"("done")");
    CHECK(json.at("/objects") == "absent");
    CHECK(json.number("/stats/steps") > 0);
}

TEST_CASE("--listing writes the code of expressions, and the traces of loops") {
    const ModelFile model(spinner());
    CHECK(model.run({"--max-steps", "1000", "--listing", model.path("code.txt")}).status == 3);
    const std::string listing = readFile(model.path("code.txt"));
    CHECK(listing.starts_with("Act:\n   0  Constant "));
    CHECK(contains(listing, "\ntrace of Spin:\n"));
    CHECK(model.run({"--listing", model.path()}).failure() == "2 io");
}

TEST_CASE("a streaming output is kept apart from the result") {
    std::string activity = script("Emit", "value = 7;");
    const ModelFile model(activity.insert(activity.find("direction="), "isStream='true' "));
    const Reply reply = model.run({});
    CHECK(reply.at("/outputs") == "{}");
    CHECK(reply.at("/streams") == R"({"y":[7]})");
    CHECK(call({"run", model.path()}).out == "y = 7\n");
}

TEST_CASE("a fault is status 1, and names its place") {
    const ModelFile model(script("Grow", "value = 9223372036854775807 + 1;"));
    const Reply reply = model.run({});
    CHECK(reply.failure() == "1 overflow");
    CHECK(reply.at("/diagnostics/0/element") == R"("M::Grow::Act")");
    CHECK(reply.at("/outputs/y") == "[]");
    CHECK(call({"run", model.path()}).err.starts_with(model.path() + ":1: error: "));
}

TEST_CASE("a limit or an interruption is status 3, with what was computed") {
    const ModelFile model(spinner());
    const Reply limited = model.run({"--max-steps", "1e3"});
    CHECK(limited.failure() == "3 limit");
    CHECK(limited.at("/outputs/y") == "[1]");
    std::atomic<bool> interrupted = true;
    CHECK(call({"run", model.path(), "--json"}, "", &interrupted).failure() == "3 interrupted");
    CHECK(call({"eval", "ReadLine()", "--json"}, "", &interrupted).failure() == "3 interrupted");
}

TEST_CASE("a trace has a version, the actions in order, and simulated times") {
    const ModelFile model(alarm());
    CHECK(model.run({"--trace", model.path("trace.jsonl")}).number("/time") == 90);
    const std::string trace = readFile(model.path("trace.jsonl"));
    std::vector<std::string> events;
    for (const std::string_view line : split(trace, "\n")) {
        const Reply event{.out = std::string(line)};
        events.push_back(join({event.at("/event"), event.at("/node"), event.at("/time")}, " "));
    }
    CHECK(join(events, ", ") == R"("begin" absent 0.0, "wait" "Sleep" 0.0, "accept" "Sleep" 90.0, )"
                                R"("fire" "Ring" 90.0, "end" absent 90.0)");
    CHECK(Reply{.out = trace.substr(0, trace.find('\n'))}.at("/version") == "1");
}

TEST_CASE("a trace cannot replace the model, or go where there is no folder") {
    const ModelFile model(alarm());
    CHECK(model.run({"--trace", model.path()}).failure() == "2 io");
    CHECK(model.run({"--trace", model.path("absent/trace.jsonl")}).failure() == "2 io");
    CHECK(model.run({}).status == 0);
}

TEST_CASE("--until takes seconds or a time") {
    const ModelFile model(alarm());
    CHECK(model.run({"--until", "30"}).number("/time") == 30);
    CHECK(model.run({"--until", "1 min"}).number("/time") == 60);
    CHECK(model.run({"--until", "1 m"}).failure() == "2 usage");
    CHECK(model.run({"--until=-1"}).failure() == "2 usage");
}

TEST_CASE("objects are shown once, with their attributes") {
    const ModelFile model(cellClass() + echo("Echo", typed("Cell")));
    const Words options{"run", model.path(), "--in", "x={next = {}}"};
    const Reply json = model.run({"--in", "x={next = {}}", "--objects"});
    const std::string outer = json.at("/outputs/y/0/object");
    const std::string inner = json.at("/outputs/y/0/features/next/0/object");
    CHECK(json.at("/objects") == "[{\"object\":" + outer + "},{\"object\":" + inner + "}]");
    CHECK(call(options).out == "y = Cell#" + outer + "\n\nCell#" + outer + "\n  next = Cell#" + inner + "\n");
}
