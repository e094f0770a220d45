// Reads GMF's notation model, in which a view nests in its parent's and points at a UML element.

#include "tools/report/diagram/notation.h"
#include "vm/support/file.h"
#include "vm/support/text.h"
#include "vm/xmi/xml.h"

namespace fumlvm::report {
namespace {

using Xml = tinyxml2::XMLElement;

std::string_view attributeOf(const Xml* element, const char* name) {
    const char* value = element ? element->Attribute(name) : nullptr;
    return value ? value : "";
}

/// The numbers of "(0.5,1.0)" or "[3, 1, -41, -17]".
std::vector<double> numbersIn(std::string_view text) {
    std::vector<double> numbers;
    if (text.size() > 2)
        for (const std::string_view part : split(text.substr(1, text.size() - 2), ","))
            numbers.push_back(coordinateIn(part));
    return numbers;
}

std::string shownId(const Xml& view) {
    const std::string_view href = attributeOf(view.FirstChildElement("element"), "href");
    return std::string(href.substr(href.rfind('#') + 1));
}

/// A compartment begins below its shape's name. Only the diagram of a state machine may say how far.
Point insetOf(const Xml& compartment, const Xml& shape) {
    const std::string_view shown = attributeOf(shape.FirstChildElement("element"), "xmi:type");
    if (shown == "uml:Region")
        return {};
    if (shown != "uml:State" && shown != "uml:StateMachine")
        return {5, 22};
    const double y = coordinateIn(attributeOf(compartment.FirstChildElement("layoutConstraint"), "y"));
    return {0, y > 0 ? y : 22};
}

void readViews(const Xml& parent, Point origin, Notation::Sheet& sheet) {
    for (const Xml* view = parent.FirstChildElement("children"); view;
         view = view->NextSiblingElement("children")) {
        const std::string id = shownId(*view);
        if (id.empty() || !attributeOf(view, "xmi:type").ends_with("Shape")) {
            readViews(*view, origin + insetOf(*view, parent), sheet);
            continue;
        }
        const Xml* bounds = view->FirstChildElement("layoutConstraint");
        const auto number = [&](const char* name) { return coordinateIn(attributeOf(bounds, name)); };
        const Point offset{number("x"), number("y")};
        const Rect box = Rect{0, 0, std::max(number("width"), 0.0), std::max(number("height"), 0.0)}.moved(
            origin + offset);
        sheet.views.try_emplace(
            id, Notation::View{box, offset.x != 0 || offset.y != 0 ? std::optional(offset) : std::nullopt});
        readViews(*view, box.corner(), sheet);
    }
}

Notation::Connector connectorOf(const Xml& edge) {
    // Papyrus puts this in place of the second pair when the first is absolute.
    constexpr double absoluteMark = -643984;
    const auto anchor = [&](const char* name) {
        const std::vector<double> at = numbersIn(attributeOf(edge.FirstChildElement(name), "id"));
        return at.size() == 2 ? Point{std::clamp(at[0], 0.0, 1.0), std::clamp(at[1], 0.0, 1.0)}
                              : Point{0.5, 0.5};
    };
    Notation::Connector connector{anchor("sourceAnchor"), anchor("targetAnchor"), {}};
    const std::vector<std::string_view> points =
        split(attributeOf(edge.FirstChildElement("bendpoints"), "points"), "$");
    // The first and last are the ends, which follow from the shapes.
    for (std::size_t i = 1; i + 1 < points.size(); ++i)
        if (const std::vector<double> at = numbersIn(points[i]); at.size() == 4)
            connector.bends.emplace_back(Point{at[0], at[1]}, at[2] == absoluteMark
                                                                  ? std::nullopt
                                                                  : std::optional(Point{at[2], at[3]}));
    return connector;
}

} // namespace

std::vector<Notation::Sheet> papyrusSheetsBeside(const std::filesystem::path& model) {
    const std::filesystem::path path = std::filesystem::path(model).replace_extension(".notation");
    std::vector<Notation::Sheet> sheets;
    if (std::error_code ignored; !std::filesystem::is_regular_file(path, ignored))
        return sheets;
    const XmlDocument document(readFile(path), path.string());
    const bool isSingle = std::string_view(document.root().Name()).ends_with(":Diagram");
    for (const Xml* diagram = isSingle ? &document.root() : document.root().FirstChildElement(); diagram;
         diagram = diagram->NextSiblingElement()) {
        const std::string_view type = attributeOf(diagram, "type");
        if (type.find("Activity") == std::string_view::npos &&
            type.find("StateMachine") == std::string_view::npos)
            continue;
        Notation::Sheet& sheet = sheets.emplace_back();
        readViews(*diagram, {}, sheet);
        for (const Xml* edge = diagram->FirstChildElement("edges"); edge;
             edge = edge->NextSiblingElement("edges"))
            sheet.connectors.try_emplace(shownId(*edge), connectorOf(*edge));
        sheet.connectors.erase("");
    }
    return sheets;
}

} // namespace fumlvm::report
