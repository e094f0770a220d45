// What the shape of an activity's graph shows, whatever its values are.

#include "vm/analysis/structure.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::analysis {
namespace {

bool waitsForAll(const Node& node) {
    return node.kind == NodeKind::Join || node.isAction();
}

class ControlCheck {
public:
    ControlCheck(const Activity& activity, const Digraph& graph, Diagnostics& diagnostics)
        : activity_(activity), nodes_(activity.nodes), diagnostics_(diagnostics), graph_(graph),
          isLive_(liveNodes(activity)) {}

    void findDeadNodes() {
        if (std::ranges::count(isLive_, false) == 0)
            return;
        Arcs arcs = enablingArcs(activity_);
        std::erase_if(arcs, [&](const auto& arc) {
            const bool isOptional = nodes_[arc.first].kind == NodeKind::InputPin &&
                                    nodes_[arc.first].owner == arc.second && !isRequired(nodes_[arc.first]);
            return isLive_[arc.first] || isLive_[arc.second] || isOptional;
        });
        const Digraph dead(arcs, nodes_.size());
        const std::vector<bool> starvesOutput = dead.leadingTo(deadOutputs());
        // Only the causes are reported, not all that lies behind them.
        std::vector<bool> isConsequence(nodes_.size());
        for (const auto& [from, to] : arcs)
            if (dead.componentOf(from) != dead.componentOf(to))
                isConsequence[dead.componentOf(to)] = true;
        for (const std::span<const Index> component : dead.components()) {
            const Index first = component.front();
            if (isLive_[first])
                continue;
            const bool isCause = !isConsequence[dead.componentOf(first)];
            const auto stuck = std::ranges::find_if(component, [&](Index index) {
                return (isCause || nodes_[index].kind == NodeKind::Join) && waitsInVain(index);
            });
            const Severity severity = starvesOutput[first] && isCause ? Severity::Error : Severity::Warning;
            if (stuck != component.end())
                reportStuck(*stuck, isCause, severity);
            else if (isCause)
                reportUnreachable(first, severity);
        }
    }

    /// A decision that sees one token sends it one way, so what waits for two of its ways never fires.
    void findJoinedAlternatives() {
        if (activity_.decisions.empty())
            return;
        std::vector<Branching> branchings(nodes_.size());
        for (const Index index : graph_.order()) {
            const Node& node = nodes_[index];
            Branching& own = branchings[index];
            own.repeats = graph_.isOnCycle(index) || givesSeveral(node);
            if (node.kind == NodeKind::OutputPin && node.incoming.empty() && !nodes_[node.owner].isGroup())
                own = {branchings[node.owner].edge, branchings[node.owner].repeats || own.repeats};
            std::vector<Branching> inputs;
            for (const Index edge : node.incoming)
                inputs.push_back(along(edge, branchings));
            for (const Index pin : node.inputs)
                if (isRequired(nodes_[pin]))
                    inputs.push_back(branchings[pin]);
            combine(index, inputs, own);
        }
    }

    void findEndlessCycles() {
        Indices ends;
        for (Index index = 0; index < nodes_.size(); ++index)
            if (const NodeKind kind = nodes_[index].kind;
                kind == NodeKind::ActivityFinal || kind == NodeKind::Interrupt || kind == NodeKind::Raise ||
                kind == NodeKind::Destroy)
                ends.push_back(index);
        const std::vector<bool> canEnd = graph_.leadingTo(ends);
        for (const std::span<const Index> cycle : graph_.components()) {
            if (!graph_.isOnCycle(cycle.front()) || canEnd[cycle.front()] ||
                !std::ranges::all_of(cycle,
                                     [&](Index index) { return isLive_[index] && alwaysGoesOn(index); }))
                continue;
            Diagnostic& diagnostic = report(
                cycle.front(), Severity::Warning, "endless-cycle",
                fmt::format("the cycle through '{}' has no way out", labelOf(cycle.front())),
                "add a decision that leaves it, or an action that waits for an event or for time to pass");
            constexpr std::size_t mostShown = 6;
            for (const Index index : cycle.subspan(1))
                if (!nodes_[index].element->is(Metaclass::Pin) && diagnostic.related.size() < mostShown)
                    diagnostic.related.push_back({"it also goes through", nodes_[index].element->location()});
        }
    }

