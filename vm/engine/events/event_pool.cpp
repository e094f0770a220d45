#include "vm/engine/events/event_pool.h"

#include "vm/runtime/structured.h"

#include <algorithm>

namespace fumlvm {

void EventPool::defer(Occurrence occurrence) {
    const Request* request = occurrence.request();
    const void* event = request ? static_cast<const void*>(request->subject) : typeOf(occurrence.event);
    auto lane = std::ranges::find_if(
        lanes_, [&](const Lane& other) { return other.event == event && other.port == occurrence.port; });
    if (lane == lanes_.end())
        lane = lanes_.emplace(lane, event, occurrence.port, heap_);
    lane->queue.push({std::move(occurrence), ++serial_});
}

std::optional<Occurrence> EventPool::release(const std::function<bool(const Occurrence&)>& staysDeferred) {
    auto oldest = lanes_.end();
    for (auto lane = lanes_.begin(); lane != lanes_.end(); ++lane)
        if ((oldest == lanes_.end() || lane->queue[0].serial < oldest->queue[0].serial) &&
            !staysDeferred(lane->queue[0].occurrence))
            oldest = lane;
    if (oldest == lanes_.end()) {
        isRecalled_ = false;
        return std::nullopt;
    }
    Occurrence released = oldest->queue.pop().occurrence;
    if (oldest->queue.empty())
        lanes_.erase(oldest);
    recall();
    return released;
}

} // namespace fumlvm
