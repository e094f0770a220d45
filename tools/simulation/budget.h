#pragma once

// Uncertainty budgets, after the GUM (JCGM 100), as plain data.

#include "library/uncertainty/statistics.h"
#include "tools/simulation/measurand.h"

namespace fumlvm::simulation {

inline constexpr double usualCoverage = 0.95;

/// Why one value is as uncertain as it is. Its figures are in the value's unit.
struct ValueBudget {
    double x = 0;
    double u = 0;
    std::vector<BudgetLine> lines; ///< Largest first.
    double degreesOfFreedom = 0;   ///< Effective; infinite unless a source states its own.
    double coverageFactor = 0;

    /// A line's part of the variance.
    double shareOf(const BudgetLine& line) const;
    /// The part of the variance, which may be negative, that comes from correlations between sources.
    double correlationShare() const;
    double expandedUncertainty() const { return coverageFactor * u; }
};

ValueBudget budgetOfValue(const UReal& value, double coverage = usualCoverage);

struct OutputBudget {
    Measurand measurand;
    ValueBudget budget;
};

struct OutputCorrelation {
    std::string first;
    std::string second;
    double coefficient = 0;
};

/// Correlations are given for every pair of the first so many uncertain outputs.
inline constexpr std::size_t mostCorrelated = 64;

struct RunBudget {
    double coverage = usualCoverage;
    std::vector<OutputBudget> outputs; ///< Every number in the outputs, exact ones too.
    std::vector<OutputCorrelation> correlations;
};

/// The budget of a run in the mode Correlated. `segments` describe its outputs: see segmentsOf.
RunBudget budgetOfRun(const std::vector<PathSegment>& segments, std::span<const Value> outputs,
                      double coverage = usualCoverage);

} // namespace fumlvm::simulation
