// Papyrus shows less than we do, often only names. So a diagram is enlarged until our words fit into it.

#include "tools/report/diagram/loops.h"
#include "tools/report/diagram/machine_shapes.h"
#include "tools/report/diagram/saved_layout.h"

#include <cmath>
#include <limits>

namespace fumlvm::report {
namespace {

/// Looking for overlaps takes quadratic time, and is not done for more shapes and links than this.
constexpr std::size_t mostCompared = 600;

/// Places beside a line for a caption of that size, the best first.
std::vector<Point> placesBeside(const std::vector<Point>& corners, Point size) {
    std::vector<std::pair<Point, Point>> stretches;
    for (std::size_t i = 1; i < corners.size(); ++i)
        stretches.emplace_back(corners[i - 1], corners[i] - corners[i - 1]);
    std::ranges::stable_sort(stretches, {},
                             [](const auto& each) { return -std::hypot(each.second.x, each.second.y); });
    std::vector<Point> places;
    for (const double along : {0.5, 0.35, 0.65, 0.2, 0.8}) {
        for (const auto& [start, heading] :
             std::span(stretches).first(std::min<std::size_t>(stretches.size(), 4))) {
            Point normal =
                Point{heading.y, -heading.x} * (1 / std::max(std::hypot(heading.x, heading.y), 1.0));
            normal = normal * (normal.x > normal.y ? 1 : -1);
            const double distance = (std::abs(normal.x) * size.x + std::abs(normal.y) * size.y) / 2 + 4;
            for (const double side : {1, -1})
                places.push_back(start + heading * along + normal * (side * distance));
        }
    }
    return places;
}

class MachineTracing {
public:
    MachineTracing(Drawing& drawing, const Notation::Sheet& sheet, double enlargement)
        : drawing_(drawing), shapes_(drawing.shapes), sheet_(sheet), enlargement_(enlargement),
          children_(shapes_.size()) {
        for (std::size_t i = 1; i < shapes_.size(); ++i)
            children_[shapes_[i].parent].push_back(i);
    }

    /// Gives the area in which things hide each other.
    double run() {
        place(0, {});
        fillStatesWithRegions(drawing_);
        const std::vector<std::vector<Point>> lines = route();
        if (shapes_.size() + lines.size() <= mostCompared)
            findObstacles(lines);
        for (std::size_t i = 0; i < lines.size(); ++i)
            if (!lines[i].empty() && !drawing_.links[i].caption.empty())
                placeCaption(drawing_.links[i], lines[i]);
        return clutter_;
    }

private:
    struct Obstacle {
        Rect box;
        double weight = 1;
    };

    Rect boundsOf(const Notation::View& view, Point usual) const {
        const Rect& given = view.bounds;
        const Point size{given.width > 0 ? given.width : usual.x, given.height > 0 ? given.height : usual.y};
        return Rect::around((given.corner() + size * 0.5) * enlargement_, size * enlargement_);
    }

    /// `spare` is the corner for a shape that the diagram does not show.
    void place(std::size_t index, Point spare) {
        Shape& shape = shapes_[index];
        const Notation::View* view = sheet_.viewOf(shape);
        const Point needed = shape.box.size();
        const Rect given = view ? boundsOf(*view, shape.isSymbol() ? Point{20, 20} : Point{40, 40})
                                : Rect{spare.x, spare.y, needed.x, needed.y};
        // A large enlargement is for the room between states, and not for theirs.
        const Point size =
            given.size() * (shape.isContainer() || !view ? 1 : std::min(1.0, 1.5 / enlargement_));
        if (shape.form == Form::Bar && view)
            shape.box =
                Rect::around(given.centre(), size.x > size.y ? Point{std::max(given.width, 52.0), 5}
                                                             : Point{5, std::max(given.height, 52.0)});
        else if (shape.isSymbol())
            shape.box = Rect::around(given.centre(), needed);
        else
            shape.box =
                Rect::around(given.centre(), {std::max(size.x, needed.x), std::max(size.y, needed.y)});
        if (shape.isContainer())
            placeContents(index);
        placePoints(index);
    }

    /// What the diagram does not show goes in a row below what it does.
    void placeContents(std::size_t container) {
        Shape& owner = shapes_[container];
        const bool isRegion = owner.form == Form::Region;
        const double head = isRegion ? 0 : headOf(owner).y;
        Point spare = owner.box.corner() + Point{isRegion ? 20.0 : 0.0, head + (isRegion ? 20 : 0)};
        for (const bool isShown : {true, false}) {
            for (const std::size_t child : children_[container]) {
                const Shape& shape = shapes_[child];
                if (shape.border != Border::None || (sheet_.viewOf(shape) != nullptr) != isShown)
                    continue;
                place(child, spare);
                owner.box = owner.box.joined(isRegion ? shape.box.joined(captionBox(shape)).padded(8, 8)
                                                      : shape.box.padded(head, 0));
                if (isShown)
                    spare.y = std::max(spare.y, shape.box.bottom() + (isRegion ? 40 : 0));
                else
                    spare.x = shape.box.right() + (isRegion ? 90 : 0);
            }
        }
    }

