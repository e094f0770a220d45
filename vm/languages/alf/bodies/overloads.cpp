#include "vm/languages/alf/bodies/overloads.h"

#include "vm/languages/alf/bodies/conversions.h"
#include "vm/languages/alf/bodies/expressions.h"
#include "vm/languages/alf/bodies/operators.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::alf {
namespace {

bool isCallable(const Element& element) {
    return element.is(Metaclass::Behavior) || element.is(Metaclass::Operation);
}

std::string titleOf(const Candidate& callee, const Element& parameter) {
    return fmt::format("'{}' of {}", parameter.label(), callee.element->label());
}

std::string signatureTextOf(const Candidate& candidate) {
    std::vector<std::string> parameters;
    parameters.reserve(candidate.parameters.size());
    for (const Element* parameter : candidate.parameters) {
        const Typing typing = candidate.typingOf(*parameter);
        const std::string_view direction = parameter->text("direction").value_or("in");
        parameters.push_back(fmt::format("{}{}{}: {}{}", direction == "in" ? "" : direction,
                                         direction == "in" ? "" : " ", parameter->label(), typing.type.text(),
                                         typing.isMany()       ? "[]"
                                         : typing.isOptional() ? "[0..1]"
                                                               : ""));
    }
    return fmt::format("{}({})", candidate.element->label(), join(parameters, ", "));
}

std::optional<Mistake> pairArguments(Candidate& candidate, const Arguments& arguments, Offset offset) {
    const Elements& parameters = candidate.parameters;
    const auto wrong = [&](Offset at, std::string message) {
        return Mistake{at, "parameter-mismatch", std::move(message), "it is " + signatureTextOf(candidate)};
    };
    candidate.matched.assign(parameters.size(), nullptr);
    for (std::size_t i = 0; i < arguments.size(); ++i) {
        const Argument& argument = arguments[i];
        const std::size_t position =
            argument.name.empty()
                ? i
                : std::ranges::find(parameters, argument.name, &Element::name) - parameters.begin();
        if (position >= parameters.size())
            return wrong(argument.place.offset,
                         argument.name.empty()
                             ? fmt::format("this is one argument too many for {}", candidate.element->label())
                             : fmt::format("{} takes no '{}'", candidate.element->label(), argument.name));
        if (std::exchange(candidate.matched[position], &argument))
            return wrong(argument.place.offset,
                         fmt::format("{} is given twice", titleOf(candidate, *parameters[position])));
    }
    for (std::size_t i = 0; i < parameters.size(); ++i) {
        const Element& parameter = *parameters[i];
        const bool isNeeded =
            directionOf(parameter) != Direction::Out && multiplicityOf(parameter).lower > 0 &&
            !Compiler::derivationOf(parameter) &&
            (isCallable(*candidate.element) || isFromAlf(parameter) || parameter.role() == "ownedEnd");
        if (!candidate.matched[i] && isNeeded)
            return wrong(offset, fmt::format("{} is missing", titleOf(candidate, parameter)));
    }
    return std::nullopt;
}

/// Learns what the type parameters in `declared` must be for it to take that type.
void unify(Library& library, const BoundType& declared, const BoundType& given, const Elements& open,
           Bindings& inferred) {
    if (std::ranges::count(open, declared.classifier) > 0) {
        const BoundType& plain = given == library.natural ? library.integer : given;
        const auto known = std::ranges::find(inferred, declared.classifier, &Bindings::value_type::first);
        if (known == inferred.end())
            inferred.emplace_back(declared.classifier, plain);
        else
            known->second = commonTypeOf(library, {known->second}, {plain});
    } else if (const std::optional<BoundType> view =
                   declared.arguments.empty() ? std::nullopt : viewedAs(given, *declared.classifier)) {
        for (std::size_t i = 0; i < declared.arguments.size(); ++i)
            unify(library, declared.arguments[i], view->arguments[i], open, inferred);
    }
}

void infer(Translation& t, Candidate& candidate) {
    // What is changed in place keeps its type, so it alone decides.
    Bindings fixed;
    Bindings inferred;
    for (std::size_t i = 0; i < candidate.parameters.size(); ++i) {
        const Argument* argument = candidate.matched[i];
        const Element& parameter = *candidate.parameters[i];
        if (!argument || directionOf(parameter) == Direction::Out || lacksValue(t, argument->place))
            continue;
        const Typing declared = candidate.typingOf(parameter);
        const Typing given = declared.isMany() && !t.library.toSequenceOf(declared.type)
                                 ? contentsOf(t.library, argument->value)
                                 : Typing(argument->value);
        if (directionOf(parameter) == Direction::InOut)
            unify(t.library, declared.type, declarationOf(t, argument->place).type, candidate.open, fixed);
        else if (!given.isNull())
            unify(t.library, declared.type, given.type, candidate.open, inferred);
    }
    for (const Element* parameter : candidate.open) {
        const BoundType* known =
            argumentFor(parameter, fixed) ? argumentFor(parameter, fixed) : argumentFor(parameter, inferred);
        candidate.bindings.emplace_back(parameter, known ? *known : boundTypeOf(constraintOf(*parameter)));
    }
}

std::optional<Mistake> checkArgument(Translation& t, const Candidate& candidate, const Element& parameter,
                                     const Argument& argument) {
    const Direction direction = directionOf(parameter);
    const Typing declared = candidate.typingOf(parameter);
    const Reference& place = argument.place;
    if (direction != Direction::Out && lacksValue(t, place))
        load(t, place);
    const bool isLiteral = direction == Direction::InOut && isUnassigned(t, place);
    const bool isDiscarded = direction == Direction::Out && argument.value.isNull();
    if (direction != Direction::In && (place.kind == Reference::Kind::Value || isLiteral) && !isDiscarded)
        return Mistake{place.offset, "not-assignable",
                       fmt::format("{} gives a value back, but nothing can be assigned to this",
                                   titleOf(candidate, parameter)),
                       "name a local name or an attribute"};
    if (direction != Direction::Out && !isAssignable(t.library, argument.value, declared))
        return mismatchOf(t.library, argument.value, declared, titleOf(candidate, parameter));
    if (direction == Direction::In || isUnassigned(t, place) || place.kind == Reference::Kind::Value)
        return std::nullopt;
    if (const Typing target = declarationOf(t, place); !isAssignable(t.library, declared, target))
        return Mistake{
            place.offset, "type-mismatch",
            fmt::format("{} gives {} back, but this is {}", titleOf(candidate, parameter), describe(declared),
                        describe(target)),
            t.library.toSequenceOf(target.type)
                ? fmt::format("for a collection object, write .{}(...)", candidate.element->label())
                : "declare it with that type; a sequence needs []"};
    return std::nullopt;
}

const Element& parameterFor(const Candidate& candidate, const Argument& argument) {
    return *candidate.parameters[std::ranges::find(candidate.matched, &argument) - candidate.matched.begin()];
}

/// Whether `other` could take its place: it takes all that `one` takes, and gives nothing that `one` could
/// not.
bool isAsSpecific(Library& library, const Candidate& one, const Candidate& other,
                  const Arguments& arguments) {
    for (const Argument& argument : arguments) {
        const Element& parameter = parameterFor(one, argument);
        const Typing own = one.typingOf(parameter);
        const Typing others = other.typingOf(parameterFor(other, argument));
        if (directionOf(parameter) == Direction::Out ? !isAssignable(library, others, own)
                                                     : !isAssignable(library, own, others))
            return false;
    }
    return true;
}

/// Between two that take the same, the one that leaves less out wins, and then the one with the wider result.
bool isPreferred(Library& library, const Candidate& one, const Candidate& other, const Arguments& arguments) {
    if (!isAsSpecific(library, one, other, arguments) || !isAsSpecific(library, other, one, arguments))
        return isAsSpecific(library, one, other, arguments);
    if (one.parameters.size() != other.parameters.size() || one.open.empty() != other.open.empty())
        return std::pair(one.parameters.size(), one.open.size()) <
               std::pair(other.parameters.size(), other.open.size());
    if (!one.result || !other.result)
        return false;
    const BoundType own = one.typingOf(*one.result).type;
    const BoundType others = other.typingOf(*other.result).type;
    return own != others && conforms(others, own);
}

/// Under @indexFrom0, the positions that Alf's library takes and gives are shifted.
bool countsFromOne(const Translation& t, const Candidate& callee) {
    return t.firstIndex == 0 && isBuiltIn(*callee.element) &&
           callee.element->qualifiedName().starts_with("Alf::Library::");
}

Typed shifted(Translation& t, std::string_view symbol, const Typed& position) {
    return applyBinary(t, symbol, position, {{t.library.natural}, t.code.constant(Value::integer(1))},
                       position.offset);
}

Register inputFor(Translation& t, const Candidate& callee, const Element& parameter,
                  const Argument& argument) {
    const Typing declared = callee.typingOf(parameter);
    // A behavior converts what is declared as a quantity itself, and the check then names the parameter.
    const bool convertsItself = isCallable(*callee.element) && t.compiler.conversion(parameter.ref("type")) &&
                                !t.library.toSequenceOf(argument.value.type);
    Typed value =
        convertsItself ? argument.value : fitted(t, argument.value, declared, titleOf(callee, parameter));
    // An assertion is there to look at what may be wrong, a missing value included.
    const bool isStrict = isBuiltIn(*callee.element) ? callee.element->owner()->name() != "AssertionLibrary"
                                                     : isFromAlf(parameter);
    if (isStrict)
        requireValue(t, value, declared, titleOf(callee, parameter));
    const bool isPosition =
        parameter.name() == "index" || parameter.name() == "lower" || parameter.name() == "upper";
    return isPosition && countsFromOne(t, callee) ? shifted(t, "+", value).held : value.held;
}

/// A function of the library that only selects among its arguments gives values of their type.
BoundType resultTypeOf(Translation& t, const Candidate& callee) {
    const NativeBehavior* native =
        callee.result->ref("type") ? nullptr : t.compiler.registry().find(*callee.element);
    if (!native || native->native.rule != StaticRule::Selects)
        return callee.typingOf(*callee.result).type;
    Typing common{{}, noValue};
    for (std::size_t i = 0; i < callee.parameters.size(); ++i)
        if (const Argument* argument = callee.matched[i];
            argument && !callee.parameters[i]->ref("type") && !argument->value.isNull()) {
            const BoundType type =
                (multiplicityOf(*callee.parameters[i]).upper > 1 ? contentsOf(t.library, argument->value)
                                                                 : Typing(argument->value))
                    .type;
            common = {common.isNull() ? type : commonAncestorOf(common.type, type)};
        }
    return common.type;
}

} // namespace

