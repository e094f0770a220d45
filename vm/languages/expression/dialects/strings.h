#pragma once

// The bodies of other languages' functions of Strings and lists. Their positions count from 0.

#include "vm/languages/expression/dialects/functions.h"

namespace fumlvm::expression::strings {

/// Whether the first argument is a list. One String is taken for itself, unless its type says otherwise.
bool isList(const FunctionUse& use, const Call& call);

Value length(const FunctionUse& use, const Call& call);
/// (source, wanted, from?) -> its first or last position, or -1
Value indexOf(const FunctionUse& use, const Call& call);
Value lastIndexOf(const FunctionUse& use, const Call& call);
/// As indexOf, but a negative `from` counts from the end of a String too.
Value find(const FunctionUse& use, const Call& call);
/// The same, but it is a fault if there is none.
Value index(const FunctionUse& use, const Call& call);
Value contains(const FunctionUse& use, const Call& call);
/// How often it occurs; in a String, without overlapping.
Value count(const FunctionUse& use, const Call& call);
/// The same with overlapping.
Value countOverlapping(const FunctionUse& use, const Call& call);

/// (source, position) -> the item or character. It is a fault if there is none.
Value item(const FunctionUse& use, const Call& call);
/// The same in square brackets, where some dialects count negative positions from the end.
Value subscript(const FunctionUse& use, const Call& call);
/// The same from either end, or no value.
Value itemOrNothing(const FunctionUse& use, const Call& call);
/// The same from the start, or the empty String.
Value characterOrEmpty(const FunctionUse& use, const Call& call);

// (source, first, end?) -> what lies from the first position to before the end. They differ in what they
// make of positions that are out of range or out of order.
Value strictPart(const FunctionUse& use, const Call& call);
Value clampedPart(const FunctionUse& use, const Call& call);
Value slice(const FunctionUse& use, const Call& call);
/// (source, first, count?)
Value countedPart(const FunctionUse& use, const Call& call);

Value concatenation(const FunctionUse& use, const Call& call);
Value reversed(const FunctionUse& use, const Call& call);
/// The same String, which must have no letters whose case our functions do not know.
Value ascii(const FunctionUse& use, const Call& call);
/// The arguments' texts, with blanks between.
Value text(const FunctionUse& use, const Call& call);

} // namespace fumlvm::expression::strings
