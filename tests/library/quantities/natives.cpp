#include "library/quantities/natives/measurement.h"
#include "library/uncertainty/statistics.h"
#include "tests/library/quantities/outcome.h"
#include "vm/model/uml.h"
#include "vm/runtime/structured.h"

#include <algorithm>
#include <numeric>

using namespace fumlvm;
using outcome::near;

namespace {

using Values = std::vector<Value>;

Value real(double number) {
    return Value::real(number);
}

/// Calls the natives as the machine does.
struct Bench {
    explicit Bench(QuantityOptions options = {})
        : quantities(registerQuantities(registry, std::move(options))) {}

    Value invoke(const std::optional<Native>& native, const Values& arguments) {
        REQUIRE(native);
        std::vector<std::uint32_t> operands(arguments.size());
        std::iota(operands.begin(), operands.end(), 0);
        Value result;
        Call call(world, site, arguments.data(), operands, &result);
        native->function(call);
        return result;
    }
    Value call(std::string_view spelling, const Values& arguments) {
        const auto accepts = [](Sorts sorts, const Value& value) { return (sorts & sortOf(value)) != 0; };
        for (const NativeBehavior* behavior : registry.spelt(spelling))
            if (std::ranges::equal(behavior->accepts, arguments, accepts))
                return invoke(behavior->native, arguments);
        throw Error("no-overload", std::string(spelling));
    }
    std::string shown(std::string_view spelling, const Values& arguments) {
        return toText(call(spelling, arguments));
    }
    Value text(std::string_view text) { return Value::string(world.heap(), text); }
    Value list(const Values& values) {
        Value all;
        for (const Value& value : values)
            all.append(world.heap(), value);
        return all;
    }
    Value tuple(std::array<double, 8> numbers) {
        Values values;
        std::ranges::transform(numbers, std::back_inserter(values), real);
        return list(values);
    }
    Value q(double x, std::string_view unit) { return invoke(registry.suffix(unit), {real(x)}); }
    Value q(double x, double u, std::string_view unit) {
        return invoke(registry.suffix(unit), {call("±", {real(x), real(u)})});
    }
    const Element& type(std::string_view name) const { return *registry.type(name); }
    Value as(const Element& kind, const Value& value) { return invoke(registry.conversionTo(kind), {value}); }

    const Element& attribute(const Element& owner, std::string_view name) const {
        const Elements all = attributesOf(owner);
        return **std::ranges::find(all, name, &Element::name);
    }
    Value make(std::string_view name, const std::vector<std::string_view>& names = {},
               const Values& values = {}) {
        Elements attributes(names.size());
        std::ranges::transform(names, attributes.begin(),
                               [&](auto each) { return &attribute(type(name), each); });
        return invoke(registry.constructorOf(type(name), attributes), values);
    }
    Value read(const Value& value, std::string_view name) {
        Call call(world, site, nullptr, {}, nullptr);
        const NativeValue& native = value.as<NativeValue>();
        return native.read(call, attribute(native.classifier(), name));
    }
    /// As AddStructuralFeatureValueAction does without isReplaceAll.
    Value add(const Value& value, std::string_view name, const Value& more) {
        Call call(world, site, nullptr, {}, nullptr);
        const NativeValue& native = value.as<NativeValue>();
        return native.with(call, attribute(native.classifier(), name), list({read(value, name), more}));
    }
    const Element& userType(std::string_view name, const Element& general) {
        Element& made = model.addRoot(model.addDocument("user.uml"), Metaclass::DataType, name);
        model.addRef(model.add(made, "generalization", Metaclass::Generalization), "general", general);
        return made;
    }

    Registry registry;
    Quantities quantities;
    Model model{&registry.library()};
    World world;
    const Element* site = nullptr;
};

} // namespace

TEST_CASE_FIXTURE(Bench, "the Papyrus libraries' elements are found by their ids") {
    CHECK(registry.library().published("_JBpzMHZgEeaDT4cTjY-Ddw")->name() == "LengthTemperature");
    CHECK(registry.library().published("_XMeNAHNIEea8m7SzDfIMAA")->name() == "u");
    CHECK(outputsOf(*registry.library().published("_Y8bSsIZXEeac_O_NHDIeYg")).size() == 1);
    const Native& lengthMinus =
        registry.find(*registry.library().published("_akQO4HNNEea8m7SzDfIMAA"))->native;
    CHECK(toText(invoke(lengthMinus, {q(3, "m"), q(50, "cm")})) == "2.5 m");
    CHECK(FAULT_OF(invoke(lengthMinus, {q(3, "s"), q(1, "s")})).code == "dimension-mismatch");
}

