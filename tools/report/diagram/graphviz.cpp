// Graphviz is given only numbers: no name from the model reaches it, and it measures no text.

#include "tools/report/diagram/graph.h"
#include "tools/report/diagram/subprocess.h"
#include "vm/support/diagnostic.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <cmath>
#include <set>

namespace fumlvm::report {
namespace {

constexpr double pointsPerInch = 72;

/// Ports are table cells two points wide, so they lie at even distances.
long portAt(double offset) {
    return std::max(2L, std::lround(offset / 2) * 2);
}

std::string cell(long width, double height, const std::string& attributes = {}) {
    return fmt::format(R"(<td fixedsize="true" width="{}" height="{:.0f}" {}></td>)", width,
                       std::max(height, 1.0), attributes);
}

std::string table(const std::string& cells) {
    return R"(<<table border="0" cellpadding="0" cellspacing="0"><tr>)" + cells + "</tr></table>>";
}

std::string blank(Point size) {
    return table(cell(std::max(1L, std::lround(size.x)), size.y));
}

std::string vertexAttributes(const Graph::Vertex& vertex, const std::set<long>& ports) {
    const Rect& box = vertex.box;
    if (ports.empty()) {
        const bool isRound = vertex.outline == Graph::Outline::Circle;
        return fmt::format("shape={},fixedsize=true,width={:.3f},height={:.3f}",
                           vertex.outline == Graph::Outline::Box ? "box"
                           : isRound                             ? "ellipse"
                                                                 : "diamond",
                           box.width / pointsPerInch, box.height / pointsPerInch);
    }
    std::string cells;
    long reached = 0;
    for (const long port : ports) {
        if (port - 1 > reached)
            cells += cell(port - 1 - reached, box.height);
        cells += cell(2, box.height, fmt::format(R"(port="p{}")", port));
        reached = port + 1;
    }
    if (std::lround(box.width) > reached)
        cells += cell(std::lround(box.width) - reached, box.height);
    return "shape=plain,label=" + table(cells);
}

std::string verticesText(const Graph& graph) {
    std::vector<std::set<long>> ports(graph.vertices.size());
    std::vector<bool> isHead(graph.vertices.size());
    for (const Graph::Edge& edge : graph.edges) {
        isHead[edge.head.vertex] = true;
        for (const Graph::End& end : {edge.tail, edge.head})
            if (end.port)
                ports[end.vertex].insert(portAt(*end.port));
    }
    std::string text;
    // Cycles are broken by a search from the first vertices, which should be where the flow starts.
    for (const bool wanted : {false, true})
        for (std::size_t i = 0; i < graph.vertices.size(); ++i)
            if (isHead[i] == wanted)
                text += fmt::format("v{} [{}]\n", i, vertexAttributes(graph.vertices[i], ports[i]));
    for (std::size_t i = 0; i < graph.vertices.size(); ++i)
        if (const double room = graph.vertices[i].captionRoom; room > Graph::columnGap)
            text += fmt::format("v{0} -> v{0} [label={1}]\n", i, blank({room - Graph::columnGap, 1}));
    return text;
}

bool hasLanes(const Graph& graph) {
    return std::ranges::any_of(graph.clusters, &Graph::Cluster::isLane);
}

/// Only Graphviz's newer ranking can keep rows across clusters, and it knows no first or last row.
/// Unseen edges then do instead.
std::string tiesText(const Graph& graph) {
    std::vector<bool> isHead(graph.vertices.size());
    std::vector<bool> isTail(graph.vertices.size());
    for (const Graph::Edge& edge : graph.edges)
        isHead[edge.head.vertex] = isTail[edge.tail.vertex] = true;
    std::string text = "newrank=true edge [weight=0]\n";
    for (std::size_t i = 0; i < graph.vertices.size(); ++i) {
        const Graph::Vertex& vertex = graph.vertices[i];
        const std::size_t lane =
            vertex.cluster && graph.clusters[*vertex.cluster].isLane ? *vertex.cluster : 0;
        if (vertex.row == Graph::Row::Any && !isHead[i])
            text += fmt::format("top{} -> v{}\n", lane, i);
        if (vertex.row == Graph::Row::Any && !isTail[i])
            text += fmt::format("v{} -> end{}\n", i, lane);
    }
    return text;
}

/// A lane reaches from the first row to the last through two unseen vertices.
std::string constraintsText(const Graph& graph) {
    std::string first;
    std::string last;
    std::vector<std::string> members(graph.clusters.size());
    for (std::size_t i = 0; i < graph.vertices.size(); ++i) {
        const Graph::Vertex& vertex = graph.vertices[i];
        if (vertex.cluster)
            members[*vertex.cluster] += fmt::format(" v{}", i);
        else if (vertex.row != Graph::Row::Any)
            (vertex.row == Graph::Row::First ? first : last) += fmt::format(" v{}", i);
    }
    std::string text;
    for (std::size_t i = 0; i < members.size(); ++i) {
        if (graph.clusters[i].isLane) {
            members[i] += fmt::format(" node [height=0.01,width={:.3f}] top{} end{}",
                                      graph.clusters[i].leastWidth / pointsPerInch, i, i);
            first += fmt::format(" top{}", i);
            last += fmt::format(" end{}", i);
        }
        text += fmt::format("subgraph cluster{} {{margin=26 {}}}\n", i, members[i]);
    }
    for (const auto& [rank, names] : {std::pair{"source", first}, {"sink", last}})
        text += names.empty() ? "" : fmt::format("{{rank={} {}}}\n", rank, names);
    return text;
}

/// Edges that must cross on their way to fixed ports need height to be told apart.
double rowGapOf(const Graph& graph) {
    const auto crossers = std::ranges::count_if(
        graph.edges, [](const Graph::Edge& edge) { return edge.tail.port && edge.head.port; });
    return Graph::rowGap + (graph.keepsEdgesApart ? 14 * std::min(static_cast<double>(crossers), 4.0) : 0);
}

/// The output lists edges in an order of its own, so each has its number for a colour.
std::string problemText(const Graph& graph) {
    std::string text =
        fmt::format("digraph {{nodesep={:.3f} ranksep={:.3f}\nnode [label=\"\"] edge [dir=none]\n",
                    Graph::columnGap / pointsPerInch, rowGapOf(graph) / pointsPerInch);
    text += verticesText(graph) + constraintsText(graph);
    const auto endText = [](const Graph::End& end, char side) {
        return fmt::format("v{}{}", end.vertex,
                           end.port ? fmt::format(":p{}:{}", portAt(*end.port), side) : "");
    };
    for (std::size_t i = 0; i < graph.edges.size(); ++i) {
        const Graph::Edge& edge = graph.edges[i];
        text +=
            fmt::format("{} -> {} [color=\"#{:06}\"{}]\n", endText(edge.tail, 's'), endText(edge.head, 'n'),
                        i, edge.captionSize.x > 0 ? ",label=" + blank(edge.captionSize + Point{8, 0}) : "");
    }
    return text + (hasLanes(graph) ? tiesText(graph) : "") + "}\n";
}

/// One line of the `plain` format.
class Statement {
public:
    explicit Statement(std::string_view line) : words_(split(line, " ")) {}

