#pragma once

#include "vm/model/element.h"

#include <string_view>

namespace fumlvm::expression {

/// Whether a text of an element parses in the other language that the element's label names.
bool isInForeignLanguage(std::string_view text, const Element& element);

} // namespace fumlvm::expression
