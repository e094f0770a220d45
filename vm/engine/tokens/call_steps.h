#pragma once

#include "vm/engine/tokens/exceptions.h"

namespace fumlvm {

class CallSteps;

/// A step whose callee has left the call stack, or one whose callee takes or gives a stream.
class CallWait final : public Wait, public Caller {
public:
    CallWait(CallSteps& calls, Frame& in, Index ofStep);

    const Index step;
    bool isStream = false; ///< The callee is then a Frame.

private:
    Handover resume(const Completion& completion) override;
    void calleeWaits() override;
    void cancel() override;

    CallSteps& calls_;
};

/// The steps that call what is no native: how they hand over, and how they go on.
class CallSteps {
public:
    CallSteps(RunContext& run, ActiveFrame& frame, Waits& waits, Exceptions& exceptions,
              Specialiser& specialiser, TokenPool& tokens)
        : run_(run), frame_(frame), waits_(waits), exceptions_(exceptions), specialiser_(specialiser),
          tokens_(tokens) {}

    void call(Index step);
    /// The active frame has just made a call with streaming pins, and this is the callee.
    void connectStreams(Frame& callee);
    /// Keeps how a frame's call has ended, for its Returned task.
    void receive(Frame& frame, const Completion& completion);
    /// That task. Says whether the step has its results, and goes on.
    bool returned(Index step);

private:
    friend class CallWait;

    CallWait* waitFor(Index step) const;
    void suspend(Index step, CallWait* wait, Execution& callee);
    void endWait(const CallWait& wait);

    RunContext& run_;
    ActiveFrame& frame_;
    Waits& waits_;
    Exceptions& exceptions_;
    Specialiser& specialiser_;
    TokenPool& tokens_;
};

} // namespace fumlvm