    void applyTo(Graph& graph) const {
        if (word(0) == "node" && word(1).starts_with('v')) {
            Rect& box = graph.vertices[index(word(1).substr(1), graph.vertices.size())].box;
            box = Rect::around(point(2), box.size());
        } else if (const std::size_t mark = words_.back().find('#');
                   word(0) == "edge" && mark != std::string::npos) {
            Graph::Edge& edge = graph.edges[index(words_.back().substr(mark + 1, 6), graph.edges.size())];
            edge.route.resize(index(word(3), words_.size()));
            for (std::size_t i = 0; i < edge.route.size(); ++i)
                edge.route[i] = point(4 + 2 * i);
            if (edge.captionSize.x > 0)
                edge.captionCentre = point(words_.size() - 4);
        }
    }

    static Error malformed() { return {"layout", "Graphviz gave no complete layout"}; }

private:
    std::string_view word(std::size_t at) const {
        return at < words_.size() ? words_[at] : throw malformed();
    }

    static std::size_t index(std::string_view text, std::size_t count) {
        const auto number = static_cast<std::size_t>(parseInteger(text).value_or(-1));
        return number < count ? number : throw malformed();
    }

    Point point(std::size_t at) const {
        const std::optional<double> x = parseReal(word(at));
        const std::optional<double> y = parseReal(word(at + 1));
        return x && y ? Point{*x, -*y} * pointsPerInch : throw malformed();
    }

    std::vector<std::string_view> words_;
};

} // namespace

void layOutWithGraphviz(std::span<Graph* const> graphs, const std::string& program) {
    std::string problems;
    for (const Graph* graph : graphs)
        problems += problemText(*graph);
    const std::string solutions = outputOf({program, "-Tplain"}, problems, std::chrono::seconds(30));
    std::size_t done = 0;
    for (const std::string_view line : split(solutions, "\n")) {
        if (line == "stop")
            ++done;
        else if (done < graphs.size())
            Statement(line).applyTo(*graphs[done]);
    }
    if (done != graphs.size())
        throw Statement::malformed();
}

} // namespace fumlvm::report
