// Types in a state machine. Its behaviors share nothing but attributes, parameters and events, whose types
// are declared, so each is looked at by itself.

#include "vm/analysis/inference.h"
#include "vm/analysis/reachability.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace fumlvm::analysis {
namespace {

/// The type of what a signal or call gives for an argument; null if that cannot be told.
const Element* typeGivenBy(const Element& event, const StateMachine::Argument& argument, std::size_t count) {
    const bool isCall = event.is(Metaclass::Operation);
    if (argument.parameter != noIndex || (!isCall && argument.type && argument.type->is(Metaclass::Signal)))
        return nullptr;
    const Elements parts = isCall ? inputsOf(event) : attributesOf(event);
    if (isCall && argument.position != noIndex && count == parts.size())
        return parts[argument.position]->ref("type");
    const auto named = std::ranges::find(parts, argument.name, &Element::name);
    return named == parts.end() ? nullptr : (*named)->ref("type");
}

class MachineFlow {
public:
    MachineFlow(const StateMachine& machine, Inference& inference)
        : machine_(machine), inference_(inference) {
        const Element* owner = contextOf(*machine.element);
        context_ = inference.trials().declared(owner ? owner : machine.element);
    }

    Summary solve() {
        const std::vector<bool> isLive = inference_.includesDeadNodes()
                                             ? std::vector<bool>(machine_.vertices.size(), true)
                                             : reachabilityOf(machine_).vertices;
        for (Index index = 0; index < machine_.vertices.size(); ++index)
            if (isLive[index])
                visit(machine_.vertices[index]);
        return std::move(summary_);
    }

private:
    /// A signal or operation, and the transition that it triggers.
    struct Cause {
        const Element* event = nullptr;
        const Element* transition = nullptr;
    };

    void visit(const StateMachine::Vertex& vertex) {
        for (const Index behavior : {vertex.entry, vertex.doActivity, vertex.exit, vertex.invariant})
            call(behavior, {});
        for (const StateMachine::StateEvent& event : vertex.events)
            event.kind == Trigger::Kind::Change ? test(event.behavior, {}) : void(call(event.behavior, {}));
        for (const Index transition : vertex.outgoing) {
            test(machine_.transitions[transition].guard, {});
            call(machine_.transitions[transition].effect, {});
        }
        for (const auto& [event, transition] : vertex.triggers)
            if (event && transition != noIndex)
                trigger(machine_.transitions[transition], *event);
    }

    /// An event may give a parameter another type than it declares, or a more exact one.
    void trigger(const StateMachine::Transition& transition, const Element& event) {
        const Cause cause{&event, transition.element};
        test(transition.guard, cause);
        call(transition.effect, cause);
        if (transition.ending != StateMachine::Transition::Ending::EntersTarget)
            return;
        call(machine_.vertices[transition.source].exit, cause);
        call(machine_.vertices[transition.target].entry, cause);
        call(machine_.vertices[transition.target].doActivity, cause);
    }

    void test(Index condition, const Cause& cause) {
        Fact value = call(condition, cause);
        const std::size_t count = value.alternatives.size();
        std::erase_if(value.alternatives, [&](Alternative one) {
            return inference_.lattice().shape(one.shape).is(ValueKind::Boolean);
        });
        if (value.alternatives.empty())
            return;
        const Shape& shape = inference_.lattice().shape(value.alternatives.front().shape);
        const Diagnostic fault{
            .severity = value.alternatives.size() == count ? Severity::Error : Severity::Warning,
            .code = "type-mismatch",
            .message = fmt::format("a condition must be a Boolean, but is {}", shape.describe()),
            .remedy = "compare it with something"};
        summary_.notes.findings.push_back({machine_.behaviors[condition].element, fault});
    }

    /// Gives the behavior's value, unless it has been called with these types before.
    Fact call(Index index, const Cause& cause) {
        if (index == noIndex)
            return {};
        const StateMachine::Behavior& behavior = machine_.behaviors[index];
        Elements types;
        for (const StateMachine::Argument& argument : behavior.arguments) {
            const Element* given =
                cause.event ? typeGivenBy(*cause.event, argument, behavior.arguments.size()) : nullptr;
            types.push_back(given ? given : argument.type);
        }
        if (!called_.emplace(index, types).second)
            return {};
        Facts inputs{context_};
        for (const Element* type : types)
            inputs.push_back(inference_.trials().declared(type));
        Facts outputs =
            inference_.call(*behavior.routine, std::move(inputs), cause.transition, summary_.notes);
        // One behavior's test of a type says nothing about another's values.
        summary_.notes.inspectsValues = false;
        return behavior.result < outputs.size() ? std::move(outputs[behavior.result]) : Fact();
    }

    const StateMachine& machine_;
    Inference& inference_;
    Fact context_;
    std::set<std::pair<Index, Elements>> called_;
    Summary summary_;
};

} // namespace

Summary flowThrough(const StateMachine& machine, Inference& inference) {
    Summary summary = MachineFlow(machine, inference).solve();
    summary.outputs.resize(machine.outputs.size(), Fact::unknown());
    return summary;
}

} // namespace fumlvm::analysis
