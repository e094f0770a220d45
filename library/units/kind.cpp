#include "library/units/kind.h"

#include "library/units/catalog.h"
#include "library/units/levels.h"
#include "library/units/rate_kinds.h"
#include "vm/support/diagnostic.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace {

constexpr StandardKind kindTable[] = {
#include "library/units/kinds.def"
};

/// "an absorbed dose" for AbsorbedDose.
std::string wordsFor(std::string_view kind) {
    const auto* row = std::ranges::find(kindTable, kind, &StandardKind::name);
    std::string words(kind);
    if (row != std::end(kindTable)) {
        words.clear();
        for (const char letter : row->aliases.empty() ? kind : row->aliases.substr(0, row->aliases.find(' ')))
            words += letter < 'a' && !words.empty() ? std::string{' ', letter} : std::string{letter};
        words = toLower(words);
    }
    return (words.find_first_of("aeiouAEIOU") == 0 ? "an " : "a ") + words;
}

bool isMistakenDegree(const Unit& unit, const Unit& other) {
    return (unit.symbol() == "C" || unit.symbol() == "F") && other.dimension() == Dimension::ofBase("K");
}

std::string remedyForNumberBeside(const Unit& unit) {
    if (unit.isLinear())
        return fmt::format("give the number a unit, such as {0}, or divide the quantity by 1 {0}",
                           unit.symbol());
    if (unit.isGeneral())
        return fmt::format("give the number a unit, such as {}", unit.symbol());
    return fmt::format("give the number a unit: (x) {} is a point and (x) {} a difference; q.uncertainty() "
                       "is q.u() with its unit",
                       unit.symbol(), unit.delta().symbol());
}

} // namespace

Kind::Kind(std::string name, std::optional<Unit> unit)
    : data_(std::make_shared<const Data>(Data{std::move(name), std::move(unit)})) {}

Kind Kind::standard(std::string_view name) {
    if (Kind kind = UnitCatalog().kind(name))
        return kind;
    std::vector<std::string> names;
    for (const StandardKind& row : kindTable)
        names.emplace_back(row.name);
    throw Error("unknown-unit", fmt::format("'{}' is not a known kind of quantity", name),
                didYouMean(name, names));
}

std::span<const StandardKind> standardKinds() {
    return kindTable;
}

Kind rateKindOf(const Unit& unit) {
    for (const auto& [name, exponent] : unit.impliedKinds())
        if (Kind rate = UnitCatalog::standard().kind(name + "Rate");
            rate && exponent == 1 && *rate.dimension() == unit.dimension())
            return rate;
    return {};
}

std::string describe(const Unit& unit, const Kind& kind) {
    if (LevelScale::of(unit) || isGain(unit))
        return (isGain(unit) ? "a gain, " : "a level, ") + unit.symbol();
    const Kind rate = rateKindOf(unit);
    const Kind usual = rate ? rate : UnitCatalog().usualKind(unit.dimension());
    std::string_view name = kind ? kind.name() : unit.impliedKind();
    name = name.empty() ? usual.name() : name;
    if (!name.empty())
        return fmt::format("{}, {}", wordsFor(name), unit.symbol());
    if (unit.isUnitless())
        return unit.symbol() == "1" ? "a plain number, without a unit" : "a ratio, " + unit.symbol();
    return "a quantity, " + unit.symbol();
}

std::string remedyFor(const Unit& a, const Unit& b) {
    if (a.dimension().withoutAngle() == b.dimension().withoutAngle())
        return "angle is a dimension, so rad is not 1: multiply or divide by 1 rad, or by 1 rev for whole "
               "turns";
    if (isMistakenDegree(a, b) || isMistakenDegree(b, a))
        return "C is the coulomb and F the farad: write degC or degF for temperatures";
    if (isGain(a) ? LevelScale::of(b) != nullptr : isGain(b) && LevelScale::of(a))
        return "a level, such as dBm, counts from a reference, and a gain is the difference of two levels";
    if (a.isUnitless() || b.isUnitless())
        return remedyForNumberBeside(a.isUnitless() ? b : a);
    Dimension gap = a.dimension() / b.dimension();
    const auto& exponents = gap.exponents();
    const auto* first = std::ranges::find_if(exponents, [](Exponent exponent) { return exponent != 0; });
    if (first != exponents.end() && first->numerator() < 0)
        gap = pow(gap, -1);
    return fmt::format("they differ by {}: look for a missing factor or divisor",
                       describe(Unit::coherent(gap)));
}

} // namespace fumlvm
