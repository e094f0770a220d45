#include "vm/analysis/check.h"

#include "vm/analysis/inference.h"
#include "vm/analysis/machine_structure.h"
#include "vm/analysis/structure.h"
#include "vm/analysis/systems.h"
#include "vm/compile/structure/compiler.h"
#include "vm/model/circularity.h"

#include <algorithm>

namespace fumlvm {
namespace {

using Routines = std::vector<const Routine*>;

Elements ownElementsOf(const Model& model) {
    Elements own;
    for (const Element& element : model.elements())
        if (&element.document() == &model.documents().front() || !element.document().text.empty())
            own.push_back(&element);
    return own;
}

/// Such a text can name the event's data, so only its machine can compile it.
bool isTextOfMachine(const Element& behavior) {
    const Element* owner = behavior.owner();
    return owner && (owner->is(Metaclass::State) || owner->is(Metaclass::Transition));
}

/// A behavior of no class may name its callers' attributes. It is then checked where it is called.
void compileBehaviors(Compiler& compiler, const Elements& elements, Routines& roots) {
    Elements homeless;
    for (const Element* element : elements) {
        if (element->is(Metaclass::Activity) || (element->is(Metaclass::OpaqueBehavior) &&
                                                 !bodyOf(*element).empty() && !isTextOfMachine(*element)))
            contextOf(*element) || hasFeatures(*element) ? roots.push_back(&compiler.behavior(*element))
                                                         : homeless.push_back(element);
        else if (element->is(Metaclass::Operation) && element->ref("method"))
            compiler.operation(*element);
    }
    compiler.finish();
    for (const Element* behavior : homeless)
        if (!compiler.borrows(*behavior))
            roots.push_back(&compiler.behavior(*behavior));
}

/// Submachines, and machines that make sense only as they are extended. They may lack an initial state, and
/// name the attributes of the class that uses them.
std::set<const Element*> partsOfMachines(const Elements& elements) {
    std::set<const Element*> parts;
    for (const Element* element : elements) {
        if (element->is(Metaclass::State))
            parts.insert(element->ref("submachine"));
        if (element->is(Metaclass::StateMachine))
            for (const Element* base : element->refs("extendedStateMachine"))
                if (base->flag("isAbstract") || (contextOf(*element) && !contextOf(*base)))
                    parts.insert(base);
    }
    for (const Element* element : elements) {
        parts.erase(element->is(Metaclass::Class) ? element->ref("classifierBehavior") : nullptr);
        parts.erase(element->is(Metaclass::Operation) ? element->ref("method") : nullptr);
    }
    return parts;
}

std::vector<const StateMachine*> machinesOf(const Program& program) {
    std::vector<const StateMachine*> machines;
    for (const Routine& routine : program.routines)
        if (routine.machine)
            machines.push_back(routine.machine.get());
    return machines;
}

/// A part is checked where it is used. One that only other parts use, in a cycle, is checked by itself.
void compileMachines(Compiler& compiler, const Elements& elements, Routines& roots) {
    const std::set<const Element*> parts = partsOfMachines(elements);
    for (const Element* element : elements)
        if (element->is(Metaclass::StateMachine) && !parts.contains(element))
            roots.push_back(&compiler.behavior(*element));
    std::set<const Element*> used;
    for (const StateMachine* machine : machinesOf(compiler.finish()))
        for (const StateMachine::Vertex& vertex : machine->vertices)
            used.insert(vertex.element->ref("submachine"));
    for (const Element* element : elements)
        if (const Element* submachine = element->ref("submachine");
            submachine && submachine->is(Metaclass::StateMachine) && !used.contains(submachine))
            roots.push_back(&compiler.behavior(*submachine));
}

/// Derived attributes, and the defaults and instances in which a library has a say.
void compileValues(Compiler& compiler, const Elements& elements, Routines& roots) {
    const auto isConverted = [&](const Element* typed) {
        return typed && compiler.conversion(typed->ref("type"));
    };
    const auto isConvertedSlot = [&](const Element* slot) {
        return isConverted(slot->ref("definingFeature"));
    };
    for (const Element* element : elements) {
        if (element->is(Metaclass::Property) && Compiler::derivationOf(*element)) {
            if (element->flag("isDerived"))
                roots.push_back(&compiler.reader(*element));
            else if (isConverted(element) && element->role() == "ownedAttribute" &&
                     !element->owner()->is(Metaclass::Interface))
                roots.push_back(&compiler.instance(*element->owner(), true));
        } else if (element->metaclass() == Metaclass::InstanceSpecification &&
                   (compiler.conversion(element->ref("classifier")) ||
                    std::ranges::any_of(element->refs("slot"), isConvertedSlot))) {
            roots.push_back(&compiler.value(*element));
        }
    }
}

void compileSystems(Compiler& compiler, const Elements& elements) {
    for (const Element* element : elements)
        if (element->is(Metaclass::Class) && isSystem(*element))
            compiler.structure().builder(*element);
}

/// What the types of these routines, and of the systems that have been compiled, show to be wrong.
Diagnostics inferMistakes(Compiler& compiler, Routines roots, bool includesDeadNodes) {
    const Blueprints& blueprints = compiler.finish().blueprints;
    std::ranges::copy(analysis::modelsOfRelations(blueprints, compiler), std::back_inserter(roots));
    analysis::Inference inference(compiler, includesDeadNodes);
    Diagnostics mistakes = analysis::checkConnectors(blueprints, compiler, inference);
    std::ranges::move(inference.check(std::move(roots)), std::back_inserter(mistakes));
    return mistakes;
}

/// What the machine cannot run may still be a good drawing, and so may a value that no behavior uses.
Diagnostic problemOf(const Routine& routine, bool isUsed) {
    Diagnostic problem = *routine.problem;
    if (problem.code == "unsupported" || (!isUsed && problem.code == "missing-reference"))
        problem.severity = Severity::Warning;
    return problem;
}

/// The compiler names only a node's first broken edge, and needs no type.
void findMissingReferences(Compiler& compiler, const Elements& elements, Diagnostics& diagnostics) {
    std::set<const Element*> missingTypes;
    for (const Element* element : elements) {
        if (element->is(Metaclass::ActivityEdge) && !compiler.options().isSketch)
            for (const PropertyName end : PropertyNames{"source", "target"})
                if (const Element* node = element->ref(end); !node || node->is(Metaclass::Unresolved))
                    diagnostics.push_back(missingReference(*element, end.view(), node).diagnostic());
        const bool isAnnotated = element->is(Metaclass::Parameter) || element->is(Metaclass::Property);
        if (const Element* type = isAnnotated ? element->ref("type") : nullptr;
            type && type->is(Metaclass::Unresolved) && !compiler.conversion(type) &&
            missingTypes.insert(type).second) {
            diagnostics.push_back(missingReference(*element, "type", type).diagnostic());
            diagnostics.back().severity = Severity::Warning;
        }
    }
}

void checkStructure(const Activity& activity, Compiler& compiler, Diagnostics& diagnostics) try {
    const Digraph graph(analysis::enablingArcs(activity), activity.nodes.size());
    analysis::checkConnections(activity, graph, compiler, diagnostics);
    analysis::checkControl(activity, graph, diagnostics);
} catch (Error& error) { // Such as a multiplicity that is no number, which a run may never read.
    error.diagnostic().severity = Severity::Warning;
    diagnostics.push_back(error.diagnostic());
}

/// Gives the warnings that a run would give if it got there, such as those for sketches.
void addWarnings(const Routine& routine, World& world) {
    const auto warn = [&](const Routine* called, const Element* site) {
        if (!called || called->native.rule != StaticRule::Warns)
            return;
        Value result;
        Call call(world, site, nullptr, {}, &result);
        called->native.function(call);
    };
    if (routine.activity)
        for (const Step& step : routine.activity->steps)
            warn(step.routine, step.element);
    if (routine.machine)
        for (const StateMachine::Behavior& behavior : routine.machine->behaviors)
            warn(behavior.routine, behavior.element);
    if (routine.code)
        for (const Site& site : routine.code->sites)
            warn(site.routine, site.element);
}

Diagnostics inOrder(Diagnostics diagnostics) {
    const auto key = [](const Diagnostic& diagnostic) {
        const Location& at = diagnostic.location;
        return std::tie(at.file, at.line, at.element, at.id, diagnostic.message);
    };
    std::vector<std::size_t> order(diagnostics.size());
    for (std::size_t i = 0; i < order.size(); ++i)
        order[i] = i;
    std::ranges::sort(order, [&](std::size_t a, std::size_t b) {
        return std::pair(key(diagnostics[a]), a) < std::pair(key(diagnostics[b]), b);
    });
    Diagnostics sorted;
    for (const std::size_t i : order)
        if (sorted.empty() || key(sorted.back()) != key(diagnostics[i]) ||
            sorted.back().related != diagnostics[i].related ||
            sorted.back().severity != diagnostics[i].severity)
            sorted.push_back(std::move(diagnostics[i]));
    return sorted;
}

} // namespace

Diagnostics checkModel(Compiler& compiler) {
    if (compiler.model().documents().empty())
        return {};
    const Elements elements = ownElementsOf(compiler.model());
    Routines roots;
    compileBehaviors(compiler, elements, roots);
    compileMachines(compiler, elements, roots);
    const std::size_t used = compiler.finish().routines.size();
    compileValues(compiler, elements, roots);
    compileSystems(compiler, elements);
    const Program& program = compiler.finish();

    Diagnostics diagnostics = compiler.options().isSketch ? Diagnostics() : circularitiesAmong(elements);
    findMissingReferences(compiler, elements, diagnostics);
    analysis::checkMachines(machinesOf(program), diagnostics);
    World world;
    // By index, as asking for a conversion can add a routine.
    for (std::size_t i = 0, count = program.routines.size(); i < count; ++i) {
        const Routine& routine = program.routines[i];
        if (routine.problem && (routine.problem->code != "cycle" || compiler.options().isSketch))
            diagnostics.push_back(problemOf(routine, i < used));
        if (routine.activity)
            checkStructure(*routine.activity, compiler, diagnostics);
        addWarnings(routine, world);
    }
    std::ranges::move(world.diagnostics, std::back_inserter(diagnostics));
    for (const auto& [classifiers, blueprint] : program.blueprints.ofClassifiers)
        for (const Blueprint::Flaw& flaw : blueprint.flaws)
            diagnostics.push_back(flaw.problem);
    std::ranges::move(inferMistakes(compiler, std::move(roots), true), std::back_inserter(diagnostics));
    return inOrder(std::move(diagnostics));
}

Diagnostics checkTypes(Compiler& compiler, const Entry& entry) {
    const Program& program = compiler.finish();
    Routines roots{entry.routine};
    if (entry.context)
        roots.push_back(entry.context);
    // Which objects a run starts cannot be told, but without this action it starts none.
    if (std::ranges::count(program.routines, Routine::Kind::Start, &Routine::kind) > 0)
        for (const auto& [type, behavior] : program.classifierBehaviors)
            roots.push_back(behavior);
    std::ranges::sort(roots, {}, &Routine::index);
    return inOrder(inferMistakes(compiler, std::move(roots), false));
}

} // namespace fumlvm
