#pragma once

#include "vm/engine/executions/budget.h"
#include "vm/engine/executions/call_stack.h"
#include "vm/engine/executions/dispatcher.h"
#include "vm/engine/executions/executions.h"

namespace fumlvm {

/// What every part of the engine works with. Control never passes through it: see Handover.
struct RunContext {
    RunContext(const Program& toRun, const RunOptions& with, World& in)
        : program(toRun), options(with), world(in) {}

    const Program& program;
    const RunOptions options;
    World& world;
    Durations durations = options.durations; ///< An entry may ask for others.
    Budget budget{options};
    CallStack calls{world.heap(), options.maxDepth};
    Executions executions{world.heap()};
    Dispatcher dispatcher{world, options};
    /// Where each routine's code starts, by its index. An activity has none until it has a trace.
    std::vector<const Instruction*> entryPoints;
};

} // namespace fumlvm
