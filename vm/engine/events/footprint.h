#pragma once

#include "vm/program/routine.h"

#include <optional>

namespace fumlvm {

/// The attributes that a condition can read by way of its context, once for each place that reads one.
using Footprint = Elements;

/// Nothing unless the routine's result depends on such attributes alone, and it has no effect but to count
/// steps or draw random numbers. Those, and inputs other than the context, are the caller's concern.
std::optional<Footprint> footprintOf(const Routine& routine);

/// The objects that the footprint's attributes lead to from the context, with it. Nothing if they are so many
/// that watching them all would cost more than it saves.
std::optional<std::vector<Object*>> objectsWithin(const Footprint& footprint, const Value& context);

} // namespace fumlvm
