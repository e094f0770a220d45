// Every execution waits by itself. What takes x seconds here gives x, so the order of the outputs shows who
// was done first.

#include "tests/vm/engine/waiting_bench.h"

#include <algorithm>

using namespace fumlvm;
using namespace fumlvm::testing;

namespace {

struct Waiter : WaitingBench {
    Diagram main = activity("Main");

    /// The one output, and the time at the end.
    std::string outcome(const RunOptions& options = {}) {
        const Observation seen = run(main.element(), {}, options);
        REQUIRE(seen.outcome == Outcome::Done);
        return seen.outputs.at(0) + " at " + std::to_string(static_cast<int>(seen.time));
    }
    /// A structured node that takes one number at a time.
    Diagram::Action block(Diagram& in, Source numbers, const Diagram::Inside& inside) {
        const Diagram::Action node =
            in.action(Metaclass::StructuredActivityNode, "Block", {{"structuredNodeInput", numbers}}, 1);
        Diagram inner(model, node.node);
        inner.flow(*inside(inner, {model.edit(*node.node.ref("structuredNodeInput"))}).front(),
                   *node.result());
        return node;
    }
    const Diagram::Inside pausing = [this](Diagram& in, const Sources& v) { return pause(in, v[0]).results; };
};

} // namespace

// Calls of active objects.

TEST_CASE_FIXTURE(Waiter, "a caller goes on when its own reply comes") {
    main.output("order", main.merge({work(main, server(main), main.integer(10)).result(),
                                     work(main, server(main), main.integer(1)).result(),
                                     work(main, server(main), main.integer(4)).result()}));
    CHECK(outcome() == "[1, 4, 10] at 10");
    for (std::uint64_t seed = 0; seed < 20; ++seed) {
        RandomScheduler scheduler(seed);
        CHECK(outcome({.scheduler = &scheduler}) == "[1, 4, 10] at 10");
    }
}

TEST_CASE_FIXTURE(Waiter, "a call that is answered at once keeps its place in the order of firing") {
    main.output("order", main.merge({work(main, server(main), main.integer(0)).result(), main.integer(7)}));
    CHECK(outcome() == "[0, 7] at 0");
}

TEST_CASE_FIXTURE(Waiter, "calls of a busy object are served in turn") {
    const Source busy = server(main);
    main.output("order", main.merge({work(main, busy, main.integer(5)).result(),
                                     work(main, busy, main.integer(2)).result(),
                                     work(main, busy, main.integer(1)).result()}));
    CHECK(outcome() == "[5, 2, 1] at 8");
}

TEST_CASE_FIXTURE(Waiter, "many callers wait side by side without nesting") {
    const auto call = [&](Diagram& in, const Sources&) {
        return work(in, server(in), in.integer(3)).results;
    };
    main.output("count", apply(main, "size", {parallel(main, numbers(main, "1..300"), {}, call).result()}));
    CHECK(outcome({.maxDepth = 4}) == "300 at 3");
}

TEST_CASE_FIXTURE(Waiter, "an object takes no event while its step waits for a reply") {
    // The client's first step calls for 5 s, and only then waits for the signal, which is sent at once.
    Element& client = add(Metaclass::Class, "Client");
    Element& got = attribute(client, "got");
    Diagram behavior = activity("Calling", &client);
    model.addRef(client, "classifierBehavior", behavior.element());
    const Diagram::Action signal = accept(behavior, note_, 1);
    behavior.control(work(behavior, server(behavior), behavior.integer(5)).node, signal.node);
    compute(behavior, "got = x;", signal.result());

    const Source object = main.fork(
        main.action(Metaclass::CreateObjectAction, "Create", {}, 1, {{"classifier", &client}}).result());
    main.action(Metaclass::StartObjectBehaviorAction, "Start", {{"object", object}}, 0);
    note(main, object, main.integer(8));
    const Diagram::Action read = main.action(Metaclass::ReadStructuralFeatureAction, "Read",
                                             {{"object", object}}, 1, {{"structuralFeature", &got}});
    main.control(pause(main, main.integer(6)).node, read.node);
    main.output("got", read.result());
    CHECK(outcome() == "8 at 6");
}

