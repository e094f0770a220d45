#include "vm/compile/machine/liberties.h"

#include "vm/compile/conditions.h"
#include "vm/compile/open_choice.h"
#include "vm/compile/sketch.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::machine {
namespace {

using Vertex = StateMachine::Vertex;

StateMachine::Flaw noteAt(const Element& element, std::string message) {
    return flawOf(element, Error("liberty", std::move(message)), Severity::Note);
}

bool cannotBeRun(const StateMachine& machine, Index behavior) {
    const Routine* routine = behavior == noIndex ? nullptr : machine.behaviors[behavior].routine;
    return routine && routine->problem && isUnfinished(*routine->problem);
}

class ChoiceOpener {
public:
    ChoiceOpener(Compiler& compiler, StateMachine& machine, const Outline& outline,
                 BehaviorCompiler& behaviors)
        : compiler_(compiler), machine_(machine), outline_(outline), behaviors_(behaviors),
          isOpen_(machine.transitions.size()) {}

    void open(Vertex& vertex) {
        const Elements answers = compiler_.answers().to(*vertex.element);
        const bool branches = vertex.kind == VertexKind::State || vertex.kind == VertexKind::Choice ||
                              vertex.kind == VertexKind::Junction;
        if (!branches || (!compiler_.options().isSketch && answers.empty()))
            return;
        std::map<Indices, Indices> rivals;
        for (const Index transition : vertex.outgoing)
            rivals[vertex.isState() ? eventsOf(transition) : Indices()].push_back(transition);
        for (auto& [events, transitions] : rivals)
            openAmong(std::move(transitions), vertex, answers, vertex.isState() && events.empty());
        putLast(vertex);
        for (const Index index : vertex.outgoing)
            if (!isOpen_[index] && std::ranges::count(answers, machine_.transitions[index].element) > 0)
                vertex.flaws.push_back(
                    flawOf(*vertex.element, idleAnswer(*vertex.element), Severity::Warning));
    }

private:
    Indices eventsOf(Index transition) const {
        Indices events;
        for (const Element* trigger : outline_.transitions[transition].all("trigger")) {
            const Element* event = trigger->ref("event") ? trigger->ref("event") : trigger;
            const Element* message = event->ref("signal") ? event->ref("signal") : event->ref("operation");
            events.push_back((message ? message : event)->index());
        }
        std::ranges::sort(events);
        return events;
    }

    bool isProse(Index transition) const {
        const Element* guard = outline_.transitions[transition].nearest("guard");
        return cannotBeRun(machine_, machine_.transitions[transition].guard) ||
               (guard && !specificationOf(*guard) && !guard->name().empty());
    }

    void openAmong(Indices transitions, const Vertex& vertex, const Elements& answers, bool areCompletions) {
        std::erase_if(transitions, [&](Index index) {
            return machine_.transitions[index].guard != noIndex && !isProse(index);
        });
        const auto prose = std::ranges::count_if(transitions, [&](Index index) { return isProse(index); });
        const auto unguarded = std::ranges::count_if(
            transitions, [&](Index index) { return !machine_.transitions[index].isElse; });
        if (prose == 0 && unguarded < 2)
            return;
        Elements branches;
        for (const Index index : transitions)
            branches.push_back(machine_.transitions[index].element);
        // Guards may all be false, and states that wait for nothing else would never come to rest.
        const bool mayRest = areCompletions && prose == std::ssize(transitions);
        const Element* before = vertex.incoming.empty()
                                    ? nullptr
                                    : machine_.transitions[vertex.incoming.front()].element->ref("source");
        const OpenChoice choice(*vertex.element, before, branches, answers,
                                mayRest ? OpenChoice::Order::EachOnce : OpenChoice::Order::InTurn);
        if (!compiler_.options().isSketch && !choice.isAnswered())
            return;
        for (std::size_t branch = 0; const Index index : transitions) {
            StateMachine::Transition& transition = machine_.transitions[index];
            const Element* guard = outline_.transitions[index].nearest("guard");
            if (isProse(index)) {
                std::erase_if(transition.flaws,
                              [&](const StateMachine::Flaw& flaw) { return flaw.element == guard; });
                transition.flaws.push_back(
                    noteAt(*guard, fmt::format("the guard '{}' is prose, so the choice is open",
                                               branchName(*transition.element))));
            }
            transition.guard = behaviors_.add(
                {&compiler_.addNative(choice.isNext(branch++), 0, 1), guard ? guard : transition.element});
            transition.effect = behaviors_.before(transition.effect, choice.advance(), *transition.element);
            if (transition.memo == noIndex)
                transition.memo = machine_.memoCount++;
            isOpen_[index] = true;
        }
    }

