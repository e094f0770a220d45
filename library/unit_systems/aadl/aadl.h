#pragma once

// Units from AADL: `type units` declarations, and the Unit Relations Annex.

#include "library/units/catalog.h"
#include "vm/support/diagnostic.h"

namespace fumlvm {

struct AadlFile {
    std::string path;
    std::string bytes;
};

/// Solves the relations of all the files together, and gives every fault that they have. If none is
/// an error, their units are added to the catalog, as `Type[unit]` and `Set::Type[unit]`, and by the
/// unit's name alone where that means nothing else.
Diagnostics defineAadlUnits(const std::vector<AadlFile>& files, UnitCatalog& catalog);

} // namespace fumlvm
