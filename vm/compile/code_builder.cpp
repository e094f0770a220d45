#include "vm/compile/code_builder.h"

namespace fumlvm {

CodeBuilder::CodeBuilder(const Element* element, std::size_t inputs) : element_(element) {
    for (std::size_t i = 0; i <= inputs; ++i)
        allocate();
}

void CodeBuilder::setSource(std::string_view text) {
    code_->source = text;
    position_.text = &code_->source;
}

std::size_t CodeBuilder::moveTo(std::size_t offset) {
    return std::exchange(position_.offset, static_cast<std::uint32_t>(offset));
}

Register CodeBuilder::allocate() {
    if (top_ == Code::mostRegisters)
        throw Error("limit", "this value or expression has too many parts", "split it",
                    element_ ? element_->location() : Location());
    code_->registers = std::max<Register>(code_->registers, top_ + 1);
    return top_++;
}

Instruction& CodeBuilder::emit(Instruction instruction, Site site) {
    site.element = element_;
    site.position = position_;
    instruction.site = &code_->sites.emplace_back(std::move(site));
    return code_->instructions.emplace_back(instruction);
}

Register CodeBuilder::constant(const Value& value, bool isStandIn) {
    return emit({.opcode = Opcode::Constant, .a = allocate()}, {.constant = value, .isStandIn = isStandIn}).a;
}

void CodeBuilder::move(Register to, Register from) {
    if (to != from)
        operate(Opcode::Move, to, from);
}

void CodeBuilder::operate(Opcode opcode, Register a, Register b, Register c) {
    emit({.opcode = opcode, .a = a, .b = b, .c = c});
}

void CodeBuilder::increment(Register counter) {
    emit({.opcode = Opcode::AddImmediate, .a = counter, .b = counter, .immediate = 1});
}

Register CodeBuilder::call(const Routine& routine, const Operands& operands) {
    const Register first = top_;
    for (Index i = 0; i < std::max<Index>(routine.outputs, 1); ++i)
        allocate();
    if (routine.kind != Routine::Kind::Native) {
        const Label next = newLabel();
        jumps_.emplace_back(code_->instructions.size(), next);
        emit({.opcode = Opcode::Call, .a = first}, {.routine = &routine, .operands = operands});
        place(next);
        return first;
    }
    const Operands arguments(operands.begin() + (routine.takesContext ? 0 : 1), operands.end());
    Instruction instruction{.opcode = Opcode::Invoke};
    if (arguments.size() == 2) {
        instruction = inlineFormOf(routine);
        instruction.b = static_cast<Register>(arguments[0]);
        instruction.c = static_cast<Register>(arguments[1]);
    }
    if (instruction.opcode == Opcode::Invoke)
        instruction.opcode = invokeFormOf(routine);
    instruction.a = first;
    emit(instruction, {.routine = &routine, .operands = arguments});
    return first;
}

void CodeBuilder::returnValues(const Operands& outputs) {
    emit({.opcode = Opcode::Return}, {.operands = outputs});
}

CodeBuilder::Label CodeBuilder::newLabel() {
    places_.push_back(0);
    return places_.size() - 1;
}

void CodeBuilder::place(Label label) {
    places_[label] = code_->instructions.size();
}

void CodeBuilder::jump(Opcode opcode, Label label, Register tested) {
    jumps_.emplace_back(code_->instructions.size(), label);
    emit({.opcode = opcode, .a = tested});
}

std::unique_ptr<Code> CodeBuilder::finish() {
    for (const auto& [from, label] : jumps_)
        code_->instructions[from].target = code_->instructions.data() + places_[label];
    return std::move(code_);
}

} // namespace fumlvm
