#include "tests/vm/engine/workbench.h"

#include <doctest/doctest.h>

#include <algorithm>

using namespace fumlvm;
using namespace fumlvm::testing;

namespace {

struct Active : Workbench {
    Element& type = add(Metaclass::Class, "Counter");
    Element& total = attribute(type, "total");
    Element& tick = add(Metaclass::Signal, "Tick");
    Diagram behavior = activity("Counting", &type);
    Diagram main = activity("Main");

    Active() {
        model.addRef(type, "classifierBehavior", behavior.element());
        behavior.specify(total, "defaultValue", Metaclass::LiteralInteger, "0");
        attribute(tick, "amount");
    }
    Source started() {
        const Source object = main.fork(
            main.action(Metaclass::CreateObjectAction, "Create", {}, 1, {{"classifier", &type}}).result());
        main.action(Metaclass::StartObjectBehaviorAction, "Start", {{"object", object}}, 0);
        return object;
    }
    void send(Diagram& in, Source target, Source amount) {
        in.action(Metaclass::SendSignalAction, "Send", {{"target", target}, {"argument", amount}}, 0,
                  {{"signal", &tick}});
    }
    /// Emits a number once `action` is done.
    static Source mark(Diagram& in, Element& action, std::int64_t number) {
        const Diagram::Action value = in.literal(Metaclass::LiteralInteger, std::to_string(number));
        in.control(action, value.node);
        return value.result();
    }
    Element& wait(Diagram& in, std::string_view seconds) {
        Element& action = accept(in, after(seconds)).node;
        in.control(in.node(Metaclass::InitialNode), action);
        return action;
    }
    void takes(Element& action, std::string_view shortest, std::string_view longest) {
        Element& constraint = add(Metaclass::DurationConstraint, {});
        model.addRef(constraint, "constrainedElement", action);
        Element& interval = model.add(constraint, "specification", Metaclass::DurationInterval);
        main.specify(interval, "min", Metaclass::LiteralReal, shortest);
        main.specify(interval, "max", Metaclass::LiteralString, longest);
    }
};

} // namespace

TEST_CASE_FIXTURE(Active, "signals are dispatched in order, after the sender has finished") {
    script(behavior, "Reset", "total = 0;");
    Element& append = script(behavior, "Append", "total = total * 10 + digit;");
    behavior.flow(*accept(behavior, tick, 1).result(),
                  behavior.pin(append, "inputValue", Metaclass::InputPin, {}, "digit"));
    const Sources object = repeat(main, main.integer(5), {started()}, [&](Diagram& in, const Sources& v) {
        send(in, v[1], v[0]);
        return Sources{v[1]};
    });
    const Diagram::Action read = main.action(Metaclass::ReadStructuralFeatureAction, "Read",
                                             {{"object", object[0]}}, 1, {{"structuralFeature", &total}});
    main.control(wait(main, "1"), read.node);
    main.output("total", read.result());
    const Observation seen = run(main.element());
    CHECK(seen.outputs == Strings{"1234"});
    CHECK(seen.diagnostics.at(0).message == "'Accept' is still waiting for the signal 'Tick'");
}

TEST_CASE_FIXTURE(Active, "a call without a method is accepted and answered") {
    Element& twice = model.add(type, "ownedOperation", Metaclass::Operation, "twice");
    model.add(twice, "ownedParameter", Metaclass::Parameter, "x");
    model.addText(model.add(twice, "ownedParameter", Metaclass::Parameter), "direction", "return");
    main.output("result", main.action(Metaclass::CallOperationAction, "Call",
                                      {{"target", started()}, {"argument", main.integer(21)}}, 1,
                                      {{"operation", &twice}})
                              .result());
    CHECK(run(main.element()).codes() == Strings{"deadlock"});

    const Diagram::Action call = accept(behavior, twice, 1);
    const Source x = behavior.fork(call.result());
    behavior.action(
        Metaclass::ReplyAction, "Reply",
        {{"returnInformation", &behavior.pin(call.node, "returnInformation", Metaclass::OutputPin)},
         {"replyValue", apply(behavior, "+", {x, x})}},
        0);
    CHECK(run(main.element()).outputs == Strings{"42"});
}

