#include "tests/tools/cli/driven_models.h"
#include "vm/support/file.h"
#include "vm/support/text.h"

#include <doctest/doctest.h>

using namespace fumlvm;
using namespace fumlvm::testing;

namespace {

/// "0: 1 L, 10: 3 L".
std::string seriesIn(const Reply& reply, const std::string& watch) {
    std::vector<std::string> points;
    for (std::size_t i = 0; i < reply.count("/series/" + watch); ++i) {
        const std::string point = "/series/" + watch + "/" + std::to_string(i);
        const std::string text = reply.at(point + "/value/0/text");
        points.push_back(reply.at(point + "/time") + ": " +
                         (text == "absent" ? reply.at(point + "/value") : text.substr(1, text.size() - 2)));
    }
    return join(points, ", ");
}

std::string logAfter(const ModelFile& model, const Words& events) {
    Words words{"--watch", "log"};
    for (const std::string& event : events)
        words.insert(words.end(), {"--send", event});
    return model.run(words).at("/watches/log/0");
}

} // namespace

TEST_CASE("--send gives a machine signals with data, and calls") {
    const ModelFile model(driven::basin());
    const Reply reply =
        model.run({"--send", "Pour{amount = 5 ± 0.3 L}", "--send", "Pour(500 ± 400 mL)", "--send",
                   "drain(1 + 1)", "--send", "drain(litres = 1)", "--watch", "level"});
    CHECK(reply.at("/diagnostics") == "[]");
    CHECK(reply.number("/watches/level/0/x") == doctest::Approx(2.5));
    CHECK(reply.number("/watches/level/0/u") == doctest::Approx(0.5));
    CHECK(reply.at("/states") == R"(["Idle"])");
    CHECK(reply.number("/time") == 0);
}

TEST_CASE("the words of --send may be part of a name or a value") {
    const ModelFile model(driven::basin());
    CHECK(logAfter(model, {"go to sleep"}) == R"("z")");
    CHECK(logAfter(model, {"go to sleep to self at 1 s", "'go to sleep' at 2 s to self"}) == R"("zz")");
    CHECK(logAfter(model, {"Say{word = 'up to, at } least'} at 1 s"}) == R"("up to, at } least")");
    CHECK(logAfter(model, {"Say{word = look at it}", "M::Say('a = b')"}) == R"("look at ita = b")");
}

TEST_CASE("events go in the order of their times, and one without a time follows the one before") {
    const ModelFile model(driven::basin());
    CHECK(logAfter(model, {"Say(a)", "Say(b) at 1 min", "Say(c)", "Say(d) at 59", "Say(e) at 60 s"}) ==
          R"("adbce")");
    // The clock stands still for Stop, but the tick of 20 s comes before an event of that moment.
    CHECK(model.run({"--send", "Start", "--send", "Stop"}).number("/time") == 0);
    CHECK(model.run({"--send", "Start", "--send", "Stop at 20 s", "--watch", "level"})
              .number("/watches/level/0/x") == 4);
    const Reply cut = model.run({"--send", "Start at 9 s", "--until", "5"});
    CHECK(cut.failure() == "0 unsent");
    CHECK(cut.at("/states") == R"(["Idle"])");
    CHECK(model.run({"--send", "Start at 9 ± 1 s"}).failure() == "0 hidden-uncertainty");
}

TEST_CASE("a time event with an uncertain time warns that the clock has no uncertainty") {
    using namespace driven;
    const ModelFile model(
        after("soon", "5 ± 1 s") +
        stateMachine("packagedElement", "Wait", "A", state("A") + state("B") + transition("A", "B", "soon")));
    CHECK(model.run({}).failure() == "0 hidden-uncertainty");
    CHECK(model.run({}).number("/time") == 5);
}

TEST_CASE("a time may be written in MARTE's and in Cameo's way") {
    using namespace driven;
    for (const char* time :
         {"{value=1500, unit=ms}", "(unit = s, value = 1.5)", "(0.025, min)", "1500ms", "1.5"}) {
        CAPTURE(time);
        const ModelFile model(after("soon", time) +
                              stateMachine("packagedElement", "Wait", "A",
                                           state("A") + state("B") + transition("A", "B", "soon")));
        CHECK(model.run({}).number("/time") == doctest::Approx(1.5));
    }
}

