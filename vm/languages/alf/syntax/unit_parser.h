#pragma once

#include "vm/languages/alf/syntax/tree.h"

namespace fumlvm::alf {

/// The definition that a file holds. It refers to `text`, and has only the places of the bodies.
Unit parseUnit(std::string_view text, Mistakes& mistakes);

} // namespace fumlvm::alf