    /// Those that the diagram does not show go down the left side if they lead in, and else down the right.
    void placePoints(std::size_t state) {
        const Rect& box = shapes_[state].box;
        const auto count = static_cast<double>(children_[state].size());
        double number = 0;
        for (const std::size_t child : children_[state]) {
            Shape& point = shapes_[child];
            ++number;
            if (point.border == Border::None)
                continue;
            const Notation::View* view = sheet_.viewOf(point);
            const auto [at, side] =
                nearestOnBorder(box, view ? boundsOf(*view, {20, 20}).centre()
                                          : Point{point.border == Border::Top ? box.x : box.right(),
                                                  box.y + box.height * number / (count + 1)});
            point.box = Rect::around(at, point.box.size());
            point.border = side;
        }
    }

    /// Gives each link's corners; none for a loop that the modeller has not shaped.
    std::vector<std::vector<Point>> route() {
        std::vector<std::vector<Point>> lines;
        std::map<std::pair<std::size_t, std::size_t>, double> untouched;
        for (Link& link : drawing_.links) {
            Notation::Connector connector = sheet_.connectorOf(*link.element);
            if (link.source == link.target && connector.bends.empty()) {
                lines.emplace_back();
                continue;
            }
            lines.push_back(cornersOf(drawing_, link, connector, enlargement_));
            if (connector.bends.empty() && connector.sourceAnchor.x == 0.5 && connector.sourceAnchor.y == 0.5)
                if (const double before = untouched[std::minmax(link.source, link.target)]++; before > 0)
                    lines.back() = cornersOf(drawing_, link, bent(lines.back(), 36 * before), enlargement_);
            for (const Point corner : lines.back())
                lineTo(link.route, corner);
        }
        Loops(drawing_).route();
        return lines;
    }

    /// A way round a straight line that another link has taken.
    Notation::Connector bent(const std::vector<Point>& line, double distance) const {
        const Point heading = line.back() - line.front();
        const Point aside =
            Point{heading.y, -heading.x} * (distance / std::max(std::hypot(heading.x, heading.y), 1.0));
        return {{0.5, 0.5},
                {0.5, 0.5},
                {{(line.front() + heading * 0.5 + aside) * (1 / enlargement_), std::nullopt}}};
    }

    void findObstacles(const std::vector<std::vector<Point>>& lines) {
        for (const std::vector<std::size_t>& siblings : children_)
            for (const std::size_t a : siblings)
                for (const std::size_t b : siblings)
                    if (a < b && isFreeNode(shapes_[a]) && isFreeNode(shapes_[b]))
                        clutter_ += shapes_[a].box.padded(16, 16).overlap(shapes_[b].box);
        for (const Shape& shape : shapes_) {
            obstacles_.push_back({captionBox(shape)});
            if (!shape.isContainer())
                obstacles_.push_back({shape.box.padded(3, 3)});
            else if (shape.form != Form::Region)
                addBorder(shape.box, headOf(shape).y);
        }
        for (const std::vector<Point>& line : lines)
            for (std::size_t i = 1; i < std::min<std::size_t>(line.size(), 8); ++i)
                addStretch(line[i - 1], line[i]);
    }

    /// A label across a border is harder to read than the little that is hidden would suggest.
    void addBorder(const Rect& box, double head) {
        constexpr double weight = 8;
        obstacles_.insert(obstacles_.end(), {{{box.x, box.y, box.width, head}},
                                             {{box.x - 2, box.y, 4, box.height}, weight},
                                             {{box.right() - 2, box.y, 4, box.height}, weight},
                                             {{box.x, box.bottom() - 2, box.width, 4}, weight}});
    }

    /// As a row of dots.
    void addStretch(Point from, Point to) {
        const int dots = std::clamp(static_cast<int>(std::hypot(to.x - from.x, to.y - from.y) / 10), 1, 40);
        for (int i = 0; i <= dots; ++i)
            obstacles_.push_back(
                {Rect::around(from + (to - from) * (static_cast<double>(i) / dots), {4, 4})});
    }

    void placeCaption(Link& link, const std::vector<Point>& line) {
        const Point size = link.caption.size();
        double least = std::numeric_limits<double>::infinity();
        for (const Point place : placesBeside(line, size)) {
            double hidden = 0;
            for (const auto& [obstacle, weight] : obstacles_)
                hidden += weight * obstacle.overlap(Rect::around(place, size));
            if (hidden < least)
                link.captionCentre = place;
            if (least = std::min(least, hidden); least == 0)
                break;
        }
        clutter_ += least;
        if (!obstacles_.empty())
            obstacles_.push_back({Rect::around(link.captionCentre, size).padded(2, 4)});
    }

    Drawing& drawing_;
    std::vector<Shape>& shapes_;
    const Notation::Sheet& sheet_;
    double enlargement_;
    std::vector<std::vector<std::size_t>> children_;
    std::vector<Obstacle> obstacles_;
    double clutter_ = 0;
};

} // namespace

void traceMachine(Drawing& drawing, const Notation::Sheet& sheet) {
    // Each further step must uncover a few letters.
    constexpr double priceOfEnlargement = 250;
    const Drawing unplaced = drawing;
    double least = std::numeric_limits<double>::infinity();
    for (const double enlargement : {1.3, 1.6, 2.0, 2.5, 3.2}) {
        if (priceOfEnlargement * enlargement >= least)
            break;
        Drawing trial = unplaced;
        const double cost =
            MachineTracing(trial, sheet, enlargement).run() + priceOfEnlargement * enlargement;
        if (cost < least)
            drawing = std::move(trial);
        least = std::min(least, cost);
    }
}

} // namespace fumlvm::report
