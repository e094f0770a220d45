#pragma once

#include "vm/program/routine.h"

#include <bitset>

namespace fumlvm {

/// An expression that calls only natives and has no loop, as most guards and bodies do. It needs no
/// activation: the token engine runs it in place, and the recorder copies it into its own code.
struct Leaf {
    using Registers = std::bitset<256>;

    /// It ends in Stop. The sites are still those of the routine's code.
    std::vector<Instruction> instructions;
    Operands outputs;
    Register registers = 0;
    Registers needed; ///< Those that are read before they are written.
    Registers written;
};

/// Null if the routine is no leaf.
std::unique_ptr<Leaf> leafOf(const Routine& routine);

} // namespace fumlvm
