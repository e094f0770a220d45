// Random compositions of everything that can wait, against plain arithmetic: in sequence times add up, and
// side by side the longest counts.

#include "tests/vm/engine/waiting_bench.h"

#include <algorithm>

using namespace fumlvm;
using namespace fumlvm::testing;

namespace {

/// For an input, what a part of a model gives, and how long it takes.
struct Effect {
    std::int64_t value = 0;
    std::int64_t seconds = 0;
};

/// A part takes one small number, and gives one.
struct Part {
    std::function<Source(Diagram&, Source)> draw;
    std::function<Effect(std::int64_t)> effect;
};

class Composer : public WaitingBench {
public:
    explicit Composer(std::uint64_t seed) : random_(seed) {}

    Part part(int depth) {
        if (depth == 0)
            return delay();
        const Part a = part(depth - 1);
        switch (random_.below(8)) {
        case 0: return sequence(a, part(depth - 1));
        case 1: return forked(a, part(depth - 1));
        case 2: return looped(a);
        case 3: return called(a);
        case 4: return handled(a, part(depth - 1));
        case 5: return overlapped(a);
        default: return expanded(a);
        }
    }

private:
    static constexpr std::int64_t modulus = 7;

    Part delay() {
        const std::uint64_t way = random_.below(4);
        const auto draw = [this, way](Diagram& in, Source x) {
            const Source waited = way == 0   ? pause(in, x).result()
                                  : way == 1 ? compute(in, "y = 0 < x ? Pause(x) : x;", x).result()
                                             : ask(in, x, way == 2);
            return compute(in, "y = (x * 3 + 1) mod 7;", waited).result();
        };
        return {draw, [](std::int64_t x) { return Effect{(x * 3 + 1) % modulus, x}; }};
    }

    /// Calls a new server, by an action or from a body.
    Source ask(Diagram& in, Source x, bool isDrawn) {
        const Source both = in.fork(x);
        const Diagram::Action block = in.structured({both}, [&](Diagram& inner, const Sources& v) {
            if (isDrawn)
                return work(inner, server(inner), v[0]).results;
            const Diagram::Action body = compute(inner, "y = s.work(x);", v[0]);
            inner.flow(*server(inner), inner.pin(body.node, "inputValue", Metaclass::InputPin, {}, "s"));
            return body.results;
        });
        return block.result();
    }

    static Part sequence(const Part& a, const Part& b) {
        return {[=](Diagram& in, Source x) { return b.draw(in, a.draw(in, x)); },
                [=](std::int64_t x) {
                    const Effect first = a.effect(x);
                    const Effect second = b.effect(first.value);
                    return Effect{second.value, first.seconds + second.seconds};
                }};
    }

    Part forked(const Part& a, const Part& b) {
        const auto draw = [=, this](Diagram& in, Source x) {
            const Source both = in.fork(x);
            return apply(in, "mod",
                         {apply(in, "+", {a.draw(in, both), b.draw(in, both)}), in.integer(modulus)});
        };
        return {[=](Diagram& in, Source x) { return within(in, x, draw); },
                [=](std::int64_t x) {
                    const Effect first = a.effect(x);
                    const Effect second = b.effect(x);
                    return Effect{(first.value + second.value) % modulus,
                                  std::max(first.seconds, second.seconds)};
                }};
    }

    Part looped(const Part& a) {
        const auto draw = [=, this](Diagram& in, Source x) {
            const auto body = [&](Diagram& inner, const Sources& v) { return Sources{a.draw(inner, v[1])}; };
            return repeat(in, in.integer(2), {x}, body).front();
        };
        return {[=](Diagram& in, Source x) { return within(in, x, draw); }, sequence(a, a).effect};
    }

    Part called(const Part& a) {
        Diagram callee = activity("Callee" + std::to_string(++callees_));
        callee.output("y", a.draw(callee, callee.input("x")));
        const std::string body = random_.below(2) == 0 ? "y = " + callee.element().label() + "(x);" : "";
        const Element* element = &callee.element();
        return {[=, this](Diagram& in, Source x) {
                    return (body.empty() ? in.call(*element, {x}) : compute(in, body, x)).result();
                },
                a.effect};
    }

