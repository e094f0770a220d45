#include "vm/engine/parallel_calls.h"

#include <algorithm>

namespace fumlvm {

ParallelCalls::ParallelCalls(RunContext& run, const Routine& routine)
    : run_(run), routine_(routine),
      arguments_(run.calls.window, run.calls.window + 1 + routine.inputs, run.world.heap()) {}

Handover ParallelCalls::run(bool /*once*/) {
    Value* window = run_.calls.window;
    if (raised_) {
        dismissBranches();
        run_.executions.abandonDismissed();
        *window = std::move(exception_);
        return *raised_;
    }
    if (branches_.size() < routine_.methods.size()) {
        const Routine* next = routine_.methods[branches_.size()].routine;
        Branch& branch = branches_.emplace_back(*this);
        branch.owner = this;
        ++running_;
        std::ranges::copy(arguments_, window);
        return MakeCall{.routine = next, .site = routine_.element};
    }
    isSuspended_ = running_ > 0;
    if (isSuspended_)
        return Completion::suspended(*this);
    for (Branch& branch : branches_)
        window = std::ranges::move(branch.outputs, window).out;
    return Completion::returned(routine_.outputs);
}

void ParallelCalls::receive(const Completion& completion) {
    if (completion.kind == Completion::Kind::Suspended)
        branches_.back().await(*completion.waiting);
    else
        end(branches_.back(), completion);
}

Handover ParallelCalls::Branch::resume(const Completion& completion) {
    calls.end(*this, completion);
    if (calls.isSuspended_ && (calls.running_ == 0 || calls.raised_)) {
        calls.isSuspended_ = false;
        calls.run_.calls.push({.execution = &calls}, false);
    }
    return Proceed();
}

void ParallelCalls::end(Branch& branch, const Completion& completion) {
    Value* window = run_.calls.window;
    --running_;
    if (completion.kind == Completion::Kind::Returned) {
        branch.outputs.assign(window, window + completion.outputs);
    } else {
        raised_ = completion;
        exception_ = std::move(*window);
    }
}

void ParallelCalls::dismissBranches() {
    for (Branch& branch : branches_)
        if (branch.callee)
            run_.executions.dismiss(*branch.callee);
}

void ParallelCalls::abandon() {
    if (!isSuspended_)
        return run_.calls.noteAbandoned(*this);
    dismissBranches();
    release();
}

} // namespace fumlvm
