#pragma once

// The life of objects and data values: creation, initialisation, reclassification and destruction.

#include "vm/languages/alf/bodies/overloads.h"

namespace fumlvm::alf {

/// `new Type(arguments)`, or `new(arguments)` for the expected type.
Typed creation(Translation& t, const Expression& expression, const Typing* expected);
/// The same for a type that is known, with the constructor that has its name.
Typed create(Translation& t, const BoundType& type, const Arguments& arguments, Offset offset);
/// Starts the classifier behaviors of a class and of those above it, but for `except`.
void startBehaviors(Translation& t, const Element& type, Register object, Offset offset,
                    const Element* except = nullptr);
/// What a constructor does before its own statements. `constructed` are the superclasses that it has seen to
/// itself.
void initialize(Translation& t, const Element& type, const Elements& constructed, Offset offset);
void classify(Translation& t, const Statement& statement);
/// With their parts and links.
void destroy(Translation& t, Register objects, Offset offset);
/// `Type.allInstances()`
Typed extentOf(Translation& t, const Referent& type, Offset offset);

} // namespace fumlvm::alf
