#pragma once

// SysML's bindings, equations and flows, with units and uncertainty. docs/systems.md has the rules.

#include "library/quantities/natives/measurement.h"

namespace fumlvm {

/// Whether one of a system's conditions holds.
struct ConstraintVerdict {
    const Element* constraint = nullptr;
    std::string path; ///< Of the part or constraint property that has it; empty for the whole's own.
    std::string_view text;
    std::string operands;              ///< "mass = 18 kg, most = 40 lb"
    std::optional<bool> holds;         ///< By the estimates. Nothing if it cannot be told.
    std::optional<double> probability; ///< That it holds, if an operand is uncertain.
};

void registerParametrics(Registry& registry, const Quantities& quantities);

/// On the present values of a system, a whole's before its parts'. None for any other value.
/// With `constraint`, only its.
std::vector<ConstraintVerdict> verdictsOf(const Value& whole, const Element* constraint = nullptr);
/// The whole of each system that a run has built and not destroyed.
std::vector<Value> systemsIn(World& world);
/// Warns of the values that a system's equations have left open.
void reportOpenValues(const Value& whole);

/// Whether a system has behaviors, which may give it values that it starts without.
bool isChangedByBehaviors(const Value& whole);

} // namespace fumlvm
