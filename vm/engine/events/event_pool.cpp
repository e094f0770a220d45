#include "vm/engine/events/event_pool.h"

#include "vm/runtime/structured.h"

#include <algorithm>

namespace fumlvm {

void EventPool::defer(Occurrence occurrence) {
    const Request* request = occurrence.request();
    const void* event = request ? static_cast<const void*>(request->subject) : typeOf(occurrence.event);
    ++deferrals_;
    const std::uint64_t serial = releasedSerial_ != 0 ? releasedSerial_ : deferrals_;
    auto lane = std::ranges::find_if(lanes_, [&](Lane& other) {
        return other.event == event && other.port == occurrence.port &&
               other.queue[other.queue.size() - 1].serial < serial;
    });
    if (lane == lanes_.end())
        lane = lanes_.emplace(lane, event, occurrence.port, heap_);
    lane->queue.push({std::move(occurrence), serial, deferrals_});
}

void EventPool::forEachDeferred(const std::function<void(const Occurrence&)>& visit) {
    for (Lane& lane : lanes_)
        for (std::size_t i = 0; i < lane.queue.size(); ++i)
            visit(lane.queue[i].occurrence);
}

std::optional<Occurrence> EventPool::release(const Test& staysDeferred) {
    auto oldest = lanes_.end();
    for (auto lane = lanes_.begin(); lane != lanes_.end(); ++lane)
        if ((oldest == lanes_.end() || lane->queue[0].serial < oldest->queue[0].serial) &&
            !staysDeferred(lane->queue[0].occurrence, lane->queue[0].deferral))
            oldest = lane;
    if (oldest == lanes_.end()) {
        isRecalled_ = false;
        return std::nullopt;
    }
    releasedSerial_ = oldest->queue[0].serial;
    Occurrence released = oldest->queue.pop().occurrence;
    if (oldest->queue.empty())
        lanes_.erase(oldest);
    recall();
    return released;
}

} // namespace fumlvm
