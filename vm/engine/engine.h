#pragma once

#include "vm/engine/tokens/token_engine.h"

namespace fumlvm {

/// Carries out Handovers: it makes calls, takes completions back to their callers, and gives the top of the
/// call stack to whichever part can run it. It is the only class that knows every kind of routine.
class Engine {
public:
    Engine(const Program& program, const RunOptions& options, World& world);
    ~Engine() { unwind(); }

    RunContext& context() { return run_; }
    EventLoop& events() { return events_; }
    Specialiser& specialiser() { return tokens_.specialiser(); }
    FramePool& frames() { return tokens_.frames(); }
    std::uint64_t specialisedSteps() const { return specialisedSteps_; }

    /// Begins a call from outside the model. Gives the frame, if the routine is an activity.
    Frame* start(const Routine& routine, const Value& context, std::span<const Value> inputs, Caller& caller);
    /// Goes on until nothing more can happen, or until that caller has its answer.
    void run(const Caller* caller = nullptr);
    /// Does the least that it can. False if nothing more can happen.
    bool step();
    /// Goes on until the call stack is empty.
    void runStep();
    /// Empties the call stack after a fault. What was on it stays in memory until unwind().
    void dropStep();
    /// Drops all executions. Objects stay.
    void unwind();
    void restart();

private:
    bool advance(bool once);
    Handover interpret(const Instruction* start);
    Handover call(const MakeCall& call);
    Handover invoke(const Routine& routine, const MakeCall& call);
    Handover leave(Completion completion);
    Handover leaveDetached(Execution& execution, const Completion& completion);
    std::optional<Handover> returnToCode(const Activation& callee, Completion& completion);
    Execution& suspendCode(const Instruction& call, Execution& waiting);

    RunContext run_;
    EventLoop events_{run_};
    Interpreter interpreter_{run_};
    TokenEngine tokens_{run_, events_, interpreter_};
    Handover next_;
    std::uint64_t specialisedSteps_ = 0;
};

} // namespace fumlvm
