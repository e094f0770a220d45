#include "vm/engine/events/clock.h"

#include <cmath>

namespace fumlvm {

void Clock::set(Timer& timer, double time) {
    if (!std::isfinite(time))
        throw Error("overflow", "the simulated time is too large for a Real");
    if (timer.timers_ && timer.entry_->first <= time)
        return;
    timer.cancel();
    timer.entry_ = timers_.emplace(std::max(time, world_.now), &timer);
    timer.timers_ = &timers_;
}

bool Clock::advance() {
    if (timers_.empty())
        return false;
    const auto [time, timer] = *timers_.begin();
    if ((isHeld_ && isAfter(time, world_.now)) || !moveTo(time))
        return false;
    timer->cancel();
    timer->expire();
    return true;
}

bool Clock::moveTowards(std::optional<double> limit) {
    if (!timers_.empty() && (!limit || timers_.begin()->first < *limit))
        limit = timers_.begin()->first;
    return limit && moveTo(*limit);
}

bool Clock::moveTo(double time) {
    if (isOver_ && isAfter(time, world_.now) && isOver_()) {
        end();
        return false;
    }
    hasReachedEnd_ = until_ && isAfter(time, *until_);
    world_.now = hasReachedEnd_ ? *until_ : time;
    return !hasReachedEnd_;
}

} // namespace fumlvm
