#pragma once

// What suites and their reports call the things that happen in a run: actions, states and transitions.
// These texts have no ids or lines, which change as a model is edited.

#include "vm/model/element.h"

namespace fumlvm::suites {

/// "Activity::Action", "Machine::On::Heating", or "Machine::Idle -> Heating on Start [level > 0]".
std::string actionText(const Element& action);
/// Its name, or for a transition that has none, its ends.
std::string labelOf(const Element& action);
/// "[Idle, Locked]".
std::string statesText(const Elements& states);

/// Whether it is meant by a name, the end of a qualified name, or # and an xmi:id.
bool answersTo(const Element& action, std::string_view name);

} // namespace fumlvm::suites
