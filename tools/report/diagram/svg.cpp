#include "tools/report/assets.h"
#include "tools/report/diagram/export.h"

#include <fmt/core.h>

#include <cmath>

namespace fumlvm::report {
namespace {

std::string at(Point point) {
    return fmt::format("{:g} {:g}", std::round(point.x * 2) / 2, std::round(point.y * 2) / 2);
}

std::string rectangle(const Rect& box, int radius, std::string_view style = "body") {
    return fmt::format("<rect class='{}' x='{:.0f}' y='{:.0f}' width='{:.0f}' height='{:.0f}' rx='{}'/>",
                       style, box.x, box.y, box.width, box.height, radius);
}

std::string circle(Point centre, double radius, std::string_view style) {
    return fmt::format("<circle class='{}' cx='{:.1f}' cy='{:.1f}' r='{:g}'/>", style, centre.x, centre.y,
                       radius);
}

std::string path(std::string_view style, const std::string& steps) {
    return fmt::format("<path class='{}' d='{}'/>", style, steps);
}

std::string polygon(std::initializer_list<Point> corners) {
    std::string steps;
    for (const Point corner : corners)
        steps += (steps.empty() ? "M" : "L") + at(corner);
    return path("body", steps + "Z");
}

std::string expansionSymbol(const Rect& box) {
    const bool isUpright = box.height > box.width;
    const Point cell = isUpright ? Point{0, box.height / 3} : Point{box.width / 3, 0};
    const std::string across = isUpright ? fmt::format("h{:g}", box.width) : fmt::format("v{:g}", box.height);
    return rectangle(box, 0) +
           path("mark", "M" + at(box.corner() + cell) + across + "M" + at(box.corner() + cell * 2) + across);
}

std::string cross(Point centre, double reach, std::string_view style = "mark") {
    return path(style, fmt::format("M{0}l{1:g} {1:g}m0 -{1:g}l-{1:g} {1:g}", at(centre - Point{reach, reach}),
                                   2 * reach));
}

std::string lettered(const Rect& box, std::string_view letters) {
    return circle(box.centre(), box.width / 2, "body") +
           fmt::format("<text class='sign mid' x='{:.0f}' y='{:.0f}'>{}</text>", box.centre().x,
                       box.centre().y + 4, letters);
}

std::string ruleAcross(const Rect& box, double below) {
    return path("rule", fmt::format("M{}h{:.0f}", at({box.x, box.y + below}), box.width));
}

std::string stateSymbol(const Shape& state) {
    const Rect& box = state.box;
    std::string symbol = rectangle(box, 11);
    if (!state.rows.empty())
        symbol += ruleAcross(box, nameHeightOf(state));
    if (state.form == Form::Composite)
        symbol += ruleAcross(box, headOf(state).y);
    if (state.form == Form::Submachine)
        symbol += rectangle({box.right() - 33, box.bottom() - 11, 9, 6}, 2, "mark") +
                  rectangle({box.right() - 19, box.bottom() - 11, 9, 6}, 2, "mark") +
                  path("mark", "M" + at({box.right() - 24, box.bottom() - 8}) + "h5");
    return symbol;
}

/// The dashed lines towards its neighbours on the left and above.
std::string regionSymbol(const Rect& box, const Shape& state) {
    std::string steps;
    if (box.x > state.box.x + 1)
        steps += fmt::format("M{}v{:.0f}", at(box.corner()), box.height);
    if (box.y > state.box.y + headOf(state).y + 1)
        steps += fmt::format("M{}h{:.0f}", at(box.corner()), box.width);
    return steps.empty() ? "" : path("divider", steps);
}

std::string roundSymbol(const Shape& shape) {
    const Point centre = shape.box.centre();
    const double radius = shape.box.width / 2;
    switch (shape.form) {
    case Form::Final: return circle(centre, radius, "body") + circle(centre, radius - 4.5, "solid");
    case Form::FlowFinal: return circle(centre, radius, "body") + cross(centre, 7.5);
    case Form::ShallowHistory: return lettered(shape.box, "H");
    case Form::DeepHistory: return lettered(shape.box, "H*");
    case Form::Missing: return lettered(shape.box, "?");
    case Form::EntryPoint: return circle(centre, radius, "body");
    case Form::ExitPoint: return circle(centre, radius, "body") + cross(centre, 5);
    case Form::Terminate: return circle(centre, radius, "unseen") + cross(centre, radius - 1, "body");
    default: return circle(centre, radius, "body solid");
    }
}

/// The sign that there is a diagram behind it.
std::string rakeOf(const Shape& shape) {
    const Point start{shape.box.right() - 18, shape.box.bottom() - 7};
    return shape.opens.empty() ? "" : path("mark", "M" + at(start) + "v-5h10v5m-5 0v-10");
}

std::string symbolOf(const Shape& shape) {
    constexpr double notch = 12;
    const Rect& box = shape.box;
    const auto [x, y] = box.centre();
    const double right = box.right();
    const double bottom = box.bottom();
    switch (shape.form) {
    case Form::Frame: return rectangle(box, 14);
    case Form::Lane:
        return rectangle(box, 0) +
               path("mark", fmt::format("M{}h{:.0f}", at({box.x, box.y + 24}), box.width));
    case Form::Send:
        return polygon(
            {box.corner(), {right - notch, box.y}, {right, y}, {right - notch, bottom}, {box.x, bottom}});
    case Form::Accept:
        return polygon({box.corner(), {right, box.y}, {right, bottom}, {box.x, bottom}, {box.x + notch, y}});
    case Form::Timer: return polygon({box.corner(), {right, box.y}, {box.x, bottom}, {right, bottom}});
    case Form::Diamond: return polygon({{x, box.y}, {right, y}, {x, bottom}, {box.x, y}});
    case Form::Object: return rectangle(box, 0) + rakeOf(shape);
    case Form::Pin: return rectangle(box, 0);
    case Form::Code: return shape.element ? rectangle(box, 3) : "";
    case Form::Expansion: return expansionSymbol(box);
    case Form::Bar: return rectangle(box, 1, "body solid");
    case Form::State:
    case Form::Submachine:
    case Form::Composite: return stateSymbol(shape);
    case Form::Action: return rectangle(box, 9) + rakeOf(shape);
    default: return shape.isRound() ? roundSymbol(shape) : rectangle(box, 8);
    }
}

std::string captionText(const Caption& caption, const Rect& box, bool isCentred) {
    std::string text;
    double y = box.y;
    const auto write = [&](const std::vector<std::string>& lines, std::string_view style, double leading) {
        for (const std::string& line : lines) {
            y += leading;
            text += fmt::format("<text class='{}{}' x='{:.0f}' y='{:.0f}'>{}</text>", style,
                                isCentred ? " mid" : "", isCentred ? box.centre().x : box.x, y - leading / 4,
                                escapedMarkup(line));
        }
    };
    write(caption.title, "name", Caption::titleLeading);
    write(caption.note, "note", Caption::noteLeading);
    return text;
}

std::string_view styleOf(const Shape& shape) {
    switch (shape.form) {
    case Form::Frame: return "frame";
    case Form::Structured: return "node structured";
    case Form::Lane: return "lane";
    case Form::Interruptible: return "region";
    case Form::State:
    case Form::Submachine: return "node state";
    case Form::Composite: return "node state composite";
    case Form::Region: return "compartment";
    case Form::Missing: return "missing";
    case Form::Code: return shape.element ? "node action code" : "code";
    case Form::Section: return "section";
    case Form::Object: return "node object";
    case Form::Pin:
    case Form::Expansion: return "node pin";
    default: return shape.isSymbol() && shape.form != Form::Timer ? "node control" : "node action";
    }
}

std::string part(const Element* element, std::size_t firstKey, std::string_view style, bool isInherited,
                 const std::string& contents) {
    return fmt::format("<g class='{}{}'{}>{}</g>\n", style, isInherited ? " inherited" : "",
                       element ? fmt::format(" data-key='{}'", firstKey + element->index()) : "", contents);
}

/// An internal transition is a part of its own. Any other row belongs to its state, and may lead to a
/// diagram.
std::string rowText(const Row& row, const Rect& box, std::size_t firstKey) {
    const std::string text = captionText(row.caption, box, false);
    if (row.transition)
        return part(row.transition, firstKey, "node row", row.particulars.isInherited,
                    rectangle(box.padded(1, 1).joined(box.moved({-4, 0})).joined(box.moved({4, 0})), 3) +
                        text);
    return row.particulars.opens.empty()
               ? text
               : fmt::format("<g data-opens='{}'>{}</g>", firstKey + row.particulars.opens.front()->index(),
                             text);
}

std::string shapeText(const Drawing& drawing, const Shape& shape, std::size_t firstKey) {
    const Rect box = captionBox(shape);
    const bool isCentred = std::abs(box.centre().x - shape.box.centre().x) < 8 && !shape.isContainer() &&
                           shape.form != Form::Pin && shape.form != Form::Code;
    std::string contents =
        shape.form == Form::Region ? regionSymbol(shape.box, drawing.shapes[shape.parent]) : symbolOf(shape);
    contents += captionText(shape.caption, box, isCentred);
    const std::vector<Rect> boxes = rowBoxes(shape);
    for (std::size_t i = 0; i < boxes.size(); ++i)
        contents += rowText(shape.rows[i], boxes[i], firstKey);
    return part(shape.element, firstKey, styleOf(shape), shape.isInherited, contents);
}

std::string arrowhead(const Route& route) {
    const Point tip = route.back();
    const auto distance = [&](Point point) { return std::hypot(point.x - tip.x, point.y - tip.y); };
    const auto behind =
        std::find_if(route.rbegin(), route.rend(), [&](Point point) { return distance(point) > 4; });
    if (behind == route.rend())
        return "";
    const Point back = (*behind - tip) * (7 / distance(*behind));
    const Point aside = Point{-back.y, back.x} * 0.5;
    return path("head", "M" + at(tip + back + aside) + "L" + at(tip) + "L" + at(tip + back - aside));
}

std::string linkText(const Link& link, std::size_t firstKey) {
    std::string steps;
    for (std::size_t i = 0; i < link.route.size(); ++i)
        steps += (i == 0 ? "M" : i == 1 ? "C" : " ") + at(link.route[i]);
    return part(link.element, firstKey, link.element->is(Metaclass::Transition) ? "edge transition" : "edge",
                link.particulars.isInherited,
                path("line", steps) + (link.element->is(Metaclass::Connector) ? "" : arrowhead(link.route)) +
                    captionText(link.caption, Rect::around(link.captionCentre, link.caption.size()),
                                !link.caption.isLabel));
}

Rect viewBoxOf(const Drawing& drawing) {
    Extent extent;
    for (const Shape& shape : drawing.shapes)
        extent.add(shape.box.joined(captionBox(shape)));
    for (const Link& link : drawing.links) {
        for (const Point point : link.route)
            extent.add(point);
        if (!link.caption.empty())
            extent.add(Rect::around(link.captionCentre, link.caption.size()));
    }
    return extent.rect().padded(12, 12);
}

std::string svgWith(const Drawing& drawing, std::size_t firstKey, const std::string& head) {
    const Rect view = viewBoxOf(drawing);
    std::string text = fmt::format(
        "<svg xmlns='http://www.w3.org/2000/svg' class='diagram' viewBox='{0:.0f} {1:.0f} {2:.0f} {3:.0f}' "
        "width='{2:.0f}' height='{3:.0f}'>\n{4}",
        view.x, view.y, view.width, view.height, head);
    const auto isBehindLinks = [](const Shape& shape) {
        return shape.isContainer() && shape.form != Form::Structured;
    };
    for (const Shape& shape : drawing.shapes)
        text += isBehindLinks(shape) ? shapeText(drawing, shape, firstKey) : "";
    for (const Link& link : drawing.links)
        text += linkText(link, firstKey);
    for (const Shape& shape : drawing.shapes)
        text += isBehindLinks(shape) ? "" : shapeText(drawing, shape, firstKey);
    return text + "</svg>\n";
}

} // namespace

std::string svgElement(const Drawing& drawing, std::size_t firstKey) {
    return svgWith(drawing, firstKey, "");
}

std::string svgFile(const Drawing& drawing) {
    return "<?xml version='1.0' encoding='UTF-8'?>\n" +
           svgWith(drawing, 0,
                   fmt::format("<title>{}</title>\n<style>\n{}</style>\n",
                               escapedMarkup(drawing.subject().label()), diagramStyle));
}

std::string escapedMarkup(std::string_view text) {
    std::string escaped;
    for (const char c : text) {
        switch (c) {
        case '&': escaped += "&amp;"; break;
        case '<': escaped += "&lt;"; break;
        case '>': escaped += "&gt;"; break;
        case '"': escaped += "&quot;"; break;
        case '\'': escaped += "&#39;"; break;
        // XML 1.0 has no way to write control characters.
        default: escaped += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
        }
    }
    return escaped;
}

} // namespace fumlvm::report
