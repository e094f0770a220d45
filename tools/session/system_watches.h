#pragma once

// A system has no outputs. Where a command tabulates results, these watches stand for them.

#include "tools/session/watches.h"

namespace fumlvm {

/// The first values of the entry's object and its parts.
std::vector<Watch> valueWatches(Compiler& compiler, const Entry& entry);
/// `holds(NAME)` for each condition of the entry's system: a Boolean for each object that has it.
std::vector<Watch> verdictWatches(Compiler& compiler, const Entry& entry);

/// The NAME, if it is the text of such a watch.
std::optional<std::string_view> constraintWatchedBy(std::string_view text);

} // namespace fumlvm
