#pragma once

#include "library/unit_systems/aadl/equations.h"
#include "library/unit_systems/aadl/syntax.h"
#include "library/units/catalog.h"

#include <set>

namespace fumlvm::systems::aadl {

/// Its symbol stands for its first unit.
struct UnitType {
    const Namespace* home = nullptr;
    const Declaration* declaration = nullptr;
    /// Each unit in terms of the symbol, by its name in lower case.
    std::map<std::string, Product> units;
    bool isSound = true;

    std::string qualifiedName() const { return home->name + "::" + declaration->name; }
};

/// What the names and expressions of some namespaces mean, by the annex's naming and legality rules.
/// A function gives nothing if it has reported a fault, or depends on one that was reported before.
class Meaning {
public:
    struct Equation {
        Product quotient;          ///< Of its two sides.
        bool tiesToNumber = false; ///< It names a built-in unit that has no dimension, such as percent.
    };

    /// All three must outlive it. `catalog` has the units that `Builtin[...]` may name.
    Meaning(const std::vector<Namespace>& namespaces, const UnitCatalog& catalog, Diagnostics& faults);

    std::optional<Equation> equation(const Namespace& home, const Relation& relation);
    std::optional<std::vector<Symbol>> assertion(const Namespace& home, const Relation& relation);

    /// By their symbols' indices.
    const std::vector<UnitType>& types() const { return types_; }
    const std::vector<std::string>& dimensions() const { return dimensions_; }
    const Numbers& numbers() const { return numbers_; }

private:
    struct Member {
        const Namespace* home;
        const Declaration* declaration;
        std::uint32_t type;
    };
    /// The number stays apart from the symbols for as long as it can, so that it may be added or negative.
    struct Term {
        Rational number = 1;
        Product symbols;
    };
    /// What one side of an equation has been seen to use.
    struct Side {
        const Namespace& home;
        std::set<std::uint32_t> types;
        bool tiesToNumber = false;
    };

    template <class Action>
    bool attempt(const Location& location, Action action);
    void declare(const Namespace& home);
    void defineUnit(UnitType& type, const UnitDeclaration& unit);

    const Member* find(const Namespace& from, const Name& name) const;
    const Member& member(const Namespace& from, const Name& name) const;
    std::uint32_t typeNamed(const Namespace& from, const Name& name) const;
    Rational constant(const Namespace& from, const Expression& use) const;
    Product unit(const Expression& use, Side& side);
    Product builtIn(const std::string& name, Side& side);

    Term evaluate(const Expression& expression, Side& side);
    Rational rationalOf(const Expression& expression, Side& side);
    Term raised(const Term& base, const Rational& exponent);
    Product positive(const Term& term);

    const UnitCatalog& catalog_;
    Diagnostics& faults_;
    std::map<std::string, const Namespace*> propertySets_; ///< Keys are in lower case.
    std::map<std::string, Member> members_;
    std::vector<UnitType> types_;
    std::vector<std::string> dimensions_; ///< The symbols of the base units that ties have used.
    Numbers numbers_;
};

} // namespace fumlvm::systems::aadl
