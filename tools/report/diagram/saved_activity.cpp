// Papyrus saves only what the modeller chose. The rest, such as the size of an action that was never
// resized or the side that a pin snapped to, is worked out here.

#include "tools/report/diagram/saved_layout.h"

#include <cmath>

namespace fumlvm::report {
namespace {

/// Spreads the diagram a little, which leaves room for the values of tokens.
constexpr double spread = 1.3;

/// Where the tool has saved the true size, the shape keeps its centre, and so its lines stay straight.
Point sizeInPlaceOf(Point given, const Shape& shape) {
    if (shape.form == Form::Bar)
        return given.x > given.y ? Point{std::max(given.x, 20.0), 5} : Point{5, std::max(given.y, 20.0)};
    return shape.isSymbol() ? shape.box.size()
                            : Point{std::max(given.x, shape.box.width), std::max(given.y, shape.box.height)};
}

class ActivityTracing {
public:
    ActivityTracing(Drawing& drawing, const Notation::Sheet& sheet)
        : drawing_(drawing), shapes_(drawing.shapes), sheet_(sheet), children_(shapes_.size()) {
        for (std::size_t i = 1; i < shapes_.size(); ++i)
            children_[shapes_[i].parent].push_back(i);
    }

    void run() {
        place(0, {});
        for (Link& link : drawing_.links)
            route(link);
    }

private:
    const Notation::View* viewOf(const Shape& shape) const { return sheet_.viewOf(shape); }

    void place(std::size_t index, Point spare) {
        Shape& shape = shapes_[index];
        const Notation::View* view = viewOf(shape);
        const Point corner = view ? view->bounds.corner() * spread : spare;
        const Point given = view ? view->bounds.size() * spread : Point();
        Point size{std::max(given.x, shape.box.width), std::max(given.y, shape.box.height)};
        if (view && sheet_.frame) {
            shape.box = Rect::around(corner + given * 0.5, sizeInPlaceOf(given, shape));
        } else if (shape.form == Form::Bar) {
            const double length = std::max({given.x, given.y, 52.0});
            shape.box = given.x > given.y ? Rect{corner.x, corner.y + 4, length, 5}
                                          : Rect{corner.x + 10, corner.y, 5, length};
        } else if (shape.isSymbol()) {
            shape.box = Rect::around(corner + size * 0.5, shape.box.size());
        } else {
            size.y = std::max(size.y, 44.0);
            shape.box = {corner.x, corner.y, size.x, size.y};
        }
        if (shape.isContainer())
            placeContents(index);
        placeOnBorder(index);
    }

    /// Nodes that the diagram does not show go in a row below those that it does.
    void placeContents(std::size_t container) {
        Rect& box = shapes_[container].box;
        const Point before{roomOn(Border::Left, container), roomOn(Border::Top, container)};
        const Point after{roomOn(Border::Right, container), roomOn(Border::Bottom, container)};
        const auto enclose = [&](const Shape& shape) {
            const Rect needed = shape.box.joined(captionBox(shape)).padded(container == 0 ? 34 : 20, 26);
            box = box.joined(needed.moved(Point() - before)).joined(needed.moved(after));
        };
        for (const std::size_t child : children_[container]) {
            if ((isFreeNode(shapes_[child]) || shapes_[child].isGroup()) && viewOf(shapes_[child])) {
                place(child, {});
                enclose(shapes_[child]);
            }
        }
        Point spare{box.x + 30, box.bottom()};
        for (const std::size_t child : children_[container]) {
            Shape& shape = shapes_[child];
            if (viewOf(shape) || shape.border != Border::None)
                continue;
            if (shape.isGroup()) {
                shape.box = boxAroundMembers(drawing_, shape);
            } else {
                place(child, spare);
                spare.x = shape.box.right() + 60;
            }
            enclose(shape);
        }
    }

    /// How much the parameter nodes on one side of a container reach into it.
    double roomOn(Border side, std::size_t container) const {
        double room = 0;
        for (const std::size_t child : children_[container]) {
            const Shape& shape = shapes_[child];
            if (shape.form == Form::Object && shape.border != Border::None && sideOf(shape) == side)
                room = std::max(
                    room,
                    (side == Border::Left || side == Border::Right ? shape.box.width : shape.box.height) / 2 +
                        24);
        }
        return room;
    }

