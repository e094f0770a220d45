#include "vm/languages/alf/bodies/objects.h"

#include "vm/actions/actions.h"
#include "vm/compile/structure/compiler.h"
#include "vm/languages/alf/bodies/conversions.h"
#include "vm/languages/alf/bodies/expressions.h"
#include "vm/languages/alf/bodies/natives.h"
#include "vm/languages/alf/bodies/operators.h"
#include "vm/model/structure.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::alf {
namespace {

const Wanted concreteClass{"class", [](const Element& element) {
                               return element.is(Metaclass::Class) && !element.is(Metaclass::Behavior);
                           }};

Typed createValue(Translation& t, const Referent& type, const Arguments& arguments, Offset offset) {
    const Candidate made = choose(t, {Candidate(*type.element, type.bindings)}, arguments, offset);
    Elements attributes;
    Operands values;
    const Operands inputs = inputsFor(t, made, offset);
    // A library's type has defaults of its own for what is left out.
    for (std::size_t i = 0; i < inputs.size(); ++i)
        if (made.matched[i] || Compiler::derivationOf(*made.parameters[i])) {
            attributes.push_back(made.parameters[i]);
            values.push_back(inputs[i]);
        }
    return {{t.names.typeOf({type.element, made.bindings}, offset)},
            t.code.apply(offset, t.compiler.constructor({type.element}, attributes), values),
            offset};
}

/// An abstract class stands for the one of its name in a package Impl beside it.
Referent implementationOf(Translation& t, const Referent& type, Offset offset) {
    const Element& named = *type.element;
    const bool isAbstract = isBuiltIn(named) ? t.library.namespaces.ownMembersOf(named, named.name()).empty()
                                             : named.flag("isAbstract");
    if (!isAbstract && !named.is(Metaclass::Interface))
        return type;
    for (const Element* package :
         named.owner() ? t.library.namespaces.membersOf(*named.owner(), "Impl") : Elements())
        for (const Element* concrete : t.library.namespaces.membersOf(*package, named.name()))
            if (concrete->is(Metaclass::Class) && !concrete->flag("isAbstract") &&
                conformsTo(*concrete, named)) {
                Referent found{concrete, type.bindings};
                const Elements own = ownTypeParametersOf(*concrete);
                const Elements others = ownTypeParametersOf(named);
                for (std::size_t i = 0; i < std::min(own.size(), others.size()); ++i)
                    if (const BoundType* argument = argumentFor(others[i], type.bindings))
                        found.bindings.emplace_back(own[i], *argument);
                return found;
            }
    throw Mistake{offset, "type-mismatch",
                  fmt::format("{} is abstract, so it has no objects of its own", named.label()),
                  "make an object of a class that specializes it"};
}

/// A class of a drawn model that has no constructor gets its default values, and its parts if it is a system.
Register createByDefault(Translation& t, const Element& type, Offset offset) {
    if (!isSystem(type))
        return t.code.apply(offset, t.compiler.instance(type, true), {});
    const Register object = t.code.apply(offset, t.compiler.structure().builder(type), {});
    t.code.callAt(offset, t.compiler.structure().commissioning(), {object});
    return object;
}

std::vector<Candidate> constructorsOf(Translation& t, const Referent& type, std::string_view name,
                                      Offset offset) {
    std::vector<Candidate> candidates;
    const Element* hidden = nullptr;
    for (const Element* member : t.library.namespaces.ownMembersOf(*type.element, name)) {
        if (!isConstructor(*member))
            continue;
        if (!isVisibleFrom(*member, t.names.scope())) {
            hidden = member;
            continue;
        }
        Candidate& candidate = candidates.emplace_back(*member, type.bindings);
        candidate.open = Candidate(*type.element, type.bindings).open;
    }
    if (candidates.empty() && hidden)
        t.names.requireVisible(*hidden, offset);
    return candidates;
}

Typed createObject(Translation& t, const Referent& named, std::string_view constructor,
                   const Arguments& arguments, Offset offset) {
    const Referent type = implementationOf(t, named, offset);
    const Element& element = *type.element;
    std::vector<Candidate> candidates = constructorsOf(t, type, constructor, offset);
    if (candidates.empty() && (isFromAlf(element) || !arguments.empty() || constructor != element.name()))
        throw Mistake{
            offset, "unknown-name", fmt::format("{} has no constructor '{}'", element.label(), constructor),
            fmt::format("mark an operation with @Create; one of another name is called as new {}::name(...)",
                        element.label())};
    Typed object{{}, 0, offset};
    if (candidates.empty()) {
        object = {{t.names.typeOf(type, offset)}, createByDefault(t, element, offset), offset};
    } else {
        const Candidate callee = choose(t, std::move(candidates), arguments, offset);
        Operands operands = inputsFor(t, callee, offset);
        object = {{t.names.typeOf({named.element, callee.bindings}, offset)},
                  t.code.apply(offset, t.compiler.constructor({&element}, {}), {}),
                  offset};
        operands.insert(operands.begin(), object.held);
        takeOutputs(t, callee, t.code.callAt(offset, t.compiler.operation(*callee.element), operands),
                    offset);
    }
    startBehaviors(t, element, object.held, offset);
    return object;
}

Typed createAny(Translation& t, const Referent& type, const Arguments& arguments, Offset offset) {
    const Element* element = type.element;
    if (element && (element->is(Metaclass::Class) || element->is(Metaclass::Interface)))
        return createObject(t, type, element->name(), arguments, offset);
    const bool isData =
        element && (element->metaclass() == Metaclass::DataType || element->is(Metaclass::Signal));
    if (!isData || isTypeParameter(*element) || element->flag("isAbstract"))
        throw Mistake{
            offset, "type-mismatch",
            fmt::format("'new' cannot make {}", element ? describe({{element}}) : "a value of any type"),
            "name a class or a data type that is not abstract"};
    return createValue(t, type, arguments, offset);
}

void setDefaults(Translation& t, const Element& type, bool mayBeSet, Offset offset) {
    const Register mark = t.code.top();
    const Emitter::Label after = t.code.newLabel();
    if (mayBeSet)
        t.code.jump(Opcode::JumpIfFalse, after,
                    t.code.apply(offset, awaitsConstruction(type, true), {Emitter::context}));
    for (const Element* attribute : type.refs("ownedAttribute")) {
        if (const Element* initial =
                attribute->flag("isDerived") ? nullptr : Compiler::derivationOf(*attribute)) {
            const Element* outer = t.code.blame(initial);
            t.code.call(t.compiler.writer(*attribute),
                        {Emitter::context, t.code.call(t.compiler.value(*initial), {Emitter::context})});
            t.code.blame(outer);
        }
        t.code.releaseFrom(mark);
    }
    t.code.place(after);
}

Elements classesNamed(Translation& t, const std::vector<QualifiedName>& names, const Typed& object) {
    Elements classes;
    for (const QualifiedName& name : names) {
        const BoundType type = t.names.typeOf(t.names.one(name, concreteClass), name.offset());
        if (!commonAncestorOf(type, object.type).classifier)
            throw Mistake{name.offset(), "type-mismatch",
                          fmt::format("{} has nothing in common with {}", type.text(), object.type.text()),
                          "classify an object only among the classes that specialize its type"};
        classes.push_back(type.classifier);
    }
    return classes;
}

} // namespace

