#include "vm/languages/alf/bodies/references.h"

#include "vm/actions/actions.h"
#include "vm/compile/structure/compiler.h"
#include "vm/languages/alf/bodies/conversions.h"
#include "vm/languages/alf/bodies/expressions.h"
#include "vm/languages/alf/bodies/invocations.h"
#include "vm/languages/alf/bodies/natives.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::alf {
namespace {

using Assignedness = Knowledge::State;

const Wanted namedValue{"name", [](const Element& element) {
                            return element.is(Metaclass::InstanceSpecification) ||
                                   element.is(Metaclass::Parameter);
                        }};

Reference asReference(Typed value) {
    return {.offset = value.offset, .value = std::move(value)};
}

bool hasValueNamed(Translation& t, std::string_view name) {
    const std::optional<Locals::Id> id = t.locals.find(name);
    return id && t.locals[*id].known.state != Assignedness::Unassigned;
}

bool isAttributeOfSelf(Translation& t, std::string_view name) {
    return t.self.classifier &&
           std::ranges::any_of(t.library.namespaces.membersOf(*t.self.classifier, name),
                               [](const Element* member) { return member->is(Metaclass::Property); });
}

[[noreturn]] void unknownValue(Translation& t, const QualifiedName& name) {
    if (name.isSimple() && isAttributeOfSelf(t, name.last()))
        throw Mistake{name.offset(), "unknown-name", fmt::format("there is no local name '{}'", name.last()),
                      fmt::format("for the attribute, write this.{}", name.last())};
    if (!name.isSimple() || !t.names.find(name, wanted::anything).empty())
        t.names.unknown(name, {"value", namedValue.suits});
    const std::string guess = didYouMean(name.last(), t.locals.names());
    throw Mistake{name.offset(), "unknown-name", fmt::format("'{}' has no value here", name.last()),
                  guess.empty() ? "assign to it first" : guess};
}

Typed valueOfInstance(Translation& t, const Element& instance, Offset offset) {
    if (instance.is(Metaclass::EnumerationLiteral))
        return {{boundTypeOf(instance.owner())}, t.code.constant(Value::literal(instance)), offset};
    return {{boundTypeOf(instance.ref("classifier"))},
            t.code.apply(offset, t.compiler.value(instance), {}),
            offset};
}

/// The literal with that name in an enumeration that is in sight; else null.
const Element* unqualifiedLiteral(Translation& t, const QualifiedName& name) {
    if (!name.isSimple() || isAttributeOfSelf(t, name.last()))
        return nullptr;
    const ElementFilter isEnumeration = [](const Element& type) { return type.is(Metaclass::Enumeration); };
    Elements found;
    for (const Element* literal : t.compiler.index().named(name.last())) {
        if (!literal->is(Metaclass::EnumerationLiteral))
            continue;
        const Element* type = literal->owner();
        const Elements inSight =
            t.library.namespaces.find(t.names.scope(), type->name(), isEnumeration).elements;
        if (std::ranges::count(inSight, type) > 0)
            found.push_back(literal);
    }
    if (found.size() > 1)
        throw Mistake{name.offset(), "ambiguous-name",
                      fmt::format("'{}' could be {} or {}", name.last(), found[0]->qualifiedName(),
                                  found[1]->qualifiedName()),
                      fmt::format("name its type, as in {}::{}", found[0]->owner()->name(), name.last())};
    return found.empty() ? nullptr : found.front();
}

Reference referToName(Translation& t, const QualifiedName& name) {
    const Offset offset = name.parts.back().offset;
    const std::optional<Locals::Id> local = t.locals.find(name.last());
    if (name.isSimple() && hasValueNamed(t, name.last()))
        return {.kind = Reference::Kind::Local, .offset = offset, .local = *local};
    const Referents found = t.names.find(name, namedValue);
    if (!found.empty() && !found.front().element->is(Metaclass::Parameter))
        return asReference(valueOfInstance(t, *t.names.one(name, namedValue).element, offset));
    if (const Element* literal = local || !found.empty() ? nullptr : unqualifiedLiteral(t, name))
        return asReference(valueOfInstance(t, *literal, offset));
    const Element& behavior = t.names.scope();
    const bool isOwnParameter =
        !found.empty() && (found.front().element->owner() == &behavior ||
                           found.front().element->owner() == behavior.ref("specification"));
    if (!local || (!name.isSimple() && !isOwnParameter))
        unknownValue(t, name);
    return {.kind = Reference::Kind::Local, .offset = offset, .local = *local};
}

const Element* oppositeOf(const Element& end) {
    const Elements ends = associationOf(end) ? associationOf(end)->refs("memberEnd") : Elements();
    return ends.size() != 2 ? nullptr : ends[ends[0] == &end ? 1 : 0];
}

/// An attribute, or the far end of an association.
const Element* propertyOf(Translation& t, const BoundType& holder, const QualifiedName::Part& name) {
    Elements found =
        holder.classifier ? t.library.namespaces.membersOf(*holder.classifier, name.text) : Elements();
    std::erase_if(found, [](const Element* member) { return !member->is(Metaclass::Property); });
    if (found.empty() && holder.classifier)
        for (const Element* end : t.compiler.index().named(name.text))
            if (const Element* near = end->role() == "ownedEnd" ? oppositeOf(*end) : nullptr;
                near && near->ref("type") && viewedAs(holder, *boundTypeOf(near->ref("type")).classifier))
                found.push_back(end);
    if (found.size() > 1 && !t.isDrawn && isFromAlf(*found.front()))
        throw Mistake{name.offset, "ambiguous-name",
                      fmt::format("'{}' could be {} or {}", name.text, found[0]->qualifiedName(),
                                  found[1]->qualifiedName()),
                      "cast the object to one class, or read the end through its association"};
    if (!found.empty() && found.front()->role() != "ownedEnd")
        t.names.requireVisible(*found.front(), name.offset);
    return found.empty() ? nullptr : found.front();
}

Reference referToFeature(Translation& t, const Expression& feature, bool mustLast) {
    const QualifiedName::Part& name = feature.name.parts.back();
    auto whole = std::make_shared<const Reference>(refer(t, feature.parts[0], mustLast));
    Typed holder = load(t, *whole);
    const Element* property = propertyOf(t, holder.type, name);
    if (!property) {
        if (std::optional<Typed> aspect = aspectOfMeasured(t, holder, name))
            return asReference(std::move(*aspect));
        unknownMember(t, holder, name, "attribute");
    }
    if (mustLast && whole->kind == Reference::Kind::Local)
        holder.held = t.code.copyOf(holder.held);
    return {.kind = Reference::Kind::Feature,
            .offset = name.offset,
            .value = std::move(holder),
            .property = property,
            .whole = std::move(whole)};
}

Reference referToItem(Translation& t, const Expression& item, bool mustLast) {
    Reference whole = refer(t, item.parts[0], mustLast || item.parts[1].mayAssign);
    if (!isUnassigned(t, whole) &&
        t.library.toSequenceOf(whole.kind == Reference::Kind::Value ? whole.value.type
                                                                    : declarationOf(t, whole).type))
        if (const Typed values = load(t, whole); !values.isMany())
            whole = asReference(asSequence(t, values));
    Typed index = fitted(t, evaluate(t, item.parts[1]), {t.library.integer}, "an index");
    if (mustLast)
        index.held = t.code.copyOf(index.held);
    return {.kind = Reference::Kind::Item,
            .offset = item.offset,
            .value = std::move(index),
            .whole = std::make_shared<const Reference>(std::move(whole))};
}

Typed loadLocal(Translation& t, const Reference& reference) {
    const Locals::Local& local = t.locals[reference.local];
    if (local.known.state == Assignedness::Spoilt)
        throw Mistake();
    if (local.known.state == Assignedness::Unassigned) {
        const QualifiedName name{{{std::string(local.name), reference.offset}}};
        if (const Element* literal = unqualifiedLiteral(t, name))
            return valueOfInstance(t, *literal, reference.offset);
        unknownValue(t, name);
    }
    Typed value{{local.known.best, {local.known.hasValue ? 1U : 0U, local.known.declared.bounds.upper}},
                local.held,
                reference.offset};
    // The check of units does not follow tests of types, so it is told their outcome.
    if (!local.known.declared.type.classifier && value.type.is(Metaclass::PrimitiveType))
        value.held = t.code.apply(value.offset, t.library.filter(*value.type.classifier), {value.held});
    return value;
}

Typed loadFeature(Translation& t, const Reference& reference) {
    const Typed& holder = reference.value;
    Typed value{declarationOf(t, reference), 0, reference.offset};
    const auto read = [&](Register from) {
        return t.code.callAt(reference.offset, t.compiler.reader(*reference.property), {from});
    };
    if (holder.isMany()) {
        value.held = t.code.empty();
        t.code.forEach(holder.held,
                       [&](const Emitter::Turn& turn) { t.code.append(value.held, read(turn.item)); });
        value.bounds.upper = Multiplicity::unlimited;
    } else {
        // An attribute that was never set has no value, whatever its multiplicity.
        value.held = holder.held == Emitter::context
                         ? read(holder.held)
                         : t.code.unlessEmpty({holder.held}, [&] { return read(holder.held); });
    }
    value.bounds.lower = holder.isOptional() ? 0 : value.bounds.lower;
    return value;
}

std::string titleOf(Translation& t, const Reference& reference) {
    if (reference.kind == Reference::Kind::Item)
        return "each value of " + titleOf(t, *reference.whole);
    return fmt::format("'{}'",
                       reference.property ? reference.property->name() : t.locals[reference.local].name);
}

void requireAssignable(Translation& t, const Reference& reference) {
    if (reference.kind == Reference::Kind::Value)
        throw Mistake{reference.offset, "not-assignable", "nothing can be assigned to this",
                      "name a local name, an attribute, or an index of one"};
    if (reference.kind == Reference::Kind::Item)
        return requireAssignable(t, *reference.whole);
    if (reference.kind == Reference::Kind::Feature && reference.value.isMany())
        throw Mistake{reference.offset, "multiplicity-mismatch",
                      "an attribute can be assigned on only one object at a time", "use a loop"};
    if (reference.kind == Reference::Kind::Feature)
        return;
    Locals::Local& local = t.locals[reference.local];
    if (local.known.state == Assignedness::Spoilt)
        throw Mistake();
    if (!local.fixedAs.empty())
        throw Mistake{reference.offset, "not-assignable",
                      fmt::format("'{}' is {}, and cannot be assigned", local.name, local.fixedAs),
                      "assign to a new name"};
    if (t.ownOfExpansion && local.known.state == Assignedness::Unassigned)
        t.ownOfExpansion->insert(reference.local);
    if (t.ownOfExpansion && !t.ownOfExpansion->contains(reference.local))
        throw Mistake{reference.offset, "not-assignable",
                      fmt::format("'{}' cannot be assigned within a sequence expansion", local.name),
                      "use a for loop, or ->reduce"};
    local.isWritten = true;
}

void assignLocal(Translation& t, Locals::Id id, const Typed& value) {
    Knowledge known = t.locals[id].known;
    // What a sequence holds now says nothing of what will be added to it.
    const bool narrows =
        !value.isNull() && !known.declared.isMany() && conforms(value.type, known.declared.type);
    known.state = Assignedness::Assigned;
    known.best = narrows ? value.type : known.declared.type;
    known.hasValue = !value.isOptional();
    t.code.move(t.locals[id].held, value.held);
    t.locals.learn(id, std::move(known));
}

/// An object that can have only one link at the far end leaves that for the new one.
void unlinkOpposites(Translation& t, const Reference& reference, const Typed& values) {
    const Element* opposite = oppositeOf(*reference.property);
    if (!opposite || multiplicityOf(*opposite).upper != 1 || !values.type.is(Metaclass::Class))
        return;
    t.code.forEach(values.held, [&](const Emitter::Turn& turn) {
        t.code.callAt(reference.offset, t.compiler.writer(*opposite), {turn.item, t.code.empty()});
    });
}

/// `write` gives the holder back, which for a data value is a changed copy.
void changeHolder(Translation& t, const Reference& reference, const std::function<Register()>& write) {
    const Typed& holder = reference.value;
    const Register changed =
        holder.held == Emitter::context ? write() : t.code.unlessEmpty({holder.held}, write);
    if (!holder.type.is(Metaclass::Class) && !holder.type.is(Metaclass::Interface) &&
        !associationOf(*reference.property) && !reference.property->owner()->is(Metaclass::Class))
        store(t, *reference.whole, {holder, changed, reference.offset}, false);
}

void storeFeature(Translation& t, const Reference& reference, const Typed& value) {
    const Element& property = *reference.property;
    changeHolder(t, reference, [&] {
        const bool mayRepeat = value.isMany() && property.flag("isUnique", true) && !associationOf(property);
        const Register values =
            mayRepeat ? t.code.apply(value.offset, t.library.shared("withoutRepeats", 1, withoutRepeats),
                                     {value.held})
                      : value.held;
        unlinkOpposites(t, reference, value);
        return t.code.callAt(value.offset, t.compiler.writer(property), {reference.value.held, values});
    });
}

void storeItem(Translation& t, const Reference& reference, const Typed& value) {
    const Reference& whole = *reference.whole;
    Typed values = load(t, whole);
    if (!declarationOf(t, whole).isMany())
        throw Mistake{reference.offset, "multiplicity-mismatch",
                      fmt::format("{} is no sequence", titleOf(t, whole)), "leave the index out"};
    const Element* property = whole.property;
    // A sequence that nothing else holds is changed in place.
    if (property && isFromAlf(*property) && property->owner()->is(Metaclass::Class))
        storeFeature(t, whole, {{{}, noValue}, t.code.empty(), reference.offset});
    const Routine& replace = t.library.shared(fmt::format("withValueAt{}{}", t.firstIndex, t.isBehavior), 3,
                                              [&] { return withValueAt(t.firstIndex, t.isBehavior); });
    values.held = t.code.apply(reference.offset, replace, {values.held, reference.value.held, value.held});
    values.bounds.lower = value.isOptional() ? 0 : 1;
    property ? storeFeature(t, whole, values) : assignLocal(t, whole.local, values);
    t.code.clear(values.held);
}

} // namespace

