#include "vm/engine/tracing/moves.h"

#include <algorithm>

namespace fumlvm {
namespace {

bool definesOneValue(const Instruction& instruction) {
    return instruction.opcode <= Opcode::OnReals || instruction.opcode == Opcode::GuardItem ||
           (instruction.opcode == Opcode::Invoke && instruction.site->routine->outputs == 1);
}

/// Visits each register that an instruction reads, and those that its exit would. No segment has a call.
template <class Visit>
void forEachRead(Instruction& instruction, Visit visit) {
    switch (instruction.opcode) {
    case Opcode::Constant:
    case Opcode::Fire: break;
    case Opcode::Invoke: std::ranges::for_each(const_cast<Site*>(instruction.site)->operands, visit); break;
    case Opcode::GuardCount:
    case Opcode::GuardBoolean:
    case Opcode::Publish: visit(instruction.a); break;
    case Opcode::Head:
    case Opcode::Tail:
    case Opcode::AddImmediate:
    case Opcode::SubtractImmediate:
    case Opcode::MultiplyImmediate:
    case Opcode::DivideImmediate:
    case Opcode::RemainderImmediate:
    case Opcode::CompareImmediate:
    case Opcode::GuardCompareImmediate: visit(instruction.b); break;
    default: visit(instruction.b), visit(instruction.c);
    }
    if (instruction.target)
        for (Symbol& symbol : exitOf(*instruction.target).values)
            if (symbol.isLoaded)
                visit(symbol.place);
}

} // namespace

void coalesce(Trace& trace, Segment segment, Moves& moves) {
    const std::span<Instruction> code = std::span(trace.instructions).subspan(segment.start);
    // For each old register, how many instructions must have run before it may be overwritten.
    std::vector<std::size_t> deadFrom(segment.firstNew);
    std::unordered_map<Register, std::size_t> definitions;
    for (std::size_t i = 0; i < code.size(); ++i) {
        // An invocation empties its result before it reads its operands; the others read first.
        const std::size_t earliest = code[i].opcode == Opcode::Invoke ? i + 1 : i;
        forEachRead(code[i], [&](auto read) {
            if (read < segment.firstNew)
                deadFrom[read] = earliest;
        });
        if (definesOneValue(code[i]))
            definitions.emplace(code[i].a, i);
    }
    for (const Move move : moves)
        if (move.from < segment.firstNew)
            deadFrom[move.from] = code.size();

    std::unordered_map<std::uint32_t, Register> renamed;
    for (const Move move : moves) {
        const auto definition = definitions.find(move.from);
        if (definition != definitions.end() && move.to < segment.firstNew &&
            deadFrom[move.to] <= definition->second && renamed.emplace(move.from, move.to).second)
            code[definition->second].a = move.to;
    }
    const auto rename = [&](auto& place) {
        if (const auto found = renamed.find(place); found != renamed.end())
            place = found->second;
    };
    for (Instruction& instruction : code)
        forEachRead(instruction, rename);
    for (Move& move : moves)
        rename(move.from);
}

Moves inSafeOrder(Moves moves, Register spare) {
    std::erase_if(moves, [](Move move) { return move.to == move.from; });
    std::unordered_map<Register, int> readers;
    for (const Move move : moves)
        ++readers[move.from];
    Moves ordered;
    while (!moves.empty()) {
        const std::size_t made = std::erase_if(moves, [&](Move move) {
            if (readers[move.to] > 0)
                return false;
            --readers[ordered.emplace_back(move).from];
            return true;
        });
        // Only cycles are left. One is opened by putting a value aside, and then unwinds completely.
        if (made == 0) {
            ordered.push_back({spare, moves.front().from});
            --readers[std::exchange(moves.front().from, spare)];
        }
    }
    return ordered;
}

} // namespace fumlvm
