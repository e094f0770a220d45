#pragma once

#include "tools/debug/debuggee.h"

#include <list>

namespace fumlvm::debug {

/// An event that has gone to the model.
struct SentEvent {
    std::string text;
    double time = 0;
    bool hasOwnTime = false; ///< Its text says when it goes.
};

/// The user's events in one pass. As those of --send do, they go one at a time when the model is at rest.
class Outbox {
public:
    /// The machine must be paused. Throws the user's Errors. Without a time of its own, the event is due at
    /// `earliest`.
    void add(Debuggee& debuggee, Machine& machine, const std::string& text, double earliest);
    /// Those of --send, before the run starts.
    void addGiven(Debuggee& debuggee, Machine& machine);
    /// Sends the next event if it is due, and says whether it was.
    bool sendNext(Machine& machine);

    std::optional<double> nextTime() const;
    /// Whether the one that was added last has yet to go.
    bool holdsLatest() const;
    std::vector<std::string> pending() const;
    const std::vector<SentEvent>& sent() const { return sent_; }

private:
    struct Letter {
        OutsideEvent event;
        OutsideEvent::Prepared prepared;
        double time = 0;
        std::size_t number = 0;
    };

    std::list<Letter> letters_; ///< In the order of their times.
    std::size_t added_ = 0;
    double latestTime_ = 0;
    std::vector<SentEvent> sent_;
};

} // namespace fumlvm::debug
