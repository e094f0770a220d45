// What triggers a transition, and what goes on while a state is active.

#include "tests/vm/states/statechart.h"

using namespace fumlvm;
using namespace fumlvm::testing;

namespace {

struct CalledDevice : Statecharts {
    CalledDevice() {
        Element& take =
            *(elements["take"] = &model.add(device, "ownedOperation", Metaclass::Operation, "take"));
        model.add(take, "ownedParameter", Metaclass::Parameter, "count");
        model.addText(model.add(take, "ownedParameter", Metaclass::Parameter), "direction", "return");
    }

    /// Starts a device, which the body calls `it`.
    Observation drive(std::string_view body) {
        Diagram main = activity("Main");
        const Source made = main.fork(
            main.action(Metaclass::CreateObjectAction, "new", {}, 1, {{"classifier", &device}}).result());
        Element& start =
            main.action(Metaclass::StartObjectBehaviorAction, "start", {{"object", made}}, 0).node;
        Element& action = script(main, "use", body);
        main.flow(*made, main.pin(action, "inputValue", Metaclass::InputPin, {}, "it"));
        main.control(start, action);
        main.output("result", &main.pin(action, "outputValue", Metaclass::OutputPin));
        return run(main.element());
    }
};

} // namespace

TEST_CASE_FIXTURE(Statecharts,
                  "text sees the signal's attributes, also behind a choice and in the state that it enters") {
    draw("state A B ;; choice c ;; -> A ;; A -> c : Go ;; c -> B [3 < go.amount] / x = amount ;; c -> A "
         "[else] ;; B entry / y = amount * 2");
    const Play played = play("Go=2 Go=4");
    CHECK(played.x + " " + played.y == "4 8");
}

TEST_CASE_FIXTURE(Statecharts,
                  "a name that both the object and the signal have is told apart, or warned of") {
    attribute(device, "amount");
    draw("state A ;; -> A ;; A : Set / self.amount = amount ;; A : Add / amount += add.amount; x = amount ;; "
         "A : Vague / y = amount");
    CHECK(play("Set=2 Add=3").x == "5");
    CHECK(play("Set=2 Add=3").codes().empty());
    CHECK(play("Set=2 Vague=9").y == "2");
    CHECK(play("Set=2 Vague=9").codes() == Strings{"ambiguous-name"});
}

TEST_CASE_FIXTURE(Statecharts,
                  "a trigger takes special kinds of its signal, and any-receive takes what is left") {
    model.addRef(model.add(*(elements["Fire"] = &add(Metaclass::Signal, "Fire")), "generalization",
                           Metaclass::Generalization),
                 "general", signal("Alarm"));
    draw("state A B C ;; -> A ;; A -> C : any ;; A -> B : Alarm [amount < 5]");
    CHECK(play("Fire").states == "B");
    CHECK(play("Other").states == "C");
    CHECK(play("Alarm=5").states == "A");
}

TEST_CASE_FIXTURE(Statecharts,
                  "an event that triggers nothing says where the machine was, and which guards were false") {
    draw("state Idle On ;; -> Idle ;; Idle -> On : Go [0 < x]");
    const Play played = play("Go Stop");
    REQUIRE(played.codes() == Strings{"discarded", "discarded"});
    CHECK(played.diagnostics[0].message == "'Go' triggered nothing: Device#1 is in 'Idle'; the guard [0 < x] "
                                           "of the transition from 'Idle' to 'On' is false");
    CHECK(played.diagnostics[1].message.ends_with("is in 'Idle', where no transition has such a trigger"));
}

TEST_CASE_FIXTURE(Statecharts, "deferred events come back in their order when the state is exited") {
    draw(R"(state Idle Busy ;; -> Idle ;; Busy defer Job ;; Busy defer Log
            Idle -> Busy : Job / x = x * 10 + amount ;; Idle : Log / x = x * 10 ;; Busy -> Idle : after(1))");
    const Play played = play("Job=1 Job=2 Log Job=3");
    CHECK(played.log == "+Idle Job: -Idle +Busy Job: defer Log: defer Job: defer -Busy +Idle -Idle +Busy "
                        "-Busy +Idle -Idle +Busy -Busy +Idle");
    CHECK(played.x == "1203");
    CHECK(played.time == 3);
}

