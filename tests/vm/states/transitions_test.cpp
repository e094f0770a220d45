// The order of exits, effects and entries, worked out by hand from UML 2.5, 14.2.3, and PSSM.

#include "tests/vm/states/statechart.h"

using namespace fumlvm;
using namespace fumlvm::testing;

TEST_CASE_FIXTURE(Statecharts,
                  "a transition exits from the inside out, runs its effect, and enters from the outside in") {
    draw(R"(state A B ;; state A1 in A ;; state B1 B2 in B ;; -> A ;; -> A1 ;; -> B1
            A1 exit / x = x * 10 + 1 ;; A exit / x = x * 10 + 2 ;; B entry / x = x * 10 + 4 ;; B2 entry / x = x * 10 + 5
            T: A1 -> B2 : Go / x = x * 10 + 3)");
    const Play played = play("Go");
    CHECK(played.log == "+A +A1 Go: -A1 -A T +B +B2");
    CHECK(played.x == "12345");
    CHECK(played.states == "B2");
}

TEST_CASE_FIXTURE(Statecharts, "external, local and internal transitions exit less and less") {
    draw("state A ;; state A1 A2 in A ;; -> A ;; -> A1 ;; A -> A2 : Ext ;; A => A2 : Loc ;; A : Int / x = 7 "
         ";; A2 => A : Up ;; A2 => A2 : Self");
    CHECK(play("Ext").log == "+A +A1 Ext: -A1 -A +A +A2");
    CHECK(play("Loc").log == "+A +A1 Loc: -A1 +A2");
    CHECK(play("Loc Up").log == "+A +A1 Loc: -A1 +A2 Up: -A2 +A1");
    CHECK(play("Loc Self").log.ends_with("Self: -A2 +A2"));
    CHECK(play("Int").log == "+A +A1 Int:");
    CHECK(play("Int").x == "7");
}

TEST_CASE_FIXTURE(Statecharts, "an inner transition overrides an outer one, unless its guard is false") {
    draw(R"(state A B ;; state A1 A2 A3 in A ;; -> A ;; -> A1
            A -> B : Go ;; A1 -> A2 : Go [amount < 5] ;; A1 -> A3 : Go [amount < 9])");
    CHECK(play("Go=1").states == "A2");
    CHECK(play("Go=7").states == "A3");
    CHECK(play("Go=9").states == "B");
}

TEST_CASE_FIXTURE(Statecharts,
                  "orthogonal regions take one event together, but not transitions that conflict") {
    draw(R"(state P Q ;; state A1 A2 in P ;; state B1 B2 in P#2 ;; -> P ;; -> A1 ;; -> B1
            A1 -> A2 : Both ;; B1 -> B2 : Both
            B1 -> Q : Leave ;; A1 -> A2 : Leave
            A1 -> A2 : Stay ;; B1 -> Q : Stay)");
    CHECK(play("Both").log == "+P +A1 +B1 Both: -A1 +A2 -B1 +B2");
    CHECK(play("Leave").log == "+P +A1 +B1 Leave: -B1 -A1 -P +Q");
    CHECK(play("Stay").states == "A2 B1");
}

TEST_CASE_FIXTURE(Statecharts,
                  "a junction's guards are evaluated before the effects, and a choice's after them") {
    draw(R"(state A Old New ;; junction j ;; choice c ;; -> A
            A -> j : Static / x = 1 ;; j -> New [else] ;; j -> Old [x == 0]
            A -> c : Dynamic / x = 1 ;; c -> New [else] ;; c -> Old [x == 0])");
    CHECK(play("Static").states == "Old");
    CHECK(play("Dynamic").states == "New");
}

TEST_CASE_FIXTURE(Statecharts,
                  "a junction with no way on disables the transition, even behind a default entry") {
    draw(R"(state A B C ;; junction j in B ;; state B1 in B ;; -> A ;; -> j
            j -> B1 [x == 1] ;; A -> B : Go ;; A -> C : Go ;; A : Set / x = 1)");
    CHECK(play("Go").states == "C");
    CHECK(play("Set Go").states == "B1");
}

TEST_CASE_FIXTURE(Statecharts, "a fork enters several regions, and a join waits for them all") {
    draw(R"(state A P Z ;; state L1 L2 in P ;; state M1 M2 in P#2 ;; state R1 in P#3 ;; fork f ;; join j
            -> A ;; -> L1 ;; -> M1 ;; -> R1
            A -> f : Go ;; f -> L2 ;; f -> M2 ;; L2 -> j : Left, All ;; M2 -> j : Middle, All ;; j -> Z)");
    CHECK(play("Go").log == "+A Go: -A +P +R1 +L2 +M2");
    CHECK(play("Go Left").states == "M2 R1");
    CHECK(play("Go Left Middle").log.ends_with("Left: -L2 Middle: -M2 -R1 -P +Z"));
    CHECK(play("Go All").states == "Z");
}

