#pragma once

// Logarithmic units. A gain (dB, Np) is the logarithm of a ratio. It is a linear unit of a dimension of
// its own, so gains add, scale and divide into dB/km like any quantity. A level (dBm) is the gain over a
// reference. It has the reference's dimension, and is a general unit.

#include "library/units/unit.h"

namespace fumlvm {

inline Dimension gainDimension() {
    return Dimension::ofBase("dB");
}

bool isGain(const Unit& unit);

struct LevelScale {
    Unit reference;
    /// The decibels for ten times the reference: 10 for a power, and 20 for the root of one, such as a
    /// voltage.
    double decade = 10;
    /// The decibels in one of the unit.
    double step = 1;

    /// Null if the unit is no level.
    static const LevelScale* of(const Unit& unit);
    /// In decibels, with the decade that is usual for the reference's dimension.
    static LevelScale over(const Unit& reference);

    LevelScale inStepsOf(double decibels) const { return {reference, decade, decibels}; }
    /// Its symbol is like dB(mW).
    Unit unit() const;
    /// With the symbol that people write, such as dBm/Hz. Nothing if no symbol would be read as this scale.
    std::optional<Unit> writtenUnit() const;
    /// The unit of a difference of two such levels.
    Unit gain() const;

    bool operator==(const LevelScale&) const = default;
};

} // namespace fumlvm
