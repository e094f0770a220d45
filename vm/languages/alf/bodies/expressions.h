#pragma once

#include "vm/languages/alf/bodies/translation.h"

namespace fumlvm::alf {

/// Writes an expression's code. `expected` is what a declaration says, from which `{1, 2}` and `new(1, 2)`
/// take their type.
Typed evaluate(Translation& t, const Expression& expression, const Typing* expected = nullptr);
/// The same, in a register that a later expression, which `mayAssign`, cannot change.
Typed evaluateBefore(Translation& t, const Expression& expression, bool mayAssign);
/// As evaluate(), for a value that is about to get that name. A source of uncertainty that it makes is called
/// so.
Typed evaluateFor(Translation& t, std::string_view name, const Expression& expression,
                  const Typing* expected = nullptr);

} // namespace fumlvm::alf
