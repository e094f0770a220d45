#pragma once

// Results as text, rounded as the GUM advises (7.2.6): to the place of the uncertainty's second digit.

#include "tools/simulation/measurand.h"
#include "tools/simulation/monte_carlo/distribution.h"

namespace fumlvm::simulation {

/// `x` alone, rounded for the uncertainty `u`.
std::string roundedLike(double x, double u);
/// "(1.234 ± 0.075) mg".
std::string estimateText(double x, double u, const Scale& scale);
/// "[1.084, 1.384] mg", for one of the coverage intervals of these statistics.
std::string intervalText(Interval interval, const Statistics& statistics, const Scale& scale);

} // namespace fumlvm::simulation
