#include "vm/engine/interpreter/leaf.h"

#include <algorithm>

namespace fumlvm {
namespace {

using Flow = OpcodeInfo::Flow;
using Registers = Leaf::Registers;

bool staysInLeaf(const Instruction& instruction) {
    const Flow flow = instruction.info().flow;
    return flow == Flow::Next ||
           ((flow == Flow::Jump || flow == Flow::Branch) && instruction.target > &instruction);
}

bool qualifies(const Routine& routine) {
    // A behavior keeps its activation, so that a fault in it says who called.
    if (!routine.code || routine.code->registers > Registers().size() ||
        (routine.addsDepth && routine.element && routine.element->is(Metaclass::Behavior)))
        return false;
    const std::vector<Instruction>& code = routine.code->instructions;
    return code.back().opcode == Opcode::Return && std::all_of(code.begin(), code.end() - 1, staysInLeaf);
}

Registers readBy(const Instruction& instruction) {
    Registers read;
    forEachRead(instruction, [&](std::uint32_t one) { read.set(one); });
    return read;
}

Registers writtenBy(const Instruction& instruction) {
    Registers written;
    for (std::uint32_t i = 0; i < instruction.results(); ++i)
        written.set(instruction.a + i);
    return written;
}

/// For each instruction, the registers whose values are still to be read when it starts.
std::vector<Registers> liveBefore(const std::vector<Instruction>& code) {
    std::vector<Registers> live(code.size() + 1);
    for (std::size_t i = code.size(); i-- > 0;) {
        Registers after = code[i].info().mayGoOn() ? live[i + 1] : Registers();
        if (code[i].target)
            after |= live[code[i].target - code.data()];
        live[i] = (after & ~writtenBy(code[i])) | readBy(code[i]);
    }
    return live;
}

/// Makes `second` do the work of both, where the first only hands it a value that nothing else reads.
bool fuse(const Instruction& first, Instruction& second, const Registers& liveAfter) {
    if (first.info().a != OpcodeInfo::Role::Out || second.info().a != OpcodeInfo::Role::Out ||
        (liveAfter[first.a] && second.a != first.a))
        return false;
    const Instruction both = second;
    if (second.opcode == Opcode::Move && second.b == first.a) {
        second = first;
        second.a = both.a;
        return true;
    }
    if (first.opcode != Opcode::Constant || !first.site->constant.is(ValueKind::Integer) ||
        second.info().c != OpcodeInfo::Role::In || !second.site->routine ||
        second.opcode == Opcode::OnReals || second.c != first.a || second.b == first.a)
        return false;
    const std::int64_t immediate = first.site->constant.asInteger();
    second = inlineFormOf(*both.site->routine, &immediate);
    second.a = both.a;
    second.b = both.b;
    second.site = both.site;
    return true;
}

} // namespace

std::unique_ptr<Leaf> leafOf(const Routine& routine) {
    if (!qualifies(routine))
        return nullptr;
    const std::vector<Instruction>& code = routine.code->instructions;
    const std::vector<Registers> live = liveBefore(code);
    auto leaf = std::make_unique<Leaf>(
        Leaf{.outputs = code.back().site->operands, .registers = routine.code->registers, .needed = live[0]});

    std::vector<bool> isTarget(code.size());
    std::vector<std::size_t> places(code.size());
    std::vector<Instruction>& kept = leaf->instructions;
    for (std::size_t i = 0; i < code.size(); ++i) {
        Instruction instruction = code[i];
        if (instruction.target)
            isTarget[instruction.target - code.data()] = true;
        if (i > 0 && !isTarget[i] && fuse(kept.back(), instruction, live[i + 1]))
            kept.pop_back();
        places[i] = kept.size();
        kept.push_back(instruction);
    }
    kept.back() = {.opcode = Opcode::Stop};
    for (Instruction& instruction : kept) {
        if (instruction.target)
            instruction.target = &kept[places[instruction.target - code.data()]];
        leaf->written |= writtenBy(instruction);
    }
    return leaf;
}

} // namespace fumlvm
