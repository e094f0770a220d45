#include "vm/analysis/graph.h"

#include <algorithm>

namespace fumlvm::analysis {
namespace {

/// How many of the arcs into a node must be live before it is.
Index conditionsOf(const Activity& activity, const Node& node) {
    const Index started = node.owner == noIndex ? 0 : 1;
    const auto edges = static_cast<Index>(node.incoming.size());
    if (node.isAction())
        return started + edges + static_cast<Index>(std::ranges::count_if(node.inputs, [&](Index pin) {
                   return isRequired(activity.nodes[pin]);
               }));
    switch (node.kind) {
    case NodeKind::Join: return started + edges;
    case NodeKind::InputPin: return edges > 0 || isRequired(node) ? 1 : 0;
    case NodeKind::Initial:
    case NodeKind::InputParameter:
    case NodeKind::OutputPin:
    case NodeKind::Clause: return started;
    default: return 1;
    }
}

} // namespace

Arcs enablingArcs(const Activity& activity) {
    Arcs arcs;
    arcs.reserve(activity.edges.size() + activity.nodes.size());
    for (const Edge& edge : activity.edges)
        if (edge.target != noIndex)
            arcs.emplace_back(edge.source, edge.target);
    for (Index i = 0; i < activity.nodes.size(); ++i)
        if (const Node& node = activity.nodes[i]; node.owner != noIndex)
            arcs.push_back(node.kind == NodeKind::InputPin ? std::pair(i, node.owner)
                                                           : std::pair(node.owner, i));
    return arcs;
}

bool isRequired(const Node& pin) {
    return pin.bounds.lower > 0 && !pin.isStream;
}

std::vector<bool> liveNodes(const Activity& activity) {
    const std::vector<Node>& nodes = activity.nodes;
    Indices waiting;
    for (const Node& node : nodes)
        waiting.push_back(conditionsOf(activity, node));
    for (const Handler& handler : activity.handlers)
        waiting[handler.input] = 0;
    Indices pending;
    for (Index i = 0; i < nodes.size(); ++i)
        if (waiting[i] == 0)
            pending.push_back(i);
    // A control or object node inside a structured node waits for its edges only.
    std::vector<Indices> started(nodes.size());
    for (Index i = 0; i < nodes.size(); ++i)
        if (const NodeKind kind = nodes[i].kind;
            nodes[i].owner != noIndex && (kind == NodeKind::Initial || kind == NodeKind::Join ||
                                          kind == NodeKind::InputParameter || kind >= NodeKind::OutputPin))
            started[nodes[i].owner].push_back(i);
    const auto satisfy = [&](Index index) {
        if (waiting[index] == 1)
            pending.push_back(index);
        if (waiting[index] > 0)
            --waiting[index];
    };
    std::vector<bool> live(nodes.size());
    while (!pending.empty()) {
        const Index index = pending.back();
        pending.pop_back();
        live[index] = true;
        for (const Index edge : nodes[index].outgoing)
            satisfy(activity.edges[edge].target);
        std::ranges::for_each(started[index], satisfy);
        if (nodes[index].kind == NodeKind::InputPin && isRequired(nodes[index]))
            satisfy(nodes[index].owner);
    }
    return live;
}

} // namespace fumlvm::analysis
