#include "tools/report/diagram/graph.h"

#include <deque>
#include <ranges>

namespace fumlvm::report {
namespace {

class Layering {
public:
    explicit Layering(Graph& graph) : graph_(graph), passages_(graph.edges.size()) {}

    void run() {
        for (const Graph::Vertex& vertex : graph_.vertices)
            items_.push_back({.width = vertex.box.width,
                              .room = vertex.captionRoom,
                              .column = vertex.cluster ? *vertex.cluster + 1 : 0});
        assignRows();
        // Every edge then passes a row of its own kind, which has room for its caption.
        for (Item& item : items_)
            item.row *= graph_.keepsEdgesApart ? 2 : 1;
        for (std::size_t edge = 0; edge < graph_.edges.size(); ++edge)
            thread(edge);
        for (std::size_t item = 0; item < items_.size(); ++item) {
            rows_.resize(std::max(rows_.size(), items_[item].row + 1));
            rows_[items_[item].row].items.push_back(item);
        }
        constexpr std::size_t sweeps = 13;
        for (std::size_t sweep = 0; sweep < sweeps; ++sweep)
            for (std::size_t i = 0; i < rows_.size(); ++i)
                settle(rows_[sweep % 2 == 0 ? i : rows_.size() - 1 - i], sweep % 2 == 0);
        separateColumns();
        stackRows();
        if (graph_.keepsEdgesApart)
            assignPorts();
        for (std::size_t edge = 0; edge < graph_.edges.size(); ++edge)
            route(graph_.edges[edge], passages_[edge]);
    }

private:
    struct Pull {
        std::size_t item = 0;
        double offset = 0; ///< From that item's centre to where this one's would make the edge vertical.
    };
    /// A vertex, or the place where an edge passes through a row.
    struct Item {
        double width = 0;
        double room = 0;
        std::size_t column = 0; ///< Each cluster has its own.
        std::size_t row = 0;
        double x = 0;
        std::vector<Pull> above;
        std::vector<Pull> below;
    };
    struct Row {
        std::vector<std::size_t> items;
        double top = 0;
        double height = 0;
    };

    /// A topological order, in which a cycle is entered at the vertex that was reached first.
    std::vector<std::size_t> flowOrder(const std::vector<std::vector<std::size_t>>& successors) const {
        std::vector<std::size_t> awaited(items_.size());
        for (const Graph::Edge& edge : graph_.edges)
            ++awaited[edge.head.vertex];
        std::deque<std::size_t> ready;
        std::deque<std::size_t> reached;
        for (std::size_t vertex = 0; vertex < awaited.size(); ++vertex)
            if (awaited[vertex] == 0)
                ready.push_back(vertex);
        std::vector<std::size_t> order;
        std::vector<bool> isDone(items_.size());
        for (std::size_t unreached = 0; order.size() < items_.size();) {
            if (ready.empty() && reached.empty())
                ready.push_back(unreached++);
            std::deque<std::size_t>& queue = ready.empty() ? reached : ready;
            const std::size_t vertex = queue.front();
            queue.pop_front();
            if (isDone[vertex])
                continue;
            isDone[vertex] = true;
            order.push_back(vertex);
            for (const std::size_t next : successors[vertex])
                (--awaited[next] == 0 ? ready : reached).push_back(next);
        }
        return order;
    }

    void assignRows() {
        std::vector<std::vector<std::size_t>> successors(items_.size());
        for (const Graph::Edge& edge : graph_.edges)
            successors[edge.tail.vertex].push_back(edge.head.vertex);
        const std::vector<std::size_t> order = flowOrder(successors);
        const auto is = [&](std::size_t vertex, Graph::Row row) {
            return graph_.vertices[vertex].row == row;
        };
        std::vector<bool> isDone(items_.size());
        std::size_t lastRow = 1;
        for (const std::size_t vertex : order) {
            std::size_t& row = items_[vertex].row;
            row = is(vertex, Graph::Row::First) ? 0 : std::max<std::size_t>(row, 1);
            lastRow = std::max(lastRow, is(vertex, Graph::Row::Last) ? row : row + 1);
            isDone[vertex] = true;
            std::erase_if(successors[vertex], [&](std::size_t next) { return isDone[next]; });
            for (const std::size_t next : successors[vertex])
                items_[next].row = std::max(items_[next].row, row + 1);
        }
        // Each vertex moves down to where it is needed, so that constants stand by their users.
        for (const std::size_t vertex : order | std::views::reverse) {
            std::size_t needed = lastRow;
            for (const std::size_t next : successors[vertex])
                needed = std::min(needed, items_[next].row);
            if (is(vertex, Graph::Row::Last))
                items_[vertex].row = lastRow;
            else if (is(vertex, Graph::Row::Any) && !successors[vertex].empty() && needed > 1)
                items_[vertex].row = needed - 1;
        }
    }

