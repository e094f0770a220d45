#pragma once

// The flat problem that both Graphviz and our own layering solve: boxes in rows, from top to bottom.

#include "tools/report/diagram/geometry.h"

#include <cstdint>
#include <span>
#include <string>

namespace fumlvm::report {

struct Graph {
    enum class Outline : std::uint8_t { Box, Circle, Diamond };
    enum class Row : std::uint8_t { Any, First, Last };

    struct Vertex {
        Rect box; ///< Its size is given, and its place is found.
        Outline outline = Outline::Box;
        Row row = Row::Any;
        double captionRoom = 0; ///< To keep free on its right.
        std::optional<std::size_t> cluster;
    };

    /// An edge leaves from the bottom and arrives at the top.
    struct End {
        std::size_t vertex = 0;
        std::optional<double> port; ///< From the vertex's left, if the edge may not choose.
    };

    struct Edge {
        End tail;
        End head;
        Point captionSize;
        Route route;
        Point captionCentre;
    };

    /// Vertices that stay together. A lane also keeps its column to itself.
    struct Cluster {
        bool isLane = false;
        double leastWidth = 0;
    };

    static constexpr double columnGap = 26;
    static constexpr double rowGap = 46;

    std::vector<Vertex> vertices;
    std::vector<Edge> edges;
    std::vector<Cluster> clusters; ///< The lanes come first.
    /// Whether edges that share a vertex must be told apart, as transitions must. Flows may run together.
    bool keepsEdgesApart = false;
};

/// Places all the graphs in one run of Graphviz's `program`. Throws an Error, and leaves the graphs
/// fit for layOutInLayers, if that is missing, fails or takes too long.
void layOutWithGraphviz(std::span<Graph* const> graphs, const std::string& program);

/// A plain version of Sugiyama's method, which needs nothing installed and is quick at any size.
void layOutInLayers(Graph& graph);

/// Puts the regions of a state side by side, below its `head`, and gives the state's outline. The vertices of
/// the first and last rows go on that outline, in line with the ports that their edges lead to. Edges get no
/// routes, as nothing is in their way.
Rect layOutAbreast(Graph& graph, Point head);

} // namespace fumlvm::report
