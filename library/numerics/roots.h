#pragma once

#include "library/numerics/system.h"

namespace fumlvm::numerics {

struct Root {
    Point point;
    /// False if the equations hold all along some line through it, so that it is one of many.
    bool isIsolated = true;
    /// The Jacobian there, unless it is singular, or nearly.
    std::optional<SparseLu> slopes;
};

/// Searches from `start`, and then from other places, in a time that is bounded by the system's size. The
/// system is left set to what it finds.
std::optional<Root> findRoot(System& system, const std::vector<double>& start);

} // namespace fumlvm::numerics
