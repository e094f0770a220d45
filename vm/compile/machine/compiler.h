#pragma once

#include "vm/compile/compiler.h"

namespace fumlvm {

/// It works in three passes: outline.h lays out the vertices and transitions, compiler.cpp adds the triggers
/// and behaviors, and routes.h works out what each transition leaves and enters. A mistake becomes a Flaw.
std::unique_ptr<StateMachine> compileStateMachine(Compiler& compiler, const Element& machine);

} // namespace fumlvm
