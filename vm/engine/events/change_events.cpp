#include "vm/engine/events/change_events.h"

namespace fumlvm {

void ChangeEvents::watch(Watcher& watcher, std::uint32_t condition) {
    byWatcher_.emplace(&watcher, ++last_);
    watches_.try_emplace(last_, watcher, condition, run_.world.heap());
    awake_.insert(last_);
}

void ChangeEvents::forget(const Watcher& watcher) {
    for (auto entry = byWatcher_.lower_bound(std::pair(&watcher, Serial{0}));
         entry != byWatcher_.end() && entry->first == &watcher; entry = byWatcher_.erase(entry)) {
        if (auto watch = watches_.extract(entry->second))
            dropWatchpoints(watch.key(), watch.mapped());
        awake_.erase(entry->second);
    }
}

bool ChangeEvents::pollAwake(Handover& handover) {
    wakeAffected();
    const auto due = awake_.lower_bound(next_);
    if (due == awake_.end())
        return false;
    polled_ = *due;
    next_ = polled_ + 1;
    const Watch& watch = watches_.at(polled_);
    if (const std::optional<MakeCall> call = watch.watcher->poll(watch.condition))
        handover = *call;
    return true;
}

void ChangeEvents::mayRest(const Routine& condition, const Value& context) {
    // A few are quicker to evaluate than to watch. A scheduler's choices depend on how often it is asked.
    constexpr std::size_t few = 8;
    if (watches_.size() <= few || run_.options.scheduler || watches_.at(polled_).isRestless)
        return;
    const auto [known, isNew] = footprints_.try_emplace(&condition);
    if (isNew)
        known->second = footprintOf(condition);
    const auto objects = known->second ? objectsWithin(*known->second, context) : std::nullopt;
    if (!objects || !known->second)
        return;
    HeapVector<Watchpoint>& watchpoints = watches_.at(polled_).watchpoints;
    for (Object* object : *objects) {
        watchpoints.push_back(Locus::watch(*object, Type::absent));
        for (const Element* attribute : *known->second)
            if (const std::uint32_t slot = object->type().slotOf(*attribute); slot != Type::absent)
                watchpoints.push_back(Locus::watch(*object, slot));
    }
    for (const Watchpoint& watchpoint : watchpoints)
        resting_.emplace(watchpoint, polled_);
    awake_.erase(polled_);
    before_ = progress();
}

ChangeEvents::Progress ChangeEvents::progress() const {
    return {run_.budget.steps(), Random(run_.world.random)()};
}

void ChangeEvents::wakeAffected() {
    if (const std::optional<Progress> before = std::exchange(before_, std::nullopt);
        before && *before != progress() && watches_.contains(polled_)) {
        watches_.at(polled_).isRestless = true;
        wake(polled_);
    }
    std::vector<Watchpoint>& written = run_.world.locus().written();
    for (const Watchpoint& watchpoint : written)
        for (const std::pair first(watchpoint, Serial{0});;) {
            const auto entry = resting_.lower_bound(first);
            if (entry == resting_.end() || entry->first != watchpoint)
                break;
            wake(entry->second);
        }
    written.clear();
}

void ChangeEvents::wake(Serial serial) {
    if (const auto found = watches_.find(serial); found != watches_.end()) {
        dropWatchpoints(serial, found->second);
        awake_.insert(serial);
    }
}

void ChangeEvents::dropWatchpoints(Serial serial, Watch& watch) {
    for (const Watchpoint& watchpoint : watch.watchpoints)
        resting_.erase({watchpoint, serial});
    watch.watchpoints.clear();
}

void ChangeEvents::reportWaiting() const {
    for (const auto& [serial, watch] : watches_)
        watch.watcher->reportWaiting();
}

} // namespace fumlvm
