#pragma once

// The natives behind the expression language's own constructs. Each comment gives the arguments and
// the result.

#include "vm/native/registry.h"

namespace fumlvm::expression {

using Overloads = std::vector<const NativeBehavior*>;

/// Calls a native from another one, with at most two arguments, for its first result.
Value resultOf(const Call& outer, const Native& native, std::span<const Value> arguments);

/// (a, b) -> Boolean. Items are compared by the first of the overloads that accepts them, or else as
/// fUML does, except that an enumeration literal equals its name.
Native equality(Overloads overloads);
/// (values, value) -> how many of the values are equal to it, in the same sense
Native occurrences(Overloads overloads);
/// (first, last) -> the Integers from the one to the other
Native range();
/// (value) -> the same, which must be an Integer
Native boundOfRange();
/// (share, part) -> a fault unless the part of a compound value is less than 1 in the unit before it
Native requireFraction(std::string unit);
/// (values, position) -> value. `origin` is the first position; one that is out of range is a fault.
Native itemAt(std::int64_t origin);
/// (values, position, value) -> values
Native withItemAt(std::int64_t origin);
/// (values, a key for each) -> the values in the order of their keys
Native sortByKeys(Native less);
/// (value) -> whether it is one instance of any of the classifiers
Native isInstance(Elements classifiers, bool directly = false);
/// (values) -> the same, which must be instances of the classifier
Native cast(const Element& classifier);
/// (values) -> the same, with Integers as Reals
Native toReals();
/// (values) -> the same, with whole Reals and native values as Integers. Any other of those is a fault.
Native toIntegers();
/// (values) -> the same, with a library's exact whole numbers as Integers
Native wholeToIntegers();
/// () -> the simulated time in seconds
Native clock();
/// (holder, ...) -> a fault, for a feature that the holder does not have
Native missingFeature(std::string name);

} // namespace fumlvm::expression
