#pragma once

#include <cstdint>
#include <string_view>

namespace fumlvm {

enum class Opcode : std::uint8_t {
#define OPCODE(name, ...) name,
#include "vm/program/opcodes.def"
#undef OPCODE
};

/// One row of opcodes.def.
struct OpcodeInfo {
    /// What the field a, b or c stands for.
    enum class Role : std::uint8_t {
        None,
        In,
        Out,     ///< It is written after all else has been read.
        Results, ///< The first of the routine's outputs. They are emptied before the operands are read.
        Window,  ///< The callee's registers start here, so none from here up is live. Outputs come back here.
        Argument, ///< In, if the call has that many inputs.
    };
    enum class Immediate : std::uint8_t {
        None,
        Number, ///< The second operand.
        Steps,  ///< Firings that are counted here.
        Cell,
        Exit, ///< The address of a side exit.
    };
    /// What it needs of its Site, besides whom to blame.
    enum class SiteUse : std::uint8_t {
        None,
        Constant,
        Fallback, ///< The native to call where the inline operation does not apply. A counter has none.
        Callee,
        Call, ///< The routine, and registers to read.
        Operands,
        Element,
    };
    /// Where it goes on.
    enum class Flow : std::uint8_t { Next, Jump, Repeat, Branch, Guard, Call, Leave };
    /// What it computes or tests. Compare has its Orderings in `mask`, and Count its Counts.
    enum class Operation : std::uint8_t {
        None,
        Copy,
        Constant,
        Append,
        Select, ///< Some of b's values.
        Equal,
        Add,
        Subtract,
        Multiply,
        Divide,
        Remainder,
        Compare,
        OnReals,
        Count,
        IsBoolean,
        Call,
        Return,
    };

    std::string_view name;
    Role a;
    Role b;
    Role c;
    Immediate immediate;
    SiteUse site;
    Flow flow;
    Operation operation;

    bool readsOperands() const { return site == SiteUse::Call || site == SiteUse::Operands; }
    bool mayGoOn() const { return flow != Flow::Jump && flow != Flow::Repeat && flow != Flow::Leave; }
};

const OpcodeInfo& infoOf(Opcode opcode);

/// The opcode that does that operation in that form. There must be one.
Opcode opcodeFor(OpcodeInfo::Operation operation, OpcodeInfo::Immediate immediate, OpcodeInfo::Flow flow);

} // namespace fumlvm
