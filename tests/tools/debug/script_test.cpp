// The debugger's commands, from a script on standard input.

#include "tests/tools/debug/models.h"
#include "vm/support/file.h"

#include <doctest/doctest.h>

#include <algorithm>

namespace fumlvm::testing::debugging {
namespace {

/// `commands` are separated by |.
Reply debug(const ModelFile& file, Words words, std::string commands) {
    words.insert(words.begin(), {"debug", file.path()});
    std::ranges::replace(commands, '|', '\n');
    return call(words, commands);
}

/// What the last command has printed, or else why the script ended before it.
std::string lastAnswer(const Reply& reply) {
    if (reply.status == 2)
        return reply.err;
    const std::string answer = reply.out.substr(reply.out.find('\n', reply.out.rfind("(fumlvm) ")) + 1);
    return answer.substr(0, answer.size() - 1);
}

struct Squares {
    std::string after(const std::string& commands) const {
        return lastAnswer(debug(file, {"Sum", "--in", "n=3"}, commands));
    }
    ModelFile file{squares()};
};

struct Basin {
    std::string after(const std::string& commands) const {
        return lastAnswer(debug(file, {"Basin"}, commands));
    }
    ModelFile file{driven::basin()};
};

/// Saves a test after the commands, requires that it passes, and gives its text.
std::string savedAfter(const ModelFile& file, const Words& words, const std::string& commands) {
    const std::string path = file.path("saved.test.toml");
    std::filesystem::remove(path);
    const Reply session = debug(file, words, commands + "|save " + path);
    INFO(session.err);
    const std::string text = readFile(path);
    const Reply tested = call({"test", path});
    INFO(text, tested.out, tested.err);
    CHECK(tested.status == 0);
    return text;
}

TEST_CASE_FIXTURE(Squares, "step goes over calls, into into them, and out out of them") {
    CHECK(after("frame") == "[0 s] Sum::Begin  (model.uml:2)");
    CHECK(after("step 3") == "[0 s] Sum::Add  (model.uml:5)");
    CHECK(after("step 4") == "[0 s] Sum::Test  (model.uml:3)");
    CHECK(after("step 3|into") == "[0 s] Square::Read  (model.uml:8)");
    CHECK(after("step 3|into|step") == "[0 s] Square::Multiply with factor = 1  (model.uml:8)");
    CHECK(after("step 3|into|out") == "[0 s] Sum::Test  (model.uml:3)");
    CHECK(after("step 3|into|step 4") == "[0 s] Sum::Add  (model.uml:5)");
    CHECK(after("continue") == "total 14\n[0 s] the run is done\nsum = 14");
    CHECK(contains(after("continue|step"), "the run is over"));
}

TEST_CASE_FIXTURE(Squares, "a breakpoint is at a name or a line, and may have a condition") {
    for (const std::string place : {"Add", "Sum::Add", "#Add", "5", "model.uml:5"})
        CHECK(after("break " + place + "|continue|continue|print i") == "i = 2");
    CHECK(after("break Square|continue") == "Breakpoint 1, [0 s] start of Square  (model.uml:8)");
    CHECK(after("break 3|continue|continue|print i") == "i = 1");
    CHECK(after("break Multiply if factor > 2|continue|print x") == "x = 3");
    CHECK(after("break Add|delete 1|continue|print sum") == "sum = 14");
    CHECK(after("break 4|break Add if i > 1|break") ==
          "Breakpoint 1: Sum::Next (model.uml:4)\nBreakpoint 2: Sum::Add (model.uml:5) if i > 1");
    CHECK(contains(after("break Ad"), "did you mean 'Add'?"));
    CHECK(contains(after("break 7"), "the next line that does is 8"));
    CHECK(contains(after("break other.uml:5"), "the model has no file 'other.uml'"));
    CHECK(contains(after("break Add if factor > 1"), "factor"));
    CHECK(contains(after("delete 4"), "there is no breakpoint 4"));
    CHECK(contains(lastAnswer(debug(file, {"Square", "--in", "x=1"}, "break Add")), "does not lead to"));
}

TEST_CASE_FIXTURE(Squares, "a condition by itself halts the run where it comes true") {
    CHECK(after("break if total > 4|continue|print [i, total]") == "[i, total] = [2, 5]");
    CHECK(after("break if total > 4|continue|continue|print sum") == "sum = 14");
    CHECK(after("break if factor = 3|continue|frame 1|print i") == "i = 3");
    CHECK(contains(after("break if totl > 4"), "did you mean 'total'?"));
    const Reply faulty = debug(file, {"Sum", "--in", "n=3"}, "break Add if i + 1|continue");
    CHECK(contains(faulty.err, "it is an Integer, and not true or false"));
    CHECK(contains(lastAnswer(faulty), "Breakpoint 1, "));
}

TEST_CASE_FIXTURE(Squares, "each frame has its own pins, variables, parameters and tokens") {
    const std::string inside = "break Multiply if x = 2|continue|";
    CHECK(after(inside + "stack") == "> 0  Square::Multiply  (model.uml:8)\n  1  Sum::Add  (model.uml:5)");
    CHECK(after(inside + "locals") == "factor = 2\nx = 2\ny = (no value)");
    CHECK(after(inside + "tokens") == "Multiply.factor: 2");
    CHECK(after(inside + "frame 1|locals") == "square = 1\ni = 2\ntotal = 1\nn = 3\nsum = (no value)");
    CHECK(after(inside + "print Square(x + 1)") == "Square(x + 1) = 9");
    CHECK(contains(after(inside + "frame 1|list"), ">    5  <node"));
    CHECK(contains(after(inside + "frame 2"), "there is no frame 2"));
    CHECK(contains(after("print square"), "square"));
    CHECK(after("watch factor|step 3|into 2") ==
          "[0 s] Square::Multiply with factor = 1  (model.uml:8)\n  factor = 1");
}

TEST_CASE_FIXTURE(Squares, "what is set changes the run, if it fits") {
    CHECK(after("step|set total = 100|continue|print sum") == "sum = 114");
    CHECK(after("set n = n - 1|continue|print sum") == "sum = 5");
    CHECK(after("break Multiply|continue|set factor = 10|frame 1|set i = 3|continue|print sum") ==
          "sum = 100");
    CHECK(contains(after("set total = 'many'"), "has the type Integer"));
    CHECK(contains(after("set total = [1, 2]"), "takes at most 1 value"));
    CHECK(contains(after("set totl = 1"), "did you mean 'total'?"));
    CHECK(contains(after("set total"), "write set NAME = EXPRESSION"));
}

TEST_CASE_FIXTURE(Squares, "back undoes steps and what was set after them") {
    CHECK(after("step 5|back") == after("step 4"));
    CHECK(after("step 7|back 4|locals") == after("step 3|locals"));
    CHECK(after("step 3|into 2|back") == after("step 3|into"));
    CHECK(after("step|back 5") == "This is the start of the run.\n[0 s] Sum::Begin  (model.uml:2)");
    CHECK(after("step|set total = 100|step|back|print total") == "total = 100");
    CHECK(after("step|set total = 100|back|step|print total") == "total = 0");
    CHECK(after("break Add|continue|continue|continue|continue|reverse|reverse|print i") == "i = 2");
    CHECK(after("set n = 1|break Finish|continue|restart|continue|print total") == "total = 14");
    // A replay prints nothing again.
    CHECK(after("continue|back") == "[0 s] Sum::Finish  (model.uml:6)");
}

TEST_CASE_FIXTURE(Basin, "events go when the model is at rest, and the clock moves only when it is let") {
    CHECK(after("continue") == "[0 s] at rest in state Idle; nothing happens unless you 'send' an event");
    CHECK(after("send Start") == "[0 s] at rest in state Filling; the next timer is at 10 s");
    CHECK(after("send Start|wait 25 s|print [level, now()]") == "[level, now()] = [4 L, 25 s]");
    CHECK(after("send Start|send Stop at 1 min / 2|print level") == "level = 6 L");
    CHECK(after("send Pour{amount = 3 L}|send drain(1)|print twice") == "twice = 4 L");
    CHECK(after("send Start|continue|states") == "Basin#1: Life::Full");
    CHECK(after("continue|continue") == "[0 s] the run is done in state Idle");
    CHECK(lastAnswer(debug(file, {"Basin", "--send", "Start at 5", "--until", "30"},
                           "continue|print level")) == "level = 4 L");
    CHECK(contains(after("continue|step"), "waits for an event"));
    CHECK(contains(after("send Strat"), "did you mean 'Start'?"));
    CHECK(contains(after("wait 9|send Start at 3 s"), "in the past"));
    CHECK(contains(after("wait -1"), "negative"));
    CHECK(contains(after("wait 2 m"), "error"));
    CHECK(contains(after("print drain(1)"), "'send' calls an operation"));
}

TEST_CASE_FIXTURE(Basin, "a state machine halts at states, transitions and times") {
    CHECK(after("break Full|send Start|continue") ==
          "Breakpoint 1, [50 s] Basin#1 enters Life::Full  (model.uml:1)");
    CHECK(contains(after("break Idle -> Filling|send Start"), "takes Life::Idle -> Filling on Start"));
    CHECK(after("break at 15|send Start|continue") ==
          "Breakpoint 1, [15 s] at rest in state Filling; the next timer is at 20 s");
    CHECK(after("break if level > 5 L|send Start|continue|print now()") == "now() = 30 s");
    CHECK(after("break at 15|send Start|continue|continue|reverse|print [level, now()]") ==
          "[level, now()] = [2 L, 15 s]");
}

TEST_CASE_FIXTURE(Basin, "a replay repeats events and values at their times") {
    const std::string story = "wait 7|send Start|wait 15|set flow = 3 L|wait 10|send Stop|";
    CHECK(after(story + "print [level, now()]") == "[level, now()] = [5 L, 32 s]");
    CHECK(after(story + "back|print [level, now()]") == "[level, now()] = [5 L, 32 s]");
    CHECK(after(story + "back 3") == "[32 s] at rest in state Filling; the next timer is at 37 s");
    CHECK(after(story + "back 3|continue|states") == "Basin#1: Life::Full");
}

TEST_CASE("a replay repeats the calls that print has made") {
    using namespace driven;
    const ModelFile file(activeClass("Counter", "Life",
                                     attribute("n", "Integer", "0") +
                                         element("ownedOperation", "Operation", "bump", "method='Bump'") +
                                         element("ownedBehavior", "OpaqueBehavior", "Bump",
                                                 "specification='bump'", "<body>n += 1;</body>") +
                                         stateMachine("ownedBehavior", "Life", "On", state("On"))));
    CHECK(lastAnswer(debug(file, {"Counter"}, "print bump()|step 2|back|print n")) == "n = 1");
}

TEST_CASE("objects go by their numbers, and their attributes can be set") {
    const ModelFile file(driven::yard());
    const auto after = [&](const std::string& commands) {
        return lastAnswer(debug(file,
                                {"Yard", "--in", "self.main basin={}", "--in", "self.corner={x = 1, y = 2}"},
                                "continue|" + commands));
    };
    CHECK(after("objects Yard") == "Yard#2\n  main basin = Basin#1\n  corner = Point(x: 1, y: 2)");
    CHECK(after("send Start to main basin|objects #1") ==
          "Basin#1 in state Filling\n  level = 0 L\n  flow = 2 L\n  log = \"\"");
    CHECK(after("set Basin#1.log = '#1'|print _'main basin'.log") == "_'main basin'.log = \"#1\"");
    CHECK(after("set corner.y = 5|print corner") == "corner = Point(x: 1, y: 5)");
    CHECK(contains(after("set #1.twice = 1 L"), "is derived"));
    CHECK(contains(after("set corner = #1"), "has the type Point"));
    CHECK(contains(after("print #9"), "there is no live object #9"));
}

TEST_CASE("a value that is set at rest triggers a change event") {
    using namespace driven;
    const ModelFile file(
        element("packagedElement", "ChangeEvent", "high", "",
                opaque("changeExpression", "OpaqueExpression", "n > 3")) +
        activeClass("Alarm", "Life",
                    attribute("n", "Integer", "0") +
                        stateMachine("ownedBehavior", "Life", "Low",
                                     state("Low") + state("High") + transition("Low", "High", "high"))));
    CHECK(lastAnswer(debug(file, {"Alarm"}, "continue|set n = 4|wait 0|states")) == "Alarm#1: Life::High");
}

TEST_CASE("an activity waits for the events that are sent to it") {
    const ModelFile file(driven::basin() + driven::listener("packagedElement"));
    CHECK(lastAnswer(debug(file, {"Listen"}, "tokens")) == "wait: waiting");
    CHECK(contains(lastAnswer(debug(file, {"Listen"}, "send Pour(2)|print y")), "y = Pour(amount: 2)"));
    CHECK(contains(Squares().after("send Start"), "accepts no events"));
}

TEST_CASE("an open choice halts the run, and takes an answer at each visit") {
    const ModelFile file(drawings::activity(
        "A", "start -> +M; +M -> ?How; ?How -card-> Swipe; ?How -cash-> Count; ?How -again-> +M",
        drawings::parameter("y", "Integer", "out") + drawings::action("Swipe", "y = 1") +
            drawings::action("Count", "y = 2")));
    const auto after = [&](const std::string& commands) { return lastAnswer(debug(file, {}, commands)); };
    CHECK(after("frame") == "[0 s] open choice at 'How'  (model.uml:1)\n"
                            "  1  card  (unless you 'choose' another)\n  2  cash\n  3  again");
    CHECK(after("choose again|choose 2") == "[0 s] A::Count  (model.uml:1)");
    CHECK(after("choose again|choose 2|back|choose card|continue|print y") == "y = 1");
    CHECK(contains(debug(file, {}, "continue").err, "[open-choice]"));
    CHECK(debug(file, {}, "choose 1|continue").err.empty());
    CHECK(contains(debug(file, {"--choose", "How=cash"}, "").out, "A::Count"));
    CHECK(contains(after("choose 4"), "from 1 to 3"));
    CHECK(contains(after("choose 1|choose 1"), "not at an open choice"));
    const std::string saved = savedAfter(file, {}, "choose again|choose cash|continue");
    CHECK(contains(saved, R"(choose = ["How=again", "How=cash"])"));
    CHECK(contains(saved, "expect.y = 2"));
}

TEST_CASE("a sketched state machine asks at its choices too") {
    using namespace driven;
    const ModelFile file(
        signal("Go") +
        stateMachine("packagedElement", "Life", "Fork",
                     state("Fork") + state("Left") + state("Right") +
                         transition("Fork", "Left", "Go!", "", "it feels right") +
                         element("transition", "Transition", "otherwise", "source='Fork' target='Right'",
                                 "<trigger xmi:type='uml:Trigger' event='Go!'/>")));
    CHECK(contains(lastAnswer(debug(file, {"--sketch"}, "send Go")), "open choice at 'Fork'"));
    CHECK(contains(lastAnswer(debug(file, {"--sketch"}, "send Go|choose otherwise")),
                   "at rest in state Right"));
    CHECK(contains(savedAfter(file, {"--sketch"}, "send Go|choose otherwise"), R"(states = ["Right"])"));
}

TEST_CASE_FIXTURE(Basin, "a saved test has what was sent, and what came of it") {
    const std::string saved =
        savedAfter(file, {"Basin", "--in", "self.flow=(3 ± 0.1) L"},
                   "send Say{word = 'a \"b\" \\\\'}|wait 0.1|send Start|wait 25|send Stop");
    CHECK(contains(saved, "model = \"model.uml\"\nrun = \"Basin\"\n"));
    CHECK(contains(saved,
                   "wait = \"25 s\"\nstates = [\"Filling\"]\nexpect.self.level = \"(6.00 ± 0.20) L\"\n"));
    CHECK(saved.ends_with("send = \"Stop\"\nstates = [\"Idle\"]\n"));
    CHECK(!contains(savedAfter(file, {"Basin"}, "continue|send Start|back 3"), "Start"));
    CHECK(contains(savedAfter(file, {"Basin"}, "send Pour{amount = 1 s}"), "error = \"dimension-mismatch\""));

    const Reply changed = debug(file, {"Basin"}, "set flow = 5 L|send Start|save " + file.path("set"));
    CHECK(contains(changed.err, "a test cannot 'set flow = 5 L'"));
    CHECK(contains(after("save " + file.path("set.test.toml")), "is there already"));
    CHECK(contains(after("save " + file.path("no/folder")), "[io]"));
}

TEST_CASE("after a fault, the calls that led to it can be looked at") {
    const ModelFile file(squares());
    const Reply reply =
        debug(file, {"Sum", "--in", "n=3"}, "step 3|set i = 2 ^ 40|continue|stack|print factor");
    CHECK(reply.status == 1);
    CHECK(contains(reply.err, "[overflow]"));
    CHECK(contains(reply.out, "> 0  Square::Multiply  (model.uml:8)\n  1  Sum::Add"));
    CHECK(contains(reply.out, "the run has ended in a fault"));
    const ModelFile spinning(endless());
    CHECK(debug(spinning, {"Spin", "--max-steps", "100"}, "continue").status == 3);
}

TEST_CASE("the model reads its input from the script, and a replay reads the same") {
    const std::string library = "pathmap://PAPYRUS_fUML_LIBRARY/fUML_Library.uml#BasicInputOutput-ReadLine";
    const ModelFile file(drawings::activity(
        "A", "Ask.line -> Keep.text; Keep -> Last",
        drawings::parameter("y", "String", "out") +
            element("node", "CallBehaviorAction", "Ask", "",
                    "<behavior href='" + library + "'/>" + element("result", "OutputPin", "Ask.status") +
                        element("result", "OutputPin", "Ask.line")) +
            drawings::action("Keep", "y = text;", element("inputValue", "InputPin", "Keep.text")) +
            drawings::action("Last", "1")));
    CHECK(lastAnswer(debug(file, {}, "continue|hello|back|print y")) == "y = \"hello\"");
    CHECK(lastAnswer(debug(file, {}, "step|hello|back|continue|again|print y")) == "y = \"again\"");
    CHECK(contains(savedAfter(file, {}, "continue|hello"), "stdin = \"hello\\n\""));
}

TEST_CASE_FIXTURE(Squares, "a script ends at its first mistake") {
    const Words words{"Sum", "--in", "n=3"};
    const Reply reply = debug(file, words, "# a comment||stpe|continue");
    CHECK(reply.status == 2);
    CHECK(reply.err ==
          "<stdin>:3: error: there is no command 'stpe' [usage]\n    help: did you mean 'step'?\n");
    CHECK(!contains(reply.out, "continue"));
    CHECK(contains(after("st"), "could be 'step' or 'stack' or 'states'"));
    CHECK(contains(after("step 0"), "no number of steps"));
    CHECK(contains(after("print"), "write print EXPRESSION"));
    CHECK(contains(after("continue 3"), "takes no argument"));
    CHECK(!contains(debug(file, words, "quit|continue").out, "continue"));
    CHECK(contains(debug(file, {"Sum"}, "").err, "[missing-input]"));
    CHECK(contains(debug(file, {"Sum", "--in", "n=1", "--json"}, "print n").at("/transcript"), "n = 1"));
    std::atomic<bool> interrupted = true;
    CHECK(call({"debug", file.path(), "Square", "--in", "x=1"}, "continue", &interrupted).status == 3);
}

} // namespace
} // namespace fumlvm::testing::debugging
