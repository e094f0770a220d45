#pragma once

// The boxes that hold this library's values, and how natives read and make them.

#include "library/quantities/natives/state.h"
#include "vm/runtime/structured.h"

namespace fumlvm::measurement {

/// What the boxes of the three families share. A UReal has only `value`, and a Unit only `tag`.
class Measured : public NativeValue {
public:
    Measured(const Library& library, const Family& family, UReal&& number, const Tag* measure)
        : NativeValue(family.number), tag(measure), value(std::move(number)), library_(library) {}

    const Element& classifier() const override;
    Value read(Call& call, const Element& attribute) const override;
    Value with(Call& call, const Element& attribute, const Value& values) const override;
    /// Identity, as sets and TestIdentityAction need it. The overlap of intervals is the function `=`.
    bool equals(const NativeValue& other) const override;
    std::size_t hash() const override;
    std::string text() const override;
    bool isExact() const override { return value.isExact(); }
    std::optional<std::int64_t> toInteger(const Call& call) const override;

    /// Its number is about to be looked at.
    void noteUse() const {
        if (tag)
            tag->tape->noteUse(value);
    }
    virtual bool isDraft() const { return false; }
    const Library& library() const { return library_; }
    bool is(const Family& other) const { return family() == other.number; }

    /// Null while the value lacks an attribute that it needs.
    const Tag* const tag;
    const UReal value;

private:
    const Library& library_;
};

/// The values of a type's attributes, in the order of their declaration.
using Slots = std::array<Value, 5>;

enum UnitSlot : std::size_t { Dimensions, Factors, Offsets, Name, Symbol };

Value unitAttribute(Heap& heap, const Unit& unit, std::size_t slot);
/// The place of an attribute in Slots. Throws Error if it is none of the family's.
std::size_t slotOf(const Family& family, const Element& attribute);
/// A value made of these attributes. `kind` is that of a Quantity; `isFinal` says that no more will be set.
Value build(const Library& library, Call& call, const Family& family, const Tag* kind, Slots slots,
            bool isFinal);

inline Value box(MeasurementState& state, const Family& family, UReal&& value, const Tag& tag) {
    return Value::boxed(ValueKind::Native,
                        state.heap().make<Measured>(0, state.library(), family, std::move(value), &tag));
}
inline Value boxUReal(MeasurementState& state, UReal value) {
    return box(state, state.library().ureal, std::move(value), state.number());
}
inline Value boxUnit(MeasurementState& state, const Tag& tag) {
    return box(state, state.library().unit, {}, tag);
}
inline Value boxQuantity(MeasurementState& state, UReal value, const Tag& tag) {
    return box(state, state.library().quantity, std::move(value), tag);
}

/// The box of a single value of that family, or null.
inline const Measured* measuredIn(const Value& value, const Family& family) {
    const bool isOurs = value.is(ValueKind::Native) && value.as<NativeValue>().family() == family.number;
    return isOurs ? &value.as<Measured>() : nullptr;
}

/// A number, UReal or Quantity, read as a quantity. It refers to the value.
class QuantityOperand {
public:
    QuantityOperand(const MeasurementState& state, const Value& from) {
        const Measured* measured = measuredIn(from, state.library().quantity);
        if (measured && measured->tag) [[likely]] {
            value_ = &measured->value;
            tag_ = measured->tag;
        } else {
            readNumber(state, from);
        }
    }
    QuantityOperand(const QuantityOperand&) = delete;
    QuantityOperand& operator=(const QuantityOperand&) = delete;

    const UReal& value() const {
        tag_->tape->noteUse(*value_);
        return *value_;
    }
    /// The same, for a caller that only copies it, or that notes on the tape what it does.
    const UReal& carried() const { return *value_; }
    /// Converted, with a note on the tape.
    UReal carried(const Conversion& conversion) const { return tag_->tape->converted(*value_, conversion); }
    const Tag& tag() const { return *tag_; }
    const Measure& measure() const { return tag_->measure; }
    bool isQuantity() const { return isQuantity_; }

private:
    void readNumber(const MeasurementState& state, const Value& from);

    const UReal* value_ = nullptr;
    const Tag* tag_ = nullptr;
    bool isQuantity_ = true;
    UReal plain_;
};

/// A Unit, or a String that names one.
const Tag& unitOperand(MeasurementState& state, const Value& value);
/// The tag of a quantity's unit alone.
const Tag& unitTagOf(MeasurementState& state, const Tag& tag);
/// The number of an operand that must have no dimension, or may also be an angle.
UReal numberOf(MeasurementState& state, const QuantityOperand& operand, std::string_view function,
               bool mayBeAngle = false);
/// The same for a caller that only copies it: see Operand::carried.
UReal carriedNumberOf(MeasurementState& state, const QuantityOperand& operand, std::string_view function,
                      bool mayBeAngle = false);
/// The tag of a value once it has the kind of `target`.
const Tag& named(MeasurementState& state, const Tag& tag, const Tag& target);
const Step& conversionStep(MeasurementState& state, const Tag& from, const Tag& unit);

/// Whether a hidden uncertainty would still be news here. A site warns once, and finding out can be slow.
bool mayWarnOfUncertainty(const Call& call);
void warnOfUncertainty(const Call& call, std::string message,
                       std::string remedy = "use --uncertainty montecarlo");
void warnOfHiddenUncertainty(const Call& call, const UReal& result);

/// Warns at the step that first hides an uncertainty, not at those that carry it on.
inline void checkFirstOrder(const Call& call, const UReal& result, const UReal& a, const UReal& b) {
    if (result.hidesUncertainty() && !a.hidesUncertainty() && !b.hidesUncertainty()) [[unlikely]]
        warnOfHiddenUncertainty(call, result);
}

} // namespace fumlvm::measurement
