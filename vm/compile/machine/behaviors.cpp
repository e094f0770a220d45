#include "vm/compile/machine/behaviors.h"

#include "vm/actions/actions.h"
#include "vm/compile/code_builder.h"
#include "vm/compile/conditions.h"
#include "vm/compile/sketch.h"
#include "vm/compile/triggers.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace fumlvm::machine {
namespace {

Operands firstRegisters(Index count) {
    Operands registers(count);
    std::iota(registers.begin(), registers.end(), 0);
    return registers;
}

} // namespace

BehaviorCompiler::BehaviorCompiler(Compiler& compiler, StateMachine& machine)
    : compiler_(compiler), machine_(machine), parameters_(machine.element->refs("ownedParameter")) {}

Index BehaviorCompiler::add(Behavior behavior) {
    machine_.behaviors.push_back(std::move(behavior));
    return static_cast<Index>(machine_.behaviors.size() - 1);
}

Index BehaviorCompiler::before(Index behavior, Native native, const Element& site) {
    return add(behavior == noIndex ? Behavior{&compiler_.addNative(std::move(native), 0, 0), &site}
                                   : precededBy(std::move(native), machine_.behaviors[behavior]));
}

Index BehaviorCompiler::attempt(const Element& element, const std::function<Behavior()>& compile) {
    Behavior behavior;
    try {
        behavior = compile();
    } catch (Error& error) {
        if (error.diagnostic().location.file.empty())
            error.diagnostic().location = element.location();
        const bool isSkipped = element.is(Metaclass::Behavior) && passesOver(compiler_, error.diagnostic());
        if (!compiler_.options().isSketch)
            suggestSketch(error.diagnostic());
        behavior = {isSkipped ? &compiler_.addNative(
                                    liberty(libertyText(error.diagnostic(), "a body is skipped")), 0, 0)
                              : &compiler_.addProblem(error, 0, 1)};
    }
    behavior.element = &element;
    return add(std::move(behavior));
}

Index BehaviorCompiler::once(const Element& element, const Occasion& occasion,
                             const std::function<Behavior()>& compile) {
    const auto [known, isNew] = known_.try_emplace({&element, occasion}, noIndex);
    if (isNew)
        known->second = attempt(element, compile);
    return known->second;
}

Index BehaviorCompiler::behavior(const Element* element, const Occasion& occasion) {
    if (!element)
        return noIndex;
    if (!element->is(Metaclass::OpaqueBehavior) || element->ref("ownedParameter") ||
        compiler_.registry().find(*element))
        return once(*element, {}, [&] { return declared(*element); });
    return once(*element, occasion, [&] {
        Scope scope = scopeOf(*element);
        scope.isBody = true;
        return text(scope, occasion,
                    [&](const Scope& with) { return compiler_.body(*element, with, false); });
    });
}

Index BehaviorCompiler::condition(const Element& element, const Occasion& occasion) {
    return once(element, occasion, [&] {
        return valueOf(element.is(Metaclass::Constraint) ? required(element, "specification") : element,
                       occasion);
    });
}

Index BehaviorCompiler::writtenCondition(const Element& specification, const Occasion& occasion) {
    return attempt(specification, [&] { return valueOfText(specification, occasion); });
}

Index BehaviorCompiler::time(const Element& event) {
    return once(event, {}, [&] { return secondsOf(event); });
}

BehaviorCompiler::Behavior BehaviorCompiler::secondsOf(const Element& event) {
    const Element& when = timeOf(event);
    const std::string_view written = when.ref("behavior") ? "" : writtenText(when);
    const auto compile = [&](const Scope& scope) {
        try {
            return compiler_.expression(timeExpression(compiler_, written, scope), scope);
        } catch (const Error& error) {
            throw asUnsupported(error, when);
        }
    };
    Behavior value = written.empty() ? Behavior{&compiler_.value(when)} : text(scopeOf(when), {}, compile);
    value.element = &event;
    return followedBy(std::move(value), inSeconds(compiler_), false);
}

Index BehaviorCompiler::invariant(const Element& constraint, const Element& state) {
    return attempt(constraint, [&] {
        const Element& specification = required(constraint, "specification");
        const std::string description =
            fmt::format("the invariant of the state '{}' ({})", state.label(), guardText(specification));
        try {
            Behavior holds = valueOf(specification, {});
            holds.element = &constraint;
            return followedBy(std::move(holds), enforce(description, {}), true);
        } catch (const Error& error) {
            return Behavior{&compiler_.addNative(
                actions::warn("unsupported", fmt::format("{} is not checked: {}", description, error.what()),
                              "write it as an expression"),
                0, 0)};
        }
    });
}

