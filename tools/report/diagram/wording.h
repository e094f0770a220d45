#pragma once

// How names and values are written on any kind of diagram.

#include "vm/model/element.h"

namespace fumlvm::report {

/// The name without the hash codes that Alf's compiler appends: "Tuple@5c8b3fb1".
std::string plainName(const Element& element);
/// That of the element which a property refers to; empty if there is none.
std::string nameAt(const Element& element, PropertyName key);
/// Whether a tool made the name up from the metaclass: "DecisionNode3", "merge".
bool hasStockName(const Element& element);
/// The metaclass, after the kind of a pseudostate or internal transition: "ChoicePseudostate".
std::string kindNameOf(const Element& element);

/// A value specification, which may be null.
std::string specificationText(const Element* value);

} // namespace fumlvm::report
