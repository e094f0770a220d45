#include "vm/languages/alf/bodies/invocations.h"

#include "vm/actions/actions.h"
#include "vm/compile/triggers.h"
#include "vm/languages/alf/bodies/conversions.h"
#include "vm/languages/alf/bodies/expressions.h"
#include "vm/languages/alf/bodies/links.h"
#include "vm/languages/alf/bodies/objects.h"
#include "vm/languages/alf/bodies/sequences.h"
#include "vm/languages/expression/state_test.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::alf {
namespace {

const Wanted invocable{"activity", [](const Element& element) {
                           return element.is(Metaclass::Behavior) || element.role() == "ownedEnd" ||
                                  (element.is(Metaclass::Property) && associationOf(element) &&
                                   !isFromAlf(element));
                       }};

Typed nothing(Translation& t, Offset offset) {
    return {{{}, noValue}, t.code.empty(), offset};
}

// Behaviors.

/// `values->add(x)` appends in place, where the function would make a sequence for the caller to assign.
std::optional<Typed> appendInPlace(Translation& t, const Candidate& callee, Offset offset) {
    const Element& function = *callee.element;
    if (!isBuiltIn(function) || (function.name() != "add" && function.name() != "addAll") ||
        callee.matched[0]->place.kind == Reference::Kind::Item)
        return std::nullopt;
    const Reference& place = callee.matched[0]->place;
    if (const Argument* added = callee.matched[1])
        extend(t, place, fitted(t, added->value, callee.typingOf(*callee.parameters[1]), "what is added"));
    Typed all = load(t, place);
    all.offset = offset;
    return all;
}

Typed callBehavior(Translation& t, const Candidate& callee, Offset offset) {
    if (std::optional<Typed> appended = appendInPlace(t, callee, offset))
        return std::move(*appended);
    const Element& behavior = *callee.element;
    const Element* context = isNestedAlfActivity(behavior) ? nullptr : contextOf(behavior);
    if (context && !viewedAs(selfAt(t, offset).type, *context))
        throw Mistake{offset, "type-mismatch",
                      fmt::format("'{}' runs only on {}", behavior.label(), describe({{context}})),
                      "call an operation of such an object"};
    Operands operands = inputsFor(t, callee, offset);
    operands.insert(operands.begin(), context ? Emitter::context : t.code.empty());
    return takeOutputs(t, callee, t.code.callAt(offset, t.compiler.called(behavior), operands), offset);
}

/// The library's own choice among these is made in the run, so the first that suits only tells the type.
std::optional<Typed> callSpelt(Translation& t, const QualifiedName::Part& name, const Arguments& arguments) {
    std::vector<Candidate> candidates;
    for (const NativeBehavior* function : t.compiler.registry().spelt(name.text))
        candidates.emplace_back(*function->element);
    if (candidates.empty())
        return std::nullopt;
    const auto suits = [&](Candidate& each) {
        return each.parameters.size() == arguments.size() && !match(t, each, arguments, name.offset);
    };
    const auto first = std::ranges::find_if(candidates, suits);
    const Candidate callee =
        first != candidates.end() ? *first : choose(t, std::move(candidates), arguments, name.offset);
    const Operands inputs = inputsFor(t, callee, name.offset);
    Typed result = takeOutputs(
        t, callee, t.code.apply(name.offset, *t.compiler.overloads(name.text, inputs.size()), inputs),
        name.offset);
    // A distribution is a quantity if its parameters are.
    if (callee.result && !result.type.classifier && !callee.parameters.empty() &&
        t.library.isMeasured(callee.typingOf(*callee.parameters[0]).type))
        result.type = t.library.isQuantity(arguments[0].value.type) ? t.library.quantity : t.library.ureal;
    return result;
}

Typed delay(Translation& t, const Arguments& arguments, Offset offset) {
    if (arguments.size() != 1 || lacksValue(t, arguments[0].place) ||
        !t.library.isNumber(arguments[0].value.type) || arguments[0].value.isMany())
        throw Mistake{offset, "parameter-mismatch", "'wait' takes one time", "write wait(5 [s])"};
    const Register seconds =
        t.code.apply(arguments[0].value.offset, inSeconds(t.compiler), {arguments[0].value.held});
    t.code.apply(offset, t.compiler.addRoutine(Routine::Kind::Delay, &t.code.placeAt(offset), 1, 0),
                 {seconds});
    return nothing(t, offset);
}

[[noreturn]] void unknownBehavior(Translation& t, const QualifiedName& name) {
    for (const Referent& other : t.names.find(name, wanted::anything)) {
        const Element& element = *other.element;
        if (element.is(Metaclass::Classifier) || isConstructor(element))
            throw Mistake{name.offset(), "unknown-name", fmt::format("'{}' is no activity", name.last()),
                          fmt::format("to make one, write new {}(...)", name.text())};
        if (element.is(Metaclass::Operation))
            throw Mistake{name.offset(), "unknown-name",
                          fmt::format("'{}' is an operation, and needs an object", name.last()),
                          fmt::format("write this.{}(...)", name.last())};
    }
    t.names.unknown(name, invocable,
                    name.isSimple() ? t.compiler.registry().spellings() : std::vector<std::string>());
}

// Operations and receptions.

std::vector<Candidate> featuresOf(Translation& t, const BoundType& type, const QualifiedName::Part& name,
                                  bool withReceptions) {
    std::vector<Candidate> candidates;
    const Element* hidden = nullptr;
    for (const Element* member :
         type.classifier ? t.library.namespaces.membersOf(*type.classifier, name.text) : Elements()) {
        const Element* signal =
            member->is(Metaclass::Reception) && withReceptions ? member->ref("signal") : nullptr;
        if (signal && std::ranges::count(candidates, signal, &Candidate::element) == 0)
            candidates.emplace_back(*signal, bindingsFor(*signal, type));
        else if (member->is(Metaclass::Operation) && isVisibleFrom(*member, t.names.scope()))
            candidates.emplace_back(*member, bindingsFor(*member, type));
        else if (member->is(Metaclass::Operation))
            hidden = member;
    }
    if (candidates.empty() && hidden)
        t.names.requireVisible(*hidden, name.offset);
    return candidates;
}

/// Calls on each of the targets. Their results are joined, and of other outputs the last call's count.
Register callEach(Translation& t, const Typed& targets, const Candidate& callee,
                  const std::function<Register(Register)>& call) {
    if (targets.held == Emitter::context)
        return call(targets.held);
    const Elements outputs = callee.element->is(Metaclass::Signal) ? Elements() : outputsOf(*callee.element);
    const Register first = t.code.top();
    for (const Element* output : outputs) {
        const auto position = static_cast<std::size_t>(std::ranges::find(callee.parameters, output) -
                                                       callee.parameters.begin());
        const Argument* kept = directionOf(*output) == Direction::InOut ? callee.matched[position] : nullptr;
        kept ? t.code.copyOf(kept->value.held) : t.code.empty();
    }
    const auto callOne = [&](Register target) {
        const Register given = call(target);
        for (std::size_t i = 0; i < outputs.size(); ++i) {
            const auto to = static_cast<Register>(first + i);
            const auto from = static_cast<Register>(given + i);
            outputs[i] == callee.result&& targets.isMany() ? t.code.append(to, from) : t.code.move(to, from);
        }
    };
    if (targets.isMany()) {
        t.code.forEach(targets.held, [&](const Emitter::Turn& turn) { callOne(turn.item); });
        return first;
    }
    const Emitter::Label after = t.code.newLabel();
    t.code.jump(Opcode::JumpIfEmpty, after, targets.held);
    callOne(targets.held);
    t.code.place(after);
    return first;
}

void admitConstructor(Translation& t, const Element& constructor, const Typed& target, Offset offset) {
    if (!t.constructed || target.held != Emitter::context)
        throw Mistake{offset, "syntax",
                      fmt::format("the constructor '{}' cannot be called here", constructor.label()),
                      "use new; a constructor may call another only in its first statements"};
    t.constructed->push_back(constructor.owner());
}

/// With `isDirect`, it is the operation's own method that runs, whatever redefines it.
Typed callOperation(Translation& t, const Typed& targets, const Candidate& callee, Offset offset,
                    bool isDirect) {
    const Element& operation = *callee.element;
    if (isConstructor(operation))
        admitConstructor(t, operation, targets, offset);
    const Element* method = t.compiler.registry().find(operation) ? &operation : operation.ref("method");
    if (isDirect && !method)
        throw Mistake{offset, "missing-reference",
                      fmt::format("{} has no method to call", operation.qualifiedName()),
                      "give it one, or remove the call"};
    const Element* caller = t.names.scope().ref("specification");
    const bool isPartOfDestruction =
        targets.held == Emitter::context && caller && stereotypeOf(*caller, "Destroy");
    Operands operands = inputsFor(t, callee, offset);
    operands.insert(operands.begin(), 0);
    const Register first = callEach(t, targets, callee, [&](Register target) {
        operands.front() = target;
        const Register given = t.code.callAt(
            offset, isDirect ? t.compiler.behavior(*method) : t.compiler.operation(operation), operands);
        if (stereotypeOf(operation, "Destroy") && !isPartOfDestruction)
            destroy(t, target, offset);
        return given;
    });
    Typed result = takeOutputs(t, callee, first, offset);
    if (!result.isNull())
        result.bounds = {targets.isOptional() ? 0 : result.bounds.lower,
                         targets.isMany() ? Multiplicity::unlimited : result.bounds.upper};
    return result;
}

Typed sendSignal(Translation& t, const Typed& targets, const Candidate& signal, Offset offset) {
    const Register instance = t.code.apply(
        offset, t.compiler.constructor({signal.element}, signal.parameters), inputsFor(t, signal, offset));
    t.code.apply(offset, t.library.shared("send", 3, actions::send),
                 {targets.held, instance, Emitter::context});
    return nothing(t, offset);
}

Typed stateTest(Translation& t, const Typed& target, const Expression& call) {
    const Expression& state = call.parts[1].parts[0];
    if (state.is(Expression::Kind::String) && !expression::namesStates(t.compiler.index(), state.text))
        throw Mistake{state.offset, "unknown-name",
                      fmt::format("no state machine has a state '{}'", state.text), "check its spelling"};
    const Typed object = fitted(t, target, {}, "inState");
    const Typed name = fitted(t, evaluate(t, state), {t.library.string}, "the name of a state");
    const Register answer = t.code.unlessEmpty({object.held}, [&] {
        return t.code.apply(call.offset, expression::inState(t.compiler.index()), {object.held, name.held});
    });
    return {{t.library.boolean, object.bounds}, answer, call.offset};
}

/// What every object can do without declaring it, and the functions of measured values.
Typed callImplicit(Translation& t, const Typed& target, const Expression& call) {
    const QualifiedName::Part& name = call.parts[0].name.parts.back();
    const auto written = std::span(call.parts).subspan(1);
    const bool isObject = target.type.is(Metaclass::Class) || target.type.is(Metaclass::Interface);
    if (isObject && name.text == "destroy" && written.empty()) {
        destroy(t, target.held, name.offset);
        return nothing(t, name.offset);
    }
    if (isObject && name.text == "inState" && written.size() == 1)
        return stateTest(t, target, call);
    // A drawn class seldom has receptions for the signals that its behavior accepts.
    if (isObject && !isFromAlf(*target.type.classifier) && !t.names.find({{name}}, wanted::signal).empty()) {
        const Arguments arguments = argumentsOf(t, written);
        return sendSignal(
            t, target,
            choose(t, {Candidate(*t.names.one({{name}}, wanted::signal).element)}, arguments, name.offset),
            name.offset);
    }
    if (t.library.isMeasured(target.type) || target.type == t.library.unit) {
        Arguments arguments = argumentsOf(t, written);
        arguments.insert(arguments.begin(), argumentOf(target));
        if (std::optional<Typed> result = callSpelt(t, name, arguments))
            return std::move(*result);
    }
    unknownMember(t, target, name, "operation or reception");
}

Typed callFeature(Translation& t, const Expression& call) {
    const Expression& feature = call.parts[0];
    const QualifiedName::Part& name = feature.name.parts.back();
    const auto written = std::span(call.parts).subspan(1);
    const Typed target =
        evaluateBefore(t, feature.parts[0], std::ranges::any_of(written, &Expression::mayAssign));
    std::vector<Candidate> candidates = featuresOf(t, target.type, name, true);
    const auto needsArguments = [](const Candidate& each) { return !inputsOf(*each.element).empty(); };
    if (candidates.empty() ||
        (name.text == "destroy" && written.empty() && std::ranges::all_of(candidates, needsArguments)))
        return callImplicit(t, target, call);
    const Arguments arguments = argumentsOf(t, written);
    const Candidate callee = choose(t, std::move(candidates), arguments, name.offset);
    return callee.element->is(Metaclass::Signal) ? sendSignal(t, target, callee, name.offset)
                                                 : callOperation(t, target, callee, name.offset, false);
}

// `this(…)` and `super`.

std::vector<BoundType> superclassesOf(const BoundType& type) {
    std::vector<BoundType> generals;
    for (const Element* general : generalsOf(*type.classifier))
        generals.push_back(boundTypeOf(general));
    return generals;
}

std::vector<Candidate> inheritedCandidates(Translation& t, const Expression& target) {
    const std::vector<BoundType> generals = superclassesOf(t.self);
    const bool isBare = target.is(Expression::Kind::Super);
    if (generals.empty() || (isBare && generals.size() > 1))
        throw Mistake{target.offset, "unknown-name",
                      fmt::format("{} has {}", t.self.classifier->label(),
                                  generals.empty() ? "no superclass" : "several superclasses"),
                      generals.empty() ? "give it one with 'specializes'"
                                       : "name the constructor, as in super.Base(...)"};
    if (isBare)
        return featuresOf(t, generals.front(),
                          {std::string(generals.front().classifier->name()), target.offset}, false);
    const std::vector<QualifiedName::Part>& parts = target.name.parts;
    std::vector<Candidate> candidates;
    for (const BoundType& general : generals)
        if (parts.size() == 1 || parts[parts.size() - 2].text == general.classifier->name())
            for (Candidate& candidate : featuresOf(t, general, parts.back(), false))
                if (std::ranges::count(candidates, candidate.element, &Candidate::element) == 0)
                    candidates.push_back(std::move(candidate));
    return candidates;
}

std::vector<Candidate> candidatesOnSelf(Translation& t, const Expression& target) {
    if (target.is(Expression::Kind::This))
        return featuresOf(t, t.self, {std::string(t.self.classifier->name()), target.offset}, false);
    if (target.is(Expression::Kind::Feature) && target.parts[0].is(Expression::Kind::This))
        return featuresOf(t, t.self, target.name.parts.back(), false);
    return inheritedCandidates(t, target);
}

/// The `this` or `super` that it is, or that it is a feature of; else null.
const Expression* selfIn(const Expression& target) {
    const Expression& holder = target.is(Expression::Kind::Feature) ? target.parts[0] : target;
    return holder.is(Expression::Kind::This) || holder.is(Expression::Kind::Super) ? &holder : nullptr;
}

Typed callDirectly(Translation& t, const Expression& call) {
    const Expression& target = call.parts[0];
    const Typed self = selfAt(t, target.offset);
    std::vector<Candidate> candidates = candidatesOnSelf(t, target);
    if (candidates.empty() && !target.name.parts.empty() && target.name.last() == "destroy")
        return nothing(t, target.offset);
    if (candidates.empty())
        throw Mistake{target.offset, "unknown-name",
                      target.name.parts.empty()
                          ? "there is no constructor with the name of its class"
                          : fmt::format("no superclass has an operation '{}'", target.name.text()),
                      "name one that there is, as in super.create(...)"};
    const Arguments arguments = argumentsOf(t, std::span(call.parts).subspan(1));
    return callOperation(t, self, choose(t, std::move(candidates), arguments, target.offset), target.offset,
                         true);
}

} // namespace

