#pragma once

#include "library/unit_systems/qudv/formula.h"
#include "vm/model/model.h"

namespace fumlvm::systems {

/// The classes of QUDV that stand for themselves. A plain SysML unit or kind is a simple one.
enum class Concept : std::uint8_t {
    None,
    SimpleUnit,
    DerivedUnit,
    PrefixedUnit,
    LinearConversionUnit,
    AffineConversionUnit,
    GeneralConversionUnit,
    QuantityKind,
    DerivedQuantityKind,
    Prefix,
    SystemOfUnits,
    SystemOfQuantities,
};

constexpr bool isUnit(Concept concerned) {
    return concerned >= Concept::SimpleUnit && concerned <= Concept::GeneralConversionUnit;
}
constexpr bool isKind(Concept concerned) {
    return concerned == Concept::QuantityKind || concerned == Concept::DerivedQuantityKind;
}

/// A number as a model gives it, with the division still to do.
struct Quotient {
    double numerator = 1;
    double denominator = 1;

    double value() const { return numerator / denominator; }
    Factor factor() const;
    Exponent exponent() const;
};

/// A model's QUDV instances, with their properties by name, whether the file gives those in slots
/// (Papyrus), in link instances (MagicDraw) or as tagged values (SysML before 1.4).
class Instances {
public:
    explicit Instances(const Model& model);

    /// Those that have a Concept, in document order.
    const Elements& all() const { return all_; }
    Concept conceptOf(const Element& instance) const;

    std::string name(const Element& instance) const;
    /// The instances that a property refers to, each once.
    Elements refs(const Element& instance, std::string_view property) const;
    /// These two throw an Error that names the property if it has no value.
    const Element& required(const Element& instance, std::string_view property) const;
    Quotient number(const Element& instance, std::string_view property);
    /// Empty if there is none.
    std::string_view text(const Element& instance, std::string_view property) const;
    bool flag(const Element& instance, std::string_view property) const;

    Calculator& calculator() { return calculator_; }

private:
    Elements values(const Element& instance, std::string_view property) const;
    Quotient numberIn(const Element& value, int depth);
    Quotient numberIn(std::string_view text, bool mayHaveComma);
    void readLinks(const Elements& links);

    Elements all_;
    std::unordered_map<const Element*, Concept> concepts_;
    /// What links give an instance: the name of the far end, and the instance there.
    std::unordered_map<const Element*, std::vector<std::pair<std::string, const Element*>>> linked_;
    std::unordered_map<const Element*, Quotient> numbers_;
    Calculator calculator_;
};

/// For a stereotype's application, the element that it extends; for any other element, itself.
const Element& extendedBy(const Element& element);

} // namespace fumlvm::systems
