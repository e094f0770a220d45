// Suites for state machines: steps, states, and their snapshots, races and coverage.

#include "tests/tools/cli/harness.h"
#include "vm/support/file.h"

#include <doctest/doctest.h>

using namespace fumlvm;
using namespace fumlvm::testing;

namespace {

std::string arrow(const std::string& source, const std::string& target, const std::string& event = {},
                  const std::string& effect = {}) {
    return "<transition xmi:type='uml:Transition' source='" + source + "' target='" + target + "'>" +
           (event.empty() ? "" : "<trigger xmi:type='uml:Trigger' event='" + event + "'/>") +
           (effect.empty() ? ""
                           : "<effect xmi:type='uml:OpaqueBehavior'><body>" + effect + "</body></effect>") +
           "</transition>";
}

std::string regionFrom(const std::string& first, const std::string& contents) {
    return "<region xmi:type='uml:Region'><subvertex xmi:type='uml:Pseudostate' xmi:id='to" + first + "'/>" +
           arrow("to" + first, first) + contents + "</region>";
}

/// While On, it blinks every 2 s for ever and counts the flashes. Both its regions set `mode` on Mark.
std::string beacon() {
    const auto state = [](const std::string& name, const std::string& inside = {}) {
        return element("subvertex", "State", name, "", inside);
    };
    const auto counter = [](const std::string& name) {
        return element("ownedAttribute", "Property", name, "",
                       typed("Integer") + "<defaultValue xmi:type='uml:LiteralInteger' value='0'/>");
    };
    const std::string on =
        regionFrom("Dark", state("Dark") + state("Lit") + arrow("Dark", "Lit", "tick", "flashes++") +
                               arrow("Lit", "Dark", "tick") + arrow("Dark", "Dark", "onMark", "mode = 1")) +
        regionFrom("Quiet", state("Quiet") + arrow("Quiet", "Quiet", "onMark", "mode = 2"));
    const std::string life = regionFrom(
        "Off", state("Off") + state("On", on) + arrow("Off", "On", "onStart") + arrow("On", "Off", "onStop"));
    std::string events = element("packagedElement", "TimeEvent", "tick", "isRelative='true'",
                                 "<when xmi:type='uml:LiteralInteger' value='2'/>");
    for (const std::string name : {"Start", "Stop", "Mark"})
        events += element("packagedElement", "Signal", name) +
                  element("packagedElement", "SignalEvent", "on" + name, "signal='" + name + "'");
    return events + element("packagedElement", "Class", "Beacon", "isActive='true' classifierBehavior='Life'",
                            counter("flashes") + counter("mode") +
                                element("ownedBehavior", "StateMachine", "Life", "", life));
}

/// One test of the beacon. Its keys start on line 4.
class BeaconSuite {
public:
    explicit BeaconSuite(const std::string& keys) { write(keys); }

    void write(const std::string& keys) const {
        writeFile(model.path("a.test.toml"), "model = 'model.uml'\n[[test]]\nrun = 'Beacon'\n" + keys);
    }
    Reply run(Words options = {}) const {
        options.insert(options.begin(), {"test", model.path("a.test.toml")});
        return callForJson(options);
    }

    ModelFile model{beacon()};
};

std::string outcomeOf(const std::string& keys) {
    const Reply reply = BeaconSuite(keys).run();
    return reply.status == 0 ? "passed" : reply.failure();
}

} // namespace

TEST_CASE("a scenario ends with its last step, when the timers that are due have expired") {
    CHECK(
        outcomeOf("steps = [{ states = ['Off'] }, { send = 'Start', states = ['Quiet', 'On::Dark'] },\n"
                  "{ wait = 1.9, assert = 'flashes == 0' }, { wait = '100 ms', states = ['Lit', 'Quiet'] },\n"
                  "{ wait = '1 min', expect.self.flashes = 16 }]\n"
                  "time = 62\nstates = ['Lit', 'Quiet']") == "passed");
    CHECK(
        outcomeOf("steps = [{ send = 'Start at 5 s' }, { wait = 2, states = ['Lit', 'Quiet'] }]\ntime = 7") ==
        "passed");
}

