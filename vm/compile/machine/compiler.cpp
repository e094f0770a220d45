#include "vm/compile/machine/compiler.h"

#include "vm/compile/conditions.h"
#include "vm/compile/machine/behaviors.h"
#include "vm/compile/machine/liberties.h"
#include "vm/compile/machine/outline.h"
#include "vm/compile/machine/routes.h"
#include "vm/compile/triggers.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace fumlvm::machine {
namespace {

class StateMachineCompiler {
public:
    StateMachineCompiler(Compiler& compiler, StateMachine& machine, Outline outline)
        : compiler_(compiler), machine_(machine), outline_(std::move(outline)), behaviors_(compiler, machine),
          messages_(machine.transitions.size()) {}

    void compile() {
        addParameters();
        findStaleGuards();
        for (Index index = 0; index < machine_.transitions.size(); ++index)
            addTriggers(index);
        for (Index index = 0; index < machine_.transitions.size(); ++index)
            addGuardAndEffect(index);
        openChoices(compiler_, machine_, outline_, behaviors_);
        for (Index index = 1; index < machine_.vertices.size(); ++index)
            if (machine_.vertices[index].isState())
                addState(machine_.vertices[index], outline_.vertices[index]);
    }

private:
    using Vertex = StateMachine::Vertex;

    void addParameters() {
        for (const Element* parameter : machine_.element->refs("ownedParameter")) {
            const Direction direction = directionOf(*parameter);
            if (direction == Direction::In || direction == Direction::InOut)
                machine_.inputs.push_back(machine_.parameterCount);
            if (direction != Direction::In)
                machine_.outputs.push_back(machine_.parameterCount);
            ++machine_.parameterCount;
        }
        const Element* context = contextOf(*machine_.element);
        machine_.makeContext = behaviors_.add(
            {&compiler_.instance(context ? *context : *machine_.element, true), machine_.element});
    }

    /// Nothing if it is incomplete. It then never fires, and the state says so when it is entered.
    static std::optional<Trigger> read(const Element& trigger, Vertex& state) {
        try {
            return triggerOf(trigger);
        } catch (Error& error) {
            error.diagnostic().message += ", so this trigger never fires";
            state.flaws.push_back(flawOf(trigger, error, Severity::Warning));
            return std::nullopt;
        }
    }

    void addTriggers(Index index) {
        Vertex& source = machine_.vertices[machine_.transitions[index].source];
        const Elements triggers = outline_.transitions[index].all("trigger");
        if (!source.isState() && !triggers.empty())
            return ignore(index, "trigger",
                          "let it end in a state, and put the trigger on a transition from there");
        if (triggers.empty() && source.isState())
            source.completions.push_back(index);
        for (const Element* element : triggers) {
            const std::optional<Trigger> trigger = read(*element, source);
            if (trigger && trigger->kind > Trigger::Kind::Any) {
                eventFor(*trigger, source).transitions.push_back(index);
            } else if (trigger) {
                source.triggers.push_back({trigger->subject, index, trigger->ports});
                addMessage(index, trigger->subject);
            }
        }
    }

    void addMessage(Index transition, const Element* subject) {
        if (!subject)
            return;
        messages_[transition].push_back(subject);
        if (knownMessages_.insert(subject).second)
            behaviors_.addEvent(*subject);
    }

    StateMachine::StateEvent& eventFor(const Trigger& trigger, Vertex& state) {
        const Element& event = *trigger.subject;
        const auto known = std::ranges::find(state.events, &event, &StateMachine::StateEvent::event);
        if (known != state.events.end())
            return *known;
        ++statesWaitingFor_[&event];
        const Element* condition = event.ref("changeExpression");
        const Index behavior =
            trigger.kind != Trigger::Kind::Change ? behaviors_.time(event)
            : condition
                ? behaviors_.condition(*condition)
                : behaviors_.add(
                      {&compiler_.addProblem(missingReference(event, "condition", nullptr), 0, 1), &event});
        return state.events.emplace_back(StateMachine::StateEvent{trigger.kind, &event, behavior});
    }

    void ignore(Index index, std::string_view part, std::string remedy) {
        StateMachine::Transition& transition = machine_.transitions[index];
        const std::string message =
            fmt::format("{} may have no {}, so that is ignored", describeTransition(machine_, index), part);
        transition.flaws.push_back(
            flawOf(*transition.element, Error("ill-formed", message, std::move(remedy)), Severity::Warning));
    }

    /// Null for a transition whose guard is `else`, or only what tools write by default.
    const Element* guardOf(Index transition) const {
        const Element* guard = outline_.transitions[transition].nearest("guard");
        if (!guard || machine_.transitions[transition].isElse || isTrivialGuard(specificationOf(*guard)))
            return nullptr;
        return guard;
    }

    /// A guard's behavior is compiled from its text. Where guards with different texts have the same one, a
    /// copy was edited and never compiled again.
    void findStaleGuards() {
        std::map<std::pair<Index, const Element*>, std::string_view> texts;
        for (Index index = 0; index < machine_.transitions.size(); ++index) {
            const Element* guard = guardOf(index) ? specificationOf(*guardOf(index)) : nullptr;
            if (!guard || !guard->ref("behavior") || bodyOf(*guard).empty())
                continue;
            const std::pair key(machine_.transitions[index].source, guard->ref("behavior"));
            if (texts.try_emplace(key, bodyOf(*guard)).first->second != bodyOf(*guard))
                staleGuards_.insert(key);
        }
    }

