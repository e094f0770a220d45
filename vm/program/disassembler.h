#pragma once

#include "vm/program/routine.h"

namespace fumlvm {

/// Writes listings of register code, a line for each instruction:
///
///      2  AddImmediate        r3 = r1, 1                      ; 1:7
///
/// After the semicolon come the line and column in the source text.
class Disassembler {
public:
    /// Numbers the instructions, after those of earlier pieces. A piece may jump into any other.
    void add(std::string title, std::span<const Instruction> code);
    /// Adds every routine that is code.
    void add(const Program& program);
    std::string text() const;

private:
    struct Piece {
        std::string title;
        std::span<const Instruction> code;
    };

    std::string lineFor(const Instruction& instruction) const;
    std::string targetOf(const Instruction& instruction) const;

    std::vector<Piece> pieces_;
    std::unordered_map<const Instruction*, std::size_t> numbers_;
};

/// What a listing calls a routine.
std::string titleOf(const Routine& routine);

} // namespace fumlvm
