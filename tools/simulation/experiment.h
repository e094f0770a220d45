#pragma once

#include "library/quantities/natives/measurement.h"
#include "tools/session/inputs.h"
#include "tools/simulation/measurand.h"

namespace fumlvm::simulation {

/// A run that can be repeated, on any number of machines at once.
struct Experiment {
    const Program& program;
    Quantities quantities;
    /// Without an observer, a scheduler or streams, which threads cannot share.
    RunOptions options;
    std::vector<PathSegment> outputs;
    /// Does one run. It throws Error only if an input cannot be used.
    std::function<RunResult(Machine&)> perform;
};

/// Both finish the compiler, which must outlive the experiment and compile nothing while it runs.
Experiment experimentOf(Compiler& compiler, const Quantities& quantities, const Entry& entry, Inputs inputs,
                        RunOptions options);
/// The expression's one output is named "value".
Experiment experimentOf(Compiler& compiler, const Quantities& quantities, const Routine& expression,
                        RunOptions options);

} // namespace fumlvm::simulation
