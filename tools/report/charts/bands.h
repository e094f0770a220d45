#pragma once

#include "tools/report/charts/plots.h"
#include "tools/simulation/monte_carlo/monte_carlo.h"

namespace fumlvm::report {

/// Writes the member "bands" of a page's data: for each curve of numbers in `firstOrder`, the median and the
/// coverage interval of the samples over time. Samples keep no series, so the first of them are run again.
void writeBands(JsonWriter& json, const simulation::Experiment& experiment,
                const simulation::MonteCarloResult& result, const Plots& firstOrder);

} // namespace fumlvm::report