BehaviorCompiler::Behavior BehaviorCompiler::declared(const Element& element) {
    Behavior behavior{&compiler_.behavior(element)};
    for (Index position = 0; const Element* input : inputsOf(element))
        behavior.arguments.push_back({std::string(input->name()), input->ref("type"), position++});
    const Elements outputs = outputsOf(element);
    for (Index position = 0; position < outputs.size(); ++position)
        if (directionOf(*outputs[position]) == Direction::Return)
            behavior.result = position;
    behavior.answer = outputs.empty() ? Behavior::Answer::None : Behavior::Answer::All;
    return behavior;
}

BehaviorCompiler::Behavior BehaviorCompiler::valueOf(const Element& specification, const Occasion& occasion) {
    if (specification.is(Metaclass::Unresolved))
        throw missingReference(specification, "definition", &specification);
    if (specification.ref("behavior")) {
        Behavior behavior = declared(required(specification, "behavior"));
        if (std::exchange(behavior.answer, Behavior::Answer::None) == Behavior::Answer::None)
            throw Error("parameter-mismatch",
                        fmt::format("'{}' gives no value", behavior.routine->element->label()),
                        "give it a Boolean return parameter");
        return behavior;
    }
    if (writtenText(specification).empty())
        return {&compiler_.value(specification)};
    return valueOfText(specification, occasion);
}

BehaviorCompiler::Behavior BehaviorCompiler::valueOfText(const Element& specification,
                                                         const Occasion& occasion) {
    Scope scope = scopeOf(specification);
    scope.isCondition = true;
    return text(scope, occasion, [&](const Scope& with) {
        const std::string_view written = guardText(specification);
        if (written == bodyOf(specification))
            return compiler_.body(specification, with, true);
        try {
            return compiler_.expression(written, with);
        } catch (const Error& error) {
            throw asUnsupported(error, specification);
        }
    });
}

/// A submachine or event that belongs to no class is read in the context of the machine that uses it.
Scope BehaviorCompiler::scopeOf(const Element& text) const {
    const Element* context = contextOf(*machine_.element);
    Scope scope{.element = &text, .context = context ? context : machine_.element};
    for (const Element* parameter : parameters_)
        scope.variables.push_back({parameter->name().empty() ? "result" : std::string(parameter->name()),
                                   parameter->ref("type"), parameter});
    return scope;
}

BehaviorCompiler::Behavior BehaviorCompiler::text(Scope scope, const Occasion& occasion,
                                                  const Compile& compile) {
    const std::string ambiguous = variables_.addTo(scope, occasion, compile);
    const CompiledExpression compiled = compile(scope);
    const auto argumentFor = [&](std::size_t variable) {
        return StateMachine::Argument{scope.variables[variable].name, scope.variables[variable].type, noIndex,
                                      variable < parameters_.size() ? static_cast<Index>(variable) : noIndex};
    };
    Behavior behavior{compiled.routine, scope.element};
    std::ranges::transform(compiled.reads, std::back_inserter(behavior.arguments), argumentFor);
    std::ranges::transform(compiled.writes, std::back_inserter(behavior.writes), argumentFor);
    if (scope.isBody && compiled.outline.returns)
        behavior.answer = Behavior::Answer::Result;
    if (ambiguous.empty())
        return behavior;
    const std::string message =
        fmt::format("both the object and the event have a '{}'; this is the object's", ambiguous);
    const std::string remedy = fmt::format(
        "write self.{0} for the object's; a bare {0} in the same text is then the event's", ambiguous);
    return precededBy(actions::warn("ambiguous-name", message, remedy), std::move(behavior));
}

BehaviorCompiler::Behavior BehaviorCompiler::followedBy(Behavior behavior, Native native, bool takesContext) {
    const Index inputs = behavior.routine->inputs;
    CodeBuilder code(behavior.element, inputs);
    Operands operands{CodeBuilder::context,
                      code.call(*behavior.routine, firstRegisters(inputs + 1)) + behavior.result};
    if (takesContext)
        operands.push_back(CodeBuilder::context);
    code.returnValues({code.call(compiler_.addNative(std::move(native), operands.size() - 1, 1), operands)});
    return {&compiler_.addCode(code.finish(), behavior.element, inputs, 1), behavior.element,
            std::move(behavior.arguments)};
}

BehaviorCompiler::Behavior BehaviorCompiler::precededBy(Native native, Behavior behavior) {
    const Routine& routine = *behavior.routine;
    CodeBuilder code(behavior.element, routine.inputs);
    code.call(compiler_.addNative(std::move(native), 0, 0), {CodeBuilder::context});
    Operands outputs(routine.outputs);
    std::iota(outputs.begin(), outputs.end(), code.call(routine, firstRegisters(routine.inputs + 1)));
    code.returnValues(outputs);
    behavior.routine = &compiler_.addCode(code.finish(), behavior.element, routine.inputs, routine.outputs);
    return behavior;
}

} // namespace fumlvm::machine
