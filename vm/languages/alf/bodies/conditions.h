#pragma once

// The expressions that evaluate only some of their operands, and what a test tells of the names in it.

#include "vm/languages/alf/bodies/translation.h"

namespace fumlvm::alf {

/// Jumps if the condition has that value, and otherwise goes on. A condition without a value is false.
void jumpIf(Translation& t, bool value, const Expression& condition, Emitter::Label target);
/// Learns what follows from a condition having had that value: after `x != null`, x has one.
void assume(Translation& t, const Expression& condition, bool value);

/// A condition as a Boolean.
Typed truthOf(Translation& t, const Expression& condition);
/// `condition ? one : other`
Typed choice(Translation& t, const Expression& expression);
/// `one ?? other`
Typed coalesce(Translation& t, const Expression& expression);

} // namespace fumlvm::alf
