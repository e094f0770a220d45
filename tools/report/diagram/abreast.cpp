#include "tools/report/diagram/graph.h"

#include <cmath>
#include <limits>

namespace fumlvm::report {
namespace {

class Abreast {
public:
    Abreast(Graph& graph, Point head) : graph_(graph), head_(head), ports_(graph.vertices.size()) {}

    Rect run() {
        placeRegions();
        for (const Graph::Edge& edge : graph_.edges)
            for (const auto& [end, other] : {std::pair{edge.tail, edge.head}, {edge.head, edge.tail}})
                if (other.port)
                    ports_[end.vertex].add(Point{pointAt(other).x, 0});
        const double regionsWidth = size_.x;
        placeRow(Graph::Row::First, regionsWidth);
        const bool bendsBelow = placeRow(Graph::Row::Last, regionsWidth);
        size_.y += bendsBelow ? 20 : 0;

        // What comes in from above must pass on the right of the name and the rows.
        const double shift = std::max({0.0, head_.x + 6 - leftmostFromAbove(), (head_.x - size_.x) / 2});
        for (Graph::Vertex& vertex : graph_.vertices)
            vertex.box = vertex.box.moved({shift, vertex.row == Graph::Row::Last ? size_.y : 0});
        for (Graph::Edge& edge : graph_.edges)
            edge.captionCentre =
                (pointAt(edge.tail) + pointAt(edge.head)) * 0.5 + Point{edge.captionSize.x / 2 + 6, 0};
        return {0, 0, std::max(size_.x + shift, head_.x), size_.y};
    }

private:
    Point pointAt(const Graph::End& end) const {
        const Rect& box = graph_.vertices[end.vertex].box;
        return {end.port ? box.x + *end.port : box.centre().x, box.centre().y};
    }

    void placeRegions() {
        double height = 10;
        for (const Graph::Vertex& vertex : graph_.vertices)
            height = std::max(height, vertex.row == Graph::Row::Any ? vertex.box.height : 0);
        for (Graph::Vertex& vertex : graph_.vertices) {
            if (vertex.row == Graph::Row::Any) {
                vertex.box = {size_.x, head_.y, vertex.box.width, height};
                size_.x += vertex.box.width;
            }
        }
        size_.y = head_.y + height;
    }

    /// A vertex that leads to no region goes beyond them. Gives whether any is out of line with its ports.
    bool placeRow(Graph::Row row, double regionsWidth) {
        std::vector<std::pair<double, std::size_t>> wishes;
        for (std::size_t i = 0; i < graph_.vertices.size(); ++i)
            if (graph_.vertices[i].row == row)
                wishes.emplace_back(ports_[i].empty() ? regionsWidth + 4 : ports_[i].rect().centre().x, i);
        std::ranges::sort(wishes);
        bool bends = false;
        double reached = 8;
        for (const auto& [wish, index] : wishes) {
            Graph::Vertex& vertex = graph_.vertices[index];
            const double x = std::max(wish, reached + vertex.box.width / 2);
            vertex.box = Rect::around({x, 0}, vertex.box.size());
            reached = vertex.box.right() + vertex.captionRoom + 8;
            size_.x = std::max(size_.x, reached + 4);
            bends = bends || (!ports_[index].empty() && std::abs(x - ports_[index].rect().x) > 4);
        }
        return bends;
    }

    double leftmostFromAbove() const {
        double leftmost = std::numeric_limits<double>::infinity();
        for (std::size_t i = 0; i < graph_.vertices.size(); ++i)
            if (const Graph::Vertex& vertex = graph_.vertices[i]; vertex.row == Graph::Row::First)
                leftmost =
                    std::min({leftmost, vertex.box.x, ports_[i].empty() ? leftmost : ports_[i].rect().x});
        return leftmost;
    }

    Graph& graph_;
    Point head_;
    std::vector<Extent> ports_; ///< For each vertex, those that its edges lead to.
    Point size_;
};

} // namespace

Rect layOutAbreast(Graph& graph, Point head) {
    return Abreast(graph, head).run();
}

} // namespace fumlvm::report
