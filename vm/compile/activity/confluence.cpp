#include "vm/compile/activity/confluence.h"

#include "vm/compile/conditions.h"
#include "vm/support/digraph.h"

#include <algorithm>
#include <queue>

namespace fumlvm {
namespace {

bool isPin(const Node& node) {
    return node.kind == NodeKind::InputPin || node.kind == NodeKind::OutputPin;
}

bool needsValue(const Node& node) {
    return node.kind == NodeKind::InputPin &&
           (node.bounds.lower > 0 || node.element->is(Metaclass::ExpansionNode));
}

/// Goes through the activity once, as tokens would if they took every branch, and visits a node when all its
/// flows have come. Where no node is left of which that is true, it goes on at the one that lacks least. The
/// flows that have not come by then are *late*: they come back round a loop, or never.
///
/// On the way, each node and flow gets a *strand*. Those of one strand get their tokens together or not at
/// all, so they may be joined; a branch of a decision, or an event, begins a new one.
class Walk {
public:
    struct Stop {
        Flows incoming; ///< With those of its pins.
        Flows outgoing;
        Indices inside;
        std::size_t awaited = 0;         ///< Of its flows,
        std::size_t awaitedControls = 0; ///< those of them that are control,
        std::size_t awaitedData = 0;     ///< and its pins that need a value.
        bool hasControl = false;
        bool isVisited = false;
        bool givesValues = false;
        std::size_t strand = 0;
    };
    struct Flow {
        bool isData = false;
        bool isLate = true;
        bool hasCome = false;
        std::size_t strand = 0;
    };

    Walk(const Activity& activity, const std::vector<DrawnEdge>& drawn)
        : stops(activity.nodes.size()), flows(drawn.size()), nodes_(activity.nodes), drawn_(drawn),
          isFed_(nodes_.size()), graph_(layOut(), nodes_.size()) {
        for (Index index = 0; index < nodes_.size(); ++index)
            if (!isPin(nodes_[index]) && nodes_[index].owner == noIndex && stops[index].incoming.empty())
                schedule(index);
        while (!pending_.empty()) {
            const Index index = std::get<3>(pending_.top());
            pending_.pop();
            if (!stops[index].isVisited)
                visit(index);
        }
    }

    /// A pin's action, or else the node itself.
    Index stopOf(Index node) const { return isPin(nodes_[node]) ? nodes_[node].owner : node; }
    bool bringsValues(std::size_t flow) const {
        return isPin(nodes_[drawn_[flow].source]) || stops[drawn_[flow].source].givesValues;
    }
    bool entersLoopAt(std::size_t flow, Index node) const {
        return graph_.isOnCycle(node) &&
               graph_.componentOf(stopOf(drawn_[flow].source)) != graph_.componentOf(node);
    }

    std::vector<Stop> stops; ///< By node.
    std::vector<Flow> flows;

private:
    Arcs layOut() {
        Arcs arcs;
        for (std::size_t i = 0; i < drawn_.size(); ++i) {
            const auto& [element, source, target, via] = drawn_[i];
            flows[i].strand = strandOf(i);
            if (nodes_[target].kind == NodeKind::OutputPin)
                continue;
            flows[i].isData =
                nodes_[source].element->is(Metaclass::ObjectNode) || isPin(nodes_[target]) ||
                (element && element->ref("target") && element->ref("target")->is(Metaclass::Pin));
            Stop& stop = stops[stopOf(target)];
            stops[stopOf(source)].outgoing.push_back(i);
            stop.incoming.push_back(i);
            ++stop.awaited;
            if (!isPin(nodes_[target]))
                ++(flows[i].isData ? stop.awaitedData : stop.awaitedControls);
            arcs.emplace_back(stopOf(source), stopOf(target));
        }
        for (Index index = 0; index < nodes_.size(); ++index) {
            const Node& node = nodes_[index];
            if (needsValue(node)) {
                ++stops[node.owner].awaitedData;
            } else if (!isPin(node) && node.owner != noIndex && stops[index].incoming.empty()) {
                stops[node.owner].inside.push_back(index);
                arcs.emplace_back(node.owner, index);
            }
        }
        return arcs;
    }

    // Strand 0 is the activity's start; each flow and each node may begin one of its own.
    static std::size_t strandOf(std::size_t flow) { return 1 + flow; }
    std::size_t strandFrom(Index node) const { return 1 + drawn_.size() + node; }

