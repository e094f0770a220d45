#include "library/quantities/measure.h"

#include "library/quantities/decibels.h"
#include "library/units/catalog.h"
#include "library/units/levels.h"
#include "library/units/rate_kinds.h"
#include "vm/support/diagnostic.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace {

std::string wordsOf(const Measure& measure) {
    return describe(measure.unit, measure.kind);
}

/// What was attempted, for messages: `subject`, is `verb` `object`.
struct Attempt {
    const Measure& subject;
    std::string_view verb;
    const Measure& object;

    [[noreturn]] void fail(const char* code, std::string remedy, std::string_view why = {}) const {
        throw Error(code, fmt::format("{}, is {} {}{}", wordsOf(subject), verb, wordsOf(object), why),
                    std::move(remedy));
    }
    [[noreturn]] void failAsOtherKind() const {
        fail("kind-mismatch",
             "they have one dimension but are different kinds of quantity; if this is meant, "
             "drop a kind with unnamed(q)");
    }
};

/// The name that only a unit implies gives way to a kind of the user's: their Work may be in joules.
bool yieldsTo(const Measure& measure, const Kind& kind) {
    return measure.kindName().empty() || measure.kindName() == kind.name() ||
           (!measure.kind && !UnitCatalog::standard().kind(kind.name()));
}

Kind kindOf(const Measure& measure) {
    if (measure.kind)
        return measure.kind;
    if (measure.kindName().empty())
        return rateKindOf(measure.unit);
    const Kind standard = UnitCatalog::standard().kind(measure.kindName());
    return standard ? standard : Kind(measure.unit.impliedKind(), measure.unit);
}

/// What is made from a difference is one too, whatever its unit, until its dimension cancels.
Unit inheriting(const Unit& unit, const Unit& from) {
    const bool becomesOne = from.isDelta() && !unit.isDelta() && unit.isLinear() && !unit.isUnitless();
    return becomesOne ? unit.asDifference() : unit;
}

bool isTemperature(const Unit& unit) {
    return unit.dimension() == Dimension::ofBase("K");
}

/// Whether one has a factor of some kind where the other has one of another, as mGy/h and mSv/h do.
bool haveRivalFactors(const Unit& a, const Unit& b) {
    const auto surplusOf = [](const Unit& unit, const Unit& other) {
        std::vector<Kind> kinds;
        auto others = other.impliedKinds();
        for (const auto& [name, exponent] : unit.impliedKinds())
            if (const Kind kind = UnitCatalog::standard().kind(name);
                kind && exponent != 0 && exponent != others[name])
                kinds.push_back(kind);
        return kinds;
    };
    for (const Kind& ours : surplusOf(a, b))
        for (const Kind& theirs : surplusOf(b, a))
            if (ours.name() != theirs.name() && *ours.dimension() == *theirs.dimension())
                return true;
    return false;
}

/// A kind stands for its own unit: an AbsorbedDoseRate has a gray in it, even when it is in W/kg.
bool areRivals(const Measure& a, const Measure& b) {
    return haveRivalFactors(a.kind.unit().value_or(a.unit), b.kind.unit().value_or(b.unit));
}

/// A unit that was only chosen to show a product gives way to the kind's own: a torque is not in J.
Measure withKind(const Unit& unit, const Kind& kind) {
    const std::optional<Unit> own = kind.unit();
    const bool wasChosen = own && own->symbol() != unit.symbol() && *own == unit &&
                           unit.impliedKind().empty() &&
                           unit.symbol() == Unit::coherent(unit.dimension()).symbol();
    return {wasChosen ? inheriting(*own, unit) : unit, kind};
}

/// The measure, in a's unit, of values that must agree in dimension and kind.
Measure agree(const Measure& a, const Measure& b, const Attempt& attempt) {
    if (!a.unit.isCompatibleWith(b.unit))
        attempt.fail("dimension-mismatch", remedyFor(a.unit, b.unit));
    if (areRivals(a, b))
        attempt.failAsOtherKind();
    if (b.kindName().empty() || a.kindName() == b.kindName() || (a.kind && yieldsTo(b, a.kind)))
        return a.kind || !b.kind ? a : Measure{a.unit, b.kind};
    if (a.kindName().empty() || (b.kind && yieldsTo(a, b.kind)))
        return withKind(a.unit, kindOf(b));
    attempt.failAsOtherKind();
}

void requireOneSystem(const Measure& a, const Measure& b, const Attempt& attempt) {
    const UnitSystem ours = a.unit.system();
    const UnitSystem theirs = b.unit.system();
    if (ours != theirs && ours != UnitSystem::Any && theirs != UnitSystem::Any)
        attempt.fail("system-mismatch", "convert one of them with convertTo",
                     ", but strict units do not mix metric and imperial");
}

void requireOneScale(const Measure& a, const Measure& b, const Attempt& attempt, UnitRules rules) {
    if (rules != UnitRules::Strict)
        return;
    requireOneSystem(a, b, attempt);
    if (a.unit != b.unit)
        attempt.fail("scale-mismatch", fmt::format("convert it first: convertTo('{}')", a.unit.symbol()),
                     ", but strict units never change a scale unasked");
}

