#pragma once

// The rules for units and kinds, apart from any number. Quantity follows them at each operation; the
// machine works each out once in a run and keeps the plan.

#include "library/uncertainty/ureal.h"
#include "library/units/kind.h"

namespace fumlvm {

enum class UnitRules {
    /// Operands are converted as needed, and products are in coherent SI.
    Convert,
    /// No scale changes and no systems mix except by an explicit conversion.
    Strict,
};

/// All of a quantity but its number.
struct Measure {
    Unit unit;
    /// The kind that it was given. Without one, it has the kind that its unit implies, if any.
    Kind kind;

    /// Empty if it is unnamed.
    std::string_view kindName() const { return kind ? kind.name() : unit.impliedKind(); }
    bool isNumber() const { return !kind && unit.isUnitless() && unit.isCoherent(); }
};

UReal convert(const UReal& value, const Conversion& conversion);
/// The whole number or half that x differs from only by rounding, as 0.3 / 0.1 does from 3; or else x.
double settled(double x);

/// How to do an operation: convert each operand's number, then operate on the numbers.
struct Plan {
    enum class Caveat : std::uint8_t {
        None,
        Ratio,                ///< The units cancel, so the result is to be settled().
        AmbiguousTemperature, ///< The second operand is taken as a difference, but could be a point.
    };

    Measure result;
    Conversion first;
    Conversion second;
    Caveat caveat = Caveat::None;

    template <class Operate>
    auto apply(const UReal& a, const UReal& b, Operate operate) const {
        if (first.isIdentity() && second.isIdentity()) [[likely]]
            return operate(a, b);
        return operate(convert(a, first), convert(b, second));
    }
    /// For a comparison. Numbers that differ only by the rounding of their conversion are equal.
    std::partial_ordering compare(const UReal& a, const UReal& b) const;
};

// Each throws Error if the operation is not allowed.
Plan planSum(const Measure& a, const Measure& b, UnitRules rules);
Plan planDifference(const Measure& a, const Measure& b, UnitRules rules);
Plan planProduct(const Measure& a, const Measure& b, UnitRules rules);
Plan planQuotient(const Measure& a, const Measure& b, UnitRules rules);
/// For `a` modulo `b`, which puts both into the unit of `a`.
Plan planRemainder(const Measure& a, const Measure& b, UnitRules rules);
Plan planComparison(const Measure& a, const Measure& b, UnitRules rules);
/// For `b` as the uncertainty of `a`.
Plan planUncertainty(const Measure& a, const Measure& b, UnitRules rules);
Plan planPower(const Measure& base, double exponent);
Plan planConversion(const Measure& from, const Unit& to);
Plan planCoherent(const Measure& from);
/// For giving a value a kind. Its number stays as it is.
Plan planNaming(const Measure& from, const Kind& kind);
/// For the argument of a function, such as exp, that takes a plain number, or also an angle.
Plan planArgument(const Measure& from, std::string_view function, bool mayBeAngle);

/// Even strict rules let zero be compared with any scale.
inline UnitRules rulesToCompare(const UReal& a, const UReal& b, UnitRules rules) {
    const auto isZero = [](const UReal& value) { return value.x() == 0 && value.isExact(); };
    return rules == UnitRules::Strict && (isZero(a) || isZero(b)) ? UnitRules::Convert : rules;
}

} // namespace fumlvm
