#include "vm/compile/activity/firing_scopes.h"

#include <algorithm>

namespace fumlvm {
namespace {

class FiringScopeBuilder {
public:
    FiringScopeBuilder(const Activity& activity, const std::vector<NodeOutline>& outlines)
        : activity_(activity), outlines_(outlines) {}

    /// The action, with its pins and all that is inside it.
    void addAction(Index index) {
        addCells(outlines_[index].cells);
        for (Index own = index; own < insideOf(index).begin; ++own) {
            scope_.started.push_back(own);
            addNode(own);
        }
        addInside(index);
    }

    /// The inside of a region, and what that has given to the region's outputs.
    void addIteration(Index index, const VariableCells& variables) {
        const Node& region = activity_.nodes[index];
        addCells(activity_.groups[region.table].cells);
        for (const Index pin : region.outputs)
            scope_.cells.push_back(activity_.nodes[pin].cell);
        for (const Element* variable : region.element->refs("variable"))
            scope_.copiedCells.push_back(scope_.cells.emplace_back(variables.at(variable)));
        addInside(index);
    }

    FiringScope finish() {
        for (Indices* indices : {&scope_.nodes, &scope_.started, &scope_.cells, &scope_.queues}) {
            std::ranges::sort(*indices);
            indices->erase(std::unique(indices->begin(), indices->end()), indices->end());
        }
        return std::move(scope_);
    }

private:
    Range insideOf(Index index) const {
        const Node& node = activity_.nodes[index];
        const Index end = outlines_[index].end;
        return node.isGroup() ? activity_.groups[node.table].nodes : Range{end, end};
    }

    void addCells(Range cells) {
        for (Index cell = cells.begin; cell < cells.end; ++cell)
            scope_.cells.push_back(cell);
    }

    void addNode(Index index) {
        const Node& node = activity_.nodes[index];
        scope_.nodes.push_back(index);
        addCells(outlines_[index].temporaries);
        if (node.kind != NodeKind::Decision)
            return;
        const Decision& decision = activity_.decisions[node.table];
        scope_.queues.push_back(decision.staging);
        for (const Branch& branch : decision.branches)
            scope_.queues.push_back(branch.staging);
    }

    void addInside(Index action) {
        const Range inside = insideOf(action);
        for (Index index = inside.begin; index < inside.end; ++index) {
            addNode(index);
            if (const Index kept = activity_.nodes[index].kept; kept != noIndex)
                scope_.queues.push_back(kept);
            addEdgesFrom(index, action);
        }
        for (const Index pin : activity_.nodes[action].inputs)
            addEdgesFrom(pin, action);
    }

    /// Those that stay within the action, with the nodes that were put on them.
    void addEdgesFrom(Index source, Index action) {
        for (const Index edge : activity_.nodes[source].outgoing) {
            const Index target = activity_.edges[edge].target;
            const DrawnEdge& drawn = outlines_[target].flow;
            const Index end = drawn.element ? drawn.target : target;
            const Node& last = activity_.nodes[end];
            if (!insideOf(action).contains(end) && (last.kind != NodeKind::OutputPin || last.owner != action))
                continue;
            scope_.queues.push_back(edge);
            if (drawn.element) {
                scope_.started.push_back(target);
                addNode(target);
                addEdgesFrom(target, action);
            }
        }
    }

    const Activity& activity_;
    const std::vector<NodeOutline>& outlines_;
    FiringScope scope_;
};

} // namespace

void addFiringScopes(Activity& activity, const std::vector<NodeOutline>& outlines,
                     const VariableCells& variables) {
    const auto add = [&](FiringScopeBuilder& builder) {
        activity.scopes.push_back(builder.finish());
        return static_cast<Index>(activity.scopes.size() - 1);
    };
    for (Index index = 0; index < activity.nodes.size(); ++index) {
        Node& node = activity.nodes[index];
        if (node.kind == NodeKind::Expansion && node.element->text("mode") == "parallel") {
            FiringScopeBuilder builder(activity, outlines);
            builder.addIteration(index, variables);
            activity.groups[node.table].scope = add(builder);
        }
        // A call that streams takes further offers as more of the stream.
        if (node.isAction() && !node.isStream && node.element->flag("isLocallyReentrant")) {
            FiringScopeBuilder builder(activity, outlines);
            builder.addAction(index);
            node.scope = add(builder);
        }
    }
}

} // namespace fumlvm
