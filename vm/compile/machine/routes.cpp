#include "vm/compile/machine/routes.h"

#include "vm/compile/machine/outline.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::machine {
namespace {

class Router {
public:
    explicit Router(StateMachine& machine) : machine_(machine), vertices_(machine.vertices) {}

    void route() {
        for (Index region = 1; region < machine_.regions.size(); ++region)
            findInitial(machine_.regions[region]);
        checkStart();
        for (Index vertex = 1; vertex < vertices_.size(); ++vertex) {
            checkOutgoing(vertex);
            markJunction(vertex);
        }
        for (Index transition = 0; transition < machine_.transitions.size(); ++transition)
            route(transition);
        for (Index vertex = 1; vertex < vertices_.size(); ++vertex)
            if (vertices_[vertex].kind == VertexKind::Join)
                routeToJoin(vertex);
        for (Transition& transition : machine_.transitions)
            finish(transition);
    }

private:
    using Vertex = StateMachine::Vertex;
    using Transition = StateMachine::Transition;
    using Ending = Transition::Ending;

    // Regions and pseudostates.

    void findInitial(StateMachine::Region& region) {
        const auto leadsOn = [&](Index vertex) {
            return vertices_[vertex].kind == VertexKind::Initial && !vertices_[vertex].outgoing.empty();
        };
        // One that was left lying about does not count, if there is a real one.
        const bool hasRealOne = std::ranges::any_of(region.vertices, leadsOn);
        for (const Index vertex : region.vertices) {
            if (hasRealOne ? !leadsOn(vertex) : vertices_[vertex].kind != VertexKind::Initial)
                continue;
            if (region.initial == noIndex)
                region.initial = vertex;
            else
                region.flaws.push_back(
                    illFormed(*vertices_[vertex].element,
                              fmt::format("a region of {} has several initial pseudostates",
                                          describeVertex(machine_, region.owner)),
                              "keep one, or give each a region of its own"));
        }
        if (region.initial == noIndex && !region.vertices.empty())
            region.flaws.push_back(flawOf(
                *region.element,
                Error("no-initial-state",
                      fmt::format("a region of {} has no initial pseudostate, so by default none of its "
                                  "states is entered",
                                  describeVertex(machine_, region.owner)),
                      "add one, with a transition to the first state"),
                Severity::Warning));
    }

    void checkStart() {
        Vertex& root = vertices_[StateMachine::root];
        for (Index region = root.regions.begin; region < root.regions.end; ++region)
            if (machine_.regions[region].initial != noIndex)
                return;
        root.flaws.push_back(flawOf(
            *root.element,
            Error("no-initial-state",
                  fmt::format("{} has no initial pseudostate", describeVertex(machine_, StateMachine::root)),
                  "add one, with a transition to the first state")));
    }

    void checkOutgoing(Index index) {
        Vertex& vertex = vertices_[index];
        const auto refuse = [&](std::string_view problem, std::string remedy) {
            vertex.flaws.push_back(illFormed(*vertex.element,
                                             fmt::format("{} {}", describeVertex(machine_, index), problem),
                                             std::move(remedy)));
        };
        using enum VertexKind;
        const bool mayBeLast = vertex.isState() || vertex.kind == Terminate || vertex.kind == EntryPoint ||
                               vertex.isHistory() ||
                               (vertex.kind == ExitPoint && vertex.parent == StateMachine::root);
        const bool hasOneWay = vertex.kind == Initial || vertex.isHistory();
        if (vertex.outgoing.empty() && !mayBeLast)
            refuse("has no outgoing transition", "draw one to the next state");
        else if (vertex.outgoing.size() > 1 && hasOneWay)
            refuse("has several outgoing transitions", "keep one, and let it lead to a choice or a fork");
        else if (!vertex.outgoing.empty() && vertex.kind == Final)
            refuse("has an outgoing transition",
                   "make it an ordinary state, or start the transition at the state around it");
    }

    void markJunction(Index index) {
        if (!vertices_[index].isState())
            vertices_[index].memo = machine_.memoCount++;
        const auto isGuarded = [&](Index transition) {
            return machine_.transitions[transition].guard != noIndex;
        };
        const bool isGuardedStart = vertices_[index].kind == VertexKind::Initial &&
                                    std::ranges::any_of(vertices_[index].outgoing, isGuarded);
        if (!vertices_[index].isDecidedAhead() && !isGuardedStart)
            return;
        for (Index state = vertices_[index].parent; state != noIndex && !vertices_[state].hasJunctionsInside;
             state = vertices_[state].parent)
            vertices_[state].hasJunctionsInside = true;
    }

    // Transitions.

    /// A connection point stands for its state.
    Index placeOf(Index vertex) const {
        return vertices_[vertex].isConnectionPoint() ? vertices_[vertex].parent : vertex;
    }

    Index innermostAround(Index a, Index b) const {
        while (a != b)
            vertices_[a].depth > vertices_[b].depth ? a = vertices_[a].parent : b = vertices_[b].parent;
        return a;
    }

