#pragma once

// The words on a state machine's diagram, in UML's syntax.

#include "tools/report/diagram/drawing.h"
#include "vm/compile/machine/redefinition.h"

namespace fumlvm::report {

/// "Start", "open()", "after(5 s)", "at(noon)", "when(level > 2 m)" or "all".
std::string eventLabel(const Element& event);

/// What to write on a machine, region or vertex.
Caption nameCaptionOf(const machine::Lineage& lineage);

/// "trigger [guard] / effect", as it is written beside an arrow or, if `isInternal`, in a state.
Row rowOfTransition(const machine::Lineage& transition, bool isInternal);

/// A state's invariant, behaviors and deferrals.
std::vector<Row> rowsOfState(const machine::Lineage& state);

} // namespace fumlvm::report