TEST_CASE_FIXTURE(Active,
                  "an object that destroys itself from a call stops at once, also in specialised code") {
    Diagram check = activity("Check", &type);
    Element& decision = check.node(Metaclass::DecisionNode);
    const Diagram::Action self = check.action(Metaclass::ReadSelfAction, "Self", {}, 1);
    check.flow(*check.input("i"), decision);
    check.specify(check.control(decision, self.node), "guard", Metaclass::LiteralInteger, "30");
    check.action(Metaclass::DestroyObjectAction, "Destroy", {{"target", self.result()}}, 0);
    repeat(behavior, behavior.integer(100), {}, [&](Diagram& in, const Sources& v) {
        in.call(check.element(), {v[0]});
        return Sources();
    });
    started();
    const Strings fired = run(main.element()).fired;
    CHECK(fired.back() == "Destroy");
    CHECK(std::ranges::count(fired, "Check") == 31);
}

TEST_CASE_FIXTURE(Active, "time events go off in the order of their times, up to the end of the simulation") {
    main.output("order", main.merge({mark(main, wait(main, "3"), 1), mark(main, wait(main, "0.5"), 2),
                                     mark(main, wait(main, "2"), 3)}));
    CHECK(run(main.element()).outputs == Strings{"[2, 3, 1]"});
    const Observation cut = run(main.element(), {}, {.until = 2.5});
    CHECK(cut.outputs == Strings{"[2, 3]"});
    CHECK(cut.time == 2.5);
}

TEST_CASE_FIXTURE(Active, "loops and callers wait for what waits inside them") {
    Diagram pause = activity("Pause");
    pause.output("done", mark(pause, wait(pause, "1.5"), 1));
    main.output("count",
                repeat(main, main.integer(20), {main.integer(0)}, [&](Diagram& in, const Sources& v) {
                    return Sources{apply(in, "+", {v[1], in.call(pause.element(), {}).result()})};
                }).front());
    const Observation seen = run(main.element());
    CHECK(seen.outputs == Strings{"20"});
    CHECK(seen.time == 30);
}

TEST_CASE_FIXTURE(Active, "a conditional node waits for a test that waits") {
    Diagram pause = activity("Pause");
    pause.output("done", mark(pause, wait(pause, "1"), 1));
    const Diagram::Clause clause{
        [&](Diagram& in, const Sources&) {
            return Sources{apply(in, "<", {in.integer(0), in.call(pause.element(), {}).result()})};
        },
        [](Diagram& in, const Sources&) { return Sources{in.integer(42)}; }};
    main.output("result", main.conditional({}, {clause}, 1).result());
    CHECK(run(main.element()).outputs == Strings{"42"});
}

TEST_CASE_FIXTURE(Active, "timeouts that are cancelled take no memory") {
    repeat(main, main.integer(5000), {}, [&](Diagram& in, const Sources&) {
        const Diagram::Action race = in.structured({}, [&](Diagram& inside, const Sources&) {
            wait(inside, "1e9");
            inside.control(wait(inside, "1"), inside.node(Metaclass::ActivityFinalNode));
            return Sources();
        });
        return race.results;
    });
    const Observation seen = run(main.element(), {}, {.maxMemory = 1U << 17U});
    CHECK(seen.outcome == Outcome::Done);
    CHECK(seen.time == 5000);
}

TEST_CASE_FIXTURE(Active, "a duration constraint delays an action's offers") {
    Element& first = script(main, "first", "");
    Element& second = script(main, "second", "");
    main.control(first, second);
    takes(first, "1", "3");
    takes(second, "10", "");
    CHECK(run(main.element()).time == 11);
    CHECK(run(main.element(), {}, {.durations = Durations::Average}).time == 12);
    CHECK(run(main.element(), {}, {.durations = Durations::Maximum}).time == 13);
    const double random = run(main.element(), {}, {.durations = Durations::Random}).time;
    CHECK((random > 11 && random < 13));
}

