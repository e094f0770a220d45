#pragma once

#include "vm/native/registry.h"

namespace fumlvm::alf {

void addSequenceFunctions(Registry& registry);
/// The same functions as templates, and those that change a sequence in place.
void addCollectionFunctions(Registry& registry);

} // namespace fumlvm::alf