    /// The lower, the surer it is that the node can go on.
    int doubtOf(Index index) const {
        const Stop& stop = stops[index];
        const bool waitsForAll = nodes_[index].isAction() || nodes_[index].kind == NodeKind::Decision;
        if (!waitsForAll)
            return nodes_[index].kind == NodeKind::Join ? 4 : 0;
        if (stop.awaitedData == 0)
            return stop.awaitedControls == 0 ? 0 : stop.hasControl ? 1 : 3;
        return stop.hasControl ? 2 : 4;
    }

    /// Components are numbered against the flow.
    void schedule(Index index) {
        const Index upstream = stops[index].awaited == 0 ? 0 : noIndex - graph_.componentOf(index);
        pending_.emplace(upstream, doubtOf(index), arrivals_++, index);
    }

    void visit(Index index) {
        Stop& stop = stops[index];
        const Node& node = nodes_[index];
        stop.isVisited = true;
        for (const std::size_t flow : stop.incoming)
            flows[flow].isLate = !flows[flow].hasCome;
        if (!stop.incoming.empty() || node.kind == NodeKind::Accept)
            stop.strand = strandAt(index);
        const auto mayBringValues = [&](std::size_t flow) {
            return flows[flow].isLate || bringsValues(flow);
        };
        stop.givesValues = !node.isAction() && std::ranges::any_of(stop.incoming, mayBringValues);
        if (node.kind == NodeKind::InputParameter && stop.incoming.empty())
            stop.givesValues = directionOf(*node.element->ref("parameter")) <= Direction::InOut;
        for (const Index inner : stop.inside) {
            stops[inner].strand = stop.strand;
            schedule(inner);
        }
        for (const std::size_t flow : stop.outgoing) {
            const Element* edge = drawn_[flow].element;
            if (node.kind != NodeKind::Decision && (!edge || isTrivialGuard(edge->ref("guard"))))
                flows[flow].strand = stop.strand;
            arrive(flow);
        }
    }

    void arrive(std::size_t flow) {
        const Index target = drawn_[flow].target;
        Stop& stop = stops[stopOf(target)];
        flows[flow].hasCome = true;
        --stop.awaited;
        stop.hasControl = stop.hasControl || !flows[flow].isData;
        if (!isPin(nodes_[target]))
            --(flows[flow].isData ? stop.awaitedData : stop.awaitedControls);
        else if (needsValue(nodes_[target]) && !isFed_[target])
            --stop.awaitedData;
        isFed_[target] = true;
        schedule(stopOf(target));
    }

    std::size_t strandAt(Index index) const {
        const Stop& stop = stops[index];
        std::set<std::size_t> strands;
        for (const std::size_t flow : stop.incoming)
            if (!flows[flow].isData || !stop.hasControl)
                strands.insert(flows[flow].isLate ? strandFrom(index) : flows[flow].strand);
        if (nodes_[index].kind == NodeKind::Accept)
            return strandFrom(index);
        return strands.size() == 1 ? *strands.begin() : reunion(strands).value_or(strandFrom(index));
    }

    /// Where all the branches of one decision meet again, its own strand goes on.
    std::optional<std::size_t> reunion(const std::set<std::size_t>& strands) const {
        if (*strands.begin() < strandOf(0) || *strands.rbegin() >= strandFrom(0))
            return std::nullopt;
        const Stop& decision = stops[stopOf(drawn_[*strands.begin() - strandOf(0)].source)];
        const auto isAmong = [&](std::size_t flow) { return strands.contains(strandOf(flow)); };
        const bool areAll =
            decision.outgoing.size() == strands.size() && std::ranges::all_of(decision.outgoing, isAmong);
        return areAll ? std::optional(decision.strand) : std::nullopt;
    }

    using Turn = std::tuple<Index, int, std::size_t, Index>;

    const std::vector<Node>& nodes_;
    const std::vector<DrawnEdge>& drawn_;
    std::vector<bool> isFed_;
    Digraph graph_;
    std::priority_queue<Turn, std::vector<Turn>, std::greater<>> pending_;
    std::size_t arrivals_ = 0;
};

/// Says, from the walk, what each action and decision should wait for.
class ConfluenceReader {
public:
    ConfluenceReader(const Activity& activity, const std::vector<DrawnEdge>& drawn)
        : nodes_(activity.nodes), drawn_(drawn), walk_(activity, drawn) {}

