// What a run starts with.

#include "vm/compile/front_end.h"
#include "vm/compile/structure/compiler.h"
#include "vm/model/alf.h"
#include "vm/model/simulation_config.h"

#include <fmt/core.h>

namespace fumlvm {
namespace {

Entry entryOf(const Routine& routine) {
    return {.routine = &routine,
            .inputs = routine.element ? inputsOf(*routine.element) : Elements(),
            .outputs = routine.element ? outputsOf(*routine.element) : Elements()};
}

Entry onConstructed(Compiler& compiler, const Routine& routine, const Element& type) {
    Entry entry = entryOf(routine);
    entry.context = &compiler.frontEnd()->construction(type);
    return entry;
}

Entry onNewObject(Compiler& compiler, const Routine& routine, const Element& classifier, bool withDefaults) {
    Entry entry = entryOf(routine);
    entry.context = &compiler.instance(classifier, withDefaults);
    return entry;
}

Entry onSystem(Compiler& compiler, const Routine& routine, const Element& subject) {
    Entry entry = entryOf(routine);
    entry.context = &compiler.structure().builder(subject);
    entry.commissioning = &compiler.structure().commissioning();
    return entry;
}

/// An operation, or a behavior that a class owns. A constructor sees to its object itself.
Entry entryOfFeature(Compiler& compiler, const Element& element, const Routine& routine,
                     const Element& owner) {
    const Element* operation = element.is(Metaclass::Operation) ? &element : element.ref("specification");
    const bool isConstructor = operation && stereotypeOf(*operation, "Create");
    if (!isConstructor && isConstructedByAlf(owner) && compiler.frontEnd())
        return onConstructed(compiler, routine, owner);
    const bool buildsParts =
        element.is(Metaclass::StateMachine) ? isSystem(owner) : hasInternalStructure(owner);
    return buildsParts && !isConstructor ? onSystem(compiler, routine, owner)
                                         : onNewObject(compiler, routine, owner, !isConstructor);
}

Entry entryOfObject(Compiler& compiler, const Element& subject) {
    const bool isInstance = isSystemInstance(subject);
    const bool isBuilt = isInstance || isSystem(subject);
    const Element& classifier = isInstance ? mainClassifierOf(subject) : subject;
    const Element* behavior =
        isBuilt && !hasRunnableBehavior(classifier) ? nullptr : classifierBehaviorOf(classifier);
    if (!isBuilt && !behavior)
        throw Error("unknown-entry", fmt::format("'{}' has no behavior to run", subject.label()),
                    "name a behavior, an operation, an active class, a block or an instance",
                    subject.location());
    const Routine& routine =
        behavior ? compiler.behavior(*behavior) : compiler.addNative({[](Call&) {}}, 0, 0);
    return isBuilt ? onSystem(compiler, routine, subject) : onNewObject(compiler, routine, subject, true);
}

Entry entryOfConstruction(Compiler& compiler, const Element& type) {
    const Element* behavior = classifierBehaviorOf(type);
    const Routine& routine =
        behavior ? compiler.behavior(*behavior) : compiler.addNative({[](Call&) {}}, 0, 0);
    return onConstructed(compiler, routine, type);
}

Entry entryOfTarget(Compiler& compiler, const Element& element) {
    if (element.is(Metaclass::Operation))
        return entryOfFeature(compiler, element, compiler.operation(element), *element.owner());
    if (isConstructedByAlf(element) && compiler.frontEnd())
        return entryOfConstruction(compiler, element);
    if (!element.is(Metaclass::Behavior))
        return entryOfObject(compiler, element);
    const Routine& routine = compiler.behavior(element);
    if (const Element* context = isNestedAlfActivity(element) ? nullptr : contextOf(element))
        return entryOfFeature(compiler, element, routine, *context);
    return element.is(Metaclass::StateMachine) ? onNewObject(compiler, routine, element, true)
                                               : entryOf(routine);
}

} // namespace

Entry Compiler::entry(const Element& element) {
    const SimulationConfig config = isSimulationConfig(element)
                                        ? simulationConfigOf(element)
                                        : SimulationConfig{.target = &element, .timeUnit = 1};
    Entry entry = entryOfTarget(*this, *config.target);
    entry.element = &element;
    entry.timeUnit = config.timeUnit;
    entry.until = config.duration;
    entry.durations = config.durations;
    entry.endsOnReturn = isAlfTest(element);
    return entry;
}

} // namespace fumlvm
