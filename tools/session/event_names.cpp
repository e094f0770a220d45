#include "tools/session/event_names.h"

#include "tools/session/candidates.h"
#include "tools/session/notation.h"
#include "vm/model/uml.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <unordered_set>

namespace fumlvm {
namespace {

Elements eventsNamed(Compiler& compiler, std::string_view name) {
    const std::size_t separator = name.rfind("::");
    Elements found = compiler.index().named(name.substr(separator == name.npos ? 0 : separator + 2));
    std::erase_if(found, [&](const Element* each) {
        return !(each->is(Metaclass::Signal) || each->is(Metaclass::Operation)) || !isNamedBy(*each, name);
    });
    return found;
}

bool canReceive(const Element* receiver, const Element& event) {
    return event.is(Metaclass::Signal) || !receiver || conformsTo(*receiver, *event.owner());
}

/// The signals and operations that triggers wait for: those in the receiver's behaviors, or for null all.
std::unordered_set<const Element*> awaitedBy(const Model& model, const Element* receiver) {
    std::unordered_set<const Element*> homes;
    for (const Element* ancestor : receiver ? ancestorsOf(*receiver) : Elements())
        homes.insert({ancestor, ancestor->ref("classifierBehavior")});
    std::unordered_set<const Element*> awaited;
    for (const Element& element : model.elements()) {
        const Element* event = element.is(Metaclass::Trigger) ? element.ref("event") : nullptr;
        const Element* home = event ? &element : nullptr;
        while (receiver && home && !homes.contains(home))
            home = home->owner();
        if (home)
            awaited.insert({event->ref("signal"), event->ref("operation")});
    }
    return awaited;
}

Error noSuchEvent(const Model& model, const std::string& name, const Element* receiver) {
    constexpr std::size_t mostListed = 30;
    const std::unordered_set<const Element*> awaited = awaitedBy(model, receiver);
    std::vector<std::string> all;
    std::vector<std::string> likely;
    for (const Element& element : model.elements()) {
        const bool isEvent = element.is(Metaclass::Signal) || element.is(Metaclass::Operation);
        if (!isEvent || element.name().empty() || !canReceive(receiver, element))
            continue;
        all.emplace_back(element.name());
        if (awaited.contains(&element))
            likely.emplace_back(element.name());
    }
    std::string remedy = didYouMean(name, all);
    if (remedy.empty()) {
        std::vector<std::string>& listed = likely.empty() ? all : likely;
        if (listed.size() > mostListed) {
            listed.resize(mostListed);
            listed.emplace_back("…");
        }
        remedy = choicesFor(name, listed, "events");
    }
    return {"bad-input", fmt::format("there is no signal or operation '{}'", name), remedy};
}

Error ambiguousEvent(const std::string& name, const Elements& candidates) {
    Error error("ambiguous-name", fmt::format("'{}' is the name of {} events", name, candidates.size()),
                "write the end of its qualified name, as in Package::Name");
    for (const Element* candidate : candidates)
        error.diagnostic().related.push_back({"it may be", candidate->location()});
    return error;
}

/// Keeps the operations that no other of them overrides.
void preferOverriding(Elements& events) {
    prefer(events, [all = events](const Element& event) {
        return event.is(Metaclass::Signal) || std::ranges::none_of(all, [&](const Element* other) {
                   return other->is(Metaclass::Operation) && other->owner() != event.owner() &&
                          conformsTo(*other->owner(), *event.owner());
               });
    });
}

} // namespace

bool namesAnEvent(Compiler& compiler, std::string_view name) {
    return !eventsNamed(compiler, name).empty();
}

const Element& findEvent(Compiler& compiler, const EventText& text, const Element* receiver) {
    const Model& model = compiler.model();
    Elements events = eventsNamed(compiler, text.name);
    prefer(events, [&](const Element& event) { return canReceive(receiver, event); });
    if (events.empty())
        throw noSuchEvent(model, text.name, receiver);
    if (!canReceive(receiver, *events.front()))
        throw Error("bad-input",
                    fmt::format("'{}' is an operation of {}, not of {}", text.name,
                                events.front()->owner()->label(), receiver->label()),
                    "name the part that has it, after 'to'", events.front()->location());
    if (text.bracket != 0)
        prefer(events,
               [&](const Element& event) { return event.is(Metaclass::Signal) == (text.bracket == '{'); });
    prefer(events, [&](const Element& event) {
        return event.is(Metaclass::Signal) || inputsOf(event).size() == text.arguments.size();
    });
    for (const Element* waiter : {receiver, static_cast<const Element*>(nullptr)})
        if (events.size() > 1)
            prefer(events, [awaited = awaitedBy(model, waiter)](const Element& event) {
                return awaited.contains(&event);
            });
    prefer(events, [&](const Element& event) { return event.qualifiedName() == text.name; });
    prefer(events, [&](const Element& event) { return isOwn(model, event); });
    preferOverriding(events);
    if (events.size() > 1)
        throw ambiguousEvent(text.name, events);
    return *events.front();
}

} // namespace fumlvm
