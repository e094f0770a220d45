#pragma once

#include "library/units/catalog.h"

namespace fumlvm {

/// Throws Error unless the text has exactly one reading. Finding a suggestion for an unknown word takes
/// much longer than parsing.
Unit parseUnit(const UnitCatalog& catalog, std::string_view text, bool suggests);

/// For the library's own texts, which name standard units and mean just what they say.
Unit parseDefinition(std::string_view text);

} // namespace fumlvm