TEST_CASE_FIXTURE(Statecharts, "an event that is deferred again keeps its place") {
    draw(R"(state A B C ;; -> A ;; A defer Job ;; B defer Job ;; A -> B : Next
            B -> C : Job [amount == 2] / x = 2 ;; C : Job / x = x * 10 + amount)");
    CHECK(play("Job=1 Job=2 Job=3 Next").x == "213");
}

TEST_CASE_FIXTURE(Statecharts,
                  "a state's deferral overrides an outer transition, until the state is exited") {
    draw("state P Z ;; state A B in P ;; -> P ;; -> A ;; A defer Go ;; A -> B : Next ;; P -> Z : Go");
    CHECK(play("Go").states == "A");
    CHECK(play("Go").codes() == Strings{"waiting"});
    CHECK(play("Go Next").states == "Z");
}

TEST_CASE_FIXTURE(Statecharts,
                  "a timer starts with its state, and one that is cancelled does not move the clock") {
    draw("state A B C ;; -> A ;; A entry / x = 4 ;; A -> B : after(x + 1) ;; A -> A : Again ;; A -> C : Skip "
         ";; A : Tick / y = 1");
    CHECK(play("").time == 5);
    CHECK(play("@3 Again").time == 8);
    CHECK(play("@3 Tick").time == 5);
    CHECK(play("@3 Skip").time == 3);
}

TEST_CASE_FIXTURE(Statecharts, "an absolute time comes once, and not after it has passed") {
    draw("state Wait A ;; -> Wait ;; Wait -> A : Go ;; A -> A : at(5) / x = x + 1");
    CHECK(play("Go").x == "1");
    CHECK(play("@5 Go").x == "1");
    CHECK(play("@6 Go").x == "0");
}

TEST_CASE_FIXTURE(Statecharts, "a change event occurs when its condition comes true, or is true on entry") {
    draw(R"(state A B ;; -> A ;; A : Set / x = amount ;; A -> B : Go ;; B : Set / x = amount
            B -> B : when(2 < x) / y = y + 1)");
    CHECK(play("Go Set=1").y == "0");
    CHECK(play("Go Set=3 Set=4").y == "1");
    CHECK(play("Go Set=3 Set=0 Set=3").y == "2");
    CHECK(play("Set=3 Go").y == "1");
}

TEST_CASE_FIXTURE(Statecharts, "a doActivity completes its state, and is aborted with it") {
    waiter("Fill", {&after("10")}, "x = 1");
    draw("state A B C ;; -> A ;; A do / @Fill ;; A -> B ;; A -> C : Stop");
    CHECK(play("").states == "B");
    CHECK(play("").time == 10);
    const Play aborted = play("@4 Stop");
    CHECK(aborted.states + aborted.x == "C0");
    CHECK(aborted.time == 4);
}

TEST_CASE_FIXTURE(Statecharts, "a doActivity takes the events that the machine does not, deferred ones too") {
    waiter("Listen", {&signal("First"), &signal("Second")}, "x = 1");
    draw("state A B ;; -> A ;; A do / @Listen ;; A defer Second ;; A -> B ;; A -> B : First [5 < amount] / y "
         "= 1");
    const Play played = play("Second First");
    CHECK(played.states + played.x + played.y == "B10");
    CHECK(played.codes().empty());
}

TEST_CASE_FIXTURE(Statecharts, "events wait, in their order, while an effect takes time") {
    waiter("Slow", {&after("10")}, "x = 1");
    draw(R"(state A B ;; state C in #2 ;; -> A ;; -> C ;; A -> B : Go / @Slow
            B : Digit / x = x * 10 + amount ;; C : after(5) / x = x * 10 + 3)");
    const Play played = play("Go @2 Digit=2 @7 Digit=4");
    CHECK(played.x == "1234");
    CHECK(played.time == 10);
}

TEST_CASE_FIXTURE(Statecharts, "an entry behavior that waits for an event is reported as stuck") {
    waiter("Listen", {&signal("Go")}, "x = 1");
    draw("state A ;; -> A ;; A entry / @Listen");
    CHECK(play("Go").codes() == Strings{"stuck", "waiting"});
}

