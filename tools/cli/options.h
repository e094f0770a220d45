#pragma once

// The options that several commands share, each group with the function that reads it.

#include "tools/cli/invocation.h"
#include "tools/session/launch.h"

namespace fumlvm::cli {

Positional modelOperand();
Positional entryOperand();

OptionGroup fileOptions();
Option defineOption();
OptionGroup quantityOptions();
WorkspaceOptions workspaceOptionsOf(const Arguments& arguments);

OptionGroup inputOptions();
/// The values of an option of the form NAME=VALUE.
std::vector<GivenInput> assignmentsOf(const Arguments& arguments, std::string_view option);
Stimuli stimuliOf(const Arguments& arguments, bool withSeries = false);
/// Throws Error if --convert names a unit that is not known, which the run would find only at its end.
void checkWantedUnits(Invocation& invocation);
/// As findEntry finds it in the workspace's model, with a note if it may not be what the user expects.
const Element& entryNamed(Invocation& invocation, std::string_view name);

Option noCheckOption();
/// Unless that option is given, checks what the entry can reach, and reports the mistakes.
bool passesCheck(Invocation& invocation, const Launch& launch);
/// Compiles an entry of the workspace's model. Throws Reported unless it passes that check.
Launch checkedLaunch(Invocation& invocation, const Element& element);

Option sketchOption();
OptionGroup machineOptions();
OptionGroup limitOptions();
/// Reads both groups, and connects standard input and Ctrl-C. The caller adds an output, and for
/// --schedule a scheduler.
RunOptions runOptionsOf(Invocation& invocation);

} // namespace fumlvm::cli
