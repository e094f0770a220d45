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
/// written outside any. Throws a cycle or limit Error if ownership would not be a tree of modest depth.
void moveMembers(Model& model, std::vector<Membership> memberships);

/// Where UML has a property on each side of a relation, tools write either. This adds the other.
void addOpposites(Model& model);

/// Throws a cycle Error if an element specializes or redefines itself, however indirectly.
void refuseCycles(const Model& model);

} // namespace fumlvm::xmi
