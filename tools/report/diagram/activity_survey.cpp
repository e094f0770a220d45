#include "tools/report/diagram/activity_captions.h"
#include "tools/report/diagram/survey.h"
#include "vm/model/uml.h"

#include <fmt/core.h>

#include <unordered_map>

namespace fumlvm::report {
namespace {

bool waitsForTime(const Element& action) {
    const Element* trigger = action.ref("trigger");
    return trigger && trigger->ref("event") && trigger->ref("event")->is(Metaclass::TimeEvent);
}

Form formOf(const Element& node) {
    switch (node.metaclass()) {
    case Metaclass::InitialNode: return Form::Initial;
    case Metaclass::ActivityFinalNode: return Form::Final;
    case Metaclass::FlowFinalNode: return Form::FlowFinal;
    case Metaclass::ForkNode:
    case Metaclass::JoinNode: return Form::Bar;
    case Metaclass::DecisionNode:
    case Metaclass::MergeNode: return Form::Diamond;
    case Metaclass::ExpansionNode: return Form::Expansion;
    case Metaclass::SendSignalAction:
    case Metaclass::BroadcastSignalAction: return Form::Send;
    case Metaclass::AcceptCallAction:
    case Metaclass::AcceptEventAction: return waitsForTime(node) ? Form::Timer : Form::Accept;
    default: break;
    }
    if (node.is(Metaclass::ObjectNode))
        return node.is(Metaclass::Pin) ? Form::Pin : Form::Object;
    return node.is(Metaclass::StructuredActivityNode) ? Form::Structured : Form::Action;
}

const Element* regionOf(const Element& node) {
    const Element* region =
        node.ref("regionAsInput") ? node.ref("regionAsInput") : node.ref("regionAsOutput");
    return region && region->is(Metaclass::ExpansionRegion) ? region : nullptr;
}

Border borderOf(const Element& node) {
    if (node.is(Metaclass::Pin))
        return node.is(Metaclass::InputPin) || node.role() == "loopVariable" ? Border::Top : Border::Bottom;
    if (!node.is(Metaclass::ActivityParameterNode))
        return Border::None;
    const std::string_view direction =
        node.ref("parameter") ? node.ref("parameter")->text("direction").value_or("in") : "inout";
    const bool isOutput = direction == "inout" ? node.ref("incoming") != nullptr : direction != "in";
    return isOutput ? Border::Bottom : Border::Top;
}

/// Walks an activity, and adds what it finds to a drawing.
class ActivitySurvey {
public:
    explicit ActivitySurvey(Drawing& drawing) : drawing_(drawing) {}

    void addActivity(const Element& activity) {
        addContents(add({.element = &activity, .form = Form::Frame}));
        for (const Element* edge : edges_) {
            const bool isHandler = edge->is(Metaclass::ExceptionHandler);
            const auto source = shapes_.find(isHandler ? edge->owner() : edge->ref("source"));
            const auto target = shapes_.find(edge->ref(isHandler ? PropertyName("handlerBody") : "target"));
            if (source != shapes_.end() && target != shapes_.end() && source->second > 0 &&
                target->second > 0)
                drawing_.links.push_back({edge, source->second, target->second, captionOf(*edge)});
        }
    }

private:
    std::size_t add(Shape shape) {
        if (shape.element) {
            shape.caption = captionOf(*shape.element);
            if (!shape.isGroup())
                shapes_.emplace(shape.element, drawing_.shapes.size());
        }
        drawing_.shapes.push_back(std::move(shape));
        return drawing_.shapes.size() - 1;
    }

    void addNode(const Element& node, std::size_t parent, Border border) {
        if (shapes_.contains(&node))
            return;
        const std::size_t shape = add({&node, formOf(node), parent, border});
        if (const Element* called = behaviorBehind(node))
            drawing_.shapes[shape].opens = {called};
        for (const Element* child : node.children()) {
            if (child->is(Metaclass::Pin))
                addNode(*child, shape, borderOf(*child));
            else if (child->is(Metaclass::ExceptionHandler))
                edges_.push_back(child);
        }
        if (node.is(Metaclass::StructuredActivityNode))
            addContents(shape);
    }

    void addContents(std::size_t shape) {
        const Element& container = *drawing_.shapes[shape].element;
        for (const auto& [key, border] : {std::pair{PropertyName("inputElement"), Border::Top},
                                          {PropertyName("outputElement"), Border::Bottom}})
            for (const Element* node : container.refs(key))
                if (node->is(Metaclass::ExpansionNode))
                    addNode(*node, shape, border);
        for (const Element* node : nodesOf(container))
            if (!regionOf(*node))
                addNode(*node, shape, borderOf(*node));
        std::ranges::copy(edgesOf(container), std::back_inserter(edges_));
        addGroups(container, shape);
        addSections(container, shape);
    }

    void addGroups(const Element& owner, std::size_t parent) {
        for (const Element* child : owner.children()) {
            if (child->is(Metaclass::InterruptibleActivityRegion)) {
                addGroup({child, Form::Interruptible, parent}, child->refs("node"));
            } else if (child->is(Metaclass::ActivityPartition)) {
                addGroups(*child, parent);
                addGroup({child, Form::Lane, parent}, child->refs("node"));
            }
        }
    }

    void addSections(const Element& node, std::size_t parent) {
        const auto addSection = [&](std::string title, const Elements& nodes) {
            addGroup({.form = Form::Section, .parent = parent, .caption = {{}, {std::move(title)}}}, nodes);
        };
        addSection("setup", node.refs("setupPart"));
        addSection("test", node.refs("test"));
        addSection("body", node.refs("bodyPart"));
        int number = 0;
        for (const Element* clause : node.refs("clause")) {
            addSection(fmt::format("test {}", ++number), clause->refs("test"));
            addSection(fmt::format("body {}", number), clause->refs("body"));
        }
    }

    void addGroup(Shape group, const Elements& nodes) {
        for (const Element* node : nodes) {
            const auto found = shapes_.find(node);
            if (found == shapes_.end() || found->second == 0)
                continue;
            const Shape& member = drawing_.shapes[found->second];
            if (member.parent == group.parent && member.border == Border::None)
                group.members.push_back(found->second);
        }
        if (!group.members.empty())
            add(std::move(group));
    }

    Drawing& drawing_;
    std::unordered_map<const Element*, std::size_t> shapes_;
    Elements edges_;
};

} // namespace

void surveyActivity(const Element& activity, Drawing& drawing) {
    ActivitySurvey(drawing).addActivity(activity);
}

} // namespace fumlvm::report
