#include "tools/report/parts.h"

#include "tools/report/diagram/export.h"
#include "tools/report/diagram/wording.h"
#include "tools/session/json.h"
#include "vm/support/text.h"

namespace fumlvm::report {
namespace {

class PartWriter {
public:
    PartWriter(JsonWriter& json, const Drawing& drawing, std::size_t firstKey, const FiringCounts* counts)
        : json_(json), drawing_(drawing), firstKey_(firstKey), counts_(counts) {}

    void writeAll() {
        for (const Shape& shape : drawing_.shapes)
            if (shape.element && !shape.isGroup() && shape.form != Form::Region)
                writeShape(shape);
        for (const Link& link : drawing_.links)
            write(*link.element, drawing_.shapes[link.source].element, drawing_.shapes[link.target].element,
                  link.particulars);
    }

private:
    std::size_t keyOf(const Element* element) const { return element ? firstKey_ + element->index() : 0; }

    void writeShape(const Shape& shape) {
        const Shape& parent = drawing_.shapes[shape.parent];
        Lines rows;
        for (const Row& row : shape.rows)
            if (!row.transition)
                rows.push_back(row.particulars.label);
        write(*shape.element, (parent.form == Form::Region ? drawing_.shapes[parent.parent] : parent).element,
              nullptr, {join(rows, "\n"), shape.opens, shape.isInherited});
        for (const Row& row : shape.rows)
            if (row.transition)
                write(*row.transition, shape.element, shape.element, row.particulars);
    }

    void write(const Element& element, const Element* from, const Element* to,
               const Particulars& particulars) {
        json_.beginArray()
            .count(keyOf(&element))
            .string(kindNameOf(element))
            .string(shortened(element.name(), 300));
        json_.integer(element.line()).count(keyOf(from)).count(keyOf(to));
        json_.count(counts_ && counts_->contains(&element) ? counts_->at(&element) : 0);
        if (!particulars.opens.empty() || !particulars.label.empty() || particulars.isInherited) {
            json_.beginArray();
            for (const Element* opened : particulars.opens)
                json_.count(keyOf(opened));
            json_.end().string(shortened(particulars.label, 2000)).boolean(particulars.isInherited);
        }
        json_.end();
    }

    JsonWriter& json_;
    const Drawing& drawing_;
    std::size_t firstKey_;
    const FiringCounts* counts_;
};

} // namespace

std::string diagramJson(const Drawing& drawing, std::size_t firstKey, const FiringCounts* counts) {
    const Element& subject = drawing.subject();
    if (drawing.isStructure())
        counts = nullptr;
    JsonWriter json;
    json.beginObject()
        .key("name")
        .string(subject.qualifiedName())
        .key("file")
        .string(subject.document().path);
    json.key("layout").string(drawing.layout).key("isCounted").boolean(counts != nullptr);
    json.key("svg").string(svgElement(drawing, firstKey)).key("parts").beginArray();
    PartWriter(json, drawing, firstKey, counts).writeAll();
    return json.end().end().take();
}

} // namespace fumlvm::report
