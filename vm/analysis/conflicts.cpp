// Transitions that one event enables together, of which only one can fire.

#include "vm/analysis/machine_structure.h"
#include "vm/compile/conditions.h"
#include "vm/model/uml.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace fumlvm::analysis {
namespace {

class ConflictCheck {
public:
    ConflictCheck(const StateMachine& machine, StateMachine::Flaws& flaws)
        : machine_(machine), vertices_(machine.vertices), transitions_(machine.transitions), flaws_(flaws) {}

    void run() {
        for (const StateMachine::Vertex& vertex : vertices_) {
            if (vertex.kind == VertexKind::Choice || vertex.kind == VertexKind::Junction)
                checkRivals(vertex.outgoing, "");
            checkRivals(vertex.completions, " on completion");
            for (const StateMachine::StateEvent& event : vertex.events)
                checkRivals(event.transitions, occasionOf(event.event));
            checkTriggers(vertex);
        }
        for (const StateMachine::Vertex& vertex : vertices_)
            for (const auto& [event, transition, ports] : vertex.triggers)
                if (transition != noIndex && isSure(transition))
                    checkOtherRegions(transition, event);
    }

private:
    using Transition = StateMachine::Transition;
    /// Equal for guards that are surely the same; empty for none.
    using GuardKey = std::pair<const Element*, std::string>;

    /// A transition from somewhere in a region.
    struct Contender {
        Index region = noIndex;
        Index transition = noIndex;
    };

    static std::string occasionOf(const Element* event) {
        return !event                  ? " on any message"
               : event->name().empty() ? " on their event"
                                       : fmt::format(" on '{}'", event->name());
    }

    GuardKey guardOf(Index index) const {
        const Transition& transition = transitions_[index];
        if (transition.guard == noIndex)
            return {nullptr, transition.isElse ? "else" : ""};
        const Element* guard = machine_.behaviors[transition.guard].element;
        if (guard->ref("specification"))
            guard = guard->ref("specification");
        if (guard->ref("behavior"))
            return {guard->ref("behavior"), ""};
        std::string text(guardText(*guard));
        if (text.find_first_of("'\"") == std::string::npos)
            std::erase(text, ' ');
        return {text.empty() ? guard : nullptr, text};
    }

    /// Whether nothing but its own guard can disable it.
    bool isSure(Index index) const {
        const StateMachine::Vertex& target = vertices_[transitions_[index].target];
        const auto isOpen = [&](Index next) {
            return transitions_[next].guard == noIndex &&
                   !vertices_[transitions_[next].target].isDecidedAhead();
        };
        return !target.isDecidedAhead() ||
               (target.kind != VertexKind::Join && target.awaited.size() < 2 &&
                (target.outgoing.empty() || std::ranges::any_of(target.outgoing, isOpen)));
    }

    // Within one vertex.

    void checkTriggers(const StateMachine::Vertex& state) {
        for (auto trigger = state.triggers.begin(); trigger != state.triggers.end();) {
            const Element* event = trigger->subject;
            // Triggers at different ports wait for different occurrences.
            std::map<Elements, Indices> rivalsAt;
            for (; trigger != state.triggers.end() && trigger->subject == event; ++trigger)
                if (Indices& rivals = rivalsAt[trigger->ports];
                    trigger->transition != noIndex &&
                    (rivals.empty() || rivals.back() != trigger->transition))
                    rivals.push_back(trigger->transition);
            for (const auto& [ports, rivals] : rivalsAt)
                checkRivals(rivals, occasionOf(event));
            for (const Index transition : rivalsAt[{}])
                if (isSure(transition))
                    noteInRegions(transition, event);
        }
    }

