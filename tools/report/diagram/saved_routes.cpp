#include "tools/report/diagram/saved_layout.h"

#include <cmath>

namespace fumlvm::report {
namespace {

/// Our sizes are not quite Papyrus's, so a line that was level or upright may now be out by this much.
constexpr double slantTolerance = 14;

bool liesIn(const Shape& shape, Point point) {
    const Point half = shape.box.size() * 0.5;
    const double x = std::abs(point.x - shape.box.centre().x) / half.x;
    const double y = std::abs(point.y - shape.box.centre().y) / half.y;
    if (shape.form == Form::Diamond)
        return x + y <= 1;
    return shape.isRound() ? std::hypot(x, y) <= 1 : std::max(x, y) <= 1;
}

/// Where the line from `inside` to `outside` leaves a shape. One that stays in a state ends on its border.
Point exitFrom(const Shape& shape, Point inside, Point outside) {
    if (liesIn(shape, outside))
        return shape.isState() ? nearestOnBorder(shape.box, inside).first : inside;
    for (int halving = 0; halving < 16; ++halving) {
        const Point middle = (inside + outside) * 0.5;
        (liesIn(shape, middle) ? inside : outside) = middle;
    }
    return inside;
}

/// Small shapes are aimed at in the middle, whatever point of them the modeller happened to hit.
Point anchorOf(const Shape& shape, Point fraction) {
    const Rect& box = shape.box;
    const auto along = [&](double length, double part) {
        if (shape.isState())
            return std::clamp(length * part, 6.0, length - 6);
        return length * (length > 40 ? std::clamp(part, 0.1, 0.9) : 0.5);
    };
    return shape.form == Form::Object
               ? box.centre()
               : box.corner() + Point{along(box.width, fraction.x), along(box.height, fraction.y)};
}

Point aligned(Point point, Point with) {
    return {std::abs(point.x - with.x) < slantTolerance ? with.x : point.x,
            std::abs(point.y - with.y) < slantTolerance ? with.y : point.y};
}

/// Moves the end of a line along a state's border, if that makes it level or upright.
void slide(const Shape& shape, Point& end, Point next) {
    if (const Point moved = aligned(end, next); shape.isState() && liesIn(shape, moved))
        end = moved;
}

void straighten(std::vector<Point>& points) {
    for (std::size_t i = 1; i + 1 < points.size(); ++i)
        points[i] = aligned(points[i], points[i - 1]);
    if (points.size() > 2)
        points[points.size() - 2] = aligned(points[points.size() - 2], points.back());
}

} // namespace

std::pair<Point, Border> nearestOnBorder(const Rect& box, Point point) {
    const Point within{std::clamp(point.x, box.x, box.right()), std::clamp(point.y, box.y, box.bottom())};
    return std::ranges::min({std::pair{Point{box.x, within.y}, Border::Left},
                             {{box.right(), within.y}, Border::Right},
                             {{within.x, box.y}, Border::Top},
                             {{within.x, box.bottom()}, Border::Bottom}},
                            {}, [&](const std::pair<Point, Border>& side) {
                                return std::hypot(side.first.x - point.x, side.first.y - point.y);
                            });
}

std::vector<Point> cornersOf(const Drawing& drawing, const Link& link, const Notation::Connector& connector,
                             double enlargement) {
    const Shape& source = drawing.shapes[link.source];
    const Shape& target = drawing.shapes[link.target];
    const Point from = anchorOf(source, connector.sourceAnchor);
    const Point to = anchorOf(target, connector.targetAnchor);
    std::vector<Point> points{from};
    for (const auto& [first, second] : connector.bends) {
        const double weight =
            static_cast<double>(points.size()) / static_cast<double>(connector.bends.size() + 1);
        points.push_back(second ? (from + first * enlargement) * (1 - weight) +
                                      (to + *second * enlargement) * weight
                                : first * enlargement);
    }
    points.push_back(to);
    straighten(points);
    slide(target, points.back(), points[points.size() - 2]);
    slide(source, points.front(), points[1]);
    points.front() = exitFrom(source, points.front(), points[1]);
    points.back() = exitFrom(target, points.back(), points[points.size() - 2]);
    return points;
}

} // namespace fumlvm::report
