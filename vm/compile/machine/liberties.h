#pragma once

// What --sketch and --choose do to a state machine, once its guards and effects are compiled.

#include "vm/compile/machine/behaviors.h"
#include "vm/compile/machine/outline.h"

namespace fumlvm::machine {

/// Where transitions from one vertex have the same triggers, and prose or nothing for guards, gives them
/// guards that take one after another, or as --choose says.
void openChoices(Compiler& compiler, StateMachine& machine, const Outline& outline,
                 BehaviorCompiler& behaviors);

/// A state is complete once it comes to an exit point from which nothing leads on. This is before routes are
/// added.
void completeAtDeadEnds(StateMachine& machine);

/// Turns into notes the flaws that a run can go past, and adds those of what completeSketch has added.
void passOverFlaws(StateMachine& machine);

} // namespace fumlvm::machine
