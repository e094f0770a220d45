#pragma once

#include "library/units/dimension.h"

#include <functional>
#include <memory>

namespace fumlvm {

/// The system of measurement that a unit belongs to. Seconds fit any; kg/ft is mixed.
enum class UnitSystem { Any, Metric, Imperial, Mixed };

/// An immutable unit of measurement, cheap to copy and safe to share between threads.
/// A number v in it is `v × factor() + offset()` in the coherent SI unit of its dimension.
class Unit {
public:
    using Function = std::function<double(double)>;

    /// The unit of plain numbers.
    Unit();
    /// Reads a standard unit, such as "km/h". UnitCatalog::parse reads users' units too.
    explicit Unit(std::string_view text);

    /// The product of base units that has this dimension: "kg·m/s²".
    static Unit ofBases(const Dimension& dimension);
    /// The coherent SI unit, with the symbol that a person would choose: "N". It implies no kind.
    static Unit coherent(const Dimension& dimension);
    /// A number as a unit, such as the 100 in L/(100 km). Multiply by it to define a linear unit.
    static Unit number(const Factor& factor);
    /// The unit in which v means `v × factor + offset` of the reference.
    static Unit affine(const Unit& reference, const Factor& factor, double offset);
    /// The unit in which v means `toReference(v)` of the reference, as on a logarithmic scale. Without
    /// `fromReference`, nothing converts to it. Several threads may call the functions at once.
    static Unit general(const Unit& reference, Function toReference, Function fromReference = {});
    /// From the three tuples of the Quantity Types library: for each base dimension, its exponent,
    /// and the factor and offset of its unit.
    static Unit ofTuples(const Dimension& dimension, const std::array<double, Dimension::baseCount>& factors,
                         const std::array<double, Dimension::baseCount>& offsets);

    Unit named(std::string symbol, std::string name) const;
    Unit inSystem(UnitSystem system) const;
    /// Values in the result are of the kind with this name, as those in Gy are absorbed doses.
    Unit implying(std::string kind) const;
    /// The unit of a difference of two values in this one: itself, unless it has an offset or is a level.
    Unit delta() const;
    /// The same linear unit, for values that are differences and so never become points on a scale.
    Unit asDifference() const;

    const std::string& symbol() const;
    /// The symbol, if it has no name.
    const std::string& name() const;
    const Dimension& dimension() const;
    const Factor& exactFactor() const;
    double factor() const { return static_cast<double>(exactFactor().value()); }
    double offset() const;
    /// For each base dimension, the factor of its unit: 1000 for length and 3600 for time in km/h.
    std::array<double, Dimension::baseCount> baseFactors() const;
    UnitSystem system() const;
    /// Empty for most units.
    const std::string& impliedKind() const;
    /// The kinds that it or its factors imply, with their exponents: an absorbed dose for mGy/h.
    std::map<std::string, Exponent> impliedKinds() const;

    /// Whether values in it can be scaled and multiplied: it has no offset and is not general.
    bool isLinear() const;
    bool isGeneral() const;
    bool isDelta() const;
    bool isCoherent() const;
    bool isBase() const;
    /// rad is dimensionless, but not unitless.
    bool isDimensionless() const { return dimension().withoutAngle().isOne(); }
    bool isUnitless() const { return dimension().isOne(); }
    bool isCompatibleWith(const Unit& other) const { return dimension() == other.dimension(); }

    /// These throw Error for a unit that is not linear.
    friend Unit operator*(const Unit& a, const Unit& b);
    friend Unit operator/(const Unit& a, const Unit& b) { return a * pow(b, -1); }
    friend Unit pow(const Unit& base, Exponent exponent);
    /// Whether a number means the same in both, whatever they are called.
    friend bool operator==(const Unit& a, const Unit& b);

private:
    friend class Conversion;
    friend struct LevelScale;
    struct Data;
    struct Curve;
    explicit Unit(Data data);

    std::shared_ptr<const Data> data_;
};

/// Turns numbers in one unit into numbers in another.
class Conversion {
public:
    /// Changes nothing.
    Conversion() = default;
    /// Throws Error if the dimensions differ, or if a difference and a point on a scale are mixed up.
    Conversion(const Unit& from, const Unit& to);

    bool isIdentity() const { return isIdentity_; }
    double operator()(double x) const { return isIdentity_ ? x : apply(x); }
    /// The derivative at x, by which an uncertainty is multiplied.
    double slope(double x) const;

private:
    double apply(double x) const;

    long double ratio_ = 1;
    long double shift_ = 0;
    std::shared_ptr<const Unit::Curve> from_;
    std::shared_ptr<const Unit::Curve> to_;
    bool isIdentity_ = true;
};

} // namespace fumlvm
