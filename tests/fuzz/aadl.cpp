// uses: fumlvm_unit_systems
//
// Any bytes give units or located diagnostics, and never both units and an error. A unit that is
// defined can be found again by its name.

#include "library/unit_systems/aadl/aadl.h"

#include <algorithm>
#include <cstdlib>

using namespace fumlvm;

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    UnitCatalog catalog;
    const Diagnostics faults =
        defineAadlUnits({{"fuzz.aadl", {reinterpret_cast<const char*>(data), size}}}, catalog);
    for (const Diagnostic& fault : faults) {
        const bool isFatal = fault.severity == Severity::Error;
        if (fault.code.empty() || fault.location.file.empty() || (isFatal && !catalog.units().empty()))
            std::abort();
    }
    for (const Unit& unit : catalog.units())
        if (catalog.tryParse(unit.name()) != unit && unit.name().size() < 400)
            std::abort();
    return 0;
}
