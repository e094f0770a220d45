#include "vm/compile/machine/behaviors.h"

#include "vm/actions/actions.h"
#include "vm/compile/code_builder.h"
#include "vm/compile/conditions.h"
#include "vm/compile/triggers.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace fumlvm::machine {
namespace {

using Variables = std::vector<Scope::Variable>;

std::string variableFor(const Element& signal) {
    const std::string_view name = signal.name();
    return toLower(name.substr(0, 1)) + std::string(name.substr(std::min<std::size_t>(name.size(), 1)));
}

/// What text can call the parts of these events. Where two have one name, its type is the one that they
/// share.
Variables variablesOf(const Elements& events) {
    Variables variables;
    const auto add = [&](std::string name, const Element* type, const Element* element) {
        const auto same = std::ranges::find(variables, name, &Scope::Variable::name);
        if (same == variables.end())
            variables.push_back({std::move(name), type, element});
        else if (same->type != type)
            *same = {same->name};
    };
    for (const Element* event : events)
        for (const Element* part : event->is(Metaclass::Operation) ? inputsOf(*event) : attributesOf(*event))
            add(std::string(part->name()), part->ref("type"), part);
    for (const Element* event : events)
        if (!event->is(Metaclass::Operation) &&
            std::ranges::count(variables, variableFor(*event), &Scope::Variable::name) == 0)
            add(variableFor(*event), event, nullptr);
    return variables;
}

bool hasAttribute(const Element& classifier, std::string_view name) {
    return std::ranges::count(attributesOf(classifier), name, &Element::name) > 0;
}

/// Whether the name stands in the text as a word of its own, and not after a dot.
bool mentions(std::string_view text, std::string_view name) {
    const auto isLetter = [](char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_'; };
    for (std::size_t at = text.find(name); !name.empty() && at != std::string_view::npos;
         at = text.find(name, at + 1)) {
        const char before = at > 0 ? text[at - 1] : ' ';
        const char after = at + name.size() < text.size() ? text[at + name.size()] : ' ';
        if (!isLetter(before) && !isLetter(after) && before != '.')
            return true;
    }
    return false;
}

/// A name that both the object and the event have is the object's, unless the text tells them apart as a
/// method would, in `self.level = level`. Gives such a name if the text does nothing to show which it means.
std::string addEventVariables(Scope& scope, const Elements& events) {
    const std::string_view text = scope.element->text("value").value_or(bodyOf(*scope.element));
    const bool namesSignal = std::ranges::any_of(events, [&](const Element* event) {
        return !event->is(Metaclass::Operation) && mentions(text, variableFor(*event));
    });
    std::string ambiguous;
    for (Scope::Variable& variable : variablesOf(events)) {
        const bool namesOwn =
            mentions(text, "self." + variable.name) || mentions(text, "this." + variable.name);
        if (!hasAttribute(*scope.context, variable.name) || (namesOwn && !namesSignal))
            scope.variables.push_back(std::move(variable));
        else if (!namesSignal && mentions(text, variable.name))
            ambiguous = variable.name;
    }
    return ambiguous;
}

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

Index BehaviorCompiler::attempt(const Element& element, const std::function<Behavior()>& compile) {
    Behavior behavior;
    try {
        behavior = compile();
    } catch (Error& error) {
        if (error.diagnostic().location.file.empty())
            error.diagnostic().location = element.location();
        behavior = {&compiler_.addProblem(error, 0, 1)};
    }
    behavior.element = &element;
    return add(std::move(behavior));
}

Index BehaviorCompiler::behavior(const Element* element, const Elements& events) {
    if (!element)
        return noIndex;
    Index& known = known_.try_emplace({element, events}, noIndex).first->second;
    return known != noIndex ? known
                            : known = attempt(*element, [&] {
                                  if (!element->is(Metaclass::OpaqueBehavior) ||
                                      element->ref("ownedParameter") || compiler_.registry().find(*element))
                                      return declared(*element);
                                  Scope scope = scopeOf(*element);
                                  scope.isBody = true;
                                  Behavior body = text(scope, events, [&](const Scope& with) {
                                      return compiler_.body(*element, with, false);
                                  });
                                  // Without parameters that say so, only a `return` answers a call.
                                  body.replies = mentions(bodyOf(*element), "return") ? 1 : 0;
                                  return body;
                              });
}

Index BehaviorCompiler::condition(const Element& element, const Elements& events) {
    Index& known = known_.try_emplace({&element, events}, noIndex).first->second;
    return known != noIndex ? known : known = attempt(element, [&] {
                                          return valueOf(element.is(Metaclass::Constraint)
                                                             ? required(element, "specification")
                                                             : element,
                                                         events);
                                      });
}

Index BehaviorCompiler::writtenCondition(const Element& specification, const Elements& events) {
    return attempt(specification, [&] { return valueOfText(specification, events); });
}

Index BehaviorCompiler::time(const Element& event) {
    Index& known = known_.try_emplace({&event, {}}, noIndex).first->second;
    return known != noIndex
               ? known
               : known = attempt(event, [&] {
                     const Element& when = timeOf(event);
                     const std::string_view written = when.ref("behavior") ? "" : writtenText(when);
                     const auto compile = [&](const Scope& scope) {
                         try {
                             return compiler_.expression(timeExpression(compiler_, written, scope), scope);
                         } catch (const Error& error) {
                             throw asUnsupported(error, when);
                         }
                     };
                     Behavior value = written.empty() ? Behavior{&compiler_.value(when)}
                                                      : text(scopeOf(when), {}, compile);
                     value.element = &event;
                     return followedBy(std::move(value), inSeconds(compiler_), false);
                 });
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
    for (const Element* output : outputsOf(element)) {
        if (directionOf(*output) == Direction::Return)
            behavior.result = behavior.replies;
        ++behavior.replies;
    }
    return behavior;
}

BehaviorCompiler::Behavior BehaviorCompiler::valueOf(const Element& specification, const Elements& events) {
    if (specification.is(Metaclass::Unresolved))
        throw missingReference(specification, "definition", &specification);
    if (specification.ref("behavior")) {
        Behavior behavior = declared(required(specification, "behavior"));
        if (std::exchange(behavior.replies, 0) == 0)
            throw Error("parameter-mismatch",
                        fmt::format("'{}' gives no value", behavior.routine->element->label()),
                        "give it a Boolean return parameter");
        return behavior;
    }
    if (writtenText(specification).empty())
        return {&compiler_.value(specification)};
    return valueOfText(specification, events);
}

BehaviorCompiler::Behavior BehaviorCompiler::valueOfText(const Element& specification,
                                                         const Elements& events) {
    Scope scope = scopeOf(specification);
    scope.isCondition = true;
    return text(scope, events, [&](const Scope& with) {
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

BehaviorCompiler::Behavior BehaviorCompiler::text(Scope scope, const Elements& events,
                                                  const Compile& compile) {
    const std::string ambiguous = addEventVariables(scope, events);
    const CompiledExpression compiled = compile(scope);
    Behavior behavior{compiled.routine, scope.element};
    const auto parameterOf = [&](std::size_t variable) {
        return variable < parameters_.size() ? static_cast<Index>(variable) : noIndex;
    };
    for (const std::size_t read : compiled.reads)
        behavior.arguments.push_back(
            {scope.variables[read].name, scope.variables[read].type, noIndex, parameterOf(read)});
    std::ranges::transform(compiled.writes, std::back_inserter(behavior.writes), parameterOf);
    if (ambiguous.empty())
        return behavior;
    return precededBy(
        actions::warn(
            "ambiguous-name",
            fmt::format("both the object and the event have a '{}'; this is the object's", ambiguous),
            fmt::format("write self.{0} for the object's, or the signal's name with a small first letter and "
                        ".{0} for the event's",
                        ambiguous)),
        std::move(behavior));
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
