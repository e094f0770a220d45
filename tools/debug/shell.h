#pragma once

#include "tools/debug/debuggee.h"
#include "tools/debug/terminal.h"
#include "tools/session/status.h"

namespace fumlvm::debug {

/// Reads commands and obeys them, until there are no more. The status is the run's if that is over then.
ExitStatus converse(Debuggee& debuggee, const Terminal& terminal);

} // namespace fumlvm::debug
