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

/// What a value must be.
struct Demand {
    bool (*fits)(const Shape&);
    const char* rule;
    const char* remedy;
};

constexpr Demand truth{[](const Shape& shape) { return shape.is(ValueKind::Boolean); },
                       "a condition must be a Boolean", "compare it with something"};
/// A library judges its own values, as it converts them to seconds.
constexpr Demand duration{[](const Shape& shape) { return shape.rules || shape.isNumber(); },
                          "a time must be a quantity or a number of seconds",
                          "write it as in 5 s; to wait for a condition, use a change event"};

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
        for (const Index behavior : {vertex.entry, vertex.doActivity, vertex.exit})
            call(behavior, {});
        testOperand(vertex.invariant, truth);
        for (const StateMachine::StateEvent& event : vertex.events)
            event.kind == Trigger::Kind::Change ? test(event.behavior, {})
                                                : testOperand(event.behavior, duration);
        for (const Index transition : vertex.outgoing) {
            test(machine_.transitions[transition].guard, {});
            call(machine_.transitions[transition].effect, {});
        }
        for (const auto& [event, transition, ports] : vertex.triggers)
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
        if (const std::optional<Facts> inputs = newInputsOf(condition, cause)) {
            const StateMachine::Behavior& behavior = machine_.behaviors[condition];
            require(truth, *behavior.element, valueOf(*behavior.routine, behavior.result, *inputs, cause));
        }
    }

    /// A time or an invariant is code that calls one routine for a value, and hands that on to a native.
    void testOperand(Index index, const Demand& demand) {
        const std::optional<Facts> inputs = newInputsOf(index, {});
        if (!inputs)
            return;
        const StateMachine::Behavior& behavior = machine_.behaviors[index];
        valueOf(*behavior.routine, 0, *inputs, {});
        const Routine* operand =
            behavior.routine->code ? behavior.routine->code->sites.front().routine : nullptr;
        if (Notes repeated; operand && operand->outputs == 1)
            require(demand, *behavior.element, inference_.call(*operand, *inputs, nullptr, repeated).front());
    }

    void call(Index behavior, const Cause& cause) {
        if (const std::optional<Facts> inputs = newInputsOf(behavior, cause))
            valueOf(*machine_.behaviors[behavior].routine, 0, *inputs, cause);
    }

    void require(const Demand& demand, const Element& element, Fact value) {
        const Lattice& lattice = inference_.lattice();
        const bool mayFit = std::erase_if(value.alternatives, [&](Alternative one) {
                                return demand.fits(lattice.shape(one.shape));
                            }) > 0;
        if (value.alternatives.empty())
            return;
        const std::string found = lattice.shape(value.alternatives.front().shape).describe();
        summary_.notes.findings.push_back(
            {&element,
             {mayFit ? Severity::Warning : Severity::Error, "type-mismatch",
              fmt::format("{}, but is {}", demand.rule, found), demand.remedy}});
    }

    /// Nothing if there is no such behavior, or if it has been called with these types before.
    std::optional<Facts> newInputsOf(Index index, const Cause& cause) {
        if (index == noIndex)
            return std::nullopt;
        const std::vector<StateMachine::Argument>& arguments = machine_.behaviors[index].arguments;
        Elements types;
        for (const StateMachine::Argument& argument : arguments) {
            const Element* given =
                cause.event ? typeGivenBy(*cause.event, argument, arguments.size()) : nullptr;
            types.push_back(given ? given : argument.type);
        }
        if (!called_.emplace(index, types).second)
            return std::nullopt;
        Facts inputs{context_};
        for (const Element* type : types)
            inputs.push_back(inference_.trials().declared(type));
        return inputs;
    }

    Fact valueOf(const Routine& routine, Index output, const Facts& inputs, const Cause& cause) {
        Facts outputs = inference_.call(routine, inputs, cause.transition, summary_.notes);
        // One behavior's test of a type says nothing about another's values.
        summary_.notes.inspectsValues = false;
        return output < outputs.size() ? std::move(outputs[output]) : Fact();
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
