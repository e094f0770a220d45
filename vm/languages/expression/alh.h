#pragma once

// Cameo's Action Language Helper, the object `ALH` that its scripts call.

#include "vm/languages/expression/syntax.h"

namespace fumlvm::expression {

/// Turns the calls that the language has a form for into that: ALH.getValue(x, "a") into x.a.
void rewriteHelperCalls(Tree& tree);

bool isHelperCall(const Tree& tree);

} // namespace fumlvm::expression
