#pragma once

// Monte Carlo, budgets and shards, for the commands that have them.

#include "tools/cli/options.h"
#include "tools/session/values.h"
#include "tools/simulation/shards/shard_file.h"

namespace fumlvm::cli {

/// quantityOptions(), with Monte Carlo, budgets and correlations.
OptionGroup uncertaintyOptions();
OptionGroup samplingOptions();
/// The same, with --shard and -o, whose help is given.
OptionGroup shardedSamplingOptions(std::string outputHelp);
Option replayOption();

// These throw a usage Error if the options contradict each other.
void checkSimulationOptions(const Arguments& arguments);
bool wantsMonteCarlo(const Arguments& arguments);
simulation::MonteCarloOptions monteCarloOptionsOf(const Arguments& arguments);

/// With a line of progress on a terminal.
simulation::Drawing drawVisibly(Invocation& invocation, const simulation::Experiment& experiment,
                                simulation::MonteCarloOptions options);
/// Draws the samples, and shows their summary or writes the shard.
ExitStatus simulate(Invocation& invocation, const Launch& launch, const RunOptions& runOptions);
/// `entry` is its qualified name, or empty for an expression.
ExitStatus show(Invocation& invocation, const simulation::MonteCarloResult& result, const std::string& entry,
                bool withBudgets);

/// For a single run: makes it the sample that --replay names, if there is one.
void prepareReplay(Invocation& invocation, Machine& machine);
/// The same for a command whose -o is not a shard's.
void chooseSample(Invocation& invocation, Machine& machine);
/// Under --budget, has each uncertain value written with its budget.
void annotateWithBudgets(const Arguments& arguments, ValueWriter& writer);
/// Under --budget, prints the budgets, or adds the correlations to the document.
void showBudget(Invocation& invocation, const std::vector<simulation::PathSegment>& segments,
                std::span<const Value> outputs);

/// With all that the results depend on. `table` is the contents of a sweep's.
simulation::ShardHeader shardHeaderOf(Invocation& invocation, const Element& entry,
                                      std::string_view table = {});

// As text for people.
std::string textOf(const simulation::RunBudget& budget);
std::string textOf(const simulation::MonteCarloResult& result, bool withBudgets);

} // namespace fumlvm::cli
