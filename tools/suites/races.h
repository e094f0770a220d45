#pragma once

// Finding the two actions on whose order a result depends.

#include "tools/suites/trial.h"

namespace fumlvm::suites {

struct Race {
    const Element* first = nullptr; ///< It fires first in the order that gives the usual result.
    const Element* second = nullptr;
    std::string over; ///< What both use, if that is known: "the attribute 'level'".
};

/// Runs the test under a scheduler; gives its firings, and whether its result was another than usual.
using Experiment = std::function<std::pair<Elements, bool>(Scheduler&)>;

/// The schedule of `seed` must give another result. Bisects between the usual order and that one, down to
/// the one choice that makes the difference, and looks among the actions that this choice swaps.
/// `watched` are actions whose order matters in itself.
std::optional<Race> findRace(std::uint64_t seed, const Experiment& experiment, const Actions& watched);

} // namespace fumlvm::suites
