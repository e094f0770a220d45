#pragma once

#include "vm/languages/alf/bodies/overloads.h"

namespace fumlvm::alf {

/// `Owns::owner(house)`: the values at one end, given those at the others.
Typed readLinks(Translation& t, const Element& end, const Arguments& arguments, Offset offset);
/// `Owns.createLink(…)`, `destroyLink` or `clearAssoc`.
Typed changeLinks(Translation& t, const Referent& association, std::string_view operation,
                  const Arguments& arguments, Offset offset);

} // namespace fumlvm::alf
