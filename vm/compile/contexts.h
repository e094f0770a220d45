#pragma once

// Cameo's conventions for the object that a behavior works on.

#include "vm/compile/compiler.h"

namespace fumlvm {

/// Whether that pin of the action takes the object that it works on, and one of class `context` would do.
bool canWorkOn(const Element& action, PropertyName pin, const Element& context);

/// The type that an input pin's action needs there, as far as that is known; null otherwise.
const Element* typeWantedAt(const Element& pin);

/// Whether a behavior that belongs to no class, or one that it calls, names features of `context`.
bool needsContext(Compiler& compiler, const Element& behavior, const Element& context);

} // namespace fumlvm
