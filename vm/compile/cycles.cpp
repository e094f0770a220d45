#include "vm/compile/cycles.h"

#include "vm/support/digraph.h"

namespace fumlvm {
namespace {

bool isDefinition(const Routine& routine) {
    const Element* element = routine.element;
    return routine.kind == Routine::Kind::Code && element &&
           (element->is(Metaclass::Property) || element->is(Metaclass::InstanceSpecification) ||
            element->is(Metaclass::ValueSpecification));
}

} // namespace

void markCyclicActions(Activity& activity) {
    // These make offers along no edge.
    bool hasSideDoors = !activity.handlers.empty() || !activity.regions.empty();
    Arcs arcs;
    for (const Edge& edge : activity.edges)
        if (edge.target != noIndex)
            arcs.emplace_back(edge.source, edge.target);
    for (Index i = 0; i < activity.nodes.size(); ++i) {
        const Node& node = activity.nodes[i];
        hasSideDoors = hasSideDoors || node.isStream || node.kind == NodeKind::DataStore;
        if (node.owner != noIndex)
            node.kind == NodeKind::InputPin ? arcs.emplace_back(i, node.owner)
                                            : arcs.emplace_back(node.owner, i);
    }
    const Digraph graph(arcs, activity.nodes.size());
    for (Index i = 0; i < activity.nodes.size(); ++i)
        activity.nodes[i].isCyclic = hasSideDoors || graph.isOnCycle(i);
}

Indices circularDefinitions(const Program& program) {
    Arcs arcs;
    for (const Routine& routine : program.routines) {
        if (!isDefinition(routine))
            continue;
        // On another object, as in `parent.depth + 1`, a definition may well use itself.
        for (const Instruction& instruction : routine.code->instructions) {
            if (instruction.opcode != Opcode::Call || instruction.site->operands.front() != 0)
                continue;
            const Routine& callee = *instruction.site->routine;
            arcs.emplace_back(routine.index, callee.index);
            for (const Routine::Method& method : callee.methods)
                if (method.owner == enclosing(*routine.element, Metaclass::Classifier))
                    arcs.emplace_back(routine.index, method.routine->index);
        }
    }
    if (arcs.empty())
        return {};
    const Digraph graph(arcs, program.routines.size());
    Indices circular;
    for (const Routine& routine : program.routines)
        if (graph.isOnCycle(routine.index) && !routine.element->is(Metaclass::ValueSpecification))
            circular.push_back(routine.index);
    return circular;
}

} // namespace fumlvm