    SketchedFlows read() {
        for (Index index = 0; index < nodes_.size(); ++index)
            if (walk_.stops[index].isVisited &&
                (nodes_[index].isAction() || nodes_[index].kind == NodeKind::Decision))
                readFlowsInto(index);
        for (Index index = 0; index < nodes_.size(); ++index)
            if (isShared(index))
                result_.sharedBuffers.push_back(index);
        return std::move(result_);
    }

private:
    bool isLate(std::size_t flow) const { return walk_.flows[flow].isLate; }
    const Node& sourceOf(std::size_t flow) const { return nodes_[drawn_[flow].source]; }

    /// Readers that control flows start are not there to compete.
    bool isShared(Index index) const {
        const Walk::Stop& stop = walk_.stops[index];
        const auto leadsToStartedAction = [&](std::size_t flow) {
            return nodes_[drawn_[flow].target].isAction() && walk_.stops[drawn_[flow].target].hasControl;
        };
        return nodes_[index].kind == NodeKind::Buffer && !stop.incoming.empty() && stop.outgoing.size() > 1 &&
               std::ranges::all_of(stop.outgoing, leadsToStartedAction);
    }

    /// Gives the flows for which the node itself waits, and not a pin of it.
    Flows readPins(Index index) {
        const Flows& incoming = walk_.stops[index].incoming;
        std::set<Index> fed;
        for (const std::size_t flow : incoming)
            if (!isLate(flow) && walk_.bringsValues(flow))
                fed.insert(drawn_[flow].target);
        const auto isUnfed = [&](Index pin) { return needsValue(nodes_[pin]) && !fed.contains(pin); };
        std::ranges::copy_if(nodes_[index].inputs, std::back_inserter(result_.unfedPins), isUnfed);
        Flows own;
        for (const std::size_t flow : incoming) {
            const Index target = drawn_[flow].target;
            const bool isValueless = isUnfed(target) && !isLate(flow);
            if (isValueless)
                result_.valueless.push_back(flow);
            if (isValueless || (target == index &&
                                (!drawn_[flow].element ||
                                 drawn_[flow].element != nodes_[index].element->ref("decisionInputFlow"))))
                own.push_back(flow);
        }
        return own;
    }

    /// `hasControl` says that the node has something else to start it.
    bool isInVain(std::size_t flow, Index index, bool hasControl) const {
        const Node& source = sourceOf(flow);
        if (nodes_[index].isGroup() && nodes_[walk_.stopOf(drawn_[flow].source)].owner == index)
            return true;
        if (!walk_.flows[flow].isData || source.kind == NodeKind::Decision)
            return false;
        const bool isStock = source.kind == NodeKind::Buffer || source.kind == NodeKind::DataStore;
        if (isLate(flow))
            return hasControl || isStock;
        const bool isOwnValue = nodes_[index].kind == NodeKind::Decision && walk_.bringsValues(flow);
        return hasControl && !isOwnValue &&
               (walk_.entersLoopAt(flow, index) ||
                (isStock && walk_.stops[drawn_[flow].source].incoming.empty()));
    }

    void readFlowsInto(Index index) {
        const Flows own = readPins(index);
        const bool hasControl = std::ranges::any_of(
            own, [&](std::size_t flow) { return !isLate(flow) && !walk_.flows[flow].isData; });
        std::map<std::pair<bool, std::size_t>, Flows> byStrand;
        Flows data;
        for (const std::size_t flow : own) {
            if (isInVain(flow, index, hasControl))
                result_.ignored.push_back(flow);
            else if (walk_.flows[flow].isData && !isLate(flow))
                data.push_back(flow);
            else
                byStrand[{isLate(flow), walk_.flows[flow].strand}].push_back(flow);
        }
        // Without control, the data start the node: all together, unless they are drawn to one place.
        const auto endsAsFirst = [&](std::size_t flow) {
            return drawn_[flow].element->ref("target") == drawn_[data.front()].element->ref("target");
        };
        const bool areAlternatives = std::ranges::all_of(data, endsAsFirst);
        for (const std::size_t flow : hasControl ? Flows() : data)
            byStrand[{false, areAlternatives ? walk_.flows[flow].strand : 0}].push_back(flow);
        if (byStrand.size() < 2)
            return;
        Confluence& merge = result_.merges.emplace_back(Confluence{index});
        for (auto& [strand, flows] : byStrand)
            merge.alternatives.push_back(std::move(flows));
    }

    const std::vector<Node>& nodes_;
    const std::vector<DrawnEdge>& drawn_;
    Walk walk_;
    SketchedFlows result_;
};

} // namespace

SketchedFlows readSketchedFlows(const Activity& activity, const std::vector<DrawnEdge>& flows) {
    return ConfluenceReader(activity, flows).read();
}

} // namespace fumlvm
