#include "vm/engine/event_wait.h"

#include "vm/support/text.h"

#include <fmt/core.h>

namespace fumlvm {

EventWait::EventWait(RunContext& run, EventLoop& events, const Routine& routine)
    : run_(run), clock_(events.clock()), routine_(routine) {
    if (routine.kind == Routine::Kind::Accept)
        events.objects().listen(run.calls.window[0], *this);
    else
        clock_.set(*this, run.world.now + run.calls.window[1].asReal());
}

Handover EventWait::run(bool /*once*/) {
    if (!hasHappened_)
        return Completion::suspended(*this);
    *run_.calls.window = std::move(signal_);
    return Completion::returned(routine_.outputs);
}

void EventWait::abandon() {
    // Once it has happened it is on the call stack, and about to return.
    if (!hasHappened_)
        release();
}

Accepter::Response EventWait::respondTo(const Occurrence& occurrence) const {
    for (const Routine::Method& trigger : routine_.methods)
        if (isInstanceOf(occurrence.event, *trigger.owner))
            return Response::Accepts;
    return Response::Ignores;
}

void EventWait::accept(const Occurrence& occurrence) {
    Accepter::unlink();
    signal_ = occurrence.event;
    hasHappened_ = true;
    run_.calls.push({.execution = this}, false);
}

/// Whoever waits for a time wants to see what has happened by then, so the other timers of that moment go
/// first.
void EventWait::expire() {
    std::exchange(hasGivenWay_, true) ? accept({}) : clock_.set(*this, run_.world.now);
}

void EventWait::reportWaiting() const {
    std::vector<std::string> signals;
    signals.reserve(routine_.methods.size());
    for (const Routine::Method& trigger : routine_.methods)
        signals.push_back(trigger.owner->label());
    run_.world.warn(routine_.element, "waiting",
                    fmt::format("this is still waiting for {}", join(signals, " or ")), {}, Severity::Note);
}

} // namespace fumlvm
