#pragma once

#include "vm/model/model.h"

namespace fumlvm {

/// Adds to a sketch the elements that its author would have: a signal for each transition or accept event
/// action that has a name and no trigger, and a start for each state machine that has none. They are put into
/// the model, so that --send, suites and reports know them as they know any other. Each has its note as
/// "liberty".
/// `notes` gets one for each classifier that specializes itself, which a sketch may use all the same.
void completeSketch(Model& model, Diagnostics& notes);

} // namespace fumlvm
