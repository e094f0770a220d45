// Both paths must give the same outputs, faults, warnings, limits and firings, on any activity at all.

#include "tests/vm/engine/waiting_bench.h"

#include <doctest/doctest.h>

using namespace fumlvm;
using namespace fumlvm::testing;

namespace {

/// Draws activities at random. Most values are single Integers, but empty results, sequences,
/// contested tokens, exceptions and overflows all occur.
class Generator : public WaitingBench {
public:
    /// With `waits`, there are also events, timers, calls of active objects, streams and interruptible
    /// regions.
    Generator(std::uint64_t seed, bool waits) : random_(seed), waits_(waits) {}

    const Element& generate() {
        for (int i = 0; i < 3; ++i) {
            Diagram callee = activity("Callee" + std::to_string(i));
            const Sources inputs{callee.fork(callee.input("x")), callee.fork(callee.input("y"))};
            callee.output("result", block(callee, inputs, 1, 1).front());
            callees_.push_back(&callee.element());
        }
        Diagram main = activity("Main");
        Element& all = main.output("all", nullptr);
        const Sources last =
            repeat(main, main.input("n"), {main.integer(1)}, [&](Diagram& in, const Sources& v) {
                const Sources results = block(in, v, 2, 2);
                main.flow(*in.fork(results[1]), all);
                return Sources{orElse(in, results[0], v[0])};
            });
        main.output("last", last.front());
        return main.element();
    }

    std::int64_t below(std::uint64_t count) { return static_cast<std::int64_t>(random_.below(count)); }

private:
    Source pick(const Sources& sources) { return sources[random_.below(sources.size())]; }

    /// Waits for an offer from each part, be it a null token, and offers all their values together.
    Source gather(Diagram& in, const Sources& parts) {
        const Diagram::Action node = in.action(Metaclass::StructuredActivityNode, "Gather", {}, 1);
        for (const Source part : parts) {
            const Source both = in.fork(part);
            Element& pin = in.pin(node.node, "structuredNodeInput", Metaclass::InputPin, Diagram::many);
            in.flow(*both, pin);
            in.control(*both, node.node);
            Diagram(model, node.node).flow(pin, *node.result());
        }
        return node.result();
    }
    Source fold(Diagram& in, Source values) {
        const Element* reducer = callees_.empty() || below(2) == 0 ? &function("+") : callees_.back();
        return in
            .action(Metaclass::ReduceAction, "Reduce", {{"collection", values, Diagram::many}}, 1,
                    {{"reducer", reducer}})
            .result();
    }
    /// One small number, whatever `values` has.
    Source orElse(Diagram& in, Source values, Source fallback) {
        return apply(in, "mod", {fold(in, gather(in, {values, fallback})), in.integer(101)});
    }
    Source isSmall(Diagram& in, Source value) {
        return apply(in, "<", {apply(in, "mod", {value, in.integer(2 + below(4))}), in.integer(1)});
    }

    Sources block(Diagram& in, Sources sources, int depth, std::size_t outputs) {
        for (std::int64_t count = 1 + below(4); count > 0; --count) {
            const Source made = waits_ && below(3) == 0      ? waiting(in, sources, depth)
                                : below(3) > 0 || depth == 0 ? simple(in, sources)
                                                             : nested(in, sources, depth - 1);
            // Without a fork, those who use a value compete for it.
            sources.push_back(below(8) == 0 ? made : in.fork(made));
        }
        Sources results;
        for (std::size_t i = 0; i < outputs; ++i)
            results.push_back(gather(in, {i == 0 ? sources.back() : pick(sources)}));
        return results;
    }

    Source simple(Diagram& in, const Sources& sources) {
        const Source a = pick(sources);
        const Source b = below(3) == 0 ? in.integer(below(7) - 1) : pick(sources);
        switch (below(10)) {
        case 0: return gather(in, {a, b});
        case 1: return in.merge({a, b});
        case 2: return fold(in, gather(in, {a, b}));
        case 3: return decision(in, a, b);
        case 4: return stored(in, a, b);
        case 5: return scripted(in, a);
        case 6:
            return callees_.empty() ? a : in.call(*callees_[random_.below(callees_.size())], {a, b}).result();
        default: return apply(in, std::array{"+", "-", "*", "div", "mod"}[random_.below(5)], {a, b});
        }
    }

    Source decision(Diagram& in, Source value, Source other) {
        Element& node = in.node(Metaclass::DecisionNode);
        in.flow(*value, node);
        const bool hasInput = below(2) == 0;
        if (hasInput)
            model.addRef(node, "decisionInputFlow", in.flow(*isSmall(in, other), node));
        const Source yes = in.merge({});
        const Source no = in.merge({});
        in.specify(in.flow(node, *yes), "guard", Metaclass::OpaqueExpression,
                   hasInput        ? "true"
                   : below(2) == 0 ? "2"
                                   : "value < 9");
        in.specify(in.flow(node, *no), "guard", Metaclass::OpaqueExpression, below(4) == 0 ? "" : "else");
        return in.merge({apply(in, "+", {yes, in.integer(3)}), no});
    }

