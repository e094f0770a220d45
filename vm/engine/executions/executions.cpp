#include "vm/engine/executions/executions.h"

namespace fumlvm {

void Executions::dismiss(Execution& execution) {
    if (Caller* caller = std::exchange(execution.caller, nullptr))
        caller->callee = nullptr;
    execution.isAbandoned = true;
    dismissed_.push_back(&execution);
}

void Executions::abandonDismissed() {
    while (!dismissed_.empty()) {
        Execution& execution = *dismissed_.back();
        dismissed_.pop_back();
        execution.abandon();
    }
}

void Executions::clear() {
    dismissed_.clear();
    while (!boxed_.empty())
        boxed_.back().release();
}

} // namespace fumlvm
