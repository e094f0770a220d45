#pragma once

// The options that several commands share, each group with the function that reads it.

#include "tools/cli/invocation.h"
#include "tools/session/inputs.h"

namespace fumlvm::cli {

Positional modelOperand();
Positional entryOperand();

OptionGroup fileOptions();
Option defineOption();
OptionGroup quantityOptions();
WorkspaceOptions workspaceOptionsOf(const Arguments& arguments);

OptionGroup inputOptions();
Inputs inputsOf(Invocation& invocation, const Entry& entry);

Option noCheckOption();
/// Unless that option is given, checks what the entry can reach, and reports the mistakes.
bool passesCheck(Invocation& invocation, const Entry& entry);

OptionGroup machineOptions();
OptionGroup limitOptions();
/// Reads both groups, and connects standard input and Ctrl-C. The caller adds an output, and for
/// --schedule a scheduler.
RunOptions runOptionsOf(Invocation& invocation);

} // namespace fumlvm::cli