std::optional<QualifiedName> asQualifiedName(Translation& t, const Expression& expression) {
    if (expression.is(Expression::Kind::Name))
        return expression.name.isSimple() && hasValueNamed(t, expression.name.last())
                   ? std::nullopt
                   : std::optional(expression.name);
    if (!expression.is(Expression::Kind::Feature) || expression.parts[0].isParenthesized)
        return std::nullopt;
    std::optional<QualifiedName> name = asQualifiedName(t, expression.parts[0]);
    if (!name || t.names.find(*name, wanted::space).empty())
        return std::nullopt;
    name->parts.push_back(expression.name.parts.back());
    return name;
}

std::optional<Referent> namespaceNamedBy(Translation& t, const Expression& expression) {
    const std::optional<QualifiedName> name = asQualifiedName(t, expression);
    return name && !t.names.find(*name, wanted::type).empty()
               ? std::optional(t.names.one(*name, wanted::type))
               : std::nullopt;
}

Typed selfAt(Translation& t, Offset offset) {
    if (!t.self.classifier)
        throw Mistake{offset, "unknown-name", "there is no 'this' here",
                      "make the activity an operation of a class, or pass the object to it"};
    t.usesSelf = true;
    return {{t.self}, Emitter::context, offset};
}

void unknownMember(Translation& t, const Typed& holder, const QualifiedName::Part& name,
                   std::string_view noun) {
    const Element* type = holder.type.classifier;
    std::string remedy = type ? didYouMean(name.text, t.library.namespaces.namesIn(*type))
                              : "give it a type, or cast it to one";
    if (type && !t.library.namespaces.membersOf(*type, name.text).empty())
        remedy = noun == "attribute" ? fmt::format("to call it, write {}()", name.text)
                                     : "it is no operation, so leave the parentheses out";
    if (noun != "attribute" &&
        !t.names.find({{name}}, {"", [](const Element& element) { return element.is(Metaclass::Behavior); }})
             .empty())
        remedy = fmt::format("for the function, write ->{}(...)", name.text);
    throw Mistake{
        name.offset, "unknown-name",
        fmt::format("{} has no {} '{}'", holder.isNull() ? "null" : holder.type.text(), noun, name.text),
        remedy.empty() ? "check its spelling, or cast the value to a class that has it" : remedy};
}