Typed creation(Translation& t, const Expression& expression, const Typing* expected) {
    const QualifiedName& name = expression.name;
    const Offset offset = name.parts.empty() ? expression.offset : name.parts.back().offset;
    if (name.parts.empty() && !expected)
        throw Mistake{offset, "syntax", "'new' needs a type here", "write new Type(...)"};
    if (name.parts.empty())
        return create(t, expected->type, argumentsOf(t, expression.parts), offset);
    if (name.parts.size() == 1 || !t.names.find(name, wanted::type).empty()) {
        const Referent type = t.names.one(name, wanted::type);
        return createAny(t, type, argumentsOf(t, expression.parts), offset);
    }
    const QualifiedName qualifier{{name.parts.begin(), name.parts.end() - 1}};
    if (t.names.find(qualifier, concreteClass).empty())
        t.names.unknown(name, wanted::type);
    const Referent type = t.names.one(qualifier, concreteClass);
    return createObject(t, type, name.last(), argumentsOf(t, expression.parts), offset);
}

Typed create(Translation& t, const BoundType& type, const Arguments& arguments, Offset offset) {
    return createAny(t, {type.classifier, bindingsOf(type)}, arguments, offset);
}

void startBehaviors(Translation& t, const Element& type, Register object, Offset offset,
                    const Element* except) {
    // In a drawn model, a class's behavior redefines those above it.
    const Elements classes = isFromAlf(type) ? ancestorsOf(type) : Elements{&type};
    for (std::size_t i = classes.size(); i-- > 0;)
        if (const Element* behavior =
                isFromAlf(type) ? classes[i]->ref("classifierBehavior") : classifierBehaviorOf(type);
            behavior && behavior != except)
            t.code.callAt(offset, t.compiler.start(classes[i], 0), {object});
}

