#pragma once

#include "vm/compile/compiler.h"
#include "vm/compile/structure/operands.h"
#include "vm/compile/structure/relation_text.h"

namespace fumlvm {

/// Adds the equations and conditions that a class's constraints state to its blueprint.
class RelationReader {
public:
    RelationReader(Compiler& compiler, Blueprint& blueprint, const Elements& attributes);

    /// Throws Error if its text is none of the forms that docs/systems.md lists.
    void read(const Element& constraint);
    /// A derived attribute is an equation, if anything is bound to it or computed from it.
    void readDerivation(const Element& property);

private:
    using Relations = std::vector<Relation>;

    std::optional<Relations> equationsIn(std::string_view text);
    Relation equation(std::string_view text, const Sides& sides);
    Relations script(std::string_view text);
    Relation condition(std::string_view text);

    /// Compiles a text, and adds its operands to the relation.
    Relation::Side side(std::string_view text, Relation& relation, SideOutline* outline = nullptr);
    Scope scopeOf(std::string_view text, Elements& attributes) const;
    bool mayBeBoolean(std::string_view text) const;

    Compiler& compiler_;
    Blueprint& blueprint_;
    AttributesByName attributes_;
    const Element* constraint_ = nullptr;
    const Element* specification_ = nullptr;
};

} // namespace fumlvm