TEST_CASE("a mistake in an event is found before the run") {
    const ModelFile model(driven::yard());
    const auto sent = [&](const std::string& event) {
        return model.run({"Basin", "--send", "Start", "--send", event});
    };
    for (const char* event : {"", "Strat", "Pour{amont = 1}", "Pour{amount = 1", "Pour(1, 2)",
                              "Pour{amount = 1, amount = 2}", "Pour(1) now", "drain(1.5)", "Start to",
                              "Start at", "Start to basin", "Start to spare", "Start at noon"}) {
        CAPTURE(event);
        CHECK(sent(event).failure() == "2 bad-input");
        CHECK(sent(event).at("/outcome") == "absent");
    }
    CHECK(sent("Strat").at("/diagnostics/0/remedy") == R"("did you mean 'Start'?")");
    CHECK(sent("drain").failure() == "2 missing-input");
    CHECK(sent("Start at 3 m").failure() == "2 dimension-mismatch");
    CHECK(sent("Start at -1 s").failure() == "2 domain-error");
    CHECK(model.run({"Yard", "--send", "drain(1)"}).failure() == "2 bad-input");
}

TEST_CASE("of signals with one name, --send means the one that the object waits for") {
    const auto elsewhere = [](const std::string& name) {
        return element("packagedElement", "Package", name, "",
                       element("packagedElement", "Signal", name + ".Start") +
                           element("packagedElement", "Signal", name + ".Ping"));
    };
    const ModelFile model(elsewhere("A") + driven::basin() + elsewhere("B"));
    CHECK(model.run({"--send", "Start"}).at("/states") == R"(["Full"])");
    CHECK(model.run({"--send", "A::Start"}).failure() == "0 discarded");
    CHECK(model.run({"--send", "Ping"}).failure() == "2 ambiguous-name");
}

TEST_CASE("an activity takes events too, with or without a class") {
    const std::string pour = driven::signal("Pour", driven::attribute("amount", "Integer"));
    for (const std::string& owner :
         {driven::listener("packagedElement"),
          driven::activeClass("Ear", "Listen", driven::listener("ownedBehavior"))}) {
        const Reply reply =
            ModelFile(pour + owner).run({"--send", "Pour{amount = 7} at 3 s", "--watch", "y.amount"});
        CHECK(reply.at("/outputs/y/0/features/amount") == "[7]");
        CHECK(seriesIn(reply, "y.amount") == "0.0: [], 3.0: [7]");
        CHECK(reply.at("/states") == "absent");
    }
}

TEST_CASE("--in sets attributes of self, which guards see") {
    const ModelFile model(driven::basin());
    CHECK(model.run({"--in", "self.flow=5 L", "--send", "Start"}).number("/time") == 20);
    const Reply dry = model.run({"--in", "self.flow=0 L", "--send", "Start"});
    CHECK(dry.failure() == "0 discarded");
    CHECK(contains(dry.at("/diagnostics/0/message"), "flow > 0 L"));
    for (const char* input :
         {"self.flo=1", "self.=1", "self.flow.x=1", "self.spare=1.5", "self.twice=1", "flow=1"}) {
        CAPTURE(input);
        CHECK(model.run({"--in", input}).failure() == "2 bad-input");
    }
    CHECK(model.run({"--in", "self.spare=1", "--in", "self.spare=2"}).failure() == "2 bad-input");
}

TEST_CASE("a path leads through objects and data values, whose names may have blanks") {
    const ModelFile model(driven::yard());
    const Reply reply = model.run({"Yard", "--in", "self.main basin.flow=2.5 L", "--in", "self.main basin={}",
                                   "--in", "self.corner={x = 1, y = 2}", "--in", "self.corner.y=5", "--send",
                                   "Start to main basin at 1 s", "--watch", "corner.x + corner.y", "--watch",
                                   "main basin.level", "--objects"});
    CHECK(reply.number("/time") == 41);
    CHECK(reply.at("/watches/corner.x + corner.y") == "[6]");
    CHECK(reply.number("/watches/main basin.level/0/x") == 10);
    CHECK(contains(reply.at("/objects"), R"("states":["Full"])"));
    CHECK(model.run({"Yard", "--in", "self.main basin.flow=1 L"}).failure() == "2 bad-input");
    CHECK(model.run({"Yard", "--send", "Start to self.main basin"}).at("/diagnostics/0/code") ==
          R"("discarded")");
}

