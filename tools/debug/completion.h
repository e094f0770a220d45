#pragma once

#include "tools/debug/commands.h"
#include "tools/debug/line_editor.h"

namespace fumlvm::debug {

/// For a command that has been typed so far. It throws nothing, and changes nothing in the run.
Completions completionsOf(Session& session, std::string_view line);

} // namespace fumlvm::debug
