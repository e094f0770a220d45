#include "vm/program/code.h"

#include "vm/program/routine.h"
#include "vm/support/text.h"

#include <algorithm>

namespace fumlvm {

std::size_t SourcePosition::line() const {
    return 1 + static_cast<std::size_t>(std::ranges::count(std::string_view(*text).substr(0, offset), '\n'));
}

std::size_t SourcePosition::column() const {
    const std::string_view before = std::string_view(*text).substr(0, offset);
    return 1 + widthOf(before.substr(before.rfind('\n') + 1));
}

std::uint32_t Instruction::results() const {
    switch (info().a) {
    case OpcodeInfo::Role::Out: return 1;
    case OpcodeInfo::Role::Results:
    case OpcodeInfo::Role::Window: return site->routine->outputs;
    default: return 0;
    }
}

Instruction inlineFormOf(const Routine& routine, const std::int64_t* immediate) {
    using Operation = OpcodeInfo::Operation;
    const auto form = [&](Operation operation, int mask = 0) {
        const auto second = immediate ? OpcodeInfo::Immediate::Number : OpcodeInfo::Immediate::None;
        return Instruction{.opcode = opcodeFor(operation, second, OpcodeInfo::Flow::Next),
                           .mask = static_cast<std::uint8_t>(mask & (Below | Same | Above)),
                           .immediate = immediate ? *immediate : 0};
    };
    switch (routine.native.onIntegers) {
    case Intrinsic::Add: return form(Operation::Add);
    case Intrinsic::Subtract: return form(Operation::Subtract);
    case Intrinsic::Multiply: return form(Operation::Multiply);
    case Intrinsic::Divide: return form(Operation::Divide);
    case Intrinsic::Remainder: return form(Operation::Remainder);
    case Intrinsic::Less: return form(Operation::Compare, Below);
    case Intrinsic::LessOrEqual: return form(Operation::Compare, Below | Same);
    case Intrinsic::Greater: return form(Operation::Compare, Above);
    case Intrinsic::GreaterOrEqual: return form(Operation::Compare, Above | Same);
    case Intrinsic::None: break;
    }
    return {.opcode =
                routine.native.onReals == Intrinsic::None || immediate ? Opcode::Invoke : Opcode::OnReals};
}

Opcode invokeFormOf(const Routine& routine) {
    switch (routine.outputs == 1 ? routine.native.fastPath.kind : FastPath::Kind::None) {
    case FastPath::Kind::GetSlot: return Opcode::GetSlot;
    case FastPath::Kind::SetSlot: return Opcode::SetSlot;
    case FastPath::Kind::Keep: return Opcode::Keep;
    case FastPath::Kind::SameIntegers: return Opcode::SameIntegers;
    case FastPath::Kind::None: break;
    }
    return Opcode::Invoke;
}

Opcode guardFormOf(const Instruction& instruction) {
    const OpcodeInfo& info = instruction.info();
    return opcodeFor(info.operation, info.immediate, OpcodeInfo::Flow::Guard);
}

} // namespace fumlvm