Reference refer(Translation& t, const Expression& expression, bool mustLast) {
    using Kind = Expression::Kind;
    if (expression.is(Kind::Name))
        return referToName(t, expression.name);
    if (expression.is(Kind::Index))
        return referToItem(t, expression, mustLast);
    if (!expression.is(Kind::Feature))
        return asReference(evaluate(t, expression));
    const std::optional<QualifiedName> name = asQualifiedName(t, expression);
    return name ? referToName(t, *name) : referToFeature(t, expression, mustLast);
}

bool isUnassigned(Translation& t, const Reference& reference) {
    return reference.kind == Reference::Kind::Local &&
           t.locals[reference.local].known.state == Assignedness::Unassigned;
}

bool lacksValue(Translation& t, const Reference& reference) {
    return isUnassigned(t, reference) &&
           !unqualifiedLiteral(t, {{{std::string(t.locals[reference.local].name), reference.offset}}});
}

Typing declarationOf(Translation& t, const Reference& reference) {
    switch (reference.kind) {
    case Reference::Kind::Local: return t.locals[reference.local].known.declared;
    case Reference::Kind::Feature:
        return typingOf(*reference.property, bindingsFor(*reference.property, reference.value.type));
    case Reference::Kind::Item: return {declarationOf(t, *reference.whole).type, optionalValue};
    case Reference::Kind::Value: break;
    }
    return reference.value;
}

