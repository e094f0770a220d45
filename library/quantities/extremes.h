#pragma once

// Which of two quantities is the minimum or maximum. Nothing here is public.

#include "library/quantities/measure.h"

#include <tuple>

namespace fumlvm {

/// Whether `b` is the one to choose: whether its estimate lies on the `wanted` side of that of `a`. Of two
/// with one estimate it is the more uncertain, and then the one in the larger unit, so that the order of
/// the operands never matters. `plan` is that of their comparison.
inline bool isSecondChosen(std::partial_ordering wanted, const Plan& plan, const UReal& a,
                           const Unit& unitOfA, const UReal& b, const Unit& unitOfB) {
    if (const std::partial_ordering order = plan.compare(a.x(), b.x()); std::is_neq(order))
        return (0 <=> order) == wanted;
    const auto [ours, theirs] =
        plan.apply(a, b, [](const UReal& x, const UReal& y) { return std::pair(x.u(), y.u()); });
    if (std::abs(ours - theirs) > 1e-12 * (ours + theirs))
        return theirs > ours;
    const auto rankOf = [](const Unit& unit) {
        return std::tuple(unit.factor(), unit.offset(), std::string_view(unit.symbol()), unit.isDelta());
    };
    return &unitOfA != &unitOfB && rankOf(unitOfB) > rankOf(unitOfA);
}

} // namespace fumlvm
