#pragma once

// What a run says about the tokens and accepters that it leaves behind.

#include "vm/engine/executions/options.h"
#include "vm/engine/tokens/frame.h"
#include "vm/runtime/world.h"

namespace fumlvm {

/// Whether some running node has part of what it needs. It looks at the marking, not at values.
bool hasStuckNodes(const Frame& frame);

/// Names each such node, and what it lacks, unless an event that is awaited could still bring that.
void reportStuckNodes(const Frame& frame, Severity severity, World& world);

/// Names the required outputs that have no value, and says whether there were any.
bool reportMissingOutputs(const Frame& frame, World& world);

void reportEarlyRegion(const Node& region, World& world);

void reportWaiting(const Frame& frame, Index accepter, World& world);

std::vector<TokenView> tokensIn(const Frame& frame);

} // namespace fumlvm