Typed callNamed(Translation& t, const QualifiedName& name, const Arguments& arguments) {
    const Offset offset = name.parts.back().offset;
    Referents found = t.names.find(name, invocable);
    // An attribute of the class at hand hides no function.
    if (!found.empty() && found.front().element->is(Metaclass::Property) && !name.isSimple())
        return readLinks(t, *found.front().element, arguments, offset);
    std::vector<Candidate> candidates;
    for (Referent& referent : found)
        if (referent.element->is(Metaclass::Behavior))
            candidates.emplace_back(*referent.element, std::move(referent.bindings));
    // `size("text")` and `'+'(a, b)` may be meant for a type that the imported function does not take.
    const auto fails = [&](Candidate each) {
        return isBuiltIn(*each.element) && match(t, each, arguments, offset);
    };
    if (std::optional<Typed> result = name.isSimple() && std::ranges::all_of(candidates, fails)
                                          ? callSpelt(t, name.parts.back(), arguments)
                                          : std::nullopt)
        return std::move(*result);
    if (!candidates.empty())
        return callBehavior(t, choose(t, std::move(candidates), arguments, offset), offset);
    if (name.text() != "wait")
        unknownBehavior(t, name);
    return delay(t, arguments, offset);
}

Typed invocation(Translation& t, const Expression& call) {
    const Expression& target = call.parts[0];
    const auto written = std::span(call.parts).subspan(1);
    if (const Expression* self = selfIn(target);
        self && (self == &target || self->is(Expression::Kind::Super)))
        return callDirectly(t, call);
    if (target.is(Expression::Kind::Name))
        return callNamed(t, target.name, argumentsOf(t, written));
    if (!target.is(Expression::Kind::Feature))
        throw Mistake{target.offset, "syntax", "this cannot be called", "name an activity or an operation"};
    const std::string& name = target.name.last();
    if (name == "allInstances" || name == "createLink" || name == "destroyLink" || name == "clearAssoc") {
        const std::optional<Referent> subject = namespaceNamedBy(t, target.parts[0]);
        if (!subject && target.parts[0].is(Expression::Kind::Name))
            t.names.unknown(target.parts[0].name, wanted::type);
        if (!subject || (name == "allInstances" && !written.empty()))
            throw Mistake{target.offset, "syntax", fmt::format("'{}' is not used so", name),
                          "write Class.allInstances() or Association.createLink(a, b)"};
        return name == "allInstances"
                   ? extentOf(t, *subject, target.offset)
                   : changeLinks(t, *subject, name, argumentsOf(t, written), target.offset);
    }
    const std::optional<QualifiedName> qualified = asQualifiedName(t, target);
    return qualified ? callNamed(t, *qualified, argumentsOf(t, written)) : callFeature(t, call);
}

