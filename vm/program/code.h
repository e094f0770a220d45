#pragma once

// Register code is the form of compiled expressions, and of traces. A routine finds its context in
// register 0 and its inputs after it, and leaves its outputs from register 0 on. opcodes.def lists the
// instructions.

#include "vm/program/opcode.h"
#include "vm/runtime/value.h"

#include <deque>
#include <limits>

namespace fumlvm {

struct Routine;

/// How many values a Value has, as bits.
enum Counts : std::uint8_t { NoValue = 1, OneValue = 2, ManyValues = 4, AnyCount = 7 };

inline Counts countsOf(const Value& value) {
    return value.isSingle() ? OneValue : value.empty() ? NoValue : ManyValues;
}

/// The outcomes of a comparison, as bits.
enum Ordering : std::uint8_t { Below = 1, Same = 2, Above = 4 };

using Register = std::uint16_t;
using Operands = std::vector<std::uint32_t>;

/// Among a call's operands in a trace: the argument is known to be empty.
constexpr std::uint32_t emptyOperand = ~std::uint32_t{0};

/// A place in the text that code was compiled from.
struct SourcePosition {
    const std::string* text = nullptr; ///< Null if there was none.
    std::uint32_t offset = 0;

    /// Both count from 1, and the column counts characters.
    std::size_t line() const;
    std::size_t column() const;
};

/// What an instruction needs only now and then, kept apart so that instructions stay small.
struct Site {
    const Element* element = nullptr; ///< Who is blamed for a fault.
    const Routine* routine = nullptr;
    Operands operands;
    Value constant;
    SourcePosition position;
    std::uint32_t steps = 0; ///< Firings since the trace last counted them.
    /// The constant is only what an empty sequence gives, so it says nothing of the result's type.
    bool isStandIn = false;
};

struct Instruction {
    Opcode opcode = Opcode::Jump;
    std::uint8_t mask : 7 = 0;
    bool expected : 1 = false;
    Register a = 0;
    Register b = 0;
    Register c = 0;
    std::int64_t immediate = 0;
    const Instruction* target = nullptr;
    const Site* site = nullptr;

    const OpcodeInfo& info() const { return infoOf(opcode); }
    /// How many registers it writes, from `a` up.
    std::uint32_t results() const;
};

/// Where a local name is kept, for a debugger.
struct NamedRegister {
    const Element* variable = nullptr;
    Register held = 0;
    /// The lines within which a loop's variable is there.
    int firstLine = 0;
    int lastLine = std::numeric_limits<int>::max();
};

struct Code {
    /// No routine uses more registers.
    static constexpr std::uint32_t mostRegisters = 1U << 14U;

    std::vector<Instruction> instructions;
    std::deque<Site> sites;
    std::string source;
    std::vector<NamedRegister> locals; ///< Of an Alf body, under CompileOptions::keepsInputs.
    Register registers = 0;
};

/// Visits each register that an instruction reads. Those of one that is not const can be renamed.
template <class AnyInstruction, class Visit>
void forEachRead(AnyInstruction& instruction, const Visit& visit) {
    using Role = OpcodeInfo::Role;
    const OpcodeInfo& info = instruction.info();
    if (info.a == Role::In)
        visit(instruction.a);
    if (info.b == Role::In || (info.b == Role::Argument && instruction.mask > 0))
        visit(instruction.b);
    if (info.c == Role::In || (info.c == Role::Argument && instruction.mask > 1))
        visit(instruction.c);
    if (!info.readsOperands())
        return;
    // A site belongs to its instruction, so whoever may change the one may change the other.
    using AnySite = std::conditional_t<std::is_const_v<AnyInstruction>, const Site, Site>;
    for (auto& operand : const_cast<AnySite*>(instruction.site)->operands)
        if (operand != emptyOperand)
            visit(operand);
}

/// The instruction for a native of two arguments that has an intrinsic. With `immediate`, the
/// second is that Integer. Gives an Invoke if there is no better one.
Instruction inlineFormOf(const Routine& routine, const std::int64_t* immediate = nullptr);

/// Invoke, or the form of it that tries the native's FastPath.
Opcode invokeFormOf(const Routine& routine);

/// The guard that tests what this instruction would have computed.
Opcode guardFormOf(const Instruction& instruction);

} // namespace fumlvm
