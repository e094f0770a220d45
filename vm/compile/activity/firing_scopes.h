#pragma once

#include "vm/compile/activity/outline.h"

#include <unordered_map>

namespace fumlvm {

using VariableCells = std::unordered_map<const Element*, Index>;

/// Gives each locally reentrant action, and each parallel expansion region, its FiringScope.
void addFiringScopes(Activity& activity, const std::vector<NodeOutline>& outlines,
                     const VariableCells& variables);

} // namespace fumlvm
