#include "vm/engine/tracing/moves.h"

#include <algorithm>
#include <cassert>

namespace fumlvm {
namespace {

/// Visits each register that an instruction reads, and those that its exit would.
template <class Visit>
void forEachUse(Instruction& instruction, const Visit& visit) {
    assert(instruction.info().flow != OpcodeInfo::Flow::Call && "a call ends its trace");
    forEachRead(instruction, visit);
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
        const std::size_t earliest = code[i].info().a == OpcodeInfo::Role::Results ? i + 1 : i;
        forEachUse(code[i], [&](auto read) {
            if (read < segment.firstNew)
                deadFrom[read] = earliest;
        });
        if (code[i].results() == 1)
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
        forEachUse(instruction, rename);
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