    /// They are in the order of their priority.
    void checkRivals(const Indices& rivals, std::string_view occasion) {
        if (rivals.size() < 2)
            return;
        std::map<GuardKey, Index> winners;
        for (const Index rival : rivals) {
            GuardKey guard = guardOf(rival);
            const auto winner = winners.find(winners.contains(guard) ? guard : GuardKey());
            if (winner != winners.end())
                reportRival(rival, winner->second, occasion);
            else if (isSure(rival))
                winners.emplace(std::move(guard), rival);
        }
    }

    void reportRival(Index loser, Index winner, std::string_view occasion) {
        report(loser, winner,
               fmt::format("{} never fires{}: {} {}", describeTransition(machine_, loser), occasion,
                           describeTransition(machine_, winner),
                           guardOf(winner) != GuardKey() ? "has the same guard, and is first in the file"
                           : transitions_[loser].isElse  ? "has no guard"
                                                         : "has no guard, and is first in the file"),
               "give them guards that exclude each other, or remove one");
    }

    void report(Index loser, Index winner, std::string message, std::string remedy) {
        flaws_.push_back(
            warningAt(*transitions_[loser].element, "conflict", std::move(message), std::move(remedy)));
        flaws_.back().diagnostic.related.push_back({"it loses to", transitions_[winner].element->location()});
    }

    // Between orthogonal regions.

    bool isOrthogonal(Index state) const {
        return vertices_[state].regions.end - vertices_[state].regions.begin > 1;
    }

    /// Two of different regions are enough for any other transition to find one that is not of its own.
    void noteInRegions(Index transition, const Element* event) {
        for (Index inner = transitions_[transition].source; inner != StateMachine::root;
             inner = vertices_[inner].parent) {
            if (!isOrthogonal(vertices_[inner].parent))
                continue;
            auto& known = contenders_[{vertices_[inner].parent, event, guardOf(transition)}];
            if (known.empty() || (known.size() == 1 && known.front().region != vertices_[inner].region))
                known.push_back({vertices_[inner].region, transition});
        }
    }

    void checkOtherRegions(Index index, const Element* event) {
        const Transition& transition = transitions_[index];
        if (transition.left == noIndex)
            return;
        for (Index inner = transition.source; vertices_[inner].depth > vertices_[transition.left].depth;
             inner = vertices_[inner].parent) {
            if (!isOrthogonal(vertices_[inner].parent))
                continue;
            for (const Contender& other : contenders_[{vertices_[inner].parent, event, guardOf(index)}])
                if (other.region != vertices_[inner].region && !doTheSame(index, other.transition))
                    return reportAcross(index, other.transition, event);
        }
    }

    bool doTheSame(Index first, Index second) const {
        const Transition& a = transitions_[first];
        const Transition& b = transitions_[second];
        return a.target == b.target && a.effect == b.effect;
    }

    void reportAcross(Index leaving, Index other, const Element* event) {
        const auto depthOf = [&](Index transition) {
            return vertices_[transitions_[transition].source].depth;
        };
        const bool isByDepth = depthOf(leaving) != depthOf(other);
        const bool wins = isByDepth ? depthOf(leaving) > depthOf(other) : leaving < other;
        const Index winner = wins ? leaving : other;
        report(
            wins ? other : leaving, winner,
            fmt::format("{} exits the source of {}, so only one of them fires{}: that from {}, which is {}",
                        describeTransition(machine_, leaving), describeTransition(machine_, other),
                        occasionOf(event), describeVertex(machine_, transitions_[winner].source),
                        isByDepth ? "deeper" : "first in the file"),
            "give them guards that exclude each other, or different triggers");
    }

    const StateMachine& machine_;
    const std::vector<StateMachine::Vertex>& vertices_;
    const std::vector<Transition>& transitions_;
    StateMachine::Flaws& flaws_;
    /// By an orthogonal state, an event and a guard.
    std::map<std::tuple<Index, const Element*, GuardKey>, std::vector<Contender>> contenders_;
};

} // namespace

void findConflicts(const StateMachine& machine, StateMachine::Flaws& flaws) {
    ConflictCheck(machine, flaws).run();
}

} // namespace fumlvm::analysis
