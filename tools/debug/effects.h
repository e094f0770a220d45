#pragma once

#include "vm/program/routine.h"

namespace fumlvm::debug {

/// What evaluating an expression may do to the run, from the least to the most.
enum class Effects : std::uint8_t {
    None,
    Changes, ///< It calls one of the model's behaviors.
    Events,  ///< It may wait, or start, call or end an active object, which takes the run's own engine.
};

/// Of a routine and all that it can reach. The program must be finished.
Effects effectsOf(const Routine& routine);

} // namespace fumlvm::debug
