#pragma once

#include "tools/report/diagram/drawing.h"
#include "tools/session/firing_counter.h"

namespace fumlvm::report {

/// A drawing that is laid out, as an item of "diagrams" in a page's data: its picture, and a list of its
/// parts. An element's key is its index plus `firstKey`. Null `counts` mean that nothing was run.
std::string diagramJson(const Drawing& drawing, std::size_t firstKey, const FiringCounts* counts);

} // namespace fumlvm::report
