#pragma once

#include "vm/program/activity.h"

namespace fumlvm {

class Firing;
class Frame;

/// Something that one of a frame's nodes waits for. Each kind is a subclass, which the event layer or a
/// callee points at, and which unregisters itself when it is destroyed.
class Wait : public Box {
public:
    enum class Kind : std::uint8_t {
        Event,
        Duration,
        Call,
        Handler,    ///< The bodies of the node's exception handlers.
        Handling,   ///< The node is such a body, and has exceptions to deal with.
        Firings,    ///< The firings of a reentrant action that have been put aside.
        Iterations, ///< The same, of a parallel expansion region.
    };

    Wait(Kind of, Frame& in, Index at) : kind(of), frame(in), node(at), place(at) {}

    /// Its node is terminated. It gives up the executions that it waits for.
    virtual void cancel() {}
    /// Whether it could end without time passing, while its frame is on the call stack.
    virtual bool canEndNow() const {
        return kind == Kind::Call || kind == Kind::Firings || kind == Kind::Iterations;
    }

    const Kind kind;
    Frame& frame;
    const Index node;         ///< noIndex for a constraint of the activity itself.
    Index place;              ///< The node, as far as structured nodes are concerned: see Decision::place.
    bool holdsUp = true;      ///< The structured nodes around it, and the activity, cannot end before it.
    Firing* firing = nullptr; ///< Where it is while it has been put aside.
};

using WaitList = HeapVector<Pinned<Wait>>;

inline bool isHeldUp(const WaitList& waits) {
    for (const Pinned<Wait>& wait : waits)
        if (wait->holdsUp)
            return true;
    return false;
}

} // namespace fumlvm
