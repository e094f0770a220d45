#include "library/parametrics/parametrics.h"

#include "library/parametrics/network.h"
#include "library/parametrics/verdicts.h"

#include <algorithm>

namespace fumlvm {
namespace {

using parametrics::Network;

class Systems final : public LibraryState {
public:
    void restart() override { wholes_.clear(); }

    void add(const Value& whole) {
        if (wholes_.size() >= 2 * pruned_ + 16)
            prune();
        wholes_.push_back(whole);
    }
    /// Drops those that were destroyed, or have become parts of others.
    const std::vector<Value>& prune() {
        std::erase_if(wholes_, [](const Value& whole) { return !Network::of(whole); });
        pruned_ = wholes_.size();
        return wholes_;
    }

private:
    std::vector<Value> wholes_;
    std::size_t pruned_ = 0;
};

class Binder final : public Parametrics {
public:
    explicit Binder(const Quantities& quantities) : quantities_(quantities) {}

    void bind(World& world, const Blueprints& blueprints, const Value& whole) const override {
        const bool isKnown = Network::of(whole) != nullptr;
        Network::create({world, blueprints, quantities_}, whole);
        if (!isKnown && Network::of(whole))
            world.state<Systems>().add(whole);
    }

private:
    Quantities quantities_;
};

} // namespace

void registerParametrics(Registry& registry, const Quantities& quantities) {
    registry.setParametrics(std::make_shared<const Binder>(quantities));
}

std::vector<ConstraintVerdict> verdictsOf(const Value& whole, const Element* constraint) {
    Network* network = Network::of(whole);
    return network ? network->verdicts(constraint) : std::vector<ConstraintVerdict>();
}

std::vector<Value> systemsIn(World& world) {
    return world.state<Systems>().prune();
}

void reportOpenValues(const Value& whole) {
    if (Network* network = Network::of(whole))
        network->reportOpenValues();
}

bool isChangedByBehaviors(const Value& whole) {
    const Network* network = Network::of(whole);
    return network && network->hasBehaviors();
}

} // namespace fumlvm
