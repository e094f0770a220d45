#pragma once

// The propagation of distributions by the Monte Carlo method of JCGM 101.

#include "tools/simulation/budget.h"
#include "tools/simulation/monte_carlo/distribution.h"
#include "tools/simulation/monte_carlo/samples.h"

namespace fumlvm::simulation {

struct MonteCarloOptions {
    /// Without a number, samples are drawn until the results are stable to `digits` and the verdict is sure,
    /// or until `mostSamples`.
    std::optional<std::uint64_t> samples;
    std::uint64_t mostSamples = 10'000'000;
    int digits = 2; ///< The significant digits of an uncertainty that matter.
    double coverage = usualCoverage;
    bool correlates = false; ///< Whether the correlations between outputs are wanted.
    Shard shard;             ///< Of a fixed number of samples.
    unsigned threads = 0;    ///< Zero for one on each core.
    /// Told the number of samples so far, from any of the threads, but from one at a time.
    std::function<void(std::uint64_t)> progress;
};

/// Why no more samples were drawn.
enum class Stop : std::uint8_t { Complete, Stable, Unstable, Interrupted, OutOfMemory, Hopeless };

/// All that an experiment gave. Those of shards can be joined before they are summarised.
struct Drawing {
    std::vector<PathSegment> outputs;
    std::uint64_t watches = 0; ///< So many of the outputs, at the end, are watches.
    std::uint64_t seed = 0;
    Samples samples;
    Stop stop = Stop::Complete;
    RunBudget firstOrder;
    std::string firstOrderFault; ///< The message, if the first-order run did not come to its end.
    Diagnostics leftovers;       ///< What that run says of missing outputs and stuck nodes.
};

enum class Validity : std::uint8_t { Holds, Fails, Undecided };

/// The first-order result beside that of Monte Carlo (clause 8).
struct Validation {
    Validity verdict = Validity::Undecided;
    double x = 0;
    double u = 0;
    Interval interval;
    double difference = 0; ///< The larger of those between the two intervals' ends.
    double tolerance = 0;
};

struct Frequency {
    std::string value;
    double share = 0; ///< Of the samples that have the measurand.
};

struct OutputSummary {
    static constexpr std::size_t mostFrequencies = 100;

    Measurand measurand;     ///< In the unit that its first sample had.
    std::uint64_t count = 0; ///< The samples that have it.
    std::optional<Statistics> statistics;
    /// The commonest first. Integers have these as well as statistics, if they take few values.
    std::vector<Frequency> frequencies;
    std::optional<Validation> validation;
};

/// States that the entry's object ended in.
struct Ending {
    std::vector<std::string> states;
    std::uint64_t count = 0;
    double share = 0; ///< Of the samples that did not fail.
};

struct MonteCarloResult {
    std::uint64_t samples = 0;
    std::uint64_t failed = 0; ///< These count in no statistic.
    std::uint64_t seed = 0;
    double coverage = usualCoverage;
    Stop stop = Stop::Complete;
    std::vector<PathSegment> parameters; ///< And then the watches.
    std::size_t watches = 0;
    std::vector<OutputSummary> outputs; ///< Each single value in those, in their order.
    std::vector<Ending> endings;        ///< The commonest first, and no more than mostFrequencies.
    std::optional<Statistics> time;     ///< Simulated seconds, if any passed.
    std::vector<OutputCorrelation> correlations;
    RunBudget firstOrder;
    std::optional<Validity> verdict; ///< The worst of the outputs', if any is a number.
    std::vector<Tally> tallies;
    /// One for each tally, with its count, and whatever else a user must know.
    Diagnostics diagnostics;
    ExitStatus status = ExitStatus::Done;
};

/// Throws Error if a stated correlation names no source.
Drawing draw(const Experiment& experiment, const MonteCarloOptions& options);
/// Whether chance could still change the verdict on any output's first-order result.
bool awaitsVerdict(const Drawing& drawing, const MonteCarloOptions& options);
MonteCarloResult summarise(Drawing drawing, const MonteCarloOptions& options);

inline MonteCarloResult monteCarlo(const Experiment& experiment, const MonteCarloOptions& options) {
    return summarise(draw(experiment, options), options);
}

/// As JSON spells them.
std::string_view nameOf(Stop stop);
std::string_view nameOf(Validity verdict);

} // namespace fumlvm::simulation
