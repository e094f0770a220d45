#include "vm/compile/machine/event_variables.h"

#include "vm/support/text.h"

#include <algorithm>
#include <cctype>

namespace fumlvm::machine {
namespace {

std::vector<std::string_view> wordsIn(const Element& element) {
    const auto isLetter = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c >= 0x80; };
    std::vector<std::string_view> words;
    for (const PropertyName key : PropertyNames{"value", "body"}) {
        for (const std::string_view text : element.texts(key)) {
            for (const auto* at = text.begin(); (at = std::find_if(at, text.end(), isLetter)) != text.end();
                 at += words.back().size())
                words.emplace_back(at, std::find_if_not(at, text.end(), isLetter));
        }
    }
    return words;
}

enum class Meaning : std::uint8_t { OfObject, OfEvent, Ambiguous };

/// `probe` is the text as compiled with the event's variable, at that position in its scope.
Meaning meaningOf(const Scope::Variable& variable, std::size_t position, const CompiledExpression& probe,
                  const Occasion& occasion) {
    const auto isAmong = [](const auto& all, const auto& one) { return std::ranges::count(all, one) > 0; };
    const TextOutline& text = probe.outline;
    if (isAmong(text.copiedToSelf, variable.name))
        return Meaning::OfEvent;
    // In `volume += fill.volume`, the event's has a name of its own.
    if (occasion.isOfState || !isAmong(probe.reads, position) ||
        isAmong(text.featuresOfOthers, variable.name))
        return Meaning::OfObject;
    // As in a method, an argument hides an attribute, which is then written with `self.`.
    const bool isArgument = variable.element && variable.element->is(Metaclass::Parameter);
    if (isAmong(text.featuresOfSelf, variable.name) || (isArgument && !isAmong(probe.writes, position)))
        return Meaning::OfEvent;
    return Meaning::Ambiguous;
}

} // namespace

void EventVariables::addTo(Variables& variables, const Element& event) {
    const auto add = [&](const std::string& name, const Element* type, const Element* element) {
        // Of several with one name, all that is known is the type that they share.
        Scope::Variable& known =
            variables.try_emplace(name, Scope::Variable{name, type, element}).first->second;
        if (known.type != type)
            known = {name};
    };
    const bool isCall = event.is(Metaclass::Operation);
    const Elements parts = isCall ? event.refs("ownedParameter") : attributesOf(event);
    for (const Element* part : parts)
        if (!isCall || directionOf(*part) != Direction::Return)
            add(std::string(part->name()), part->ref("type"), part);
    if (const std::string name = variableNameOf(event);
        !isCall && std::ranges::count(parts, name, &Element::name) == 0)
        add(name, &event, nullptr);
}

std::vector<Scope::Variable> EventVariables::candidatesIn(const Element& text,
                                                          const Occasion& occasion) const {
    Variables variables;
    for (const Element* event : occasion.events)
        addTo(variables, *event);
    for (const std::string_view word : occasion.isOpen ? wordsIn(text) : std::vector<std::string_view>())
        if (const auto found = all_.find(word); found != all_.end())
            variables.insert(*found);
    std::vector<Scope::Variable> candidates;
    for (auto& [name, variable] : variables)
        candidates.push_back(std::move(variable));
    return candidates;
}

std::string EventVariables::addTo(Scope& scope, const Occasion& occasion, const Compile& compile) const {
    const Elements attributes = attributesOf(*scope.context);
    std::vector<Scope::Variable> contested;
    for (Scope::Variable& variable : candidatesIn(*scope.element, occasion))
        (std::ranges::count(attributes, variable.name, &Element::name) > 0 ? contested : scope.variables)
            .push_back(std::move(variable));
    if (contested.empty())
        return {};
    Scope whole = scope;
    whole.variables.insert(whole.variables.end(), contested.begin(), contested.end());
    CompiledExpression probe;
    try {
        probe = compile(whole);
    } catch (const Error&) {
        return {}; // It has no reading but with the object's.
    }
    std::string ambiguous;
    for (std::size_t position = scope.variables.size(); const Scope::Variable& variable : contested) {
        const Meaning meaning = meaningOf(variable, position++, probe, occasion);
        if (meaning == Meaning::OfEvent)
            scope.variables.push_back(variable);
        else if (meaning == Meaning::Ambiguous)
            ambiguous = variable.name;
    }
    return ambiguous;
}

} // namespace fumlvm::machine
