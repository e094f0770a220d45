#pragma once

// What an AADL file says about units. All else in it is passed over.

#include "library/unit_systems/rational.h"
#include "vm/support/diagnostic.h"

namespace fumlvm::systems::aadl {

struct Name {
    std::string qualifier; ///< The property set; empty if none is written.
    std::string identifier;

    std::string text() const { return qualifier.empty() ? identifier : qualifier + "::" + identifier; }
};

struct Expression {
    enum class Kind : std::uint8_t {
        Number,   ///< `number`
        Constant, ///< `number` times the constant `name`
        Unit,     ///< `name[unit]`
        Sum,
        Product,
        Power, ///< The base, then exponents.
    };

    Kind kind = Kind::Number;
    bool isInverse = false; ///< It is subtracted in a sum, and divides in a product.
    bool hasUnits = false;
    Rational number;
    Name name;
    std::string unit;
    std::vector<Expression> parts;
};

/// `name => base * factor`. The first of a type has no base.
struct UnitDeclaration {
    std::string name;
    std::string base;
    Expression factor;
    int line = 0;
};

/// One name of a property set.
struct Declaration {
    enum class Kind : std::uint8_t { UnitType, Constant, Other, Malformed };

    Kind kind = Kind::Other;
    std::string name;
    int line = 0;
    std::vector<UnitDeclaration> units;
    Expression value;
};

/// An equation, which has two sides, or an assertion that unit types are independent.
struct Relation {
    std::vector<Expression> sides;
    std::vector<Name> independent;
    std::string text;
    int line = 0;
};

/// A property set or a package.
struct Namespace {
    std::string name;
    bool isPackage = false;
    Location location;
    std::vector<std::string> imports;
    std::vector<Declaration> declarations;
    std::vector<Relation> relations;

    Location at(int line) const { return {location.file, line, name}; }
};

/// After a fault it goes on with the next declaration or relation, so that all are reported.
std::vector<Namespace> parse(std::string_view text, const std::string& path, Diagnostics& faults);

} // namespace fumlvm::systems::aadl
