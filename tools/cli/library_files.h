#pragma once

#include "vm/model/element.h"

namespace fumlvm::cli {

/// The file in which `library export` writes an element of the built-in library.
std::string libraryFileOf(const Element& element);

} // namespace fumlvm::cli
