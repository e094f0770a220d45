#pragma once

#include "library/units/catalog.h"
#include "library/units/tables.h"

namespace fumlvm {

/// Why a word that looks like a unit is not read as one.
struct RefusedWord {
    std::string_view symbols;
    std::string_view names;
    std::string_view why;
    std::string_view remedy;
};

/// Null if it is not refused.
const RefusedWord* standardRefusalOf(std::string_view word);

/// Finds the unit that one word names: among a catalog's own, and then in the standard tables.
class UnitWords {
public:
    explicit UnitWords(const UnitCatalog& catalog, UnitTable last = UnitTable::Ucum)
        : catalog_(catalog), last_(last) {}

    /// The word may have a prefix, be in the plural, or have underscores for the blanks of a phrase.
    std::optional<Unit> find(std::string_view word) const;
    /// Only as it is listed.
    std::optional<Unit> findListed(WordForm form, std::string_view key) const;
    /// Whether it is one of the catalog's own, which may have any name at all, such as "gallon (US)".
    bool isAdded(std::string_view text) const;
    /// A unit of the catalog's own is never refused.
    const RefusedWord* refusalOf(std::string_view word) const;
    /// The remedy for a word that is not found.
    std::string suggestionFor(std::string_view word) const;

    /// In lower case, with underscores for blanks.
    static std::string keyOfName(std::string_view name);
    /// Whether units.def has the word. Those of the other tables give way to a user's unit system.
    static bool isCore(std::string_view word);

private:
    const UnitCatalog::Index& added(WordForm form) const;
    std::optional<Unit> findTaking(WordForm form, std::string_view key, unsigned prefixGroup,
                                   UnitTable last) const;
    std::optional<Unit> findPrefixed(WordForm form, std::string_view key) const;
    std::optional<Unit> findPlain(std::string_view word) const;
    Unit prefixed(const Unit& unit, std::string_view symbol, std::string_view name,
                  const Factor& factor) const;
    std::vector<std::string> wordsLike(std::string_view word) const;
    std::string productIn(std::string_view word) const;

    const UnitCatalog& catalog_;
    UnitTable last_;
};

/// What follows "degrees", "deg" or "°" at the start of a word or phrase; empty if it has no such start.
std::string_view afterDegrees(std::string_view word);

} // namespace fumlvm
