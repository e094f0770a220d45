#pragma once

#include "tools/session/launch.h"
#include "tools/session/status.h"
#include "tools/simulation/measurand.h"
#include "tools/simulation/parallel.h"

namespace fumlvm::simulation {

/// A run that can be repeated, on any number of machines at once.
struct Experiment {
    /// It ends the compiling. The launch must outlive it.
    Experiment(const Launch& toRepeat, const RunOptions& with);

    /// Does one run. It throws Error only if an input cannot be used.
    WatchedResult perform(Machine& machine) const { return launch.sample(machine, launch.prepare(machine)); }

    const Launch& launch;
    const Program& program;
    Quantities quantities;
    /// Without an observer, a scheduler or streams, which threads cannot share.
    RunOptions options;
    std::vector<PathSegment> outputs; ///< See segmentsOf.
};

/// The first segment of each output, and then of each watch. An expression's one output is named "value".
std::vector<PathSegment> segmentsOf(const Launch& launch);
/// The values that those stand for.
std::vector<Value> measuredIn(const WatchedResult& result);

/// For the run beside the samples, which takes everything at its mean.
RunOptions toFirstOrder(RunOptions options);

/// Restarts a machine as the sample of that number, from 0, which depends on nothing else but the seed.
void beginSample(Machine& machine, const Quantities& quantities, std::uint64_t seed, std::uint64_t number);

/// What one run of many gave. Its diagnostics are in the machine's world, that of a bad input too.
struct Attempt {
    std::vector<Value> inputs;
    WatchedResult result;
    ExitStatus status = ExitStatus::Done;
};

Attempt attempt(const Launch& launch, Machine& machine, Director* director = nullptr);

/// Runs these samples in turn, and shows each to `visit` with its number, until that says false. Their values
/// must not be kept.
void forEachSample(const Launch& launch, Machine& machine, std::uint64_t seed, Span span,
                   const std::function<bool(std::uint64_t, const Attempt&)>& visit,
                   Director* director = nullptr);

} // namespace fumlvm::simulation
