#include "library/parametrics/flows.h"

#include "vm/assembly/wiring.h"

#include <algorithm>

namespace fumlvm::parametrics {

void FlowFinder::addConnector(const Value& whole, const Connector& connector) {
    const bool isOfValues = connector.kind == Connector::Kind::Flow;
    std::array<Value, 2> objects;
    for (std::size_t i = 0; i < objects.size(); ++i) {
        const std::span path(connector.ends[i].path);
        objects[i] =
            assembly::objectsAlong(setting_.world, whole, path.first(path.size() - (isOfValues ? 1 : 0)));
    }
    const auto& [first, second] = connector.ends;
    for (const auto& [i, j] :
         assembly::pairsOf(setting_.world, connector, objects[0].size(), objects[1].size())) {
        const Face a{objects[0].items()[i], reversesFlows(first.path)};
        const Face b{objects[1].items()[j], reversesFlows(second.path)};
        if (isOfValues)
            join(terminalOf(a, *first.path.back(), flowDirectionOf(*first.path.back())),
                 terminalOf(b, *second.path.back(), flowDirectionOf(*second.path.back())),
                 *connector.element);
        else
            join(a, b, *connector.element);
    }
}

void FlowFinder::addOwnPorts(const Value& whole, const Blueprint& blueprint) {
    if (blueprint.flows.empty())
        return;
    for (const Element* part : blueprint.parts)
        for (const Value points = valuesOf(setting_.world, whole, *part); const Value& point : points.items())
            if (const Placement* placement = placementOf(point);
                placement && (placement->port == PortKind::Behavior || placement->port == PortKind::Proxy))
                join(Face{point, !isConjugated(*part)}, Face{whole, false}, *part);
}

FlowFinder::Terminal FlowFinder::terminalOf(const Face& face, const Element& property,
                                            FlowDirection direction) const {
    return {placeOf_(face.object, property), face.isReversed ? reversed(direction) : direction};
}

/// By their names, and likewise the ports that are nested in both.
void FlowFinder::join(const Face& a, const Face& b, const Element& cause) {
    const Blueprint* first = setting_.blueprints.of(a.object);
    const Blueprint* second = setting_.blueprints.of(b.object);
    if (!first || !second)
        return;
    for (const FlowProperty& one : first->flows)
        for (const FlowProperty& other : second->flows)
            if (one.property->name() == other.property->name())
                join(terminalOf(a, *one.property, one.direction),
                     terminalOf(b, *other.property, other.direction), cause);
    if (!isInteractionPoint(a.object) || !isInteractionPoint(b.object))
        return;
    for (const Element* one : first->parts)
        for (const Element* other : second->parts) {
            const Value inner = valuesOf(setting_.world, a.object, *one);
            const Value facing = valuesOf(setting_.world, b.object, *other);
            if (one->name() == other->name() && isInteractionPoint(inner) && isInteractionPoint(facing))
                join(Face{inner, a.isReversed != isConjugated(*one)},
                     Face{facing, b.isReversed != isConjugated(*other)}, cause);
        }
}

void FlowFinder::join(const Terminal& a, const Terminal& b, const Element& cause) {
    const auto leads = [](const Terminal& from, const Terminal& to) {
        return from.place != noIndex && to.place != noIndex && includes(from.direction, FlowDirection::Out) &&
               includes(to.direction, FlowDirection::In);
    };
    if (leads(a, b))
        flows_.push_back({a.place, b.place, &cause, !leads(b, a)});
    if (leads(b, a))
        flows_.push_back({b.place, a.place, &cause, !leads(a, b)});
}

} // namespace fumlvm::parametrics