TEST_CASE_FIXTURE(Waiter, "a call that is given up is no deadlock, and one that is not says who made it") {
    Element& never = model.add(serverClass_, "ownedOperation", Metaclass::Operation, "never");
    Diagram ask = activity("Ask");
    compute(ask, "x.never();", server(ask));
    main.call(ask.element(), {});
    const Diagnostic fault = run(main.element()).diagnostics.back();
    CHECK(fault.message == "the call of '" + never.label() + "' is never answered");
    CHECK(fault.location.element == "Test::Ask::Compute");
    CHECK(fault.related.back().location.element == "Test::Main::Ask");

    const Diagram::Action timeout = pause(main, main.integer(2));
    main.output("timeout", timeout.result());
    main.control(timeout.node, main.node(Metaclass::ActivityFinalNode));
    CHECK(outcome() == "2 at 2");
}

TEST_CASE_FIXTURE(Waiter, "calls that are answered at once keep their order, however deep they nest") {
    // Each relay calls the one before it, and then has another branch to run.
    Element& relay = add(Metaclass::Class, "Relay");
    attribute(relay, "inner");
    Element& pass = model.add(relay, "ownedOperation", Metaclass::Operation, "pass");
    Diagram behavior = activity("Relaying", &relay);
    model.addRef(relay, "classifierBehavior", behavior.element());
    const Diagram::Action call = accept(behavior, pass);
    const Source information = &behavior.pin(call.node, "returnInformation", Metaclass::OutputPin);
    Element& forward = script(behavior, "Forward", "if (inner <> null) { inner.pass(); }");
    const Diagram::Action reply =
        behavior.action(Metaclass::ReplyAction, "Reply", {{"returnInformation", information}}, 0);
    behavior.control(call.node, forward);
    behavior.control(forward, reply.node);
    behavior.control(call.node, script(behavior, "Other", "1"));

    const auto chain = [&](Diagram& in, const Sources& v) {
        const Source object = in.fork(
            in.action(Metaclass::CreateObjectAction, "Create", {}, 1, {{"classifier", &relay}}).result());
        in.action(Metaclass::StartObjectBehaviorAction, "Start", {{"object", object}}, 0);
        const Diagram::Action link = compute(in, "if (0 < i) { x.inner = last; } y = x;", object);
        in.flow(*v[0], in.pin(link.node, "inputValue", Metaclass::InputPin, {}, "i"));
        in.flow(*v[1], in.pin(link.node, "inputValue", Metaclass::InputPin, {}, "last"));
        return link.results;
    };
    compute(main, "x.pass();", repeat(main, main.integer(40), {main.integer(0)}, chain).front());
    Strings fired = run(main.element()).fired;
    std::erase_if(fired, [](const std::string& name) { return name != "Reply" && name != "Other"; });
    REQUIRE(fired.size() == 80);
    for (std::size_t i = 0; i < fired.size(); ++i)
        CHECK(fired[i] == (i % 2 == 0 ? "Reply" : "Other"));
}

TEST_CASE_FIXTURE(Waiter, "a signal that comes during a call finds its caller waiting") {
    // The helper sends the digit back before it answers, and all that takes no time.
    Element& helper = add(Metaclass::Class, "Helper");
    Element& echo = model.add(helper, "ownedOperation", Metaclass::Operation, "echo");
    Diagram behavior = activity("Echoing", &helper);
    model.addRef(helper, "classifierBehavior", behavior.element());
    const Diagram::Action call = accept(behavior, echo);
    const Diagram::Action send =
        behavior.action(Metaclass::BroadcastSignalAction, "Tell", {}, 0, {{"signal", &note_}});
    behavior.control(call.node, send.node);
    const Diagram::Action reply = behavior.action(
        Metaclass::ReplyAction, "Reply",
        {{"returnInformation", &behavior.pin(call.node, "returnInformation", Metaclass::OutputPin)}}, 0);
    behavior.control(pause(behavior, afterwards(behavior, send.node, 0)).node, reply.node);

    Element& signal = accept(main, note_).node;
    const Source object = main.fork(
        main.action(Metaclass::CreateObjectAction, "Create", {}, 1, {{"classifier", &helper}}).result());
    main.action(Metaclass::StartObjectBehaviorAction, "Start", {{"object", object}}, 0);
    Diagram risky = activity("Risky");
    raise(risky, compute(risky, "x.echo(); y = 1;", risky.input("x")).result());
    const Diagram::Action asking = main.call(risky.element(), {object});
    Element& region = model.add(main.element(), "group", Metaclass::InterruptibleActivityRegion);
    const Diagram::Action after = main.literal(Metaclass::LiteralInteger, "7");
    model.addRef(main.control(signal, after.node), "interrupts", region);
    for (Element* member : {&signal, &asking.node})
        model.addRef(*member, "inInterruptibleRegion", region);
    main.output("interrupted", after.result());
    CHECK(outcome() == "7 at 0");
}

