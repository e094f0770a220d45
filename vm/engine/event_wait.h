#pragma once

#include "vm/engine/events/event_loop.h"

namespace fumlvm {

/// A call of an Accept or Delay routine, which is how code waits for a signal or a time.
class EventWait final : public BoxedExecution, public Accepter, public Timer {
public:
    /// The context and the input are in the window.
    EventWait(RunContext& run, EventLoop& events, const Routine& routine);

private:
    Handover run(bool once) override;
    void abandon() override;
    Response respondTo(const Occurrence& occurrence) const override;
    void accept(const Occurrence& occurrence) override;
    void expire() override;
    void reportWaiting() const override;

    RunContext& run_;
    Clock& clock_;
    const Routine& routine_;
    Value signal_;
    bool hasGivenWay_ = false;
    bool hasHappened_ = false;
};

} // namespace fumlvm
