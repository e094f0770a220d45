#pragma once

#include "vm/engine/events/active_objects.h"
#include "vm/engine/tokens/termination.h"

namespace fumlvm {

/// The start and the end of an activity's execution.
class Lifecycle {
    using Role = Frame::Role;

public:
    Lifecycle(RunContext& run, ActiveObjects& objects, ActiveFrame& frame, TracedValues& values,
              Termination& termination, Specialiser& specialiser, FramePool& frames)
        : run_(run), objects_(objects), frame_(frame), values_(values), termination_(termination),
          specialiser_(specialiser), frames_(frames) {}

    /// Gives the activation on top of the call stack a frame, with the context and inputs in the window.
    Frame& enter(const Routine& routine, Role role);
    /// Pushes the frame's first tasks.
    void schedule(Frame& frame);

    // The tasks Start, End, Conclude and Return.
    void start();
    void end();
    void conclude();
    void returnOutputs();

    /// Of any frame.
    void abandon(Frame& frame);

private:
    bool stays();
    void warnIfStuck();
    void leave(const Completion& completion);
    void divertReturnTo(const Frame& frame);

    RunContext& run_;
    ActiveObjects& objects_;
    ActiveFrame& frame_;
    TracedValues& values_;
    Termination& termination_;
    Specialiser& specialiser_;
    FramePool& frames_;
};

} // namespace fumlvm
