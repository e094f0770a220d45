#pragma once

// The natives that default construction is made of, and those that keep a structure whole while it is edited.

#include "vm/program/routine.h"

namespace fumlvm::assembly {

/// (object) -> (). From now on it is built from that blueprint.
Native adopt(const Blueprint& blueprint);
/// () -> a new, empty object of those classes
Native create(Elements classifiers);
/// (whole) -> that many new, empty objects, which are now its values for the property
Native createParts(const Element& property, Elements classifiers, std::uint32_t count);
/// (whole, values) -> (). They replace its values for the property.
Native store(const Element& property, Provenance provenance);
/// () -> whether the routine could be compiled. If not, it warns that the property gets no value from it.
Native isSound(const Routine& routine, const Element& property);

// An instance specification stands for one object, however often the others in a scope refer to it.

/// () -> ()
Native openScope();
Native closeScope();
/// () -> its object, if it has one yet
Native recall(const Element& instance);
/// (object) -> ()
Native remember(const Element& instance);

/// An edit of a property, which also tells the holder's network, makes interaction points of what a port is
/// given, and destroys the connectors' links to what is taken out of a role.
Native followEdits(const Element& property, Native edit, bool mayRemove);

/// Whether a property's values are objects, as far as its declaration tells.
bool holdsObjects(const Element& property);

} // namespace fumlvm::assembly
