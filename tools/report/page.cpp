#include "tools/report/page.h"

#include "tools/report/assets.h"
#include "tools/report/diagram/export.h"
#include "vm/model/uml.h"

#include <set>

namespace fumlvm::report {
namespace {

constexpr std::size_t mostDiagramBytes = 4'000'000;

auto placeOf(const Location& location) {
    return std::tuple(location.file, location.line, location.element, location.id);
}

/// The part of a diagram that stands for an element: an edge for its guard, a node for its parameter.
const Element* drawnFor(const Element& element) {
    if (element.is(Metaclass::Parameter))
        for (const Element* node : nodesOf(*element.owner()))
            if (node->ref("parameter") == &element)
                return node;
    for (const Element* part = &element; part; part = part->owner())
        for (const Metaclass drawn : {Metaclass::ActivityNode, Metaclass::ActivityEdge,
                                      Metaclass::ExceptionHandler, Metaclass::Activity})
            if (part->is(drawn))
                return part;
    return activityBehind(element);
}

const Element* activityAround(const Element& element) {
    return element.is(Metaclass::Activity) ? &element : enclosing(element, Metaclass::Activity);
}

/// The locations that the diagnostics name, each with what is drawn for it.
std::vector<std::pair<Location, const Element*>> subjectsOf(const Diagnostics& diagnostics,
                                                            const Model& model) {
    std::set<std::pair<std::string_view, int>> named;
    for (const Diagnostic& diagnostic : diagnostics) {
        named.emplace(diagnostic.location.id, diagnostic.location.line);
        for (const Related& related : diagnostic.related)
            named.emplace(related.location.id, related.location.line);
    }
    std::vector<std::pair<Location, const Element*>> subjects;
    for (const Element& element : model.elements())
        if (const Element* drawn =
                named.contains({element.id(), element.line()}) ? drawnFor(element) : nullptr)
            subjects.emplace_back(element.location(), drawn);
    return subjects;
}

/// Replaces each {{name}} of the markup. What is put in is not searched again.
std::string filled(std::string_view markup, const std::map<std::string_view, std::string_view>& parts) {
    std::string text;
    for (std::size_t open = 0; (open = markup.find("{{")) != std::string_view::npos;) {
        const std::size_t close = markup.find("}}", open);
        text.append(markup.substr(0, open)).append(parts.at(markup.substr(open + 2, close - open - 2)));
        markup.remove_prefix(close + 2);
    }
    return text.append(markup);
}

/// JSON has a '<' only in strings. Without any, nothing in it can end the script element around it.
std::string scriptSafe(std::string_view json) {
    std::string safe;
    for (const char c : json)
        c == '<' ? safe += "\\u003c" : safe += c;
    return safe;
}

} // namespace

Page::Page(std::string title, LayoutOptions layout) : title_(std::move(title)), layout_(std::move(layout)) {
    data_.beginObject().key("version").integer(version).key("title").string(title_);
}

Diagnostics Page::add(const Model& model, const Diagnostics& diagnostics, const FiringCounts* counts,
                      const Element* foremost) {
    std::map<const Element*, int> urgency;
    if (counts)
        for (const auto& [element, count] : *counts)
            urgency[activityAround(*element)] = 1;
    for (const auto& [location, drawn] : subjectsOf(diagnostics, model)) {
        keys_.emplace(placeOf(location), firstKey_ + drawn->index());
        urgency[activityAround(*drawn)] = 2;
    }
    urgency[foremost] = 3;
    Elements activities;
    for (const Element& element : model.elements())
        if (element.is(Metaclass::Activity) &&
            (urgency.contains(&element) || &element.document() == &model.documents().front()))
            activities.push_back(&element);
    std::ranges::sort(activities, {}, [&](const Element* activity) {
        return std::pair(-urgency[activity], activity->index());
    });

    std::vector<Drawing> drawings = drawingsThatFit(activities);
    const Diagnostics warnings = layOut(drawings, layout_);
    if (std::ranges::count(warnings, "missing-tool", &Diagnostic::code) > 0)
        layout_.dot.clear();
    for (const Drawing& drawing : drawings)
        writeDiagram(drawing, counts);
    firstKey_ += model.elements().empty() ? 0 : model.elements().back().index() + 1;
    return warnings;
}

/// By a low estimate, which only saves laying out what writeDiagram would refuse.
std::vector<Drawing> Page::drawingsThatFit(const Elements& activities) {
    constexpr std::size_t leastBytesOfPart = 200;
    std::vector<Drawing> drawings;
    std::size_t bytes = diagramBytes_;
    for (const Element* activity : activities) {
        Drawing drawing(*activity);
        const std::size_t more = (drawing.shapes.size() + drawing.links.size()) * leastBytesOfPart;
        if (bytes + more > mostDiagramBytes) {
            undrawn_.push_back(activity->label());
        } else {
            bytes += more;
            drawings.push_back(std::move(drawing));
        }
    }
    return drawings;
}

void Page::writeDiagram(const Drawing& drawing, const FiringCounts* counts) {
    const Element& activity = drawing.activity();
    const auto keyOf = [&](const Element* element) { return element ? firstKey_ + element->index() : 0; };
    JsonWriter json;
    const auto writePart = [&](const Element& element, const Element* from, const Element* to) {
        const auto counted = counts ? counts->find(&element) : FiringCounts::const_iterator();
        json.beginArray()
            .count(keyOf(&element))
            .string(nameOf(element.metaclass()))
            .string(shortened(element.name(), 300));
        json.integer(element.line()).count(keyOf(from)).count(keyOf(to));
        json.count(counts && counted != counts->end() ? counted->second : 0).end();
    };
    json.beginObject()
        .key("name")
        .string(activity.qualifiedName())
        .key("file")
        .string(activity.document().path);
    json.key("layout").string(drawing.layout).key("isCounted").boolean(counts != nullptr);
    json.key("svg").string(svgElement(drawing, firstKey_)).key("parts").beginArray();
    for (const Shape& shape : drawing.shapes)
        if (!shape.isGroup())
            writePart(*shape.element, drawing.shapes[shape.parent].element,
                      shape.form == Form::Frame ? nullptr : activityBehind(*shape.element));
    for (const Link& link : drawing.links)
        writePart(*link.element, drawing.shapes[link.source].element, drawing.shapes[link.target].element);
    std::string text = scriptSafe(json.end().end().take());
    if (diagramBytes_ + text.size() > mostDiagramBytes) {
        undrawn_.push_back(activity.label());
    } else {
        diagramBytes_ += text.size();
        diagrams_.push_back(std::move(text));
    }
}

void Page::writePlace(const Location& location) {
    const auto key = keys_.find(placeOf(location));
    data_.key("file")
        .string(location.file)
        .key("line")
        .integer(location.line)
        .key("element")
        .string(location.element);
    data_.key("key").count(key == keys_.end() ? 0 : key->second);
}

void Page::writeDiagnostics(const Diagnostics& diagnostics) {
    constexpr std::size_t mostListed = 500;
    std::vector<const Diagnostic*> listed;
    for (const Diagnostic& diagnostic : diagnostics)
        listed.push_back(&diagnostic);
    std::ranges::sort(listed, {}, [](const Diagnostic* each) {
        return std::pair(-static_cast<int>(each->severity), each);
    });
    listed.resize(std::min(listed.size(), mostListed));
    data_.key("unlisted").count(diagnostics.size() - listed.size()).key("diagnostics").beginArray();
    for (const Diagnostic* diagnostic : listed) {
        data_.beginObject()
            .key("severity")
            .string(nameOf(diagnostic->severity))
            .key("code")
            .string(diagnostic->code);
        data_.key("message")
            .string(shortened(diagnostic->message, 2000))
            .key("remedy")
            .string(diagnostic->remedy);
        writePlace(diagnostic->location);
        data_.key("related").beginArray();
        for (const Related& related : diagnostic->related) {
            data_.beginObject().key("message").string(related.message);
            writePlace(related.location);
            data_.end();
        }
        data_.end().end();
    }
    data_.end();
}

std::string Page::html(const Diagnostics& diagnostics) {
    constexpr std::size_t mostNamed = 20;
    writeDiagnostics(diagnostics);
    data_.key("undrawn").count(undrawn_.size()).key("undrawnNames").beginArray();
    for (const std::string& name : std::span(undrawn_).first(std::min(undrawn_.size(), mostNamed)))
        data_.string(name);
    data_.end().key("diagrams").beginArray();
    for (const std::string& diagram : diagrams_)
        data_.raw(diagram);
    return filled(pageMarkup, {{"title", escapedMarkup(title_)},
                               {"diagramStyle", diagramStyle},
                               {"pageStyle", pageStyle},
                               {"data", scriptSafe(data_.end().end().take())},
                               {"script", pageScript}});
}

} // namespace fumlvm::report
