#pragma once

#include "vm/program/state_machine.h"

namespace fumlvm::machine {

/// Works out each region's default entry, what each transition leaves and enters, and what each join and exit
/// point waits for.
void addRoutes(StateMachine& machine);

} // namespace fumlvm::machine