TEST_CASE("a short wait counts after a long one") {
    CHECK(outcomeOf("steps = [{ wait = 1e7 }, { wait = '1 us', assert = 'now() > 1e7 s' }]") == "passed");
}

TEST_CASE("a failure names the step, the time, what was expected and what was found") {
    const Reply reply =
        BeaconSuite("steps = [\n{ send = 'Stop' },\n{ send = 'Start' },\n"
                    "{ wait = 3, states = ['Dark', 'Quiet'] },\n{ assert = 'false' }]\ntime = 0")
            .run();
    REQUIRE(reply.count("/tests/0/failures") == 1);
    CHECK(reply.at("/tests/0/failures/0/message") ==
          R"("step 3, at 3 s: the active states are not as expected")");
    CHECK(reply.at("/tests/0/failures/0/line") == "7");
    CHECK(reply.at("/tests/0/failures/0/expected") == R"("[Dark, Quiet]")");
    CHECK(reply.at("/tests/0/failures/0/actual") == R"("[Lit, Quiet]")");
    CHECK(reply.at("/tests/0/warnings/0/code") == R"("discarded")");
    CHECK(contains(reply.at("/tests/0/warnings/0/message"), "step 1, at 0 s: "));
}

TEST_CASE("states are all the innermost ones") {
    CHECK(outcomeOf("states = 'Off'") == "passed");
    CHECK(outcomeOf("states = []") == "1 unexpected-state");
    CHECK(outcomeOf("steps = [{ send = 'Start', states = ['Dark'] }]") == "1 unexpected-state");
    CHECK(outcomeOf("steps = [{ send = 'Start', states = ['On'] }]") == "1 unexpected-state");
    CHECK(outcomeOf("states = ['Of']") == "1 unknown-name");
}

TEST_CASE("a step that cannot be done never passes") {
    CHECK(outcomeOf("steps = [{ send = 'Start', wait = 1 }]") == "2 syntax");
    CHECK(outcomeOf("steps = [{ sned = 'Start' }]") == "2 syntax");
    CHECK(outcomeOf("steps = ['Start']") == "2 syntax");
    CHECK(outcomeOf("steps = [{ send = 'Strat' }]") == "1 bad-input");
    CHECK(outcomeOf("steps = [{ wait = '3 kg' }]") == "1 dimension-mismatch");
    CHECK(outcomeOf("steps = [{ wait = -1 }]") == "1 domain-error");
    CHECK(outcomeOf("steps = [{ wait = 5 }, { send = 'Start at 2 s' }]") == "1 bad-input");
    CHECK(outcomeOf("steps = [{ wait = 1e308 }, { wait = 1e308 }]") == "1 overflow");
    CHECK(outcomeOf("steps = [{ wait = 5 }]\nuntil = 4") == "1 unfinished-scenario");
}

TEST_CASE("an expected error does not excuse a step before it") {
    const std::string error = "\nerror = 'discarded'";
    CHECK(outcomeOf("steps = [{ send = 'Stop', states = 'Off' }]" + error) == "passed");
    CHECK(outcomeOf("steps = [{ send = 'Stop', states = 'Lit' }]" + error) == "1 unexpected-state");
}

TEST_CASE("order, fired and not-fired take states and transitions") {
    const std::string steps = "steps = [{ send = 'Start' }, { wait = 4 }]\n";
    CHECK(outcomeOf(steps + "order = ['Off', 'Lit', 'Lit -> Dark']\nnot-fired = 'On -> Off'") == "passed");
    CHECK(outcomeOf(steps + "order = ['Lit', 'Off']") == "1 unexpected-order");
}

