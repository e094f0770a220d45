#pragma once

#include "tools/suites/compiled_test.h"

namespace fumlvm::suites {

/// What a trial should note beyond its failures, each of which takes time.
struct TrialOptions {
    bool results = false; ///< Observation::results.
    bool counts = false;  ///< Of all nodes and edges.
};

/// What is left of one run of a test.
struct Observation {
    static constexpr std::size_t mostFirings = 100'000;

    Failures failures; ///< Snapshots apart.
    Diagnostics warnings;
    std::string standardOutput;
    /// Outputs, objects, text, time and fault, as a snapshot has them.
    std::string results;
    Elements firings;              ///< The first ones: actions, states that are entered, and transitions.
    std::vector<double> stepTimes; ///< When each step ended, or was cut short after it had sent.
    double endTime = 0;
    bool wasStopped = false;                   ///< By the test, whereas the model might have gone on.
    std::optional<std::uint64_t> failedSample; ///< From 1.
    FiringCounts counts;
};

/// Runs a test once, in a world of its own, and holds what happens against its expectations.
/// Under Monte Carlo, that is once for each sample, up to the first that fails. Without a scheduler, the
/// order is the usual one.
Observation observe(const CompiledTest& compiled, Scheduler* scheduler, TrialOptions wanted);

} // namespace fumlvm::suites