[[noreturn]] void failAsNotLinear(const Unit& unit, const Attempt& attempt) {
    const std::string coherent = Unit::coherent(unit.dimension()).symbol();
    if (unit.isGeneral())
        attempt.fail("affine-misuse", fmt::format("convert it to {} first", coherent),
                     fmt::format(", but {} is not a linear unit", unit.symbol()));
    attempt.fail(
        "affine-misuse",
        fmt::format("write a difference in {}, or convert to {} first", unit.delta().symbol(), coherent),
        fmt::format(", but {} has an offset", unit.symbol()));
}

/// For adding or subtracting `b`, which must be a difference.
Plan planShift(const Measure& a, const Measure& b, const Attempt& attempt, UnitRules rules) {
    Measure result = agree(a, b, attempt);
    if (!b.unit.isLinear() || a.unit.isGeneral())
        failAsNotLinear(b.unit.isLinear() ? a.unit : b.unit, attempt);
    requireOneScale({a.unit.delta()}, b, attempt, rules);
    return {std::move(result), {}, {b.unit, a.unit.delta()}};
}

/// A difference plus what is, or may be, a point is in the point's unit, as if they had changed places.
bool takesSecondUnit(const Unit& a, const Unit& b) {
    return a.isDelta() && !b.isDelta() && !b.isGeneral() && (b.offset() != 0 || isTemperature(b) || a == b);
}

void requireLinear(const Measure& a, const Measure& b, const Attempt& attempt) {
    for (const Measure* operand : {&a, &b})
        if (!operand->unit.isLinear())
            failAsNotLinear(operand->unit, attempt);
}

Plan planScaling(const Measure& a, const Measure& b, Exponent exponent, UnitRules rules) {
    const Attempt attempt{a, exponent == 1 ? "multiplied by" : "divided by", b};
    decibels::checkScaling(a, b, exponent);
    requireLinear(a, b, attempt);
    if (b.isNumber())
        return {a};
    if (a.isNumber() && exponent == 1)
        return {b};
    const Unit coherent = inheriting(Unit::coherent(a.unit.dimension() * pow(b.unit.dimension(), exponent)),
                                     a.unit.isDelta() ? a.unit : b.unit);
    const Plan::Caveat caveat = coherent.isUnitless() ? Plan::Caveat::Ratio : Plan::Caveat::None;
    if (rules == UnitRules::Strict) {
        requireOneSystem(a, b, attempt);
        const Unit product = a.unit * pow(b.unit, exponent);
        return {.result = {product == coherent ? coherent : product}, .caveat = caveat};
    }
    // Units that cancel do so exactly, without a detour through the SI that would round both numbers.
    if (caveat == Plan::Caveat::Ratio)
        return {Measure{coherent}, {a.unit, pow(b.unit, exponent * -1)}, {}, caveat};
    return {Measure{coherent}, planCoherent(a).first, planCoherent(b).first};
}

} // namespace

UReal convert(const UReal& value, const Conversion& conversion) {
    if (conversion.isIdentity())
        return value;
    return value.mapped(conversion(value.x()), value.mayBeUncertain() ? conversion.slope(value.x()) : 0);
}

double settled(double x) {
    // Each operand, the conversion and the operation may have been rounded by half a unit in the last place.
    constexpr double rounding = 2.5 * std::numeric_limits<double>::epsilon();
    constexpr double largest = 1e13; // Above it, fractions that are meant come too close.
    const double nearest = std::round(2 * x) / 2;
    return std::abs(x) < largest && std::abs(x - nearest) <= rounding * std::abs(x) ? nearest : x;
}

std::partial_ordering Plan::compare(const UReal& a, const UReal& b) const {
    if (first.isIdentity() && second.isIdentity())
        return a <=> b;
    const UReal left = convert(a, first);
    const UReal right = convert(b, second);
    const double rounding = 2 * std::numeric_limits<double>::epsilon() * std::abs(left.x());
    return std::abs(left.x() - right.x()) <= rounding ? std::partial_ordering::equivalent : left <=> right;
}

Plan planSum(const Measure& a, const Measure& b, UnitRules rules) {
    if (std::optional<Plan> plan = decibels::planSum(a, b, rules))
        return *plan;
    const Attempt attempt{b, "added to", a};
    if (!takesSecondUnit(a.unit, b.unit))
        return planShift(a, b, attempt, rules);
    Plan plan = planShift(b, a, attempt, rules);
    std::swap(plan.first, plan.second);
    return plan;
}

Plan planDifference(const Measure& a, const Measure& b, UnitRules rules) {
    if (std::optional<Plan> plan = decibels::planDifference(a, b, rules))
        return *plan;
    const Attempt attempt{b, "subtracted from", a};
    if (a.unit.isLinear() || b.unit.isLinear() || a.unit.isGeneral() || b.unit.isGeneral()) {
        Plan plan = planShift(a, b, attempt, rules);
        if (!a.unit.isLinear() && !b.unit.isDelta() && isTemperature(b.unit))
            plan.caveat = Plan::Caveat::AmbiguousTemperature;
        return plan;
    }
    const Measure agreed = agree(a, b, attempt);
    requireOneScale(a, b, attempt, rules);
    return {{a.unit.delta(), agreed.kind}, {}, {b.unit, a.unit}};
}