TEST_CASE_FIXTURE(Bench, "the toy car's velocity") {
    const Value distance = call("-", {q(10, 0.001, "m"), q(0, 0.001, "m")});
    const Value velocity = call("/", {distance, q(10, 0.002, "s")});
    CHECK(toText(velocity) == "(1.00000 ± 0.00024) m/s");
    CHECK(kindNameIn(velocity) == "LinearVelocity");
    CHECK(numberIn(velocity)->x() == 1);
    CHECK(measureIn(velocity) == measureIn(call("neg", {velocity})));
    CHECK(isInstanceOf(velocity, type("LinearVelocity")));
    CHECK(call("u", {velocity}).asReal() == near(std::sqrt(6e-8)));
    CHECK(shown("convertTo", {velocity, text("km/h")}) == "(3.60000 ± 0.00088) km/h");
    CHECK(shown("minus", {distance, distance}) == "0 m");
}

TEST_CASE_FIXTURE(Bench, "functions take numbers, uncertain numbers and quantities") {
    CHECK(urealIn(call("*", {Value::integer(2), call("±%", {real(10), real(3)})}))->u() == near(0.6));
    CHECK(shown("±", {q(2, "m"), q(3, "mm")}) == "(2.0000 ± 0.0030) m");
    CHECK(shown("±", {q(20, "degC"), q(0.9, "degF")}) == "(20.00 ± 0.50) °C");
    CHECK(shown("^", {call("^", {q(8, "m"), real(1.0 / 3)}), Value::integer(3)}) == "8 m");
    CHECK(shown("^", {q(50, "%"), real(2)}) == "0.25");
    CHECK(shown("hypot", {q(3, "m"), q(400, "cm")}) == "5 m");
    CHECK(shown("convertTo", {call("atan2", {q(1, "m"), q(100, "cm")}), text("deg")}) == "45°");
    CHECK(shown("max", {q(1, "m"), q(4, "ft")}) == "4 ft");
    CHECK(shown("inverse", {q(4, "s")}) == "0.25 Hz");
    CHECK(shown("convertFromSIUnits", {q(1, "degC"), real(300)}) == "26.85 °C");
    CHECK(shown("compatibleUnits", {q(1, "m"), q(1, "ft")}) == "true");
    CHECK(shown("seconds", {q(2, "min")}) == "120.0");
    CHECK(shown("=", {Value::integer(9007199254740993), Value::integer(9007199254740992)}) == "false");
    CHECK(FAULT_OF(call("exp", {q(2, "m")})).code == "dimension-mismatch");
    CHECK(FAULT_OF(call("^", {real(2), q(2, "m")})).code == "dimension-mismatch");
    CHECK(FAULT_OF(call("seconds", {q(2, "m")})).code == "dimension-mismatch");
    CHECK(FAULT_OF(registry.suffix("metters")).code == "unknown-unit");
}

TEST_CASE_FIXTURE(Bench, "units are values, and Strings stand for them") {
    const Value speed = call("divideUnits", {call("Unit", {text("km")}), text("h")});
    CHECK(unitIn(speed)->symbol() == "km/h");
    CHECK(shown("=", {speed, text("kph")}) == "true");
    CHECK(shown("=", {text("m"), text("metre")}) == "false");
    CHECK(toText(read(speed, "conversionFactor")) == toText(tuple({1000, 1, 3600, 1, 1, 1, 1, 1})));
    CHECK(shown("convertTo", {q(17, "m"), call("Unit", {q(170, "cm"), text("smoot")})}) == "10 smoot");
}

