#pragma once

#include "vm/engine/tokens/marking.h"

#include <cassert>

namespace fumlvm {

/// What is known, at one point of specialised code, of a value.
struct Symbol {
    Value constant;
    Register place = 0;
    bool isConstant = false;
    bool isLoaded = true; ///< It is in `place`. A constant is loaded only when an instruction needs it.
    bool isBoolean = false;
    std::uint8_t counts = AnyCount;
};

/// A side exit: all that the token engine needs to go on from there.
struct Exit {
    const Routine* routine = nullptr;
    Marking marking;
    std::vector<Symbol> values;
    std::uint32_t steps = 0;    ///< Firings that are yet to be counted.
    std::uint32_t branches = 0; ///< Decisions since the last anchor.
    Register top = 0;
    /// The instruction to point at the code that goes on from here. Null once there is such code,
    /// or if there can be none.
    Instruction* from = nullptr;
};

/// What an Exit instruction stands for.
inline Exit& exitOf(const Instruction& instruction) {
    assert(instruction.opcode == Opcode::Exit);
    return *std::bit_cast<Exit*>(instruction.immediate);
}

/// A piece of specialised code: a straight line, with guards that lead off it.
struct Trace {
    const Routine* routine = nullptr;
    std::vector<Instruction> instructions;
    std::deque<Instruction> stubs; ///< The guards' first targets.
    std::deque<Site> sites;
    std::deque<Exit> exits;
    std::size_t bytes = 0;
};

} // namespace fumlvm
