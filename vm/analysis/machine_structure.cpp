#include "vm/analysis/machine_structure.h"

#include "vm/analysis/reachability.h"
#include "vm/support/digraph.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <unordered_map>
#include <unordered_set>

namespace fumlvm::analysis {
namespace {

using ElementSet = std::unordered_set<const Element*>;

class MachineCheck {
public:
    explicit MachineCheck(const StateMachine& machine)
        : machine_(machine), vertices_(machine.vertices), reach_(reachabilityOf(machine)) {}

    void addReached(ElementSet& reached) const {
        for (Index index = 0; index < vertices_.size(); ++index)
            if (reach_.vertices[index])
                addWithOriginals(*vertices_[index].element, reached);
    }

    StateMachine::Flaws run(const ElementSet& reachedAnywhere) {
        addCompilersFlaws();
        findUnreachableStates(reachedAnywhere);
        findConflicts(machine_, flaws_);
        findCompletionCycles(machine_, reach_.vertices, flaws_);
        for (Index index = 1; index < vertices_.size(); ++index)
            if (vertices_[index].kind == VertexKind::Fork || vertices_[index].kind == VertexKind::Join)
                checkEnds(index);
        return std::move(flaws_);
    }

private:
    static void addWithOriginals(const Element& vertex, ElementSet& reached) {
        for (const Element* same = &vertex; same && reached.insert(same).second;)
            same = same->ref("redefinedState") ? same->ref("redefinedState") : same->ref("redefinedVertex");
    }

    static bool isMissingInitial(const StateMachine::Flaw& flaw) {
        return flaw.diagnostic.code == "no-initial-state";
    }

    /// A machine in which nothing is drawn yet, or a pseudostate that nothing is connected to.
    bool isLeftOver(Index index) const {
        const StateMachine::Vertex& vertex = vertices_[index];
        return index == StateMachine::root ? vertices_.size() == 1
                                           : !vertex.isState() && !reach_.vertices[index] &&
                                                 vertex.incoming.empty() && vertex.outgoing.empty();
    }

    /// A missing initial pseudostate matters only where a run needs one.
    void addCompilersFlaws() {
        const auto add = [&](const StateMachine::Flaws& flaws, bool needsInitial = true) {
            std::ranges::copy_if(flaws, std::back_inserter(flaws_), [&](const StateMachine::Flaw& flaw) {
                return needsInitial || !isMissingInitial(flaw);
            });
        };
        const StateMachine::Vertex& root = vertices_[StateMachine::root];
        const bool hasEntryPoints =
            root.regions.begin < root.regions.end && !reach_.defaultEntries[root.regions.begin];
        const bool cannotStart = std::ranges::any_of(root.flaws, isMissingInitial);
        add(machine_.unreachableFlaws);
        for (Index index = 0; index < vertices_.size(); ++index) {
            const std::size_t first = flaws_.size();
            add(vertices_[index].flaws, !hasEntryPoints);
            // Of a pseudostate, any further flaws follow from the first.
            if (!vertices_[index].isState() && flaws_.size() > first)
                flaws_.resize(first + 1);
            for (std::size_t i = first; i < flaws_.size() && isLeftOver(index); ++i)
                flaws_[i].diagnostic.severity = Severity::Warning;
        }
        for (Index region = 1; region < machine_.regions.size(); ++region)
            add(machine_.regions[region].flaws,
                reach_.defaultEntries[region] &&
                    (!cannotStart || machine_.regions[region].owner != StateMachine::root));
        for (const StateMachine::Transition& transition : machine_.transitions)
            add(transition.flaws);
    }

    // Unreachable states.

    /// Between vertices that are not reached. A state and all that is in it make one component.
    Arcs deadArcs() const {
        Arcs arcs;
        for (const StateMachine::Transition& transition : machine_.transitions)
            arcs.emplace_back(transition.source, transition.target);
        for (Index index = 1; index < vertices_.size(); ++index) {
            arcs.emplace_back(index, vertices_[index].parent);
            arcs.emplace_back(vertices_[index].parent, index);
        }
        std::erase_if(
            arcs, [&](const auto& arc) { return reach_.vertices[arc.first] || reach_.vertices[arc.second]; });
        return arcs;
    }

    /// Whether the way to it is cut by what has been reported: its region's default entry leads nowhere.
    bool isCutOff(Index vertex) const {
        const Index region = vertices_[vertex].region;
        if (region == noIndex || !reach_.defaultEntries[region])
            return false;
        const Index initial = machine_.regions[region].initial;
        if (initial == noIndex || vertices_[initial].outgoing.empty())
            return true;
        return !machine_.regions[region].flaws.empty() ||
               machine_.transitions[vertices_[initial].outgoing.front()].target == initial;
    }

