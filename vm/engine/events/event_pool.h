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

    void add(Occurrence&& occurrence) {
        fresh_.push(std::move(occurrence));
        ++added_;
    }
    /// Keeps the one that was taken last, for after the next recall(). It keeps its place among the others.
    void defer(Occurrence occurrence);
    /// The object's accepters have changed, so what it deferred may be wanted now.
    void recall() { isRecalled_ = !lanes_.empty(); }

    bool mayHaveNext() const { return isRecalled_ || !fresh_.empty(); }
    /// After a recall, the oldest deferred one that `staysDeferred` lets go; else the oldest of the others.
    /// The test also gets the count of deferrals() that its last deferral brought.
    template <class AnyTest>
    std::optional<Occurrence> take(const AnyTest& staysDeferred) {
        releasedSerial_ = 0;
        if (std::optional<Occurrence> released = isRecalled_ ? release(staysDeferred) : std::nullopt)
            return released;
        return fresh_.empty() ? std::nullopt : std::optional(fresh_.pop());
    }

    // Counts since the start.
    std::uint64_t added() const { return added_; }
    std::uint64_t taken() const { return added_ - fresh_.size(); }
    std::uint64_t deferrals() const { return deferrals_; }

    void forEachDeferred(const std::function<void(const Occurrence&)>& visit);

private:
    struct Deferred {
        Occurrence occurrence;
        std::uint64_t serial = 0;   ///< Of its first deferral.
        std::uint64_t deferral = 0; ///< Of its last.
    };
    /// Deferred occurrences of one event at one port, oldest first. Only the oldest is offered again, so a
    /// long queue costs no more than a short one.
    struct Lane {
        Lane(const void* of, const Element* at, Heap& heap) : event(of), port(at), queue(heap) {}

        const void* event;
        const Element* port;
        Fifo<Deferred> queue;
    };

    using Test = std::function<bool(const Occurrence&, std::uint64_t)>;

    std::optional<Occurrence> release(const Test& staysDeferred);

    Heap& heap_;
    Fifo<Occurrence> fresh_;
    std::list<Lane> lanes_; ///< None is empty.
    std::uint64_t added_ = 0;
    std::uint64_t deferrals_ = 0;
    std::uint64_t releasedSerial_ = 0; ///< Zero unless the one that was taken last had been deferred.
    bool isRecalled_ = false;
};

} // namespace fumlvm
