#include "vm/program/disassembler.h"

#include "vm/support/text.h"

#include <fmt/core.h>

namespace fumlvm {
namespace {

std::string registerName(std::uint32_t number) {
    return number == emptyOperand ? "-" : fmt::format("r{}", number);
}

std::string resultsOf(const Instruction& instruction) {
    const std::uint32_t count = instruction.results();
    if (count == 0 || (instruction.opcode == Opcode::Loop && instruction.a == instruction.b))
        return {};
    return count == 1 ? fmt::format("r{} = ", instruction.a)
                      : fmt::format("r{}..r{} = ", instruction.a, instruction.a + count - 1);
}

std::vector<std::string> operandsOf(const Instruction& instruction) {
    const OpcodeInfo& info = instruction.info();
    std::vector<std::string> operands;
    if (info.readsOperands())
        for (const std::uint32_t operand : instruction.site->operands)
            operands.push_back(registerName(operand));
    else if (instruction.opcode != Opcode::Loop || instruction.a != instruction.b)
        forEachRead(instruction, [&](std::uint32_t read) { operands.push_back(registerName(read)); });
    if (info.immediate == OpcodeInfo::Immediate::Number)
        operands.push_back(std::to_string(instruction.immediate));
    if (info.immediate == OpcodeInfo::Immediate::Cell)
        operands.push_back(fmt::format("cell {}", instruction.immediate));
    if (info.site == OpcodeInfo::SiteUse::Constant)
        operands.push_back(toText(instruction.site->constant));
    if (info.site == OpcodeInfo::SiteUse::Element)
        operands.push_back(instruction.site->element->label());
    return operands;
}

std::string computationOf(const Instruction& instruction) {
    using Operation = OpcodeInfo::Operation;
    constexpr std::string_view orderings[] = {"", "<", "=", "<=", ">", "<>", ">=", ""};
    constexpr std::string_view counts[] = {"", "0", "1", "0..1", "2..*", "0 or 2..*", "1..*", "*"};
    const OpcodeInfo& info = instruction.info();
    const bool isGuard = info.flow == OpcodeInfo::Flow::Guard;
    const std::vector<std::string> operands = operandsOf(instruction);
    std::string list = join(operands, ", ");
    switch (info.operation) {
    case Operation::Compare:
        return fmt::format("{}{} {} {}", isGuard && !instruction.expected ? "not " : "", operands[0],
                           orderings[instruction.mask], operands[1]);
    case Operation::Count: return fmt::format("{} has {}", list, counts[instruction.mask]);
    case Operation::IsBoolean: return isGuard && !instruction.expected ? "not " + list : list;
    case Operation::Call:
    case Operation::OnReals: return fmt::format("{}({})", titleOf(*instruction.site->routine), list);
    default: return list;
    }
}

} // namespace

std::string titleOf(const Routine& routine) {
    // A native that chooses among overloads has no element, but its candidates do.
    if (!routine.element && !routine.methods.empty())
        return titleOf(*routine.methods.front().routine);
    return routine.element ? routine.element->label() : routine.code ? "expression" : "native";
}

void Disassembler::add(std::string title, std::span<const Instruction> code) {
    pieces_.push_back({std::move(title), code});
    for (const Instruction& instruction : code)
        numbers_.emplace(&instruction, numbers_.size());
}

void Disassembler::add(const Program& program) {
    for (const Routine& routine : program.routines)
        if (routine.code)
            add(titleOf(routine), routine.code->instructions);
}

std::string Disassembler::text() const {
    std::string listing;
    for (const auto& [title, code] : pieces_) {
        listing += fmt::format("{}{}:\n", listing.empty() ? "" : "\n", title);
        for (const Instruction& instruction : code)
            listing += lineFor(instruction);
    }
    return listing;
}

std::string Disassembler::targetOf(const Instruction& instruction) const {
    const OpcodeInfo::Flow flow = instruction.info().flow;
    if (!instruction.target || (flow == OpcodeInfo::Flow::Call && instruction.target == &instruction + 1))
        return {};
    // The side exit of a guard stands in no piece.
    const auto known = numbers_.find(instruction.target);
    return fmt::format("{} {}", flow == OpcodeInfo::Flow::Guard ? "else" : "to",
                       known == numbers_.end() ? "exit" : std::to_string(known->second));
}

std::string Disassembler::lineFor(const Instruction& instruction) const {
    const OpcodeInfo& info = instruction.info();
    std::vector<std::string> parts{resultsOf(instruction) + computationOf(instruction),
                                   targetOf(instruction)};
    if (info.immediate == OpcodeInfo::Immediate::Steps && instruction.immediate > 0)
        parts.push_back(fmt::format("{} steps", instruction.immediate));
    std::erase(parts, "");
    std::string line = fmt::format("{:4}  {:22}{}", numbers_.at(&instruction), info.name, join(parts, ", "));
    if (const Site* site = instruction.site; site && site->position.text)
        line = fmt::format("{:56} ; {}:{}", line, site->position.line(), site->position.column());
    return line.erase(line.find_last_not_of(' ') + 1) + '\n';
}

} // namespace fumlvm
