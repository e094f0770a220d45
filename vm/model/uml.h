#pragma once

// The derived properties and defaults of UML's metamodel. Functions that read a number throw Error
// if the file holds something else there.

#include "vm/model/display_name.h"
#include "vm/model/element.h"

#include <cstdint>
#include <limits>

namespace fumlvm {

struct Multiplicity {
    static constexpr std::uint32_t unlimited = std::numeric_limits<std::uint32_t>::max();
    std::uint32_t lower = 1;
    std::uint32_t upper = 1;
};

enum class Direction { In, InOut, Out, Return };

/// What a vertex of a state machine is: a state, or a pseudostate of that kind.
enum class VertexKind : std::uint8_t {
    State,
    Final,
    Initial,
    ShallowHistory,
    DeepHistory,
    Junction,
    Choice,
    Fork,
    Join,
    EntryPoint,
    ExitPoint,
    Terminate,
};

Multiplicity multiplicityOf(const Element& element);

Direction directionOf(const Element& parameter);
/// Those of a behavior or operation. An opaque method that declares none has its operation's.
Elements effectiveParametersOf(const Element& behavior);
/// The in and inout parameters of a behavior or operation, in order.
Elements inputsOf(const Element& behavior);
/// The inout, out and return parameters, in order.
Elements outputsOf(const Element& behavior);

/// The classifiers that this one specializes and the interfaces that it realizes, directly.
Elements generalsOf(const Element& classifier);
/// The classifier and all above it, each once, depth first.
Elements ancestorsOf(const Element& classifier);
bool conformsTo(const Element& classifier, const Element& general);
/// Owned attributes, then inherited ones: the order of a signal's arguments and of unmarshalled pins.
Elements attributesOf(const Element& classifier);
/// Whether it owns or inherits an attribute or operation.
bool hasFeatures(const Element& classifier);
/// The association that has this property as an end, or null.
const Element* associationOf(const Element& property);
/// The classifier whose object is `self` in a behavior: its owner's, or null if it has none.
const Element* contextOf(const Element& behavior);

/// The nodes directly in an activity or structured node, pins excepted, in the order in which they start.
Elements nodesOf(const Element& container);
Elements edgesOf(const Element& container);
Elements inputPinsOf(const Element& action);
/// A loop's variables are not among its output pins.
Elements outputPinsOf(const Element& action);

/// A connection point reference counts as the point that it stands for. Nothing if UML has no such kind.
std::optional<VertexKind> kindOfVertex(const Element& vertex);

/// The nearest owner of that metaclass, or null.
const Element* enclosing(const Element& element, Metaclass metaclass);
/// The application of the stereotype of that name to an element, or null.
const Element* stereotypeOf(const Element& element, std::string_view name);
/// The first body of an opaque element that is not blank, trimmed.
std::string_view bodyOf(const Element& opaque);

/// The target of a reference that must be there. Throws a missing-reference Error otherwise.
const Element& required(const Element& element, PropertyName key);
/// The error for a reference from `element` that leads nowhere; `target` is null or Unresolved.
Error missingReference(const Element& element, std::string_view key, const Element* target);

} // namespace fumlvm
