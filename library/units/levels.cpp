#include "library/units/levels.h"

#include "library/units/parser.h"
#include "library/units/tables.h"
#include "library/units/unit_data.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace fumlvm {
namespace {

/// The quantities whose square is proportional to a power (ISO 80000-1, annex C), and the antenna factor
/// that leads from one of them to another.
constexpr std::string_view rootPowerUnits = "V A Pa V/m A/m T N m m/s m/s^2 1/m";

} // namespace

bool isGain(const Unit& unit) {
    return !unit.dimension().others().empty() && unit.isLinear() && unit.dimension() == gainDimension();
}

const LevelScale* LevelScale::of(const Unit& unit) {
    const auto& curve = unit.data_->curve;
    return curve && curve->level ? &*curve->level : nullptr;
}

LevelScale LevelScale::over(const Unit& reference) {
    const auto fits = [&](std::string_view text) {
        return parseDefinition(text).isCompatibleWith(reference);
    };
    return {reference, std::ranges::any_of(split(rootPowerUnits, " "), fits) ? 20.0 : 10.0};
}

Unit LevelScale::unit() const {
    const double perDecade = decade / step;
    const auto ratioOf = [=](double level) { return std::pow(10, level / perDecade); };
    Unit::Data data = *reference.data_;
    data.curve = std::make_shared<const Unit::Curve>(
        Unit::Curve{ratioOf, [=](double ratio) { return perDecade * std::log10(ratio); },
                    [=](double level) { return ratioOf(level) * std::numbers::ln10 / perDecade; }, *this});
    data.isDelta = false;
    data.rename(fmt::format("dB({})", reference.symbol()));
    return Unit(std::move(data));
}

std::optional<Unit> LevelScale::writtenUnit() const {
    const std::string& symbol = reference.symbol();
    const std::size_t slash = std::min(symbol.find('/'), symbol.size());
    const UnitRow* row = findRow(WordForm::Symbol, "dB" + symbol.substr(0, slash));
    const LevelScale* head = row ? of(row->unit()) : nullptr;
    if (step != 1)
        return std::nullopt;
    if (head && head->decade == decade && head->reference.symbol() == symbol.substr(0, slash))
        return unit().named(row->unit().symbol() + symbol.substr(slash), "");
    if (decade != over(reference).decade)
        return std::nullopt;
    // dB(A) would be a weighted sound level, and dB(m) is too like dBm.
    if (isAmong(symbol, "A C m"))
        return unit().named(fmt::format("dB(1 {})", symbol), "");
    return symbol == "1/K" ? unit().named("dB/K", "") : unit();
}

Unit LevelScale::gain() const {
    return parseDefinition(step == 1 ? "dB" : "bel");
}

} // namespace fumlvm
