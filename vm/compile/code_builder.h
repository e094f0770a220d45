#pragma once

#include "vm/program/routine.h"

namespace fumlvm {

/// Writes the register code of one routine. Registers are handed out as a stack: what is above the
/// top is dead, and a call uses it.
class CodeBuilder {
public:
    using Label = std::size_t;
    static constexpr Register context = 0;

    /// Input i is in register 1 + i. `element` is blamed for faults.
    CodeBuilder(const Element* element, std::size_t inputs);

    /// The text that is being compiled.
    void setSource(std::string_view text);
    /// The instructions that follow stand for that byte of the text. Gives the one before.
    std::size_t moveTo(std::size_t offset);

    /// The instructions that follow are blamed on this element. Gives the one before.
    const Element* blame(const Element* element) { return std::exchange(element_, element); }
    /// A statement begins, for the element that is blamed.
    void step() { emit({.opcode = Opcode::Step}); }

    /// A new register, which holds anything until it is written. Throws a limit Error if none is left.
    Register allocate();
    Register top() const { return top_; }
    /// Frees `first` and every register above it.
    void releaseFrom(Register first) { top_ = first; }

    /// A string must come from Compiler::string.
    Register constant(const Value& value, bool isStandIn = false);
    void move(Register to, Register from);
    /// Append, ItemAt, Head, Tail or Equal.
    void operate(Opcode opcode, Register a, Register b, Register c = 0);
    /// Adds one to the Integer in a register.
    void increment(Register counter);
    /// Calls any routine, inline if it has an intrinsic. `operands` starts with the context, which a
    /// native ignores unless it takes it. The outputs are in new registers, of which this gives the first.
    Register call(const Routine& routine, const Operands& operands);
    void returnValues(const Operands& outputs);

    Label newLabel();
    void place(Label label);
    /// Jump, JumpIfFalse, JumpIfTrue, JumpIfEmpty or Repeat.
    void jump(Opcode opcode, Label label, Register tested = 0);

    /// Every path must have reached returnValues.
    std::unique_ptr<Code> finish();

private:
    Instruction& emit(Instruction instruction, Site site = {});

    const Element* element_;
    SourcePosition position_;
    Register top_ = 0;
    std::unique_ptr<Code> code_ = std::make_unique<Code>();
    std::vector<std::size_t> places_;
    std::vector<std::pair<std::size_t, Label>> jumps_;
};

} // namespace fumlvm
