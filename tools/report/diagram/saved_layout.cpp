#include "tools/report/diagram/saved_layout.h"

#include "vm/support/text.h"

#include <cmath>

namespace fumlvm::report {

double coordinateIn(std::string_view text) {
    constexpr double farthest = 1e6;
    const double number = parseReal(text).value_or(0);
    return std::abs(number) < farthest ? number : 0;
}

bool isFreeNode(const Shape& shape) {
    return shape.border == Border::None && !shape.isGroup() && shape.form != Form::Frame &&
           shape.form != Form::Region && shape.form != Form::Missing;
}

const Notation::View* Notation::Sheet::viewOf(const Shape& shape) const {
    if (frame && shape.form == Form::Frame)
        return &*frame;
    const auto found = shape.element ? views.find(shape.element->id()) : views.end();
    return found == views.end() ? nullptr : &found->second;
}

Notation::Connector Notation::Sheet::connectorOf(const Element& edge) const {
    const auto found = connectors.find(edge.id());
    Connector connector = found == connectors.end() ? Connector{{0.5, 0.5}, {0.5, 0.5}, {}} : found->second;
    const Element* target = edge.ref("target");
    if (!connector.start.empty() && target && target != edge.ref("source") &&
        target->id() == connector.start) {
        std::swap(connector.sourceAnchor, connector.targetAnchor);
        std::ranges::reverse(connector.bends);
    }
    return connector;
}

Notation::Notation(const std::filesystem::path& model) : sheets_(papyrusSheetsBeside(model)) {
    if (sheets_.empty())
        sheets_ = cameoSheetsIn(model);
    for (std::size_t sheet = 0; sheet < sheets_.size(); ++sheet)
        for (const auto& [id, view] : sheets_[sheet].views)
            sheetsShowing_.emplace(id, sheet);
}

const Notation::Sheet* Notation::fullestSheetOf(const Drawing& drawing) const {
    std::map<std::size_t, std::ptrdiff_t> counts;
    for (const Shape& shape : drawing.shapes)
        if (isFreeNode(shape) && shape.element)
            for (auto [entry, end] = sheetsShowing_.equal_range(shape.element->id()); entry != end; ++entry)
                ++counts[entry->second];
    const Sheet* fullest = nullptr;
    std::ptrdiff_t most = std::ranges::count_if(drawing.shapes, isFreeNode) * 2 / 3;
    for (const auto& [sheet, shown] : counts) {
        if (shown > most && sheets_[sheet].viewOf(drawing.shapes.front())) {
            most = shown;
            fullest = &sheets_[sheet];
        }
    }
    return fullest;
}

bool Notation::applyTo(Drawing& drawing) const {
    const Sheet* sheet = drawing.isStructure() ? nullptr : fullestSheetOf(drawing);
    if (!sheet)
        return false;
    drawing.isMachine() ? traceMachine(drawing, *sheet) : traceActivity(drawing, *sheet);
    drawing.layout = sheet->frame ? "cameo" : "papyrus";
    return true;
}

} // namespace fumlvm::report
