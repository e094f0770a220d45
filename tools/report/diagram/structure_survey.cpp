// An internal block diagram. What a connector reaches within a part, a port or a value, sits on that part's
// border.

#include "tools/report/diagram/survey.h"
#include "tools/report/diagram/wording.h"
#include "tools/session/entries.h"
#include "vm/model/structure.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <map>

namespace fumlvm::report {
namespace {

/// "wheels: Wheel[4]", and below it what a constraint says.
Caption captionOfRole(const Element& property) {
    const Element* type = property.ref("type");
    const std::string count = multiplicityTextOf(property);
    Caption caption{wrapped(fmt::format("{}{}{}", plainName(property), type ? ": " + type->label() : "",
                                        count == "1" ? "" : "[" + count + "]"))};
    for (const Element* rule : isConstraintProperty(property) ? rulesOf({type}) : Elements())
        std::ranges::move(wrapped("{" + specificationText(rule->ref("specification")) + "}", 3, 24),
                          std::back_inserter(caption.note));
    return caption;
}

/// Empty if the end is incomplete.
Elements pathIfAny(const Element& end) try { return pathOf(end); } catch (const Error&) {
    return {};
}

class StructureSurvey {
public:
    explicit StructureSurvey(Drawing& drawing) : drawing_(drawing) {}

    void addClass(const Element& whole) {
        drawing_.shapes.push_back({.element = &whole, .form = Form::Frame, .caption = {{whole.label()}}});
        const Elements attributes = membersOf({&whole}, "ownedAttribute");
        for (const Element* attribute : attributes)
            if (isPart(*attribute) || attribute->is(Metaclass::Port))
                shapeOf(*attribute);
        for (const Element* connector : membersOf({&whole}, "ownedConnector"))
            addConnector(*connector);
        for (const Element* attribute : attributes)
            addLoosePorts(*attribute);
    }

private:
    std::size_t add(const Elements& path, Shape shape) {
        drawing_.shapes.push_back(std::move(shape));
        return shapes_[path] = drawing_.shapes.size() - 1;
    }

    /// An inherited connector names the property that a part redefines.
    std::size_t shapeOf(const Element& property) {
        if (const auto found = shapes_.find({&property}); found != shapes_.end())
            return found->second;
        for (const Element* redefined : redefinedBy(property))
            shapes_.try_emplace({redefined}, drawing_.shapes.size());
        if (property.is(Metaclass::Port))
            return add({&property}, {&property, Form::Pin, 0, Border::Top, {{}, {nameOfRole(property)}}});
        Shape shape{.element = &property,
                    .form = isConstraintProperty(property) ? Form::Action : Form::Object,
                    .caption = captionOfRole(property)};
        if (const Element* type = property.ref("type"); type && isPart(property)) {
            if (hasStructureDiagram(*type))
                shape.opens.push_back(type);
            if (const Element* behavior = behaviorBehind(*type))
                shape.opens.push_back(behavior);
        }
        return add({&property}, std::move(shape));
    }

    /// Parts of one type share their ports' elements, so a connector's end stands for the port.
    std::size_t shapeAt(const Elements& path, const Element* end, Border border) {
        const std::size_t outer = shapeOf(*path.front());
        if (path.size() == 1 || drawing_.shapes[outer].form == Form::Pin)
            return outer;
        if (const auto found = shapes_.find(path); found != shapes_.end())
            return found->second;
        std::vector<std::string> names;
        for (const Element* step : std::span(path).subspan(1))
            names.push_back(nameOfRole(*step));
        return add(path, {end, Form::Pin, outer, border, {{}, {shortened(join(names, "."), 40)}}});
    }

    /// A connector has no direction, so it runs down from the frame, through the parts, to the constraints.
    std::pair<int, std::size_t> levelOf(const Element& property) {
        const std::size_t shape = shapeOf(property);
        const Form form = drawing_.shapes[shape].form;
        return {form == Form::Pin ? 0 : form == Form::Object ? 1 : 2, shape};
    }

    void addConnector(const Element& connector) {
        Elements ends = connector.refs("end");
        if (ends.size() != 2)
            return;
        std::array paths{pathIfAny(*ends[0]), pathIfAny(*ends[1])};
        if (paths[0].empty() || paths[1].empty())
            return;
        const auto first = levelOf(*paths[0].front());
        if (levelOf(*paths[1].front()) < first) {
            std::swap(paths[0], paths[1]);
            std::swap(ends[0], ends[1]);
        }
        const std::size_t upper = shapeAt(paths[0], ends[0], Border::Bottom);
        const std::size_t lower = shapeAt(paths[1], ends[1], Border::Top);
        Caption caption;
        if (!hasStockName(connector))
            caption.note = wrapped(plainName(connector));
        drawing_.links.push_back({&connector, upper, lower, std::move(caption)});
    }

    void addLoosePorts(const Element& part) {
        if (!isPart(part) || part.is(Metaclass::Port))
            return;
        for (const Element* port : membersOf({part.ref("type")}, "ownedAttribute"))
            if (port->is(Metaclass::Port))
                shapeAt({&part, port}, nullptr, Border::Bottom);
    }

    Drawing& drawing_;
    std::map<Elements, std::size_t> shapes_; ///< By the properties that lead to each.
};

} // namespace

void surveyStructure(const Element& whole, Drawing& drawing) {
    StructureSurvey(drawing).addClass(whole);
}

} // namespace fumlvm::report
