#pragma once

// Elements that specialize or redefine themselves, however indirectly. A model may have them, so whatever
// follows those relations must remember where it has been.

#include "vm/model/model.h"

namespace fumlvm {

/// Throws a cycle Error if the element is one, or is built on one.
void refuseCircularity(const Element& element);

/// An error for each such cycle that starts at one of the elements.
Diagnostics circularitiesAmong(const Elements& elements);

} // namespace fumlvm
