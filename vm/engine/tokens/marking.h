#pragma once

#include "vm/engine/tokens/frame.h"

namespace fumlvm {

/// A frame without its values: the state of its nodes, where its tokens lie, and what it has still
/// to do. Under the default order, this decides all that fires next, up to the next decision.
using Marking = std::vector<std::uint32_t>;

/// Writes down the frame's marking, as it would be with `next` pushed on its tasks, and lists the
/// values in it that are not vacant. Equal markings list their values in the same order.
void captureMarking(Frame& frame, const Task* next, Marking& marking, std::vector<Value*>& values);

/// Gives an empty frame that marking, and lists the places that its values must be put into.
void restoreMarking(Frame& frame, TokenPool& pool, const Marking& marking, std::vector<Value*>& values);

} // namespace fumlvm