    void findIdleGuards() {
        for (const Node& node : nodes_) {
            if (node.kind != NodeKind::Decision)
                continue;
            const Decision& decision = activity_.decisions[node.table];
            if (decision.value != decision.subject ||
                !std::ranges::all_of(node.incoming, [&](Index edge) { return isControlFlow(edge); }))
                continue;
            for (const Branch& branch : decision.branches)
                if (const Element* flow = activity_.edges[branch.edge].element;
                    flow && !branch.literals.empty() && !branch.literals.front().is(ValueKind::Boolean))
                    diagnostics_.push_back(
                        {Severity::Warning, "idle-guard",
                         fmt::format("the guard {} never holds, as no value comes to '{}' to compare it with",
                                     toText(branch.literals.front()), node.element->label()),
                         "make the guard a condition, or give the decision an input", flow->location()});
        }
    }

private:
    /// What is known of all the tokens that come to a node.
    struct Branching {
        Index edge = noIndex; ///< By which they left their last decision, if it sees one token only.
        bool repeats = false;
    };

    std::string labelOf(Index index) const { return displayName(*nodes_[index].element); }
    Index sourceOf(Index edge) const { return activity_.edges[edge].source; }
    bool isControlFlow(Index edge) const {
        return activity_.edges[edge].element && activity_.edges[edge].element->is(Metaclass::ControlFlow);
    }

    Diagnostic& report(Index index, Severity severity, std::string code, std::string message,
                       std::string remedy) {
        return diagnostics_.emplace_back(Diagnostic{severity, std::move(code), std::move(message),
                                                    std::move(remedy), nodes_[index].element->location()});
    }

    /// The nodes of required output parameters to which nothing can come.
    Indices deadOutputs() const {
        std::vector<bool> isFed(activity_.cellCount);
        for (Index index = 0; index < nodes_.size(); ++index)
            if (nodes_[index].kind == NodeKind::OutputParameter && isLive_[index])
                isFed[nodes_[index].parameterCell] = true;
        Indices outputs;
        for (Index index = 0; index < nodes_.size(); ++index)
            if (const Node& node = nodes_[index];
                node.kind == NodeKind::OutputParameter && !isFed[node.parameterCell] &&
                std::ranges::count(activity_.requiredOutputs, node.parameterCell) > 0)
                outputs.push_back(index);
        return outputs;
    }

    bool waitsInVain(Index index) const {
        const Node& node = nodes_[index];
        return waitsForAll(node) &&
               (std::ranges::any_of(node.incoming, [&](Index edge) { return isLive_[sourceOf(edge)]; }) ||
                std::ranges::any_of(node.inputs, [&](Index pin) { return isLive_[pin]; }));
    }

    void reportStuck(Index index, bool isOwnCause, Severity severity) {
        Diagnostic& diagnostic =
            report(index, severity, "never-fires",
                   fmt::format("'{}' can never fire: it waits for a token that {}", labelOf(index),
                               isOwnCause ? "can only come after it has fired" : "never comes"),
                   "a join or an action waits for all its flows; where any one is enough, bring them "
                   "together in a merge node");
        for (const Index edge : nodes_[index].incoming)
            if (!isLive_[sourceOf(edge)])
                diagnostic.related.push_back({"it waits for", nodes_[sourceOf(edge)].element->location()});
    }

    void reportUnreachable(Index index, Severity severity) {
        const Node& node = nodes_[index];
        if (node.kind == NodeKind::InputPin && node.incoming.empty())
            report(index, severity, "unconnected-pin",
                   fmt::format("nothing flows into the pin '{}', so '{}' can never fire", labelOf(index),
                               labelOf(node.owner)),
                   "connect the pin, or set its lower bound to 0");
        else
            report(index, Severity::Warning, "unreachable",
                   fmt::format("no token can reach '{}'", labelOf(index)),
                   "connect it to the rest of the activity, or delete it");
    }

