#pragma once

// What the syntax of one side of a relation tells the solver.

#include "vm/model/element.h"

#include <unordered_map>

namespace fumlvm {

using AttributesByName = std::unordered_map<std::string_view, const Element*>;

struct SideOutline {
    /// The path to each value that it reads. Through an iterator, that may be more than it really does.
    std::vector<Elements> operands;
    /// The attributes that it does anything with but take their sum.
    Elements notOnlySummed;
    /// The one that is all of it, as `x` and `arm.mass` are; else empty.
    Elements alone;
    /// See Relation::factors.
    std::vector<double> factors;
};

/// Nothing but the arguments is known of a text that is not in our own language.
SideOutline outlineOf(std::string_view text, const AttributesByName& attributes, const Elements& arguments);

} // namespace fumlvm