TEST_CASE_FIXTURE(Statecharts,
                  "entry and exit points run the state's own behaviors between the two effects") {
    draw(R"(state A B C ;; state B1 B2 in B ;; entryPoint in1 in B ;; exitPoint out1 in B ;; -> A ;; -> B1
            T1: A -> in1 : Go ;; T2: in1 -> B2 ;; T3: B2 -> out1 : Go ;; T4: out1 -> C)");
    CHECK(play("Go Go").log == "+A Go: -A T1 +B T2 +B2 Go: -B2 T3 -B T4 +C");
}

TEST_CASE_FIXTURE(Statecharts, "shallow history restores one level, and deep history all") {
    draw(R"(state Off On ;; state Idle Busy Fresh in On ;; state Slow Fast in Busy ;; final Done in On
            shallowHistory h in On ;; deepHistory d in On ;; -> Off ;; -> Idle ;; -> Slow ;; d -> Fresh
            Off -> Fast : Run ;; On -> Off : Stop ;; Off -> h : Shallow ;; Off -> d : Deep ;; Busy -> Done : End)");
    CHECK(play("Run Stop Shallow").states == "Slow");
    CHECK(play("Run Stop Deep").log.ends_with("Deep: -Off +On +Busy +Fast"));
    CHECK(play("Shallow").states == "Idle");
    CHECK(play("Deep").states == "Fresh");
    CHECK(play("Run End Stop Deep").states == "Fresh");
}

TEST_CASE_FIXTURE(Statecharts, "a state completes when all its regions have, and before any other event") {
    draw(R"(state P Q ;; state A in P ;; state B in P#2 ;; final FA in P ;; final FB in P#2 ;; final End
            -> P ;; -> A ;; -> B ;; A -> FA : Left ;; B -> FB : Right ;; P -> Q ;; Q -> End : Stop)");
    CHECK(play("Left").states == "FA B");
    CHECK(play("Left Right").states == "Q");
    const Play ended = play("Left Right Stop Left");
    CHECK(ended.states == "End");
    CHECK(ended.codes() == Strings{"discarded"});
}

TEST_CASE_FIXTURE(Statecharts, "terminating exits no state, and stops every timer") {
    draw(R"(state A ;; state B in #2 ;; terminate t ;; -> A ;; -> B ;; B exit / x = 1
            A -> t : Kill / y = 1 ;; B -> B : after(5))");
    const Play played = play("Kill");
    CHECK(played.states == "B");
    CHECK(played.x + played.y == "01");
    CHECK(played.time == 0);
}

TEST_CASE_FIXTURE(Statecharts, "each submachine state has its own copy, with its own history and points") {
    draw(R"(state Shut Ajar ;; shallowHistory h ;; entryPoint kick back ;; exitPoint gone ;; -> Shut
            kick -> Ajar ;; back -> h ;; Ajar -> gone : Pass)",
         "Door");
    draw(R"(state Inner Outer ;; Inner is Door ;; Outer is Door ;; -> Outer
            Outer -> Inner.kick : Kick ;; Inner -> Outer.back : Out ;; Outer -> Inner.back : In
            Inner.gone -> Outer ;; Outer : Ask / y = inState('Outer::Shut') && !inState('Inner::Shut'))");
    CHECK(play("Kick").log == "+Outer +Shut Kick: -Shut -Outer +Inner +Ajar");
    CHECK(play("Kick Out").states == "Shut");
    CHECK(play("Kick Out In").states == "Ajar");
    CHECK(play("Kick Pass").log.ends_with("Pass: -Ajar -Inner +Outer +Shut"));
    CHECK(play("Ask").y == "true");
}

TEST_CASE_FIXTURE(Statecharts,
                  "a machine that extends another adds to its regions, and replaces what it redefines") {
    Element& base = draw("state A B ;; -> A ;; B entry / x = 1 ;; B exit / y = 1 ;; T: A -> B : Go", "Base");
    const Element& oldB = *elements["B"];
    const Element& oldT = *elements["T"];
    Element& life = draw("state B2 C ;; B2 entry / x = 2 ;; U: B2 -> C : Next ;; T2: A -> B2 : Also");
    model.adopt(*model.edit(*life.ref("region")), "transition", *elements["T2"]);
    model.addRef(*model.edit(*life.ref("region")), "extendedRegion", *base.ref("region"));
    model.addRef(*elements["B2"], "redefinedState", oldB);
    model.addRef(*elements["T2"], "redefinedTransition", oldT);
    const Play played = play("Go Next");
    CHECK(played.log == "+A Go: -A T2 +B2 Next: -B2 U +C");
    CHECK(played.x + played.y == "21");
    CHECK(play("Also").states == "B2");
}
