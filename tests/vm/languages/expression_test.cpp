#include "tests/vm/languages/garage.h"
#include "vm/compile/compiler.h"
#include "vm/engine/machine.h"

#include <doctest/doctest.h>

#include <algorithm>

namespace fumlvm {
namespace {

/// Knows the unit "dozen" and seconds.
struct Counting final : NativeTypes {
    std::optional<Native> conversionTo(const Element& /*type*/) const override { return {}; }
    std::optional<Native> constructorOf(const Element& /*type*/,
                                        const Elements& /*attributes*/) const override {
        return {};
    }
    std::optional<Native> suffix(std::string_view text) const override {
        if (text != "dozen")
            return {};
        return Native{[](Call& call) { call.result() = Value::integer(12 * call.integer(0)); }};
    }
};

template <class Operator>
void onIntegers(Call& call) {
    const auto result = Operator()(call.integer(0), call.integer(1));
    call.result() =
        std::is_same_v<decltype(result), const bool> ? Value::boolean(result != 0) : Value::integer(result);
}

struct SmallLibrary : Registry {
    SmallLibrary() {
        constexpr std::string_view binary = "x: Integer, y: Integer, return result";
        add("+", binary, onIntegers<std::plus<>>);
        add("-", binary, onIntegers<std::minus<>>);
        add("*", binary, onIntegers<std::multiplies<>>);
        add("<", binary, onIntegers<std::less<>>);
        add("max", binary,
            [](Call& c) { c.result() = Value::integer(std::max(c.integer(0), c.integer(1))); });
        add("/", binary, [](Call& c) { c.result() = Value::real(c.real(0) / c.real(1)); });
        add("abs", "x: Integer, return result",
            [](Call& c) { c.result() = Value::integer(std::abs(c.integer(0))); });
        add("size", "x: String, return result",
            [](Call& c) { c.result() = Value::integer(std::ssize(c.string(0))); });
        add("size ->size", "x[0..*], return result",
            [](Call& c) { c.result() = Value::integer(std::ssize(c[0])); });
        add("=", "x: String, y: String, return result",
            [](Call& c) { c.result() = Value::boolean(c.string(0).front() == c.string(1).front()); });
        add("asSet", "x[0..*], return result[0..*]", [](Call& c) {
            for (const Value& item : c[0].items())
                if (std::ranges::none_of(c.result().items(), [&](const Value& v) { return equal(v, item); }))
                    c.result().append(c.heap(), item);
        });
        addNativeTypes(std::make_shared<Counting>());
    }

    void add(std::string_view spellings, std::string_view signature, void (*body)(Call&)) {
        addFunction({"Small",
                     "F" + std::to_string(library().elements().size()),
                     signature,
                     {},
                     spellings,
                     {},
                     {body}});
    }
};

/// Runs text on a new Car, with the variables a = 3, b = 4 and an empty `out`.
struct Expressions {
    SmallLibrary registry;
    Garage garage{registry};
    Scope scope{.element = &garage.car, .context = &garage.car, .variables = {{"a"}, {"b"}, {"out"}}};
    Diagnostic problem;

