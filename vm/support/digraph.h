#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

namespace fumlvm {

using Arcs = std::vector<std::pair<std::uint32_t, std::uint32_t>>;

/// A directed graph with its strongly connected components. It is the one place that includes
/// Boost.Graph, which is slow to compile.
class Digraph {
public:
    using Vertex = std::uint32_t;
    using Vertices = std::vector<Vertex>;

    Digraph(const Arcs& arcs, std::size_t vertices);
    Digraph(const Digraph&) = delete;
    Digraph& operator=(const Digraph&) = delete;
    ~Digraph();

    /// The vertices from which any of these can be reached, themselves included.
    std::vector<bool> leadingTo(const Vertices& targets) const;

    /// Every vertex, after those that lead to it, as far as cycles allow. A component's are together.
    const Vertices& order() const { return order_; }
    /// Those with more than one vertex, or with an arc from their vertex to itself, are cycles.
    std::vector<std::span<const Vertex>> components() const;
    Vertex componentOf(Vertex vertex) const { return component_[vertex]; }
    bool isOnCycle(Vertex vertex) const { return isOnCycle_[vertex]; }

private:
    struct Rows;
    std::unique_ptr<Rows> rows_;
    Vertices order_;
    Vertices component_;
    std::vector<bool> isOnCycle_;
};

} // namespace fumlvm
