#pragma once

#include "vm/runtime/world.h"

#include <map>
#include <optional>

namespace fumlvm {

class Timer;

/// By time. Those for one time stay in the order of their setting.
using Timers = std::multimap<double, Timer*, std::less<>, HeapAllocator<std::pair<const double, Timer*>>>;

/// Waits for a moment of simulated time. Destroying it cancels it, so it neither advances the clock nor
/// takes memory.
class Timer {
public:
    Timer() = default;
    Timer(const Timer&) = delete;
    Timer& operator=(const Timer&) = delete;

    /// Puts an execution on the call stack.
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
    bool hasReachedEnd() const { return hasReachedEnd_; }
    void restart() { hasReachedEnd_ = false; }

private:
    World& world_;
    std::optional<double> until_;
    Timers timers_;
    bool hasReachedEnd_ = false;
};

} // namespace fumlvm
