#pragma once

// Triggers and times, as activities and state machines both read them.

#include "vm/compile/compiler.h"

namespace fumlvm {

/// Its kind and subject, which for a time or change is the event. Throws Error if it is incomplete.
Trigger triggerOf(const Element& trigger);

/// Time expressions and durations only wrap the specification that has the value. Null if there is none.
const Element* unwrapTime(const Element* specification);
/// The same for a time event. Throws Error if there is none.
const Element& timeOf(const Element& event);
/// The text of a LiteralString or opaque expression; empty for any other specification.
std::string_view writtenText(const Element& specification);

/// A time's text as an expression. It may be in Cameo's form, `5m`, or MARTE's, `{value=50, unit=ms}`.
std::string timeExpression(Compiler& compiler, std::string_view text, const Scope& scope);
/// (time) -> seconds. A bare number is in World::timeUnit; anything else is a library's to convert.
Native inSeconds(Compiler& compiler);

} // namespace fumlvm