    double offsetOf(const Graph::End& end) const {
        return end.port ? *end.port - items_[end.vertex].width / 2 : 0;
    }

    /// Gives an edge an item in each row that it passes. One that leads back passes its own ends too.
    void thread(std::size_t index) {
        constexpr std::size_t longest = 64;
        const Graph::Edge& edge = graph_.edges[index];
        const std::size_t from = items_[edge.tail.vertex].row;
        const std::size_t to = items_[edge.head.vertex].row;
        const bool isBack = to <= from;
        const std::size_t count = isBack ? from - to + 1 : to - from - 1;
        Pull previous{edge.tail.vertex, offsetOf(edge.tail)};
        const auto reach = [&](Pull next) {
            const bool descends = items_[next.item].row > items_[previous.item].row;
            if (items_[next.item].row != items_[previous.item].row) {
                (descends ? items_[next.item].above : items_[next.item].below)
                    .push_back({previous.item, previous.offset - next.offset});
                (descends ? items_[previous.item].below : items_[previous.item].above)
                    .push_back({next.item, next.offset - previous.offset});
            }
            previous = next;
        };
        for (std::size_t i = 0; i < count && count <= longest; ++i) {
            passages_[index].push_back(items_.size());
            items_.push_back(
                {.column = items_[edge.tail.vertex].column, .row = isBack ? from - i : from + 1 + i});
            reach({items_.size() - 1, 0});
        }
        reach({edge.head.vertex, offsetOf(edge.head)});
        // A caption stands beside the first row that its edge passes, or else beside its arrowhead.
        const bool isDirect = passages_[index].empty();
        Item& host = items_[isDirect ? edge.head.vertex : passages_[index].front()];
        host.room = std::max(host.room,
                             edge.captionSize.x + 10 + (isDirect ? offsetOf(edge.head) - host.width / 2 : 0));
    }

    /// Puts a row's items as near to their neighbours as they can be without overlapping.
    void settle(Row& row, bool looksUp) {
        for (const std::size_t index : row.items) {
            Item& item = items_[index];
            std::vector<Pull> pulls =
                (looksUp && !item.above.empty()) || item.below.empty() ? item.above : item.below;
            // Only their far ends can tell the order of edges that fan out.
            if (graph_.keepsEdgesApart && index >= graph_.vertices.size())
                std::ranges::copy(looksUp ? item.below : item.above, std::back_inserter(pulls));
            double sum = 0;
            double count = 0;
            for (const Pull& pull : pulls) {
                const double weight = items_[pull.item].column == item.column ? 1 : 0;
                sum += weight * (items_[pull.item].x + pull.offset);
                count += weight;
            }
            item.x = count > 0 ? sum / count : item.x;
        }
        std::ranges::sort(row.items, {}, [&](std::size_t item) {
            return std::tuple(items_[item].column, items_[item].x, item);
        });
        for (auto first = row.items.begin(); first != row.items.end();) {
            const auto last = std::find_if(first, row.items.end(), [&](std::size_t item) {
                return items_[item].column != items_[*first].column;
            });
            spread({first, last});
            first = last;
        }
    }

    /// Least squares under the order's constraints, by pooling adjacent violators.
    void spread(std::span<const std::size_t> items) {
        struct Block {
            double mean;
            std::size_t size;
        };
        std::vector<Block> blocks;
        std::vector<double> packed;
        double reached = 0;
        for (const std::size_t index : items) {
            const Item& item = items_[index];
            packed.push_back(reached + item.width / 2);
            reached += item.width + std::max(item.room + 4, Graph::columnGap);
            Block block{item.x - packed.back(), 1};
            for (; !blocks.empty() && blocks.back().mean > block.mean; blocks.pop_back()) {
                block.size += blocks.back().size;
                block.mean += (blocks.back().mean - block.mean) * static_cast<double>(blocks.back().size) /
                              static_cast<double>(block.size);
            }
            blocks.push_back(block);
        }
        std::size_t at = 0;
        for (const Block& block : blocks)
            for (const std::size_t end = at + block.size; at < end; ++at)
                items_[items[at]].x = block.mean + packed[at];
    }

    void separateColumns() {
        std::vector<Extent> columns(graph_.clusters.size() + 1);
        for (const Item& item : items_)
            columns[item.column].add(Rect{item.x - item.width / 2, 0, item.width + item.room, 0});
        std::vector<double> shifts;
        double reached = 0;
        for (std::size_t i = 0; i < columns.size(); ++i) {
            shifts.push_back(reached - columns[i].rect().x);
            reached += std::max(columns[i].rect().width, i > 0 ? graph_.clusters[i - 1].leastWidth : 0) +
                       2 * Graph::columnGap;
        }
        for (Item& item : items_)
            item.x += shifts[item.column];
    }

    double rowGap() const { return graph_.keepsEdgesApart ? Graph::rowGap * 0.6 : Graph::rowGap; }

