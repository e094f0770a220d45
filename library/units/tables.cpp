#include "library/units/tables.h"

#include "library/units/levels.h"
#include "library/units/parser.h"

#include <algorithm>
#include <cmath>
#include <mutex>

namespace fumlvm {
namespace tables {
namespace {

using namespace unit_traits;

constexpr UnitRow::Functions acidity{[](double pH) { return std::pow(10, -pH); },
                                     [](double molar) { return -std::log10(molar); }};
constexpr UnitRow::Functions hundredTangents{[](double rise) { return std::atan(rise / 100); },
                                             [](double angle) { return 100 * std::tan(angle); }};
constexpr UnitRow::Functions binaryLogarithm{[](double bits) { return std::exp2(bits); },
                                             [](double count) { return std::log2(count); }};
constexpr UnitRow::Functions squareRoot{[](double root) { return root * root; },
                                        [](double square) { return std::sqrt(square); }};

constexpr UnitRow rows[] = {
#include "library/units/units.def"
    {}, // An empty row ends a table.
#include "library/units/trade_units.def"
    {},
#include "library/units/ucum.def"
};

constexpr std::size_t endOfTable(std::size_t row) {
    while (row < std::size(rows) && !(rows[row].symbols.empty() && rows[row].names.empty()))
        ++row;
    return row;
}

constexpr std::array tableEnds{endOfTable(0), endOfTable(endOfTable(0) + 1), std::size(rows)};

// Micro has three spellings: the micro sign, the Greek letter and u.
// clang-format off
constexpr PrefixRow prefixes[] = {
    {"k", "kilo", 10, 3, Multiples},      {"m", "milli", 10, -3, Fractions},    {"c", "centi", 10, -2, NearOne},
    {"µ", "micro", 10, -6, Fractions},    {"μ", "micro", 10, -6, Fractions},    {"u", "micro", 10, -6, Fractions},
    {"M", "mega", 10, 6, Multiples},      {"n", "nano", 10, -9, Fractions},     {"G", "giga", 10, 9, Multiples},
    {"da", "deca", 10, 1, NearOne},       {"da", "deka", 10, 1, NearOne},       {"d", "deci", 10, -1, NearOne},
    {"h", "hecto", 10, 2, NearOne},       {"T", "tera", 10, 12, Multiples},     {"p", "pico", 10, -12, Fractions},
    {"P", "peta", 10, 15, Multiples},     {"f", "femto", 10, -15, Fractions},   {"E", "exa", 10, 18, Multiples},
    {"a", "atto", 10, -18, Fractions},    {"Z", "zetta", 10, 21, Multiples},    {"z", "zepto", 10, -21, Fractions},
    {"Y", "yotta", 10, 24, Multiples},    {"y", "yocto", 10, -24, Fractions},   {"R", "ronna", 10, 27, Multiples},
    {"r", "ronto", 10, -27, Fractions},   {"Q", "quetta", 10, 30, Multiples},   {"q", "quecto", 10, -30, Fractions},
    {"Ki", "kibi", 1024, 1, PowersOfTwo}, {"Mi", "mebi", 1024, 2, PowersOfTwo}, {"Gi", "gibi", 1024, 3, PowersOfTwo},
    {"Ti", "tebi", 1024, 4, PowersOfTwo}, {"Pi", "pebi", 1024, 5, PowersOfTwo}, {"Ei", "exbi", 1024, 6, PowersOfTwo},
    {"Zi", "zebi", 1024, 7, PowersOfTwo}, {"Yi", "yobi", 1024, 8, PowersOfTwo},
};
// clang-format on

constexpr char lowered(char c) {
    return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}

/// Takes the first of some words that blanks separate.
constexpr std::string_view takeFirst(std::string_view& words) {
    std::size_t length = 0;
    while (length < words.size() && words[length] != ' ')
        ++length;
    const std::string_view first = words.substr(0, length);
    words.remove_prefix(length < words.size() ? length + 1 : length);
    return first;
}

constexpr std::size_t slotCount = 4096;

constexpr std::size_t slotOf(std::string_view word) {
    std::uint32_t hash = 2166136261U; // FNV-1a
    for (const char c : word)
        hash = (hash ^ static_cast<unsigned char>(lowered(c))) * 16777619U;
    return hash % slotCount;
}

/// A hash table from words to row numbers plus one. Probing meets the rows of a word in their order.
constexpr auto slots = [] {
    std::array<std::uint16_t, slotCount> all{};
    for (std::size_t row = 0; row < std::size(rows); ++row) {
        for (std::string_view words : {rows[row].symbols, rows[row].names}) {
            while (!words.empty()) {
                std::size_t slot = slotOf(takeFirst(words));
                while (all[slot] != 0)
                    slot = (slot + 1) % slotCount;
                all[slot] = static_cast<std::uint16_t>(row + 1);
            }
        }
    }
    return all;
}();

Unit defined(const UnitRow& row) {
    std::string_view symbols = row.symbols;
    std::string_view names = row.names;
    const std::string_view symbol = takeFirst(symbols);
    Unit unit =
        row.definition.empty() ? Unit::ofBases(Dimension::ofBase(symbol)) : parseDefinition(row.definition);
    if ((row.traits & Alias) != 0)
        return unit;
    if (row.offset != 0)
        unit = Unit::affine(unit, {}, row.offset);
    if (row.functions)
        unit = Unit::general(unit, row.functions->toReference, row.functions->fromReference);
    if ((row.traits & Bels) != 0)
        unit = LevelScale::of(unit)->inStepsOf(10).unit();
    if ((row.traits & (Imperial | AnySystem)) != 0)
        unit = unit.inSystem((row.traits & Imperial) != 0 ? UnitSystem::Imperial : UnitSystem::Any);
    if (!row.kind.empty())
        unit = unit.implying(std::string(row.kind));
    return unit.named(std::string(symbol), std::string(takeFirst(names)));
}

} // namespace
} // namespace tables

UnitTable UnitRow::table() const {
    const auto row = static_cast<std::size_t>(this - tables::rows);
    return static_cast<UnitTable>(std::ranges::upper_bound(tables::tableEnds, row) -
                                  tables::tableEnds.begin());
}

const Unit& UnitRow::unit() const {
    // Like a static constant of its own for each row: made once, whichever thread asks first.
    struct Made {
        std::once_flag once;
        std::optional<Unit> unit;
    };
    static std::array<Made, std::size(tables::rows)> all;
    Made& made = all[static_cast<std::size_t>(this - tables::rows)];
    std::call_once(made.once, [&] { made.unit = tables::defined(*this); });
    return *made.unit;
}

Factor PrefixRow::factor() const {
    const Factor step = pow(Factor(base), exponent / 2);
    return step * step * pow(Factor(base), exponent % 2); // pow() itself is exact only for small exponents.
}

std::span<const UnitRow> unitRows(UnitTable last) {
    return {tables::rows, tables::tableEnds[static_cast<std::size_t>(last)]};
}

std::span<const PrefixRow> prefixRows() {
    return tables::prefixes;
}

const UnitRow* findRow(WordForm form, std::string_view word, unsigned prefixGroup) {
    using namespace tables;
    for (std::size_t slot = slotOf(word); slots[slot] != 0; slot = (slot + 1) % slotCount) {
        const UnitRow& row = rows[slots[slot] - 1];
        if ((row.traits & prefixGroup) == prefixGroup && isAmong(word, row.words(form), form))
            return &row;
    }
    return nullptr;
}

bool isAmong(std::string_view word, std::string_view words, WordForm form) {
    while (!words.empty()) {
        const std::string_view listed = tables::takeFirst(words);
        if (form == WordForm::Symbol ? listed == word
                                     : std::ranges::equal(listed, word, {}, tables::lowered, tables::lowered))
            return true;
    }
    return false;
}

} // namespace fumlvm
