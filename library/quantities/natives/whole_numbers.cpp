// The functions that go in steps: rounding, whole quotients and their remainders, and the sign.

#include "library/quantities/natives/operations.h"

#include <fmt/core.h>

namespace fumlvm::measurement {
namespace {

/// A conversion may have left a quantity just short of a whole number: 0.29 m are 28.999999999999996 cm.
UReal settledIn(const One& one, const UReal& value) {
    return one.a.isQuantity() ? one.state.tape().settled(value) : value;
}

/// Whether the result jumps within the interval of a value, as it does at `step`.
bool checkJump(const Call& call, const UReal& value, double step, std::string_view result) {
    if (!value.mayBeUncertain() || !value.isWithin(2, step))
        return false;
    if (mayWarnOfUncertainty(call) && isTooCloseToCall(value, step))
        warnOfUncertainty(call,
                          fmt::format("the {} of {} is too close to call: it jumps within the uncertainty",
                                      result, toText(call[0])));
    return true;
}

/// Rounding towards zero has no step at zero.
double nearestStepOf(double x) {
    return std::copysign(std::max(1.0, std::round(std::abs(x))), x);
}

/// Rounding keeps the uncertainty, which is too small if the result may well be another whole number.
UReal roundedBy(UReal (*function)(const UReal&), const Call& call, const UReal& value) {
    UReal result = function(value);
    if (!value.mayBeUncertain())
        return result;
    // Each of the functions steps either at whole numbers or half-way between them.
    const double nearest = std::round(2 * value.x()) / 2;
    const auto stepsAt = [&](double x) { return function(x - 0.25).x() != function(x + 0.25).x(); };
    const double step = stepsAt(nearest) ? nearest : nearest + std::copysign(0.5, value.x() - nearest);
    if (stepsAt(step) && value.isWithin(2, step) && mayWarnOfUncertainty(call) && value.u() < 0.5)
        checkJump(call, value, step, "rounding");
    return result;
}

template <UReal (*function)(const UReal&)>
void rounded(const Library& library, Call& call) {
    const One one(library, call);
    // Strict rules leave 1500 m / 1 km as it is, and its floor would be 1500 m/km.
    if (const Unit& unit = one.a.measure().unit; library.options.rules == UnitRules::Strict &&
                                                 unit.isUnitless() && !unit.isCoherent() &&
                                                 unit.symbol().find('/') != std::string::npos)
        throw Error(
            "scale-mismatch",
            fmt::format("{}, is rounded, but strict units never change a scale unasked", describe(unit)),
            "convert one operand of the ratio to the unit of the other first");
    one.give(roundedBy(function, call, settledIn(one, one.a.value())), one.a.tag());
}

void wholePart(const Library& library, Call& call) {
    const One one(library, call);
    const UReal number = settledIn(one, numberOf(one.state, one.a, "toInteger"));
    if (std::abs(number.x()) >= 0x1p63)
        throw Error("overflow", fmt::format("{} does not fit into a 64-bit Integer", toText(call[0])));
    checkJump(call, number, nearestStepOf(number.x()), "whole part");
    call.result() = Value::integer(static_cast<std::int64_t>(number.x()));
}

void signOf(const Library& library, Call& call) {
    const One one(library, call);
    if (const Unit& unit = one.a.measure().unit; unit.offset() != 0)
        throw Error("affine-misuse",
                    fmt::format("the sign of {}, depends on where its scale has its zero", describe(unit)),
                    fmt::format("subtract a point first, such as 0 {}", unit.symbol()));
    const UReal& value = one.a.value();
    checkJump(call, value, 0, "sign");
    call.result() = Value::integer(value.x() < 0 ? -1 : value.x() > 0);
}

/// Two quantities of one dimension, of which the second is to be taken from the first a whole number of
/// times.
struct Division : Two {
    Division(const Library& library, Call& from)
        : Two(library, from), alike(step(Rule::Remainder, planRemainder)),
          divisor(convert(b.value(), alike.plan.second)),
          quotient(state.tape().settled(a.value() / divisor)) {}

    const Step& alike;
    const UReal divisor; ///< In the unit of the dividend.
    const UReal quotient;
};

void wholeQuotient(const Library& library, Call& call) {
    const Division division(library, call);
    division.give(roundedBy(trunc, call, division.quotient), division.state.number());
}

void remainderOf(const Library& library, Call& call) {
    const Division division(library, call);
    const UReal& dividend = division.a.value();
    const double times = std::trunc(division.quotient.x());
    // A quotient that is so large is whole for want of digits, and not because nothing is left.
    const bool isMultiple = times == division.quotient.x() && times != 0 && std::abs(times) < 1e13;
    const double rest = isMultiple ? 0 : std::fmod(dividend.x(), division.divisor.x()) + 0.0;
    UReal result = UReal::combined(rest, dividend, 1, division.divisor, -times);
    if (checkJump(call, division.quotient, nearestStepOf(division.quotient.x()), "remainder"))
        result = result.distortedBeyond(0);
    division.give(std::move(result), *division.alike.result);
}

using enum SharedFunction::Shape;

// clang-format off
constexpr SharedFunction wholeNumberTable[] = {
    {"Floor", "floor", Unary, rounded<floor>, "Rounds down, and keeps the uncertainty."},
    {"Ceiling", "ceil ceiling", Unary, rounded<ceil>, "Rounds up, and keeps the uncertainty."},
    {"Round", "round", Unary, rounded<round>, "Rounds to a whole number, and keeps the uncertainty."},
    {"Trunc", "trunc", Unary, rounded<trunc>, "Rounds towards zero, and keeps the uncertainty."},
    {"Div", "div Div", Binary, wholeQuotient, "How many whole times y fits into x."},
    {"Mod", "mod % Mod", Binary, remainderOf, "The remainder, with the sign and unit of x."},
    {"ToInteger", "toInteger ToInteger int", Whole, wholePart, "The whole part of what has no dimension."},
    {"Sign", "sign signum", Whole, signOf, "-1, 0 or 1, by the estimate."},
};
// clang-format on

} // namespace

std::span<const SharedFunction> wholeNumberFunctions() {
    return wholeNumberTable;
}

} // namespace fumlvm::measurement
