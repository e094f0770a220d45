#pragma once

#include "vm/engine/events/accepter.h"

#include <vector>

namespace fumlvm {

/// After each run-to-completion step, every condition that something waits for is evaluated again.
class ChangeEvents {
public:
    void watch(Watcher& watcher, std::uint32_t condition) { watches_.push_back({&watcher, condition}); }
    void forget(const Watcher& watcher) {
        std::erase_if(watches_, [&](const Watch& watch) { return watch.watcher == &watcher; });
    }

    void noteChange() { next_ = 0; }
    /// False if all have been polled since the last change. It sets `handover` if a call is to be made.
    bool pollNext(Handover& handover) {
        if (next_ >= watches_.size())
            return false;
        const Watch watch = watches_[next_++];
        if (const std::optional<MakeCall> call = watch.watcher->poll(watch.condition))
            handover = *call;
        return true;
    }

    void reportWaiting() const {
        for (const Watch& watch : watches_)
            watch.watcher->reportWaiting();
    }

private:
    struct Watch {
        Watcher* watcher = nullptr;
        std::uint32_t condition = 0;
    };

    std::vector<Watch> watches_;
    std::size_t next_ = 0;
};

} // namespace fumlvm
