#include "vm/model/alf.h"

#include "vm/model/uml.h"
#include "vm/support/text.h"

#include <algorithm>

namespace fumlvm {
namespace {

/// Empty for a root of another origin.
std::string_view unitNameOf(const Element& root) {
    // The URI is among a root's first properties, and a root may have very many.
    constexpr std::size_t reach = 8;
    for (const Element::Entry& entry : root.entries().first(std::min(root.entries().size(), reach)))
        if (entry.key == "URI" && entry.text.starts_with(alfScheme))
            return entry.text.substr(alfScheme.size());
    return {};
}

} // namespace

bool isFromAlf(const Element& element) {
    const Element* root = &element;
    while (root->owner())
        root = root->owner();
    return !unitNameOf(*root).empty();
}

const Element* mainUnitOf(const Model& model) {
    const bool hasRoot = !model.documents().empty() && !model.documents().front().roots.empty();
    const std::string_view name = hasRoot ? unitNameOf(*model.documents().front().roots.front()) : "";
    if (name.empty())
        return nullptr;
    for (const Element& element : model.elements())
        if ((element.is(Metaclass::Classifier) || element.is(Metaclass::Package)) &&
            !element.name().empty() && name.ends_with(element.name()) && element.qualifiedName() == name)
            return &element;
    return nullptr;
}

std::string_view alfBodyOf(const Element& opaque) {
    const std::vector<std::string_view> labels = opaque.texts("language");
    const std::vector<std::string_view> bodies = labels.empty() ? labels : opaque.texts("body");
    for (std::size_t i = 0; i < std::min(labels.size(), bodies.size()); ++i)
        if (toLower(trim(labels[i])) == "alf" && !trim(bodies[i]).empty())
            return bodies[i];
    return {};
}

const Element* behaviorWithText(const Element& site) {
    const bool isInText = site.is(Metaclass::Statement) || site.is(Metaclass::Place);
    return isInText && site.owner()->is(Metaclass::Behavior) ? site.owner() : nullptr;
}

const Element* statementAround(const Element& site) {
    const auto entries = site.owner()->entries();
    const auto first = std::ranges::find(entries, PropertyName("statement"), &Element::Entry::key);
    // A behavior's statements stand together, in their order.
    const auto after = std::partition_point(first, entries.end(), [&](const Element::Entry& entry) {
        return entry.key == "statement" && entry.element->offset() <= site.offset();
    });
    return after == first ? nullptr : std::prev(after)->element;
}

bool isNestedAlfActivity(const Element& behavior) {
    return behavior.role() == "nestedClassifier" && isFromAlf(behavior);
}

bool mentionsAssertion(std::string_view text) {
    return std::ranges::any_of(
        assertionNames, [&](std::string_view name) { return text.find(name) != std::string_view::npos; });
}

bool isAlfTest(const Element& behavior) {
    return behavior.is(Metaclass::Behavior) && isFromAlf(behavior) && mentionsAssertion(alfBodyOf(behavior));
}

bool isConstructor(const Element& operation) {
    if (!operation.is(Metaclass::Operation))
        return false;
    return operation.document().path.empty() ? operation.name() == operation.owner()->name()
                                             : stereotypeOf(operation, "Create") != nullptr;
}

const Element* plainConstructorOf(const Element& type) {
    const Element* found = nullptr;
    for (const Element* operation : type.refs("ownedOperation"))
        if (isConstructor(*operation) && inputsOf(*operation).empty() && outputsOf(*operation).size() <= 1 &&
            (!found || operation->name() == type.name()))
            found = operation;
    return found;
}

bool isConstructedByAlf(const Element& element) {
    return element.metaclass() == Metaclass::Class && isFromAlf(element) && !element.flag("isAbstract") &&
           plainConstructorOf(element);
}

} // namespace fumlvm
