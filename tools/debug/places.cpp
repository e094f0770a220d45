#include "tools/debug/places.h"

#include "tools/session/candidates.h"
#include "tools/session/notation.h"
#include "tools/suites/names.h"
#include "vm/model/uml.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <filesystem>

namespace fumlvm::debug {
namespace {

bool isPlace(const Element& element) {
    return (element.is(Metaclass::ActivityNode) && !element.is(Metaclass::Pin)) ||
           element.is(Metaclass::State) || element.is(Metaclass::Transition) ||
           element.is(Metaclass::Activity);
}

bool isPlainAction(const Element& element) {
    return element.is(Metaclass::Action) && !element.is(Metaclass::StructuredActivityNode);
}

/// Diagrams break names over lines.
std::string onOneLine(std::string text) {
    std::ranges::replace_if(text, [](char c) { return c == '\n' || c == '\r' || c == '\t'; }, ' ');
    const std::vector<std::string_view> words = split(text, " ");
    return join({words.begin(), words.end()}, " ");
}

std::string shortName(const Element& place) {
    return onOneLine(place.is(Metaclass::Transition) ? suites::labelOf(place) : displayName(place));
}

bool isCalled(const Element& place, std::string_view name) {
    const Element* operation = place.is(Metaclass::Activity) ? place.ref("specification") : nullptr;
    return suites::answersTo(place, name) || (operation && isNamedBy(*operation, name)) ||
           shortName(place) == name || placeText(place) == name;
}

const Document& documentNamed(const Model& model, std::string_view name) {
    if (name.empty())
        return model.documents().front();
    std::vector<std::string> names;
    for (const Document& document : model.documents()) {
        std::error_code absent;
        if (("/" + document.path).ends_with(fmt::format("/{}", name)) ||
            std::filesystem::equivalent(document.path, name, absent))
            return document;
        names.push_back(std::filesystem::path(document.path).filename());
    }
    throw Error("bad-input", fmt::format("the model has no file '{}'", name),
                choicesFor(name, names, "files"));
}

Elements placesAtLine(const Model& model, const Document& document, std::int64_t line) {
    Elements places;
    const Element* next = nullptr;
    for (const Element& element : model.elements()) {
        if (&element.document() != &document || !isPlace(element))
            continue;
        if (element.line() == line)
            places.push_back(&element);
        else if (element.line() > line && (!next || element.line() < next->line()))
            next = &element;
    }
    if (places.empty())
        throw Error("bad-input", fmt::format("nothing runs at line {} of {}", line, document.path),
                    next ? fmt::format("the next line that does is {}", next->line())
                         : "give an earlier line");
    // A statement is one stop, and not also one for each block and control node that it is made of.
    prefer(places, isPlainAction);
    return places;
}

} // namespace

Elements placesNamed(const Model& model, std::string_view text) {
    const std::string name = unquoted(text).value_or(std::string(text));
    const std::size_t colon = text.rfind(':');
    const bool hasFile = colon != std::string_view::npos;
    const std::optional<std::int64_t> line = parseInteger(hasFile ? text.substr(colon + 1) : text);
    if (line && !(hasFile && text.substr(0, colon).ends_with(':')))
        return placesAtLine(model, documentNamed(model, hasFile ? text.substr(0, colon) : ""), *line);
    Elements places;
    for (const Element& element : model.elements())
        if (isPlace(element) && isCalled(element, name))
            places.push_back(&element);
        else if (const Element* first = element.is(Metaclass::OpaqueBehavior) && isNamedBy(element, name)
                                            ? element.ref("statement")
                                            : nullptr)
            places.push_back(first);
    if (!places.empty())
        return places;
    const std::string nearest = didYouMean(name, namesOfPlaces(model));
    throw Error("bad-input", fmt::format("the model has no action, activity, state or transition '{}'", name),
                nearest.empty() ? "give a name, FILE:LINE, 'at TIME' or 'if CONDITION'" : nearest);
}

bool isAnyCompiled(const Program& program, const Elements& places) {
    return std::ranges::any_of(places, [&](const Element* place) {
        const Element* activity =
            place->is(Metaclass::Activity) ? place : enclosing(*place, Metaclass::Behavior);
        const bool isOfMachine = place->is(Metaclass::State) || place->is(Metaclass::Transition);
        // Submachines and redefined machines are merged into others, and have no routines of their own.
        return std::ranges::any_of(program.routines, [&](const Routine& routine) {
            return isOfMachine ? routine.machine != nullptr : routine.element == activity;
        });
    });
}

std::vector<std::string> namesOfPlaces(const Model& model) {
    std::set<std::string> names;
    for (const Element& element : model.elements())
        if (std::string name = isPlace(element) ? shortName(element) : "";
            !name.empty() && name.front() != '<')
            names.insert(std::move(name));
    return {names.begin(), names.end()};
}

std::string placeText(const Element& place) {
    if (!place.is(Metaclass::ActivityNode))
        return onOneLine(suites::actionText(place));
    const Element* activity = enclosing(place, Metaclass::Behavior);
    return onOneLine(fmt::format("{}::{}", activity ? activity->label() : "", displayName(place)));
}

std::string lineText(const Element& element) {
    if (element.line() == 0)
        return "";
    return fmt::format("{}:{}", std::filesystem::path(element.document().path).filename().string(),
                       element.line());
}

} // namespace fumlvm::debug
