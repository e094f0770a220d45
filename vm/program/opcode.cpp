#include "vm/program/opcode.h"

#include <algorithm>
#include <cassert>

namespace fumlvm {
namespace {

constexpr OpcodeInfo opcodeTable[] = {
#define OPCODE(name, a, b, c, immediate, site, flow, operation)                                              \
    {#name,                                                                                                  \
     OpcodeInfo::Role::a,                                                                                    \
     OpcodeInfo::Role::b,                                                                                    \
     OpcodeInfo::Role::c,                                                                                    \
     OpcodeInfo::Immediate::immediate,                                                                       \
     OpcodeInfo::SiteUse::site,                                                                              \
     OpcodeInfo::Flow::flow,                                                                                 \
     OpcodeInfo::Operation::operation},
#include "vm/program/opcodes.def"
#undef OPCODE
};

} // namespace

const OpcodeInfo& infoOf(Opcode opcode) {
    return opcodeTable[static_cast<std::size_t>(opcode)];
}

Opcode opcodeFor(OpcodeInfo::Operation operation, OpcodeInfo::Immediate immediate, OpcodeInfo::Flow flow) {
    const OpcodeInfo* row = std::ranges::find_if(opcodeTable, [&](const OpcodeInfo& info) {
        return info.operation == operation && info.immediate == immediate && info.flow == flow;
    });
    assert(row != std::end(opcodeTable));
    return static_cast<Opcode>(row - opcodeTable);
}

} // namespace fumlvm