    Source stored(Diagram& in, Source value, Source other) {
        if (below(4) == 0) {
            Element& node = in.node(below(2) == 0 ? Metaclass::DataStoreNode : Metaclass::CentralBufferNode);
            in.flow(*value, node);
            return apply(in, "+", {&node, in.integer(1)});
        }
        Source object =
            in.action(Metaclass::CreateObjectAction, "Create", {}, 1, {{"classifier", &box_}}).result();
        for (const Source item : {value, other})
            object = in.action(Metaclass::AddStructuralFeatureValueAction, "Add",
                               {{"object", object}, {"value", item}}, 1, {{"structuralFeature", &content_}})
                         .result();
        return in
            .action(Metaclass::ReadStructuralFeatureAction, "Read", {{"object", object}}, 1,
                    {{"structuralFeature", &content_}})
            .result();
    }

    Source scripted(Diagram& in, Source value) {
        constexpr std::array bodies{"y = 0; while (y < x mod 3) { y = y + 1; }", "y = x;",
                                    "x = x * x; y = 60 div (x - 49);", "if (x < 4) { y = x + 1; }"};
        Element& action = script(in, "Script", bodies[random_.below(bodies.size())]);
        in.flow(*value, in.pin(action, "inputValue", Metaclass::InputPin, {}, "x"));
        return &in.pin(action, "outputValue", Metaclass::OutputPin, {}, "y");
    }

    Source nested(Diagram& in, const Sources& sources, int depth) {
        const Sources inputs{pick(sources), pick(sources)};
        const auto body = [&](Diagram& inner, const Sources& v) { return block(inner, v, depth, 1); };
        switch (below(6)) {
        case 0:
            return repeat(in, in.integer(below(5)), {inputs[0]},
                          [&](Diagram& inner, const Sources& v) {
                              return Sources{orElse(inner, body(inner, v).front(), v[0])};
                          })
                .front();
        case 1: {
            const Source collection = gather(in, inputs);
            return (waits_ ? parallel(in, collection, {in.integer(2)}, body)
                           : in.expansion(collection, {in.integer(2)}, body))
                .result();
        }
        case 2: return drawnLoop(in, inputs[0]);
        case 3: return guarded(in, inputs, depth);
        default:
            return in
                .conditional(
                    inputs,
                    {{[&](Diagram& inner, const Sources& v) { return Sources{isSmall(inner, v[0])}; }, body},
                     {[&](Diagram& inner, const Sources&) {
                          return Sources{inner.literal(Metaclass::LiteralBoolean, "true").result()};
                      },
                      body}},
                    1)
                .result();
        }
    }

    /// Halves a number until it is small.
    Source drawnLoop(Diagram& in, Source start) {
        const Source top = in.merge({start});
        Element& node = in.node(Metaclass::DecisionNode);
        in.flow(*top, node);
        const Source done = in.merge({});
        in.specify(in.flow(node, *done), "guard", Metaclass::OpaqueExpression, "value < 2");
        const Diagram::Action halve =
            in.action(Metaclass::CallBehaviorAction, "Halve", {}, 1, {{"behavior", &function("div")}});
        in.specify(in.flow(node, in.pin(halve.node, "argument", Metaclass::InputPin)), "guard",
                   Metaclass::OpaqueExpression, "else");
        in.specify(in.pin(halve.node, "argument", Metaclass::ValuePin), "value", Metaclass::LiteralInteger,
                   "2");
        in.flow(*halve.result(), *top);
        return done;
    }

    /// A structured node that sometimes raises an exception, or reaches a final node.
    Source guarded(Diagram& in, const Sources& inputs, int depth) {
        const bool raises = below(2) == 0;
        const Diagram::Action node = in.structured(inputs, [&](Diagram& inner, const Sources& pins) {
            const Sources v{inner.fork(pins[0]), inner.fork(pins[1])};
            Element& choice = inner.node(Metaclass::DecisionNode);
            inner.flow(*apply(inner, "mod", {v[0], inner.integer(5)}), choice);
            Element& end =
                inner.node(raises ? Metaclass::RaiseExceptionAction : Metaclass::ActivityFinalNode, "End");
            inner.specify(inner.flow(choice, raises ? inner.pin(end, "exception", Metaclass::InputPin) : end),
                          "guard", Metaclass::LiteralInteger, "3");
            return block(inner, v, depth, 1);
        });
        if (raises && below(8) > 0)
            handle(in, node.node, [&](Diagram& inner, const Sources& v) {
                return waits_ ? pause(inner, brief(inner, v[0])).results : v;
            });
        return node.result();
    }

