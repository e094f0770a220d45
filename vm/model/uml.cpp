#include "vm/model/uml.h"

#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

namespace fumlvm {
namespace {

template <class Predicate>
Elements select(Elements elements, Predicate keep) {
    std::erase_if(elements, [&](const Element* element) { return !keep(*element); });
    return elements;
}

std::uint32_t boundOf(const Element& element, PropertyName key) {
    const Element* bound = element.ref(key);
    if (!bound)
        return 1;
    const std::string_view text =
        bound->is(Metaclass::OpaqueExpression) ? bodyOf(*bound) : trim(bound->text("value").value_or("0"));
    const std::optional<std::int64_t> number = parseInteger(text.empty() ? "1" : text);
    if (text == "*" || number == -1)
        return Multiplicity::unlimited;
    if (!number || *number < 0)
        throw Error("unsupported", fmt::format("the bound '{}' is not a natural number", text),
                    "give the multiplicity as numbers or *", element.location());
    return static_cast<std::uint32_t>(std::min<std::int64_t>(*number, Multiplicity::unlimited));
}

} // namespace

Multiplicity multiplicityOf(const Element& element) {
    Multiplicity bounds{boundOf(element, "lowerValue"), boundOf(element, "upperValue")};
    // Tools write a plain * as *..*.
    if (bounds.lower == Multiplicity::unlimited)
        bounds = {0, Multiplicity::unlimited};
    return bounds;
}

Direction directionOf(const Element& parameter) {
    const std::string_view direction = parameter.text("direction").value_or("in");
    if (direction == "return")
        return Direction::Return;
    if (direction == "out")
        return Direction::Out;
    return direction == "inout" ? Direction::InOut : Direction::In;
}

Elements effectiveParametersOf(const Element& behavior) {
    Elements own = behavior.refs("ownedParameter");
    const Element* operation =
        own.empty() && behavior.is(Metaclass::OpaqueBehavior) ? behavior.ref("specification") : nullptr;
    return operation && operation->is(Metaclass::Operation) ? operation->refs("ownedParameter") : own;
}

Elements inputsOf(const Element& behavior) {
    return select(effectiveParametersOf(behavior), [](const Element& parameter) {
        return directionOf(parameter) == Direction::In || directionOf(parameter) == Direction::InOut;
    });
}

Elements outputsOf(const Element& behavior) {
    return select(effectiveParametersOf(behavior),
                  [](const Element& parameter) { return directionOf(parameter) != Direction::In; });
}

Elements generalsOf(const Element& classifier) {
    Elements generals;
    for (const Element* generalization : classifier.refs("generalization"))
        if (const Element* general = generalization->ref("general"))
            generals.push_back(general);
    for (const Element* realization : classifier.refs("interfaceRealization"))
        if (const Element* contract = realization->ref("contract"))
            generals.push_back(contract);
    return generals;
}

Elements ancestorsOf(const Element& classifier) {
    Elements ancestors;
    std::unordered_set<const Element*> seen;
    for (Elements pending{&classifier}; !pending.empty();) {
        const Element* next = pending.back();
        pending.pop_back();
        if (!seen.insert(next).second)
            continue;
        ancestors.push_back(next);
        const Elements generals = generalsOf(*next);
        pending.insert(pending.end(), generals.rbegin(), generals.rend());
    }
    return ancestors;
}

bool conformsTo(const Element& classifier, const Element& general) {
    return &classifier == &general || std::ranges::count(ancestorsOf(classifier), &general) > 0;
}

Elements attributesOf(const Element& classifier) {
    Elements attributes;
    for (const Element* ancestor : ancestorsOf(classifier))
        for (const Element* attribute : ancestor->refs("ownedAttribute"))
            attributes.push_back(attribute);
    return attributes;
}

bool hasFeatures(const Element& classifier) {
    return std::ranges::any_of(ancestorsOf(classifier), [](const Element* ancestor) {
        return ancestor->ref("ownedAttribute") || ancestor->ref("ownedOperation");
    });
}

const Element* associationOf(const Element& property) {
    const Element* association = property.ref("association");
    if (!association && property.role() == "ownedEnd")
        association = property.owner();
    return association && association->is(Metaclass::Association) ? association : nullptr;
}

const Element* contextOf(const Element& behavior) {
    const Element* context = enclosing(behavior, Metaclass::Class);
    while (context && context->is(Metaclass::Behavior) && enclosing(*context, Metaclass::Class))
        context = enclosing(*context, Metaclass::Class);
    return context;
}

Elements nodesOf(const Element& container) {
    Elements nodes;
    std::unordered_set<const Element*> seen;
    const auto add = [&](const Element* node) {
        const bool isOwn = node->owner() == &container && !node->is(Metaclass::Pin);
        if (isOwn && (node->is(Metaclass::ActivityNode) || node->role() == "node") &&
            seen.insert(node).second)
            nodes.push_back(node);
    };
    // Papyrus lists the nodes a second time, by id, and that list gives their order.
    std::ranges::for_each(container.refs("nodeOrder"), add);
    std::ranges::for_each(container.children(), add);
    return nodes;
}

Elements edgesOf(const Element& container) {
    return select(container.children(),
                  [](const Element& child) { return child.is(Metaclass::ActivityEdge); });
}

Elements inputPinsOf(const Element& action) {
    return select(action.children(), [](const Element& child) { return child.is(Metaclass::InputPin); });
}

Elements outputPinsOf(const Element& action) {
    const Elements variables = action.refs("loopVariable");
    return select(action.children(), [&](const Element& child) {
        return child.is(Metaclass::OutputPin) && std::ranges::count(variables, &child) == 0;
    });
}

std::optional<VertexKind> kindOfVertex(const Element& vertex) {
    using enum VertexKind;
    if (vertex.is(Metaclass::State))
        return vertex.is(Metaclass::FinalState) ? Final : State;
    if (vertex.is(Metaclass::ConnectionPointReference))
        return vertex.ref("exit") ? ExitPoint : EntryPoint;
    constexpr std::pair<std::string_view, VertexKind> kinds[] = {
        {"initial", Initial},
        {"shallowHistory", ShallowHistory},
        {"deepHistory", DeepHistory},
        {"junction", Junction},
        {"choice", Choice},
        {"fork", Fork},
        {"join", Join},
        {"entryPoint", EntryPoint},
        {"exitPoint", ExitPoint},
        {"terminate", Terminate},
        {"final", Final}}; // The last is Visual Paradigm's.
    for (const auto& [name, kind] : kinds)
        if (vertex.is(Metaclass::Pseudostate) && name == vertex.text("kind").value_or("initial"))
            return kind;
    return std::nullopt;
}

const Element* enclosing(const Element& element, Metaclass metaclass) {
    const Element* owner = element.owner();
    while (owner && !owner->is(metaclass))
        owner = owner->owner();
    return owner;
}

const Element* stereotypeOf(const Element& element, std::string_view name) {
    for (const Element* application : element.refs("stereotype"))
        if (application->name() == name)
            return application;
    return nullptr;
}

std::string_view bodyOf(const Element& opaque) {
    for (const std::string_view body : opaque.texts("body"))
        if (!trim(body).empty())
            return trim(body);
    return {};
}

const Element& required(const Element& element, PropertyName key) {
    const Element* target = element.ref(key);
    if (!target || target->is(Metaclass::Unresolved))
        throw missingReference(element, key.view(), target);
    return *target;
}

Error missingReference(const Element& element, std::string_view key, const Element* target) {
    if (!target)
        return {"missing-reference", fmt::format("'{}' has no {}", displayName(element), key),
                fmt::format("set its {} in the modelling tool", key), element.location()};
    const std::string_view usual =
        "put the file that defines it beside the model, or name its folder with --pathmap";
    return {"missing-reference",
            fmt::format("the {} of '{}' is '{}', which was not found", key, displayName(element),
                        target->text("href").value_or(target->name())),
            std::string(target->text("remedy").value_or(usual)), element.location()};
}

} // namespace fumlvm