Plan planProduct(const Measure& a, const Measure& b, UnitRules rules) {
    return planScaling(a, b, 1, rules);
}

Plan planQuotient(const Measure& a, const Measure& b, UnitRules rules) {
    return planScaling(a, b, -1, rules);
}

Plan planRemainder(const Measure& a, const Measure& b, UnitRules rules) {
    const Attempt attempt{a, "divided into whole parts of", b};
    requireLinear(a, b, attempt);
    return planShift(a, b, attempt, rules);
}

Plan planComparison(const Measure& a, const Measure& b, UnitRules rules) {
    const Attempt attempt{a, "compared with", b};
    const Measure agreed = agree(a, b, attempt);
    if (a.unit.isDelta() ? b.unit.offset() != 0 : b.unit.isDelta() && a.unit.offset() != 0)
        failAsNotLinear(a.unit.isDelta() ? b.unit : a.unit, attempt);
    requireOneScale(a, b, attempt, rules);
    if (!a.unit.isGeneral() || (LevelScale::of(a.unit) && LevelScale::of(b.unit)))
        return {agreed, {}, {b.unit, a.unit}};
    // A general unit need not rise with its reference, nor be invertible.
    Plan plan = planCoherent(agreed);
    plan.second = {b.unit, plan.result.unit};
    return plan;
}

Plan planUncertainty(const Measure& a, const Measure& b, UnitRules rules) {
    if (std::optional<Plan> plan = decibels::planUncertainty(a, b, rules))
        return *plan;
    const Attempt attempt{b, "given as the uncertainty of", a};
    if (a.unit == b.unit)
        return {agree(a, b, attempt)};
    return planShift(a, {b.unit.delta(), b.kind}, attempt, rules);
}

Plan planPower(const Measure& base, double exponent) {
    if (exponent == 0 || exponent == 1)
        return {exponent == 0 ? Measure() : base};
    const auto attempt = [&] {
        return fmt::format("{}, is raised to the power {}", wordsOf(base), exponent);
    };
    if (!base.unit.isLinear())
        throw Error("affine-misuse", attempt(),
                    fmt::format("convert it to {} first", Unit::coherent(base.unit.dimension()).symbol()));
    if (base.unit.isUnitless())
        return {{}, planCoherent(base).first};
    const std::optional<Exponent> fraction = Exponent::near(exponent);
    if (!fraction)
        throw Error("dimension-mismatch", attempt(),
                    "a unit's exponent must be a small fraction, such as 1/3");
    const Unit power = pow(base.unit, *fraction);
    return {{power.isCoherent() ? inheriting(Unit::coherent(power.dimension()), power) : power}};
}

Plan planConversion(const Measure& from, const Unit& to) {
    if (std::optional<Plan> plan = decibels::planConversion(from, to))
        return *plan;
    const Measure target{to};
    const Measure agreed = agree(target, from, {from, "converted to", target});
    return {{inheriting(to, from.unit), agreed.kind}, {from.unit, to}};
}

Plan planCoherent(const Measure& from) {
    const Kind kind = kindOf(from);
    const Measure result = withKind(inheriting(Unit::coherent(from.unit.dimension()), from.unit), kind);
    return {result, {from.unit, result.unit}};
}

Plan planNaming(const Measure& from, const Kind& kind) {
    const Measure target{kind.unit().value_or(from.unit), kind};
    const Attempt attempt{from, "used as", target};
    if (!from.unit.isCompatibleWith(target.unit))
        attempt.fail("dimension-mismatch", remedyFor(from.unit, target.unit));
    if (!yieldsTo(from, kind) || areRivals(from, target))
        attempt.fail(
            "kind-mismatch",
            fmt::format("they are different kinds of quantity; if this is meant, write {}(unnamed(q))",
                        kind.name()));
    return {from.kind ? Measure{from.unit, kind} : withKind(from.unit, kind)};
}

Plan planArgument(const Measure& from, std::string_view function, bool mayBeAngle) {
    if (!from.unit.isUnitless() && !(mayBeAngle && from.unit.dimension() == Dimension::ofBase("rad")))
        throw Error(
            "dimension-mismatch",
            fmt::format("{} takes {}, but is given {}", function,
                        mayBeAngle ? "an angle or a plain number" : "a plain number", wordsOf(from)),
            from.unit.isLinear()
                ? fmt::format("divide it by a reference value, such as 1 {}", from.unit.symbol())
                : fmt::format("convert it to {0}, and divide that by a reference value, such as 1 {0}",
                              Unit::coherent(from.unit.dimension()).symbol()));
    return {{}, planCoherent(from).first};
}

} // namespace fumlvm
