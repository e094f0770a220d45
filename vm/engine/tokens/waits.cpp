#include "vm/engine/tokens/waits.h"

#include "vm/engine/tokens/firing.h"

#include <algorithm>
#include <ranges>

namespace fumlvm {

void Waits::block(Index node) {
    frame_.set(node, Waiting);
    offerPlace(node);
}

/// A reentrant action that has begun to wait may have offers for its next firing already.
void Waits::offerPlace(Index index) {
    if (frame_.node(index).scope != noIndex) [[unlikely]]
        frame_.push(TaskKind::Try, index);
}

void Waits::remove(const Wait& wait) {
    assert(&wait.frame == &*frame_ && !wait.firing);
    frame_->waits.erase(std::ranges::find(frame_->waits, &wait, &Pinned<Wait>::get));
}

Wait* Waits::find(Wait::Kind kind, Index node) const {
    for (const Pinned<Wait>& wait : frame_->waits)
        if (wait->kind == kind && wait->node == node)
            return wait.get();
    return nullptr;
}

void Waits::cancel(Frame& frame, Range nodes) {
    const auto isCancelled = [&](const Pinned<Wait>& wait) { return nodes.contains(wait->place); };
    for (const Pinned<Wait>& wait : frame.waits)
        if (isCancelled(wait))
            wait->cancel();
    std::erase_if(frame.waits, isCancelled);
    std::erase_if(frame.parked, [&](const Task& task) { return nodes.contains(task.index); });
}

void Waits::cancelAll(Frame& frame) {
    for (const Pinned<Wait>& wait : frame.waits)
        wait->cancel();
    frame.waits.clear();
    frame.parked.clear();
}

// Waking.

void Waits::enter(Frame& frame) {
    assert(!frame.isSpecialised && !frame_.isRecording());
    run_.calls.push({.execution = &frame});
    ++frame.entries;
    frame_.focus(frame);
    frame_.push(TaskKind::End, 0);
    if (Observer* observer = frame_.tokenObserver()) {
        observer->switchesTo(&frame, true);
        observer->enters(*frame.activity.element);
    }
}

void Waits::wake(const Wait& wait) {
    enter(wait.frame);
    if (wait.firing) [[unlikely]]
        reinstate(*wait.firing);
}

void Waits::reinstate(Firing& firing) {
    if (Firing* outer = firing.keeper->firing)
        reinstate(*outer);
    frame_->displaced.emplace_back(firing);
    frame_.push(TaskKind::Restore, firing.keeper->node);
    firing.exchange();
}

// Parking.

bool Waits::isHeldUpInside(Index group) const {
    const Range inside = frame_.groupOf(group).nodes;
    return std::ranges::any_of(frame_->waits, [&](const Pinned<Wait>& wait) {
        return wait->holdsUp && inside.contains(wait->place);
    });
}

bool Waits::parksIfHeldUp(TaskKind next, Index index) {
    if (!find(Wait::Kind::Handler, index) && !(frame_.node(index).isGroup() && isHeldUpInside(index)))
        return false;
    park(next, index);
    return true;
}

void Waits::park(TaskKind next, Index index) {
    frame_.set(index, Parked);
    frame_->parked.push_back({next, index});
    offerPlace(index);
}

void Waits::resumeAround(Index index) {
    do
        index = frame_.node(index).owner;
    while (index != noIndex && !frame_.is(index, Parked));
    if (index != noIndex)
        unpark(index);
}

bool Waits::isCallingInside(Index group) const {
    if (frame_->entries == 1 || !frame_.node(group).isGroup())
        return false;
    for (const Task& task : std::span(frame_->tasks.begin(), frame_->tasks.end()) | std::views::reverse) {
        if (task.kind == TaskKind::Restore)
            break;
        if (task.kind == TaskKind::Returned &&
            frame_.groupOf(group).nodes.contains(frame_.activity().steps[task.index].node))
            return true;
    }
    return false;
}

void Waits::unpark(Index index) {
    frame_.stopRecording();
    if (isCallingInside(index))
        return;
    frame_.push(TaskKind::Resume, index);
    if (!frame_.is(index, Parked))
        return;
    frame_.unset(index, Parked);
    const auto task = std::ranges::find(frame_->parked, index, &Task::index);
    assert(task != frame_->parked.end());
    frame_->tasks.push(*task); // It parks again if other nodes still wait.
    frame_->parked.erase(task);
}

} // namespace fumlvm
