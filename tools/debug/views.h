#pragma once

// A halted run, as text. Each ends in a newline. They throw a limit Error for a value that is too large.

#include "tools/debug/pass.h"

namespace fumlvm::debug {

/// Where the run is. At a choice that includes the branches, and at the end the outputs.
std::string stopText(const Debuggee& debuggee, Pass& pass);

std::string frameText(const CallView& frame, std::size_t number, bool isWaiting);
std::string stackText(Pass& pass, std::size_t selected);
std::string localsText(Pass& pass, std::size_t frame);
std::string tokensText(const CallView& frame);
std::string activeStatesText(Pass& pass);
/// Those of a class, or the one `#N`; for an empty text, all.
std::string liveObjectsText(const Debuggee& debuggee, Pass& pass, std::string_view which);
/// "name = value", and the attributes of the objects among the values.
std::string valueText(std::string_view name, const Value& value);
/// The lines of its file around an element.
std::string sourceText(const Element& element);

} // namespace fumlvm::debug
