#include "vm/model/display_name.h"

#include "vm/model/uml.h"
#include "vm/support/text.h"

#include <fmt/core.h>

namespace fumlvm {
namespace {

struct Deed {
    Metaclass action;
    std::string_view verb;
    PropertyName subject;
};

constexpr Deed deeds[] = {
    {Metaclass::CallBehaviorAction, "call", "behavior"},
    {Metaclass::CallOperationAction, "call", "operation"},
    {Metaclass::SendSignalAction, "send", "signal"},
    {Metaclass::BroadcastSignalAction, "broadcast", "signal"},
    {Metaclass::AcceptEventAction, "accept", "trigger"},
    {Metaclass::ReadStructuralFeatureAction, "read", "structuralFeature"},
    {Metaclass::AddStructuralFeatureValueAction, "write", "structuralFeature"},
    {Metaclass::RemoveStructuralFeatureValueAction, "remove from", "structuralFeature"},
    {Metaclass::ClearStructuralFeatureAction, "clear", "structuralFeature"},
    {Metaclass::ReadVariableAction, "read", "variable"},
    {Metaclass::AddVariableValueAction, "write", "variable"},
    {Metaclass::RemoveVariableValueAction, "remove from", "variable"},
    {Metaclass::ClearVariableAction, "clear", "variable"},
    {Metaclass::CreateObjectAction, "create", "classifier"},
    {Metaclass::ReadExtentAction, "read all", "classifier"},
    {Metaclass::ReduceAction, "reduce by", "reducer"},
};

const Deed* deedOf(const Element& action) {
    for (const Deed& deed : deeds)
        if (action.is(deed.action))
            return &deed;
    return nullptr;
}

/// The first line, as far as a message has room for it.
std::string beginningOf(std::string_view text) {
    constexpr std::size_t mostBytes = 40;
    std::size_t end = std::min({text.find_first_of("\r\n"), text.size(), mostBytes});
    while (end > 0 && end < text.size() && !startsCharacter(text[end]))
        --end;
    return fmt::format("{}{}", text.substr(0, end), end < text.size() ? "…" : "");
}

} // namespace

const Element* subjectOf(const Element& action) {
    const Deed* deed = deedOf(action);
    const Element* subject = deed ? action.ref(deed->subject) : nullptr;
    if (!subject || !subject->is(Metaclass::Trigger))
        return subject;
    const Element* event = subject->ref("event");
    for (const PropertyName key : PropertyNames{"signal", "operation"})
        if (event && event->ref(key))
            return event->ref(key);
    return event;
}

std::string displayName(const Element& element) {
    if (!element.name().empty() || !element.is(Metaclass::ActivityNode))
        return element.label();
    if (const Element* subject = subjectOf(element); subject && !subject->name().empty())
        return fmt::format("{} {}", deedOf(element)->verb, subject->name());
    if (const Element* parameter = element.ref("parameter"))
        return parameter->label();
    if (element.is(Metaclass::ReadSelfAction))
        return "read self";
    const std::string_view body = element.is(Metaclass::OpaqueAction) ? bodyOf(element) : "";
    return body.empty() ? element.label() : beginningOf(body);
}

} // namespace fumlvm
