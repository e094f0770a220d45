#pragma once

#include "vm/compile/compiler.h"
#include "vm/compile/structure/structure_index.h"

namespace fumlvm {

/// The part of the Compiler that knows composite structures: their blueprints, the routines of default
/// construction, and calls through ports.
class StructureCompiler {
public:
    StructureCompiler(Compiler& compiler, Blueprints& blueprints)
        : compiler_(compiler), blueprints_(blueprints), index_(compiler.model()) {}

    const StructureIndex& index() const { return index_; }
    const Blueprints& blueprints() const { return blueprints_; }
    const Blueprint& blueprint(const Elements& classifiers);

    /// Gives a new object of a class, or of an instance specification, with its parts, ports and first
    /// values.
    const Routine& builder(const Element& subject);
    /// Makes the links of its context, solves its equations and starts its parts.
    const Routine& commissioning();
    /// Both, on its context, as the method of a «Create» operation.
    const Routine& constructor(const Element& operation);

    /// See Routine::delegation.
    const Routine& delegation(const Element& operation);
    /// An edit of a property, with whatever a system needs to follow it.
    Native followEdits(const Element& property, Native edit, bool mayRemove) const;
    /// A property's reader, which in a system also gives the parts that subset it.
    Native withSubsets(const Element& property, Native read) const;

private:
    friend class Construction;

    /// Gives its context its parts, ports and first values.
    const Routine& filler(const Element& subject);
    /// As builder(), but within one scope an instance specification has only one object.
    const Routine& objectOf(const Element& instance);
    /// Throws Error if default construction of the class would never end.
    void requireFinite(const Element& classifier);

    Compiler& compiler_;
    Blueprints& blueprints_;
    StructureIndex index_;
    std::unordered_set<const Element*> finite_;
    const Routine* commissioning_ = nullptr;
};

} // namespace fumlvm
