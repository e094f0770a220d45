#include "library/quantities/natives/operations.h"

#include "library/quantities/decibels.h"

#include <fmt/core.h>

namespace fumlvm::measurement {
namespace {

void warnOfAmbiguousTemperature(const Two& two) {
    if (two.call.world().hasWarned(two.call.site(), "ambiguous-temperature"))
        return;
    const Unit& scale = two.a.measure().unit;
    two.call.warn("ambiguous-temperature",
                  fmt::format("{} is subtracted from {} as a difference, but it could be a temperature",
                              toText(two.call[1]), toText(two.call[0])),
                  fmt::format("say which it is, with convertTo('{}') or convertTo('{}')",
                              scale.delta().symbol(), scale.symbol()));
}

/// What only some operations need: a note on the tape, or what their plan's caveat asks for.
[[gnu::noinline]] void followUp(const Two& two, const Plan& plan, Tape::Code code, UReal& result) {
    Tape& tape = two.state.tape();
    if ((two.a.carried().label() | two.b.carried().label()) != 0)
        tape.noteArithmetic(code, two.a.carried(plan.first), two.b.carried(plan.second), result);
    if (plan.caveat == Plan::Caveat::Ratio && (result.label() != 0 || settled(result.x()) != result.x()))
        result = tape.settled(result);
    if (plan.caveat == Plan::Caveat::AmbiguousTemperature)
        warnOfAmbiguousTemperature(two);
}

template <Rule rule, Two::Planner planner, class Operate, Tape::Code code>
[[gnu::flatten]] void arithmetic(const Library& library, Call& call) {
    const Two two(library, call);
    const Step& step = two.step(rule, planner);
    UReal result = step.plan.apply(two.a.carried(), two.b.carried(), Operate());
    if ((two.a.carried().label() | two.b.carried().label() | static_cast<unsigned>(step.plan.caveat)) != 0)
        [[unlikely]]
        followUp(two, step.plan, code, result);
    two.give(std::move(result), *step.result);
}

UReal negative(const UReal& value) {
    return -value;
}

template <UReal (*function)(const UReal&)>
void keepingUnit(const Library& library, Call& call) {
    const One one(library, call);
    one.give(function(one.a.value()), one.a.tag());
}

/// The step for a power. A plain number needs no plan, and has the same one for every exponent.
const Step& powerStep(const One& one, double exponent) {
    const bool isAny = one.a.measure().unit.isUnitless() && exponent != 1;
    const double planned = isAny ? 2 : exponent;
    return one.state.step(Rule::Power, &one.a.tag(), std::bit_cast<std::uint64_t>(planned),
                          [&] { return planPower(one.a.measure(), planned); });
}

template <UReal (*function)(const UReal&), int numerator, int denominator>
void root(const Library& library, Call& call) {
    const One one(library, call);
    const Step& step = powerStep(one, static_cast<double>(numerator) / denominator);
    one.give(function(convert(one.a.value(), step.plan.first)), *step.result);
}

void power(const Library& library, Call& call) {
    const Two two(library, call);
    const UReal exponent = numberOf(two.state, two.b, "an exponent");
    if (exponent.mayBeUncertain() && (two.a.measure().unit.isUnitless() || !exponent.isExact()))
        return two.give(pow(numberOf(two.state, two.a, "an uncertain power"), exponent), two.state.number());
    const Step& step = powerStep(two, exponent.x());
    two.give(pow(convert(two.a.value(), step.plan.first), exponent), *step.result);
}

/// For two sides of a right-angled triangle, which are squared and added.
const Step& sidesStep(const Two& two) {
    return two.step(Rule::Sides, [](const Measure& a, const Measure& b, UnitRules rules) {
        planPower(a, 2);
        planPower(b, 2);
        return planSum(a, b, rules);
    });
}

void hypotenuse(const Library& library, Call& call) {
    const Two two(library, call);
    const Step& step = sidesStep(two);
    const auto length = [](const UReal& a, const UReal& b) { return sqrt(pow(a, 2) + pow(b, 2)); };
    two.give(step.plan.apply(two.a.value(), two.b.value(), length), *step.result);
}

/// A quantity gives an angle, and a number a number of radians, as with Reals.
const Tag& tagOfAngle(MeasurementState& state, bool isQuantity) {
    return isQuantity ? state.tagOfUnit("rad") : state.number();
}

void arcTangent(const Library& library, Call& call) {
    const Two two(library, call);
    const auto angle = [](const UReal& y, const UReal& x) { return atan2(y, x); };
    two.give(sidesStep(two).plan.apply(two.a.value(), two.b.value(), angle),
             tagOfAngle(two.state, two.a.isQuantity() || two.b.isQuantity()));
}

template <UReal (*function)(const UReal&)>
void toAngle(const Library& library, Call& call) {
    const One one(library, call);
    one.give(function(numberOf(one.state, one.a, "an inverse trigonometric function")),
             tagOfAngle(one.state, one.a.isQuantity()));
}

enum class Takes { Angle, Exponent, Logarithm };

template <UReal (*function)(const UReal&), Takes takes>
void toNumber(const Library& library, Call& call) {
    const One one(library, call);
    const char* name = takes == Takes::Angle      ? "a trigonometric function"
                       : takes == Takes::Exponent ? "an exponential function"
                                                  : "a logarithm";
    UReal result = function(numberOf(one.state, one.a, name, takes == Takes::Angle));
    checkFirstOrder(call, result, one.a.value(), one.a.value());
    one.give(std::move(result), one.state.number(), false);
}

/// An operand that is uncertain already keeps its sources, and gains another.
void giveWithSource(const Two& two, double u, const Tag& tag) {
    const UReal& x = two.a.value();
    const Element* site = two.call.site();
    two.give(!x.mayBeUncertain() ? two.state.makeSource({.centre = x.x(), .scale = u}, site)
                                 : x + two.state.makeSource({.scale = u}, site),
             tag);
}

void plusOrMinus(const Library& library, Call& call) {
    const Two two(library, call);
    const Step& step = two.step(Rule::Uncertainty, planUncertainty);
    giveWithSource(two, step.plan.second(two.b.value().x()), *step.result);
}

void plusOrMinusPercent(const Library& library, Call& call) {
    const Two two(library, call);
    decibels::checkRelativeUncertainty(two.a.measure());
    giveWithSource(two, std::abs(two.a.value().x()) * numberOf(two.state, two.b, "±%").x() / 100,
                   two.a.tag());
}

void toReal(const Library& library, Call& call) {
    const One one(library, call);
    const UReal number = numberOf(one.state, one.a, "toReal");
    if (!number.isExact() && mayWarnOfUncertainty(call))
        warnOfUncertainty(call, fmt::format("{} is made a Real, which has no uncertainty", toText(call[0])),
                          "keep it as a UReal, or take its estimate with x()");
    call.result() = Value::real(number.x());
}

template <double (UReal::*part)() const>
void reading(const Library& library, Call& call) {
    call.result() = Value::real((One(library, call).a.value().*part)());
}

using enum SharedFunction::Shape;

// clang-format off
constexpr SharedFunction sharedFunctions[] = {
    {"Plus", "+ add plus", Binary, arithmetic<Rule::Sum, planSum, std::plus<>, Tape::Code::Add>,
     "The sum, in the unit of x.", "_a1QdcHRMEeaSi94PKFDvnw", "_hlK0sIZYEeac_O_NHDIeYg"},
    {"Minus", "- minus", Binary,
     arithmetic<Rule::Difference, planDifference, std::minus<>, Tape::Code::Subtract>,
     "The difference, in the unit of x.", "_A16uwHQZEeaXEsucMy-yAQ", "_RCFxkHNMEea8m7SzDfIMAA"},
    {"Times", "* mult times", Binary,
     arithmetic<Rule::Product, planProduct, std::multiplies<>, Tape::Code::Multiply>,
     "The product.", "_l_NNYHRMEeaSi94PKFDvnw", "_iWduwIZYEeac_O_NHDIeYg"},
    {"Divide", "/ divideBy", Binary,
     arithmetic<Rule::Quotient, planQuotient, std::divides<>, Tape::Code::Divide>,
     "The quotient; a fault if y may be zero.", "_j99uYHRMEeaSi94PKFDvnw", "_iOYJwIZYEeac_O_NHDIeYg"},
    {"Negate", "- neg Neg", Unary, keepingUnit<negative>,
     "The negative.", "_3miQcHRMEeaSi94PKFDvnw", "_n8vawIZYEeac_O_NHDIeYg"},
    {"Abs", "abs Abs", Unary, keepingUnit<abs>,
     "The absolute value.", "_sCJnQHRMEeaSi94PKFDvnw", "_n0MiwIZYEeac_O_NHDIeYg"},
    {"Power", "^ power pow", Power, power, "x to the power s."},
    {"Sqrt", "sqrt", Unary, root<sqrt, 1, 2>, "The square root."},
    {"Cbrt", "cbrt", Unary, root<cbrt, 1, 3>, "The cube root."},
    {"Inverse", "inverse inv", Unary, root<inverse, -1, 1>, "The reciprocal."},
    {"Hypot", "hypot", Binary, hypotenuse, "The root of the sum of the squares."},
    {"Exp", "exp", Number, toNumber<exp, Takes::Exponent>, "The exponential function."},
    {"Log", "log ln", Number, toNumber<log, Takes::Logarithm>, "The natural logarithm."},
    {"Log10", "log10", Number, toNumber<log10, Takes::Logarithm>, "The common logarithm."},
    {"Log2", "log2", Number, toNumber<log2, Takes::Logarithm>, "The logarithm to base 2."},
    {"Sin", "sin", Number, toNumber<sin, Takes::Angle>, "The sine."},
    {"Cos", "cos", Number, toNumber<cos, Takes::Angle>, "The cosine."},
    {"Tan", "tan", Number, toNumber<tan, Takes::Angle>, "The tangent."},
    {"Sinh", "sinh", Number, toNumber<sinh, Takes::Exponent>, "The hyperbolic sine."},
    {"Cosh", "cosh", Number, toNumber<cosh, Takes::Exponent>, "The hyperbolic cosine."},
    {"Tanh", "tanh", Number, toNumber<tanh, Takes::Exponent>, "The hyperbolic tangent."},
    {"Asin", "asin", Unary, toAngle<asin>, "The arc sine, in radians."},
    {"Acos", "acos", Unary, toAngle<acos>, "The arc cosine, in radians."},
    {"Atan", "atan", Unary, toAngle<atan>, "The arc tangent, in radians."},
    {"Atan2", "atan2", Binary, arcTangent, "The angle whose tangent is x / y, in the right quadrant."},
    {"PlusOrMinus", "± normal", Binary, plusOrMinus, "A new, normal source: x with standard uncertainty y."},
    {"PlusOrMinusPercent", "±%", Power, plusOrMinusPercent, "A new source: x, uncertain by s per cent."},
    {"ToReal", "toReal ToReal float", Reading, toReal, "The estimate of what has no dimension, as a Real."},
    {"Estimate", "x", Reading, reading<&UReal::x>, "The estimate, as a number."},
    {"Uncertainty", "u", Reading, reading<&UReal::u>, "The standard uncertainty, as a number."},
};
// clang-format on

} // namespace

void addSharedFunctions(const Functions& functions, std::string_view type,
                        std::string_view SharedFunction::* id) {
    // In the order of the shapes. The Papyrus libraries return through out parameters, to the same effect.
    const std::array signatures{
        fmt::format("x: {0}, return result: {0}", type),
        fmt::format("x: {0}, y: {0}, return result: {0}", type),
        fmt::format("x: {0}, s: {0}, return result: {0}", type),
        fmt::format("x: {0}, y: {0}, return result: Boolean", type),
        fmt::format("x: {0}, return result: UReal", type),
        fmt::format("x: {0}, return result: Real", type),
        fmt::format("x: {0}, return result: Integer", type),
    };
    for (const std::span<const SharedFunction> table :
         {std::span<const SharedFunction>(sharedFunctions), comparisonFunctions(), wholeNumberFunctions()})
        for (const SharedFunction& function : table)
            functions.add(std::string(type).append(function.name), function.spellings,
                          signatures[function.shape], function.summary, function.implementation,
                          function.*id);
}

} // namespace fumlvm::measurement
