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

/// Fills in the tree of vertices and regions, and the ends of the transitions. A sketch goes without the
/// transitions that lead nowhere.
Outline layOut(const Element& element, StateMachine& machine, bool isSketch);

/// An `ill-formed` error at that element.
StateMachine::Flaw illFormed(const Element& element, std::string message, std::string remedy);
/// Places the error at that element, unless it has a place.
StateMachine::Flaw flawOf(const Element& element, const Error& error, Severity severity = Severity::Error);

} // namespace fumlvm::machine