Typed load(Translation& t, const Reference& reference) {
    switch (reference.kind) {
    case Reference::Kind::Value: return reference.value;
    case Reference::Kind::Local: return loadLocal(t, reference);
    case Reference::Kind::Feature: return loadFeature(t, reference);
    case Reference::Kind::Item: break;
    }
    const Register mark = t.code.top();
    const Typed values = load(t, *reference.whole);
    const Routine& at =
        t.library.shared(fmt::format("valueAt{}", t.firstIndex), 2, [&] { return valueAt(t.firstIndex); });
    const Register item = t.code.apply(reference.offset, at, {values.held, reference.value.held});
    for (Register temporary = mark; temporary < item; ++temporary)
        t.code.clear(temporary);
    return {{values.type, optionalValue}, item, reference.offset};
}

void define(Translation& t, Locals::Id id, const Typing& declared, const Typed& value, Offset offset) {
    const std::string_view name = t.locals[id].name;
    requireAssignable(t, {.kind = Reference::Kind::Local, .offset = offset, .local = id});
    t.locals.learn(id, {Assignedness::Assigned, {declared.type, {0, declared.bounds.upper}}});
    assignLocal(t, id, fitted(t, value, declared, fmt::format("'{}'", name)));
}

Typed store(Translation& t, const Reference& reference, const Typed& value, bool isChecked) {
    if (isUnassigned(t, reference)) {
        // In a drawn model, people write `level = 3` for the attribute.
        if (t.isDrawn && isAttributeOfSelf(t, t.locals[reference.local].name))
            unknownValue(t, {{{std::string(t.locals[reference.local].name), reference.offset}}});
        define(t, reference.local,
               {value.type == t.library.natural ? t.library.integer : value.type,
                value.isMany() ? anyNumber : optionalValue},
               value, reference.offset);
        return value;
    }
    requireAssignable(t, reference);
    if (reference.kind == Reference::Kind::Item && isUnassigned(t, *reference.whole))
        load(t, *reference.whole);
    const Typing declared = declarationOf(t, reference);
    const Typed fit = fitted(t, value, declared, titleOf(t, reference));
    if (isChecked && reference.property && isFromAlf(*reference.property))
        requireValue(t, fit, declared, titleOf(t, reference));
    if (reference.kind == Reference::Kind::Local)
        assignLocal(t, reference.local, fit);
    else
        reference.property ? storeFeature(t, reference, fit) : storeItem(t, reference, fit);
    return fit;
}

void extend(Translation& t, const Reference& reference, const Typed& value) {
    requireAssignable(t, reference);
    if (reference.kind == Reference::Kind::Local) {
        Knowledge known = t.locals[reference.local].known;
        t.code.append(t.locals[reference.local].held, value.held);
        known.hasValue = known.hasValue || !value.isOptional();
        return t.locals.learn(reference.local, std::move(known));
    }
    const Element& property = *reference.property;
    changeHolder(t, reference, [&] {
        unlinkOpposites(t, reference, value);
        return t.code.apply(
            reference.offset,
            t.compiler.structure().followEdits(property, actions::addFeatureValue(property, false), false),
            {reference.value.held, value.held, t.code.constant(Value::natural(Value::unlimited))});
    });
}

} // namespace fumlvm::alf
