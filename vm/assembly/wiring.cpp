#include "vm/assembly/wiring.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

namespace fumlvm::assembly {
namespace {

bool isLive(const Value& value) {
    return value.is(ValueKind::Object) && !value.as<Object>().isDestroyed();
}

std::vector<Value> membersOfObject(World& world, const Blueprint& blueprint, const Value& object,
                                   const ValueNetwork* network) {
    std::vector<Value> members;
    for (const Element* part : blueprint.parts)
        for (const Value values = valuesOf(world, object, *part); const Value& value : values.items())
            if (isLive(value))
                members.push_back(value);
    for (const Element* reference : blueprint.references)
        for (const Value values = valuesOf(world, object, *reference); const Value& value : values.items())
            if (const Placement* other = placementOf(value);
                other && other->blueprint && other->container.empty() &&
                (!other->isCommissioned || (network && other->network.get() == network)))
                members.push_back(value);
    return members;
}

bool fits(const Value& object, const Element& end) {
    const Element* type = end.ref("type");
    return !type || isInstanceOf(object, *type);
}

void link(World& world, const Association& association, const Value& a, const Value& b) {
    const Elements& ends = association.ends;
    // Tools do not always keep a connector's ends in the order of its type's.
    const bool isCrossed =
        !(fits(a, *ends[0]) && fits(b, *ends[1])) && fits(a, *ends[1]) && fits(b, *ends[0]);
    const std::array<const Value*, 2> values{isCrossed ? &b : &a, isCrossed ? &a : &b};
    world.links().create(association, values, std::array<Link*, 2>{});
}

/// A reference that nothing has filled is far more often a part that was not marked as one than intended.
void warnOfEmptyEnd(World& world, const Value& whole, const Connector& connector, const Connector::End& end) {
    const Element& first = *end.path.front();
    if (!isPart(first) && multiplicityOf(first).lower > 0 && valuesOf(world, whole, first).empty())
        world.warn(connector.element, "unconnected",
                   fmt::format("a connector joins nothing, as '{}' has no value", pathTo(whole, first)),
                   "make it a composite part of a class that is not abstract, or give it a value");
}

void wire(World& world, const Value& whole, const Connector& connector) {
    std::array<Value, 2> objects;
    for (std::size_t i = 0; i < objects.size(); ++i) {
        objects[i] = objectsAlong(world, whole, connector.ends[i].path);
        if (objects[i].empty())
            return warnOfEmptyEnd(world, whole, connector, connector.ends[i]);
    }
    for (const auto& [a, b] : pairsOf(world, connector, objects[0].size(), objects[1].size()))
        link(world, connector.association, objects[0].items()[a], objects[1].items()[b]);
}

void wire(World& world, const Value& whole, const Blueprint& blueprint) {
    for (const Connector& connector : blueprint.connectors)
        if (connector.kind == Connector::Kind::Link)
            wire(world, whole, connector);
}

} // namespace

Value valuesInRole(World& world, const Value& object, const Element& role) {
    Value values = valuesOf(world, object, role);
    const Blueprint* blueprint = placementOf(object) ? placementOf(object)->blueprint : nullptr;
    if (!blueprint || !blueprint->standIns.contains(&role))
        return values;
    std::unordered_set<const Box*> seen;
    for (const Value& value : values.items())
        seen.insert(isLive(value) ? &value.as<Box>() : nullptr);
    for (const Element* part : blueprint->standIns.at(&role))
        for (const Value more = valuesOf(world, object, *part); const Value& value : more.items())
            if (isLive(value) && seen.insert(&value.as<Box>()).second)
                values.append(world.heap(), value);
    return values;
}

Native readRole(const Element& role, Native read) {
    return {[&role, read = std::move(read.function)](Call& call) {
        read(call);
        if (placementOf(call[0]))
            call.result() = valuesInRole(call.world(), call[0], role);
    }};
}

std::vector<Value> objectsOf(World& world, const Blueprints& blueprints, const Value& whole, Order order) {
    const ValueNetwork* network = placementOf(whole) ? placementOf(whole)->network.get() : nullptr;
    std::vector<Value> objects;
    std::unordered_set<const Object*> seen;
    for (std::vector<Value> pending{whole}; !pending.empty();) {
        Value object = std::move(pending.back());
        pending.pop_back();
        if (!isLive(object) || !seen.insert(&object.as<Object>()).second)
            continue;
        if (const Blueprint* blueprint = blueprints.of(object)) {
            const std::vector<Value> members = membersOfObject(world, *blueprint, object, network);
            if (order == Order::WholesFirst)
                pending.insert(pending.end(), members.rbegin(), members.rend());
            else
                pending.insert(pending.end(), members.begin(), members.end());
        }
        objects.push_back(std::move(object));
    }
    if (order == Order::PartsFirst)
        std::ranges::reverse(objects);
    return objects;
}

Value objectsAlong(World& world, const Value& start, std::span<const Element* const> path) {
    Value reached = start;
    for (const Element* property : path)
        for (const Value holders = std::exchange(reached, {}); const Value& holder : holders.items())
            for (const Value values = valuesInRole(world, holder, *property);
                 const Value& value : values.items())
                if (isLive(value))
                    reached.append(world.heap(), value);
    return reached;
}

Pairs pairsOf(World& world, const Connector& connector, std::size_t first, std::size_t second) {
    const auto& [a, b] = connector.ends;
    const bool isArray = a.lower == 1 && b.lower == 1 && first == second;
    // Where nobody has given the ends multiplicities, one that faces many is meant to reach them all.
    const bool isFan = !a.statesMultiplicity && !b.statesMultiplicity && (first == 1 || second == 1);
    Pairs pairs;
    if (isArray) {
        for (std::size_t i = 0; i < first; ++i)
            pairs.emplace_back(i, i);
    } else if (isFan || (a.lower == first && b.lower == second)) {
        world.heap().charge(first * second * sizeof(Link)); // A star can be too large to list.
        world.heap().refund(first * second * sizeof(Link));
        for (std::size_t i = 0; i < first * second; ++i)
            pairs.emplace_back(i / second, i % second);
    } else if (a.lower > 0 && b.lower > 0 && first > 0 && second > 0) {
        world.warn(
            connector.element, "unconnected",
            fmt::format("a connector joins nothing: it has {} at '{}' and {} at '{}', and its ends' lower "
                        "bounds are {} and {}",
                        first, a.path.back()->label(), second, b.path.back()->label(), a.lower, b.lower),
            fmt::format("to join each to all, make those bounds {} and {}", first, second));
    }
    return pairs;
}

Native commission(const Blueprints& blueprints, const Parametrics* parametrics) {
    return {[&blueprints, parametrics](Call& call) {
        World& world = call.world();
        std::vector<Value> fresh = objectsOf(world, blueprints, call[0], Order::PartsFirst);
        std::erase_if(fresh, [](const Value& object) {
            const Placement* placement = placementOf(object);
            return placement && placement->isCommissioned;
        });
        for (const Value& object : fresh) {
            const Blueprint* blueprint = blueprints.of(object);
            if (!blueprint)
                continue;
            for (const Blueprint::Flaw& flaw : blueprint->flaws)
                world.warn(flaw.element, flaw.problem.code, flaw.problem.message, flaw.problem.remedy);
            wire(world, object, *blueprint);
            if (blueprint->hasBehavior && !equal(object, call[0]))
                call.result().append(world.heap(), object);
        }
        if (parametrics)
            parametrics->bind(world, blueprints, call[0]);
        for (const Value& object : fresh)
            Placement::of(object.as<Object>()).isCommissioned = true;
    }};
}

} // namespace fumlvm::assembly
