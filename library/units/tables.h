#pragma once

// The tables of standard units. They are constant data with an index that the compiler builds, and a
// row's unit is made when it is first asked for, so a run pays only for the units that it names.

#include "library/units/unit.h"

#include <cstdint>
#include <span>

namespace fumlvm {

/// In the order in which they are searched.
enum class UnitTable : std::uint8_t { Core, Trade, Ucum };

/// A symbol is matched exactly, and a name in any case.
enum class WordForm : std::uint8_t { Symbol, Name };

namespace unit_traits {

// The prefixes, in groups.
constexpr unsigned Fractions = 1U << 0U;   ///< milli to yocto
constexpr unsigned NearOne = 1U << 1U;     ///< centi to hecto
constexpr unsigned Multiples = 1U << 2U;   ///< kilo and above
constexpr unsigned PowersOfTwo = 1U << 3U; ///< kibi and above

constexpr unsigned Plain = 0;
constexpr unsigned Prefixed = Fractions | NearOne | Multiples;
constexpr unsigned Binary = Multiples | PowersOfTwo;
constexpr unsigned Imperial = 1U << 4U;
constexpr unsigned AnySystem = 1U << 5U;
constexpr unsigned Alias = 1U << 6U; ///< Not a unit of its own, but a spelling of its definition.
constexpr unsigned Bels = 1U << 7U;  ///< The level of its definition, counted in bels.

} // namespace unit_traits

struct UnitRow {
    /// Between a number on a scale that is not linear and one in the row's definition.
    struct Functions {
        double (*toReference)(double);
        double (*fromReference)(double);
    };

    std::string_view symbols;
    std::string_view names;
    std::string_view definition;
    unsigned traits = unit_traits::Plain;
    std::string_view kind;
    double offset = 0;
    const Functions* functions = nullptr;

    std::string_view words(WordForm form) const { return form == WordForm::Symbol ? symbols : names; }
    UnitTable table() const;
    const Unit& unit() const;
};

struct PrefixRow {
    std::string_view symbol;
    std::string_view name;
    double base;
    int exponent;
    unsigned group;

    Factor factor() const;
    /// Those of 2022 are not UCUM's, and would only make words into units: req, rar.
    bool isOnlyForCore() const { return base == 10 && (exponent > 24 || exponent < -24); }
};

/// The rows of the tables up to this one.
std::span<const UnitRow> unitRows(UnitTable last);
/// Of several spellings of a prefix, the first is printed.
std::span<const PrefixRow> prefixRows();
/// The first row that has this word, and takes this group of prefixes if one is given.
const UnitRow* findRow(WordForm form, std::string_view word, unsigned prefixGroup = 0);
/// Whether a word is among some that blanks separate.
bool isAmong(std::string_view word, std::string_view words, WordForm form = WordForm::Symbol);

} // namespace fumlvm
