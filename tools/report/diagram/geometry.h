#pragma once

// Lengths are CSS pixels, and y grows downwards.

#include <algorithm>
#include <optional>
#include <vector>

namespace fumlvm::report {

struct Point {
    double x = 0;
    double y = 0;

    friend Point operator+(Point a, Point b) { return {a.x + b.x, a.y + b.y}; }
    friend Point operator-(Point a, Point b) { return {a.x - b.x, a.y - b.y}; }
    friend Point operator*(Point a, double factor) { return {a.x * factor, a.y * factor}; }
};

struct Rect {
    double x = 0;
    double y = 0;
    double width = 0;
    double height = 0;

    static Rect around(Point centre, Point size) {
        return {centre.x - size.x / 2, centre.y - size.y / 2, size.x, size.y};
    }

    double right() const { return x + width; }
    double bottom() const { return y + height; }
    Point corner() const { return {x, y}; }
    Point size() const { return {width, height}; }
    Point centre() const { return {x + width / 2, y + height / 2}; }
    Rect moved(Point by) const { return {x + by.x, y + by.y, width, height}; }
    Rect padded(double top, double others) const {
        return {x - others, y - top, width + 2 * others, height + top + others};
    }
    /// The area that they share.
    double overlap(const Rect& other) const {
        return std::max(0.0, std::min(right(), other.right()) - std::max(x, other.x)) *
               std::max(0.0, std::min(bottom(), other.bottom()) - std::max(y, other.y));
    }
    Rect joined(const Rect& other) const {
        const Point least{std::min(x, other.x), std::min(y, other.y)};
        return {least.x, least.y, std::max(right(), other.right()) - least.x,
                std::max(bottom(), other.bottom()) - least.y};
    }
};

/// The smallest rectangle around all that is added to it.
class Extent {
public:
    void add(const Rect& rect) { rect_ = rect_ ? rect_->joined(rect) : rect; }
    void add(Point point) { add(Rect{point.x, point.y}); }
    bool empty() const { return !rect_; }
    Rect rect() const { return rect_.value_or(Rect()); }

private:
    std::optional<Rect> rect_;
};

/// A chain of cubic Bézier curves: a start, then two control points and an end for each.
using Route = std::vector<Point>;

inline void lineTo(Route& route, Point to) {
    if (!route.empty()) {
        const Point from = route.back();
        route.insert(route.end(), {from + (to - from) * (1.0 / 3), from + (to - from) * (2.0 / 3)});
    }
    route.push_back(to);
}

} // namespace fumlvm::report
