#pragma once

#include "tools/report/diagram/drawing.h"
#include "tools/report/diagram/graph.h"
#include "tools/report/diagram/loops.h"

#include <map>

namespace fumlvm::report {

/// Turns a drawing into flat graphs: one for each container, which its parent's graph sees as a single box.
/// An edge that crosses borders is cut into legs, which meet at gates.
class Nesting {
public:
    explicit Nesting(Drawing& drawing);

    /// How many containers lie around the innermost.
    std::size_t depth() const { return deepest_; }
    /// The graphs to be laid out for the containers at one depth. Deeper ones must have been closed.
    std::vector<Graph*> open(std::size_t depth);
    /// Takes over the places that these graphs now have.
    void close(std::size_t depth);
    /// Once all are closed, this completes the drawing.
    void finish();

private:
    struct Leg {
        std::size_t container = 0;
        std::size_t source = 0;
        std::size_t target = 0;
        std::size_t link = 0;
        bool hasCaption = false;
        std::size_t edge = 0; ///< In the container's graph.
    };
    struct Level {
        Graph graph;
        std::vector<std::size_t> legs;
        Point origin; ///< The container's corner, in the graph.
    };

    std::size_t addGate(std::size_t shape, Border border);
    std::size_t attachment(std::size_t shape, Border border);
    std::size_t levelOf(std::size_t shape, std::size_t other) const;
    bool hasRegions(std::size_t container) const;
    std::pair<std::size_t, std::size_t> endsOf(std::size_t link);
    void cut(std::size_t link);
    Leg& legForCaption(std::vector<Leg>& legs) const;
    void placePins(std::size_t action);
    void buildGraph(std::size_t container, Level& level);
    Graph::End endAt(std::size_t shape, std::size_t container) const;
    Rect outlineOf(std::size_t container, const Level& level);
    Rect outlineAroundRegions(std::size_t container, Level& level);
    void fitLanes(std::size_t container, const Rect& outline);
    Route routeOf(const Leg& leg) const;

    Drawing& drawing_;
    std::vector<Shape>& shapes_; ///< Until finish(), each box is relative to its parent's.
    Loops loops_;
    std::vector<bool> isReversed_; ///< Of each link: whether it is laid out from its target to its source.
    std::vector<std::vector<std::size_t>> children_;
    std::vector<std::size_t> depths_;
    std::vector<std::size_t> vertices_; ///< Of each shape, in its parent's graph.
    std::size_t deepest_ = 0;
    std::vector<Leg> legs_; ///< Those of one link follow each other, from its source on.
    std::map<std::size_t, Level> levels_;
};

} // namespace fumlvm::report
