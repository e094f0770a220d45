#pragma once

// One run, or one Monte Carlo simulation, for each case.

#include "tools/session/workspace.h"
#include "tools/simulation/monte_carlo/monte_carlo.h"
#include "tools/simulation/sweep/cases.h"

namespace fumlvm::simulation {

/// What one cell of the results is to hold.
struct Field {
    std::uint32_t output = 0; ///< Its parameter's index; beyond those for what is no output.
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
    bool usesPlaceholders = false;
    /// Its shard, threads and coverage hold for any sweep.
    MonteCarloOptions monteCarlo;
    bool samples = false; ///< Each case is a Monte Carlo simulation.
    bool withBudgets = false;
    bool withFields = true;
    bool withJson = true;
};

/// Delivers the results in order, a few at a time, until it is interrupted or `deliver` says false. Throws
/// Error if no case gives an input that is required.
void sweep(Workspace& workspace, const Element& entry, const Cases& cases, const SweepOptions& options,
           const std::function<bool(std::span<const RowResult>)>& deliver);

} // namespace fumlvm::simulation