TEST_CASE_FIXTURE(CalledDevice, "a call returns what the effect gives, when the step is over") {
    draw("state A B ;; -> A ;; A entry / x = 10 ;; B entry / x = 0 ;; A : take() [count < x] / x -= count; "
         "return count ;; A -> B : take() / return x");
    const Observation seen = drive("var a = it.take(3); var b = it.take(9); return a * 100 + b * 10 + it.x");
    CHECK(seen.outputs == Strings{"370"});
    CHECK(seen.codes().empty());
}

TEST_CASE_FIXTURE(CalledDevice, "a deferred call is answered later, and one that triggers nothing never") {
    draw("state Cold Warm Off ;; -> Cold ;; Cold defer take() ;; Cold -> Warm : after(3) ;; Warm -> Off : "
         "take() / return count + 1");
    CHECK(drive("return it.take(1)").outputs == Strings{"2"});
    CHECK(drive("return it.take(1)").time == 3);
    CHECK(drive("it.take(1); return it.take(2)").codes() == Strings{"discarded", "deadlock"});
}

TEST_CASE_FIXTURE(CalledDevice, "a doActivity can call its own machine") {
    waiter("Ask", {}, "x = take(4)");
    draw("state A B ;; -> A ;; A do / @Ask ;; A : take() / return count * 2 ;; A -> B");
    const Play played = play("");
    CHECK(played.states + played.x == "B8");
}

TEST_CASE_FIXTURE(Statecharts,
                  "an activity calls a machine, which takes its events and returns at its final state") {
    Element& count =
        draw("state A ;; final End ;; -> A ;; A : Add / total = total + amount ;; A -> End : Stop", "Count");
    model.addText(model.add(count, "ownedParameter", Metaclass::Parameter, "total"), "direction", "inout");
    Diagram life = activity("Life", &device);
    model.addRef(device, "classifierBehavior", life.element());
    Element& store = script(life, "store", "x = sum");
    life.flow(*life.call(count, {life.integer(100)}).result(),
              life.pin(store, "inputValue", Metaclass::InputPin, {}, "sum"));
    CHECK(play("Add=2 Add=3 Stop").x == "105");
    CHECK(play("Add=2").x == "0");
    CHECK(play("Add=2").codes() == Strings{"waiting"});
}

TEST_CASE_FIXTURE(Statecharts, "a do activity may be a machine, whose states count while it runs") {
    draw("state Slow Fast ;; final End ;; -> Slow ;; Slow -> Fast : Up ;; Fast -> End : Up", "Gears");
    draw("state On Off Done ;; -> On ;; On do / @Gears ;; On -> Off : Stop ;; On -> Done");
    CHECK(play("Up").states == "On Fast");
    CHECK(play("Up Stop").states == "Off");
    CHECK(play("Up Up").states == "Done");
    CHECK(play("Up Up").codes().empty());
}

TEST_CASE_FIXTURE(Statecharts,
                  "a machine with attributes that is called gets an object, which goes when it ends") {
    Element& package = add(Metaclass::Package, "Machines");
    Element& count =
        draw("state A ;; terminate t ;; -> A ;; A -> t : after(2) / own = 3; out = own", "Count", &package);
    attribute(count, "own");
    model.addText(model.add(count, "ownedParameter", Metaclass::Parameter, "out"), "direction", "out");
    Diagram main = activity("Main");
    const Diagram::Action call = main.call(count, {});
    const Diagram::Action extent =
        main.action(Metaclass::ReadExtentAction, "extent", {}, 1, {{"classifier", &count}});
    main.control(call.node, extent.node);
    main.output("result", call.result());
    main.output("left", extent.result(), nullptr, Diagram::many);
    const Observation seen = run(main.element());
    CHECK(seen.outputs == Strings{"3", "[]"});
    CHECK(seen.time == 2);
}

TEST_CASE_FIXTURE(Statecharts, "comments and strings have no say in what a name means") {
    attribute(device, "amount");
    draw("state A ;; -> A ;; A : Set / self.amount = amount; x = self.amount // set the amount, as in "
         "set.amount");
    CHECK(play("Set=2").x == "2");
}

