#include "tools/report/diagram/activity_captions.h"

#include "tools/report/diagram/wording.h"
#include "vm/compile/triggers.h"
#include "vm/model/uml.h"
#include "vm/support/text.h"

#include <fmt/core.h>

namespace fumlvm::report {
namespace {

std::string eventText(const Element& action) {
    Lines events;
    for (const Element* trigger : action.refs("trigger")) {
        const Element* event = trigger->ref("event");
        if (!event)
            continue;
        if (const Element* when = event->ref("when"))
            events.push_back((event->flag("isRelative") ? "after " : "at ") +
                             specificationText(when->ref("expr") ? when->ref("expr") : when));
        else if (const Element* condition = event->ref("changeExpression"))
            events.push_back("when " + specificationText(condition));
        else
            events.push_back(nameAt(*event, event->ref("signal") ? PropertyName("signal") : "operation"));
    }
    return join(events, ", ");
}

/// "ReadStructuralFeatureAction" gives "read", and "CreateLinkAction" "create link".
std::string verbOf(const Element& action) {
    std::string name(action.text("metaclass").value_or(nameOf(action.metaclass())));
    for (const std::string_view noise : {"Action", "StructuralFeature", "Variable", "Value", "Specification"})
        if (const std::size_t at = name.find(noise); at != std::string::npos)
            name.erase(at, noise.size());
    std::string words;
    for (const char c : name)
        words += c >= 'A' && c <= 'Z' && !words.empty() ? std::string{' ', c} : std::string{c};
    return toLower(words);
}

/// What an action does, in a few words.
std::string deedOf(const Element& action) {
    const auto told = [&](std::string_view verb, PropertyName key) {
        const std::string subject = nameAt(action, key);
        return subject.empty() ? "" : fmt::format("{}{}", verb, subject);
    };
    const PropertyName feature = action.ref("variable") ? PropertyName("variable") : "structuralFeature";
    switch (action.metaclass()) {
    case Metaclass::OpaqueAction: return std::string(bodyOf(action));
    case Metaclass::ValueSpecificationAction: return specificationText(action.ref("value"));
    case Metaclass::CallBehaviorAction: return told("", "behavior");
    case Metaclass::CallOperationAction: return told("", "operation");
    case Metaclass::SendSignalAction: return told("", "signal");
    case Metaclass::CreateObjectAction: return told("new ", "classifier");
    case Metaclass::ReadExtentAction: return told("all ", "classifier");
    case Metaclass::ReduceAction: return told("reduce ", "reducer");
    case Metaclass::AcceptEventAction:
    case Metaclass::AcceptCallAction: return eventText(action);
    case Metaclass::AddVariableValueAction:
    case Metaclass::AddStructuralFeatureValueAction:
        return told(action.flag("isReplaceAll") ? "set " : "add to ", feature);
    default: return action.ref(feature) ? told(verbOf(action) + " ", feature) : verbOf(action);
    }
}

const Element* durationConstraintOn(const Element& action) {
    for (const PropertyName key : PropertyNames{"localPrecondition", "localPostcondition"})
        for (const Element* constraint : action.refs(key))
            if (constraint->is(Metaclass::DurationConstraint))
                return constraint;
    for (const Element* owner = &action; owner; owner = owner->owner())
        for (const Element* rule : owner->refs("ownedRule"))
            if (rule->is(Metaclass::DurationConstraint))
                if (const Elements constrained = rule->refs("constrainedElement");
                    std::ranges::count(constrained, &action) > 0)
                    return rule;
    return nullptr;
}

/// "{20 s..30 s}", or nothing for an action that takes no time.
std::string durationText(const Element& action) {
    const Element* constraint = durationConstraintOn(action);
    const Element* interval = constraint ? constraint->ref("specification") : nullptr;
    if (!interval)
        return "";
    const bool isInterval = interval->is(Metaclass::Interval);
    const std::string least = specificationText(unwrapTime(isInterval ? interval->ref("min") : interval));
    const std::string most = specificationText(unwrapTime(isInterval ? interval->ref("max") : nullptr));
    if (least.empty() && most.empty())
        return "";
    const bool isRange = !least.empty() && !most.empty() && least != most;
    return fmt::format("{{{}}}", isRange ? least + ".." + most : std::max(least, most));
}

Caption actionCaption(const Element& action) {
    const std::string name = plainName(action);
    const std::string deed = deedOf(action);
    if (name.empty() || (hasStockName(action) && !deed.empty()))
        return {wrapped(deed.empty() ? verbOf(action) : deed, 5), {}};
    const auto squeezed = [](std::string_view text) {
        std::string letters = toLower(text);
        std::erase_if(letters,
                      [](char c) { return std::string_view(" _()\"").find(c) != std::string_view::npos; });
        return letters;
    };
    const bool nameSaysIt = squeezed(name).find(squeezed(deed)) != std::string::npos;
    return {wrapped(name), nameSaysIt ? Lines() : wrapped(deed, 5)};
}

Caption pinCaption(const Element& pin) {
    constexpr std::size_t longest = 16;
    if (pin.is(Metaclass::ValuePin))
        return {{}, {shortened(specificationText(pin.ref("value")), longest)}};
    // Alf's compiler calls a pin "Call(f).argument(x)".
    std::string name = plainName(pin);
    if (const std::string prefix = plainName(*pin.owner()) + "."; name.starts_with(prefix))
        name.erase(0, prefix.size());
    if (name.ends_with(')') && (name.starts_with("argument(") || name.starts_with("result(")))
        name = name.substr(name.find('(') + 1, name.size() - name.find('(') - 2);
    const bool saysNothing = name.empty() || name == "result" || name == "argument" ||
                             (name.size() > 7 && hasStockName(pin)) || name.find('(') != std::string::npos;
    return saysNothing ? Caption() : Caption{{}, {shortened(name, longest)}};
}

Caption objectCaption(const Element& node) {
    const Element& typed = node.ref("parameter") ? *node.ref("parameter") : node;
    const std::string name = plainName(hasStockName(node) && !typed.name().empty() ? typed : node);
    std::string note = nameAt(typed, "type");
    if (node.is(Metaclass::CentralBufferNode))
        note.insert(0, node.is(Metaclass::DataStoreNode) ? "«datastore» " : "«centralBuffer» ");
    return {wrapped(name), wrapped(note, 1)};
}

Caption structuredCaption(const Element& node) {
    std::string keyword;
    if (node.is(Metaclass::ExpansionRegion))
        keyword = node.text("mode").value_or("iterative");
    else if (node.metaclass() != Metaclass::StructuredActivityNode)
        keyword = toLower(nameOf(node.metaclass()).substr(0, nameOf(node.metaclass()).rfind("Node")));
    else if (hasStockName(node))
        keyword = "structured";
    const std::string name = hasStockName(node) ? "" : shortened(plainName(node), 32);
    return {{}, {keyword.empty() ? name : fmt::format("«{}» {}", keyword, name)}};
}

Caption edgeCaption(const Element& edge) {
    const Element* source = edge.ref("source");
    const bool isBranch = source && source->is(Metaclass::DecisionNode);
    const std::string guard(trim(specificationText(edge.ref("guard"))));
    std::string text;
    // Papyrus gives every edge the guard `true`.
    if (!guard.empty() && (isBranch || guard != "true"))
        text = guard.starts_with('[') ? guard : "[" + guard + "]";
    if (isBranch && !hasStockName(edge) && (guard.empty() || guard == "true") && plainName(edge) != guard)
        text = plainName(edge) + " " + text;
    if (const Element* target = edge.ref("target"); target && target->ref("decisionInputFlow") == &edge)
        text = "«decisionInputFlow»";
    return {{}, wrapped(edge.ref("interrupts") ? "↯ " + text : text)};
}

Caption decisionCaption(const Element& node) {
    const std::string input = nameAt(node, "decisionInput");
    const bool isGenerated = node.name().starts_with("Decision(");
    return {{},
            wrapped(!input.empty()                      ? "«decisionInput» " + input
                    : hasStockName(node) || isGenerated ? ""
                                                        : plainName(node))};
}

Caption partitionCaption(const Element& partition) {
    std::string name = partition.name().empty() ? nameAt(partition, "represents") : plainName(partition);
    if (partition.owner()->is(Metaclass::ActivityPartition))
        name = plainName(*partition.owner()) + " / " + name;
    return {{shortened(name, 40)}, {}};
}

} // namespace

Caption captionOf(const Element& element) {
    if (element.is(Metaclass::Activity))
        return {{shortened(element.label(), 60)}, {}};
    if (element.is(Metaclass::ActivityEdge))
        return edgeCaption(element);
    if (element.is(Metaclass::ExceptionHandler))
        return {{}, wrapped("↯ " + nameAt(element, "exceptionType"))};
    if (element.is(Metaclass::ActivityPartition))
        return partitionCaption(element);
    if (element.is(Metaclass::InterruptibleActivityRegion))
        return {{}, {hasStockName(element) ? "«interruptible»" : shortened(element.name(), 32)}};
    if (element.is(Metaclass::StructuredActivityNode))
        return structuredCaption(element);
    if (element.is(Metaclass::Pin) || element.is(Metaclass::ExpansionNode))
        return pinCaption(element);
    if (element.is(Metaclass::ObjectNode))
        return objectCaption(element);
    if (element.is(Metaclass::ControlNode))
        return element.is(Metaclass::DecisionNode) ? decisionCaption(element) : Caption();
    Caption caption = actionCaption(element);
    if (const std::string duration = durationText(element); !duration.empty())
        caption.note.push_back(shortened(duration, 40));
    return caption;
}

} // namespace fumlvm::report
