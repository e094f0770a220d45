#include "vm/engine/states/livelock.h"

#include "vm/runtime/active_states.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::states {

void LivelockDetector::pass(Index vertex) {
    // The world may repeat itself only every few laps, as when a flag is toggled.
    constexpr int comparisons = 16;
    constexpr std::size_t mostShown = 10;
    if (std::exchange(time_, context_.run.world.now) != context_.run.world.now)
        restart();
    if (++passes_ == nextSnapshot_) {
        nextSnapshot_ *= 2;
        snapshot_ = takeSnapshot();
        cycle_ = {vertex};
        comparisonsLeft_ = comparisons;
        return;
    }
    if (comparisonsLeft_ == 0)
        return;
    if (cycle_.size() < mostShown && std::ranges::count(cycle_, vertex) == 0)
        cycle_.push_back(vertex);
    if (vertex != cycle_.front())
        return;
    if (takeSnapshot() == snapshot_)
        report();
    if (--comparisonsLeft_ == 0)
        dropSnapshot();
}

LivelockDetector::Snapshot LivelockDetector::takeSnapshot() const {
    World& world = context_.run.world;
    Snapshot snapshot{{Random(world.random)(), world.outsideCalls, world.links().revision(),
                       context_.events.objects().dispatched()}};
    snapshot.values.assign(context_.parameters.begin(), context_.parameters.end());
    const Value objects = world.locus().extent(nullptr);
    for (const Value& object : objects.items()) {
        snapshot.values.push_back(object);
        std::ranges::copy(object.as<Object>().slots(), std::back_inserter(snapshot.values));
        std::ranges::copy(statesOf(object), std::back_inserter(snapshot.states));
    }
    return snapshot;
}

bool LivelockDetector::Snapshot::operator==(const Snapshot& other) const {
    return counters == other.counters && states == other.states &&
           std::ranges::equal(values, other.values,
                              [](const Value& a, const Value& b) { return equal(a, b); });
}

void LivelockDetector::dropSnapshot() {
    snapshot_ = {};
    comparisonsLeft_ = 0;
}

void LivelockDetector::report() const {
    Indices cycle = cycle_;
    std::ranges::sort(cycle);
    std::vector<std::string> names;
    for (const Index vertex : cycle)
        names.push_back(describeVertex(context_.machine, vertex));
    throw Error("livelock",
                fmt::format("a cycle of completion transitions, or of events that take no time, makes no "
                            "progress: it goes through {} for ever, and changes nothing",
                            join(names, " and ")),
                "let one of its transitions wait for a signal or for some time, or give it a guard that "
                "comes to be false",
                context_.vertex(cycle.front()).element->location());
}

} // namespace fumlvm::states
