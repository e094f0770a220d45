#pragma once

// What makes a sequence one of OCL's Sets or Bags. Each comment gives the arguments and the result.

#include "vm/native/native.h"

namespace fumlvm::expression {

/// fUML's equality, except that 1 is 1.0.
bool isSameItem(const Value& a, const Value& b);

/// (values) -> the first of each
Native distinct();
/// (values, value) -> the values, and the value if it is not among them
Native includingOnce();
/// (values, others) -> the values that are not among the others
Native withoutAny();
/// (values, others) -> each of the values, at most as often as it is among the others
Native commonItems();
/// (a, b) -> whether they have the same items equally often, or else are equal by `inOrder`
Native equalityInAnyOrder(Native inOrder);

} // namespace fumlvm::expression
