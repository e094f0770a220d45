#pragma once

// The last step of loading, once every reference is bound.

#include "vm/model/model.h"

namespace fumlvm::xmi {

/// An element that belongs to `owner`, though it was written elsewhere.
struct Membership {
    Element* owner;
    PropertyName role;
    Element* member;
};

/// Gives these members their owners, and gives an activity the nodes that its edges join if they were
/// written outside any. A move that would close a cycle is left out, with a warning. Throws a limit Error
/// if the tree would be too deep.
void moveMembers(Model& model, std::vector<Membership> memberships, Diagnostics& warnings);

/// Where UML has a property on each side of a relation, tools write either. This adds the other.
void addOpposites(Model& model);

} // namespace fumlvm::xmi
