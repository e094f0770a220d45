#pragma once

#include "vm/program/routine.h"

namespace fumlvm {

/// Fills in the tables that only save the token engine work: none changes what an activity does.
void addShortcuts(Activity& activity);

} // namespace fumlvm
