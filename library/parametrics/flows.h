#pragma once

#include "library/parametrics/equation.h"

namespace fumlvm::parametrics {

/// Finds which flow properties and flow ports a structure's connectors join, and in which direction.
class FlowFinder {
public:
    /// Gives noIndex where there is no place.
    using PlaceOf = std::function<Index(const Value& holder, const Element& attribute)>;

    FlowFinder(const Setting& setting, std::vector<Flow>& flows, PlaceOf placeOf)
        : setting_(setting), flows_(flows), placeOf_(std::move(placeOf)) {}

    void addConnector(const Value& whole, const Connector& connector);
    /// A port that stands for its owner shares the owner's flow properties.
    void addOwnPorts(const Value& whole, const Blueprint& blueprint);

private:
    /// An object at one end. From inside a block, and through a conjugated port, directions are reversed.
    struct Face {
        Value object;
        bool isReversed = false;
    };
    struct Terminal {
        Index place = noIndex;
        FlowDirection direction = FlowDirection::None;
    };

    Terminal terminalOf(const Face& face, const Element& property, FlowDirection direction) const;
    void join(const Face& a, const Face& b, const Element& cause);
    void join(const Terminal& a, const Terminal& b, const Element& cause);

    const Setting& setting_;
    std::vector<Flow>& flows_;
    PlaceOf placeOf_;
};

} // namespace fumlvm::parametrics
