#pragma once

// UReal, Unit and Quantity as native types of the machine.

#include "library/quantities/quantity.h"
#include "library/units/catalog.h"
#include "vm/native/registry.h"

namespace fumlvm {

enum class UncertaintyMode {
    Correlated,  ///< First order, remembering sources.
    Independent, ///< First order, with every operand independent.
    MonteCarlo,  ///< Each source is an exact number, drawn from World::random.
};

/// The correlation of the two sources that have these names.
struct StatedCorrelation {
    std::string first;
    std::string second;
    double coefficient = 0;
};

struct QuantityOptions {
    UncertaintyMode uncertainty = UncertaintyMode::Correlated;
    UnitRules rules = UnitRules::Convert;
    /// The user's units, if any. Its owner may add to it until a program is compiled.
    std::shared_ptr<const UnitCatalog> catalog;
    std::vector<StatedCorrelation> correlations;
};

namespace measurement {
struct Library;
}

/// Makes the values of a registered library. It is valid as long as its registry.
class Quantities {
public:
    explicit Quantities(const measurement::Library& library) : library_(&library) {}

    /// Whatever the mode, these keep the uncertainty that they are given.
    Value make(World& world, const UReal& value) const;
    Value make(World& world, const Unit& unit) const;
    Value make(World& world, const Quantity& quantity) const;
    /// In the unit and of the kind of `quantity`, which must be one.
    Value makeLike(World& world, const Value& quantity, const UReal& number) const;
    /// A new source of uncertainty, as `x ± u` makes it in the library's mode.
    UReal measure(World& world, double x, double u) const;

    /// Overrides the library's mode in this world, also across restarts.
    void setMode(World& world, UncertaintyMode mode) const;
    /// Gives the sources that are made from now on this name. With an empty one, as at first, they are
    /// named after the element that makes them.
    void nameSources(World& world, std::string_view name) const;
    /// Throws a bad-input Error if a stated correlation names a source that this run has not made.
    void requireCorrelatedSources(World& world) const;

    /// What NativeTypes::conversionTo should give for a type that has this unit and kind: numbers
    /// take the unit, and quantities are converted to it, unless the type lets them keep their own.
    Native conversionTo(const Measure& measure, bool keepsUnits = false) const;

private:
    const measurement::Library* library_;
};

/// Declares the Quantity Types library. Throws Error if the options contradict each other.
Quantities registerQuantities(Registry& registry, QuantityOptions options = {});

// What is inside a single value, if it is a complete one of that type. A UReal or Quantity that is
// not exact must not outlive the value's World.
std::optional<UReal> urealIn(const Value& value);
std::optional<Unit> unitIn(const Value& value);
std::optional<Quantity> quantityIn(const Value& value);
/// Without copying: the number of a UReal or Quantity, and the measure of a Quantity, or null. Quantities
/// of one world that are in the same unit and of the same kind have the same Measure.
const UReal* numberIn(const Value& value);
const Measure* measureIn(const Value& value);
/// The kind that a quantity is shown as: its own, its dimension's usual one, or "Quantity". Empty
/// for any other value.
std::string_view kindNameIn(const Value& value);

} // namespace fumlvm
