#pragma once

// A model's own signals may well be lost. But whoever sends an event from outside expects it to have an
// effect, and a caller cannot go on without its reply.

#include "vm/engine/events/active_objects.h"

namespace fumlvm {

void reportDiscarded(const Occurrence& occurrence, const Value& target, World& world);
/// At the end of a run.
void reportStillDeferred(ObjectActivation& activation, World& world);

} // namespace fumlvm
