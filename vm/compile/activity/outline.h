#pragma once

#include "vm/program/activity.h"

namespace fumlvm {

/// An edge as it was drawn, before any node is put on it.
struct DrawnEdge {
    const Element* element = nullptr;
    Index source = noIndex;
    Index target = noIndex;
    Index via = noIndex; ///< The merge or join that was put before its target, if one was.
};

/// Where an input pin gets its value from, if no flow brings one.
enum class Supply : std::uint8_t { Flows, Context, Placeholder };

/// Said when a node fires, or if it is an error, thrown.
struct Remark {
    const Element* element = nullptr;
    Diagnostic diagnostic;
};

/// What the compiler's passes need to know of a node, and the engine does not.
struct NodeOutline {
    Index end = 0;     ///< After the last of its pins and inner nodes.
    Range cells;       ///< Its own, and theirs.
    Indices sources;   ///< Of its flows.
    Range temporaries; ///< The cells that its steps add.
    DrawnEdge flow;    ///< The edge that it was put on, if it was not drawn itself.
    Supply supply = Supply::Flows;
};

} // namespace fumlvm
