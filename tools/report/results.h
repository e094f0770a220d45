#pragma once

// The member "results" of a page's data.

#include "tools/session/json.h"
#include "tools/simulation/monte_carlo/monte_carlo.h"

namespace fumlvm::report {

/// The outputs of one run and the last values of its watches, each uncertain one with its budget.
void writeResults(JsonWriter& json, const Launch& launch, const WatchedResult& result);

/// The distribution of each output and watch, beside its first-order result, and that of the final states.
void writeResults(JsonWriter& json, const simulation::MonteCarloResult& result);

} // namespace fumlvm::report