TEST_CASE("a series has the end of time zero, and of each moment with a change") {
    const ModelFile model(driven::basin());
    const Words words{"--send",   "Pour(1 L)",
                      "--send",   "Pour(4 L)",
                      "--send",   "Say(a) at 3 s",
                      "--send",   "Start",
                      "--watch",  "level",
                      "--watch",  "inState('Filling')",
                      "--series", model.path("s.csv")};
    const Reply reply = model.run(words);
    CHECK(seriesIn(reply, "level") == "0.0: 5 L, 13.0: 7 L, 23.0: 9 L, 33.0: 11 L");
    CHECK(seriesIn(reply, "inState('Filling')") == "0.0: [false], 3.0: [true], 33.0: [false]");
    CHECK(readFile(model.path("s.csv")) ==
          "time [s],level [L],u(level) [L],inState('Filling')\n"
          "0,5,0,false\n3,5,0,true\n13,7,0,true\n23,9,0,true\n33,11,0,false\n");
    CHECK(model.run({"--series", model.path("s.csv")}).failure() == "2 usage");
    CHECK(model.run({"--watch", "level", "--series", model.path()}).failure() == "2 io");
}

TEST_CASE("a full series stops with a warning, and the watch goes on") {
    const Reply reply =
        ModelFile(driven::basin()).run({"--send", "Start", "--watch", "level", "--max-series", "2"});
    CHECK(seriesIn(reply, "level") == "0.0: 0 L, 10.0: 2 L");
    CHECK(reply.number("/watches/level/0/x") == 10);
    CHECK(reply.failure() == "0 limit");
}