    /// The value as text, or the code of the error.
    std::string eval(std::string_view text) {
        try {
            Compiler compiler(garage.model, registry);
            const CompiledExpression compiled = compiler.expression(text, scope);
            const Routine& create = compiler.instance(garage.car, true);
            Machine machine(compiler.finish(), {.maxSteps = 100'000});
            std::vector<Value> inputs;
            inputs.reserve(compiled.reads.size());
            for (const std::size_t read : compiled.reads)
                inputs.push_back(read < 2 ? Value::integer(3 + static_cast<std::int64_t>(read)) : Value());
            return toText(machine.evaluate(*compiled.routine, machine.evaluate(create), inputs));
        } catch (const Error& error) {
            problem = error.diagnostic();
            return problem.code;
        }
    }

    std::string run(std::string_view body) {
        scope.isBody = true;
        return eval(body);
    }
};

TEST_CASE_FIXTURE(Expressions, "operators and functions are the library's overloads") {
    CHECK(eval("a * b - max(1, 5, 2) + (-3).abs() + Math.abs(-1)") == "11");
    CHECK(eval("(a - 1) dozen") == "24");
    CHECK(eval("2 gross") == "unknown-unit");
    CHECK(eval("a + 'x'") == "type-mismatch");
    CHECK(eval("abs(1, 2)") == "unknown-name");
    CHECK(problem.message.starts_with("'abs' takes 1 argument, not 2"));
    CHECK(eval("now()") == "0.0");
}

TEST_CASE_FIXTURE(Expressions, "equality asks the library for each item, and otherwise compares plainly") {
    CHECK(eval("['ant', 'bee'] = ['ape', 'bat']") == "true");
    CHECK(eval("let s = ['ant', 'bee', 'ape'] in [s->count('a'), s->includes('b'), s->excludes('b')]") ==
          "[2, true, false]");
    CHECK(eval("[1, 2] <> [1, 2, 3] and null = null and self <> null and 1 <> 'x'") == "true");
}

TEST_CASE_FIXTURE(Expressions, "connectives stop as soon as the result is known") {
    for (const bool p : {false, true}) {
        for (const bool q : {false, true}) {
            const std::string names =
                std::string("let p = ") + (p ? "true" : "false") + ", q = " + (q ? "true" : "false");
            CHECK((eval(names + " in p and q") == "true") == (p && q));
            CHECK((eval(names + " in not (p or q)") == "true") == !(p || q));
            CHECK((eval(names + " in p implies q") == "true") == (!p || q));
            CHECK((eval(names + " in !(p && !q) ? true : false") == "true") == (!p || q));
        }
    }
    CHECK(eval("false and out + 1 < 2") == "false");
    CHECK(eval("true and out + 1 < 2") == "type-mismatch");
    CHECK(eval("true and 1") == "type-mismatch");
}

TEST_CASE_FIXTURE(Expressions, "iterators") {
    CHECK(eval("Sequence{1..4}->collect(x | [x, x * x])->select(x | 3 < x)") == "[4, 9, 4, 16]");
    CHECK(eval("(1..4)->reject(x | x < a)") == "[3, 4]");
    CHECK(eval("[[1..4]->any(x | 1 < x), [1, 2]->one(x | x < 2), [1, 2]->one(x | x < 3)]") ==
          "[2, true, false]");
    CHECK(eval("[null->forAll(x | false), null->exists(x | true)]") == "[true, false]");
    CHECK(eval("[[1..3]->exists(x, y | x * y = 6), [1..3]->forAll(x, y | x * y < 9)]") == "[true, false]");
    CHECK(eval("[[1, -1]->isUnique(x | x), [1, -1]->isUnique(abs())]") == "[true, false]");
    CHECK(eval("[3, -1, -2, 1]->sortedBy(x | abs(x))") == "[-1, 1, -2, 3]");
    CHECK(eval("[1..4]->iterate(x; digits = 0 | digits * 10 + x)") == "1234");
    CHECK(eval("1->closure(x | x < 4 ? [x + 1, 1] : null)") == "[1, 2, 3, 4]");
    CHECK(eval("[[1..4]->sum(), null->sum(), sum(5), [2, 9, 4].max(), [1, 2]->average()]") ==
          "[10, 0, 5, 9, 1.5]");
    CHECK(eval("let x = 7 in [1, 2]->collect(x | x)->sum() + x") == "10");
}

TEST_CASE_FIXTURE(Expressions, "navigation collects, and dispatches on each holder's type") {
    CHECK(eval("[speed, self.doubled, place.x]") == "[10, 20, 0]");
    CHECK(eval("fleet.speed") == "[30, 20]");
    CHECK(eval("fleet.toll(1)") == "[31, 8]");
    CHECK(eval("toll(a) + triangle(4)") == "23");
    CHECK(eval("tows.tows.speed") == "[]");
    CHECK(eval("[-1, 2].abs()") == "[1, 2]");
    CHECK(eval("fleet.load") == "type-mismatch");
    CHECK(eval("fleet->selectByKind(Truck).load") == "7");
    CHECK(eval("fleet->collect(oclIsTypeOf(Car))") == "[true, false]");
    CHECK(eval("mini.oclAsType(Truck)") == "type-mismatch");
    CHECK(eval("Car.allInstances().speed") == "10");
}

TEST_CASE_FIXTURE(Expressions, "a name without a source is the item's if the item has it, and else self's") {
    CHECK(eval("fleet->select(self.speed * 2 < speed).speed") == "30");
    CHECK(eval("[1, 2]->collect(speed)") == "[10, 10]");
    CHECK(eval("fleet->collect(c | speed)") == "[10, 10]");
}

TEST_CASE_FIXTURE(Expressions, "size tells one String from a sequence, and a function from an attribute") {
    CHECK(eval("['abc'.size(), 'abc'->size(), plates.size(), [1, 2].size, self.size]") == "[3, 1, 1, 2, 4]");
}

TEST_CASE_FIXTURE(Expressions, "enumeration literals") {
    CHECK(eval("[high, Gear::off, Light.dipped, Garage::Gear::low]") == "[high, off, dipped, low]");
    CHECK(eval("gear = low and gear <> off and gear == 'low' and Gear::off <> Light::off") == "true");
    CHECK(eval("Light.allInstances()") == "[off, dipped]");
    CHECK(eval("off") == "unknown-name");
    CHECK(problem.message.starts_with("'off' could be Garage::Gear::off or Garage::Light::off"));
    CHECK(run("gear = 'off'; gear == Gear::off") == "true");
}

TEST_CASE_FIXTURE(Expressions, "an unknown name gets a place and a suggestion") {
    CHECK(eval("a + sped") == "unknown-name");
    CHECK(problem.message.find("column 5") != std::string::npos);
    CHECK(problem.remedy == "did you mean 'speed'?");
    CHECK(problem.location.file == "garage.uml");
    CHECK(eval("fleet->selct(c | true)") == "unknown-name");
    CHECK(problem.remedy == "did you mean 'select'?");
    CHECK(run("sped = speed + 1") == "unknown-name");
    CHECK(run("Pack") == "unknown-name");
}

TEST_CASE_FIXTURE(Expressions, "statements") {
    CHECK(
        run("var s = 0; for (int i = 0; i < 9; i++) { if (i == 2) continue; if (i == 5) break; s += i } s") ==
        "8");
    CHECK(run("for (x in 1..9) if (a < x) return x; return 0") == "4");
    CHECK(run("while (a < 100) a *= a\na") == "6561");
    CHECK(run("if (a < b) m = b; else m = a; m") == "4");
    CHECK(run("if a < b then a = 0 endif; a") == "0");
    CHECK(run("xs = [1, 2]; for (x in xs) xs = [xs, x]; xs[3] = xs[1] * 5; xs") == "[1, 2, 1, 10]");
    CHECK(run("[1, 2][2]") == "domain-error");
    CHECK(run("while (true) {}") == "limit");
    CHECK(run("break") == "syntax");
    CHECK(run("{ var t = 1 } t") == "unknown-name");
}

TEST_CASE_FIXTURE(Expressions, "a statement whose value is thrown away is refused") {
    CHECK(run("a == 1; b") == "syntax");
    CHECK(run("for (x in [1]) out.max(x)") == "syntax");
    CHECK(run("toll(1); self.toll(1); 5") == "5");
}

TEST_CASE_FIXTURE(Expressions, "assignment reaches attributes, and keeps their types") {
    CHECK(run("speed++; this.speed += 4; fuel = 2; [doubled, fuel]") == "[30, 2.0]");
    CHECK(run("tows = mini; tows.speed = 1; tows.speed") == "1");
    CHECK(run("var p = place; place.x = 5; [p.x, place.x]") == "[0, 5]");
    CHECK(run("speed = 8 / 2; speed") == "4");
    CHECK(run("speed = 7 / 2") == "type-mismatch");
    CHECK(run("doubled = 1") == "syntax");
}

TEST_CASE_FIXTURE(Expressions, "outside a body only the text's own variables change") {
    CHECK(eval("speed = 11") == "false");
    CHECK(eval("s = 1; s += a; s") == "4");
    CHECK(eval("speed++") == "syntax");
    CHECK(eval("a = 1; true") == "syntax");
    CHECK(eval("") == "syntax");
}

TEST_CASE_FIXTURE(Expressions, "the caller learns what is read and written") {
    scope.isBody = true;
    Compiler compiler(garage.model, registry);
    const CompiledExpression compiled = compiler.expression("out = b + 1", scope);
    CHECK(compiled.reads == std::vector<std::size_t>{1, 2});
    CHECK(compiled.writes == std::vector<std::size_t>{2});
    CHECK(compiled.routine->outputs == 2);
    CHECK_FALSE(compiled.usesContext);
    CHECK(compiler.expression("speed", scope).usesContext);
}

TEST_CASE_FIXTURE(Expressions, "positions count from 1 in text that is labelled Alf") {
    CHECK(eval("[5, 6][1]") == "6");
    garage.model.addText(garage.car, "language", "Alf");
    CHECK(eval("[5, 6][1]") == "5");
}

} // namespace
} // namespace fumlvm
