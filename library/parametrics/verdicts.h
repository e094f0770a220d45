#pragma once

#include "library/parametrics/equation.h"
#include "library/parametrics/parametrics.h"

namespace fumlvm::parametrics {

/// Of a condition, or of an equality that nothing is solved for. One that cannot be evaluated warns.
ConstraintVerdict verdictOn(const Equation& condition, Evaluation& evaluation, World& world);

/// Whether the sides of an equation differ by no more than rounding, or than their uncertainty allows.
bool areConsistent(const Value& left, const Value& right);

} // namespace fumlvm::parametrics
