#include "library/quantities/measure.h"
#include "library/units/catalog.h"
#include "library/units/levels.h"
#include "tools/cli/options.h"
#include "tools/session/measurements.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <ostream>

namespace fumlvm::cli {
namespace {

/// " + 32", or nothing for zero.
std::string offsetText(double offset) {
    return offset == 0 ? "" : fmt::format(" {} {:.15g}", offset < 0 ? '-' : '+', std::abs(offset));
}

/// What one of a unit, or `x` of it, is in another.
std::string equivalentText(double factor, double offset, const Unit& to) {
    // The unit 1/s, or 1 itself, takes the factor in place of its 1.
    if (to.symbol() == "1" || to.symbol().starts_with("1/"))
        return fmt::format("{:.15g}{}", factor, to.symbol().substr(1));
    if (offset == 0)
        return fmt::format("{:.15g} {}", factor, to.symbol());
    return fmt::format("({}x{}) {}", factor == 1 ? "" : fmt::format("{:.15g} ", factor), offsetText(offset),
                       to.symbol());
}

std::vector<std::string> rowOf(const Unit& unit, const UnitCatalog& catalog) {
    const std::string kind = unit.impliedKind().empty()
                                 ? std::string(catalog.usualKind(unit.dimension()).name())
                                 : unit.impliedKind();
    if (const LevelScale* level = LevelScale::of(unit))
        return {unit.name(), unit.symbol(), kind, "a level over " + level->reference.symbol()};
    return {unit.name(), unit.symbol(), kind,
            unit.isGeneral() ? "not linear"
                             : equivalentText(unit.factor(), unit.offset(), Unit::ofBases(unit.dimension()))};
}

bool mentions(const std::vector<std::string>& row, std::string_view word) {
    return toLower(join({row.begin(), row.end() - 1}, "\n")).find(toLower(word)) != std::string::npos;
}

ExitStatus listUnits(Invocation& invocation) {
    const UnitCatalog& catalog = invocation.workspace().units();
    const std::string word = invocation.arguments().text("WORD");
    std::vector<std::vector<std::string>> rows{{"Name", "Symbol", "Kind", "In base units"}};
    JsonWriter& json = invocation.json().key("units").beginObject();
    // Where the user has defined units, those are what is asked for.
    for (const Unit& unit :
         (invocation.arguments().has("--define") ? catalog : UnitCatalog::standard()).units()) {
        if (std::vector<std::string> row = rowOf(unit, catalog); mentions(row, word)) {
            rows.push_back(std::move(row));
            writeMembers(json.key(unit.name()).beginObject(), unit);
            json.end();
        }
    }
    if (!invocation.wantsJson())
        invocation.console().out << (rows.size() > 1 ? tableText(rows) : "No unit matches.\n");
    return ExitStatus::Done;
}

void showConversion(Invocation& invocation, const Unit& from, const Unit& to) {
    const bool areLevels = LevelScale::of(from) && LevelScale::of(to);
    const Conversion conversion = planConversion({from}, to).first; // It refuses what convertTo does.
    if (!from.isCompatibleWith(to) || (!areLevels && (from.isGeneral() || to.isGeneral())))
        throw Error("unsupported", fmt::format("no factor leads from {} to {}", from.symbol(), to.symbol()),
                    "convert a value, with convertTo in 'fumlvm eval'");
    const double factor = conversion.slope(0);
    const double offset = conversion(0);
    if (invocation.wantsJson())
        invocation.json().key("factor").real(factor).key("offset").real(offset);
    else
        invocation.console().out << fmt::format("{} {} = {}\n", offset == 0 ? "1" : "x", from.symbol(),
                                                equivalentText(factor, offset, to));
}

ExitStatus convertUnits(Invocation& invocation) {
    const UnitCatalog& catalog = invocation.workspace().units();
    try {
        const Unit from = catalog.parse(invocation.arguments().text("FROM"));
        showConversion(invocation, from, catalog.parse(invocation.arguments().text("TO")));
        return ExitStatus::Done;
    } catch (const Error& error) {
        invocation.report(error.diagnostic());
        return ExitStatus::Fault;
    }
}

} // namespace

Command unitsListCommand() {
    return {.name = "units list",
            .summary = "List the units.",
            .description = "Prefixes, plurals and products of them are understood too, but not listed.",
            .operands = {{"WORD", "Only the units with this text in their name, symbol or kind.", true}},
            .groups = {{"Units", {defineOption()}}, fileOptions()},
            .examples = {"pressure"},
            .perform = listUnits};
}

Command unitsConvertCommand() {
    return {
        .name = "units convert",
        .summary = "Give the factor from one unit to another.",
        .description = "Between scales such as °C and °F, or dBm and dBW, there is an offset too.",
        .operands = {{"FROM", "A unit: km/h, 'kg m s^-2', degC."}, {"TO", "A unit of the same dimension."}},
        .groups = {{"Units", {defineOption()}}, fileOptions()},
        .examples = {"mph m/s", "degC degF"},
        .perform = convertUnits};
}

} // namespace fumlvm::cli
