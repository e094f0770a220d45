#include "tools/report/diagram/nesting.h"

#include "tools/report/diagram/machine_shapes.h"

#include <cmath>

namespace fumlvm::report {
namespace {

Graph::Vertex vertexFor(const Shape& shape) {
    Graph::Vertex vertex{.box = shape.box};
    if (shape.form == Form::Diamond)
        vertex.outline = Graph::Outline::Diamond;
    else if (shape.isRound())
        vertex.outline = Graph::Outline::Circle;
    if (shape.border != Border::None)
        vertex.row = shape.border == Border::Top ? Graph::Row::First : Graph::Row::Last;
    if (!shape.caption.empty() && !shape.isContainer())
        vertex.captionRoom = std::max(0.0, captionBox(shape).right() - shape.box.right());
    return vertex;
}

/// Makes a route, which starts at `shape`, meet it as UML draws that. `outwards` is 1 below it, -1 above.
void dock(Route& route, const Shape& shape, double outwards) {
    const Rect& box = shape.box;
    Point at{box.centre().x, box.centre().y + outwards * box.height / 2};
    if (shape.form == Form::Bar) {
        const double side = route[3].y > box.centre().y ? 1 : -1;
        at = {std::clamp(at.x + (route[3].x - at.x) / 2, box.x + 5, box.right() - 5),
              box.centre().y + side * box.height / 2};
        route[1] = {at.x, at.y + (route[3].y - at.y) / 2};
    } else if (shape.border != Border::None) {
        route[1] = {at.x, at.y + outwards * std::max(std::abs(route[3].y - at.y) / 2, 6.0)};
    } else {
        return;
    }
    route[0] = at;
}

} // namespace

Nesting::Nesting(Drawing& drawing)
    : drawing_(drawing), shapes_(drawing.shapes), loops_(drawing), isReversed_(backwardLinks(drawing)),
      children_(shapes_.size()), depths_(shapes_.size()) {
    for (std::size_t i = 0; i < shapes_.size(); ++i) {
        if (i > 0) {
            children_[shapes_[i].parent].push_back(i);
            depths_[i] = depths_[shapes_[i].parent] + 1;
        }
        if (shapes_[i].isContainer()) {
            levels_[i];
            deepest_ = std::max(deepest_, depths_[i]);
        }
    }
    loops_.makeRoom();
    std::vector<std::size_t> arrivals(shapes_.size());
    std::vector<std::size_t> departures(shapes_.size());
    for (std::size_t link = 0; link < drawing.links.size(); ++link) {
        ++departures[drawing.links[link].source];
        ++arrivals[drawing.links[link].target];
        if (!loops_.has(link))
            cut(link);
    }
    for (std::size_t i = 0; i < arrivals.size(); ++i) {
        if (shapes_[i].form == Form::Bar)
            shapes_[i].box.width =
                std::min(20 + 18 * static_cast<double>(std::max(arrivals[i], departures[i])), 240.0);
        if (!shapes_[i].isContainer())
            placePins(i);
    }
    vertices_.resize(shapes_.size());
}

std::size_t Nesting::addGate(std::size_t shape, Border border) {
    shapes_.push_back({.form = Form::Gate, .parent = shape, .border = border, .box = {0, 0, 2, 0}});
    children_[shape].push_back(shapes_.size() - 1);
    children_.emplace_back();
    depths_.push_back(depths_[shape] + 1);
    return shapes_.size() - 1;
}

/// Where an action has pins, its control flows get a place of their own among them. So does each transition
/// among the connection points of a submachine state.
std::size_t Nesting::attachment(std::size_t shape, Border border) {
    bool hasPins = false;
    for (const std::size_t child : children_[shape]) {
        if (shapes_[shape].isContainer() || shapes_[child].border != border)
            continue;
        if (shapes_[child].form == Form::Gate && !shapes_[shape].isState())
            return child;
        hasPins = true;
    }
    return hasPins ? addGate(shape, border) : shape;
}

/// The container in which an edge between two shapes meets the first. A structured node's pin has two sides.
std::size_t Nesting::levelOf(std::size_t shape, std::size_t other) const {
    const std::size_t parent = shapes_[shape].parent;
    if (shapes_[shape].border == Border::None || parent == 0)
        return parent;
    while (other != 0 && shapes_[other].parent != parent)
        other = shapes_[other].parent;
    return other != 0 && shapes_[parent].isContainer() ? parent : shapes_[parent].parent;
}

bool Nesting::hasRegions(std::size_t container) const {
    return drawing_.isMachine() && shapes_[container].form != Form::Region;
}

/// The upper and the lower one. A composite state meets its own substates on the inside of its border.
std::pair<std::size_t, std::size_t> Nesting::endsOf(std::size_t link) {
    std::size_t upper = drawing_.links[link].source;
    std::size_t lower = drawing_.links[link].target;
    if (isReversed_[link])
        std::swap(upper, lower);
    if (shapes_[upper].form == Form::Composite && drawing_.holds(upper, lower))
        return {addGate(upper, Border::Top), attachment(lower, Border::Top)};
    if (shapes_[lower].form == Form::Composite && drawing_.holds(lower, upper))
        return {attachment(upper, Border::Bottom), addGate(lower, Border::Bottom)};
    return {attachment(upper, Border::Bottom), attachment(lower, Border::Top)};
}

/// A flow's caption is near its decision or its target, and a transition's in the outermost region.
Nesting::Leg& Nesting::legForCaption(std::vector<Leg>& legs) const {
    if (!drawing_.isMachine())
        return shapes_[drawing_.links[legs.front().link].source].form == Form::Diamond ? legs.front()
                                                                                       : legs.back();
    return *std::ranges::min_element(legs, {}, [&](const Leg& leg) {
        return std::pair(hasRegions(leg.container), depths_[leg.container]);
    });
}

void Nesting::cut(std::size_t link) {
    auto [source, target] = endsOf(link);
    std::size_t from = levelOf(source, target);
    std::size_t to = levelOf(target, source);
    std::vector<Leg> outward;
    std::vector<Leg> inward;
    while (from != to) {
        if (depths_[from] >= depths_[to]) {
            outward.push_back({from, source, addGate(from, Border::Bottom), link});
            source = outward.back().target;
            from = shapes_[from].parent;
        } else {
            inward.push_back({to, addGate(to, Border::Top), target, link});
            target = inward.back().source;
            to = shapes_[to].parent;
        }
    }
    outward.push_back({from, source, target, link});
    outward.insert(outward.end(), inward.rbegin(), inward.rend());
    legForCaption(outward).hasCaption = true;
    for (const Leg& leg : outward) {
        levels_[leg.container].legs.push_back(legs_.size());
        legs_.push_back(leg);
    }
}

/// Pins are spread evenly, and the action widens until their names fit between them.
void Nesting::placePins(std::size_t action) {
    Rect& box = shapes_[action].box;
    std::map<Border, std::vector<std::size_t>> sides;
    for (const std::size_t pin : children_[action])
        sides[shapes_[pin].border].push_back(pin);
    for (const auto& [border, pins] : sides)
        for (const std::size_t pin : pins)
            if (pin != pins.back() || pins.size() > 2)
                box.width = std::max(box.width, static_cast<double>(pins.size()) *
                                                    (shapes_[pin].caption.size().x + pinSize + 10));
    for (const auto& [border, pins] : sides) {
        for (std::size_t i = 0; i < pins.size(); ++i) {
            Rect& pin = shapes_[pins[i]].box;
            const double out = shapes_[pins[i]].isRound() ? 0 : pin.height / 2;
            pin = Rect::around({box.width * (static_cast<double>(i) + 0.5) / static_cast<double>(pins.size()),
                                border == Border::Top ? -out : box.height + out},
                               pin.size());
        }
    }
}

Graph::End Nesting::endAt(std::size_t shape, std::size_t container) const {
    if (shapes_[shape].parent == container)
        return {vertices_[shape], std::nullopt};
    return {vertices_[shapes_[shape].parent], shapes_[shape].box.centre().x};
}

void Nesting::buildGraph(std::size_t container, Level& level) {
    Graph& graph = level.graph;
    graph.keepsEdgesApart = drawing_.isMachine();
    for (const std::size_t child : children_[container]) {
        if (!shapes_[child].isGroup()) {
            vertices_[child] = graph.vertices.size();
            graph.vertices.push_back(vertexFor(shapes_[child]));
            graph.vertices.back().captionRoom += loops_.roomBeside(child);
        }
    }
    // A node can be in one cluster only, and there its lane comes first.
    for (const bool isLane : {true, false}) {
        for (const std::size_t child : children_[container]) {
            const Shape& group = shapes_[child];
            if (!group.isGroup() || (group.form == Form::Lane) != isLane)
                continue;
            for (const std::size_t member : group.members)
                if (auto& cluster = graph.vertices[vertices_[member]].cluster; !cluster)
                    cluster = graph.clusters.size();
            graph.clusters.push_back({isLane, group.caption.size().x});
        }
    }
    for (const std::size_t index : level.legs) {
        Leg& leg = legs_[index];
        leg.edge = graph.edges.size();
        graph.edges.push_back({endAt(leg.source, container), endAt(leg.target, container),
                               leg.hasCaption ? drawing_.links[leg.link].caption.size() : Point()});
    }
}

std::vector<Graph*> Nesting::open(std::size_t depth) {
    std::vector<Graph*> graphs;
    for (auto& [container, level] : levels_) {
        if (depths_[container] == depth) {
            buildGraph(container, level);
            if (!hasRegions(container))
                graphs.push_back(&level.graph);
        }
    }
    return graphs;
}

/// Around the contents, and through the middle of what sits on the border.
Rect Nesting::outlineOf(std::size_t container, const Level& level) {
    Extent contents;
    std::map<Border, Extent> borders;
    for (const std::size_t child : children_[container]) {
        Shape& shape = shapes_[child];
        shape.box =
            shape.isGroup() ? boxAroundMembers(drawing_, shape) : level.graph.vertices[vertices_[child]].box;
        if (shape.form == Form::Lane)
            shape.box = shape.box.joined(shape.box.moved({0, -26})).joined(shape.box.moved({0, 12}));
        contents.add(shape.box.joined(shape.box.moved({loops_.roomBeside(child), 0})));
        if (!shape.caption.empty())
            contents.add(captionBox(shape));
        for (const std::size_t pin : children_[child])
            if (shapes_[pin].border != Border::None && !shapes_[pin].caption.empty())
                contents.add(captionBox(shapes_[pin]).moved(shape.box.corner()));
        borders[shape.border].add(shape.box);
    }
    for (const Graph::Edge& edge : level.graph.edges) {
        for (const Point point : edge.route)
            contents.add(point);
        if (edge.captionSize.x > 0)
            contents.add(Rect::around(edge.captionCentre, edge.captionSize));
    }
    const Rect padded = container == 0 ? contents.rect().padded(40, 24)
                                       : contents.rect().padded(24, drawing_.isMachine() ? 22 : 12);
    const double titleWidth = captionBox(shapes_[container]).width + 24;
    const bool hasTop = borders.contains(Border::Top);
    const Extent& inner = borders[Border::None];
    double top = hasTop ? borders[Border::Top].rect().centre().y : padded.y;
    double bottom =
        borders.contains(Border::Bottom) ? borders[Border::Bottom].rect().centre().y : padded.bottom();
    if (!inner.empty()) {
        top = std::min(top, inner.rect().y - 24);
        bottom = std::max(bottom, inner.rect().bottom() + 12);
    }
    const double left =
        hasTop && container == 0 ? std::min(padded.x, borders[Border::Top].rect().x - titleWidth) : padded.x;
    return {left, top, std::max(padded.right() - left, titleWidth), std::max(bottom - top, 30.0)};
}

Rect Nesting::outlineAroundRegions(std::size_t container, Level& level) {
    Rect outline = layOutAbreast(level.graph, headOf(shapes_[container]));
    outline.height = std::max(outline.height, shapes_[container].box.height);
    for (const std::size_t child : children_[container]) {
        Shape& shape = shapes_[child];
        shape.box = level.graph.vertices[vertices_[child]].box;
        for (const std::size_t gate : children_[child])
            if (shapes_[gate].border == Border::Bottom)
                shapes_[gate].box.y = shape.box.height;
    }
    return outline;
}

/// Lanes are as tall as their container, and neighbours share a line.
void Nesting::fitLanes(std::size_t container, const Rect& outline) {
    std::vector<Rect*> lanes;
    for (const std::size_t child : children_[container])
        if (shapes_[child].form == Form::Lane)
            lanes.push_back(&shapes_[child].box);
    std::ranges::sort(lanes, {}, &Rect::x);
    double top = outline.y + 34;
    double bottom = outline.bottom() - 24;
    for (const Rect* lane : lanes) {
        top = std::min(top, lane->y);
        bottom = std::max(bottom, lane->bottom());
    }
    for (std::size_t i = 0; i < lanes.size(); ++i) {
        Rect& lane = *lanes[i];
        lane = {lane.x, top, lane.width, bottom - top};
        const double gap = i > 0 ? lane.x - lanes[i - 1]->right() : 0;
        const auto standsBetween = [&](std::size_t child) {
            const Shape& shape = shapes_[child];
            return shape.border == Border::None && shape.box.x > lane.x - gap && shape.box.right() < lane.x;
        };
        if (gap > 0 && std::ranges::none_of(children_[container], standsBetween)) {
            lanes[i - 1]->width += gap / 2;
            lane = {lane.x - gap / 2, lane.y, lane.width + gap / 2, lane.height};
        }
    }
}

void Nesting::close(std::size_t depth) {
    for (auto& [container, level] : levels_) {
        if (depths_[container] != depth)
            continue;
        const Rect outline =
            hasRegions(container) ? outlineAroundRegions(container, level) : outlineOf(container, level);
        fitLanes(container, outline);
        level.origin = outline.corner();
        shapes_[container].box = outline.moved(Point() - level.origin);
        for (const std::size_t child : children_[container]) {
            Shape& shape = shapes_[child];
            shape.box = shape.box.moved(Point() - level.origin);
            if (shape.border != Border::None)
                shape.box.y = (shape.border == Border::Top ? 0 : outline.height) - shape.box.height / 2;
        }
    }
}

Route Nesting::routeOf(const Leg& leg) const {
    const Level& level = levels_.at(leg.container);
    Route route = level.graph.edges[leg.edge].route;
    for (Point& point : route)
        point = point - level.origin + shapes_[leg.container].box.corner();
    // Between a state and its regions there is no route yet, and Graphviz gives up on one now and then.
    if (route.size() < 4 || route.size() % 3 != 1) {
        route = {shapes_[leg.source].box.centre()};
        lineTo(route, shapes_[leg.target].box.centre());
    }
    const auto outwards = [&](const Shape& shape) {
        return (shape.border == Border::Bottom) != (shape.parent == leg.container) ? 1 : -1;
    };
    for (const std::size_t end : {leg.source, leg.target}) {
        dock(route, shapes_[end], outwards(shapes_[end]));
        std::ranges::reverse(route);
    }
    // The last stretch into a pin is straight, so that the arrowhead sits on it.
    if (const Shape& target = shapes_[leg.target];
        target.form == Form::Pin || target.form == Form::Expansion) {
        const Point tip = route.back();
        for (Point& point : std::span(route).last(2))
            point.y += 6 * outwards(target);
        lineTo(route, tip);
    }
    return route;
}

void Nesting::finish() {
    for (std::size_t i = 1; i < shapes_.size(); ++i)
        shapes_[i].box = shapes_[i].box.moved(shapes_[shapes_[i].parent].box.corner());
    for (const Leg& leg : legs_) {
        Link& link = drawing_.links[leg.link];
        const Route route = routeOf(leg);
        link.route.insert(link.route.end(), route.begin() + (link.route.empty() ? 0 : 1), route.end());
        if (const Level& level = levels_.at(leg.container); leg.hasCaption)
            link.captionCentre = level.graph.edges[leg.edge].captionCentre - level.origin +
                                 shapes_[leg.container].box.corner();
    }
    std::erase_if(shapes_, [](const Shape& shape) { return shape.form == Form::Gate; });
    for (std::size_t link = 0; link < isReversed_.size(); ++link)
        if (isReversed_[link])
            std::ranges::reverse(drawing_.links[link].route);
    loops_.route();
    hookExternalTransitions(drawing_);
    fillStatesWithRegions(drawing_);
}

} // namespace fumlvm::report