    void addGuard(Index index, const Element& guard) {
        StateMachine::Transition& transition = machine_.transitions[index];
        const Vertex& source = machine_.vertices[transition.source];
        const Element* specification = specificationOf(guard);
        // An initial transition's guard can only keep the state around it from being entered.
        if ((source.kind == VertexKind::Initial && source.parent == StateMachine::root) || source.isHistory())
            return ignore(index, "guard",
                          "let it lead to a choice, and put the guard on a transition from there");
        if (!staleGuards_.contains({transition.source, specification->ref("behavior")})) {
            transition.guard = behaviors_.condition(guard, occasionOf(index));
            return;
        }
        transition.guard = behaviors_.writtenCondition(*specification, occasionOf(index));
        transition.flaws.push_back(flawOf(
            guard,
            Error("ambiguous-guard",
                  fmt::format(
                      "guards after {} have different texts but the same behavior, so their texts are run",
                      describeVertex(machine_, transition.source)),
                  "compile the guards again, or remove their behavior"),
            Severity::Warning));
    }

    void addGuardAndEffect(Index index) {
        StateMachine::Transition& transition = machine_.transitions[index];
        if (const Element* guard = guardOf(index))
            addGuard(index, *guard);
        else if (const Element* named = outline_.transitions[index].nearest("guard");
                 named && !specificationOf(*named) && !named->name().empty())
            transition.flaws.push_back(flawOf(
                *named,
                Error("sketch",
                      fmt::format("the guard '{}' has only a name, so it counts as true", named->name()),
                      "write the condition as its specification"),
                Severity::Warning));
        if (const Element* effect = outline_.transitions[index].nearest("effect"))
            transition.effect = behaviors_.behavior(effect, occasionOf(index));
        if (transition.guard != noIndex || !machine_.vertices[transition.source].isState())
            transition.memo = machine_.memoCount++;
    }

    Occasion occasionOf(Index transition) const {
        return {eventsBefore({transition}),
                !machine_.vertices[machine_.transitions[transition].source].isState()};
    }

    /// The signals and operations that trigger these transitions, or compound ones that they are part of.
    Elements eventsBefore(Indices transitions) const {
        Elements events;
        std::set<Index> passed;
        for (std::size_t i = 0; i < transitions.size(); ++i) { // NOLINT(modernize-loop-convert): it grows
            std::ranges::copy(messages_[transitions[i]], std::back_inserter(events));
            const Index source = machine_.transitions[transitions[i]].source;
            if (const Vertex& vertex = machine_.vertices[source];
                !vertex.isState() && passed.insert(source).second)
                transitions.insert(transitions.end(), vertex.incoming.begin(), vertex.incoming.end());
        }
        std::ranges::sort(events, {}, &Element::index);
        events.erase(std::unique(events.begin(), events.end()), events.end());
        return events;
    }

    void addState(Vertex& state, const Lineage& lineage) {
        const auto behaviorOf = [&](PropertyName key, const Indices& transitions) {
            const Element* behavior = lineage.nearest(key);
            return behaviors_.behavior(behavior,
                                       {behavior ? eventsBefore(transitions) : Elements(), true, true});
        };
        state.entry = behaviorOf("entry", state.incoming);
        state.doActivity = behaviorOf("doActivity", state.incoming);
        state.exit = behaviorOf("exit", state.outgoing);
        if (const Element* invariant = lineage.nearest("stateInvariant");
            invariant && compiler_.options().checksConstraints)
            state.invariant = behaviors_.invariant(*invariant, *state.element);
        for (StateMachine::StateEvent& event : state.events)
            event.isShared = statesWaitingFor_[event.event] > 1;
        for (const Element* element : lineage.all("deferrableTrigger"))
            addDeferral(*element, state);
        std::ranges::stable_sort(state.triggers, std::less(), &StateMachine::MessageTrigger::subject);
    }

    static void addDeferral(const Element& element, Vertex& state) {
        const std::optional<Trigger> trigger = read(element, state);
        if (trigger && trigger->kind > Trigger::Kind::Any) {
            state.flaws.push_back(flawOf(
                element,
                Error("unsupported", "only signals and calls can be deferred, so this trigger is ignored",
                      "let a transition send a signal, and defer that"),
                Severity::Warning));
        } else if (trigger) {
            state.triggers.push_back({trigger->subject, noIndex, trigger->ports});
            state.defers = true;
        }
    }

    Compiler& compiler_;
    StateMachine& machine_;
    Outline outline_;
    BehaviorCompiler behaviors_;
    std::vector<Elements> messages_; ///< By transition, the signals and operations of its triggers.
    std::set<const Element*> knownMessages_;
    std::map<const Element*, Index> statesWaitingFor_; ///< By time or change event.
    /// Their source, and the behavior that they share.
    std::set<std::pair<Index, const Element*>> staleGuards_;
};

} // namespace
} // namespace fumlvm::machine

namespace fumlvm {

std::unique_ptr<StateMachine> compileStateMachine(Compiler& compiler, const Element& element) {
    auto compiled = std::make_unique<StateMachine>();
    machine::Outline outline = machine::layOut(element, *compiled, compiler.options().isSketch);
    machine::StateMachineCompiler(compiler, *compiled, std::move(outline)).compile();
    if (compiler.options().isSketch)
        machine::completeAtDeadEnds(*compiled);
    machine::addRoutes(*compiled);
    if (compiler.options().isSketch)
        machine::passOverFlaws(*compiled);
    return compiled;
}

} // namespace fumlvm
