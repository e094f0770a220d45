#pragma once

#include "vm/compile/model_index.h"
#include "vm/native/native.h"

namespace fumlvm::expression {

/// Whether each part of a name such as "On::Heating" is that of some state.
bool namesStates(const ModelIndex& index, std::string_view name);

/// (object, name) -> Boolean. A name that no state has is a fault, and not false for ever.
Native inState(const ModelIndex& index);

} // namespace fumlvm::expression
