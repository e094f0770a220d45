#include "tools/report/page.h"

#include "tools/report/assets.h"
#include "tools/report/diagram/export.h"
#include "tools/report/parts.h"
#include "vm/model/structure.h"

#include <set>

namespace fumlvm::report {
namespace {

constexpr std::size_t mostDiagramBytes = 4'000'000;

auto placeOf(const Location& location) {
    return std::tuple(location.file, location.line, location.element, location.id);
}

/// A connector or a part; for any other member of a class that is drawn, the class.
const Element* drawnInStructure(const Element& element) {
    const Element* member = &element;
    while (member->owner() && !member->owner()->is(Metaclass::Classifier))
        member = member->owner();
    if (!member->owner() || !hasStructureDiagram(*member->owner()))
        return nullptr;
    const bool isShown =
        member->is(Metaclass::Connector) || (member->is(Metaclass::Property) && isPart(*member));
    return isShown ? member : member->owner();
}

/// The part of a diagram that stands for an element: an edge for its guard, a node for its parameter.
const Element* drawnFor(const Element& element) {
    if (element.is(Metaclass::Parameter))
        for (const Element* node : nodesOf(*element.owner()))
            if (node->ref("parameter") == &element)
                return node;
    for (const Element* part = &element; part; part = part->owner())
        for (const Metaclass drawn :
             {Metaclass::ActivityNode, Metaclass::ActivityEdge, Metaclass::ExceptionHandler,
              Metaclass::Activity, Metaclass::Vertex, Metaclass::Transition, Metaclass::StateMachine})
            if (part->is(drawn))
                return part;
    const Element* behind = diagramBehind(element);
    return behind ? behind : drawnInStructure(element);
}

const Element* diagramAround(const Element& element) {
    const Element* around = &element;
    while (around && !hasDiagram(*around))
        around = around->owner();
    return around;
}

/// An event lies apart from any diagram. It and its parts are shown at the first trigger that waits for it.
class FirstTriggers {
public:
    explicit FirstTriggers(const Model& model) {
        for (const Element& element : model.elements())
            if (element.is(Metaclass::Trigger))
                triggers_.emplace(element.ref("event"), &element);
    }

    const Element& standInFor(const Element& element) const {
        const Element* event = element.is(Metaclass::Event) ? &element : enclosing(element, Metaclass::Event);
        const auto found = event ? triggers_.find(event) : triggers_.end();
        return found == triggers_.end() ? element : *found->second;
    }

private:
    std::map<const Element*, const Element*> triggers_;
};

/// The locations that the diagnostics name, each with what is drawn for it.
std::vector<std::pair<Location, const Element*>> subjectsOf(const Diagnostics& diagnostics,
                                                            const Model& model) {
    std::set<std::pair<std::string_view, int>> named;
    for (const Diagnostic& diagnostic : diagnostics) {
        named.emplace(diagnostic.location.id, diagnostic.location.line);
        for (const Related& related : diagnostic.related)
            named.emplace(related.location.id, related.location.line);
    }
    const FirstTriggers triggers(model);
    std::vector<std::pair<Location, const Element*>> subjects;
    for (const Element& element : model.elements())
        if (const Element* drawn = named.contains({element.id(), element.line()})
                                       ? drawnFor(triggers.standInFor(element))
                                       : nullptr)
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
    enum Urgency : int { Ran = 1, HasFinding, RanAsMachine, Foremost };
    std::map<const Element*, int> urgency;
    const auto urge = [&](const Element* subject, int least) {
        urgency[subject] = std::max(urgency[subject], least);
    };
    if (counts)
        for (const auto& [element, count] : *counts)
            urge(diagramAround(*element), element->is(Metaclass::State) ? RanAsMachine : Ran);
    for (const auto& [location, drawn] : subjectsOf(diagnostics, model)) {
        keys_.emplace(placeOf(location), firstKey_ + drawn->index());
        urge(diagramAround(*drawn), HasFinding);
    }
    urge(foremost, Foremost);
    Elements subjects;
    for (const Element& element : model.elements())
        if (hasDiagram(element) &&
            (urgency.contains(&element) || &element.document() == &model.documents().front() ||
             !element.document().text.empty()))
            subjects.push_back(&element);
    std::ranges::sort(subjects, {},
                      [&](const Element* subject) { return std::pair(-urgency[subject], subject->index()); });

    std::vector<Drawing> drawings = drawingsThatFit(subjects);
    const Diagnostics warnings = layOut(drawings, layout_);
    if (std::ranges::count(warnings, "missing-tool", &Diagnostic::code) > 0)
        layout_.dot.clear();
    for (const Drawing& drawing : drawings)
        writeDiagram(drawing, counts);
    firstKey_ += model.elements().empty() ? 0 : model.elements().back().index() + 1;
    return warnings;
}

/// By a low estimate, which only saves laying out what writeDiagram would refuse.
std::vector<Drawing> Page::drawingsThatFit(const Elements& subjects) {
    constexpr std::size_t leastBytesOfPart = 200;
    std::vector<Drawing> drawings;
    std::size_t bytes = diagramBytes_;
    for (const Element* subject : subjects) {
        Drawing drawing(*subject);
        const std::size_t more = (drawing.shapes.size() + drawing.links.size()) * leastBytesOfPart;
        if (bytes + more > mostDiagramBytes) {
            undrawn_.push_back(subject->label());
        } else {
            bytes += more;
            drawings.push_back(std::move(drawing));
        }
    }
    return drawings;
}

void Page::writeDiagram(const Drawing& drawing, const FiringCounts* counts) {
    std::string text = scriptSafe(diagramJson(drawing, firstKey_, counts));
    if (diagramBytes_ + text.size() > mostDiagramBytes) {
        undrawn_.push_back(drawing.subject().label());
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
