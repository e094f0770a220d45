#pragma once

#include "vm/compile/compiler.h"

namespace fumlvm::alf {

/// Lets compilers read Alf. The registry must have Alf's library.
void registerFrontEnd(Registry& registry);

/// Types every body that was written in an Alf file. Throws Error::ofSource if there are mistakes.
void checkBodies(const Model& model, const Registry& registry);

} // namespace fumlvm::alf
