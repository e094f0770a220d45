#pragma once

// Whole texts: their parameters, their results, and what a constructor does by itself. FrontEnd says what
// each gives.

#include "vm/languages/alf/bodies/library.h"

namespace fumlvm::alf {

std::unique_ptr<Code> translateBehavior(Library& library, const Element& behavior, const Element* context);
CompiledExpression translateText(Library& library, std::string_view text, const Scope& scope);
const Routine& translateConstruction(Library& library, const Element& type);

} // namespace fumlvm::alf
