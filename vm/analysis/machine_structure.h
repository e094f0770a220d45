#pragma once

// What the shape of state machines shows, whatever their values are.

#include "vm/program/state_machine.h"

namespace fumlvm::analysis {

/// Takes all the machines of a model at once, as one element may lie in several of them: in each copy of a
/// submachine, and in each extension. It is blamed once, and is unreachable only if it is so in all.
void checkMachines(const std::vector<const StateMachine*>& machines, Diagnostics& diagnostics);

/// Transitions that lose to another whenever both are triggered.
void findConflicts(const StateMachine& machine, StateMachine::Flaws& flaws);
/// Cycles of completion transitions with no guard and no behavior, through any of the `reached` vertices.
void findCompletionCycles(const StateMachine& machine, const std::vector<bool>& reached,
                          StateMachine::Flaws& flaws);

StateMachine::Flaw warningAt(const Element& element, std::string code, std::string message,
                             std::string remedy);

} // namespace fumlvm::analysis
