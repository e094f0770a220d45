#include "library/units/catalog.h"

#include "library/units/parser.h"
#include "library/units/words.h"
#include "vm/support/diagnostic.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace {

std::vector<Unit> unitsOfTables() {
    std::vector<Unit> units;
    for (const UnitRow& row : unitRows(UnitTable::Ucum))
        if (!row.symbols.empty() && (row.traits & unit_traits::Alias) == 0)
            units.push_back(row.unit());
    return units;
}

} // namespace

UnitCatalog UnitCatalog::buildStandard() {
    UnitCatalog catalog;
    catalog.isStandard_ = true;
    for (const StandardKind& row : standardKinds()) {
        const Kind kind(std::string(row.name), parseDefinition(row.unit));
        catalog.add(kind);
        for (const std::string_view alias : split(row.aliases, " "))
            catalog.add(kind, alias);
    }
    return catalog;
}

const UnitCatalog& UnitCatalog::standard() {
    static const UnitCatalog catalog = buildStandard();
    return catalog;
}

const std::vector<Unit>& UnitCatalog::units() const {
    if (!isStandard_)
        return units_;
    static const std::vector<Unit> all = unitsOfTables();
    return all;
}

Unit UnitCatalog::parse(std::string_view text) const {
    return parseUnit(*this, text, true);
}

std::optional<Unit> UnitCatalog::tryParse(std::string_view text) const {
    try {
        return parseUnit(*this, text, false);
    } catch (const Error&) {
        return std::nullopt;
    }
}

std::optional<Unit> UnitCatalog::find(std::string_view word) const {
    return UnitWords(*this).find(word);
}

std::optional<Unit> UnitCatalog::equalTo(const Unit& unit) const {
    if (const auto own = std::ranges::find(units_, unit); own != units_.end())
        return *own;
    std::map<std::string_view, const Unit*> prefixable; // By symbol, which decides between Bq and Hz.
    for (const UnitRow& row : unitRows(UnitTable::Core)) {
        if (row.unit() == unit)
            return row.unit();
        if (row.traits == unit_traits::Prefixed && row.unit().isCompatibleWith(unit) && unit.isLinear())
            for (const std::string_view symbol : split(row.symbols, " "))
                prefixable.emplace(symbol, &row.unit());
    }
    for (const auto& [symbol, known] : prefixable)
        for (const PrefixRow& prefix : prefixRows())
            if (prefix.factor() * known->exactFactor() == unit.exactFactor())
                return find(std::string(prefix.symbol).append(symbol));
    return std::nullopt;
}

Kind UnitCatalog::kind(std::string_view name) const {
    if (const auto own = kindsByName_.find(name); own != kindsByName_.end())
        return own->second;
    return isStandard_ ? Kind() : standard().kind(name);
}

Kind UnitCatalog::usualKind(const Dimension& dimension) const {
    // Here the standard kinds come first: a model's Radius does not become the usual length.
    for (const UnitCatalog* catalog : {&standard(), this})
        for (const Kind& known : catalog->kinds_)
            if (known.dimension() && *known.dimension() == dimension && !dimension.isOne())
                return known;
    return {};
}

void UnitCatalog::enter(Index& index, const std::string& key, const Entry& added) {
    // Restating a standard unit must not hide the prefixes that it takes.
    const WordForm form = &index == &names_ ? WordForm::Name : WordForm::Symbol;
    if (UnitWords(*this, UnitTable::Core).findListed(form, key) == added.unit)
        return;
    if (!index.emplace(key, added).second)
        throw Error("inconsistent-units", fmt::format("the unit '{}' has two different definitions", key),
                    "rename one of them");
}

void UnitCatalog::add(const Unit& unit, Prefixes prefixes, const std::vector<std::string>& symbols) {
    enter(symbols_, unit.symbol(), {unit, prefixes});
    for (const std::string& symbol : symbols)
        enter(symbols_, symbol, {unit, prefixes});
    // A name is read in any case and in the plural, which would make a short symbol match too much.
    constexpr std::size_t shortestWord = 4;
    if (unit.name() != unit.symbol() || unit.name().size() >= shortestWord)
        enter(names_, UnitWords::keyOfName(unit.name()), {unit, prefixes});
    units_.push_back(unit);
}

void UnitCatalog::addName(std::string_view name, const Unit& unit) {
    enter(names_, UnitWords::keyOfName(name), {unit, Prefixes::None});
}

void UnitCatalog::addPrefix(std::string_view symbol, std::string_view name, const Factor& factor) {
    prefixes_.push_back({std::string(symbol.empty() ? name : symbol), UnitWords::keyOfName(name), factor});
}

void UnitCatalog::add(const Kind& kind, std::string_view alias) {
    if (kindsByName_.emplace(alias.empty() ? kind.name() : alias, kind).second && alias.empty())
        kinds_.push_back(kind);
}

} // namespace fumlvm
