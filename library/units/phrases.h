#pragma once

#include "library/units/scanner.h"
#include "library/units/words.h"

namespace fumlvm {

/// Takes the longest run of words that names one unit: "degrees Kelvin" is no angle times a temperature,
/// and "fl. oz" has no femtolitres. It takes nothing if the next word stands by itself, and throws Error
/// for a run that has two readings.
std::optional<Unit> takePhrase(UnitScanner& scanner, const UnitCatalog& catalog);

} // namespace fumlvm
