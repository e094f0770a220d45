#include "tests/tools/cli/system_models.h"

#include <doctest/doctest.h>

#include <set>

namespace fumlvm::testing::sysml {
namespace {

/// An activity of one action, whose target is `self` or else what that text gives.
std::string invocation(const std::string& tag, const std::string& id, const std::string& metaclass,
                       const std::string& attributes, const std::string& target = "self",
                       const std::string& keep = {}) {
    const auto flow = [&](const std::string& from, const std::string& to) {
        return fmt::format("<edge xmi:type='uml:ObjectFlow' source='{0}.{1}' target='{0}.{2}'/>", id, from,
                           to);
    };
    std::string nodes =
        element("node", "OpaqueAction", id + ".find", "",
                "<body>" + target + "</body>" + element("outputValue", "OutputPin", id + ".found")) +
        element("node", metaclass, id + ".invoke", attributes,
                element("target", "InputPin", id + ".target") +
                    (keep.empty() ? "" : element("result", "OutputPin", id + ".result"))) +
        flow("found", "target");
    if (!keep.empty())
        nodes += element("node", "OpaqueAction", id + ".keep", "",
                         "<body>" + keep + "</body>" + element("inputValue", "InputPin", id + ".it")) +
                 flow("result", "it");
    return element(tag, "Activity", id, "", nodes);
}

/// Pinger sends one Ping out of its port as it starts. Counter counts those that come to either of its own.
std::string pingers() {
    const auto counting = [](const std::string& side) {
        return fmt::format(
            "<transition source='Counter.On' target='Counter.On' kind='internal'><trigger event='Ping!' "
            "port='Counter.{0}'/><effect><body>{0}s++</body></effect></transition>",
            side);
    };
    return driven::signal("Ping") + element("packagedElement", "Interface", "Pings") +
           block("Pinger",
                 port("Pinger.out", "Pings", "isConjugated='true'") +
                     invocation("ownedBehavior", "Pinger.Life", "SendSignalAction",
                                "signal='Ping' onPort='Pinger.out'"),
                 "classifierBehavior='Pinger.Life'") +
           block("Counter",
                 values("Counter", "lefts:Integer=0; rights:Integer=0") +
                     port("Counter.left", "Pings", "isBehavior='true'") +
                     port("Counter.right", "Pings", "isBehavior='true'") + port("Counter.blind", "Pings") +
                     driven::stateMachine("ownedBehavior", "Counter.Life", "Counter.On",
                                          driven::state("Counter.On") + counting("left") + counting("right")),
                 "classifierBehavior='Counter.Life'");
}

std::string pair(int pingerCount, int counterCount, const std::string& first = {},
                 const std::string& second = {}) {
    return pingers() +
           block("Whole", part("Whole.p", "Pinger", bounds(pingerCount, "*")) +
                              part("Whole.c", "Counter", bounds(counterCount, "*")) +
                              connector("Whole.p Pinger.out", "Whole.c Counter.left", first, second));
}

std::string flowProperty(const std::string& id, const std::string& type, const std::string& direction,
                         const std::string& initial = {}) {
    return driven::attribute(id, type, initial) +
           stereotype("FlowProperty", id, "direction='" + direction + "'");
}

std::string flowPort(const std::string& id, const std::string& type, const std::string& direction) {
    return port(id, type) + stereotype("FlowPort", id, "direction='" + direction + "'");
}

} // namespace

TEST_CASE("a connector joins its ends by the pattern that their multiplicities give") {
    const auto run = [](const std::string& text) {
        const Reply reply = ModelFile(text).run({});
        return valuesIn(reply, "c[1].lefts c[2].lefts c[2].rights") + " " + codesIn(reply);
    };
    CHECK(run(pair(2, 2)) == "1, 1, 0 ");
    CHECK(run(pair(3, 2, bounds(3, "3"), bounds(2, "2"))) == "3, 3, 0 ");
    CHECK(run(pair(1, 2)) == "1, 1, 0 ");
    CHECK(run(pair(2, 2, bounds(0, "*"), bounds(0, "*"))) == "0, 0, 0 warning discarded");
    CHECK(run(pair(3, 2)) == "0, 0, 0 warning unconnected, warning discarded");
}

TEST_CASE("a signal passes out of and into nested parts, and a trigger tells its ports apart") {
    const ModelFile model(
        pingers() +
        block("Source", part("Source.p", "Pinger") + port("Source.out", "Pings", "isConjugated='true'") +
                            connector("Source.p Pinger.out", "Source.out")) +
        block("Wire", port("Wire.in", "Pings") + port("Wire.out", "Pings", "isConjugated='true'") +
                          connector("Wire.in", "Wire.out")) +
        block("Sink", part("Sink.c", "Counter") + port("Sink.in", "Pings") +
                          connector("Sink.in", "Sink.c Counter.right")) +
        block("Whole", part("Whole.a", "Source") + part("Whole.wire", "Wire") + part("Whole.b", "Sink") +
                           connector("Whole.a Source.out", "Whole.wire Wire.in") +
                           connector("Whole.wire Wire.out", "Whole.b Sink.in")));
    const Reply reply = model.run(
        {"Whole", "--send", "Ping to b.in", "--send", "Ping to b.c.left", "--send", "Ping to wire.in"});
    CHECK(valuesIn(reply, "b.c.lefts b.c.rights") == "1, 3");
    CHECK(codesIn(reply).empty());
    CHECK(codesIn(callForJson({"check", model.path()})).empty());
    CHECK(codesIn(model.run({"Whole", "--send", "Ping to b.c"})) == "warning discarded");
    CHECK(contains(call({"run", model.path()}).out,
                   "  b: Sink\n    c: Counter in state On\n      lefts = 0\n"));
}

TEST_CASE("a message that is lost says where") {
    const auto loss = [](const std::string& connectors, const std::string& more = {}) {
        const ModelFile model(pingers() + more +
                              block("Idle", port("Idle.in", "Pings", "isBehavior='true'")) +
                              block("Whole", part("Whole.p", "Pinger") + part("Whole.c", "Counter") +
                                                 part("Whole.idle", "Idle") + connectors));
        return model.run({"Whole"}).at("/diagnostics/0/message");
    };
    CHECK(contains(loss(""), "'Ping' is lost: the port 'p.out' has no connector that leads outwards"));
    CHECK(contains(loss(connector("Whole.p Pinger.out", "Whole.c Counter.blind")),
                   "'c.blind' is no behavior port"));
    CHECK(contains(loss(connector("Whole.p Pinger.out", "Whole.idle Idle.in")),
                   "the part 'idle' has no behavior"));
    // A proxy port that stands for none of its owner's parts stands for the owner.
    CHECK(!contains(loss(connector("Whole.p Pinger.out", "Whole.c Counter.blind"),
                         stereotype("ProxyPort", "Counter.blind")),
                    "lost"));
}

TEST_CASE("a call on a port reaches a method of that signature, on either engine path") {
    const auto operation = [](const std::string& id, const std::string& more = {}) {
        return element("ownedOperation", "Operation", id, more, "<ownedParameter direction='return'/>");
    };
    const auto server = [&](const std::string& id, const std::string& answer) {
        return block(id, port(id + ".in", "Service", "isBehavior='true'") +
                             operation(id + ".ask", "method='" + id + ".Answer'") +
                             element("ownedBehavior", "OpaqueBehavior", id + ".Answer", "",
                                     "<ownedParameter direction='return'/><body>" + answer + "</body>"));
    };
    const ModelFile model(
        element("packagedElement", "Interface", "Service", "", operation("Service.ask")) +
        server("One", "1") + server("Two", "2") +
        block("Client",
              values("Client", "got:Integer") + port("Client.out", "Service", "isConjugated='true'") +
                  invocation("ownedBehavior", "Client.Life", "CallOperationAction",
                             "operation='Service.ask' onPort='Client.out'", "self", "got = it"),
              "classifierBehavior='Client.Life'") +
        block("Whole", part("Whole.client", "Client") + part("Whole.one", "One") + part("Whole.two", "Two") +
                           connector("Whole.client Client.out", "Whole.one One.in") +
                           connector("Whole.client Client.out", "Whole.two Two.in")));
    for (const std::string engine : {"auto", "tokens"})
        CHECK(valuesIn(model.run({"Whole", "--engine", engine}), "client.got") == "1");
    std::set<std::string> answers;
    for (int seed = 0; seed < 8; ++seed)
        answers.insert(valuesIn(model.run({"Whole", "--schedule", std::to_string(seed)}), "client.got"));
    CHECK(answers == std::set<std::string>{"1", "2"});
    CHECK(model.run({"Whole", "--watch", "two._'in'.ask()"}).at("/watches/two._'in'.ask()") == "[2]");
    CHECK(contains(model.run({"Client"}).at("/diagnostics/0/message"), "the call of 'ask' is lost"));
}

TEST_CASE("a constructor without a method builds the parts, and destruction takes them with it") {
    const std::string steps =
        element("node", "CreateObjectAction", "make", "classifier='Whole'",
                element("result", "OutputPin", "made")) +
        element("node", "CallOperationAction", "construct", "operation='Whole.new'",
                element("target", "InputPin", "bare") + element("result", "OutputPin", "built")) +
        "<edge xmi:type='uml:ObjectFlow' source='made' target='bare'/>";
    const std::string ending =
        element("node", "DestroyObjectAction", "end", "isDestroyLinks='true' isDestroyOwnedObjects='true'",
                element("target", "InputPin", "doomed")) +
        "<edge xmi:type='uml:ObjectFlow' source='built' target='doomed'/>";
    const auto objects = [](const std::string& nodes) {
        return ModelFile(pingers() + stereotype("Create", "Whole.new") +
                         element("packagedElement", "Activity", "Main", "", nodes) +
                         block("Whole", part("Whole.p", "Pinger") + part("Whole.c", "Counter") +
                                            connector("Whole.p Pinger.out", "Whole.c Counter.left") +
                                            element("ownedOperation", "Operation", "Whole.new", "",
                                                    "<ownedParameter direction='return'/>")))
            .run({"Main", "--objects", "--watch", "Counter.allInstances().lefts"});
    };
    const Reply built = objects(steps);
    CHECK(built.count("/objects") == 7);
    CHECK(built.at("/watches/Counter.allInstances().lefts") == "[1]");
    CHECK(objects(steps + ending).count("/objects") == 0);
}

TEST_CASE("a composition that contains itself ends at once, and names the parts") {
    const ModelFile model(block("Hen", part("Hen.egg", "Egg")) + block("Egg", part("Egg.hen", "Hen")) +
                          block("Tree", part("Tree.branches", "Tree", bounds(0, "*"))) +
                          block("Server", port("Server.all", "Server")) +
                          block("Heap", part("Heap.grains", "Tree", bounds(2'000'000'000, "*"))));
    const Reply reply = model.run({"Hen"});
    CHECK(reply.failure() == "1 cyclic-definition");
    CHECK(contains(reply.at("/diagnostics/0/message"), "Hen.egg and Egg.hen"));
    CHECK(model.run({"Tree"}).status == 0);
    CHECK(model.run({"Server"}).status == 0);
    CHECK(model.run({"Heap", "--max-memory", "4M"}).failure() == "3 limit");
}

TEST_CASE("a value flows from an out property to the in one of its name, in that one's unit") {
    const ModelFile model(
        units("bar kPa") + driven::signal("Go") +
        block("Line", flowProperty("Line.p", "bar", "out", "1"), "", "InterfaceBlock") +
        reactive("Pump", port("Pump.outlet", "Line"), {{"Go", "outlet.p = 2.5"}}) +
        block("Dial", flowProperty("Dial.p", "kPa", "in") + values("Dial", "half:kPa") +
                          rule("half = p / 2") +
                          port("Dial.inlet", "Line", "isConjugated='true' isBehavior='true'")) +
        block("Panel", port("Panel.inlet", "Line", "isConjugated='true'") + part("Panel.dial", "Dial") +
                           connector("Panel.inlet", "Panel.dial Dial.inlet")) +
        block("Whole", part("Whole.pump", "Pump") + part("Whole.panel", "Panel") +
                           connector("Whole.panel Panel.inlet", "Whole.pump Pump.outlet")) +
        block("Wrong", part("Wrong.a", "Pump") + part("Wrong.b", "Pump") +
                           connector("Wrong.a Pump.outlet", "Wrong.b Pump.outlet")));
    CHECK(valuesIn(model.run({"Whole"}), "panel.dial.half") == "50 kPa");
    CHECK(valuesIn(model.run({"Whole", "--send", "Go to pump"}), "panel.inlet.p panel.dial.half") ==
          "2.5 bar, 125 kPa");
    const Reply check = callForJson({"check", model.path()});
    CHECK(contains(codesIn(check), "error port-mismatch"));
    CHECK(contains(check.out, "between 'a.outlet.p' and 'b.outlet.p', as both give"));
}

TEST_CASE("flows that lead in a circle settle, or end with an error") {
    const auto run = [](const std::string& gain) {
        return ModelFile(
                   block("Stage", element("ownedAttribute", "Port", "Stage.x", "",
                                          typed("Real") + "<defaultValue xmi:type='uml:LiteralReal'/>") +
                                      stereotype("FlowPort", "Stage.x", "direction='in'") +
                                      flowPort("Stage.y", "Real", "out") + rule("y = 1 + x * " + gain)) +
                   block("Whole", part("Whole.a", "Stage") + part("Whole.b", "Stage") +
                                      connector("Whole.a Stage.y", "Whole.b Stage.x") +
                                      connector("Whole.b Stage.y", "Whole.a Stage.x")))
            .run({"Whole"});
    };
    CHECK(valuesIn(run("0.5"), "a.y b.y") == "2, 2");
    CHECK(run("1").failure() == "1 no-solution");
}

TEST_CASE("check warns of ports whose interfaces do not suit each other") {
    const ModelFile model(pingers() +
                          block("Whole", part("Whole.a", "Pinger") + part("Whole.b", "Pinger") +
                                             connector("Whole.a Pinger.out", "Whole.b Pinger.out")));
    CHECK(codesIn(callForJson({"check", model.path()})) == "warning port-mismatch");
}

TEST_CASE("a simulation configuration runs its target, with its unit of time and its end") {
    const std::string life =
        driven::state("Ticking") + driven::transition("Ticking", "Ticking", "tick", "ticks++");
    const ModelFile model(driven::after("tick", "2") +
                          block("Clock",
                                values("Clock", "ticks:Integer=0") +
                                    driven::stateMachine("ownedBehavior", "Life", "Ticking", life),
                                "classifierBehavior='Life'") +
                          element("packagedElement", "Class", "Hours") +
                          element("packagedElement", "Class", "Usual") +
                          element("packagedElement", "Class", "Empty") +
                          stereotype("SimulationConfig", "Hours",
                                     "executionTarget='Clock' timeUnit='hour' startTime='10' endTime='17'") +
                          stereotype("SimulationConfig", "Usual", "executionTarget='Life' endTime='1000'") +
                          stereotype("SimulationConfig", "Empty"));
    const auto end = [&](Words words) {
        words.insert(words.end(), {"--watch", "ticks"});
        const Reply reply = model.run(words);
        return reply.at("/watches/ticks/0") + " at " + reply.at("/time");
    };
    CHECK(end({"Hours"}) == "3 at 25200.0");
    CHECK(end({"Hours", "--until", "1 d"}) == "12 at 86400.0");
    CHECK(end({"Usual"}) == "500 at 1.0");
    CHECK(model.run({"Empty"}).failure() == "2 missing-reference");
    CHECK(callForJson({"list", model.path()}).count("/configurations") == 2);
}

TEST_CASE("simtime is a number of milliseconds, or a time beside attributes with units") {
    const ModelFile model(units("min") + driven::signal("Plain") + driven::signal("Measured") +
                          reactive("Clock", values("Clock", "count:Real; start:min=1; span:min"),
                                   {{"Plain", "count = simtime"}, {"Measured", "span = simtime - start"}}));
    CHECK(model.run({"--send", "Plain at 2 s", "--watch", "count"}).at("/watches/count") == "[2000.0]");
    CHECK(model.run({"--send", "Measured at 180 s", "--watch", "span"}).at("/watches/span/0/text") ==
          "\"2 min\"");
}

TEST_CASE("list offers only what has something behind it") {
    const ModelFile model(
        driven::basin() + element("packagedElement", "StateMachine", "Blank", "", "<region/>") +
        driven::activeClass("Talker", "Talk", element("ownedBehavior", "Interaction", "Talk")));
    const Reply reply = callForJson({"list", model.path()});
    CHECK(reply.count("/operations") == 0);
    CHECK(reply.count("/stateMachines") == 1);
    CHECK(reply.count("/activeClasses") == 1);
}

} // namespace fumlvm::testing::sysml