TEST_CASE_FIXTURE(Statecharts,
                  "a state that is entered by default sees the event too, and says if it lacks a name") {
    draw("state A B ;; state B1 in B ;; -> A ;; -> B1 ;; A -> B : Go ;; A -> B : after(1) ;; B1 entry / x = "
         "amount");
    CHECK(play("Go=4").x == "4");
    CHECK(play("Go=4").codes().empty());
    CHECK(play("").codes() == Strings{"no-value"});
}

TEST_CASE_FIXTURE(Statecharts,
                  "an event that several states wait for is one step, in which the inner one wins") {
    draw(
        R"(state P Outer ;; state A Inner in P ;; state B B2 in P#2 ;; -> P ;; -> A ;; -> B ;; P : Set / x = 1
            T1: P -> Outer : when(x == 1), at(5) ;; T2: A -> Inner ;; T3: B -> B2 [inState('A')])");
    for (const Element* trigger : elements["T1"]->refs("trigger"))
        for (const char* other : {"T2", "T3"})
            model.addRef(*elements[other], "trigger", *trigger);
    CHECK(play("Set", {.until = 1}).states == "Inner B2");
    CHECK(play("").states == "Inner B2");
}

TEST_CASE_FIXTURE(CalledDevice, "text sets a call's out parameters, and an argument hides an attribute") {
    attribute(device, "count");
    Element& swap = *(elements["swap"] = &model.add(device, "ownedOperation", Metaclass::Operation, "swap"));
    model.addText(model.add(swap, "ownedParameter", Metaclass::Parameter, "held"), "direction", "inout");
    draw(R"(state A B ;; -> A ;; A : swap() / held = held + 1 ;; A -> B : take() [count < 5] / return 40
            B entry / x = 1 // return to idle)");
    const Observation seen = drive("return it.swap(1) + it.take(3)");
    CHECK(seen.outputs == Strings{"42"});
    CHECK(seen.codes().empty());
}

TEST_CASE_FIXTURE(Statecharts, "an entry behavior may call a machine that takes time, while events wait") {
    draw("state First Second ;; final End ;; -> First ;; First -> Second ;; Second -> End : after(2) / x = 1",
         "Boot");
    draw("state A B ;; -> A ;; A entry / Boot() ;; A -> B : Go [x == 1]");
    const Play played = play("Go");
    CHECK(played.states == "B");
    CHECK(played.time == 2);
}

TEST_CASE_FIXTURE(Statecharts, "do activities and loops work on the machine's own parameters") {
    Element& count = draw(R"(state A C ;; state B in #2 ;; final End ;; final End2 in #2 ;; -> A ;; -> B
                             A do / n = n + 1 ;; B do / n = n + 10 ;; B -> End2 ;; A -> C
                             C -> C [n < 30000] / n = n + 10 ;; C -> End [else])",
                          "Count");
    model.addText(model.add(count, "ownedParameter", Metaclass::Parameter, "n"), "direction", "inout");
    CHECK(run(count, {0}).outputs == Strings{"30001"});
}

TEST_CASE_FIXTURE(Statecharts, "an effect that destroys the object ends the machine") {
    Diagram die = activity("Die", &device);
    die.action(Metaclass::DestroyObjectAction, "destroy",
               {{"target", die.action(Metaclass::ReadSelfAction, "self", {}, 1).result()}}, 0);
    elements["Die"] = &die.element();
    draw("state A B ;; state C in #2 ;; -> A ;; -> C ;; A -> B : Go / @Die ;; C -> C : after(1)");
    const Play played = play("Go");
    CHECK(played.log == "+A +C Go: -A");
    CHECK(played.time == 0);
}

TEST_CASE_FIXTURE(Statecharts, "a long run takes no more memory than a short one") {
    waiter("Work", {&after("5")}, "y = 1");
    draw("state A B ;; -> A ;; A -> B : after(1) / x = x + 1 ;; B -> A : when(0 < x) ;; B do / @Work ;; A do "
         "/ @Work");
    const Play brief = play("", {.until = 100});
    const Play lasting = play("", {.until = 20000});
    CHECK(lasting.x == "20000");
    CHECK(lasting.memory == brief.memory);
}
