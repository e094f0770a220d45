#pragma once

// Nothing here is public.

#include "library/units/kind.h"

namespace fumlvm {

/// The standard kind, if there is one, for the rate of a kind that a factor implies: DoseEquivalentRate for
/// mSv/h, whose dimension alone would suggest an absorbed dose rate.
Kind rateKindOf(const Unit& unit);

} // namespace fumlvm
