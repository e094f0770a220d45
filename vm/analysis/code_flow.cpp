// Types through register code: expressions, derived attributes and instance values.

#include "vm/analysis/inference.h"

#include <set>

namespace fumlvm::analysis {
namespace {

class CodeFlow {
    using Flow = OpcodeInfo::Flow;
    using Operation = OpcodeInfo::Operation;

public:
    CodeFlow(const Code& code, Inference& inference)
        : code_(code), inference_(inference), lattice_(inference.lattice()),
          isTarget_(code.instructions.size() + 1) {
        for (const Instruction& instruction : code.instructions)
            if (instruction.target && instruction.info().flow != Flow::Call)
                isTarget_[indexOf(instruction.target)] = true;
    }

    Summary solve(Facts inputs) {
        inputs.resize(code_.registers);
        registers_ = std::move(inputs);
        goTo(0);
        while (!pending_.empty()) {
            Index at = pending_.extract(pending_.begin()).value();
            registers_ = entries_[at];
            while (at < code_.instructions.size() && perform(at))
                if (isTarget_[++at]) {
                    goTo(at);
                    break;
                }
        }
        for (auto& [at, notes] : notes_)
            merge(summary_.notes, std::move(notes));
        return std::move(summary_);
    }

private:
    Index indexOf(const Instruction* instruction) const {
        return static_cast<Index>(instruction - code_.instructions.data());
    }

    /// How often a loop runs, or which way a type test goes, can decide a type. Then neither way is
    /// checked on its own.
    void goTo(Index target, bool isLoop = false) {
        const auto [entry, isNew] = entries_.try_emplace(target, registers_);
        bool isChanged = isNew;
        for (std::size_t i = 0; i < registers_.size() && !isNew; ++i) {
            Fact& known = entry->second[i];
            if (isLoop || hasOpenTest_ ? lattice_.widen(known, registers_[i])
                                       : lattice_.join(known, registers_[i]))
                isChanged = true;
        }
        if (isChanged)
            pending_.insert(target);
    }

    /// Tells whether the next instruction can follow.
    bool perform(Index at) {
        const Instruction& instruction = code_.instructions[at];
        const OpcodeInfo& info = instruction.info();
        if (info.operation == Operation::IsBoolean)
            return branch(instruction);
        compute(at);
        if (instruction.target && info.flow != Flow::Call)
            goTo(indexOf(instruction.target), info.flow == Flow::Repeat);
        return info.mayGoOn();
    }

    void compute(Index at) {
        const Instruction& instruction = code_.instructions[at];
        const Site& site = *instruction.site;
        if (site.routine)
            return call(at);
        Fact& result = registers_[instruction.a];
        switch (instruction.info().operation) {
        case Operation::None: break;
        case Operation::Return: giveOutputs(site.operands); break;
        case Operation::Constant:
            result = site.isStandIn ? Fact() : lattice_.ofConstant(site.constant);
            break;
        case Operation::Copy: result = registers_[instruction.b]; break;
        case Operation::Append:
            result = appended(registers_[instruction.b], registers_[instruction.c]);
            break;
        case Operation::Select:
        case Operation::Add: // Without a native, it is a counter's.
            result = registers_[instruction.b];
            result.constant = noIndex;
            break;
        default: result = Fact::unknown();
        }
    }

    Fact appended(Fact first, const Fact& second) {
        if (first.constant != noIndex && second.constant != noIndex) {
            // Short lists are kept, as they may define a unit.
            constexpr std::size_t longest = 16;
            Value both = lattice_.constant(first.constant);
            both.append(lattice_.world().heap(), lattice_.constant(second.constant));
            if (both.size() <= longest)
                return lattice_.ofConstant(both);
            first.constant = noIndex;
        }
        lattice_.join(first, second);
        return first;
    }

    bool branch(const Instruction& jump) {
        const Index constant = registers_[jump.a].constant;
        const bool isDecided = constant != noIndex && lattice_.constant(constant).is(ValueKind::Boolean);
        const bool jumps =
            !isDecided || lattice_.constant(constant).asBoolean() == (jump.opcode == Opcode::JumpIfTrue);
        if (jumps)
            goTo(indexOf(jump.target));
        return !isDecided || !jumps;
    }

    void call(Index at) {
        const Instruction& instruction = code_.instructions[at];
        const Site& site = *instruction.site;
        Facts inputs(instruction.info().flow == Flow::Call || site.routine->takesContext ? 0 : 1);
        forEachRead(instruction, [&](std::uint32_t read) { inputs.push_back(registers_[read]); });
        Notes notes;
        Facts outputs = inference_.call(*site.routine, std::move(inputs), site.element, notes);
        outputs.resize(std::max<Index>(site.routine->outputs, 1));
        std::ranges::move(outputs, registers_.begin() + instruction.a);
        hasOpenTest_ = hasOpenTest_ || notes.hasOpenTest;
        if (!notes.findings.empty() || notes.inspectsValues || notes_.contains(at))
            notes_[at] = std::move(notes);
    }

    void giveOutputs(const Operands& operands) {
        summary_.outputs.resize(operands.size());
        for (std::size_t i = 0; i < operands.size(); ++i)
            lattice_.join(summary_.outputs[i], registers_[operands[i]]);
    }

    const Code& code_;
    Inference& inference_;
    Lattice& lattice_;
    std::vector<bool> isTarget_;
    std::map<Index, Facts> entries_; ///< The registers at each target of a jump.
    std::set<Index> pending_;
    Facts registers_;
    std::map<Index, Notes> notes_; ///< From each instruction's last turn, which is at the fixed point.
    bool hasOpenTest_ = false;
    Summary summary_;
};

} // namespace

Summary flowThrough(const Code& code, Facts inputs, Inference& inference) {
    return CodeFlow(code, inference).solve(std::move(inputs));
}

} // namespace fumlvm::analysis
