#pragma once

// The numbers and conversion functions that QUDV models write as text.

#include "library/units/unit.h"

namespace fumlvm {
class Registry;
}

namespace fumlvm::systems {

/// Evaluates them in the expression language, with every number a Real and with `pi` known. Its
/// functions throw Error for text that cannot be read.
class Calculator {
public:
    /// What a general conversion unit's expression says. The functions give NaN outside their domain.
    struct Relationship {
        Unit::Function toReference;
        Unit::Function fromReference;
    };

    double constant(std::string_view text);
    /// Equations in valueCU and valueRU, separated by semicolons. A direction that none of them gives
    /// explicitly is solved numerically.
    Relationship relationship(std::string_view text);

private:
    std::shared_ptr<const Registry> functions();

    std::shared_ptr<const Registry> functions_; ///< Registered when they are first needed.
};

} // namespace fumlvm::systems
