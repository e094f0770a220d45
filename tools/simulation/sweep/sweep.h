#pragma once

// One run, or one Monte Carlo simulation, for each case.

#include "tools/session/workspace.h"
#include "tools/simulation/monte_carlo/monte_carlo.h"
#include "tools/simulation/sweep/cases.h"

namespace fumlvm::simulation {

/// What one cell of the results is to hold.
struct Field {
    std::uint32_t output = 0; ///< The index of its parameter or watch; beyond those for anything else.
    std::string name;
    Scale scale;
    std::optional<double> number;
    bool isDifference = false; ///< As an uncertainty is, which converts without the offset.
    std::string text;          ///< If it is no number.
};

struct RowResult {
    std::uint64_t number = 0; ///< From 0.
    std::vector<std::string> cells;
    ExitStatus status = ExitStatus::Done;
    Diagnostics diagnostics;
    std::vector<Field> fields;
    std::string json; ///< All of it, as one object.
};

struct SweepOptions {
    RunOptions run;
    Stimuli stimuli; ///< Its inputs are not used: the cases have them.
    /// Its shard, threads and coverage hold for any sweep.
    MonteCarloOptions monteCarlo;
    bool samples = false; ///< Each case is a Monte Carlo simulation.
    bool withBudgets = false;
    bool withFields = true;
    bool withJson = true;
};

/// Delivers the results in order, a few at a time, until it is interrupted or `deliver` says false. Throws
/// Error at what all cases would fail at, such as an input that none of them gives.
void sweep(Workspace& workspace, const Element& entry, const Cases& cases, const SweepOptions& options,
           const std::function<bool(std::span<const RowResult>)>& deliver);

} // namespace fumlvm::simulation