    /// Only the causes are reported, not all that lies behind them.
    void findUnreachableStates(const ElementSet& reachedAnywhere) {
        if (std::ranges::count(reach_.vertices, false) == 0)
            return;
        Arcs arcs = deadArcs();
        std::ranges::sort(arcs);
        const Digraph dead(arcs, vertices_.size());
        std::vector<bool> isExplained(vertices_.size());
        for (const std::span<const Index> component : dead.components()) {
            Index outermost = noIndex;
            for (const Index vertex : component)
                if (vertices_[vertex].isState() && !reach_.vertices[vertex])
                    outermost = std::min(outermost, vertex);
            const bool isConsequence = isExplained[dead.componentOf(component.front())];
            if (!isConsequence && outermost == noIndex)
                continue;
            if (!isConsequence && !isCutOff(outermost) &&
                !reachedAnywhere.contains(vertices_[outermost].element))
                reportUnreachable(outermost);
            for (const Index vertex : component)
                for (const auto& arc : std::ranges::equal_range(arcs, vertex, {}, &Arcs::value_type::first))
                    isExplained[dead.componentOf(arc.second)] = true;
        }
    }

    void reportUnreachable(Index state) {
        const Element& element = *vertices_[state].element;
        // A machine need not use all that a submachine from another file offers.
        if (&element.document() == &machine_.element->document())
            flaws_.push_back(warningAt(element, "unreachable",
                                       fmt::format("no run can reach {}", describeVertex(machine_, state)),
                                       "draw a transition to it from a state that is reached, or remove it"));
    }

    // Forks and joins.

    /// The states at its other ends. Guards may choose among a fork's, so those are left to the run.
    Indices endsOf(const StateMachine::Vertex& bar) const {
        const bool isFork = bar.kind == VertexKind::Fork;
        Indices ends;
        for (const Index index : isFork ? bar.outgoing : bar.incoming) {
            const StateMachine::Transition& transition = machine_.transitions[index];
            const Index end = isFork ? transition.target : transition.source;
            const bool isGuardedFork = isFork && (transition.guard != noIndex || transition.isElse);
            if (vertices_[end].isState() && !isGuardedFork)
                ends.push_back(end);
        }
        return ends;
    }

    /// States can be active together unless they lie in different states of one region.
    void checkEnds(Index bar) {
        struct Use {
            Index state;
            Index end;
        };
        std::unordered_map<Index, Use> uses; // By region.
        for (const Index end : endsOf(vertices_[bar])) {
            for (Index state = end; state != StateMachine::root; state = vertices_[state].parent) {
                const auto [use, isNew] = uses.try_emplace(vertices_[state].region, Use{state, end});
                if (use->second.state != state)
                    return reportEnds(bar, use->second.end, end);
                if (!isNew)
                    break;
            }
        }
    }

    void reportEnds(Index bar, Index first, Index second) {
        const bool isFork = vertices_[bar].kind == VertexKind::Fork;
        flaws_.push_back(
            warningAt(*vertices_[bar].element, "ill-formed",
                      fmt::format("{} {} {} and {}, which cannot be active together",
                                  describeVertex(machine_, bar), isFork ? "leads to" : "joins",
                                  describeVertex(machine_, first), describeVertex(machine_, second)),
                      fmt::format("put them into different regions of one state, or use a {}",
                                  isFork ? "choice" : "junction")));
        // A run faults at such a fork, but passes such a join.
        if (isFork)
            flaws_.back().diagnostic.severity = Severity::Error;
    }

    const StateMachine& machine_;
    const std::vector<StateMachine::Vertex>& vertices_;
    Reachability reach_;
    StateMachine::Flaws flaws_;
};

} // namespace

StateMachine::Flaw warningAt(const Element& element, std::string code, std::string message,
                             std::string remedy) {
    return {&element,
            {Severity::Warning, std::move(code), std::move(message), std::move(remedy), element.location()}};
}

void checkMachines(const std::vector<const StateMachine*>& machines, Diagnostics& diagnostics) {
    std::vector<MachineCheck> checks;
    checks.reserve(machines.size());
    ElementSet reached;
    for (const StateMachine* machine : machines)
        checks.emplace_back(*machine).addReached(reached);
    // A message may name the state around a copy, but the remedy is the same in all.
    std::set<std::tuple<const Element*, std::string, std::string>> reported;
    for (MachineCheck& check : checks)
        for (auto& [element, diagnostic] : check.run(reached))
            if (reported.emplace(element, diagnostic.code, diagnostic.remedy).second)
                diagnostics.push_back(std::move(diagnostic));
}

} // namespace fumlvm::analysis
