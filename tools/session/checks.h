#pragma once

#include "tools/session/workspace.h"

namespace fumlvm {

/// All that can be found without a run. A faulty unit is reported where it is defined, and not again where
/// an activity uses it.
Diagnostics faultsOfModel(const Workspace& workspace, Compiler& compiler);

/// The diagnostics as a log in OASIS's Static Analysis Results Interchange Format, version 2.1.0.
std::string sarifOf(const Diagnostics& diagnostics, std::string_view toolVersion);

} // namespace fumlvm
