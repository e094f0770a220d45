#pragma once

// A loop that feeds back, with a new source at each step, has a graph that grows for ever. Expanding it at
// each step would take quadratic time. But its newest combinations are made of a few slightly older ones, so
// their spreads follow from the correlation coefficients of those, and their own coefficients likewise. Each
// is remembered as a Pairing in the later node of the two. That is a Kalman filter's covariance update, done
// on demand. The graph stays as it is, so budgets and distributions still see every source.

#include "library/uncertainty/terms.h"

namespace fumlvm::detail {

/// The standard deviation of a sum whose graph is large and has often been expanded. Nothing for any other,
/// or if too many nodes are correlated with one another, or if terms cancel so that digits would be lost.
std::optional<double> spreadByPairing(std::span<const Term> terms);

} // namespace fumlvm::detail
