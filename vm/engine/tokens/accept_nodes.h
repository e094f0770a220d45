#pragma once

#include "vm/engine/events/event_loop.h"
#include "vm/engine/tokens/traced_values.h"
#include "vm/engine/tokens/waits.h"

namespace fumlvm {

/// Where activities meet the event layer: accept event actions, and actions that take time.
class AcceptNodes {
public:
    AcceptNodes(RunContext& run, EventLoop& events, ActiveFrame& frame, TracedValues& values, Waits& waits)
        : run_(run), events_(events), frame_(frame), values_(values), waits_(waits) {}

    void waitForEvent(Index index);
    /// The step has evaluated a change event's condition.
    void testChange(const Step& step);
    /// An accept event action without edges goes on accepting, unless its time has come and gone.
    void rearm(Index index);
    /// The action's steps have given the bounds of its duration.
    void waitForDuration(Index index);

private:
    class EventWait;
    class DurationWait;

    const Accept& acceptAt(Index index) const { return frame_.activity().accepts[frame_.node(index).table]; }
    /// `event` is a signal or a Request, or empty for a time or change event.
    void accept(const Wait& wait, const Value& event);
    void unmarshall(const Accept& accept, const Value& event);
    void endDuration(const Wait& wait);

    RunContext& run_;
    EventLoop& events_;
    ActiveFrame& frame_;
    TracedValues& values_;
    Waits& waits_;
};

} // namespace fumlvm
