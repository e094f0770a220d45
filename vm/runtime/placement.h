#pragma once

#include "vm/runtime/world.h"

#include <memory>

namespace fumlvm {

struct Blueprint;

/// Keeps the values of one system consistent with its bindings, equations and flows.
class ValueNetwork {
public:
    virtual ~ValueNetwork() = default;

    /// A behavior has written to that slot of one of its objects.
    virtual void noteWrite(Object& object, std::uint32_t slot) = 0;
    /// One of its objects has gained or lost a part. The network may be replaced by a new one.
    virtual void noteRestructuring() = 0;
};

/// Where a value came from. Of two that are bound together, the later in this list holds.
enum class Provenance : std::uint8_t { None, Default, Slot, Input };

/// Who gets what comes in at a port.
enum class PortKind : std::uint8_t {
    None,       ///< It is no port.
    Delegating, ///< What is connected to it inside.
    Behavior,   ///< Its owner.
    Proxy,      ///< What is connected to it inside, or else its owner.
    Full,       ///< What is connected to it inside, or else the port's own object.
};

/// An object's place in a composite structure. An object whose role is a port is an *interaction point*.
struct Placement final : Box {
    /// Where a message ends up, worked out when the links had that revision: see routing.h.
    struct Route {
        std::uint64_t revision = ~std::uint64_t{0};
        Value receivers;
    };
    /// What the network knows of one slot.
    struct Cell {
        static constexpr std::uint32_t unbound = ~std::uint32_t{0};

        std::uint32_t place = unbound;
        Provenance provenance = Provenance::Default;
    };

    /// Gives the object one, if it has none.
    static Placement& of(Object& object) {
        if (!object.placement.get())
            object.placement = Pinned(*object.heap().make<Placement>(0, object.heap()));
        return *object.placement;
    }
    explicit Placement(Heap& heap) : cells(heap) {}

    Cell& cell(std::uint32_t slot) {
        if (slot >= cells.size())
            cells.resize(slot + 1);
        return cells[slot];
    }

    Value container; ///< Empty for the whole.
    const Element* role = nullptr;
    std::uint32_t position = 0; ///< From 1, among those that were built for a role with several.
    PortKind port = PortKind::None;
    bool isCommissioned = false; ///< Its connectors have their links, and its parts have been started.
    const Blueprint* blueprint = nullptr; ///< If it was built from one.
    std::array<Route, 2> routes;          ///< Inwards and outwards.
    std::shared_ptr<ValueNetwork> network;
    HeapVector<Cell> cells;
};

/// Null unless the value is an object that has one.
inline Placement* placementOf(const Value& value) {
    return value.is(ValueKind::Object) ? value.as<Object>().placement.get() : nullptr;
}

inline bool isInteractionPoint(const Value& value) {
    const Placement* placement = placementOf(value);
    return placement && placement->port != PortKind::None;
}

/// Whether `part` is `whole`, or lies within it at any depth.
bool liesWithin(const Value& part, const Value& whole);

/// "pump.control", "wheels[2]": the way to an object from the whole that it is part of. Empty for the whole.
std::string pathTo(const Value& object);
/// The same, followed by a property of the object.
std::string pathTo(const Value& object, const Element& property);

/// An object's values for an attribute, or for an end of a binary association. None if it has no such
/// property.
Value valuesOf(World& world, const Value& object, const Element& property);

} // namespace fumlvm
