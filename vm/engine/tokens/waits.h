#pragma once

#include "vm/engine/tokens/active_frame.h"

namespace fumlvm {

/// Lets nodes wait while the rest of their frame goes on. A structured node that has come to the end of a
/// phase, while a node inside it still waits, is *parked*: its next task is kept until that node is done.
class Waits {
public:
    Waits(RunContext& run, ActiveFrame& frame) : run_(run), frame_(frame) {}

    /// Adds a T, a kind of Wait, to the active frame.
    template <class T, class... Arguments>
    T& add(Arguments&&... arguments) {
        assert(!frame_.isRecording() && "code cannot wait");
        T& wait = *run_.world.heap().make<T>(0, std::forward<Arguments>(arguments)...);
        frame_->waits.emplace_back(wait);
        return wait;
    }
    /// The node does nothing more until what it waits for has come.
    void block(Index node);
    /// Destroys it.
    void remove(const Wait& wait);
    /// The active frame's first wait of that kind at that node, or null.
    Wait* find(Wait::Kind kind, Index node) const;
    /// Cancels the waits of those nodes, in any frame. The callees end at Executions::abandonDismissed.
    static void cancel(Frame& frame, Range nodes);
    static void cancelAll(Frame& frame);

    /// Puts a frame that is waiting, or is further down, on top of the call stack, and makes it the active
    /// one.
    void enter(Frame& frame);
    /// The same for a wait's frame. If the wait has been put aside, its firing is brought back.
    void wake(const Wait& wait);
    /// Brings a firing of the active frame back, until a Restore task.
    void reinstate(Firing& firing);

    bool isHeldUpInside(Index group) const;
    /// A stream has led back into the frame, and further down the call stack a node inside the group is in
    /// the middle of a call.
    bool isCallingInside(Index group) const;
    /// Parks the node if it waits for nodes inside it, or for its exception handler.
    bool parks(TaskKind next, Index index) {
        if (frame_->waits.empty()) [[likely]]
            return false;
        return parksIfHeldUp(next, index);
    }
    void park(TaskKind next, Index index);
    /// Lets the nearest parked node around this one try its task again, and then those further out.
    void resumeAround(Index index);
    void unpark(Index index);

private:
    bool parksIfHeldUp(TaskKind next, Index index);
    void offerPlace(Index index);

    RunContext& run_;
    ActiveFrame& frame_;
};

} // namespace fumlvm
