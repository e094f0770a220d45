#pragma once

// Guards and constraints, as activities and state machines both read them.

#include "vm/native/native.h"

namespace fumlvm {

/// The guard's text, without the brackets that people copy from the diagram.
std::string_view guardText(const Element& guard);
/// Whether a guard is only what tools write by default. It may be null.
bool isTrivialGuard(const Element* guard);
bool isElse(const Element* guard);

/// (whether it holds, self, the variables that it read) -> ()
Native enforce(std::string description, std::vector<std::string> names);

} // namespace fumlvm
