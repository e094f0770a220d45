#include "library/quantities/decibels.h"

#include "library/units/levels.h"
#include "vm/support/diagnostic.h"
#include "vm/support/text.h"

#include <fmt/core.h>

// A plan's Measure is named here, and not left to braces: GCC 12 destroys a braced member that omits a
// field twice if a later initialiser throws.

namespace fumlvm::decibels {
namespace {

[[noreturn]] void refuse(const Measure& subject, std::string_view verb, const Measure& object,
                         std::string remedy, const char* code = "level-misuse") {
    throw Error(code,
                fmt::format("{}, is {} {}", describe(subject.unit, subject.kind), verb,
                            describe(object.unit, object.kind)),
                std::move(remedy));
}

/// "mW" for dBm.
std::string linearSymbolOf(const LevelScale& level) {
    const Unit& reference = level.reference;
    return (isDigit(reference.symbol().front()) ? Unit::coherent(reference.dimension()) : reference).symbol();
}

std::string levelSymbolFor(const Unit& unit) {
    const LevelScale scale = LevelScale::over(Unit::coherent(unit.dimension()));
    return scale.writtenUnit().value_or(scale.unit()).symbol();
}

/// 1 for a power, a voltage or a pressure, and 0 for a bandwidth, a noise temperature or a gain.
double signalsIn(const Unit& unit) {
    return unit.dimension().exponents()[Dimension::Mass].value();
}

/// Under strict rules, a gain must be counted as the level is: no nepers beside dBm.
Conversion gainOnScale(const Measure& gain, const LevelScale& level, UnitRules rules) {
    return planComparison({level.gain()}, {gain.unit}, rules).second;
}

/// For levels of different quantities, which give the level of their product or quotient: dBm/Hz + dBHz
/// is dBm. A gain counts as a level over 1.
std::optional<Plan> planCombination(const Unit& a, const Unit& b, int sign) {
    const LevelScale& theirs = *LevelScale::of(b);
    const LevelScale ours = isGain(a) ? LevelScale{{}, theirs.decade} : *LevelScale::of(a);
    const double signals = signalsIn(a) + sign * signalsIn(b);
    if (ours.decade != theirs.decade || a.isCompatibleWith(b) || (signals != 0 && signals != 1))
        return std::nullopt;
    const Unit factor = pow(theirs.reference, sign);
    LevelScale result{ours.reference * factor, ours.decade};
    std::optional<Unit> unit = result.writtenUnit();
    if (!isGain(a) && (!unit || unit->symbol().starts_with("dB("))) {
        result.reference = Unit::coherent(result.reference.dimension());
        unit = result.writtenUnit();
    }
    if (result.reference.isUnitless())
        unit = result.gain();
    if (!unit)
        return std::nullopt;
    const Unit first = isGain(a) ? result.gain() : LevelScale{result.reference / factor, ours.decade}.unit();
    return Plan{Measure{*unit}, {a, first}, {b, theirs.inStepsOf(1).unit()}};
}

/// For a sum or difference that has a logarithmic operand and no meaning.
void refuseMixture(const Measure& a, std::string_view verb, const Measure& b) {
    const LevelScale* level = LevelScale::of(a.unit) ? LevelScale::of(a.unit) : LevelScale::of(b.unit);
    if (level && a.unit.isCompatibleWith(b.unit))
        refuse(b, verb, a,
               fmt::format("to combine two signals, convert them with convertTo('{}') first; write a gain or "
                           "loss in dB",
                           linearSymbolOf(*level)));
    if (level)
        refuse(b, verb, a, "a level changes by a gain or loss, such as 3 dB",
               a.unit.isGeneral() == b.unit.isGeneral() || isGain(a.unit) ? "level-misuse"
                                                                          : "dimension-mismatch");
    const Unit& other = isGain(a.unit) ? b.unit : a.unit;
    if (isGain(a.unit) != isGain(b.unit) && other.isLinear() && !unitsStandingFor(other.dimension()).empty())
        refuse(b, verb, a, fmt::format("make it a level first, with convertTo('{}')", levelSymbolFor(other)),
               "dimension-mismatch");
}

/// A gain as the level of a plain number.
Unit asLevel(const Unit& gain) {
    if (gain.symbol().ends_with("Np"))
        throw Error("level-misuse", "a ratio in nepers may be one of amplitudes or of powers",
                    "use exp(q / 1 Np) or ln(ratio) * 1 Np for amplitudes, and convertTo('dB') for powers");
    return LevelScale{.step = gain.factor()}.unit();
}

} // namespace

std::optional<Plan> planSum(const Measure& a, const Measure& b, UnitRules rules) {
    const LevelScale* ours = LevelScale::of(a.unit);
    const LevelScale* theirs = LevelScale::of(b.unit);
    if (ours && isGain(b.unit))
        return Plan{a, {}, gainOnScale(b, *ours, rules)};
    if (theirs && isGain(a.unit))
        return Plan{b, gainOnScale(a, *theirs, rules), {}};
    if (ours && theirs)
        if (std::optional<Plan> plan = planCombination(a.unit, b.unit, 1))
            return plan;
    refuseMixture(a, "added to", b);
    return std::nullopt;
}

std::optional<Plan> planDifference(const Measure& a, const Measure& b, UnitRules rules) {
    const LevelScale* ours = LevelScale::of(a.unit);
    const LevelScale* theirs = LevelScale::of(b.unit);
    if (ours && isGain(b.unit))
        return Plan{a, {}, gainOnScale(b, *ours, rules)};
    if (ours && theirs && a.unit.isCompatibleWith(b.unit))
        return Plan{Measure{ours->gain()}, {}, planComparison(a, b, rules).second};
    if (theirs && (ours || isGain(a.unit)))
        if (std::optional<Plan> plan = planCombination(a.unit, b.unit, -1))
            return plan;
    refuseMixture(a, "subtracted from", b);
    return std::nullopt;
}

std::optional<Plan> planUncertainty(const Measure& a, const Measure& b, UnitRules rules) {
    const LevelScale* ours = LevelScale::of(a.unit);
    if (ours && isGain(b.unit))
        return Plan{a, {}, gainOnScale(b, *ours, rules)};
    if (a.unit != b.unit && (ours || LevelScale::of(b.unit)))
        refuse(b, "given as the uncertainty of", a, "give a level and a gain, as in 10 dBm ± 0.5 dB");
    if (!ours && !LevelScale::of(b.unit))
        refuseMixture(a, "given as the uncertainty of", b);
    return std::nullopt;
}

std::optional<Plan> planConversion(const Measure& from, const Unit& to) {
    if (isGain(from.unit) && to.isUnitless())
        return Plan{Measure{to}, {asLevel(from.unit), to}};
    if (isGain(to) && from.unit.isUnitless())
        return Plan{Measure{to}, {from.unit, asLevel(to)}};
    return std::nullopt;
}

void checkScaling(const Measure& a, const Measure& b, Exponent exponent) {
    const std::string_view verb = exponent == 1 ? "multiplied by" : "divided by";
    for (const Measure* operand : {&a, &b})
        if (const LevelScale* level = LevelScale::of(operand->unit))
            refuse(a, verb, b,
                   fmt::format("add or subtract decibels, such as 3 dB for twice the power, or convert it "
                               "with convertTo('{}') first",
                               linearSymbolOf(*level)));
    // A detector's volts per decibel are a quantity, but watts times decibels are a slip.
    const Unit& other = isGain(a.unit) ? b.unit : a.unit;
    if (isGain(a.unit) != isGain(b.unit) && signalsIn(other) > 0 && other.dimension().others().empty() &&
        (exponent == 1 || (isGain(b.unit) && other.isCompatibleWith(Unit("W")))))
        refuse(a, verb, b,
               fmt::format("add the gain to a level, from convertTo('{}'), or make it a ratio of powers with "
                           "convertTo('1')",
                           levelSymbolFor(other)));
}

void checkRelativeUncertainty(const Measure& a) {
    if (LevelScale::of(a.unit))
        throw Error("level-misuse", fmt::format("{}, is uncertain by a percentage", describe(a.unit, a.kind)),
                    "give its uncertainty in dB, as in 10 dBm ± 0.5 dB");
}

std::vector<Unit> unitsStandingFor(const Dimension& dimension) {
    for (const std::string_view text : {"dBW", "dBV", "dBµA", "dBSPL", "dBHz", "dBW/Hz", "dBW/m^2", "dBV/m"})
        if (const Unit level(text); level.dimension() == dimension)
            return {level.implying("").inSystem(UnitSystem::Any), level.delta()};
    return {};
}

} // namespace fumlvm::decibels