Typed sequenceOperation(Translation& t, const Expression& arrow) {
    const std::optional<Referent> type = namespaceNamedBy(t, arrow.parts[0].parts[0]);
    Arguments arguments =
        type ? Arguments{argumentOf(extentOf(t, *type, arrow.parts[0].offset))} : Arguments();
    std::ranges::move(argumentsOf(t, std::span(arrow.parts).subspan(arguments.size())),
                      std::back_inserter(arguments));
    return callNamed(t, arrow.name, arguments);
}

std::optional<Typed> aspectOfMeasured(Translation& t, const Typed& holder, const QualifiedName::Part& name) {
    return t.library.isMeasured(holder.type) ? callSpelt(t, name, {argumentOf(holder)}) : std::nullopt;
}

bool callsConstructor(Translation& t, const Statement& statement) {
    if (!statement.is(Statement::Kind::Expression) || !statement.expressions[0].is(Expression::Kind::Call))
        return false;
    const Expression& target = statement.expressions[0].parts[0];
    if (!selfIn(target) || selfIn(target) == &target)
        return selfIn(target) != nullptr;
    bool isOne = false;
    attempt(t, target.offset, [&] {
        isOne = std::ranges::any_of(candidatesOnSelf(t, target),
                                    [](const Candidate& each) { return isConstructor(*each.element); });
    });
    return isOne;
}

} // namespace fumlvm::alf
