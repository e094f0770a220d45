#include "vm/model/structure.h"

#include "vm/support/text.h"

#include <algorithm>
#include <ranges>
#include <unordered_set>

namespace fumlvm {
namespace {

/// Each once, the most general first.
Elements lineageOf(const Elements& classifiers) {
    Elements lineage;
    for (const Element* classifier : classifiers)
        for (const Element* ancestor : ancestorsOf(*classifier))
            if (std::ranges::count(lineage, ancestor) == 0)
                lineage.push_back(ancestor);
    std::ranges::reverse(lineage);
    return lineage;
}

bool isPlainClass(const Element& element) {
    return element.is(Metaclass::Class) && !element.is(Metaclass::Behavior) &&
           !element.is(Metaclass::Stereotype);
}

} // namespace

bool inheritsStereotype(const Element& classifier, std::string_view name) {
    return std::ranges::any_of(ancestorsOf(classifier),
                               [&](const Element* ancestor) { return stereotypeOf(*ancestor, name); });
}

bool isConstraintBlock(const Element& classifier) {
    return classifier.is(Metaclass::Class) && inheritsStereotype(classifier, "ConstraintBlock");
}

bool isConstraintProperty(const Element& property) {
    const Element* type = property.ref("type");
    return type && type->is(Metaclass::Class) && !property.is(Metaclass::Port) &&
           (stereotypeOf(property, "ConstraintProperty") || isConstraintBlock(*type));
}

bool isInteractionPort(const Element& property) {
    if (!property.is(Metaclass::Port) || stereotypeOf(property, "ConstraintParameter"))
        return false;
    const Element* type = property.ref("type");
    const bool isOfValues =
        type ? type->is(Metaclass::DataType) : stereotypeOf(property, "FlowPort") != nullptr;
    const bool isOfAbsentValues =
        type && type->is(Metaclass::Unresolved) && stereotypeOf(property, "FlowPort");
    return !isOfValues && !isOfAbsentValues && !(property.owner() && isConstraintBlock(*property.owner()));
}

bool isPart(const Element& property) {
    if (property.is(Metaclass::Port))
        return isInteractionPort(property);
    const Element* type = property.ref("type");
    if (!type || !isPlainClass(*type) || type->flag("isAbstract"))
        return false;
    return property.text("aggregation") == "composite" || isConstraintProperty(property);
}

bool isDefaultConstructor(const Element& operation) {
    return operation.is(Metaclass::Operation) && !operation.ref("method") &&
           stereotypeOf(operation, "Create") && operation.owner()->is(Metaclass::Class);
}

Elements redefinedBy(const Element& feature) {
    Elements redefined;
    for (const Element::Entry& entry : feature.entries())
        if (entry.element && (entry.key == "redefinedProperty" || entry.key == "redefinedPort" ||
                              entry.key == "redefinedConnector"))
            redefined.push_back(entry.element);
    return redefined;
}

bool standsFor(const Element& feature, const Element& other) {
    if (&feature == &other)
        return true;
    Elements reached = redefinedBy(feature);
    for (std::size_t i = 0; i < reached.size(); ++i) // NOLINT(modernize-loop-convert): it grows
        for (const Element* next : redefinedBy(*reached[i]))
            if (std::ranges::count(reached, next) == 0)
                reached.push_back(next);
    return std::ranges::count(reached, &other) > 0;
}

Elements membersOf(const Elements& classifiers, PropertyName role) {
    Elements members;
    std::unordered_set<const Element*> redefined;
    for (const Element* ancestor : lineageOf(classifiers))
        for (const Element* member : ancestor->refs(role)) {
            members.push_back(member);
            for (const Element* other : redefinedBy(*member))
                redefined.insert(other);
        }
    if (!redefined.empty())
        std::erase_if(members, [&](const Element* member) { return redefined.contains(member); });
    return members;
}

Elements pathOf(const Element& connectorEnd) {
    const Element* nested = stereotypeOf(connectorEnd, "NestedConnectorEnd");
    Elements path = nested ? nested->refs("propertyPath") : Elements();
    if (const Element* part = connectorEnd.ref("partWithPort"); part && (path.empty() || path.back() != part))
        path.push_back(part);
    const Element& connector = *connectorEnd.owner();
    if (!connectorEnd.ref("role"))
        throw missingReference(connector, "role at one end", nullptr);
    // Some tools end the path with the role, though it should stop before.
    if (path.empty() || path.back() != connectorEnd.ref("role"))
        path.push_back(connectorEnd.ref("role"));
    for (const Element* property : path)
        if (!property->is(Metaclass::Property))
            throw missingReference(connector, "end", property);
    return path;
}

const Element* classifierBehaviorOf(const Element& classifier) {
    if (classifier.is(Metaclass::Behavior))
        return &classifier;
    for (const Element* ancestor : ancestorsOf(classifier))
        if (const Element* behavior = ancestor->ref("classifierBehavior"))
            return behavior;
    return nullptr;
}

bool hasRunnableBehavior(const Element& classifier) {
    const Element* behavior = classifierBehaviorOf(classifier);
    return behavior && (behavior->is(Metaclass::Activity) || behavior->is(Metaclass::StateMachine) ||
                        behavior->is(Metaclass::OpaqueBehavior));
}

Elements rulesOf(const Elements& classifiers) {
    Elements rules = membersOf(classifiers, "ownedRule");
    std::erase_if(rules, [](const Element* rule) {
        const Element* specification = rule->ref("specification");
        return rule->metaclass() != Metaclass::Constraint || !specification ||
               trim(specification->text("value").value_or(bodyOf(*specification))).empty();
    });
    return rules;
}

std::string nameOfRole(const Element& property) {
    const Element* type = property.ref("type");
    return property.name().empty() && type ? type->label() : property.label();
}

std::string nameOfConstraint(const Element& constraint) {
    return (constraint.name().empty() && constraint.owner() ? *constraint.owner() : constraint).label();
}

bool hasInternalStructure(const Element& classifier) {
    const auto isStructural = [](const Element* property) {
        return property->is(Metaclass::Port) || isConstraintProperty(*property);
    };
    return isPlainClass(classifier) &&
           (isConstraintBlock(classifier) || !membersOf({&classifier}, "ownedConnector").empty() ||
            std::ranges::any_of(attributesOf(classifier), isStructural));
}

bool isSystem(const Element& classifier) {
    if (!isPlainClass(classifier) || hasInternalStructure(classifier))
        return isPlainClass(classifier);
    if (hasRunnableBehavior(classifier) && !classifierBehaviorOf(classifier)->is(Metaclass::StateMachine))
        return false;
    return !rulesOf({&classifier}).empty() ||
           std::ranges::any_of(attributesOf(classifier), [](const Element* each) { return isPart(*each); });
}

bool isSystemInstance(const Element& instance) {
    const Elements classifiers = instance.refs("classifier");
    // Units and quantity kinds are instances of classes too, of a library's.
    const auto isOfSystems = [](const Element* classifier) {
        return isPlainClass(*classifier) && !classifier->document().path.empty() &&
               std::ranges::none_of(ancestorsOf(*classifier), [](const Element* ancestor) {
                   return ancestor->name() == "Unit" || ancestor->name() == "QuantityKind" ||
                          ancestor->name() == "Prefix";
               });
    };
    return instance.metaclass() == Metaclass::InstanceSpecification && !classifiers.empty() &&
           std::ranges::all_of(classifiers, isOfSystems);
}

const Element& mainClassifierOf(const Element& instance) {
    const Elements classifiers = instance.refs("classifier");
    const auto active =
        std::ranges::find_if(classifiers, [](const Element* each) { return classifierBehaviorOf(*each); });
    return active == classifiers.end() ? *classifiers.front() : **active;
}

FlowDirection flowDirectionOf(const Element& property) {
    const Element* application = stereotypeOf(property, "FlowProperty");
    if (!application && property.is(Metaclass::Port) && !isInteractionPort(property))
        application = stereotypeOf(property, "FlowPort");
    if (!application)
        return FlowDirection::None;
    const std::string_view word = application->text("direction").value_or("inout");
    return word == "in" ? FlowDirection::In : word == "out" ? FlowDirection::Out : FlowDirection::InOut;
}

FlowDirection reversed(FlowDirection direction) {
    if (direction == FlowDirection::In)
        return FlowDirection::Out;
    return direction == FlowDirection::Out ? FlowDirection::In : direction;
}

bool isConjugated(const Element& port) {
    const Element* application = stereotypeOf(port, "FlowPort");
    return port.flag("isConjugated") || (application && application->text("isConjugated") == "true");
}

bool reversesFlows(const Elements& path) {
    const bool isFromInside =
        path.front()->is(Metaclass::Port) || flowDirectionOf(*path.front()) != FlowDirection::None;
    const auto conjugated =
        std::ranges::count_if(path, [](const Element* step) { return isConjugated(*step); });
    return isFromInside != (conjugated % 2 == 1);
}

} // namespace fumlvm
