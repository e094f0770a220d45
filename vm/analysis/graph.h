#pragma once

#include "vm/program/activity.h"
#include "vm/support/digraph.h"

namespace fumlvm::analysis {

/// From each node to those that its firing can enable: along edges, from a pin to its action, and
/// from an action to its output pins and to what is inside it.
Arcs enablingArcs(const Activity& activity);

/// Whether an action cannot fire until values have come to this input pin.
bool isRequired(const Node& pin);

/// The nodes that may ever get a token or fire, whichever way the decisions go.
std::vector<bool> liveNodes(const Activity& activity);

} // namespace fumlvm::analysis
