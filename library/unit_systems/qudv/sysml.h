#pragma once

// Units from SysML models: QUDV definitions, and ValueTypes as quantities.

#include "library/quantities/natives/measurement.h"

namespace fumlvm {

namespace systems {
class Qudv;
}

/// Adds the units, prefixes and kinds that a model defines to a catalog, and gives every fault that
/// they have. What is at fault, or depends on what is, is left out.
Diagnostics defineQudvUnits(const Model& model, UnitCatalog& catalog);

/// Makes the values of a ValueType that has a unit or a kind quantities. Give it to
/// Registry::addNativeTypes after registerQuantities, and adopt() a model before it is compiled.
class ValueTypes final : public NativeTypes {
public:
    /// `catalog` must be that of the quantities.
    ValueTypes(Quantities quantities, std::shared_ptr<UnitCatalog> catalog);
    ~ValueTypes() override;

    /// Does what defineQudvUnits does, and takes the types of this model from now on. The units of
    /// the model before it leave the catalog.
    Diagnostics adopt(const Model& model);
    /// The faults of the adopted model's own ValueTypes, used or not.
    Diagnostics check() const;

    /// Nothing if the type is no quantity. Throws Error if its unit is at fault or unknown.
    std::optional<Native> conversionTo(const Element& type) const override;
    /// A new value of such a type is zero.
    std::optional<Native> constructorOf(const Element& type, const Elements& attributes) const override;
    std::optional<Native> suffix(std::string_view /*text*/) const override { return std::nullopt; }

private:
    Quantities quantities_;
    std::shared_ptr<UnitCatalog> catalog_;
    UnitCatalog withoutModel_;
    const Model* model_ = nullptr;
    std::unique_ptr<const systems::Qudv> qudv_;
};

} // namespace fumlvm
