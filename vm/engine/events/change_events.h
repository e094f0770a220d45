#pragma once

#include "vm/engine/events/accepter.h"
#include "vm/engine/events/footprint.h"
#include "vm/engine/executions/run_context.h"

#include <map>
#include <set>
#include <unordered_map>

namespace fumlvm {

/// After each run-to-completion step, every condition that something waits for is evaluated again, in the
/// order in which the waiting began. Where they are many, one that only reads attributes *rests* until one of
/// those is written, as it could only give the same again.
class ChangeEvents {
public:
    explicit ChangeEvents(RunContext& run) : run_(run) {}

    void watch(Watcher& watcher, std::uint32_t condition);
    void forget(const Watcher& watcher);

    void noteChange() { next_ = 0; }
    /// False if all have been polled since the last change. It sets `handover` if a call is to be made.
    bool pollNext(Handover& handover) { return !watches_.empty() && pollAwake(handover); }
    /// From Watcher::poll: the condition is this routine, on this context alone, and is about to be
    /// evaluated. The same result once more would change nothing.
    void mayRest(const Routine& condition, const Value& context);

    void reportWaiting() const;

private:
    using Serial = std::uint64_t;
    using Watchpoint = Locus::Watchpoint;
    /// The steps counted, and the next random number.
    using Progress = std::pair<std::uint64_t, std::uint64_t>;
    struct Watch {
        Watch(Watcher& by, std::uint32_t number, Heap& heap)
            : watcher(&by), condition(number), watchpoints(heap) {}

        Watcher* watcher;
        std::uint32_t condition;
        HeapVector<Watchpoint> watchpoints; ///< While it rests.
        bool isRestless = false;            ///< Its evaluation has made Progress, which must not be left out.
    };
    template <class T>
    using Set = std::set<T, std::less<>, HeapAllocator<T>>;

    bool pollAwake(Handover& handover);
    Progress progress() const;
    void wakeAffected();
    void wake(Serial serial);
    void dropWatchpoints(Serial serial, Watch& watch);

    RunContext& run_;
    std::map<Serial, Watch, std::less<>, HeapAllocator<std::pair<const Serial, Watch>>> watches_{
        run_.world.heap()};
    Set<std::pair<const Watcher*, Serial>> byWatcher_{run_.world.heap()};
    Set<Serial> awake_{run_.world.heap()};
    Set<std::pair<Watchpoint, Serial>> resting_{run_.world.heap()};
    std::unordered_map<const Routine*, std::optional<Footprint>> footprints_;
    Serial last_ = 0;
    Serial next_ = 0;
    Serial polled_ = 0;
    std::optional<Progress> before_; ///< When the one polled last went to rest.
};

} // namespace fumlvm