TEST_CASE("each case runs the steps with its own attributes") {
    CHECK(outcomeOf("in.self = { flashes = 5, mode = 7 }\nsteps = [{ send = 'Start' }, { wait = 2 }]\n"
                    "cases = [['in.self.flashes', 'expect.self.flashes', 'expect.self.mode'], [0, 1, 7], "
                    "[10, 11, 7]]") == "passed");
}

TEST_CASE("under Monte Carlo, a step must hold in every sample") {
    const std::string start = "uncertainty = 'montecarlo'\nsamples = 100\nsteps = [{ send = 'Start' }, ";
    CHECK(outcomeOf(start + "{ wait = 'uniform(2 s, 3 s)', states = ['Lit', 'Quiet'] }]") == "passed");
    CHECK(outcomeOf(start + "{ wait = 'uniform(1.8 s, 3 s)', states = ['Lit', 'Quiet'] }]") ==
          "1 unexpected-state");
}

// The beacon flashes at 2 s, 6 s, 10 s and so on.
TEST_CASE("always and eventually are looked at whenever the model is at rest") {
    const auto messageOf = [](const std::string& keys) {
        const Reply reply = BeaconSuite(keys).run();
        return reply.status == 0 ? "passed" : reply.at("/tests/0/failures/0/message");
    };
    const std::string minute = "steps = [{ send = 'Start' }, { wait = '1 min' }]\n";
    CHECK(messageOf(minute + "always = ['flashes < 16', 'mode == 0']\neventually = 'flashes == 7'") ==
          "passed");
    CHECK(messageOf(minute + "always = 'flashes != 3'") ==
          R"("step 2, at 10 s: flashes != 3 must always hold, and does not")");
    CHECK(messageOf(minute + "always = { assert = 'flashes != 3', within = 9.9 }") == "passed");
    CHECK(messageOf(minute + "eventually = { assert = 'flashes == 3', within = '10 s' }") == "passed");
    CHECK(messageOf(minute + "eventually = { assert = 'flashes == 3', within = 9.9 }") ==
          R"("step 2, at 9.9 s: flashes == 3 never held within 9.9 s")");
    CHECK(messageOf(minute + "eventually = 'flashes > 99'") ==
          R"("flashes > 99 never held until the run ended, at 60 s")");
    CHECK(
        messageOf(
            "steps = [{ send = 'Start at 5 s' }]\neventually = { assert = \"inState('On')\", within = 5 }") ==
        "passed");
}

TEST_CASE("a claim in a step is about the time that it waits") {
    const std::string start = "steps = [{ send = 'Start' }, { wait = 7 }, ";
    CHECK(outcomeOf(start + "{ wait = 2, always = 'flashes == 2' }, { wait = 9 }]") == "passed");
    CHECK(outcomeOf(start + "{ wait = 3, always = 'flashes == 2' }]") == "1 assertion-failed");
    CHECK(outcomeOf(start + "{ wait = 3, eventually = 'flashes == 3' }]") == "passed");
    CHECK(outcomeOf(start + "{ wait = 2, eventually = 'flashes == 3' }, { wait = 9 }]") ==
          "1 assertion-failed");
    CHECK(outcomeOf(start + "{ wait = 9, eventually = 'flashes == 1' }]") == "1 assertion-failed");
    CHECK(outcomeOf(start + "{ send = 'Stop', always = 'true' }]") == "2 syntax");
}

TEST_CASE("a claim needs no steps, and leaves the run as it is") {
    CHECK(outcomeOf("always = 'flashes == 0'\neventually = { assert = 'true', within = 9 }\ntime = 0") ==
          "passed");
    CHECK(outcomeOf("eventually = { assert = 'flashes == 1', within = 9 }") == "1 assertion-failed");
    CHECK(outcomeOf("always = 'flashes'") == "1 assertion-failed");
    CHECK(outcomeOf("always = 'flushes == 0'") == "1 unknown-name");
    CHECK(outcomeOf("eventually = { assert = 'true', within = '3 m^2' }") != "passed");
    CHECK(outcomeOf("eventually = { within = 3 }") == "2 syntax");
}

