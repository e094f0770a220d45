#pragma once

#include "vm/runtime/fifo.h"
#include "vm/runtime/occurrence.h"

#include <functional>
#include <list>
#include <optional>

namespace fumlvm {

/// The occurrences that have reached an object, and have yet to be accepted or discarded.
class EventPool {
public:
    explicit EventPool(Heap& heap) : heap_(heap), fresh_(heap) {}

    void add(Occurrence&& occurrence) { fresh_.push(std::move(occurrence)); }
    /// Keeps one that has been taken, for after the next recall().
    void defer(Occurrence occurrence);
    /// The object's accepters have changed, so what it deferred may be wanted now.
    void recall() { isRecalled_ = !lanes_.empty(); }

    bool mayHaveNext() const { return isRecalled_ || !fresh_.empty(); }
    /// After a recall, the oldest deferred one that `staysDeferred` lets go; else the oldest of the others.
    template <class AnyTest>
    std::optional<Occurrence> take(const AnyTest& staysDeferred) {
        if (std::optional<Occurrence> released = isRecalled_ ? release(staysDeferred) : std::nullopt)
            return released;
        return fresh_.empty() ? std::nullopt : std::optional(fresh_.pop());
    }

private:
    struct Deferred {
        Occurrence occurrence;
        std::uint64_t serial = 0;
    };
    /// The deferred occurrences of one event at one port. Only the oldest is offered again, so they keep
    /// their order, and a long queue costs no more than a short one.
    struct Lane {
        Lane(const void* of, const Element* at, Heap& heap) : event(of), port(at), queue(heap) {}

        const void* event;
        const Element* port;
        Fifo<Deferred> queue;
    };

    std::optional<Occurrence> release(const std::function<bool(const Occurrence&)>& staysDeferred);

    Heap& heap_;
    Fifo<Occurrence> fresh_;
    std::list<Lane> lanes_; ///< None is empty.
    std::uint64_t serial_ = 0;
    bool isRecalled_ = false;
};

} // namespace fumlvm
