// RealFunctions, and the usual mathematical functions.

#include "library/foundation/packages.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <cmath>

namespace fumlvm::foundation {
namespace {

std::string argumentsText(const Call& call) {
    return call.size() == 1 ? toText(call[0]) : fmt::format("{} and {}", toText(call[0]), toText(call[1]));
}

void giveReal(Call& call, double result) {
    if (std::isnan(result))
        throw Error("domain-error", fmt::format("the function is not defined for {}", argumentsText(call)));
    if (std::isinf(result))
        throw Error("overflow",
                    fmt::format("the result for {} is too large for a Real", argumentsText(call)));
    call.result() = Value::real(result);
}

void giveWhole(Call& call, double whole) {
    constexpr double limit = 0x1p63;
    if (whole < -limit || whole >= limit)
        throw Error("overflow", fmt::format("{} does not fit into a 64-bit Integer", formatReal(whole)));
    call.result() = Value::integer(static_cast<std::int64_t>(whole));
}

/// `rounding` takes a Real to a whole one. An Integer stays as it is, with all its 64 bits.
void giveRounded(Call& call, double (*rounding)(double)) {
    if (call[0].is(ValueKind::Integer))
        call.result() = call[0];
    else
        giveWhole(call, rounding(call.real(0)));
}

/// Halves go up, as fUML and OCL say. Adding a half first would round twice.
double roundHalfUp(double x) {
    return x - std::floor(x) < 0.5 ? std::floor(x) : std::ceil(x);
}

bool isDivisor(Call& call, double dividend, double divisor) {
    if (divisor == 0)
        warnOfNoValue(call, "division-by-zero", fmt::format("{} is divided by zero", formatReal(dividend)));
    return divisor != 0;
}

void giveQuotient(Call& call, double x, double y) {
    if (isDivisor(call, x, y))
        giveReal(call, x / y);
}

template <class Operator>
void combineReals(Call& call) {
    giveReal(call, Operator()(call.real(0), call.real(1)));
}

template <class Relation>
void compareReals(Call& call) {
    call.result() = Value::boolean(Relation()(call.real(0), call.real(1)));
}

/// A Real whose type gives it a unit is a native value, and keeps that unit in its text.
void realToString(Call& call) {
    call.result() = Value::string(call.heap(),
                                  call[0].is(ValueKind::Native) ? toText(call[0]) : formatReal(call.real(0)));
}

void realFromString(Call& call) {
    if (const std::optional<double> number = parseReal(call.string(0)))
        call.result() = Value::real(*number);
    else
        warnOfNoValue(call, "domain-error", fmt::format("{} is no Real", excerptOf(call[0])));
}

constexpr std::string_view realFunction = "x: Real, return result: Real";
constexpr std::string_view realOperator = "x: Real, y: Real, return result: Real";
constexpr std::string_view realRelation = "x: Real, y: Real, return result: Boolean";

constexpr Function realFunctions[] = {
    {"+",
     realOperator,
     "+ add",
     "The sum.",
     combineReals<std::plus<>>,
     Gives::One,
     "plus",
     {},
     Intrinsic::Add},
    {"-",
     realOperator,
     "- minus",
     "The difference.",
     combineReals<std::minus<>>,
     Gives::One,
     "minus",
     {},
     Intrinsic::Subtract},
    {"*",
     realOperator,
     "* mult",
     "The product.",
     combineReals<std::multiplies<>>,
     Gives::One,
     "times",
     {},
     Intrinsic::Multiply},
    {"/",
     "x: Real, y: Real, return result: Real[0..1]",
     "/ divideBy",
     "The quotient.",
     [](Call& call) { giveQuotient(call, call.real(0), call.real(1)); },
     Gives::Maybe,
     "divide",
     {},
     Intrinsic::Divide},
    {"Inv", realFunction, "inv inverse", "The reciprocal.",
     [](Call& call) { giveQuotient(call, 1, call.real(0)); }, Gives::Maybe},
    {"Neg", realFunction, "- neg Neg", "The negative.", [](Call& call) { giveReal(call, 0 - call.real(0)); }},
    {"Abs", realFunction, "abs Abs", "The absolute value.",
     [](Call& call) { giveReal(call, std::abs(call.real(0))); }},
    {"Max", realOperator, "max Max", "The greater.",
     [](Call& call) { giveReal(call, std::max(call.real(0), call.real(1))); }},
    {"Min", realOperator, "min Min", "The lesser.",
     [](Call& call) { giveReal(call, std::min(call.real(0), call.real(1))); }},
    {"<",
     realRelation,
     "< lessThan",
     "Whether x is less.",
     compareReals<std::less<>>,
     Gives::One,
     "lt",
     {},
     Intrinsic::Less},
    {"<=",
     realRelation,
     "<= lessThanOrEquals",
     "Whether x is not greater.",
     compareReals<std::less_equal<>>,
     Gives::One,
     "le",
     {},
     Intrinsic::LessOrEqual},
    {">",
     realRelation,
     "> greaterThan",
     "Whether x is greater.",
     compareReals<std::greater<>>,
     Gives::One,
     "gt",
     {},
     Intrinsic::Greater},
    {">=",
     realRelation,
     ">= greaterThanOrEquals",
     "Whether x is not less.",
     compareReals<std::greater_equal<>>,
     Gives::One,
     "ge",
     {},
     Intrinsic::GreaterOrEqual},
    // The ids of Floor's result and of Round are irregular in the standard's file.
    {"Floor", "x: Real, return result: Integer #_PrimitiveBehaviors-RealFunctions-Floor-result", "floor",
     "The greatest Integer that is not greater.",
     [](Call& call) { giveRounded(call, [](double x) { return std::floor(x); }); }},
    {"Round", "x: Real, return result: Integer", "round", "The nearest Integer; of two, the greater.",
     [](Call& call) { giveRounded(call, roundHalfUp); }, Gives::One,
     "Round PrimitiveBehaviors-RealFunctions-Floor-Round"},
    {"ToInteger", "x: Real, return result: Integer", "toInteger ToInteger int trunc", "The whole part.",
     [](Call& call) { giveRounded(call, [](double x) { return std::trunc(x); }); }},
    {"ToString",
     "x: Real, return result: String",
     {},
     "The shortest text that denotes the same Real.",
     realToString},
    {"ToReal", "x: String, return result: Real[0..1]", "toReal ToReal float", "The Real that a text denotes.",
     realFromString, Gives::Maybe},
};

double positiveArgument(const Call& call) {
    if (call.real(0) <= 0)
        throw Error("domain-error", fmt::format("{} has no logarithm", toText(call[0])));
    return call.real(0);
}

void squareRoot(Call& call) {
    if (call.real(0) < 0)
        throw Error("domain-error", fmt::format("{} has no square root", toText(call[0])));
    giveReal(call, std::sqrt(call.real(0)));
}

void raiseReal(Call& call) {
    if (call.real(0) == 0 && call.real(1) < 0)
        throw Error("division-by-zero", "zero has no negative power");
    giveReal(call, std::pow(call.real(0), call.real(1)));
}

void remainderOfReals(Call& call) {
    if (isDivisor(call, call.real(0), call.real(1)))
        giveReal(call, std::fmod(call.real(0), call.real(1)));
}

/// By way of the remainder, so that the two always agree.
void wholeQuotientOfReals(Call& call) {
    const double x = call.real(0);
    const double y = call.real(1);
    if (isDivisor(call, x, y))
        giveWhole(call, std::round((x - std::fmod(x, y)) / y));
}

constexpr Function mathematicalFunctions[] = {
    {"Power", realOperator, "^ pow power", "x to the power y.", raiseReal},
    {"Mod", realOperator, "mod % Mod", "The remainder, with the sign of x.", remainderOfReals, Gives::Maybe},
    {"Div", "x: Real, y: Real, return result: Integer[0..1]", "div Div",
     "The quotient, rounded towards zero.", wholeQuotientOfReals, Gives::Maybe},
    {"Equals", realRelation, "= equals", "Whether they are the same number.", compareReals<std::equal_to<>>},
    {"Ceil", "x: Real, return result: Integer", "ceil", "The least Integer that is not less.",
     [](Call& call) { giveRounded(call, [](double x) { return std::ceil(x); }); }},
    {"Sign", "x: Real, return result: Integer", "sign signum", "-1, 0 or 1.",
     [](Call& call) { call.result() = Value::integer(call.real(0) < 0 ? -1 : call.real(0) > 0); }},
    {"ToReal", realFunction, "toReal ToReal float", "The same number as a Real.",
     [](Call& call) { giveReal(call, call.real(0)); }},
    {"Sqrt", realFunction, "sqrt", "The square root.", squareRoot},
    {"Cbrt", realFunction, "cbrt", "The cube root.", [](Call& c) { giveReal(c, std::cbrt(c.real(0))); }},
    {"Hypot", realOperator, "hypot", "The root of the sum of the squares.",
     [](Call& c) { giveReal(c, std::hypot(c.real(0), c.real(1))); }},
    {"Exp", realFunction, "exp", "e to the power x.", [](Call& c) { giveReal(c, std::exp(c.real(0))); }},
    {"Log", realFunction, "log ln", "The natural logarithm.",
     [](Call& c) { giveReal(c, std::log(positiveArgument(c))); }},
    {"Log10", realFunction, "log10", "The logarithm to base 10.",
     [](Call& c) { giveReal(c, std::log10(positiveArgument(c))); }},
    {"Log2", realFunction, "log2", "The logarithm to base 2.",
     [](Call& c) { giveReal(c, std::log2(positiveArgument(c))); }},
    {"Sin", realFunction, "sin", "The sine of radians.", [](Call& c) { giveReal(c, std::sin(c.real(0))); }},
    {"Cos", realFunction, "cos", "The cosine of radians.", [](Call& c) { giveReal(c, std::cos(c.real(0))); }},
    {"Tan", realFunction, "tan", "The tangent of radians.",
     [](Call& c) { giveReal(c, std::tan(c.real(0))); }},
    {"Asin", realFunction, "asin", "The arc sine.", [](Call& c) { giveReal(c, std::asin(c.real(0))); }},
    {"Acos", realFunction, "acos", "The arc cosine.", [](Call& c) { giveReal(c, std::acos(c.real(0))); }},
    {"Atan", realFunction, "atan", "The arc tangent.", [](Call& c) { giveReal(c, std::atan(c.real(0))); }},
    {"Atan2", "y: Real, x: Real, return result: Real", "atan2", "The angle of the point (x, y).",
     [](Call& c) { giveReal(c, std::atan2(c.real(0), c.real(1))); }},
    {"Sinh", realFunction, "sinh", "The hyperbolic sine.",
     [](Call& c) { giveReal(c, std::sinh(c.real(0))); }},
    {"Cosh", realFunction, "cosh", "The hyperbolic cosine.",
     [](Call& c) { giveReal(c, std::cosh(c.real(0))); }},
    {"Tanh", realFunction, "tanh", "The hyperbolic tangent.",
     [](Call& c) { giveReal(c, std::tanh(c.real(0))); }},
    {"Random", "return result: Real", "random", "A number from 0 to below 1, from the run's seed.",
     [](Call& c) { giveReal(c, c.world().random.fraction()); }},
};

} // namespace

void addRealFunctions(Registry& registry) {
    addFunctions(registry, "FoundationalModelLibrary::PrimitiveBehaviors::RealFunctions",
                 "PrimitiveBehaviors-RealFunctions", realFunctions);
    addFunctions(registry, "Expressions::Reals", "Expressions-Reals", mathematicalFunctions);
}

} // namespace fumlvm::foundation