TEST_CASE_FIXTURE(Waiter,
                  "a method that an object's signal has woken does not keep it from its caller's next call") {
    Element& ready = model.add(serverClass_, "ownedOperation", Metaclass::Operation, "ready");
    Element& go = add(Metaclass::Signal, "Go");
    Diagram method = activity("Ready", &serverClass_);
    model.addRef(ready, "method", method.element());
    method.control(method.node(Metaclass::InitialNode), accept(method, go).node);
    const Source object = server(main);
    main.output("answer", compute(main, "x.ready(); y = x.work(2);", object).result());
    main.action(Metaclass::SendSignalAction, "Go", {{"target", object}}, 0, {{"signal", &go}});
    CHECK(outcome() == "2 at 2");
}

// Code.

TEST_CASE_FIXTURE(Waiter, "bodies wait in the middle of their loops, each with its own variables") {
    const std::string_view body = "y = 0; i = 0; while (i < 3) { y = y * 10 + Pause(x); i = i + 1; }";
    main.output("order", main.merge({compute(main, body, main.integer(4)).result(),
                                     compute(main, body, main.integer(1)).result()}));
    CHECK(outcome() == "[111, 444] at 12");
}

TEST_CASE_FIXTURE(Waiter, "a body that waits again and again takes no more memory") {
    main.output("sum",
                compute(main, "y = 0; while (y < x) { y = y + Pause(1); }", main.integer(3000)).result());
    CHECK(outcome({.maxMemory = 1U << 18U}) == "3000 at 3000");
}

TEST_CASE_FIXTURE(Waiter, "an exception passes through code that has waited") {
    Diagram fail = activity("Fail");
    raise(fail, pause(fail, fail.input("x")).result());
    const Diagram::Action action = compute(main, "Fail(x); y = 0;", main.integer(3));
    main.output("caught", action.result());
    CHECK(run(main.element()).codes() == Strings{"uncaught-exception"});
    handle(main, action.node, [](Diagram&, const Sources& v) { return v; });
    CHECK(outcome() == "3 at 3");
}

TEST_CASE_FIXTURE(Waiter, "an opaque behavior that is the entry can wait") {
    Element& entry = add(Metaclass::OpaqueBehavior, "Twice");
    model.addText(model.add(entry, "ownedParameter", Metaclass::Parameter), "direction", "return");
    model.addText(entry, "body", "return Pause(2) + Pause(3);");
    const Observation seen = run(entry);
    CHECK(seen.outputs == Strings{"5"});
    CHECK(seen.time == 5);
}

TEST_CASE_FIXTURE(Waiter, "a guard can wait, and the offers that come meanwhile have their turn") {
    const Diagram::Action around = main.structured({}, [&](Diagram& in, const Sources&) {
        const Source passed = in.merge({});
        const Source offered = compute(in, "y = x;", numbers(in, "3, 9, 2")).result();
        in.specify(in.flow(*offered, *passed), "guard", Metaclass::OpaqueExpression, "Pause(value) < 5");
        return Sources{passed};
    });
    main.output("passed", around.result());
    CHECK(outcome() == "[3, 2] at 14");
}

