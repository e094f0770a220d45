#pragma once

// Cameo computes on bare numbers, so its users write conversions out, as in `kW = W / 1000`.

#include "library/parametrics/equation.h"

namespace fumlvm::parametrics {

/// Tries each assignment on bare numbers and on quantities, to see whether its author has allowed for the
/// units.
class ConversionFinder {
public:
    ConversionFinder(const Setting& setting, Numbers& numbers, Variables& variables, Evaluation& evaluation)
        : setting_(setting), numbers_(numbers), variables_(variables), evaluation_(evaluation) {}

    /// See Equation::correction. It warns if there is one, and also if bare numbers need one and have none.
    double correctionOf(const Equation& equation);

private:
    enum class Reading : std::uint8_t { Bare, AsDeclared, Quantities };
    using Places = std::vector<const Place*>;

    double examine(const Equation& equation, const Places& arguments);
    /// The result, in the target's unit, for arbitrary arguments.
    std::optional<double> probe(const Equation& equation, const Places& arguments, Reading reading);

    const Setting& setting_;
    Numbers& numbers_;
    Variables& variables_;
    Evaluation& evaluation_;
    std::map<std::pair<const Relation*, std::vector<const Typing*>>, double> known_;
};

} // namespace fumlvm::parametrics
