#pragma once

#include "vm/native/native.h"

#include <optional>

namespace fumlvm::expression {

/// Groovy's arithmetic on decimal numbers, in which 0.1 + 0.2 is 0.3 and 1 / 3 is 0.3333333333. A Real stands
/// for its shortest digits, and the result is the Real nearest to the decimal one. A divisor is not zero.
/// Nothing if the digits are too many, and so binary arithmetic does as well.
std::optional<Value> decimalResult(Intrinsic operation, const Value& a, const Value& b);

} // namespace fumlvm::expression