TEST_CASE_FIXTURE(Bench, "a declared type names a value, or refuses it") {
    const Value work = call("*", {q(2, "N"), q(3, "m")});
    const Value torque = as(type("Torque"), work);
    CHECK(toText(torque) == "6 N·m");
    CHECK(&as(type("Torque"), torque).as<Box>() == &torque.as<Box>());
    CHECK(FAULT_OF(as(type("Energy"), torque)).code == "kind-mismatch");
    CHECK(kindNameIn(as(type("Energy"), call("unnamed", {torque}))) == "EnergyAndWork");
    CHECK(FAULT_OF(as(type("Length"), list({q(1, "m"), q(1, "s")}))).code == "dimension-mismatch");
    CHECK(FAULT_OF(as(type("Length"), real(1))).code == "dimension-mismatch");
    CHECK(FAULT_OF(as(type("Length"), text("m"))).code == "type-mismatch");
    CHECK(as(type("Length"), {}).empty());
    CHECK(urealIn(as(type("UReal"), q(50, "%")))->x() == 0.5);
    CHECK_FALSE(registry.conversionTo(type("Real")));
}

TEST_CASE_FIXTURE(Bench, "users' types specialise a kind, or are a new one") {
    const Value radius = as(userType("Radius", type("Length")), q(1, "m"));
    CHECK(shown("+", {radius, as(type("Length"), q(1, "m"))}) == "2 m");
    const Element& work = userType("Work", type("Quantity"));
    const Value lifted = as(userType("Lifting", work), q(1, "J"));
    CHECK(kindNameIn(lifted) == "Work");
    CHECK(isInstanceOf(call("+", {lifted, as(work, q(2, "N*m"))}), work));
    CHECK(FAULT_OF(call("+", {lifted, as(userType("Twist", type("Quantity")), q(1, "N*m"))})).code ==
          "kind-mismatch");
}

TEST_CASE_FIXTURE(Bench, "a type with a fixed unit converts what enters it") {
    const Native inFeet = quantities.conversionTo({Unit("ft"), Kind::standard("Length")});
    CHECK(toText(invoke(inFeet, {list({real(2), q(1, "yd")})})) == "[2 ft, 3 ft]");
    CHECK(FAULT_OF(invoke(inFeet, {q(1, "s")})).code == "dimension-mismatch");
}

TEST_CASE_FIXTURE(Bench, "instance specifications make values") {
    const Value metre = make("Unit", {"dimensions"}, {tuple({1})});
    const Value length =
        make("Length", {"unit", "value"}, {metre, make("UReal", {"x", "u"}, {real(10), real(0.1)})});
    CHECK(toText(length) == "(10.00 ± 0.10) m");
    CHECK(read(read(length, "unit"), "name").asString() == "metre");
    CHECK(read(read(length, "value"), "u").asReal() == 0.1);
    CHECK(toText(add(length, "unit", text("ft"))) == "(10.00 ± 0.10) ft");
    CHECK(FAULT_OF(make("Time", {"unit", "value"}, {metre, real(1)})).code == "dimension-mismatch");
    CHECK(equal(length, q(10, 0.1, "m")));
    CHECK_FALSE(equal(length, q(10.01, 0.1, "m")));
}

TEST_CASE_FIXTURE(Bench, "feature actions build values step by step") {
    Value unit = make("Unit");
    for (const double exponent : {1, 0, -1, 0, 0, 0, 0, 0}) {
        CHECK(FAULT_OF(call("isBaseUnit", {unit})).code == "type-mismatch");
        unit = add(unit, "dimensions", real(exponent));
    }
    CHECK(toText(unit) == "m/s");
    for (const double factor : {1000, 1, 60, 1, 1, 1, 1, 1})
        unit = add(unit, "conversionFactor", real(factor));
    unit = add(unit, "symbol", text("km/min"));
    const Value value = add(add(make("UReal"), "u", real(0.1)), "x", real(3));
    const Value unfinished = add(make("LinearVelocity"), "unit", unit);
    CHECK(toText(unfinished) == "LinearVelocity(unit: km/min)");
    CHECK(FAULT_OF(call("abs", {unfinished})).code == "type-mismatch");
    CHECK(shown("convertToSIUnits", {add(unfinished, "value", value)}) == "(50.0 ± 1.7) m/s");
}

TEST_CASE_FIXTURE(Bench, "the step that hides an uncertainty is warned of") {
    call("^", {q(100, 10, "m"), real(2)});
    CHECK(world.diagnostics.empty());
    const Value square = call("^", {q(0, 10, "m"), real(2)});
    site = &type("Real");
    call("+", {square, square});
    REQUIRE(world.diagnostics.size() == 1);
    CHECK(world.diagnostics[0].code == "hidden-uncertainty");
}

