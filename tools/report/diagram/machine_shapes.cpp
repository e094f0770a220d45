#include "tools/report/diagram/machine_shapes.h"

#include <map>

namespace fumlvm::report {
namespace {

/// The two shapes with one parent that are or hold the ends of a link. They are the same if one end holds the
/// other.
std::pair<std::size_t, std::size_t> siblingsAround(const Drawing& drawing, const Link& link) {
    std::size_t from = link.source;
    std::size_t to = link.target;
    while (from != to && drawing.shapes[from].parent != drawing.shapes[to].parent) {
        // A parent comes before its children, so the later of two parents cannot be the common one.
        std::size_t& inner = drawing.shapes[from].parent > drawing.shapes[to].parent ? from : to;
        inner = drawing.shapes[inner].parent;
    }
    return {from, to};
}

/// When a depth-first search from the initial pseudostates is done with each shape. Only an edge that closes
/// a cycle leads to a later one.
std::vector<std::size_t> finishingOrder(const Drawing& drawing,
                                        const std::vector<std::vector<std::size_t>>& successors) {
    std::vector<std::size_t> order(successors.size());
    std::vector<bool> isReached(successors.size());
    std::vector<std::pair<std::size_t, std::size_t>> path;
    std::size_t count = 0;
    const auto reach = [&](std::size_t shape) {
        if (!isReached[shape])
            path.emplace_back(shape, 0);
        isReached[shape] = true;
    };
    for (const bool isInitial : {true, false}) {
        for (std::size_t start = 0; start < successors.size(); ++start) {
            if ((drawing.shapes[start].form == Form::Initial) == isInitial)
                reach(start);
            while (!path.empty()) {
                if (auto& [shape, next] = path.back(); next < successors[shape].size()) {
                    reach(successors[shape][next++]);
                } else {
                    order[shape] = ++count;
                    path.pop_back();
                }
            }
        }
    }
    return order;
}

/// `route` starts on the top or bottom of the state.
void hook(Route& route, const Rect& state) {
    const Point on = route.front();
    const Point out{0, on.y < state.centre().y ? -22.0 : 22.0};
    const Point start = on - Point{16, 0};
    route.insert(route.begin(), {start, start + out, on + out});
}

} // namespace

std::vector<bool> backwardLinks(const Drawing& drawing) {
    std::vector<bool> isBackward(drawing.links.size());
    if (!drawing.isMachine())
        return isBackward;
    std::vector<std::vector<std::size_t>> successors(drawing.shapes.size());
    for (const Link& link : drawing.links) {
        const auto [from, to] = siblingsAround(drawing, link);
        successors[from].push_back(to);
    }
    const std::vector<std::size_t> order = finishingOrder(drawing, successors);
    for (std::size_t i = 0; i < isBackward.size(); ++i) {
        const Link& link = drawing.links[i];
        const auto [from, to] = siblingsAround(drawing, link);
        const auto isPointOf = [&](std::size_t end, std::size_t state) {
            return drawing.shapes[end].border != Border::None && drawing.shapes[end].parent == state;
        };
        // An entry point is on the top and an exit point on the bottom, whichever way their transitions go.
        if (drawing.shapes[drawing.shapes[from].parent].form == Form::Region)
            isBackward[i] =
                order[to] > order[from] && !isPointOf(link.source, from) && !isPointOf(link.target, to);
        else
            isBackward[i] =
                drawing.shapes[from].border == Border::Bottom || drawing.shapes[to].border == Border::Top;
    }
    return isBackward;
}

void hookExternalTransitions(Drawing& drawing) {
    for (Link& link : drawing.links) {
        for (const auto& [end, other] : {std::pair{link.source, link.target}, {link.target, link.source}}) {
            if (drawing.shapes[end].form == Form::Composite && !link.isLocal && drawing.holds(end, other))
                hook(link.route, drawing.shapes[end].box);
            std::ranges::reverse(link.route);
        }
    }
}

void fillStatesWithRegions(Drawing& drawing) {
    constexpr double near = 12;
    std::map<std::size_t, Extent> filled;
    for (const Shape& shape : drawing.shapes)
        if (shape.form == Form::Region)
            filled[shape.parent].add(shape.box);
    for (Shape& region : drawing.shapes) {
        if (region.form != Form::Region)
            continue;
        const Shape& state = drawing.shapes[region.parent];
        const Rect all = filled[region.parent].rect();
        const Rect& box = region.box;
        const Point from{box.x < all.x + near ? state.box.x : box.x,
                         box.y < all.y + near ? state.box.y + headOf(state).y : box.y};
        const Point to{box.right() > all.right() - near ? state.box.right() : box.right(),
                       box.bottom() > all.bottom() - near ? state.box.bottom() : box.bottom()};
        region.box = {from.x, from.y, to.x - from.x, to.y - from.y};
    }
}

} // namespace fumlvm::report
