#include "vm/engine/tokens/frame.h"

#include <algorithm>
#include <cstring>

namespace fumlvm {

bool Frame::canBeWoken() const {
    return std::ranges::any_of(waits, [](const Pinned<Wait>& wait) { return wait->canEndNow(); });
}

Frame& FramePool::acquire(const Routine& routine) {
    if (routine.index >= idle_.size())
        idle_.resize(routine.index + 1);
    std::vector<Frame*>& idle = idle_[routine.index];
    if (idle.empty()) {
        heap_.charge(sizeof(Frame));
        return frames_.emplace_back(routine, engine_, heap_);
    }
    Frame& frame = *idle.back();
    idle.pop_back();
    return frame;
}

void FramePool::clear(Frame& frame) {
    const Range kept = frame.isResident() ? frame.activity.outputCells : Range();
    // An execution that came to its end has finished every firing.
    if (frame.tasks.empty() && !frame.isTerminated) {
        for (Value* const cells = frame.cells.data(); const Index cell : frame.activity.lingering)
            if (!cells[cell].isVacant() && !kept.contains(cell))
                cells[cell] = {};
    } else {
        std::fill(frame.cells.begin(), frame.cells.begin() + kept.begin, Value());
        std::fill(frame.cells.begin() + kept.end, frame.cells.end(), Value());
    }
#pragma GCC unroll 4
    for (Queue& queue : frame.queues)
        if (!queue.empty())
            tokens_.freeAll(queue.popAll());
    for (const Task& task : frame.tasks)
        tokens_.freeAll(task.tokens);
    frame.tasks.truncate(frame.tasks.begin());
    std::memset(frame.states.data(), Idle, frame.states.size());
    frame.lastClaim = 0;
}

void FramePool::release(Frame& frame) {
    frame.role = Frame::Role::Called;
    clear(frame);
    frame.parked.clear();
    frame.waits.clear();
    frame.displaced.clear();
    frame.isTerminated = frame.isStreamed = frame.isSpecialised = frame.isConcluding = frame.isAbandoned =
        false;
    frame.entries = 0;
    frame.exception = frame.contextOfTrace = {};
    frame.caller = nullptr;
    idle_[frame.routine.index].push_back(&frame);
}

void FramePool::releaseAll() {
    std::size_t idleCount = 0;
    for (const std::vector<Frame*>& idle : idle_)
        idleCount += idle.size();
    if (idleCount == frames_.size())
        return;
    for (std::vector<Frame*>& idle : idle_)
        idle.clear();
    for (Frame& frame : frames_)
        release(frame);
}

} // namespace fumlvm
