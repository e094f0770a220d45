#pragma once

// What a Unit holds. Nothing here is public.

#include "library/units/levels.h"

#include <vector>

namespace fumlvm {

/// What a general unit applies before its factor and offset.
struct Unit::Curve {
    Function forward;
    Function backward;
    Function slope; ///< The derivative of `forward`, if it is known.
    std::optional<LevelScale> level;
};

struct Unit::Data {
    /// One named unit, or number, in a product.
    struct Part {
        std::string symbol;
        Exponent exponent;
    };

    /// Makes it one part, under a name of its own.
    void rename(std::string newSymbol, std::string newName = {});
    /// Makes the symbol that of the parts.
    void spell();

    std::vector<Part> parts;
    std::string symbol = "1";
    std::string name;
    std::string impliedKind;
    std::map<std::string, Exponent> kindsOfFactors; ///< Those that the factors of a product imply.
    Dimension dimension;
    Factor factor;
    long double offset = 0;
    std::shared_ptr<const Curve> curve;
    /// The factors of the base dimensions' units, where the parts tell them; zero elsewhere.
    std::array<double, Dimension::baseCount> baseFactors{};
    UnitSystem system = UnitSystem::Any;
    bool isDelta = false;
};

} // namespace fumlvm
