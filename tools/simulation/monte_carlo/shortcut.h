#pragma once

#include "library/quantities/natives/tape.h"
#include "tools/simulation/monte_carlo/samples.h"

namespace fumlvm::simulation {

/// Draws the samples of a model that only calculates with its random numbers, by replaying the tape of
/// one run. They are the very samples that a Sampler gives. Threads can share it.
class Shortcut {
public:
    /// Nothing if the experiment's course may depend on chance.
    static std::optional<Shortcut> of(const Experiment& experiment);

    /// Nothing if one of the samples would fault.
    std::optional<Samples> draw(Span span) const;

private:
    struct Output {
        Measurand measurand;
        std::optional<measurement::Tape::Slot> slot;
        std::string label; ///< If it is no number.
    };

    bool record(const Experiment& experiment);

    measurement::Tape tape_;
    std::vector<Output> outputs_;
    std::uint64_t seed_ = 0;
    double time_ = 0;
    std::optional<std::vector<std::string>> states_;
};

} // namespace fumlvm::simulation
