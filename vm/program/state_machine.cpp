#include "vm/program/state_machine.h"

#include "vm/support/text.h"

#include <fmt/core.h>

namespace fumlvm {
namespace {

std::string_view nameOf(VertexKind kind) {
    switch (kind) {
    case VertexKind::State: return "state";
    case VertexKind::Final: return "final state";
    case VertexKind::Initial: return "initial pseudostate";
    case VertexKind::ShallowHistory: return "shallow history";
    case VertexKind::DeepHistory: return "deep history";
    case VertexKind::Junction: return "junction";
    case VertexKind::Choice: return "choice";
    case VertexKind::Fork: return "fork";
    case VertexKind::Join: return "join";
    case VertexKind::EntryPoint: return "entry point";
    case VertexKind::ExitPoint: return "exit point";
    case VertexKind::Terminate: break;
    }
    return "terminate pseudostate";
}

std::string describeEnd(const StateMachine& machine, Index index) {
    const StateMachine::Vertex& vertex = machine.vertices[index];
    return vertex.element->name().empty() ? describeVertex(machine, index)
                                          : fmt::format("'{}'", vertex.element->name());
}

} // namespace

std::string variableNameOf(const Element& signal) {
    const std::string_view first = signal.name().substr(0, 1);
    return toLower(first) + std::string(signal.name().substr(first.size()));
}

std::string describeVertex(const StateMachine& machine, Index index) {
    const StateMachine::Vertex& vertex = machine.vertices[index];
    if (index == StateMachine::root)
        return fmt::format("the state machine '{}'", vertex.element->label());
    if (!vertex.element->name().empty())
        return fmt::format("the {} '{}'", nameOf(vertex.kind), vertex.element->name());
    return fmt::format("the unnamed {} in '{}'", nameOf(vertex.kind),
                       machine.vertices[vertex.parent].element->label());
}

std::string describeTransition(const StateMachine& machine, Index index) {
    const StateMachine::Transition& transition = machine.transitions[index];
    const std::string_view name = transition.element->name();
    const std::string quoted = name.empty() ? "" : fmt::format("'{}' ", name);
    if (transition.source == transition.target && transition.element->text("kind") == "internal")
        return fmt::format("the internal transition {}of {}", quoted,
                           describeEnd(machine, transition.source));
    return fmt::format("the transition {}from {} to {}", quoted, describeEnd(machine, transition.source),
                       describeEnd(machine, transition.target));
}

} // namespace fumlvm
