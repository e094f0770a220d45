#pragma once

// A system's values and verdicts, for scripts and for people.

#include "library/parametrics/parametrics.h"
#include "tools/session/values.h"

namespace fumlvm {

/// A line for each part and value, indented. Unless it is `inFull`, it leaves out the parameters of
/// constraints, and of a large system all but the beginning.
std::string treeText(World& world, const Value& whole, bool inFull);
/// Writes the member `values`, which has each by its path, into the object that is open.
void writeTree(JsonWriter& json, ValueWriter& values, World& world, const Value& whole);

std::string verdictsText(std::span<const ConstraintVerdict> verdicts, bool inFull);
/// Writes the member `verdicts`.
void writeVerdicts(JsonWriter& json, std::span<const ConstraintVerdict> verdicts);

} // namespace fumlvm
