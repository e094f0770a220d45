#pragma once

// What the user's expressions can name at a stop.

#include "vm/compile/compiler.h"
#include "vm/engine/call_view.h"

namespace fumlvm::debug {

/// All that decides which names there are. Whatever is compiled for one holds for any frame that has it.
struct Viewpoint {
    const Element* site = nullptr;
    const Activity* activity = nullptr;
    const Element* classOfSelf = nullptr;
    /// Set for the view from outside, whose cells are the entry's outputs and then its inputs.
    const Entry* entry = nullptr;

    auto operator<=>(const Viewpoint&) const = default;
};

Viewpoint viewpointOf(const CallView& frame);

/// A pin, variable or parameter.
struct Local {
    Scope::Variable variable;
    Index cell = noIndex;
    Index outputCell = noIndex; ///< An inout parameter has two.
};

/// Innermost first. Of namesakes there is only the first.
std::vector<Local> localsAt(Compiler& compiler, const Viewpoint& viewpoint);

/// The node of an action, or of the action that an element is a part of; null if there is none.
const Node* nodeAt(const Activity& activity, const Element* site);

} // namespace fumlvm::debug
