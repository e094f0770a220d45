#include "tools/report/diagram/papyrus_layout.h"

namespace fumlvm::report {

bool isFreeNode(const Shape& shape) {
    return shape.border == Border::None && !shape.isGroup() && shape.form != Form::Frame &&
           shape.form != Form::Region && shape.form != Form::Missing;
}

const Notation::View* Notation::Sheet::viewOf(const Shape& shape) const {
    const auto found = shape.element ? views.find(shape.element->id()) : views.end();
    return found == views.end() ? nullptr : &found->second;
}

Notation::Connector Notation::Sheet::connectorOf(const Element& edge) const {
    const auto found = connectors.find(edge.id());
    return found == connectors.end() ? Connector{{0.5, 0.5}, {0.5, 0.5}, {}} : found->second;
}

bool Notation::applyTo(Drawing& drawing) const {
    const Sheet* fullest = nullptr;
    std::ptrdiff_t most = std::ranges::count_if(drawing.shapes, isFreeNode) * 2 / 3;
    for (const Sheet& sheet : sheets_) {
        if (!sheet.viewOf(drawing.shapes.front()))
            continue;
        const std::ptrdiff_t shown = std::ranges::count_if(
            drawing.shapes, [&](const Shape& shape) { return isFreeNode(shape) && sheet.viewOf(shape); });
        if (shown > most) {
            most = shown;
            fullest = &sheet;
        }
    }
    if (fullest)
        drawing.isMachine() ? traceMachine(drawing, *fullest) : traceActivity(drawing, *fullest);
    return fullest != nullptr;
}

} // namespace fumlvm::report
