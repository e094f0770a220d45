#pragma once

#include "vm/model/element.h"

namespace fumlvm {

/// What a message calls an element: its name, or for a nameless action what it does, as in "call Pay",
/// "send Start" or "read level". Traces and snapshots keep to Element::label.
std::string displayName(const Element& element);

/// The behavior, operation, signal, feature or classifier that an action is about; null if there is none.
const Element* subjectOf(const Element& action);

} // namespace fumlvm
