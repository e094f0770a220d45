#include "vm/compile/structure/structure_index.h"

#include "vm/model/structure.h"

#include <algorithm>
#include <cctype>

namespace fumlvm {
namespace {

bool isInWord(char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' ||
           static_cast<unsigned char>(c) >= 0x80;
}

std::string_view firstWordOf(std::string_view text) {
    const auto* const first = std::ranges::find_if(text, isInWord);
    return {first, std::find_if_not(first, text.end(), isInWord)};
}

} // namespace

StructureIndex::StructureIndex(const Model& model) {
    Elements redefining;
    for (const Element& element : model.elements()) {
        add(element);
        if (element.is(Metaclass::Property) && !redefinedBy(element).empty())
            redefining.push_back(&element);
        if (element.is(Metaclass::Property) && element.ref("subsettedProperty") && isPart(element))
            connected_.insert(&element);
    }
    // One property is connected if another is that has the same slot.
    for (std::size_t before = 0; before != connected_.size();) {
        before = connected_.size();
        for (const Element* property : redefining)
            for (const Element* other : redefinedBy(*property))
                if (connected_.contains(property) || connected_.contains(other))
                    connected_.insert({property, other});
    }
}

void StructureIndex::add(const Element& element) {
    switch (element.metaclass()) {
    case Metaclass::ConnectorEnd:
        connected_.insert({element.ref("role"), element.ref("partWithPort")});
        if (const Element* nested = stereotypeOf(element, "NestedConnectorEnd"))
            for (const Element* step : nested->refs("propertyPath"))
                connected_.insert(step);
        break;
    case Metaclass::Property:
        for (const Element* general : element.refs("subsettedProperty"))
            subsetted_.insert(general);
        break;
    case Metaclass::Port:
        if (const Element* type = element.ref("type"); type && !portTypes_.contains(type))
            for (const Element* ancestor : ancestorsOf(*type))
                portTypes_.insert(ancestor);
        break;
    case Metaclass::Usage:
        for (const Element* client : element.refs("client"))
            for (const Element* supplier : element.refs("supplier"))
                used_[client].push_back(supplier);
        break;
    case Metaclass::Constraint:
        if (const Element* specification = element.ref("specification");
            specification && element.owner()->is(Metaclass::Class) &&
            !element.owner()->is(Metaclass::Behavior))
            addWords(specification->text("value").value_or(bodyOf(*specification)));
        break;
    default: break;
    }
}

void StructureIndex::addWords(std::string_view text) {
    for (std::string_view word; !(word = firstWordOf(text)).empty();) {
        wordsOfRules_.insert(word);
        text = {word.end(), text.end()};
    }
}

bool StructureIndex::isFollowed(const Element& property) const {
    return property.is(Metaclass::Port) || connected_.contains(&property) ||
           wordsOfRules_.contains(firstWordOf(property.name())) || stereotypeOf(property, "FlowProperty");
}

bool StructureIndex::isOfPort(const Element& operation) const {
    return !portTypes_.empty() &&
           std::ranges::any_of(ancestorsOf(*operation.owner()),
                               [&](const Element* each) { return portTypes_.contains(each); });
}

Elements StructureIndex::requiredBy(const Element& classifier) const {
    Elements interfaces;
    for (const Element* ancestor : ancestorsOf(classifier))
        if (const auto found = used_.find(ancestor); found != used_.end())
            interfaces.insert(interfaces.end(), found->second.begin(), found->second.end());
    return interfaces;
}

bool StructureIndex::leavesThrough(const Element& operation, const Element& port) const {
    const auto hasOperation = [&](const Element* classifier) {
        return conformsTo(*classifier, *operation.owner());
    };
    const Element* type = port.ref("type");
    bool isRealized = type && hasOperation(type);
    bool isUsed = type && std::ranges::any_of(requiredBy(*type), hasOperation);
    if (const Element* directed = stereotypeOf(operation, "DirectedFeature"); directed && isRealized) {
        const std::string_view direction =
            directed->text(PropertyName::any("featureDirection")).value_or("provided");
        isUsed = direction != "provided";
        isRealized = direction != "required";
    }
    if (isConjugated(port))
        std::swap(isRealized, isUsed);
    return isUsed || !isRealized;
}

} // namespace fumlvm
