#pragma once

#include "tools/session/watches.h"

#include <iosfwd>

namespace fumlvm::simulation {

/// Writes a row for each moment at which any watch has changed. A watch whose values are all single numbers
/// in units that convert has a column in its first unit, and one for uncertainties. Any other has its text.
void writeSeriesCsv(std::ostream& stream, std::span<const Watch> watches, std::span<const TimeSeries> series);

} // namespace fumlvm::simulation