TEST_CASE_FIXTURE(Bench, "sources are named after their input or their element") {
    quantities.nameSources(world, "a");
    const Value a = q(1, 0.3, "m");
    quantities.nameSources(world, "");
    site = &userType("gauge", type("Real"));
    const std::vector<BudgetLine> budget = budgetOf(quantityIn(call("+", {a, q(200, 40, "cm")}))->value());
    REQUIRE(budget.size() == 2);
    CHECK(budget[0].source == "gauge");
    CHECK(budget[0].contribution == near(0.4));
    CHECK(budget[1].source == "a");
}

TEST_CASE_FIXTURE(Bench, "distributions give their mean and standard uncertainty") {
    CHECK(shown("uniform", {q(0, "m"), q(100, "cm")}) == "(0.50 ± 0.29) m");
    CHECK(shown("triangular", {real(-1), real(1)}) == "0.00 ± 0.41");
    CHECK(shown("arcsine", {q(19, "degC"), q(21, "degC")}) == "(20.00 ± 0.71) °C");
    CHECK(FAULT_OF(call("uniform", {real(2), real(1)})).code == "domain-error");
    const Value mean = call("studentT", {q(5, "g"), q(20, "mg"), real(4)});
    CHECK(call("degreesOfFreedom", {mean}).asReal() == near(4));
    CHECK(call("coverageFactor", {mean, real(0.95)}).asReal() == near(2.776, 1e-3));
    CHECK(call("expandedUncertainty", {mean, real(2)}).asReal() == near(0.04));
    CHECK(call("probabilityBelow", {mean, q(5020, "mg")}).asReal() == near(0.81305, 1e-4));
    const Value pair = call("correlated", {q(1, "V"), q(3, "mV"), real(2), real(0.5), real(-0.4)});
    CHECK(call("covariance", {pair.items()[0], pair.items()[1]}).asReal() == near(-0.0006));
}

TEST_CASE("the options choose the algebra") {
    Bench independent({.uncertainty = UncertaintyMode::Independent});
    const Value x = independent.q(10, 0.3, "m");
    CHECK(independent.shown("-", {x, x}) == "(0.00 ± 0.42) m");
    Bench strict({.rules = UnitRules::Strict});
    CHECK(strict.shown(">", {strict.q(15, "cm"), strict.q(0, "m")}) == "true");
    CHECK(FAULT_OF(strict.call(">", {strict.q(15, "cm"), strict.q(1, "m")})).code == "scale-mismatch");
}

TEST_CASE("a stated correlation holds to first order and under Monte Carlo") {
    const auto sumIn = [](Bench& bench) {
        bench.quantities.nameSources(bench.world, "a");
        const Value a = bench.q(1, 3, "m");
        CHECK(FAULT_OF(bench.quantities.requireCorrelatedSources(bench.world)).code == "bad-input");
        bench.quantities.nameSources(bench.world, "b");
        return quantityIn(bench.call("+", {a, bench.q(2, 4, "m")}))->value();
    };
    Bench analytic({.correlations = {{"a", "b", 0.5}}});
    CHECK(sumIn(analytic).u() == near(std::sqrt(37)));
    CHECK(FAULT_OF(analytic.quantities.requireCorrelatedSources(analytic.world)).code == "none");
    CHECK(FAULT_OF(analytic.q(2, 4, "m")).code == "bad-input");

    Bench sampled({.uncertainty = UncertaintyMode::MonteCarlo, .correlations = {{"b", "a", 0.5}}});
    constexpr std::uint64_t samples = 5000;
    UReal squares;
    for (std::uint64_t i = 0; i < samples; ++i) {
        sampled.world.restart(Random(1, i));
        squares += pow(sumIn(sampled) - 3, 2);
    }
    CHECK(squares.isExact());
    CHECK(squares.x() / samples == near(37, 0.06));
}

TEST_CASE_FIXTURE(Bench, "a world that serves many short-lived programs does not grow") {
    World small(std::size_t{1} << 20U);
    const std::array<std::uint32_t, 1> operands{0};
    int right = 0;
    for (int row = 0; row < 3000; ++row) {
        small.restart(Random());
        const char* unit = row % 3 == 0 ? "m" : "s";
        const Value number = real(2);
        Value result;
        Call call(small, nullptr, &number, operands, &result);
        registry.suffix(unit)->function(call);
        right += measureIn(result)->unit.symbol() == unit ? 1 : 0;
    }
    CHECK(right == 3000);
}
