// Ill-formed machines fault where a run reaches the flaw, and nowhere else.

#include "tests/vm/states/statechart.h"

using namespace fumlvm;
using namespace fumlvm::testing;

TEST_CASE("a flaw is an error with a place and a remedy, only once a run gets there") {
    const std::vector<std::array<const char*, 3>> flaws = {
        {"choice c ;; A -> c : Go", "ill-formed", "the choice 'c' has no outgoing transition"},
        {"choice c ;; A -> c : Go ;; c -> A [x == 1]", "ill-formed",
         "no transition from the choice 'c' is enabled"},
        {"state B ;; state B1 B2 in B ;; -> B1 ;; -> B2 ;; A -> B : Go", "ill-formed",
         "has several initial pseudostates"},
        {"state B ;; shallowHistory h in B ;; -> h ;; A -> B : Go", "ill-formed",
         "has nothing to go back to"},
        {"state B C ;; fork f ;; A -> f : Go ;; f -> B ;; f -> C", "ill-formed",
         "in the same region, is active"},
        {"state B in #2 ;; -> B ;; A -> B : Go", "ill-formed",
         "leads from one region of the machine to another"},
        {"final F ;; A -> F : Go ;; F -> A", "ill-formed", "has an outgoing transition"},
        {"state B ;; B is Life ;; A -> B : Go", "ill-formed", "is a submachine of itself"},
        {"junction j k ;; A -> j : Go ;; j -> k ;; k -> j", "livelock", "through no state or choice"},
        {"state B ;; A -> B : Go ;; B -> B : after(0)", "livelock", "goes through the state 'B' for ever"},
        {"A : Go [x + 1]", "type-mismatch", "must be a Boolean"},
        {"A : Go [the tank is full]", "unsupported", "cannot be run"},
        {"A : Go [inState('Nowhere')]", "unsupported", "has a state 'Nowhere'"},
        {"state B ;; A -> B : Go ;; B -> A : after(0 - 1)", "domain-error", "cannot be negative"},
    };
    for (const auto& [text, code, message] : flaws) {
        const std::string lines = text;
        CAPTURE(lines);
        Statecharts charts;
        charts.draw("state A ;; -> A ;; A : Other ;; " + lines);
        CHECK(charts.play("Other").codes().empty());
        const Diagnostics diagnostics = charts.play("Go").diagnostics;
        REQUIRE(diagnostics.size() == 1);
        CHECK(diagnostics[0].code == code);
        CHECK(diagnostics[0].message.find(message) != std::string::npos);
        CHECK(diagnostics[0].location.element.starts_with("Test::"));
    }
}

TEST_CASE_FIXTURE(Statecharts, "a machine cannot start without an initial pseudostate") {
    draw("state A");
    const Diagnostics diagnostics = play("").diagnostics;
    REQUIRE(diagnostics.size() == 1);
    CHECK(diagnostics[0].code == "no-initial-state");
    CHECK(diagnostics[0].severity == Severity::Error);
}

TEST_CASE_FIXTURE(Statecharts,
                  "a composite state without an initial pseudostate stays empty, with a warning") {
    draw("state A ;; state A1 in A ;; -> A");
    CHECK(play("").states == "A");
    CHECK(play("").codes() == Strings{"no-initial-state"});
}

TEST_CASE_FIXTURE(Statecharts, "a cycle of completion transitions is a livelock, unless it makes progress") {
    draw(
        R"(state A Ping Pong Count Done ;; choice c ;; -> A ;; A -> Ping : Spin ;; Ping -> Pong / y = 1 - y ;; Pong -> Ping
            A -> Count : Work ;; Count -> Count [x < 5000] / x = x + 1 ;; Count -> Done [else]
            A -> c : Dither ;; c -> c [x == 0] ;; c -> A [else])");
    const Play spun = play("Spin");
    REQUIRE(spun.codes() == Strings{"livelock"});
    CHECK(spun.diagnostics[0].message.find("the state 'Ping' and the state 'Pong'") != std::string::npos);
    CHECK(play("Dither").codes() == Strings{"livelock"});
    CHECK(play("Work").states == "Done");
    CHECK(play("Work", {.maxSteps = 100}).codes() == Strings{"limit"});
}

TEST_CASE_FIXTURE(Statecharts,
                  "the invariants of active states are checked after each step, if that is asked for") {
    draw("state A B ;; -> A ;; A invariant [x < 5] ;; A : Set / x = amount ;; A -> B : Leave / x = 9");
    CHECK(play("Set=7").codes().empty());
    compileOptions.checksConstraints = true;
    CHECK(play("Set=4 Leave").codes().empty());
    const Play broken = play("Set=7");
    REQUIRE(broken.codes() == Strings{"constraint-violated"});
    CHECK(broken.diagnostics[0].message ==
          "the invariant of the state 'A' (x < 5) does not hold, with x = 7");
}

TEST_CASE_FIXTURE(Statecharts, "an invariant that a do activity breaks is found at once") {
    compileOptions.checksConstraints = true;
    waiter("Spoil", {&after("2")}, "x = 9");
    draw("state A B ;; -> A ;; A invariant [x < 5] ;; A do / @Spoil ;; A -> B : after(5)");
    CHECK(play("").codes() == Strings{"constraint-violated"});
    CHECK(play("").time == 2);
}

TEST_CASE_FIXTURE(Statecharts, "guards that differ in their text but share a behavior run as their text") {
    Diagram yes = activity("Yes", &device);
    yes.output("result", yes.literal(Metaclass::LiteralBoolean, "true").result());
    draw("state A B C ;; -> A ;; T1: A -> B : Go [amount == 1] ;; T2: A -> C : Go [amount == 2]");
    model.addRef(*model.edit(*elements["T1"]->ref("guard")->ref("specification")), "behavior", yes.element());
    CHECK(play("Go=2").states == "B");
    model.addRef(*model.edit(*elements["T2"]->ref("guard")->ref("specification")), "behavior", yes.element());
    CHECK(play("Go=2").states == "C");
    CHECK(play("Go=2").codes() == Strings{"ambiguous-guard"});
}
