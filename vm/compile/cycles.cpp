#include "vm/compile/cycles.h"

#include "vm/compile/conditions.h"
#include "vm/support/digraph.h"

#include <algorithm>

namespace fumlvm {
namespace {

bool isDefinition(const Routine& routine) {
    const Element* element = routine.element;
    return routine.kind == Routine::Kind::Code && element &&
           (element->is(Metaclass::Property) || element->is(Metaclass::InstanceSpecification) ||
            element->is(Metaclass::ValueSpecification));
}

/// The way of tokens, if those choices take only their first branch.
Arcs arcsOfTokens(const Activity& activity, const std::vector<bool>& takesFirst) {
    Arcs arcs;
    for (Index index = 0; index < activity.nodes.size(); ++index) {
        const Node& node = activity.nodes[index];
        for (const Index edge : std::span(node.outgoing).first(takesFirst[index] ? 1 : node.outgoing.size()))
            arcs.emplace_back(index, activity.edges[edge].target);
        if (node.owner != noIndex)
            arcs.push_back(node.kind == NodeKind::InputPin ? std::pair(index, node.owner)
                                                           : std::pair(node.owner, index));
    }
    return arcs;
}

/// By component, whether a guard can keep a token from going round again.
std::vector<bool> guardedComponents(const Activity& activity, const Digraph& graph,
                                    const std::vector<bool>& isOpen) {
    std::vector<bool> isGuarded(activity.nodes.size());
    for (Index index = 0; index < activity.nodes.size(); ++index) {
        const Node& node = activity.nodes[index];
        const auto leaves = [&](Index edge) {
            return graph.componentOf(activity.edges[edge].target) != graph.componentOf(index);
        };
        if (node.kind == NodeKind::Decision && !isOpen[index] && !node.outgoing.empty() &&
            (std::ranges::any_of(node.outgoing, leaves) ||
             (node.outgoing.size() == 1 &&
              !isTrivialGuard(activity.edges[node.outgoing.front()].element->ref("guard")))))
            isGuarded[graph.componentOf(index)] = true;
    }
    return isGuarded;
}

} // namespace

Indices findChoicesInEndlessCycles(const Activity& activity, const Indices& openChoices) {
    // Each pass looks one level deeper into cycles within cycles.
    constexpr int mostPasses = 16;
    std::vector<bool> isOpen(activity.nodes.size());
    for (const Index choice : openChoices)
        isOpen[choice] = true;
    std::vector<bool> takesFirst(activity.nodes.size());
    Indices found;
    Indices others = openChoices;
    for (int pass = 0; pass < mostPasses && !others.empty(); ++pass) {
        const Digraph graph(arcsOfTokens(activity, takesFirst), activity.nodes.size());
        const std::vector<bool> isGuarded = guardedComponents(activity, graph, isOpen);
        const std::size_t known = found.size();
        for (const Index choice : std::exchange(others, {})) {
            takesFirst[choice] = !graph.isOnCycle(choice) || isGuarded[graph.componentOf(choice)];
            (takesFirst[choice] ? others : found).push_back(choice);
        }
        if (pass > 0 && found.size() == known)
            break;
    }
    return found;
}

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