void initialize(Translation& t, const Element& type, const Elements& constructed, Offset offset) {
    // A superclass without a plain constructor gets only its default values, as do those above it.
    Elements bare;
    Elements pending{&type};
    for (std::set<const Element*> seen(constructed.begin(), constructed.end()); !pending.empty();) {
        const Element& next = *pending.back();
        pending.pop_back();
        if (&next != &type && !seen.insert(&next).second)
            continue;
        const Element* constructor = &next == &type ? nullptr : plainConstructorOf(next);
        if (constructor && constructor->name() == next.name()) {
            t.code.callAt(offset, t.compiler.operation(*constructor), {Emitter::context});
            continue;
        }
        bare.push_back(&next);
        const Elements generals = generalsOf(next);
        for (std::size_t i = generals.size(); i-- > 0;)
            pending.push_back(boundTypeOf(generals[i]).classifier);
    }
    for (std::size_t i = bare.size(); i-- > 0;)
        setDefaults(t, *bare[i], i > 0 && t.library.isInheritedTwice(*bare[i]), offset);
}

void classify(Translation& t, const Statement& statement) {
    const Typed object = evaluate(t, statement.expressions[0]);
    requireSingle(object, "classify");
    if (!object.type.is(Metaclass::Class))
        throw Mistake{object.offset, "type-mismatch",
                      fmt::format("only an object can be classified, but this is {}", describe(object)),
                      "name one"};
    const Elements added = classesNamed(t, statement.newTypes, object);
    const Elements removed = classesNamed(t, statement.types, object);
    t.code.unlessEmpty({object.held}, [&] {
        const Register none = t.code.apply(
            statement.offset, actions::reclassify(added, removed, statement.isMany), {object.held});
        for (const Element* type : added) {
            t.compiler.instantiates(*type);
            startBehaviors(t, *type, object.held, statement.offset);
        }
        return none;
    });
    if (const std::optional<Locals::Id> id = t.locals.find(statement.expressions[0].simpleName())) {
        Knowledge known = t.locals[*id].known;
        known.best = known.declared.type;
        t.locals.learn(*id, std::move(known));
    }
}

void destroy(Translation& t, Register objects, Offset offset) {
    t.code.apply(offset, t.library.shared("destroy", 1, [] { return actions::destroyObject(true, true); }),
                 {objects});
}

Typed extentOf(Translation& t, const Referent& type, Offset offset) {
    const Element& element = *type.element;
    Typed all{{t.names.typeOf(type, offset), anyNumber}, t.code.empty(), offset};
    if (element.is(Metaclass::Enumeration)) {
        for (const Element* literal : element.refs("ownedLiteral")) {
            t.code.append(all.held, t.code.constant(Value::literal(*literal)));
            t.code.releaseFrom(all.held + 1);
        }
        return all;
    }
    if (!concreteClass.suits(element) || !all.type.arguments.empty())
        throw Mistake{offset, all.type.arguments.empty() ? "type-mismatch" : "unsupported",
                      fmt::format("the instances of {} cannot be listed", all.type.text()),
                      "name an enumeration, or a class that is no template"};
    all.held = t.code.apply(offset, actions::readExtent(element, t.compiler.registry().singletons()), {});
    return all;
}

} // namespace fumlvm::alf