TEST_CASE_FIXTURE(Waiter, "preconditions and postconditions can wait") {
    compileOptions.checksConstraints = true;
    Diagram checked = activity("Checked");
    checked.output("y", pause(checked, checked.input("x")).result());
    for (const PropertyName role : PropertyNames{"precondition", "postcondition"})
        checked.specify(model.add(checked.element(), role, Metaclass::Constraint), "specification",
                        Metaclass::OpaqueExpression, "0 < Pause(10)");
    main.output("y", main.call(checked.element(), {main.integer(1)}).result());
    CHECK(outcome() == "1 at 21");
}

// Exception handlers.

TEST_CASE_FIXTURE(Waiter, "a protected node ends when its handler has, and others go on meanwhile") {
    const Diagram::Action risky = block(main, main.integer(5), [&](Diagram& in, const Sources& v) {
        raise(in, v[0]);
        return Sources{in.merge({})};
    });
    handle(main, risky.node, pausing);
    main.output("order", main.merge({risky.result(), afterwards(main, risky.node, 0),
                                     pause(main, main.integer(2)).result()}));
    CHECK(outcome() == "[2, 5, 0] at 5");
}

TEST_CASE_FIXTURE(Waiter, "a handler that is waiting takes further exceptions in turn") {
    const Diagram::Action risky = main.structured({}, [&](Diagram& in, const Sources&) {
        for (const std::int64_t seconds : {3, 1, 2})
            raise(in, in.integer(seconds));
        return Sources{in.merge({})};
    });
    handle(main, risky.node, pausing);
    main.output("order", risky.result());
    CHECK(outcome() == "[3, 1, 2] at 6");
}

TEST_CASE_FIXTURE(Waiter, "a body that a reentrant node shares with another gives each its own results") {
    const auto failing = [&](Diagram& in, const Sources& v) {
        raise(in, v[0]);
        return Sources{in.merge({})};
    };
    const Diagram::Action single = block(main, main.integer(4), failing);
    const Diagram::Action several = reentrant(block(main, numbers(main, "1, 2"), failing));
    handle(main, single.node, pausing);
    Element& handler = model.add(several.node, "handler", Metaclass::ExceptionHandler);
    for (const PropertyName part : PropertyNames{"handlerBody", "exceptionInput"})
        model.addRef(handler, part, *single.node.ref("handler")->ref(part));
    main.output("order",
                main.merge({single.result(), compute(main, "y = x * 10;", several.result()).result()}));
    CHECK(outcome() == "[4, 10, 20] at 7");
}

// Parallel expansion regions.

TEST_CASE_FIXTURE(Waiter,
                  "a parallel region's iterations wait side by side, and its outputs keep their order") {
    const auto mixed = [&](Diagram& in, const Sources& v) {
        return compute(in, "y = 0 < x ? Pause(x) : x;", v[0]).results;
    };
    main.output("all", parallel(main, numbers(main, "0, 5, 0, 1, 3, 0"), {}, mixed).result());
    CHECK(outcome() == "[0, 5, 0, 1, 3, 0] at 5");
}

TEST_CASE_FIXTURE(Waiter, "an iterative region's waits add up") {
    main.output("all", main.expansion(numbers(main, "5, 1, 3"), {}, pausing).result());
    CHECK(outcome() == "[5, 1, 3] at 9");
}

TEST_CASE_FIXTURE(Waiter, "each iteration has the region's variables to itself") {
    const Diagram::Action region =
        parallel(main, numbers(main, "3, 1, 2"), {}, [&](Diagram& in, const Sources& v) {
            const Source stored = compute(in, "mine = x * 10; y = x;", v[0]).result();
            return compute(in, "y = mine;", pause(in, stored).result()).results;
        });
    model.add(region.node, "variable", Metaclass::Variable, "mine");
    main.output("all", region.result());
    CHECK(outcome() == "[30, 10, 20] at 3");
}

TEST_CASE_FIXTURE(Waiter, "a final node in one iteration ends the others") {
    const Diagram::Action region =
        parallel(main, numbers(main, "9, 1, 4, 7"), {}, [&](Diagram& in, const Sources& v) {
            const Source waited = in.fork(pause(in, v[0]).result());
            const Source given = in.merge({waited});
            in.specify(
                in.flow(*compute(in, "y = x;", waited).result(), in.node(Metaclass::ActivityFinalNode)),
                "guard", Metaclass::OpaqueExpression, "3 < value");
            return Sources{given};
        });
    main.output("all", region.result());
    CHECK(outcome() == "[1, 4] at 4");
}

