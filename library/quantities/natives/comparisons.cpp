// Comparing and choosing. A Boolean or a choice has no uncertainty of its own, so these warn where it should.

#include "library/quantities/extremes.h"
#include "library/quantities/natives/operations.h"

#include <fmt/core.h>

namespace fumlvm::measurement {
namespace {

using Relation = bool (*)(std::partial_ordering);

void warnOfCloseCall(const Call& call) {
    warnOfUncertainty(
        call,
        fmt::format(
            "{} and {} are too close to call, and what follows from comparing them does not show that",
            toText(call[0]), toText(call[1])),
        "use --uncertainty montecarlo, or decide by probabilityBelow(a, b)");
}

/// `a` and `b` are in one unit, and the relation was found to hold or not.
void checkVerdict(const Call& call, const UReal& a, const UReal& b, Relation holds, bool verdict) {
    if (!a.isWithin(2, b) || !mayWarnOfUncertainty(call))
        return;
    if (isTooCloseToCall(a, b))
        return warnOfCloseCall(call);
    const bool differ = std::abs(a.x() - b.x()) > 1e-12 * (std::abs(a.x()) + a.u());
    if (differ && holds(a.x() <=> b.x()) != verdict)
        warnOfUncertainty(
            call,
            fmt::format("{} and {} surely differ, but count as equal because their intervals overlap",
                        toText(call[0]), toText(call[1])),
            "compare their difference with zero");
}

template <Relation holds>
void test(const Library& library, Call& call) {
    // Reals cannot tell large Integers apart.
    if (call[0].is(ValueKind::Integer) && call[1].is(ValueKind::Integer)) {
        call.result() = Value::boolean(holds(call[0].asInteger() <=> call[1].asInteger()));
        return;
    }
    const Two two(library, call);
    const Plan& plan = two.comparison().plan;
    const UReal& a = two.a.value();
    const UReal& b = two.b.value();
    const bool verdict = holds(plan.compare(a, b));
    if (a.mayBeUncertain() || b.mayBeUncertain())
        plan.apply(a, b, [&](const UReal& x, const UReal& y) { checkVerdict(call, x, y, holds, verdict); });
    call.result() = Value::boolean(verdict);
}

void choose(const Library& library, Call& call, std::partial_ordering wanted) {
    const Two two(library, call);
    const Step& step = two.comparison();
    const UReal& a = two.a.value();
    const UReal& b = two.b.value();
    const QuantityOperand& chosen =
        isSecondChosen(wanted, step.plan, a, two.a.measure().unit, b, two.b.measure().unit) ? two.b : two.a;
    UReal result = chosen.value();
    const auto isCloseCall = [&](const UReal& x, const UReal& y) {
        // Once the warning is given, the quick test will do.
        return x.isWithin(2, y) && (!mayWarnOfUncertainty(call) || isTooCloseToCall(x, y));
    };
    if ((a.mayBeUncertain() || b.mayBeUncertain()) && step.plan.apply(a, b, isCloseCall)) {
        result = result.distortedBeyond(0);
        if (mayWarnOfUncertainty(call))
            warnOfCloseCall(call);
    }
    two.give(std::move(result),
             step.result->measure.kind ? named(two.state, chosen.tag(), *step.result) : chosen.tag());
}

void least(const Library& library, Call& call) {
    choose(library, call, std::partial_ordering::less);
}

void greatest(const Library& library, Call& call) {
    choose(library, call, std::partial_ordering::greater);
}

using enum SharedFunction::Shape;

// clang-format off
constexpr SharedFunction comparisonTable[] = {
    {"LessThan", "< lessThan lt", Test, test<std::is_lt>,
     "Whether the interval of x lies wholly below that of y.",
     "_Y8bSsIZXEeac_O_NHDIeYg", "_pMiOsIZYEeac_O_NHDIeYg"},
    {"LessEq", "<= lessEq le lessThanOrEquals", Test, test<std::is_lteq>,
     "Whether x is less than y or equal to it."},
    {"GreaterThan", "> greaterThan gt", Test, test<std::is_gt>, "Whether y is less than x."},
    {"GreaterEq", ">= greaterEq ge greaterThanOrEquals", Test, test<std::is_gteq>,
     "Whether y is less than x or equal to it."},
    {"Equals", "= equals", Test, test<std::is_eq>, "Whether the intervals overlap."},
    {"Distinct", "<> distinct", Test, test<std::is_neq>, "Whether the intervals lie apart."},
    {"Min", "min Min", Binary, least, "The one with the lesser estimate."},
    {"Max", "max Max", Binary, greatest, "The one with the greater estimate."},
};
// clang-format on

} // namespace

const Step& Two::comparison() const {
    const UnitRules given = state.library().options.rules;
    const UnitRules rules = rulesToCompare(a.value(), b.value(), given);
    return state.step(rules == given ? Rule::Comparison : Rule::ZeroComparison, a.tag(), b.tag(),
                      [&] { return planComparison(a.measure(), b.measure(), rules); });
}

std::span<const SharedFunction> comparisonFunctions() {
    return comparisonTable;
}

} // namespace fumlvm::measurement
