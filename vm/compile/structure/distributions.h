#pragma once

#include "vm/compile/compiler.h"

namespace fumlvm {

/// Gives a new source of uncertainty for a property that has one of SysML's distribution stereotypes:
/// «Normal», «Uniform», «Interval» or «BasicInterval». Null if it has none.
const Routine* distributedValue(Compiler& compiler, const Element& property);

} // namespace fumlvm
