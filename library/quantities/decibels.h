#pragma once

// The rules for levels (dBm) and gains (dB). Adding their numbers multiplies the quantities that they stand
// for. Each function gives nothing where the ordinary rules hold, and throws Error for what has no meaning.

#include "library/quantities/measure.h"

namespace fumlvm::decibels {

std::optional<Plan> planSum(const Measure& a, const Measure& b, UnitRules rules);
std::optional<Plan> planDifference(const Measure& a, const Measure& b, UnitRules rules);
/// For `b` as the uncertainty of `a`.
std::optional<Plan> planUncertainty(const Measure& a, const Measure& b, UnitRules rules);
/// Between a gain and the ratio of powers that it stands for.
std::optional<Plan> planConversion(const Measure& from, const Unit& to);
/// For a product (exponent 1) or a quotient (-1).
void checkScaling(const Measure& a, const Measure& b, Exponent exponent);
/// For `a ± p%`.
void checkRelativeUncertainty(const Measure& a);

/// The logarithmic units that a quantity in some unit of this dimension may turn out to have: a power may
/// be a level, and the difference of two is then a gain.
std::vector<Unit> unitsStandingFor(const Dimension& dimension);

} // namespace fumlvm::decibels
