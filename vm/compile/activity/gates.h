#pragma once

// Edge weights and join specifications, as files write them.

#include "vm/model/element.h"

namespace fumlvm {

/// Whether an edge's weight may hold tokens back. 0, 1 and * are what tools write by themselves.
bool hasWeight(const Element& edge);

/// Whether a join node does something else than wait for all its edges. Tools write a Boolean literal, or
/// nothing, where the modeller has said nothing.
bool hasJoinSpecification(const Element& join);

} // namespace fumlvm
