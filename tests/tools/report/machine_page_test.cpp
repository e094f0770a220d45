// State machines on the page, in a real browser.

#include "tests/support/scratch_folder.h"
#include "tests/tools/report/browser.h"
#include "tests/tools/report/machines.h"

namespace fumlvm::testing {

TEST_SUITE_BEGIN("browser");

TEST_CASE("stepping through a machine, its events and its effect") {
    const ModelFile file(uml::player());
    browseAfter({"report", file.path(), "Player", "--send", "Skip", "--send", "Power", "--send", "Power",
                 "--send", "Louder", "--watch", "volume * 10", "-o"},
                0,
                {{"read [data-section=final-states] dd", "On › Second On › Dim"},
                 {"read [data-section=watches] h3 span", "volume * 10 | 20"},
                 {"press Home e"},
                 {"read #headline, .active > .name", "Off | Player#1 enters Off"},
                 {"press e"},
                 {"read #headline, [data-section=states] .soft", "Player#1 defers Skip | Deferred: Skip"},
                 {"press ArrowRight"},
                 {"read #headline, .active > .name", "Player#1 exits Off"},
                 {"press ArrowRight"},
                 {"read .firing text, [data-section=event] p", "Power [1 < 2] / WarmUp | Power"},
                 {"press ArrowRight ArrowRight"},
                 {"read .frame .name, #headline", "WarmUp | glow fires"},
                 {"press e"},
                 {"read .active > .name", "On | First | Lit"},
                 {"count .travelled", "3"},
                 {"press e"},
                 {"read .active > .name, [data-section=event] p, [data-section=states] .soft",
                  "On | Second | Lit | Skip"},
                 {"press e"},
                 {"read #headline", "Player#1 discards Power"},
                 {"press e"},
                 {"read .firing text", "Louder / volume += 1"},
                 {"press e"},
                 {"read #clock, [data-section=event] p", "t = 5 s | after(5 s)"},
                 {"press Shift+E"},
                 {"read #headline", "Player#1 takes On: Louder"},
                 {"click [data-key]:has(> .line):has(text)"},
                 {"choose Open WarmUp"},
                 {"read .frame .name", "WarmUp"}});
}

TEST_CASE("a run stays on the diagram that inherits its states, and goes into a submachine's") {
    const ModelFile file(uml::family());
    browseAfter({"report", file.path(), "Fancy", "--send", "Power", "--send", "Skip", "-o"}, 0,
                {{"read [data-section=final-states] dd", "Busy › Store"},
                 {"press Home e"},
                 {"read .frame .name, .active.inherited > .name", "Fancy {extended} | Idle"},
                 {"press e"},
                 {"read .frame .name, .active > .name", "Job | Fetch"},
                 {"choose Busy"},
                 {"read .frame .name, .active > .name", "Fancy {extended} | Busy : Job"},
                 {"press Enter"},
                 {"read .frame .name", "Job"}});
}

TEST_CASE("each object that runs a machine has its own states") {
    const auto make = [](const std::string& name) {
        return element("node", "CreateObjectAction", name, "classifier='Player'",
                       element("result", "OutputPin", name + ".made")) +
               node("ForkNode", name + ".copy") + flow("ObjectFlow", name + ".made", name + ".copy") +
               node("StartObjectBehaviorAction", name + ".start",
                    element("object", "InputPin", name + ".object")) +
               flow("ObjectFlow", name + ".copy", name + ".object");
    };
    const ModelFile file(uml::player() +
                         activity("Pair", make("a") + make("b") + flow("ControlFlow", "a.start", "b") +
                                              element("node", "SendSignalAction", "switch", "signal='Power'",
                                                      element("target", "InputPin", "whom")) +
                                              flow("ObjectFlow", "b.copy", "whom") +
                                              flow("ControlFlow", "b.start", "switch")));
    browseAfter({"report", file.path(), "Pair", "-o"}, 0,
                {{"read [data-section=final-states] dd", "Off | On › First On › Dim"},
                 {"press Shift+E"},
                 {"read .active > .name", "On | First | Dim"},
                 {"count .token.resting", "3"},
                 {"click [data-section=states] dt button"},
                 {"read .active > .name", "Off"},
                 {"press Shift+E"},
                 {"read .firing > .name", "Off"}});
}

TEST_CASE("a fault is shown on its transition") {
    const ModelFile file(uml::player("9223372036854775807"));
    browseAfter({"report", file.path(), "Player", "--send", "Power", "--send", "Louder", "-o"}, 1,
                {{"read .firing.error text", "Louder / volume += 9223372036854775807"},
                 {"read .active > .name", "On | First | Lit"},
                 {"press c"},
                 {"read .uncovered > .name", "Second | Dim"},
                 {"choose Coverage"},
                 {"read [data-section=reached] dd",
                  "4 of 7 states, 5 of 8 transitions | 1 of 1 node, 0 of 0 edges"}});
}

TEST_CASE("Monte Carlo gives the shares of the final states, and the watches' distributions") {
    const ModelFile file(uml::player());
    browseAfter({"report", file.path(), "Player", "--send", "Power", "--watch", "10 ± 2", "--samples",
                 "20000", "--digits", "1", "-o"},
                0,
                {{"read [data-section=final-states] :is(.label, .figure)", "First, Dim | 100 %"},
                 {"read [data-section=watches] .value", "10.0 ± 2.0"},
                 {"count [data-section=watches] .histogram", "1"}});
}

TEST_CASE("test colours the states and transitions that its tests reach") {
    const ModelFile file(uml::player());
    writeFile(file.path("a.test.toml"), R"(model = "model.uml"
        [[test]]
        run = "Player"
        steps = [{ send = "Power", states = ["First", "Lit"] }, { send = "Skip", states = ["Second", "Lit"] }])");
    browseAfter({"test", file.path("a.test.toml"), "--report"}, 0,
                {{"read .uncovered.transition text", "when(volume > 2) | after(5 s)"},
                 {"read .uncovered.state > .name, .uncovered.row text", "Louder / volume += 1 | Dim"},
                 {"choose Second"},
                 {"read #selection p.soft", "State, line 1, entered 1 time"}});
}

TEST_CASE("check marks a state, and a transition for the event that it waits for") {
    std::string model = uml::device(
        "Lamp", uml::region("top", uml::firstState("Lit") + uml::state("Dark") + uml::state("Spare") +
                                       uml::transition("Lit", "Dark", uml::on("Timeout"))));
    const ModelFile file(model.replace(model.find("5 s"), 3, "5 kg"));
    browseAfter({"check", file.path(), "--report"}, 1,
                {{"read .flagged.error text", "after(5 kg)"}, {"read .finding.warning button", "Spare"}});
}

TEST_CASE("a machine that runs for long: its states are known after the gap") {
    const ModelFile file(
        uml::device("Blinker", uml::region("top", uml::firstState("Lit") + uml::state("Dark") +
                                                      uml::transition("Lit", "Dark", uml::on("Timeout")) +
                                                      uml::transition("Dark", "Lit", uml::on("Timeout")))));
    // 100,001 timeouts of three steps each, two steps to start, and the end.
    browseAfter({"report", file.path(), "Blinker", "--until", "500005", "-o"}, 0,
                {{"read .active > .name, #position", "Dark | Step 300,006 of 300,006"},
                 {"press Shift+E Shift+E"},
                 {"read .active > .name, #clock", "Lit | t = 500000 s"}});
}

TEST_SUITE_END();

} // namespace fumlvm::testing