TEST_CASE_FIXTURE(Active, "a change event occurs when its condition comes true") {
    behavior.control(accept(behavior, after("1")).node, script(behavior, "Count", "total = total + 1;"));
    Element& change = add(Metaclass::ChangeEvent, {});
    behavior.specify(change, "changeExpression", Metaclass::OpaqueExpression, "6 < total");
    behavior.control(accept(behavior, change).node, behavior.node(Metaclass::ActivityFinalNode));
    CHECK(run(type).time == 7);
}

TEST_CASE_FIXTURE(Active, "each of many change events sees the writes to all that its condition reads") {
    Element& peer = attribute(type, "peer");
    Element& change = add(Metaclass::ChangeEvent, {});
    behavior.specify(change, "changeExpression", Metaclass::OpaqueExpression, "0 < peer.total");
    Element& accepting = accept(behavior, change).node;
    behavior.control(behavior.node(Metaclass::InitialNode), accepting);
    behavior.control(accepting, script(behavior, "Pass on", "total = peer.total + 1;"));
    const auto create = [&] {
        return main.fork(
            main.action(Metaclass::CreateObjectAction, "Create", {}, 1, {{"classifier", &type}}).result());
    };
    const auto write = [&](Source object, const Element& feature, Source value) {
        const Diagram::Action action =
            main.action(Metaclass::AddStructuralFeatureValueAction, "Write",
                        {{"object", object}, {"value", value}}, 1, {{"structuralFeature", &feature}});
        model.addText(action.node, "isReplaceAll", "true");
        return action;
    };
    // A row of dominoes. The first falls when its peer is replaced by one that has fallen.
    const auto standing = [&] { return main.fork(write(create(), total, main.integer(0)).result()); };
    Sources row{standing()};
    for (int i = 0; i < 20; ++i) {
        row.push_back(main.fork(write(standing(), peer, row.back()).result()));
        main.action(Metaclass::StartObjectBehaviorAction, "Start", {{"object", row.back()}}, 0);
    }
    main.control(wait(main, "1"),
                 write(row[1], peer, write(create(), total, main.integer(100)).result()).node);
    const Diagram::Action read = main.action(Metaclass::ReadStructuralFeatureAction, "Read",
                                             {{"object", row.back()}}, 1, {{"structuralFeature", &total}});
    main.control(wait(main, "2"), read.node);
    main.output("result", read.result());
    CHECK(run(main.element()).outputs == Strings{"120"});
}

TEST_CASE_FIXTURE(Active, "an interrupting edge ends its region") {
    Element& region = model.add(main.element(), "group", Metaclass::InterruptibleActivityRegion);
    Element& begin = wait(main, "10");
    Element& work = script(main, "work", "");
    Element& timeout = accept(main, after("2")).node;
    const Diagram::Action gaveUp = main.literal(Metaclass::LiteralInteger, "0");
    main.control(begin, work);
    model.addRef(main.control(timeout, gaveUp.node), "interrupts", region);
    model.addRef(work, "inInterruptibleRegion", region);
    model.addRef(timeout, "inInterruptibleRegion", region);
    main.output("result", main.merge({mark(main, work, 1), gaveUp.result()}));
    takes(work, "5", "");
    const Observation seen = run(main.element());
    CHECK(seen.outputs == Strings{"0"});
    CHECK(seen.time == 12);
}

TEST_CASE_FIXTURE(Active, "streams carry values between executions that are still going on") {
    const auto streaming = [&](Element& node) -> Element& {
        model.addText(*model.edit(*node.ref("parameter")), "isStream", "true");
        return node;
    };
    Diagram producer = activity("Producer");
    streaming(producer.output("out", producer.merge({producer.integer(1), producer.integer(2)})));
    Diagram square = activity("Square");
    const Source x = square.fork(&streaming(*square.input("in")));
    streaming(square.output("out", apply(square, "*", {x, x})));
    main.output("squares",
                main.call(square.element(), {main.call(producer.element(), {}).result()}).result());
    const Observation seen = run(main.element());
    CHECK(seen.outputs == Strings{"[1, 4]"});
    CHECK(seen.fired == Strings{"Producer", "1", "Square", "*", "2", "*"});
}
