#pragma once

#include "vm/program/routine.h"

namespace fumlvm {

/// Sets Node::isCyclic.
void markCyclicActions(Activity& activity);

/// Of the decisions whose branches are all open, those at which the first would be taken for ever, as they
/// lie on a cycle that no other decision can leave.
Indices findChoicesInEndlessCycles(const Activity& activity, const Indices& openChoices);

/// The routines of instances and derived attributes that need their own value.
Indices circularDefinitions(const Program& program);

} // namespace fumlvm