    /// A guard that can be run goes before those that cannot.
    void putLast(Vertex& vertex) const {
        const auto isGuarded = [&](Index index) {
            return index == noIndex || (!isOpen_[index] && !machine_.transitions[index].isElse);
        };
        std::ranges::stable_partition(vertex.outgoing, isGuarded);
        std::ranges::stable_partition(vertex.completions, isGuarded);
        std::ranges::stable_partition(vertex.triggers, isGuarded, &StateMachine::MessageTrigger::transition);
        for (StateMachine::StateEvent& event : vertex.events)
            std::ranges::stable_partition(event.transitions, isGuarded);
    }

    Compiler& compiler_;
    StateMachine& machine_;
    const Outline& outline_;
    BehaviorCompiler& behaviors_;
    std::vector<bool> isOpen_; ///< By transition.
};

void passOver(StateMachine::Flaws& flaws) {
    for (auto& [element, flaw] : flaws)
        if (flaw.severity == Severity::Error && (flaw.code == "ill-formed" || isUnfinished(flaw)))
            flaw = noteAt(*element, libertyText(flaw, "this is passed over")).diagnostic;
}

void dropEventsInProse(const StateMachine& machine, Vertex& state) {
    std::erase_if(state.events, [&](const StateMachine::StateEvent& event) {
        if (!cannotBeRun(machine, event.behavior))
            return false;
        state.flaws.push_back(
            noteAt(*event.event, libertyText(*machine.behaviors[event.behavior].routine->problem,
                                             "an event never occurs")));
        return true;
    });
}

} // namespace

void openChoices(Compiler& compiler, StateMachine& machine, const Outline& outline,
                 BehaviorCompiler& behaviors) {
    ChoiceOpener opener(compiler, machine, outline, behaviors);
    for (Vertex& vertex : machine.vertices)
        opener.open(vertex);
}

void completeAtDeadEnds(StateMachine& machine) {
    for (Vertex& point : machine.vertices) {
        if (point.kind != VertexKind::ExitPoint || point.parent == StateMachine::root ||
            !point.outgoing.empty())
            continue;
        std::erase_if(point.incoming, [&](Index index) {
            StateMachine::Transition& transition = machine.transitions[index];
            const Vertex& source = machine.vertices[transition.source];
            const Index from = source.isConnectionPoint() ? source.parent : transition.source;
            if (from == point.parent || !machine.contains(point.parent, from))
                return false;
            transition.target = point.parent;
            transition.flaws.push_back(
                noteAt(*point.element, fmt::format("nothing leads on from an exit point, so {} is complete",
                                                   describeVertex(machine, point.parent))));
            return true;
        });
    }
}

void passOverFlaws(StateMachine& machine) {
    for (StateMachine::Region& region : machine.regions)
        passOver(region.flaws);
    for (Vertex& vertex : machine.vertices) {
        if (vertex.isState() || !vertex.outgoing.empty())
            passOver(vertex.flaws);
        dropEventsInProse(machine, vertex);
    }
    for (StateMachine::Transition& transition : machine.transitions) {
        if (const std::optional<std::string_view> note = transition.element->text("liberty"))
            transition.flaws.push_back(noteAt(*transition.element, std::string(*note)));
        for (const Element* trigger : transition.element->refs("trigger"))
            if (const std::optional<std::string_view> note = trigger->text("liberty"))
                machine.vertices[transition.source].flaws.push_back(noteAt(*trigger, std::string(*note)));
    }
}

} // namespace fumlvm::machine
