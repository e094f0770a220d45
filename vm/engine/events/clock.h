#pragma once

#include "vm/runtime/world.h"

#include <functional>
#include <map>
#include <optional>

namespace fumlvm {

class Timer;

/// Sums of decimal times are not exact, so an event that is due at some moment may seem just past it.
inline bool isAfter(double time, double moment) {
    constexpr double rounding = 1e-12;
    return time > moment * (1 + rounding);
}

/// By time. Those for one time stay in the order of their setting.
using Timers = std::multimap<double, Timer*, std::less<>, HeapAllocator<std::pair<const double, Timer*>>>;

/// Waits for a moment of simulated time. Destroying it cancels it, so it neither advances the clock nor
/// takes memory.
class Timer {
public:
    Timer() = default;
    Timer(const Timer&) = delete;
    Timer& operator=(const Timer&) = delete;

    /// It may put an execution on the call stack.
    virtual void expire() = 0;

protected:
    ~Timer() { cancel(); }

private:
    friend class Clock;

    void cancel() {
        if (timers_)
            std::exchange(timers_, nullptr)->erase(entry_);
    }

    Timers* timers_ = nullptr;
    Timers::iterator entry_;
};

/// Simulated time, which moves only when nothing else can happen.
class Clock {
public:
    Clock(World& world, std::optional<double> until) : world_(world), until_(until), timers_(world.heap()) {}

    /// A time in the past means now. A timer that is already set keeps the earlier of its times.
    void set(Timer& timer, double time);
    /// Moves on to the next timer, and lets it expire. False if there is none before the end.
    bool advance();
    std::optional<double> nextTimer() const {
        return timers_.empty() ? std::nullopt : std::optional(timers_.begin()->first);
    }

    /// From now on, advance() lets only those expire that are due already.
    void hold() { isHeld_ = true; }
    /// Moves on to the next timer or to `limit`, whichever is first. False if neither is before the end.
    bool moveTowards(std::optional<double> limit);

    /// The present moment is the last.
    void end() { hasReachedEnd_ = true; }
    bool hasReachedEnd() const { return hasReachedEnd_; }
    void endAt(std::optional<double> until) { until_ = until; }
    /// The moment at which it holds is the last. It is asked only when time is about to pass.
    void endWhen(std::function<bool()> isOver) { isOver_ = std::move(isOver); }
    void restart() { hasReachedEnd_ = isHeld_ = false; }

private:
    bool moveTo(double time);

    World& world_;
    std::optional<double> until_;
    std::function<bool()> isOver_;
    Timers timers_;
    bool hasReachedEnd_ = false;
    bool isHeld_ = false;
};

} // namespace fumlvm
