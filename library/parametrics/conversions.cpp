#include "library/parametrics/conversions.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::parametrics {
namespace {

/// People write 3.281 for the feet in a metre.
bool isWrittenAs(double ratio, double factor) {
    return std::abs(factor / ratio - 1) < 1e-3;
}

} // namespace

double ConversionFinder::correctionOf(const Equation& equation) {
    const Typing* unit = equation.target == noIndex ? nullptr : variables_.place(equation.target).unit;
    if (!unit || equation.relation->right.output != 0)
        return 1;
    Places arguments;
    std::vector<const Typing*> units{unit};
    for (const Element* attribute : equation.relation->right.arguments) {
        arguments.push_back(evaluation_.placeOf(equation, *attribute));
        if (!arguments.back())
            return 1;
        units.push_back(arguments.back()->unit);
    }
    if (equation.relation->factors.empty() && std::ranges::none_of(arguments, &Place::isBare))
        return 1;
    const auto [entry, isNew] = known_.try_emplace({equation.relation, std::move(units)}, 1);
    return isNew ? entry->second = examine(equation, arguments) : entry->second;
}

double ConversionFinder::examine(const Equation& equation, const Places& arguments) {
    const bool hasBare = std::ranges::any_of(arguments, &Place::isBare);
    const std::optional<double> measured = probe(equation, arguments, Reading::Quantities);
    const std::optional<double> bare =
        probe(equation, arguments, hasBare ? Reading::AsDeclared : Reading::Bare);
    if (!measured || !bare || *bare == 0 || std::abs(*measured / *bare - 1) < 1e-9)
        return 1;
    const double ratio = *measured / *bare;
    const bool isWrittenOut = std::ranges::any_of(equation.relation->factors,
                                                  [&](double factor) { return isWrittenAs(ratio, factor); });
    const Element* site = equation.relation->constraint;
    if (hasBare && !isWrittenOut)
        setting_.world.warn(
            site, "ambiguous-unit",
            fmt::format("{} computes on plain numbers, but what they are bound to is in different "
                        "units; with those, its result would be {:.6g} times as large",
                        equation.describe(), ratio),
            "give its parameters value types with units");
    if (hasBare || !isWrittenOut)
        return 1;
    setting_.world.warn(
        site, "ambiguous-unit",
        fmt::format("in {}, the factor {:.6g} is the ratio of the units, so it is taken for their "
                    "conversion, which is not done a second time",
                    equation.describe(), ratio),
        "leave the factor out, as units are converted; if it is meant, give it the unit 1: (1000 [1])");
    return 1 / ratio;
}

std::optional<double> ConversionFinder::probe(const Equation& equation, const Places& arguments,
                                              Reading reading) try {
    std::vector<Value> values;
    for (const Place* place : arguments) {
        const Value number = Value::real(1.37 + 0.61 * static_cast<double>(arguments.size() - values.size()));
        const bool hasUnit =
            place->unit && reading != Reading::Bare && (reading == Reading::Quantities || !place->isBare());
        values.push_back(hasUnit ? numbers_.inUnitOf(*place->unit, number) : number);
    }
    const Value result = evaluation_.sideOn(equation, equation.relation->right, values);
    const std::optional<UReal> number =
        numberOf(numbers_.inUnitOf(*variables_.place(equation.target).unit, result));
    return number ? std::optional(number->x()) : std::nullopt;
} catch (const Error& error) {
    if (error.diagnostic().code == "limit" || error.diagnostic().code == "interrupted")
        throw;
    return std::nullopt;
}

} // namespace fumlvm::parametrics
