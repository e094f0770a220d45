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
    // Sums of decimal times are not exact, so an event that is due at the end may seem just past it.
    constexpr double rounding = 1e-12;
    hasReachedEnd_ = until_ && time > *until_ * (1 + rounding);
    world_.now = hasReachedEnd_ ? *until_ : time;
    if (hasReachedEnd_)
        return false;
    timer->cancel();
    timer->expire();
    return true;
}

} // namespace fumlvm