    /// A number of seconds.
    Source brief(Diagram& in, Source value) {
        return compute(in, "y = (x mod 3 + 3) mod 3;", value).result();
    }

    Source waiting(Diagram& in, const Sources& sources, int depth) {
        const Source value = pick(sources);
        const auto perhapsReentrant = [&](const Diagram::Action& action) {
            return (below(2) == 0 ? reentrant(action) : action).result();
        };
        switch (below(depth > 0 ? 9 : 7)) {
        case 0: return perhapsReentrant(pause(in, brief(in, value)));
        case 1: return perhapsReentrant(compute(in, "y = x mod 4 < 1 ? x + Pause(1) : x;", value));
        case 2: return perhapsReentrant(work(in, server(in), brief(in, value)));
        case 3: return signalled(in, value);
        case 4: return streamed(in, gather(in, {value, pick(sources)}));
        case 5: return timed(in, value);
        case 6: return waitingGuard(in, value);
        case 7: return interrupted(in, value, depth - 1);
        default:
            return reentrant(in.structured({in.merge({value, pick(sources)})},
                                           [&](Diagram& inner, const Sources& v) {
                                               return block(inner, {inner.fork(v[0])}, depth - 1, 1);
                                           }))
                .result();
        }
    }

    /// Sends the value to an object, and reads what that has made of it once a call has come back.
    Source signalled(Diagram& in, Source value) {
        const Source object = server(in);
        const Diagram::Action call = work(in, object, in.integer(below(2)));
        in.control(note(in, object, brief(in, value)), call.node);
        const Source notes = notesOf(in, object);
        in.control(call.node, *model.edit(*notes->owner()));
        return notes;
    }

    Source streamed(Diagram& in, Source values) {
        Diagram filter = activity("Filter");
        const Source item = &streaming(*filter.input("in"));
        streaming(filter.output("out", below(2) == 0 ? brief(filter, item)
                                                     : pause(filter, brief(filter, item)).result()));
        return in.call(filter.element(), {values}).result();
    }

    /// By a duration constraint, or by a time event.
    Source timed(Diagram& in, Source value) {
        const Diagram::Action action = compute(in, "y = x;", value);
        if (below(2) == 0) {
            takes(action.node, "1.5");
        } else {
            Element& timer = accept(in, after("0.5")).node;
            in.control(*value, timer);
            in.control(timer, action.node);
        }
        return action.result();
    }

    Source waitingGuard(Diagram& in, Source value) {
        const Source passed = in.merge({});
        in.specify(in.flow(*brief(in, value), *passed), "guard", Metaclass::OpaqueExpression,
                   "Pause(value) < 2");
        return passed;
    }

    /// A structured node races a timer, which interrupts it.
    Source interrupted(Diagram& in, Source value, int depth) {
        Element& region = model.add(in.element(), "group", Metaclass::InterruptibleActivityRegion);
        const Diagram::Action racer = in.structured({value}, [&](Diagram& inner, const Sources& v) {
            return block(inner, {inner.fork(v[0])}, depth, 1);
        });
        const Diagram::Action timeout = pause(in, in.integer(1 + below(3)));
        const Source result = in.merge({racer.result()});
        model.addRef(in.flow(*timeout.result(), *result), "interrupts", region);
        for (Element* member : {&racer.node, &timeout.node})
            model.addRef(*member, "inInterruptibleRegion", region);
        return result;
    }

    Random random_;
    bool waits_;
    Elements callees_;
    Element& box_ = add(Metaclass::Class, "Box");
    Element& content_ = attribute(box_, "content");
};

/// Gives the average share of the steps that traces did.
double compareOnRandomActivities(bool waits) {
    const std::uint64_t count = randomRounds(60);
    double share = 0;
    double time = 0;
    std::set<Outcome> outcomes;
    for (std::uint64_t seed = 0; seed < count; ++seed) {
        CAPTURE(seed);
        Generator generator(seed, waits);
        const Element& main = generator.generate();
        const Observation whole = generator.run(main, {12}, {.maxSteps = 20'000});
        share += generator.specialisedShare();
        time += whole.time;
        outcomes.insert(whole.outcome);
        // A limit, and a full cache, can strike anywhere.
        const auto steps = static_cast<std::uint64_t>(generator.below(whole.steps + 1));
        outcomes.insert(
            generator
                .run(main, {12}, {.maxCodeBytes = seed % 2 == 0 ? 40'000U : 1U << 26U, .maxSteps = steps})
                .outcome);
    }
    CHECK(outcomes.size() == 3);
    CHECK((time > 0) == waits);
    return share / static_cast<double>(count);
}

} // namespace

TEST_CASE("traces do just what the token engine does, on random activities") {
    CHECK(compareOnRandomActivities(false) > 0.5);
}

TEST_CASE("traces do just what the token engine does, on random activities that wait") {
    CHECK(compareOnRandomActivities(true) > 0.15);
}
