#pragma once

#include "vm/compile/compiler.h"

namespace fumlvm {

/// Builds and solves each outermost system of the model, and starts none of its behaviors. Only that can tell
/// whether it has too few or too many equations.
Diagnostics checkSystems(Compiler& compiler);

} // namespace fumlvm
