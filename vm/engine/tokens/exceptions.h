#pragma once

#include "vm/engine/tokens/termination.h"

namespace fumlvm {

/// Finds an exception's handler and runs its body. A protected node ends only when that body has.
class Exceptions {
public:
    Exceptions(RunContext& run, ActiveFrame& frame, TracedValues& values, Offers& offers, Waits& waits,
               Termination& termination, TokenPool& tokens)
        : run_(run), frame_(frame), values_(values), offers_(offers), waits_(waits),
          termination_(termination), tokens_(tokens) {}

    /// `index` is the node that raised it, or whose call did; noIndex for a constraint of the activity.
    void raise(Index index, Value exception, const Element* raisedAt);
    /// The task Handled.
    void handled(const Handler& handler);
    /// A node that waited has done what it can. If it is a handler's body, and is over, goes on from there.
    bool resumeAfter(Index body);

private:
    class HandlerWait;
    class Backlog;

    const Handler* handlerFor(Index index, const Value& exception) const;
    void startHandler(const Handler& handler, Value exception);
    void awaitBody(const Handler& handler, std::optional<Value> exception);
    void endHandling(const Handler& handler, HandlerWait& wait);
    void transferOutputs(const Handler& handler);
    bool isWaiting(Index body) const { return frame_.is(body, Waiting | Parked); }

    RunContext& run_;
    ActiveFrame& frame_;
    TracedValues& values_;
    Offers& offers_;
    Waits& waits_;
    Termination& termination_;
    TokenPool& tokens_;
};

} // namespace fumlvm
