#pragma once

// Guards and constraints, as activities and state machines both read them.

#include "vm/native/native.h"

namespace fumlvm {

/// What Cameo calls the value that a guard tests.
inline constexpr std::string_view tokenName = "$token$";

/// Without the blanks around it, nor the square brackets that people copy from the diagram.
std::string_view withoutBrackets(std::string_view text);
/// A transition's guard is a constraint, but some tools write only its specification. Null if there is none.
const Element* specificationOf(const Element& guard);
/// The guard's text, without brackets.
std::string_view guardText(const Element& guard);
/// `> 5` stands for `value > 5`.
std::string withSubject(std::string_view guard);
/// Whether a guard is only what tools write by default. It may be null.
bool isTrivialGuard(const Element* guard);
bool isElse(const Element* guard);

/// (whether it holds, self, the variables that it read) -> ()
Native enforce(std::string description, std::vector<std::string> names);

} // namespace fumlvm