TEST_CASE_FIXTURE(Waiter, "an exception in one iteration ends the others") {
    const Diagram::Action around = main.structured({}, [&](Diagram& outer, const Sources&) {
        return parallel(outer, numbers(outer, "9, 2, 7"), {},
                        [&](Diagram& in, const Sources& v) {
                            raise(in, pause(in, v[0]).result());
                            return Sources{in.merge({})};
                        })
            .results;
    });
    handle(main, around.node, [](Diagram&, const Sources& v) { return v; });
    main.output("caught", around.result());
    CHECK(outcome() == "2 at 2");
}

// Reentrant actions.

TEST_CASE_FIXTURE(Waiter, "a reentrant action fires again while it waits, and another does not") {
    const Source seconds = numbers(main, "5, 1, 3");
    std::optional<Diagram::Action> action;
    SUBCASE("a call") {
        action.emplace(pause(main, seconds));
    }
    SUBCASE("a body") {
        action.emplace(compute(main, "y = Pause(x) + x - x;", seconds));
    }
    SUBCASE("a structured node") {
        action.emplace(block(main, seconds, pausing));
    }
    main.output("order", action->result());
    CHECK(outcome() == "[5, 1, 3] at 9");
    reentrant(*action);
    CHECK(outcome() == "[1, 3, 5] at 5");
}

TEST_CASE_FIXTURE(Waiter, "the firings of a reentrant action take their time side by side") {
    const Diagram::Action action = reentrant(compute(main, "y = x;", numbers(main, "1, 2, 3")));
    takes(action.node, "4");
    const Diagram::Action around =
        block(main, main.integer(0), [&](Diagram&, const Sources& v) { return v; });
    main.control(action.node, around.node);
    main.output("all", action.result());
    CHECK(outcome() == "[1, 2, 3] at 4");
}

TEST_CASE_FIXTURE(Waiter, "a structured node waits for all firings of a reentrant action in it") {
    const Diagram::Action around = main.structured(
        {}, [&](Diagram& in, const Sources&) { return reentrant(pause(in, numbers(in, "6, 2"))).results; });
    main.output("order", main.merge({around.result(), pause(main, main.integer(4)).result()}));
    CHECK(outcome() == "[4, 2, 6] at 6");
}

// Limits.

TEST_CASE_FIXTURE(Waiter, "a call from a body counts once towards the depth") {
    Diagram down = activity("Down");
    down.output("y", compute(down, "y = 0 < x ? Down(x - 1) + 1 : 0;", down.input("x")).result());
    CHECK(run(down.element(), {9}, {.maxDepth = 10}).outputs == Strings{"9"});
    CHECK(run(down.element(), {10}, {.maxDepth = 10}).outcome == Outcome::Limit);
}

TEST_CASE_FIXTURE(Waiter, "a call can have more parameters than code has registers") {
    constexpr int count = 70'000;
    Diagram wide = activity("Wide");
    wide.output("y", wide.input("first"));
    for (int i = 1; i < count; ++i) {
        Element& parameter = model.add(wide.element(), "ownedParameter", Metaclass::Parameter);
        wide.specify(parameter, "lowerValue", Metaclass::LiteralInteger, "0");
    }
    main.output("last", repeat(main, main.integer(3), {main.integer(7)}, [&](Diagram& in, const Sources& v) {
                            return in.call(wide.element(), {v[1]}).results;
                        }).front());
    CHECK(outcome() == "7 at 0");
}

TEST_CASE_FIXTURE(Waiter, "a fault in a body of several lines says where") {
    compute(main, "y = 1;\ny = y +\n  x * x;", main.integer(std::int64_t{1} << 40U));
    const Diagnostic fault = run(main.element()).diagnostics.back();
    CHECK(fault.code == "overflow");
    CHECK(fault.related.at(0).message == "at line 3, column 5 of its text");
}
