#pragma once

#include "vm/engine/executions/execution.h"
#include "vm/engine/tokens/task.h"
#include "vm/engine/tokens/wait.h"

namespace fumlvm {

class TokenEngine;

/// The state of a node, as bits.
enum NodeState : std::uint8_t {
    Idle = 0,
    Running = 1,
    Busy = 2,       ///< It is firing, and takes no further offers.
    Waiting = 4,    ///< For an event, a time or a call.
    Parked = 8,     ///< For nodes inside it, or for its exception handler.
    Streaming = 16, ///< A call, whose callee takes further inputs.
    Halted = 32,    ///< A loop, region or stream was ended by a final node; a clause was chosen.
    /// A clause is true; a loop or region has begun; an expansion node has had a collection; a change event's
    /// condition held.
    Marked = 64,
};

/// One execution of an activity on the token engine: its marking, and the values in it.
/// docs/architecture.md has a figure.
class Frame final : public Execution {
public:
    enum class Role : std::uint8_t {
        Called,    ///< Its caller is just below it on the call stack.
        Suspended, ///< It was called, and went on to wait.
        Root,      ///< A classifier behavior, or what Machine::evaluate called.
        Entry,     ///< It stays when it has ended, so that its tokens can be shown.
    };

    Frame(const Routine& of, TokenEngine& engine, Heap& heap)
        : routine(of), activity(*of.activity), cells(activity.cellCount, heap),
          queues(activity.edges.size(), heap), states((activity.nodes.size() + 2 + 7) / 8 * 8, heap),
          tasks(heap), waits(heap), parked(heap), displaced(heap), engine_(engine) {}

    /// Others point at a resident frame, so it stays while a trace runs in its place, and keeps its
    /// output cells.
    bool isResident() const { return role != Role::Called; }
    std::span<Value> cellsIn(Range range) { return {cells.data() + range.begin, cells.data() + range.end}; }

    const Routine& routine;
    const Activity& activity;

    // The marking.
    HeapVector<Value> cells;
    HeapVector<Queue> queues;
    HeapVector<NodeState> states; ///< With the two that Edge::gate names, and padded to whole words.
    TaskStack<Task> tasks;
    Claim lastClaim = 0;
    bool isTerminated = false;

    // Waiting.
    WaitList waits;
    HeapVector<Task> parked;              ///< What each Parked node goes on with.
    HeapVector<Pinned<Firing>> displaced; ///< One for each Restore task.

    Role role = Role::Called;
    std::uint32_t entries = 0;  ///< How often it is on the call stack. Streams can lead back into it.
    bool isStreamed = false;    ///< Its caller is an action with streaming pins.
    bool isSpecialised = false; ///< A trace runs in its place.
    Value contextOfTrace;       ///< Its context meanwhile, as the cells are empty.
    bool isConcluding = false;  ///< Only a postcondition is waiting.
    Completion completion;      ///< Of its last call, until the Returned task has seen it.
    Value exception;            ///< One that it did not handle.
    const Element* raisedAt = nullptr;

private:
    Handover run(bool once) override;
    void receive(const Completion& ending) override;
    void publish(Index cell, const Value& values) override;
    bool canBeWoken() const override;
    Value context() const override { return isSpecialised ? contextOfTrace : cells[Activity::contextCell]; }
    void abandon() override;
    void release() override;

    TokenEngine& engine_;
};

/// Recycles frames, so that a call allocates nothing.
class FramePool {
public:
    FramePool(TokenEngine& engine, TokenPool& tokens, Heap& heap)
        : engine_(engine), tokens_(tokens), heap_(heap) {}
    FramePool(const FramePool&) = delete;
    FramePool& operator=(const FramePool&) = delete;
    ~FramePool() { releaseAll(); }

    TokenPool& tokens() const { return tokens_; }
    /// The idle ones too, which wait for nothing.
    std::deque<Frame>& all() { return frames_; }

    Frame& acquire(const Routine& routine);
    /// Empties the marking. A resident frame keeps its outputs.
    void clear(Frame& frame);
    void release(Frame& frame);
    void releaseAll();

private:
    TokenEngine& engine_;
    TokenPool& tokens_;
    Heap& heap_;
    std::deque<Frame> frames_;
    std::vector<std::vector<Frame*>> idle_; ///< By routine.
};

} // namespace fumlvm
