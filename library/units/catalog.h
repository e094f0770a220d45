#pragma once

#include "library/units/kind.h"

#include <vector>

namespace fumlvm {

/// The units, prefixes and kinds that text may name: the standard ones, and any that are added,
/// which come first. It costs nothing to make, and threads may read one together.
class UnitCatalog {
public:
    /// The prefixes that a unit takes. Added prefixes go with every unit that takes any.
    enum class Prefixes { None, All, Multiples, Binary };

    /// Reads a unit as people write it: "km/h", "kg·m/s²", "mm[Hg]", "metres per second".
    /// Throws an unknown-unit Error, with a suggestion if it has one.
    Unit parse(std::string_view text) const;
    /// The same, but it gives nothing for what is no unit.
    std::optional<Unit> tryParse(std::string_view text) const;
    /// The unit that one word names, perhaps with a prefix or in the plural.
    std::optional<Unit> find(std::string_view word) const;
    /// A named unit in which numbers mean the same.
    std::optional<Unit> equalTo(const Unit& unit) const;
    /// The kind with this name or alias; unnamed if there is none.
    Kind kind(std::string_view name) const;
    /// The kind that an unnamed value of this dimension is shown as; unnamed if there is none.
    Kind usualKind(const Dimension& dimension) const;

    /// Makes a unit known by its symbol, its name and these further symbols. A new base dimension is
    /// `Unit::ofBases(Dimension::ofBase("parcel"))`. Throws Error if one of them was added with
    /// another meaning.
    void add(const Unit& unit, Prefixes prefixes = Prefixes::None,
             const std::vector<std::string>& symbols = {});
    /// One more name for a unit, read in any case. It throws as add() does.
    void addName(std::string_view name, const Unit& unit);
    void addPrefix(std::string_view symbol, std::string_view name, const Factor& factor);
    /// The kind goes by its name, or else by `alias`.
    void add(const Kind& kind, std::string_view alias = {});

    /// What was added, in order.
    const std::vector<Unit>& units() const;
    const std::vector<Kind>& kinds() const { return kinds_; }
    /// The catalog to which the standard ones were added. It is built when it is first needed.
    static const UnitCatalog& standard();

private:
    struct Entry {
        Unit unit;
        Prefixes prefixes;
    };
    struct Prefix {
        std::string symbol;
        std::string name;
        Factor factor;
    };
    using Index = std::map<std::string, Entry, std::less<>>;

    static UnitCatalog buildStandard();
    void enter(Index& index, const std::string& key, const Entry& added);

    Index symbols_;
    Index names_; ///< In lower case, with underscores for blanks.
    std::vector<Prefix> prefixes_;
    std::vector<Unit> units_;
    std::vector<Kind> kinds_;
    std::map<std::string, Kind, std::less<>> kindsByName_;
    bool isStandard_ = false;

    friend class UnitWords;
};

} // namespace fumlvm
