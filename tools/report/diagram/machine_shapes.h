#pragma once

// What the layout of a state machine needs beyond that of an activity. An activity is left as it is.

#include "tools/report/diagram/drawing.h"

namespace fumlvm::report {

/// For each link, whether it leads back towards the start of its region. Turned round, it needs no detour
/// from the bottom of one state to the top of another.
std::vector<bool> backwardLinks(const Drawing& drawing);

/// An external transition between a state and its own substate leaves that state. So where its route ends on
/// the inside of the border, this adds a turn on the outside.
void hookExternalTransitions(Drawing& drawing);

/// Stretches the outermost regions of each state and machine to its border, and to its head.
void fillStatesWithRegions(Drawing& drawing);

} // namespace fumlvm::report
