#pragma once

// Budgets and Monte Carlo results in the JSON of docs/simulation.md.

#include "tools/session/json.h"
#include "tools/simulation/monte_carlo/monte_carlo.h"

namespace fumlvm::simulation {

/// Writes `budget` and the figures of coverage into the object that is open.
void writeMembers(JsonWriter& json, const ValueBudget& budget);
/// For ValueWriter::annotate: does that for each UReal and quantity.
std::function<void(JsonWriter&, const Value&)> budgetWriter(double coverage);
void write(JsonWriter& json, const std::vector<OutputCorrelation>& correlations);

/// Writes `outputs`, and any `watches`, into the object that is open, with summaries in the place of values.
/// `states` are the commonest.
void writeOutputs(JsonWriter& json, const MonteCarloResult& result, bool withBudgets);
/// The same for an expression: one summary, a list of several, or null.
void writeValue(JsonWriter& json, const MonteCarloResult& result, bool withBudgets);
/// The object that says how the samples were drawn, and what became of them.
void writeSampling(JsonWriter& json, const MonteCarloResult& result);

/// "done", "fault", "bad-input" or "limit".
std::string_view outcomeNameOf(ExitStatus status);

} // namespace fumlvm::simulation
