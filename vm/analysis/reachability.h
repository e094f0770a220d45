#pragma once

#include "vm/program/state_machine.h"

namespace fumlvm::analysis {

/// What a run of a state machine may get to, whichever events come and whatever the guards say.
struct Reachability {
    std::vector<bool> vertices;
    /// By region: whether some way into its state names none of its vertices.
    std::vector<bool> defaultEntries;
};

/// A machine's own entry points count as ways in, as it may be meant as a submachine.
Reachability reachabilityOf(const StateMachine& machine);

} // namespace fumlvm::analysis
