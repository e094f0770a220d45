#pragma once

#include "library/unit_systems/qudv/instances.h"
#include "library/units/catalog.h"

#include <variant>

namespace fumlvm::systems {

/// The units and kinds that one model defines with QUDV. It refers to the model.
class Qudv {
public:
    /// Works out every definition, checks the annex's constraints, and adds the sound units, prefixes
    /// and kinds to the catalog, which must outlive it.
    Qudv(const Model& model, UnitCatalog& catalog);

    const Diagnostics& faults() const { return faults_; }
    bool isEmpty() const { return instances_.all().empty(); }

    /// These take any element that is used as a unit or kind. They throw Error if its definition is at
    /// fault, or if it is in an absent library and its name is not known.
    Unit unit(const Element& element) const;
    Kind kind(const Element& element) const;
    /// Whether the model says that the unit, or one that it is converted from, measures that kind.
    bool measures(const Element& unit, const Element& kind) const;

private:
    template <class Meaning>
    using Outcomes = std::unordered_map<const Element*, std::variant<Meaning, Diagnostic>>;

    // In qudv.cpp
    /// Runs `action`, and reports its Error as a fault of the instance. Gives that fault.
    std::optional<Diagnostic> attempt(const Element& instance, const std::function<void()>& action);
    void report(Severity severity, const Element& instance, std::string message, std::string remedy);
    Elements dependenciesOf(const Element& instance) const;
    /// Units and kinds, each after those that it depends on. It refuses cycles.
    Elements inDependencyOrder();
    void refuseCycle(const Elements& cycle);

    // In qudv_units.cpp
    Factor factorOfPrefix(const Element& prefix);
    void definePrefix(const Element& prefix);
    void defineUnit(const Element& instance);
    Unit definitionOf(const Element& instance);
    Unit simpleUnit(const Element& instance) const;
    Unit derivedUnit(const Element& instance);
    Unit convertedUnit(const Element& instance);
    Unit reconciled(const Element& instance, const Unit& defined);
    std::string symbolFor(const Element& instance, const Unit& unit);
    void publish(const Element& instance, const Unit& unit);

    // In qudv_kinds.cpp
    Elements kindsOf(const Element& unit) const;
    void defineKind(const Element& instance, const Elements& itsUnits);
    std::optional<Dimension> derivedDimensionOf(const Element& kind);
    std::optional<Dimension> dimensionOf(const Element& kind, const Elements& itsUnits);
    void checkKindsOf(const Element& unit);
    void checkScale(const Element& kind, const Element& scale);
    void checkBaseUnits(const Element& system);
    void checkDerivedUnits(const Element& system);

    Instances instances_;
    UnitCatalog& catalog_;
    Diagnostics faults_;
    Elements order_;
    Outcomes<Unit> units_;
    Outcomes<Kind> kinds_;
    std::unordered_map<const Element*, Dimension> dimensions_; ///< Of the kinds for which it is known.
};

} // namespace fumlvm::systems
