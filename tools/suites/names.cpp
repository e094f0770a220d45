#include "tools/suites/names.h"

#include "vm/compile/conditions.h"
#include "vm/model/uml.h"
#include "vm/support/text.h"

#include <fmt/core.h>

namespace fumlvm::suites {
namespace {

/// Through its machine and the states around it. Regions are left out, as diagrams do not name them.
std::string stateText(const Element& state) {
    std::string text = state.label();
    for (const Element* outer = state.owner(); outer; outer = outer->owner()) {
        if (!outer->is(Metaclass::Region))
            text.insert(0, outer->label() + "::");
        if (outer->is(Metaclass::StateMachine))
            break;
    }
    return text;
}

std::string endText(const Element* vertex) {
    if (!vertex)
        return "?";
    if (!vertex->name().empty())
        return vertex->label();
    return fmt::format("<{}>", vertex->is(Metaclass::Pseudostate)  ? vertex->text("kind").value_or("initial")
                               : vertex->is(Metaclass::FinalState) ? "final"
                                                                   : "state");
}

std::string endsText(const Element& transition) {
    const std::string source = endText(transition.ref("source"));
    return transition.text("kind") == "internal" ? source
                                                 : source + " -> " + endText(transition.ref("target"));
}

std::string triggerText(const Element& trigger) {
    const Element* event = trigger.ref("event");
    for (const PropertyName key : PropertyNames{"signal", "operation"})
        if (event && event->ref(key))
            return event->ref(key)->label();
    return (event ? *event : trigger).label();
}

std::string transitionText(const Element& transition) {
    std::string text = endsText(transition);
    if (!transition.name().empty())
        text = fmt::format("{}: {}", transition.name(), text);
    std::vector<std::string> triggers;
    for (const Element* trigger : transition.refs("trigger"))
        triggers.push_back(triggerText(*trigger));
    if (!triggers.empty())
        text += " on " + join(triggers, ", ");
    const Element* guard = transition.ref("guard");
    if (guard && guard->ref("specification"))
        guard = guard->ref("specification");
    if (guard && !isTrivialGuard(guard))
        text += fmt::format(" [{}]", isElse(guard)               ? "else"
                                     : guardText(*guard).empty() ? guard->label()
                                                                 : std::string(guardText(*guard)));
    const Element* machine = enclosing(transition, Metaclass::StateMachine);
    return machine ? machine->label() + "::" + text : text;
}

} // namespace

std::string actionText(const Element& action) {
    if (action.is(Metaclass::State))
        return stateText(action);
    if (action.is(Metaclass::Transition))
        return transitionText(action);
    const Element* activity = enclosing(action, Metaclass::Behavior);
    return activity ? activity->label() + "::" + action.label() : action.label();
}

std::string labelOf(const Element& action) {
    return action.is(Metaclass::Transition) && action.name().empty() ? endsText(action) : action.label();
}

std::string statesText(const Elements& states) {
    std::vector<std::string> names;
    names.reserve(states.size());
    for (const Element* state : states)
        names.push_back(state->label());
    return "[" + join(names, ", ") + "]";
}

bool answersTo(const Element& action, std::string_view name) {
    if (name.starts_with('#') && action.id() == name.substr(1))
        return true;
    if (action.is(Metaclass::Transition) && name.find("->") != std::string_view::npos &&
        name == endsText(action))
        return true;
    const auto endsWithName = [&](const std::string& path) {
        return ("::" + path).ends_with(fmt::format("::{}", name));
    };
    if (action.is(Metaclass::State) && name.ends_with(action.label()) && endsWithName(stateText(action)))
        return true;
    if (action.name().empty() || !name.ends_with(action.name()))
        return false;
    return name == action.name() || name == actionText(action) || endsWithName(action.qualifiedName());
}

} // namespace fumlvm::suites
