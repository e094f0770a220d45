#pragma once

// Where in a model a breakpoint is.

#include "vm/model/model.h"
#include "vm/program/routine.h"

namespace fumlvm::debug {

/// The nodes, states, transitions and activities that a text means: a name as a suite writes it, `#ID`,
/// `FILE:LINE` or `LINE`. Throws a bad-input Error if there are none.
Elements placesNamed(const Model& model, std::string_view text);

/// False if a run of the program cannot get to any of them.
bool isAnyCompiled(const Program& program, const Elements& places);

/// The names that placesNamed takes, sorted.
std::vector<std::string> namesOfPlaces(const Model& model);

/// "Brew::Grind beans", "Life::Idle -> Heating on SwitchOn".
std::string placeText(const Element& place);
/// "coffee.uml:12", without the folder; empty if the element has no line.
std::string lineText(const Element& element);

} // namespace fumlvm::debug
