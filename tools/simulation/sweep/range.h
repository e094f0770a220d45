#pragma once

#include "tools/simulation/sweep/heading.h"

#include <functional>

namespace fumlvm::simulation {

/// The cells that one input takes in turn. A range's may be millions, so each is made when it is asked for.
struct Variation {
    std::size_t size = 0;
    std::function<std::string(std::size_t)> cellAt;
    bool isRange = false;
};

/// The cells for a range, "1..5 by 0.5 kg", or a list, "[a, b]". A range's unit goes into the heading. Throws
/// a bad-input Error if the text is neither.
Variation variationOf(std::string_view text, Heading& heading);

} // namespace fumlvm::simulation