    void placeOnBorder(std::size_t parent) {
        std::map<Border, std::vector<Shape*>> unplaced;
        for (const std::size_t child : children_[parent]) {
            Shape& shape = shapes_[child];
            const Notation::View* view = viewOf(shape);
            if (shape.border == Border::None)
                continue;
            shape.border = sideOf(shape);
            if (view && view->offset) {
                const Point half = shape.form == Form::Object ? Point{30, 16} : Point{8, 8};
                snap(shape, (sheet_.frame ? view->bounds.centre() : view->bounds.corner() + half) * spread);
            } else {
                unplaced[shape.border].push_back(&shape);
            }
        }
        for (const auto& [border, shapes] : unplaced)
            for (std::size_t i = 0; i < shapes.size(); ++i)
                snap(*shapes[i], freePlace(*shapes[i], (static_cast<double>(i) + 0.5) /
                                                           static_cast<double>(shapes.size())));
    }

    /// That far down its side, unless a neighbour is there already.
    Point freePlace(const Shape& shape, double fraction) const {
        const Rect& parent = shapes_[shape.parent].box;
        Point at{0, parent.y + parent.height * fraction};
        for (const std::size_t sibling : children_[shape.parent]) {
            const Shape& other = shapes_[sibling];
            if (other.border == shape.border && viewOf(other) && viewOf(other)->offset)
                at.y = other.box.centre().y > parent.centre().y
                           ? parent.y + parent.height * fraction / 2
                           : parent.bottom() - parent.height * fraction / 2;
        }
        return at;
    }

    /// In Papyrus's measure, which a container without a size of its own grows to.
    double contentHeightOf(std::size_t container) const {
        Extent extent;
        if (const Notation::View* own = viewOf(shapes_[container]))
            extent.add(own->bounds);
        for (const std::size_t child : children_[container])
            if (const Notation::View* view = viewOf(shapes_[child]); view && isFreeNode(shapes_[child]))
                extent.add(view->bounds.joined({view->bounds.x, view->bounds.y, 0, 40}));
        return extent.rect().height + 10;
    }

    /// Without a place of their own, inputs go to the left and outputs to the right.
    Border sideOf(const Shape& shape) const {
        const Notation::View* own = viewOf(shape);
        if (!own || !own->offset)
            return shape.border == Border::Top ? Border::Left : Border::Right;
        const Point offset = *own->offset;
        const std::size_t parent = shape.parent;
        if (std::min(offset.x, offset.y) <= 0)
            return offset.x < offset.y ? Border::Left : Border::Top;
        const Notation::View* view = viewOf(shapes_[parent]);
        const Point given = view ? view->bounds.size() : Point();
        const double height = given.y > 0                     ? given.y
                              : shapes_[parent].isContainer() ? contentHeightOf(parent)
                                                              : 40;
        return offset.y > height - (shapes_[parent].isContainer() ? 24 : 10) ? Border::Bottom : Border::Right;
    }

    /// An action's pins stand outside it; those of a container straddle its border.
    void snap(Shape& shape, Point near) const {
        const Shape& parent = shapes_[shape.parent];
        const bool isUpright = shape.border == Border::Left || shape.border == Border::Right;
        const Point size = shape.form == Form::Expansion && isUpright
                               ? Point{shape.box.height, shape.box.width}
                               : shape.box.size();
        const Point out = parent.isContainer() ? Point() : size * 0.5;
        const Rect& box = parent.box;
        Point at{std::clamp(near.x, box.x + 11, box.right() - 11),
                 std::clamp(near.y, box.y + 11, box.bottom() - 11)};
        if (isUpright)
            at.x = shape.border == Border::Left ? box.x - out.x : box.right() + out.x;
        else
            at.y = shape.border == Border::Top ? box.y - out.y : box.bottom() + out.y;
        shape.box = Rect::around(at, size);
    }

    void route(Link& link) const {
        const std::vector<Point> points =
            cornersOf(drawing_, link, sheet_.connectorOf(*link.element), spread);
        for (const Point point : points)
            lineTo(link.route, point);
        const Point heading = points[1] - points[0];
        const Point size = link.caption.size();
        const bool isSteep = std::abs(heading.y) > std::abs(heading.x);
        link.captionCentre =
            points[0] + heading * 0.5 + (isSteep ? Point{size.x / 2 + 6, 0} : Point{0, -size.y / 2 - 3});
    }

    Drawing& drawing_;
    std::vector<Shape>& shapes_;
    const Notation::Sheet& sheet_;
    std::vector<std::vector<std::size_t>> children_;
};

} // namespace

void traceActivity(Drawing& drawing, const Notation::Sheet& sheet) {
    ActivityTracing(drawing, sheet).run();
}

} // namespace fumlvm::report