Argument argumentOf(const Typed& value) {
    return {.place = {.offset = value.offset, .value = value}, .value = value};
}

Arguments argumentsOf(Translation& t, std::span<const Expression> parts) {
    std::size_t lastAssigning = 0;
    for (std::size_t i = 0; i < parts.size(); ++i)
        lastAssigning = parts[i].mayAssign ? i : lastAssigning;
    Arguments arguments;
    for (const Expression& part : parts) {
        if (part.text.empty() && !arguments.empty() && !arguments.back().name.empty())
            throw Mistake{part.offset, "syntax", "an argument without a name follows one with a name",
                          "name them all"};
        const Register mark = t.code.top();
        const bool mustLast = arguments.size() < lastAssigning;
        Argument argument{part.text, refer(t, part.parts[0], mustLast)};
        if (!lacksValue(t, argument.place))
            argument.value = load(t, argument.place);
        if (mustLast && argument.value.held < mark)
            argument.value.held = t.code.copyOf(argument.value.held);
        if (part.parts.size() > 1)
            argument.index = evaluate(t, part.parts[1]);
        arguments.push_back(std::move(argument));
    }
    return arguments;
}

Candidate::Candidate(const Element& callee, Bindings known)
    : element(&callee), bindings(std::move(known)),
      parameters(isCallable(callee)                  ? effectiveParametersOf(callee)
                 : callee.is(Metaclass::Association) ? callee.refs("memberEnd")
                                                     : attributesOf(callee)),
      open(ownTypeParametersOf(callee)) {
    const auto returned = std::ranges::find(parameters, Direction::Return,
                                            [](const Element* each) { return directionOf(*each); });
    if (returned != parameters.end()) {
        result = *returned;
        parameters.erase(returned);
    }
    std::erase_if(open,
                  [&](const Element* parameter) { return argumentFor(parameter, bindings) != nullptr; });
}

