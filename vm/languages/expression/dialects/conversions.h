#pragma once

// How other languages take a value for one of another type.

#include "vm/languages/expression/dialects/dialect.h"
#include "vm/native/native.h"

namespace fumlvm::expression {

/// Throws an unsupported Error: "`what` has a meaning in Java that cannot be given here".
[[noreturn]] void cannotMean(const Dialect& dialect, std::string_view what, std::string remedy = {});

inline bool isPlainNumber(const Value& value) {
    return value.is(ValueKind::Integer) || value.is(ValueKind::Real);
}
/// Of a plain number.
inline double realIn(const Value& number) {
    return number.is(ValueKind::Real) ? number.asReal() : static_cast<double>(number.asInteger());
}
/// An Integer, if the number is whole and a Real can tell it from its neighbours.
Value wholeIfExact(double number);
/// The low bits of a number, as many as the type has.
std::int64_t wrapped(std::int64_t number, StaticType type);

/// The value as arithmetic sees it: a character as its code, and a Boolean as 0 or 1 if the dialect allows.
Value asOperand(const Dialect& dialect, const Value& value, StaticType type);
/// The value as a part of a String.
std::string foreignText(const Dialect& dialect, const Value& value, StaticType type);

/// (value) -> whether it counts as true. What only we have, such as a quantity, is left as it is.
Native truthiness(const Dialect& dialect, StaticType type);
/// (value) -> the value that a variable of the type `to` gets. What does not fit is left as it is.
Native foreignConversion(const Dialect& dialect, StaticType from, StaticType to, bool isCast);

} // namespace fumlvm::expression
