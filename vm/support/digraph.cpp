#include "vm/support/digraph.h"

#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/strong_components.hpp>

#include <algorithm>
#include <numeric>

namespace fumlvm {

struct Digraph::Rows {
    boost::compressed_sparse_row_graph<boost::bidirectionalS, boost::no_property, boost::no_property,
                                       boost::no_property, Vertex, Vertex>
        graph;
};

Digraph::Digraph(const Arcs& arcs, std::size_t vertices)
    : rows_(new Rows{
          {boost::edges_are_unsorted_multi_pass, arcs.begin(), arcs.end(), static_cast<Vertex>(vertices)}}),
      order_(vertices), component_(vertices), isOnCycle_(vertices) {
    boost::strong_components(rows_->graph, boost::make_iterator_property_map(
                                               component_.begin(), get(boost::vertex_index, rows_->graph)));
    // Tarjan's algorithm numbers a component after all that it leads to.
    Vertices ends(vertices + 1);
    for (const Vertex component : component_)
        ++ends[component];
    std::partial_sum(ends.rbegin(), ends.rend(), ends.rbegin());
    for (auto vertex = static_cast<Vertex>(vertices); vertex-- > 0;)
        order_[--ends[component_[vertex]]] = vertex;
    for (const auto& [from, to] : arcs)
        if (component_[from] == component_[to])
            isOnCycle_[from] = true;
}

Digraph::~Digraph() = default;

std::vector<bool> Digraph::leadingTo(const Vertices& targets) const {
    std::vector<bool> leads(order_.size());
    for (Vertices pending = targets; !pending.empty();) {
        const Vertex vertex = pending.back();
        pending.pop_back();
        if (leads[vertex])
            continue;
        leads[vertex] = true;
        for (auto [arc, last] = in_edges(vertex, rows_->graph); arc != last; ++arc)
            pending.push_back(source(*arc, rows_->graph));
    }
    return leads;
}

std::vector<std::span<const Digraph::Vertex>> Digraph::components() const {
    std::vector<std::span<const Vertex>> found;
    for (auto first = order_.begin(); first != order_.end();) {
        const auto last = std::find_if(first, order_.end(),
                                       [&](Vertex other) { return component_[other] != component_[*first]; });
        found.emplace_back(std::exchange(first, last), last);
    }
    return found;
}

} // namespace fumlvm
