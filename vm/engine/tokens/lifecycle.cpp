#include "vm/engine/tokens/lifecycle.h"

#include "vm/engine/tokens/leftovers.h"

#include <algorithm>

namespace fumlvm {

Frame& Lifecycle::enter(const Routine& routine, Role role) {
    Frame& frame = frames_.acquire(routine);
    run_.calls.top().execution = &frame;
    frame.role = role;
    frame.entries = 1;
    Value* window = run_.calls.window;
    frame.cells[Activity::contextCell] = std::move(*window);
    std::move(window + 1, window + 1 + routine.inputs, frame.cells.begin() + Activity::firstInputCell);
    if (Observer* observer = frame_.tokenObserver()) {
        observer->switchesTo(&frame, false);
        observer->enters(*routine.element);
        observer->starts(*routine.element);
    }
    return frame;
}

void Lifecycle::schedule(Frame& frame) {
    frame.tasks.push({TaskKind::End, 0});
    frame.tasks.push({TaskKind::Start, 0});
    if (specialiser_.isEnabled())
        frame.isResident() ? frame.tasks.push({TaskKind::Anchor, startPlace}) : specialiser_.atEntry(frame);
}

void Lifecycle::start() {
    const Activity& activity = frame_.activity();
    const bool isOwnContext =
        activity.createExecution != noIndex && values_.sizeOf(frame_.cell(Activity::contextCell), 1) == 0;
    if (activity.prologue == noIndex && !isOwnContext)
        return frame_.startNodes(activity.groups.front().start);
    activity.prologue == noIndex ? frame_.push(TaskKind::StartNodes, 0)
                                 : frame_.push(TaskKind::Perform, activity.prologue);
    if (isOwnContext)
        frame_.push(TaskKind::Perform, activity.createExecution);
}

/// Leaves the call stack, if the execution is not over.
bool Lifecycle::stays() {
    Frame& frame = *frame_;
    const bool awaitsInput = frame.activity.hasStreamInput && !frame.isTerminated &&
                             (frame.isStreamed || frame.role == Role::Root || frame.role == Role::Entry);
    const bool goesOn = isHeldUp(frame.waits) || awaitsInput || frame.entries > 1;
    // A trace does not know whether its caller streams, nor how to end a resident frame.
    if (goesOn || frame.isResident() || frame.activity.hasStreamInput)
        frame_.stopRecording();
    if (!goesOn)
        return false;
    if (frame.role == Role::Called && frame.entries == 1)
        frame.role = Role::Suspended;
    leave(Completion::suspended(frame));
    return true;
}

void Lifecycle::end() {
    if (stays())
        return;
    if (frame_->isConcluding)
        return conclude();
    warnIfStuck();
    const Index epilogue = frame_.activity().epilogue;
    if (epilogue == noIndex || !frame_->exception.empty() || frame_->isAbandoned)
        return conclude();
    frame_.push(TaskKind::Conclude, 0);
    frame_.push(TaskKind::Perform, epilogue);
}

void Lifecycle::warnIfStuck() {
    const auto isMissing = [&](Index cell) { return values_.sizeOf(frame_.cell(cell), 1) == 0; };
    if (frame_->role != Role::Entry && !frame_->isTerminated &&
        std::ranges::any_of(frame_.activity().requiredOutputs, isMissing) && hasStuckNodes(*frame_)) {
        frame_.stopRecording();
        reportStuckNodes(*frame_, Severity::Warning, run_.world);
    }
}

void Lifecycle::conclude() {
    if (isHeldUp(frame_->waits)) {
        frame_->isConcluding = true;
        return frame_.push(TaskKind::End, 0);
    }
    frame_->isConcluding = false;
    frame_.push(TaskKind::Return, 0);
    if (!frame_.cell(Activity::executionCell).isVacant() && frame_->role != Role::Entry)
        frame_.push(TaskKind::Perform, frame_.activity().destroyExecution);
}

void Lifecycle::returnOutputs() {
    Frame& frame = *frame_;
    if (!frame.waits.empty() && frame.role != Role::Entry) {
        Waits::cancelAll(frame);
        run_.executions.abandonDismissed();
    }
    if (!run_.world.stopping().empty())
        objects_.stopDestroyed();
    const std::span<Value> outputs = frame.cellsIn(frame.activity.outputCells);
    if (frame_.isRecording()) {
        specialiser_.recorder().returnValues(outputs);
        specialiser_.commit();
    }
    // At the root it is thrown from here, so that the frame is still there to be shown.
    if (!frame.exception.empty() && (frame.role == Role::Root || frame.role == Role::Entry))
        throw uncaught(frame.exception, frame.raisedAt);
    if (frame.role == Role::Entry)
        return leave(Completion::suspended(frame));
    if (!frame.exception.empty()) {
        *run_.calls.window = std::move(frame.exception);
        return leave(Completion::raised(frame.raisedAt));
    }
    std::ranges::move(outputs, run_.calls.window);
    leave(Completion::returned(outputs.size()));
}

void Lifecycle::leave(const Completion& completion) {
    assert(run_.calls.top().execution == &*frame_ && frame_->entries > 0);
    if (Observer* observer = frame_.tokenObserver())
        observer->leaves(*frame_.activity().element);
    --frame_->entries;
    frame_.handOver(completion);
}

void Lifecycle::abandon(Frame& frame) {
    if (frame.entries > 0)
        run_.calls.noteAbandoned(frame);
    if (frame.isSpecialised)
        return divertReturnTo(frame);
    termination_.terminateActivity(frame);
    if (frame.entries > 0 || frame.role == Role::Entry)
        return;
    if (const Value& execution = frame.cells[Activity::executionCell]; !execution.empty())
        objects_.destroy(execution.as<Object>());
    frames_.release(frame);
}

/// A trace runs in the frame's place, and is in a call. When that is over, it must take its side exit.
void Lifecycle::divertReturnTo(const Frame& frame) {
    const std::span<Activation> all = run_.calls.activations();
    for (std::size_t i = 1; i < all.size(); ++i)
        if (all[i - 1].execution == &frame)
            all[i].resume = all[i].call + 1;
}

} // namespace fumlvm