    /// The first part's value is raised, and the second part is the handler.
    Part handled(const Part& a, const Part& b) {
        const auto draw = [=, this](Diagram& in, Source x) {
            const Diagram::Action risky = in.structured({x}, [&](Diagram& inner, const Sources& v) {
                raise(inner, a.draw(inner, v[0]));
                return Sources{inner.merge({})};
            });
            handle(in, risky.node,
                   [&](Diagram& inner, const Sources& v) { return Sources{b.draw(inner, v[0])}; });
            return risky.result();
        };
        return {draw, sequence(a, b).effect};
    }

    /// A parallel region, whose outputs count by their order.
    Part expanded(const Part& a) {
        const auto draw = [=, this](Diagram& in, Source x) {
            const auto each = [&](Diagram& inner, const Sources& v) { return Sources{a.draw(inner, v[0])}; };
            return fold(in, parallel(in, three(in, x), {}, each).result(), 2);
        };
        return {draw, [=](std::int64_t x) { return sideBySide(a, x, 2); }};
    }

    /// Three firings of a reentrant node, which end in any order.
    Part overlapped(const Part& a) {
        const auto fire = [=, this](Diagram& in, Source x) {
            const Diagram::Action node = reentrant(in.action(Metaclass::StructuredActivityNode, "Reentrant",
                                                             {{"structuredNodeInput", three(in, x)}}, 1));
            Diagram inner(model, node.node);
            inner.flow(*a.draw(inner, model.edit(*node.node.ref("structuredNodeInput"))), *node.result());
            return node.result();
        };
        return {[=, this](Diagram& in, Source x) { return fold(in, within(in, x, fire), 1); },
                [=](std::int64_t x) { return sideBySide(a, x, 1); }};
    }

    static Source within(Diagram& in, Source x, const std::function<Source(Diagram&, Source)>& draw) {
        return in
            .structured({x}, [&](Diagram& inner, const Sources& v) { return Sources{draw(inner, v[0])}; })
            .result();
    }
    Source three(Diagram& in, Source x) {
        return compute(in, "y = [x, (x + 4) mod 7, (x + 2) mod 7];", x).result();
    }
    Source fold(Diagram& in, Source values, int weight) {
        Element& action =
            script(in, "Fold", "y = 0; for (v in x) { y = (y * " + std::to_string(weight) + " + v) mod 7; }");
        in.flow(*values, in.pin(action, "inputValue", Metaclass::InputPin, Diagram::some, "x"));
        return &in.pin(action, "outputValue", Metaclass::OutputPin, {}, "y");
    }
    static Effect sideBySide(const Part& a, std::int64_t x, int weight) {
        Effect all;
        for (const std::int64_t offset : {0, 4, 2}) {
            const Effect one = a.effect((x + offset) % modulus);
            all = {(all.value * weight + one.value) % modulus, std::max(all.seconds, one.seconds)};
        }
        return all;
    }

    Random random_;
    int callees_ = 0;
};

} // namespace

TEST_CASE("random compositions of waits give the values and take the time that arithmetic says") {
    for (std::uint64_t seed = 0; seed < randomRounds(40); ++seed) {
        CAPTURE(seed);
        Composer composer(seed);
        const Part whole = composer.part(3);
        Diagram main = composer.activity("Main");
        main.output("y", whole.draw(main, main.input("x")));
        const auto x = static_cast<std::int64_t>(seed % 7);
        RandomScheduler scheduler(seed);
        for (const RunOptions& options : {RunOptions(), RunOptions{.scheduler = &scheduler}}) {
            const Observation seen = composer.run(main.element(), {x}, options);
            REQUIRE(seen.outputs == Strings{std::to_string(whole.effect(x).value)});
            REQUIRE(seen.time == static_cast<double>(whole.effect(x).seconds));
            REQUIRE(seen.outcome == Outcome::Done);
        }
    }
}
