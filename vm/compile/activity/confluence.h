#pragma once

// Where flows meet in a sketch. In UML an action waits for all its flows, but people draw two arrows into one
// for "either", and draw data that nothing provides.

#include "vm/compile/activity/outline.h"

namespace fumlvm {

/// Flows, by their position among the activity's.
using Flows = std::vector<std::size_t>;

struct Confluence {
    Index node = noIndex; ///< An action or decision.
    /// Any one of these is enough for it, once all its flows have a token.
    std::vector<Flows> alternatives;
};

struct SketchedFlows {
    std::vector<Confluence> merges;
    Flows ignored;   ///< Waiting for them would be for ever, at once or in the second round of a loop.
    Flows valueless; ///< They end at a pin, but bring it only a control or null token.
    Indices unfedPins;
    Indices sharedBuffers; ///< Several actions wait for them, and only one could have each token.
};

SketchedFlows readSketchedFlows(const Activity& activity, const std::vector<DrawnEdge>& flows);

} // namespace fumlvm