Typing Candidate::typingOf(const Element& parameter) const {
    // An attribute may be inherited from a binding of a template.
    const Typing own = alf::typingOf(
        parameter, parameter.owner() == element ? Bindings() : bindingsFor(parameter, boundTypeOf(element)));
    return {substituted(own.type, bindings), own.bounds};
}

std::optional<Mistake> match(Translation& t, Candidate& candidate, const Arguments& arguments,
                             Offset offset) {
    if (std::optional<Mistake> mistake = pairArguments(candidate, arguments, offset))
        return mistake;
    if (!candidate.open.empty())
        infer(t, candidate);
    for (std::size_t i = 0; i < candidate.parameters.size(); ++i)
        if (std::optional<Mistake> mistake =
                candidate.matched[i]
                    ? checkArgument(t, candidate, *candidate.parameters[i], *candidate.matched[i])
                    : std::nullopt)
            return mistake;
    return std::nullopt;
}

Candidate choose(Translation& t, std::vector<Candidate> candidates, const Arguments& arguments,
                 Offset offset) {
    std::vector<Candidate*> suitable;
    std::vector<std::string> signatures;
    for (Candidate& candidate : candidates) {
        std::optional<Mistake> mistake = match(t, candidate, arguments, offset);
        if (mistake && candidates.size() == 1)
            throw std::move(*mistake);
        mistake ? signatures.push_back(signatureTextOf(candidate)) : suitable.push_back(&candidate);
    }
    const std::string name = candidates.front().element->label();
    if (suitable.empty())
        throw Mistake{offset, "parameter-mismatch", fmt::format("no '{}' takes these arguments", name),
                      "there are " + join(signatures, " and ")};
    for (Candidate* one : suitable)
        if (std::ranges::all_of(suitable, [&](const Candidate* other) {
                return other == one || isPreferred(t.library, *one, *other, arguments);
            })) {
            Resolver::checkConstraints(one->open.empty() ? Bindings() : one->bindings, offset);
            return std::move(*one);
        }
    throw Mistake{offset, "ambiguous-name",
                  fmt::format("this could call {} of {}, or {} of {}", signatureTextOf(*suitable[0]),
                              suitable[0]->element->owner()->label(), signatureTextOf(*suitable[1]),
                              suitable[1]->element->owner()->label()),
                  "qualify the name, or cast an argument"};
}

