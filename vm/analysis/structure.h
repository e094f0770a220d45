#pragma once

#include "vm/analysis/graph.h"
#include "vm/compile/compiler.h"

namespace fumlvm::analysis {

// The graph is that of the activity's enablingArcs.

/// Nodes that can never fire, cycles that never end, and guards that have nothing to test.
void checkControl(const Activity& activity, const Digraph& graph, Diagnostics& diagnostics);

/// Pins that have no parameter, and flows between declared types that do not conform.
void checkConnections(const Activity& activity, const Digraph& graph, Compiler& compiler,
                      Diagnostics& diagnostics);

} // namespace fumlvm::analysis
