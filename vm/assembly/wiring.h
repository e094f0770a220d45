#pragma once

// From the objects of a structure to the links between them: PSCS's connector patterns.

#include "vm/program/routine.h"

namespace fumlvm::assembly {

enum class Order : std::uint8_t { WholesFirst, PartsFirst };

/// A whole, its parts and ports at any depth, and what was built with it that they only refer to.
std::vector<Value> objectsOf(World& world, const Blueprints& blueprints, const Value& whole, Order order);

/// With those of the parts that redefine or subset it, as in Cameo's roll-up patterns.
Value valuesInRole(World& world, const Value& object, const Element& role);
/// (object) -> the same. `read` is the property's plain reader.
Native readRole(const Element& role, Native read);

/// The live objects that those properties lead to, one after the other.
Value objectsAlong(World& world, const Value& start, std::span<const Element* const> path);

/// Which of those at a connector's first end it joins to which at its second, by their positions.
using Pairs = std::vector<std::pair<std::size_t, std::size_t>>;
/// It warns if the numbers fit no pattern.
Pairs pairsOf(World& world, const Connector& connector, std::size_t first, std::size_t second);

/// (whole) -> the objects in it whose behaviors are now to start. It makes the connectors' links, and has
/// `parametrics`, which may be null, solve the equations.
Native commission(const Blueprints& blueprints, const Parametrics* parametrics);

} // namespace fumlvm::assembly
