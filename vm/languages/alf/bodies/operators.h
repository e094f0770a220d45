#pragma once

// The operators that evaluate all their operands.

#include "vm/languages/alf/bodies/translation.h"

namespace fumlvm::alf {

Typed applyUnary(Translation& t, std::string_view symbol, const Typed& operand, Offset offset);
Typed applyBinary(Translation& t, std::string_view symbol, const Typed& left, const Typed& right,
                  Offset offset);
/// `number [unit]`
Typed withUnit(Translation& t, const Typed& number, const Expression& unit);
/// `estimate ± uncertainty`, which is a new source with that name.
Typed withUncertainty(Translation& t, const Typed& estimate, const Typed& uncertainty, const Expression& sign,
                      std::string_view name);

/// Throws if the operand of that operator may have several values.
void requireSingle(const Typed& operand, std::string_view symbol);

} // namespace fumlvm::alf
