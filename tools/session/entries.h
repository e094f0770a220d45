#pragma once

// Finding and describing what a run can start with: behaviors, operations, active classes and systems.

#include "vm/model/model.h"

namespace fumlvm {

/// The activities, state machines, operations, active classes, systems, instances and simulation
/// configurations of the file that the user named, in document order. What has nothing behind it to run is
/// left out.
Elements entriesOf(const Model& model);
/// The systems and instances that are no part of another, nor specialized by one.
Elements outermostSystemsOf(const Model& model);

/// The entry with that name, tail of a qualified name, or "#" and xmi:id; for an empty name, the
/// only one. Beside a state machine, that is the one entry of another kind, unless it is to be sent
/// events. Throws an unknown-entry Error that gives the candidates.
const Element& findEntry(const Model& model, std::string_view name, bool isSentEvents = false);

/// For each of `entries`, the shortest text by which findEntry finds it.
std::vector<std::string> shortestNames(const Model& model, const Elements& entries);

/// The class of the object that an entry runs on. For a behavior that no class owns, that is itself.
const Element& classOfSelf(const Element& entry);

/// What users call each parameter or attribute: its name, or "result" for a nameless return
/// parameter. Of several with one name, the later ones are "name#2", "name#3"...
std::vector<std::string> distinctNames(const Elements& elements);

/// A parameter's or attribute's multiplicity as UML writes it: "1", "0..1", "*".
std::string multiplicityTextOf(const Element& typed);
/// Its type and multiplicity: "Length", "Length[1..*]".
std::string typeTextOf(const Element& typed);

/// The parameters of an entry, which for an active class are those of its behavior.
Elements parametersOf(const Element& entry);

/// "(a: Integer, out b: Real[0..1])".
std::string signatureOf(const Element& entry);

} // namespace fumlvm
