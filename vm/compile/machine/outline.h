#pragma once

#include "vm/compile/machine/redefinition.h"
#include "vm/program/state_machine.h"

namespace fumlvm::machine {

/// The deepest that states may nest, submachines included. Within this, whatever walks them may recurse.
constexpr Index deepestState = 1000;
/// Copies of submachines may bring a machine to so many vertices.
constexpr Index mostVertices = 1'000'000;

/// The elements behind the rows of a machine's tables.
struct Outline {
    std::vector<Lineage> vertices;
    std::vector<Lineage> transitions;
};

/// Fills in the tree of vertices and regions, and the ends of the transitions.
Outline layOut(const Element& element, StateMachine& machine);

/// A guard is a constraint, but some tools write only its specification. Null if there is none.
const Element* specificationOf(const Element& guard);

/// An `ill-formed` error at that element.
StateMachine::Flaw illFormed(const Element& element, std::string message, std::string remedy);
/// Places the error at that element, unless it has a place.
StateMachine::Flaw flawOf(const Element& element, const Error& error, Severity severity = Severity::Error);

} // namespace fumlvm::machine
