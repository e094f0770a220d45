#include "vm/languages/alf/bodies/emitter.h"

#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::alf {

Emitter::Emitter(Library& library, const Element& holder, std::string_view text, std::size_t inputs)
    : CodeBuilder(&holder, inputs), library_(library), holder_(holder), text_(text) {
    const std::string& file = holder.document().text;
    if (std::greater_equal()(text.data(), file.data()) && std::less()(text.data(), file.data() + file.size()))
        start_ = text.data() - file.data();
    else
        setSource(text);
}

CodeBuilder Emitter::exchange(std::size_t inputs) {
    CodeBuilder outer = std::exchange(static_cast<CodeBuilder&>(*this), CodeBuilder(&holder_, inputs));
    if (!start_)
        setSource(text_);
    return outer;
}

const Element& Emitter::placeAt(Offset offset, std::string_view name) {
    return start_ ? library_.places.addPlace(holder_, *start_ + offset, name) : holder_;
}

std::string Emitter::positionOf(Offset offset) const {
    if (start_) {
        const Location location = holder_.document().locate(*start_ + offset);
        return fmt::format("{}:{}", location.line, location.column);
    }
    const std::string text(text_);
    const SourcePosition position{&text, offset};
    return fmt::format("{}:{}", position.line(), position.column());
}

Diagnostic Emitter::diagnosticOf(Mistake mistake) const {
    const Offset offset = mistake.offset;
    Diagnostic diagnostic{.code = std::move(mistake.code),
                          .message = std::move(mistake.message),
                          .remedy = std::move(mistake.remedy),
                          .location =
                              start_ ? holder_.document().locate(*start_ + offset) : holder_.location()};
    diagnostic.location.element = holder_.qualifiedName();
    if (!start_) {
        diagnostic.location.excerpt = excerptAt(text_, offset);
        diagnostic.related.push_back(
            {fmt::format("at {} of the text of {}", positionOf(offset), diagnostic.location.element)});
    }
    return diagnostic;
}

Register Emitter::callAt(Offset offset, const Routine& routine, const Operands& operands,
                         std::string_view name) {
    moveTo(offset);
    const Element* outer = blame(&placeAt(offset, name));
    const Register first = call(routine, operands);
    blame(outer);
    return first;
}

Register Emitter::apply(Offset offset, const Routine& routine, Operands arguments, std::string_view name) {
    if (!routine.takesContext)
        arguments.insert(arguments.begin(), context);
    return callAt(offset, routine, arguments, name);
}

Register Emitter::apply(Offset offset, Native native, Operands arguments) {
    const Routine& routine = library_.compiler.addNative(std::move(native), arguments.size(), 1);
    return apply(offset, routine, std::move(arguments));
}

Register Emitter::copyOf(Register value) {
    const Register copy = allocate();
    move(copy, value);
    return copy;
}

void Emitter::set(Register to, const Value& value) {
    // A constant goes to the top, so for one instruction that is where it is wanted.
    const Register outer = top();
    releaseFrom(to);
    constant(value, value.empty());
    releaseFrom(outer);
}

Register Emitter::unlessEmpty(const Operands& optional, const std::function<Register()>& compute) {
    if (optional.empty())
        return compute();
    const Register result = empty();
    const Label after = newLabel();
    for (const std::uint32_t tested : optional)
        jump(Opcode::JumpIfEmpty, after, static_cast<Register>(tested));
    move(result, compute());
    place(after);
    return result;
}

void Emitter::forEach(Register values, const std::function<void(const Turn&)>& visit) {
    const Register mark = top();
    const Turn turn{
        .item = allocate(), .index = constant(Value::integer(0)), .next = newLabel(), .exit = newLabel()};
    const Label start = newLabel();
    place(start);
    operate(Opcode::ItemAt, turn.item, values, turn.index);
    jump(Opcode::JumpIfEmpty, turn.exit, turn.item);
    visit(turn);
    place(turn.next);
    increment(turn.index);
    jump(Opcode::Repeat, start);
    place(turn.exit);
    releaseFrom(mark);
}

} // namespace fumlvm::alf
