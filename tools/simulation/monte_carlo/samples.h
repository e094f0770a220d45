#pragma once

#include "tools/simulation/experiment.h"

namespace fumlvm::simulation {

/// What one measurand was in each sample.
struct Column {
    /// By sample. NaN, or the end, stands where a sample has no such number.
    std::vector<double> numbers;
    /// How often it was each value that is no number.
    std::map<std::string, std::uint64_t> labels;
};

/// The diagnostics that have one code and place.
struct Tally {
    Diagnostic diagnostic;         ///< The first of them.
    std::uint64_t firstSample = 0; ///< From 0.
    std::uint64_t count = 0;
    ExitStatus status = ExitStatus::Done; ///< Done for a warning.
};

/// How many samples ended with the entry's object in each list of states.
using StateCounts = std::map<std::vector<std::string>, std::uint64_t>;

/// The outputs of consecutive samples. Appending is associative, so the way in which the samples were
/// divided among threads and shards leaves no trace.
struct Samples {
    std::uint64_t count = 0;
    std::uint64_t failed = 0;
    std::map<Measurand, Column> columns;
    std::vector<double> times; ///< The simulated seconds, like Column::numbers, where any passed.
    std::vector<Tally> tallies;
    StateCounts states;

    /// `expected` is the count that is likely to be reached, for which room is made at once.
    void append(const Samples& next, std::uint64_t expected = 0);
    void note(const Tally& tally);
    /// Roughly the memory that they take.
    std::size_t bytes() const;
};

/// Draws samples on one thread. A sample depends only on the seed and on its number.
class Sampler {
public:
    explicit Sampler(const Experiment& experiment);

    /// Gives fewer if it is interrupted.
    Samples draw(Span span);

private:
    /// The column of the sample before's leaf at the same turn, which is nearly always the right one.
    struct Guess {
        std::vector<Leaves::Step> steps;
        ValueKind kind = ValueKind::None;
        const void* scale = nullptr;
        Column* column = nullptr;
    };

    bool take(std::uint64_t number, const Attempt& sample);
    void record(const Value& value);
    Column& columnFor(const Value& value);

    const Experiment& experiment_;
    Machine machine_;
    Leaves leaves_;
    Samples samples_;
    std::vector<Guess> guesses_;
    std::size_t turn_ = 0;
    std::size_t room_ = 0;
};

} // namespace fumlvm::simulation
