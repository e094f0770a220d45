#pragma once

// From a saved diagram to the places in a drawing.

#include "tools/report/diagram/notation.h"

namespace fumlvm::report {

void traceActivity(Drawing& drawing, const Notation::Sheet& sheet);
void traceMachine(Drawing& drawing, const Notation::Sheet& sheet);

/// Whether it is a node or vertex that the modeller may put anywhere.
bool isFreeNode(const Shape& shape);

/// A link's line, from the border of its source through its bends to that of its target. The shapes must have
/// been placed, at the same `enlargement` of the diagram.
std::vector<Point> cornersOf(const Drawing& drawing, const Link& link, const Notation::Connector& connector,
                             double enlargement);

std::pair<Point, Border> nearestOnBorder(const Rect& box, Point point);

} // namespace fumlvm::report