Operands inputsFor(Translation& t, const Candidate& callee, Offset offset) {
    Operands inputs;
    for (std::size_t i = 0; i < callee.parameters.size(); ++i) {
        const Element& parameter = *callee.parameters[i];
        if (directionOf(parameter) == Direction::Out)
            continue;
        if (callee.matched[i])
            inputs.push_back(inputFor(t, callee, parameter, *callee.matched[i]));
        else if (const Element* fallback = Compiler::derivationOf(parameter))
            inputs.push_back(converted(t, {{}, t.code.apply(offset, t.compiler.value(*fallback), {}), offset},
                                       callee.typingOf(parameter).type)
                                 .held);
        else
            inputs.push_back(t.code.empty());
    }
    return inputs;
}

Typed takeOutputs(Translation& t, const Candidate& callee, Register first, Offset offset) {
    Typed result{{{}, noValue}, 0, offset};
    for (const Element* output : outputsOf(*callee.element)) {
        const Register held = first++;
        const auto position = static_cast<std::size_t>(std::ranges::find(callee.parameters, output) -
                                                       callee.parameters.begin());
        if (output == callee.result)
            result = {{resultTypeOf(t, callee), multiplicityOf(*output)}, held, offset};
        else if (const Argument* argument = callee.matched[position];
                 argument && argument->place.kind != Reference::Kind::Value)
            store(t, argument->place, {callee.typingOf(*output), held, argument->place.offset}, false);
    }
    if (!callee.result)
        return {result, t.code.empty(), offset};
    // The check of units cannot see into a template, so it is told what has come out.
    if (const Element* declared = callee.result->ref("type");
        declared && isTypeParameter(*declared) && t.library.isMeasured(result.type))
        result = converted(t, {{{}, result.bounds}, result.held, offset}, result.type);
    return toLower(callee.element->name()) == "indexof" && countsFromOne(t, callee) ? shifted(t, "-", result)
                                                                                    : result;
}

} // namespace fumlvm::alf
