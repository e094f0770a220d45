#pragma once

#include "vm/engine/executions/run_context.h"

#include <deque>

namespace fumlvm {

/// A call of a Parallel routine. It calls the branches in turn, goes on to the next when one has to wait, and
/// returns when all have.
class ParallelCalls final : public BoxedExecution {
public:
    /// The context and the inputs are in the window.
    ParallelCalls(RunContext& run, const Routine& routine);

private:
    struct Branch final : Caller {
        explicit Branch(ParallelCalls& of) : calls(of), outputs(of.run_.world.heap()) {}
        Handover resume(const Completion& completion) override;

        ParallelCalls& calls;
        HeapVector<Value> outputs;
    };

    Handover run(bool once) override;
    void receive(const Completion& completion) override;
    void abandon() override;
    Value context() const override { return arguments_.front(); }
    void end(Branch& branch, const Completion& completion);
    void dismissBranches();

    RunContext& run_;
    const Routine& routine_;
    HeapVector<Value> arguments_;
    std::deque<Branch> branches_;
    std::size_t running_ = 0;
    std::optional<Completion> raised_;
    Value exception_;
    bool isSuspended_ = false;
};

} // namespace fumlvm
