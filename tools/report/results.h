#pragma once

// The member "results" of a page's data.

#include "tools/session/json.h"
#include "tools/simulation/monte_carlo/monte_carlo.h"

namespace fumlvm::report {

/// The outputs of one run, each uncertain one with its budget.
void writeResults(JsonWriter& json, const Elements& parameters, std::span<const Value> values);

/// The distribution of each output, beside its first-order result.
void writeResults(JsonWriter& json, const simulation::MonteCarloResult& result);

} // namespace fumlvm::report
