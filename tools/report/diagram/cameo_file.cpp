// Reads the diagrams of MagicDraw and Cameo. Each is a tree of symbols, under an element mdOwnedViews: in the
// model's XML, or as an entry of its archive. A symbol names the UML element that it shows, and has absolute
// coordinates: "x, y, width, height" for a shape, and "x, y; x, y; ..." for a path.

#include "tools/report/diagram/notation.h"
#include "vm/support/file.h"
#include "vm/support/text.h"
#include "vm/xmi/archive.h"
#include "vm/xmi/xml.h"

namespace fumlvm::report {
namespace {

using Symbol = tinyxml2::XMLElement;

std::string_view valueOf(const Symbol* element, const char* attribute) {
    const char* value = element ? element->Attribute(attribute) : nullptr;
    return value ? value : "";
}

std::string_view idNamedBy(const Symbol& symbol, const char* child) {
    const Symbol* reference = symbol.FirstChildElement(child);
    const std::string_view href = valueOf(reference, "href");
    return href.empty() ? valueOf(reference, "xmi:idref") : href.substr(href.rfind('#') + 1);
}

std::string_view geometryOf(const Symbol& symbol) {
    const Symbol* geometry = symbol.FirstChildElement("geometry");
    return geometry && geometry->GetText() ? geometry->GetText() : "";
}

std::optional<Rect> boxOf(const Symbol& symbol) {
    const std::vector<std::string_view> numbers = split(geometryOf(symbol), ",");
    if (numbers.size() != 4 || geometryOf(symbol).find(';') != std::string_view::npos)
        return std::nullopt;
    return Rect{coordinateIn(numbers[0]), coordinateIn(numbers[1]), std::max(coordinateIn(numbers[2]), 1.0),
                std::max(coordinateIn(numbers[3]), 1.0)};
}

std::vector<Point> pointsOf(const Symbol& path) {
    std::vector<Point> points;
    for (const std::string_view point : split(geometryOf(path), ";"))
        if (const std::vector<std::string_view> numbers = split(point, ","); numbers.size() == 2)
            points.push_back({coordinateIn(numbers[0]), coordinateIn(numbers[1])});
    return points;
}

/// Only its header stands for a partition. It runs along the whole swimlane.
Rect laneOf(const Rect& header, const Rect& swimlane) {
    return header.width > header.height
               ? Rect{header.x, header.y, header.width, swimlane.bottom() - header.y}
               : Rect{header.x, header.y, swimlane.right() - header.x, header.height};
}

class SheetReader {
public:
    Notation::Sheet read(const Symbol& views) {
        addSymbolsIn(views, {});
        for (const Symbol* path : paths_)
            addConnector(*path);
        // The frame may be hidden, or be far larger than what it holds.
        if (!sheet_.frame)
            sheet_.frame = {extent_.rect(), std::nullopt};
        return std::move(sheet_);
    }

private:
    struct Placed {
        std::string_view shown;
        Rect box;
    };

    void addSymbolsIn(const Symbol& list, const Rect& outer) {
        for (const Symbol* symbol = list.FirstChildElement("mdElement"); symbol;
             symbol = symbol->NextSiblingElement("mdElement")) {
            const std::optional<Rect> box = boxOf(*symbol);
            if (box)
                addShape(*symbol, *box, outer);
            else if (symbol->FirstChildElement("linkFirstEndID"))
                paths_.push_back(symbol);
            for (const Symbol* inner = symbol->FirstChildElement(); inner;
                 inner = inner->NextSiblingElement())
                addSymbolsIn(*inner, box.value_or(outer));
        }
    }

    void addShape(const Symbol& symbol, const Rect& box, const Rect& outer) {
        const std::string_view kind = valueOf(&symbol, "elementClass");
        const std::string_view shown = idNamedBy(symbol, "elementID");
        if (shown.empty() || kind.starts_with("TextBox"))
            return;
        const Notation::View view{kind == "SwimlaneHeader" ? laneOf(box, outer) : box,
                                  box.corner() - outer.corner()};
        if (kind == "DiagramFrame")
            sheet_.frame = view;
        else
            sheet_.views.try_emplace(std::string(shown), view);
        placed_.try_emplace(valueOf(&symbol, "xmi:id"), Placed{shown, box});
        extent_.add(box);
    }

    /// The first end of a path is usually the target, so it is read backwards.
    void addConnector(const Symbol& path) {
        std::vector<Point> points = pointsOf(path);
        const auto from = placed_.find(idNamedBy(path, "linkSecondEndID"));
        const auto to = placed_.find(idNamedBy(path, "linkFirstEndID"));
        if (points.size() < 2 || from == placed_.end() || to == placed_.end() ||
            idNamedBy(path, "elementID").empty())
            return;
        std::ranges::reverse(points);
        const auto anchor = [](const Rect& box, Point at) {
            return Point{std::clamp((at.x - box.x) / box.width, 0.0, 1.0),
                         std::clamp((at.y - box.y) / box.height, 0.0, 1.0)};
        };
        Notation::Connector connector{anchor(from->second.box, points.front()),
                                      anchor(to->second.box, points.back()),
                                      {},
                                      std::string(from->second.shown)};
        for (std::size_t i = 1; i + 1 < points.size(); ++i)
            connector.bends.emplace_back(points[i], std::nullopt);
        sheet_.connectors.try_emplace(std::string(idNamedBy(path, "elementID")), std::move(connector));
    }

    Notation::Sheet sheet_;
    std::map<std::string_view, Placed> placed_; ///< By the symbol's own id.
    std::vector<const Symbol*> paths_;
    Extent extent_;
};

void addSheets(const Symbol& element, std::vector<Notation::Sheet>& sheets) {
    if (std::string_view(element.Name()) == "mdOwnedViews")
        return sheets.push_back(SheetReader().read(element));
    for (const Symbol* child = element.FirstChildElement(); child; child = child->NextSiblingElement())
        addSheets(*child, sheets);
}

/// Spares all other files a second parse. The second spelling is UTF-16's.
bool mayHoldDiagrams(std::string_view bytes) {
    using namespace std::string_view_literals;
    return bytes.find("mdOwnedViews") != std::string_view::npos ||
           bytes.find("m\0d\0O\0w\0n"sv) != std::string_view::npos;
}

} // namespace

std::vector<Notation::Sheet> cameoSheetsIn(const std::filesystem::path& model) {
    std::vector<Notation::Sheet> sheets;
    if (std::error_code ignored; !std::filesystem::is_regular_file(model, ignored))
        return sheets;
    const auto add = [&](std::string text) {
        if (mayHoldDiagrams(text))
            addSheets(XmlDocument(std::move(text), model.string()).root(), sheets);
    };
    std::string bytes = readFile(model);
    if (!xmi::isArchive(bytes))
        add(std::move(bytes));
    else
        for (std::string& entry : xmi::diagramEntriesOf(bytes, model.string(), {}))
            add(std::move(entry));
    return sheets;
}

} // namespace fumlvm::report
