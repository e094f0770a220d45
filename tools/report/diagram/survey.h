#pragma once

// From a model to the shapes and links of an empty drawing, with their words but without sizes.

#include "tools/report/diagram/drawing.h"

namespace fumlvm::report {

void surveyActivity(const Element& activity, Drawing& drawing);
/// With all that it inherits. A submachine has a diagram of its own.
void surveyMachine(const Element& machine, Drawing& drawing);
/// The text of an Alf behavior that has statements. This one places its shapes too.
void surveyListing(const Element& behavior, Drawing& drawing);
/// The parts, ports and connectors of a class, one level deep.
void surveyStructure(const Element& whole, Drawing& drawing);

} // namespace fumlvm::report
