#pragma once

// Where recorded code jumps to an anchor, each value must go to the register that the anchor names.

#include "vm/engine/tracing/trace.h"

namespace fumlvm {

struct Move {
    Register to = 0;
    Register from = 0;
};

/// They all read before any writes. A value that is already in its place has a move too.
using Moves = std::vector<Move>;

/// The code since the last anchor, in which each register from `firstNew` up is written just once.
struct Segment {
    std::size_t start = 0;
    Register firstNew = 0;
};

/// Lets instructions write their results straight to where a move would take them, if the value
/// that is there is dead by then.
void coalesce(Trace& trace, Segment segment, Moves& moves);

/// The moves that are still needed, in an order in which they can be made one by one.
Moves inSafeOrder(Moves moves, Register spare);

} // namespace fumlvm
