#include "vm/compile/sketch.h"

#include "vm/compile/code_builder.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace {

const Element& holderOfValue(const Element& specification) {
    const Element* result = specification.owner()->ref("result");
    return result ? *result : *specification.owner();
}

} // namespace

Native liberty(std::string message, std::string code) {
    auto function = [message = std::move(message), code = std::move(code)](Call& call) {
        if (!call.world().hasWarned(call.site(), code))
            call.world().warn(call.site(), code, message, {}, Severity::Note);
    };
    return {.function = std::move(function), .rule = StaticRule::Warns};
}

const Routine& placeholderFor(Compiler& compiler, const Element* type) {
    const auto isBuiltIn = [](const Element* ancestor) { return ancestor->document().path.empty(); };
    const bool isKnown = type && type->is(Metaclass::Classifier) &&
                         (!type->is(Metaclass::Enumeration) || type->ref("ownedLiteral")) &&
                         (!type->is(Metaclass::PrimitiveType) || type->name() == "String" ||
                          type->name() == "Boolean" || std::ranges::any_of(ancestorsOf(*type), isBuiltIn));
    return compiler.placeholder(isKnown ? type : compiler.registry().type("Integer"));
}

const Routine& orPlaceholder(Compiler& compiler, const Element* type, const Element* site, std::string note) {
    constexpr Register values = 1;
    CodeBuilder code(site, 1);
    const CodeBuilder::Label missing = code.newLabel();
    code.jump(Opcode::JumpIfEmpty, missing, values);
    code.returnValues({values});
    code.place(missing);
    // It may never be needed, so `check` is not to announce it.
    Native say = liberty(std::move(note));
    say.rule = StaticRule::Declared;
    code.call(compiler.addNative(std::move(say), 0, 0), {CodeBuilder::context});
    code.returnValues({code.call(placeholderFor(compiler, type), {CodeBuilder::context})});
    return compiler.addCode(code.finish(), site, 1, 1);
}

bool isUnfinished(const Diagnostic& error) {
    constexpr std::string_view codes[] = {"unsupported", "missing-reference", "parameter-mismatch",
                                          "syntax",      "unknown-name",      "unknown-unit"};
    return std::ranges::count(codes, error.code) > 0;
}

bool passesOver(const Compiler& compiler, const Diagnostic& error) {
    return compiler.options().isSketch && isUnfinished(error);
}

std::string libertyText(const Diagnostic& error, std::string_view consequence) {
    std::string_view reason = std::string_view(error.message).substr(0, error.message.find('\n'));
    if (reason.ends_with(':'))
        reason.remove_suffix(1);
    return fmt::format("{}: {}", consequence, reason);
}

void suggestSketch(Diagnostic& error) {
    if (!isUnfinished(error))
        return;
    const bool asks = error.remedy.ends_with('?');
    error.remedy += error.remedy.empty() ? "" : asks ? " Or " : "; or ";
    error.remedy += "run with --sketch, which passes over it";
}

void standIn(Compiler& compiler, Routine& routine, std::string note) {
    CodeBuilder code(routine.element, routine.inputs);
    code.call(compiler.addNative(liberty(std::move(note)), 0, 0), {CodeBuilder::context});
    Operands results;
    for (const Element* output : routine.element->is(Metaclass::ValueSpecification)
                                     ? Elements{&holderOfValue(*routine.element)}
                                     : outputsOf(*routine.element))
        results.push_back(code.call(placeholderFor(compiler, output->ref("type")), {CodeBuilder::context}));
    while (results.size() < routine.outputs)
        results.push_back(code.constant({}));
    results.resize(routine.outputs);
    code.returnValues(results);
    routine.kind = Routine::Kind::Code;
    routine.code = code.finish();
}

bool standInIfUnfinished(Compiler& compiler, Routine& routine, const Diagnostic& error) {
    const Element* element = routine.element;
    if (!element || !passesOver(compiler, error))
        return false;
    if (element->is(Metaclass::ValueSpecification) &&
        (element->role() == "defaultValue" || element->role() == "value"))
        standIn(compiler, routine,
                libertyText(error, fmt::format("'{}' gets a placeholder", displayName(*element->owner()))));
    else if (element->is(Metaclass::Unresolved) ||
             (element->is(Metaclass::Behavior) && routine.kind <= Routine::Kind::Code))
        standIn(compiler, routine, libertyText(error, fmt::format("'{}' is skipped", element->label())));
    else
        return false;
    return true;
}

} // namespace fumlvm
