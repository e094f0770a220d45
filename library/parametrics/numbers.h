#pragma once

// The few things that a solver must do to values of any numeric type.

#include "library/quantities/natives/measurement.h"
#include "vm/program/routine.h"

namespace fumlvm::parametrics {

/// What a run lends to a network.
struct Setting {
    World& world;
    const Blueprints& blueprints;
    Quantities quantities;
};

/// Of one Integer, Real, UReal or quantity, in its own unit.
std::optional<UReal> numberOf(const Value& value);

/// How far one value lies above another.
struct Gap {
    UReal size;
    double scale = 0; ///< The sum of their sizes, in the same unit.

    bool isWithin(double share) const { return std::abs(size.x()) <= share * scale; }
};

/// Nothing unless both are numbers. Throws Error if their units cannot be compared. A plain zero fits any
/// unit.
std::optional<Gap> gapBetween(const Value& a, const Value& b);

class Numbers {
public:
    explicit Numbers(const Setting& setting) : setting_(setting) {}

    /// A Real if it is exact, and else a UReal.
    Value plain(const UReal& number) const;
    /// In the unit of `specimen`, if that is a quantity.
    Value like(const Value& specimen, const UReal& number) const;
    /// These two take any number of values, and leave those alone that they do not apply to.
    Value withoutUncertainty(const Value& values) const;
    Value withoutUnit(const Value& values) const;

    /// Zero, in the unit of a Measured type.
    const Value& zeroOf(const Typing& type);
    /// A number takes that unit, and a quantity is converted to it.
    Value inUnitOf(const Typing& type, const Value& values);
    /// As a property of that type, which may be null, would hold them.
    Value fitted(const Typing* type, const Value& values) const;

private:
    template <class Map>
    Value each(const Value& values, const Map& map) const;
    Value converted(const Typing& type, const Value& value) const;

    const Setting& setting_;
    std::unordered_map<const Typing*, Value> zeros_;
};

} // namespace fumlvm::parametrics
