#include "vm/engine/interpreter/coroutine.h"

#include <algorithm>

namespace fumlvm {

void Coroutine::suspend(const Instruction& call, Execution& waiting) {
    Value* window = run_.calls.window;
    registers_.assign(std::make_move_iterator(window), std::make_move_iterator(window + call.a));
    call_ = &call;
    site = call.site->element;
    await(waiting);
}

Handover Coroutine::resume(const Completion& completion) {
    run_.calls.push({.execution = this}, false);
    results_ = completion.outputs;
    // An expression has no handlers.
    return completion.kind == Completion::Kind::Raised ? Handover(completion) : Proceed();
}

Handover Coroutine::run(bool /*once*/) {
    const Instruction& call = *std::exchange(call_, nullptr);
    Value* window = run_.calls.window;
    std::move_backward(window, window + results_, window + call.a + results_);
    std::ranges::move(registers_, window);
    return RunCode{call.target};
}

void Coroutine::abandon() {
    if (!call_)
        return run_.calls.noteAbandoned(*this);
    if (callee)
        run_.executions.dismiss(*callee);
    release();
}

} // namespace fumlvm
