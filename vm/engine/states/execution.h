#pragma once

#include "vm/engine/events/event_loop.h"
#include "vm/engine/interpreter/interpreter.h"

namespace fumlvm::states {

/// An execution of the routine's state machine, whose context and inputs are in the window. It is on the call
/// stack only during a run-to-completion step, and returns when the machine has ended.
Execution& startExecution(const Routine& routine, RunContext& run, EventLoop& events,
                          Interpreter& interpreter);

} // namespace fumlvm::states