    void stackRows() {
        std::vector<double> gaps(rows_.size(), rowGap());
        for (std::size_t i = 0; i < graph_.edges.size(); ++i) {
            const Graph::Edge& edge = graph_.edges[i];
            if (graph_.keepsEdgesApart && !passages_[i].empty()) {
                double& height = rows_[items_[passages_[i].front()].row].height;
                height = std::max(height, edge.captionSize.y);
                continue;
            }
            double& gap = gaps[std::max<std::size_t>(items_[edge.head.vertex].row, 1) - 1];
            gap = std::max(gap, rowGap() + edge.captionSize.y);
        }
        for (std::size_t i = 0; i < graph_.vertices.size(); ++i)
            rows_[items_[i].row].height =
                std::max(rows_[items_[i].row].height, graph_.vertices[i].box.height);
        for (std::size_t i = 1; i < rows_.size(); ++i)
            rows_[i].top = rows_[i - 1].top + rows_[i - 1].height + gaps[i - 1];
        for (std::size_t i = 0; i < graph_.vertices.size(); ++i) {
            const Row& row = rows_[items_[i].row];
            Rect& box = graph_.vertices[i].box;
            box = Rect::around({items_[i].x, row.top + row.height / 2}, box.size());
        }
    }

    /// Gives the edges on each side of a box their own ports, as near to where they are heading as may be.
    void assignPorts() {
        using Heading = std::pair<double, Graph::End*>;
        std::vector<std::vector<Heading>> sides(2 * graph_.vertices.size());
        for (std::size_t i = 0; i < graph_.edges.size(); ++i) {
            Graph::Edge& edge = graph_.edges[i];
            if (!edge.tail.port && !passages_[i].empty())
                sides[2 * edge.tail.vertex].emplace_back(items_[passages_[i].front()].x, &edge.tail);
            if (!edge.head.port && !passages_[i].empty())
                sides[2 * edge.head.vertex + 1].emplace_back(items_[passages_[i].back()].x, &edge.head);
        }
        for (std::size_t side = 0; side < sides.size(); ++side) {
            const Graph::Vertex& vertex = graph_.vertices[side / 2];
            if (vertex.outline != Graph::Outline::Box)
                continue;
            std::ranges::sort(sides[side]);
            auto remaining = static_cast<double>(sides[side].size());
            const double gap = std::min(16.0, vertex.box.width / (remaining + 1));
            double reached = 0;
            for (const auto& [x, end] : sides[side])
                end->port = reached =
                    std::min(std::max(x - vertex.box.x, reached + gap), vertex.box.width - gap * remaining--);
        }
    }

    void route(Graph::Edge& edge, const std::vector<std::size_t>& passages) const {
        const Row& from = rows_[items_[edge.tail.vertex].row];
        const Row& to = rows_[items_[edge.head.vertex].row];
        const Point start{items_[edge.tail.vertex].x + offsetOf(edge.tail),
                          graph_.vertices[edge.tail.vertex].box.bottom()};
        const Point end{items_[edge.head.vertex].x + offsetOf(edge.head),
                        graph_.vertices[edge.head.vertex].box.y};
        // A shorter straight run would end within a pin.
        constexpr double shortestRun = 18;
        Route route{start};
        double heading = 1;
        const auto cross = [&](double x, double entry, double exit, double newHeading) {
            const Point last = route.back();
            const double pull = std::max(std::abs(entry - last.y) / 2, rowGap() / 2);
            route.insert(route.end(),
                         {{last.x, last.y + heading * pull}, {x, entry - newHeading * pull}, {x, entry}});
            if (exit != entry)
                lineTo(route, {x, exit});
            heading = newHeading;
        };
        if (from.top + from.height > start.y + shortestRun)
            lineTo(route, {start.x, from.top + from.height});

        for (const std::size_t passage : passages) {
            const Row& row = rows_[items_[passage].row];
            if (&to > &from)
                cross(items_[passage].x, row.top, row.top + row.height, 1);
            else
                cross(items_[passage].x, row.top + row.height, row.top, -1);
        }
        const Point size = edge.captionSize;
        const double entry = to.top - (passages.empty() && size.y > 0 ? size.y + 12 : 0);
        cross(end.x, end.y - entry > shortestRun ? entry : end.y, end.y, 1);
        if (passages.empty()) {
            edge.captionCentre = {end.x + size.x / 2 + 6, to.top - size.y / 2 - 14};
        } else {
            const Item& host = items_[passages.front()];
            edge.captionCentre = {host.x + size.x / 2 + 6, rows_[host.row].top + rows_[host.row].height / 2};
        }
        edge.route = std::move(route);
    }

    Graph& graph_;
    std::vector<Item> items_; ///< The vertices come first.
    std::vector<Row> rows_;
    std::vector<std::vector<std::size_t>> passages_; ///< For each edge.
};

} // namespace

void layOutInLayers(Graph& graph) {
    Layering(graph).run();
}

} // namespace fumlvm::report
