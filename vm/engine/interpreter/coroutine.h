#pragma once

#include "vm/engine/executions/run_context.h"

namespace fumlvm {

/// An activation of an expression's code that can leave the call stack. Code costs nothing for that ability
/// until a routine that it calls has to wait: only then are its registers copied here.
class Coroutine final : public BoxedExecution, public Caller {
public:
    /// The code's registers are in the window.
    explicit Coroutine(RunContext& run)
        : run_(run), context_(*run.calls.window), registers_(run.world.heap()) {
        owner = this;
    }

    /// The code is on top of the call stack, at that Call instruction.
    void suspend(const Instruction& call, Execution& waiting);
    /// While it waits.
    std::span<Value> registers() { return registers_; }

private:
    Handover resume(const Completion& completion) override;
    Handover run(bool once) override;
    void abandon() override;
    Value context() const override { return context_; }

    RunContext& run_;
    Value context_;
    HeapVector<Value> registers_;
    const Instruction* call_ = nullptr; ///< Null while it runs.
    Index results_ = 0;
};

} // namespace fumlvm
