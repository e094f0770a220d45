#pragma once

#include "tools/simulation/sweep/heading.h"

namespace fumlvm::simulation {

/// The cells for a range, "1..5 by 0.5 kg", or a list, "[a, b]". A range's unit goes into the heading. Throws
/// a bad-input Error if the text is neither.
std::vector<std::string> valuesIn(std::string_view text, Heading& heading);

} // namespace fumlvm::simulation
