#pragma once

// What UML's composite structures and SysML's stereotypes say of classes and their properties.

#include "vm/model/uml.h"

namespace fumlvm {

/// It, or a class that it specializes, has that stereotype.
bool inheritsStereotype(const Element& classifier, std::string_view name);
bool isConstraintBlock(const Element& classifier);
bool isConstraintProperty(const Element& property);

/// A port through which messages pass. The others only hold a value: the parameters of constraint blocks,
/// and the flow ports of a value type.
bool isInteractionPort(const Element& property);
/// Whether default construction fills it: a composite property of a concrete class, an interaction port or
/// a constraint property.
bool isPart(const Element& property);
/// An operation with the stereotype «Create» and no method, which asks for default construction.
bool isDefaultConstructor(const Element& operation);

/// The properties, ports or connectors that this one redefines directly.
Elements redefinedBy(const Element& feature);
/// Whether it is that feature, or redefines it however indirectly.
bool standsFor(const Element& feature, const Element& other);
/// The owned and inherited members in that role that none of them redefines, the most general class's first.
Elements membersOf(const Elements& classifiers, PropertyName role);

/// The properties that lead from a connector's owner to an end's role, which is the last. Throws Error if one
/// is missing.
Elements pathOf(const Element& connectorEnd);
/// A class's own classifier behavior, or else the nearest one that it inherits. A behavior is its own.
const Element* classifierBehaviorOf(const Element& classifier);
/// Whether it has one that is of a kind that can run, as an interaction is not.
bool hasRunnableBehavior(const Element& classifier);
/// The constraints that hold for every object of a class, its inherited ones among them.
Elements rulesOf(const Elements& classifiers);

/// Its name, or else that of its type: a constraint property often has none.
std::string nameOfRole(const Element& property);
/// Its name, or else that of the class that has it.
std::string nameOfConstraint(const Element& constraint);

/// Whether it has ports, connectors or constraint properties, or is a constraint block.
bool hasInternalStructure(const Element& classifier);
/// Whether a run of this class, by itself, begins with default construction: see docs/systems.md.
bool isSystem(const Element& classifier);
/// An instance specification whose classifiers are classes that a system can be built of.
bool isSystemInstance(const Element& instance);
/// Of an instance's classifiers, the first that has a behavior, or else the first.
const Element& mainClassifierOf(const Element& instance);

enum class FlowDirection : std::uint8_t { None = 0, In = 1, Out = 2, InOut = 3 };

/// Of a flow property, or of a flow port that holds a value. None for any other property.
FlowDirection flowDirectionOf(const Element& property);
FlowDirection reversed(FlowDirection direction);
inline bool includes(FlowDirection direction, FlowDirection part) {
    return (static_cast<unsigned>(direction) & static_cast<unsigned>(part)) != 0;
}
/// By UML's attribute, or by that of SysML 1.1's flow ports.
bool isConjugated(const Element& port);
/// Whether a connector sees the directions reversed at the end of that path: through a conjugated port, or
/// from the inside of its owner's own port or flow property.
bool reversesFlows(const Elements& path);

} // namespace fumlvm
