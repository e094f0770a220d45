#pragma once

#include "tools/cli/arguments.h"

namespace fumlvm::cli {

/// Throws an io Error if an output option names an existing model, suite, diagram or unit file. That
/// happens when the name is forgotten, as in `check --sarif *.uml`, and then the file is not even read.
/// A spreadsheet's name, such as x.xlsx, is a usage Error.
void refuseToReplaceSources(const Arguments& arguments);

} // namespace fumlvm::cli
