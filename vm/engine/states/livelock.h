#pragma once

#include "vm/engine/states/context.h"

namespace fumlvm::states {

/// Finds a cycle that can never end, as it changes nothing and lets no time pass: one of completion
/// transitions, choices, or time and change events.
///
/// After a long run of such steps it takes a snapshot of the world, and looks for the same again when the
/// machine next comes to that vertex. Each snapshot waits twice as long as the last, so a loop that does make
/// progress pays next to nothing.
class LivelockDetector {
public:
    explicit LivelockDetector(const MachineContext& context) : context_(context) {}

    /// A signal or call has come, or time has passed.
    void restart() {
        passes_ = 0;
        nextSnapshot_ = firstSnapshot;
        if (comparisonsLeft_ > 0) [[unlikely]]
            dropSnapshot();
    }
    /// The state has an event of its own, or the choice is reached. Throws at a livelock.
    void pass(Index vertex);

private:
    static constexpr std::uint64_t firstSnapshot = 1024;

    struct Snapshot {
        bool operator==(const Snapshot& other) const;

        std::vector<std::uint64_t> counters;
        std::vector<Value> values; ///< The parameters, then each object with its attributes.
        Elements states;
    };

    Snapshot takeSnapshot() const;
    void dropSnapshot();
    [[noreturn]] void report() const;

    const MachineContext& context_;
    double time_ = 0;
    std::uint64_t passes_ = 0;
    std::uint64_t nextSnapshot_ = firstSnapshot;
    Snapshot snapshot_;
    Indices cycle_; ///< The first vertices since the snapshot, from the one at which it was taken.
    int comparisonsLeft_ = 0;
};

} // namespace fumlvm::states