    void refuse(Index index, std::string_view problem, std::string remedy) {
        Transition& transition = machine_.transitions[index];
        transition.flaws.push_back(
            illFormed(*transition.element, fmt::format("{} {}", describeTransition(machine_, index), problem),
                      std::move(remedy)));
    }

    void route(Index index) {
        Transition& transition = machine_.transitions[index];
        const Vertex& source = vertices_[transition.source];
        const std::string_view kind = transition.element->text("kind").value_or("external");
        const Index from = placeOf(transition.source);
        const Index to = placeOf(transition.target);
        const Index around = innermostAround(from, to);
        // Only a composite state has an inside to stay in. Some tools write "local" for every transition.
        const bool isLocal = kind == "local" && source.regions.begin < source.regions.end;
        if (kind == "internal" && source.isState()) {
            transition.ending = Ending::Nothing;
            if (transition.source != transition.target)
                refuse(index, "is internal, but ends at another vertex", "make it external");
        } else if (around == from && (source.kind == VertexKind::EntryPoint || isLocal)) {
            routeInwards(transition, from, to);
        } else if (around == to && (from != to || (source.isState() && vertices_[transition.target].kind ==
                                                                           VertexKind::ExitPoint))) {
            routeOutwards(transition, from, to, kind == "local");
        } else {
            routeAcross(transition, from, to, around);
        }
        if (transition.left == StateMachine::root) {
            transition.left = noIndex;
            refuse(index, "leads from one region of the machine to another",
                   "put the regions into a state, or let a signal pass between them");
        }
    }

    /// It starts inside a state, and stays there.
    void routeInwards(Transition& transition, Index state, Index to) {
        const bool isLocal = transition.source == state;
        if (to != state) {
            transition.entered = machine_.childTowards(state, to);
            const Index region = vertices_[transition.entered].region;
            transition.cleared = isLocal ? Range{region, region + 1} : Range{};
        } else if (transition.target == state) {
            transition.ending = Ending::Nothing;
        } else if (isLocal && vertices_[transition.target].kind == VertexKind::EntryPoint) {
            transition.cleared = vertices_[state].regions;
        }
    }

    /// It ends at the border of a state around its source.
    void routeOutwards(Transition& transition, Index from, Index state, bool isLocal) {
        if (vertices_[transition.target].kind == VertexKind::EntryPoint) {
            transition.left = transition.entered = state;
            return;
        }
        if (from == state)
            return;
        transition.left = machine_.childTowards(state, from);
        transition.arrival = vertices_[transition.left].region;
        if (transition.target == state)
            transition.ending = isLocal ? Ending::RestartsRegion : Ending::CompletesRegion;
    }

    void routeAcross(Transition& transition, Index from, Index to, Index around) {
        transition.left = transition.entered = around;
        if (around == from)
            return;
        const Index left = machine_.childTowards(around, from);
        const Index entered = machine_.childTowards(around, to);
        const bool isOneRegion = vertices_[left].region == vertices_[entered].region;
        // A fork or join is between regions, in whichever it was drawn.
        const bool isFromFork = vertices_[transition.source].kind == VertexKind::Fork;
        if (isOneRegion || isFromFork || vertices_[transition.target].kind == VertexKind::Join) {
            transition.left = left;
            transition.entered = entered;
        }
    }

    /// Each incoming transition leaves one region of the state around all their sources.
    void routeToJoin(Index join) {
        const Indices& incoming = vertices_[join].incoming;
        Index around = noIndex;
        for (const Index index : incoming) {
            const Index parent = vertices_[placeOf(machine_.transitions[index].source)].parent;
            if (parent == noIndex)
                return;
            around = around == noIndex ? parent : innermostAround(around, parent);
        }
        for (const Index index : incoming) {
            Transition& transition = machine_.transitions[index];
            const Index child = machine_.childTowards(around, placeOf(transition.source));
            transition.arrival = vertices_[child].region;
            if (transition.left != noIndex && machine_.contains(child, transition.left))
                transition.left = child;
        }
    }

    void addRegionsNamed(Vertex& source, Index target) {
        if (source.kind != VertexKind::Fork && source.kind != VertexKind::EntryPoint)
            return;
        for (Index inner = target; inner != noIndex; inner = vertices_[inner].parent) {
            const auto place = std::ranges::lower_bound(source.regionsNamed, vertices_[inner].region);
            if (place == source.regionsNamed.end() || *place != vertices_[inner].region)
                source.regionsNamed.insert(place, vertices_[inner].region);
        }
    }

    void finish(Transition& transition) {
        Vertex& target = vertices_[transition.target];
        if (!target.isState() && transition.arrival != noIndex &&
            std::ranges::count(target.awaited, transition.arrival) == 0)
            target.awaited.push_back(transition.arrival);
        addRegionsNamed(vertices_[transition.source], transition.target);
        transition.needsLookAhead =
            transition.ending == Ending::EntersTarget &&
            (target.isDecidedAhead() ||
             (transition.entered != noIndex && vertices_[transition.entered].hasJunctionsInside));
    }

    StateMachine& machine_;
    std::vector<Vertex>& vertices_;
};

} // namespace

void addRoutes(StateMachine& machine) {
    Router(machine).route();
}

} // namespace fumlvm::machine