    static bool givesSeveral(const Node& node) {
        if (node.kind == NodeKind::InputParameter)
            return node.isStream || multiplicityOf(*node.element->ref("parameter")).upper > 1;
        return node.isStream || node.kind == NodeKind::Accept || node.kind == NodeKind::DataStore ||
               ((node.kind == NodeKind::OutputPin || node.kind == NodeKind::InputPin) &&
                node.bounds.upper > 1);
    }

    Branching along(Index edge, const std::vector<Branching>& branchings) const {
        const Branching source = branchings[sourceOf(edge)];
        return nodes_[sourceOf(edge)].kind == NodeKind::Decision && !source.repeats ? Branching{edge}
                                                                                    : source;
    }

    void combine(Index index, const std::vector<Branching>& inputs, Branching& own) {
        const Node& node = nodes_[index];
        // After a merge of two ways that are no alternatives, there may be two tokens.
        const bool merges = !waitsForAll(node) && node.kind != NodeKind::Decision && inputs.size() > 1;
        for (const Branching input : inputs) {
            own.repeats = own.repeats || input.repeats || (merges && input.edge == noIndex);
            if (input.edge == noIndex || merges)
                continue;
            if (own.edge != noIndex && own.edge != input.edge && sourceOf(own.edge) == sourceOf(input.edge) &&
                waitsForAll(node) && isLive_[index]) {
                report(index, Severity::Warning, "never-fires",
                       fmt::format("'{}' waits for two branches of the decision '{}', which takes only one",
                                   labelOf(index), labelOf(sourceOf(own.edge))),
                       "bring the branches together in a merge node")
                    .related.push_back({"the decision is", nodes_[sourceOf(own.edge)].element->location()});
                return;
            }
            own.edge = input.edge;
        }
    }

    /// Whether a token that comes to this node of a cycle is sure to stay in the cycle, and without delay.
    bool alwaysGoesOn(Index index) const {
        const Node& node = nodes_[index];
        const auto isInside = [&](Index other) {
            return graph_.componentOf(other) == graph_.componentOf(index);
        };
        const auto comesFromInside = [&](Index edge) { return isInside(sourceOf(edge)); };
        const auto staysInside = [&](Index edge) { return isInside(activity_.edges[edge].target); };
        if (node.kind == NodeKind::Accept || node.isGroup() || node.isGate() || node.isStream ||
            node.delayStep != noIndex)
            return false;
        if (node.kind == NodeKind::Decision) {
            const Decision& decision = activity_.decisions[node.table];
            return std::ranges::all_of(node.outgoing, staysInside) &&
                   (decision.inputFlow == noIndex || comesFromInside(decision.inputFlow)) &&
                   (decision.isOpen || std::ranges::any_of(decision.branches, [](const Branch& branch) {
                        return branch.guard <= Branch::Guard::Else;
                    }));
        }
        if (waitsForAll(node))
            return std::ranges::all_of(node.incoming, comesFromInside) &&
                   std::ranges::all_of(node.inputs,
                                       [&](Index pin) { return isInside(pin) || !isRequired(nodes_[pin]); });
        // An optional pin may give nothing, and a token that is offered twice may take the other way.
        return node.kind == NodeKind::Fork || (std::ranges::all_of(node.outgoing, staysInside) &&
                                               (node.kind != NodeKind::OutputPin || node.bounds.lower > 0));
    }

    const Activity& activity_;
    const std::vector<Node>& nodes_;
    Diagnostics& diagnostics_;
    const Digraph& graph_;
    std::vector<bool> isLive_;
};

} // namespace

void checkControl(const Activity& activity, const Digraph& graph, Diagnostics& diagnostics) {
    ControlCheck check(activity, graph, diagnostics);
    check.findDeadNodes();
    check.findJoinedAlternatives();
    check.findEndlessCycles();
    check.findIdleGuards();
}

} // namespace fumlvm::analysis
