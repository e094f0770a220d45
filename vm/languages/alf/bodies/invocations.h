#pragma once

// Calls of behaviors and operations, and signals that are sent.

#include "vm/languages/alf/bodies/overloads.h"

namespace fumlvm::alf {

/// `target(arguments)`
Typed invocation(Translation& t, const Expression& call);
/// `source->name(arguments)`
Typed sequenceOperation(Translation& t, const Expression& arrow);
/// Calls the behavior of that name, or else the library's function of that spelling.
Typed callNamed(Translation& t, const QualifiedName& name, const Arguments& arguments);
/// `q.unit` or `x.u`: a function of one measured value, written as its attribute. Nothing if there is none.
std::optional<Typed> aspectOfMeasured(Translation& t, const Typed& holder, const QualifiedName::Part& name);

/// Whether a statement is `this(…)`, `super(…)`, or another call of a constructor on `this`.
bool callsConstructor(Translation& t, const Statement& statement);

} // namespace fumlvm::alf
