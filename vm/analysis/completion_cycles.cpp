// Cycles that a state machine goes round for ever, without an event and without doing anything.

#include "vm/analysis/machine_structure.h"
#include "vm/support/digraph.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::analysis {
namespace {

/// Whether `inner` and the states around it, up to `outermost`, have no behavior and one region at most.
bool areIdle(const StateMachine& machine, Index inner, Index outermost) {
    for (Index index = inner; outermost != noIndex && index != StateMachine::root;) {
        const StateMachine::Vertex& vertex = machine.vertices[index];
        if (vertex.entry != noIndex || vertex.exit != noIndex || vertex.doActivity != noIndex ||
            vertex.regions.end - vertex.regions.begin > 1)
            return false;
        if (index == outermost)
            break;
        index = vertex.parent;
    }
    return true;
}

/// Where the first of these transitions leads, if it is surely taken and does nothing; else noIndex.
Index idleTargetOf(const StateMachine& machine, const Indices& transitions) {
    if (transitions.empty())
        return noIndex;
    const StateMachine::Transition& first = machine.transitions[transitions.front()];
    const bool isIdle = first.guard == noIndex && first.effect == noIndex && first.flaws.empty() &&
                        first.ending == StateMachine::Transition::Ending::EntersTarget &&
                        areIdle(machine, first.source, first.left) &&
                        areIdle(machine, first.target, first.entered);
    return isIdle ? first.target : noIndex;
}

/// The vertex that surely comes next, with no event and no behavior between; else noIndex.
Index idleSuccessorOf(const StateMachine& machine, const StateMachine::Vertex& vertex) {
    switch (vertex.kind) {
    case VertexKind::State: {
        const bool isSimple = vertex.regions.begin == vertex.regions.end;
        const Index initial = isSimple ? noIndex : machine.regions[vertex.regions.begin].initial;
        return initial != noIndex ? initial : idleTargetOf(machine, vertex.completions);
    }
    case VertexKind::Final: return idleTargetOf(machine, machine.vertices[vertex.parent].completions);
    case VertexKind::Initial:
    case VertexKind::Junction:
    case VertexKind::Choice:
    case VertexKind::EntryPoint:
    case VertexKind::ExitPoint: return idleTargetOf(machine, vertex.outgoing);
    default: return noIndex;
    }
}

} // namespace

void findCompletionCycles(const StateMachine& machine, const std::vector<bool>& reached,
                          StateMachine::Flaws& flaws) {
    Arcs arcs;
    for (Index index = 1; index < machine.vertices.size(); ++index)
        if (const Index next = reached[index] ? idleSuccessorOf(machine, machine.vertices[index]) : noIndex;
            next != noIndex)
            arcs.emplace_back(index, next);
    const Digraph graph(arcs, machine.vertices.size());
    for (const std::span<const Index> component : graph.components()) {
        const Index first = std::ranges::min(component);
        if (graph.isOnCycle(first))
            flaws.push_back(warningAt(
                *machine.vertices[first].element, "endless-cycle",
                fmt::format("transitions without trigger, guard or behavior lead from {} back to it for ever",
                            describeVertex(machine, first)),
                "give one of them a trigger or a guard"));
    }
}

} // namespace fumlvm::analysis
