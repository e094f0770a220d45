#pragma once

#include "vm/program/activity.h"

namespace fumlvm {

/// An edge as it was drawn, before any node is put on it.
struct DrawnEdge {
    const Element* element = nullptr;
    Index source = noIndex;
    Index target = noIndex;
};

/// What the compiler's passes need to know of a node, and the engine does not.
struct NodeOutline {
    Index end = 0;     ///< After the last of its pins and inner nodes.
    Range cells;       ///< Its own, and theirs.
    Indices sources;   ///< Of its flows.
    Range temporaries; ///< The cells that its steps add.
    DrawnEdge flow;    ///< The edge that it was put on, if it was not drawn itself.
};

} // namespace fumlvm