TEST_CASE("a file has the whole series, unless a limit is given") {
    const ModelFile model(driven::basin());
    Words words{"run",      model.path(),
                "--in",     "self.flow=1e-9 L",
                "--send",   "Start",
                "--until",  "1100000",
                "--watch",  "now()",
                "--watch",  "now() < 1050000 s ? 1 : 'late'",
                "--series", model.path("s.csv")};
    CHECK(call(words).err.empty());
    const std::string csv = readFile(model.path("s.csv"));
    CHECK(std::ranges::count(csv, '\n') == 110'002);
    CHECK(csv.ends_with("\n1099990,1099990,0,late\n1100000,1100000,0,late\n"));
    words.insert(words.end(), {"--max-series", "2", "--until", "50"});
    CHECK(contains(call(words).err, "is full"));
    CHECK(readFile(model.path("s.csv")).ends_with("\n0,0,0,1\n10,10,0,1\n"));
}

TEST_CASE("--convert gives an output or a watch in the wanted unit") {
    const ModelFile speed(echo("Echo", atLeast(0)));
    const Reply reply = speed.run({"--in", "x=[10 ± 1 m/s, 1 km/min]", "--convert", "y=km/h"});
    CHECK(reply.at("/outputs/y/0/text") == R"("(36.0 ± 3.6) km/h")");
    CHECK(reply.at("/outputs/y/1/text") == R"("60 km/h")");
    CHECK(speed.run({"--in", "x=20 ± 1 degC", "--convert", "y=degF", "--samples", "2000"})
              .number("/outputs/y/0/u") == doctest::Approx(1.8).epsilon(0.05));
    CHECK(speed.run({"--convert", "y=km/h"}).at("/outputs/y") == "[]");
    CHECK(speed.run({"--in", "x=1 kg", "--convert", "y=km/h"}).failure() == "1 dimension-mismatch");
    CHECK(speed.run({"--convert", "y=kmph2x"}).failure() == "2 unknown-unit");
    CHECK(speed.run({"--convert", "z=m"}).failure() == "2 bad-input");
    CHECK(speed.run({"--convert", "m"}).failure() == "2 usage");
    const ModelFile basin(driven::basin());
    CHECK(
        seriesIn(basin.run({"--send", "Start", "--until", "10", "--watch", "level", "--convert", "level=mL"}),
                 "level") == "0.0: 0 mL, 10.0: 2000 mL");
}

TEST_CASE("a watch that faults does not end the run") {
    const ModelFile model(driven::basin());
    const Reply reply = model.run(
        {"--send", "Start", "--until", "25", "--watch", "8 L * level.inverse()", "--watch", "spare + 1"});
    CHECK(reply.at("/outcome") == R"("done")");
    CHECK(seriesIn(reply, "spare + 1") == "0.0: []");
    CHECK(reply.at("/series/8 L * level.inverse()/0/value") == "[]");
    CHECK(reply.number("/watches/8 L * level.inverse()/0/x") == 2);
    CHECK(reply.count("/diagnostics") == 1);
    CHECK(reply.failure() == "0 type-mismatch");
    CHECK(model.run({"--watch", "levl"}).failure() == "2 bad-input");
    CHECK(model.run({"--watch", "1 s + 1 m"}).failure() == "2 dimension-mismatch");
}

TEST_CASE("after a fault, watches and states are as they were then") {
    const Reply reply = ModelFile(driven::basin())
                            .run({"--send", "Pour(1 L)", "--send", "Pour(1 m) at 2 s", "--watch", "level"});
    CHECK(reply.failure() == "1 dimension-mismatch");
    CHECK(reply.number("/watches/level/0/x") == 1);
    CHECK(reply.at("/states") == R"(["Idle"])");
}

TEST_CASE("the text of a run has watches and states") {
    const ModelFile model(driven::basin());
    CHECK(call({"run", model.path(), "--send", "Start", "--watch", "twice"})
              .out.starts_with("twice = 20 L\n\nBasin#1 in state Full\n  level = 10 L\n"));
}

TEST_CASE("a trace has states, transitions and events, under any schedule") {
    const ModelFile model(driven::basin());
    for (const char* option : {"--seed", "--schedule"}) {
        model.run({"--send", "Stop", "--send", "Start", "--send", "Pour(1 L)", "--send", "Stop", option, "3",
                   "--trace", model.path("t.jsonl")});
        const std::string trace = readFile(model.path("t.jsonl"));
        std::string story;
        for (const std::string_view line : split(trace, "\n")) {
            const Reply event{.out = std::string(line)};
            for (const char* key : {"/state", "/signal", "/target"})
                if (event.at(key) != "absent" && event.at("/object") == "1")
                    story += event.at("/event") + " " + event.at(key) + ", ";
        }
        std::erase(story, '"');
        CHECK(
            story ==
            "transition Idle, enter Idle, send Stop, discard Stop, send Start, exit Idle, transition "
            "Filling, enter Filling, "
            "send Pour, defer Pour, send Stop, exit Filling, transition Idle, enter Idle, transition Idle, ");
    }
}

TEST_CASE("a file with one state machine needs no ENTRY") {
    const auto lone = [](const std::string& behaviors, const std::string& more = {}) {
        return driven::signal("Go") + more +
               driven::stateMachine("packagedElement", "Lone", "A", driven::state("A", behaviors));
    };
    const std::string enter = element("entry", "Activity", "Enter");
    CHECK(ModelFile(driven::basin()).run({}).at("/entry") == R"("M::Basin")");
    CHECK(ModelFile(lone("")).run({}).at("/states") == R"(["A"])");
    CHECK(ModelFile(lone(enter + element("exit", "Activity", "Leave"))).run({}).at("/entry") ==
          R"("M::Lone")");
    const std::string outer = driven::stateMachine("packagedElement", "Outer", "S",
                                                   element("subvertex", "State", "S", "submachine='Lone'"));
    CHECK(ModelFile(lone("", outer)).run({}).at("/entry") == R"("M::Outer")");
    CHECK(ModelFile(lone("", driven::stateMachine("packagedElement", "Other", "B", driven::state("B"))))
              .run({})
              .failure() == "2 unknown-entry");

    // A file's one activity is its entry, as it was before state machines were.
    CHECK(ModelFile(lone("", element("packagedElement", "Activity", "Main"))).run({}).at("/entry") ==
          R"("M::Main")");
    const ModelFile single(lone(enter));
    CHECK(contains(single.run({}).at("/entry"), "Enter"));
    CHECK(single.run({}).failure() == "0 unknown-entry");
    CHECK(single.run({"--send", "Go"}).at("/entry") == R"("M::Lone")");
}

TEST_CASE("a state machine gives way to an activity of its name, and is listed by a name that runs it") {
    const ModelFile model(
        element("packagedElement", "Package", "P", "", element("packagedElement", "Activity", "a.Twin")) +
        element("packagedElement", "Package", "Q", "",
                driven::stateMachine("packagedElement", "Twin", "A", driven::state("A"))));
    CHECK(model.run({"Twin"}).at("/entry") == R"("M::P::Twin")");
    const Reply list = callForJson({"list", model.path()});
    CHECK(list.at("/activities/0/entry") == R"("Twin")");
    CHECK(list.at("/stateMachines/0/entry") == R"("Q::Twin")");
    CHECK(list.at("/activeClasses") == "[]");
    CHECK(model.run({"Q::Twin"}).at("/states") == R"(["A"])");
    CHECK(ModelFile(driven::basin()).run({"Life", "--watch", "flow"}).number("/watches/flow/0/x") == 2);
}
