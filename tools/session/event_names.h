#pragma once

// Which signal or operation the user means by a name.

#include "tools/session/event_text.h"
#include "vm/compile/compiler.h"

namespace fumlvm {

/// Whether any signal or operation has that name, or that end of a qualified name.
bool namesAnEvent(Compiler& compiler, std::string_view name);

/// The signal, or the operation of `receiver`, that the text names. `receiver` is the target's type, and may
/// be null. Of namesakes, the one that its behaviors wait for is meant. Throws a bad-input or ambiguous-name
/// Error that gives the candidates.
const Element& findEvent(Compiler& compiler, const EventText& text, const Element* receiver);

} // namespace fumlvm