TEST_CASE("a failure comes with its inputs, and the command that replays it") {
    const BeaconSuite suite("in.self.mode = 7\nsteps = [{ wait = 1 }, { send = 'Start' }, { wait = 60, "
                            "always = 'flashes < 2' }]");
    const Reply reply = suite.run();
    CHECK(reply.at("/tests/0/inputs") == R"({"self.mode":"7"})");
    const std::string command = "fumlvm run " + suite.model.path() +
                                " Beacon --in self.mode=7 --watch self.flashes --watch 'flashes < 2' --send "
                                "'Start at 1 s' --until '7 s'";
    CHECK(reply.at("/tests/0/replay") == '"' + command + '"');
    CHECK(contains(call({"test", suite.model.path("a.test.toml")}).out,
                   "  inputs: self.mode = 7\n  replay it with: " + command + "\n"));
    CHECK(suite.model.run({"Beacon", "--watch", "flashes < 2", "--send", "Start at 1 s", "--until", "7 s"})
              .at("/watches/flashes < 2") == "[false]");
}

TEST_CASE("a race between regions names the transitions, and can be replayed") {
    const BeaconSuite suite(
        "steps = [{ send = 'Start' }, { wait = 1 }, { send = 'Mark', assert = 'mode == 2' }]");
    CHECK(suite.run().status == 0);
    const Reply reply = suite.run({"--schedules", "20"});
    CHECK(contains(reply.at("/tests/0/failures/0/message"),
                   "'Dark -> Dark' and 'Quiet -> Quiet' race over 'mode'"));
    CHECK(
        contains(reply.at("/tests/0/failures/0/remedy"), "--send Start --send 'Mark at 1 s' --until '1 s'"));
    const Reply replay =
        suite.model.run({"Beacon", "--send", "Start", "--send", "Mark at 1 s", "--until", "1 s", "--watch",
                         "mode", "--schedule", reply.at("/tests/0/schedule")});
    CHECK(replay.at("/watches/mode") == "[1]");
}

TEST_CASE("a snapshot has the states, the steps and the way") {
    const BeaconSuite suite("snapshot = true\nsteps = [{ send = 'Start' }, { wait = 2 }]");
    REQUIRE(suite.run({"--update-snapshots"}).status == 0);
    const std::string snapshot = readFile(suite.model.path("a.test.snap"));
    CHECK(contains(snapshot, "  Beacon#1\n    in [Lit, Quiet]\n    flashes = 1\n"));
    CHECK(contains(snapshot, "steps:\n  1: 0 s, in [Dark, Quiet]\n  2: 2 s, in [Lit, Quiet]\n"));
    CHECK(contains(snapshot, "  take Life::Off -> On on Start\n  enter Life::On\n"));
    CHECK(suite.run().status == 0);
    suite.write("snapshot = true\nsteps = [{ send = 'Start' }, { wait = 1 }]");
    CHECK(suite.run().failure() == "1 snapshot");
}

TEST_CASE("coverage counts states and transitions") {
    const BeaconSuite suite("steps = [{ send = 'Start' }]");
    const Reply reply = suite.run({"--coverage"});
    CHECK(reply.at("/coverage/0/states/total") == "5");
    CHECK(reply.at("/coverage/0/states/reached") == "4");
    CHECK(reply.at("/coverage/0/states/missed/0/name") == R"("Life::On::Lit")");
    CHECK(reply.at("/coverage/0/transitions/total") == "9");
    CHECK(reply.at("/coverage/0/transitions/reached") == "4");
    CHECK(suite.run({"--min-coverage", "44"}).status == 0);
    CHECK(suite.run({"--min-coverage", "45"}).failure() == "1 low-coverage");
}
