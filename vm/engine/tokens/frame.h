#pragma once

#include "vm/program/routine.h"

namespace fumlvm {

/// Names a token that is on offer in several places at once. Whoever takes it first gets it.
using Claim = std::uint32_t;

/// An offer: a control token, a null token, or a run of object tokens that travel together.
struct Token {
    Value value;
    Token* next = nullptr;
    Index holder = noIndex; ///< When this node is terminated, the token goes.
    Claim claim = 0;
    Claim base = 0; ///< A forked token's original, which is withdrawn when a copy is taken.
};

struct Queue {
    Token* head = nullptr;
    Token* tail = nullptr;

    bool empty() const { return head == nullptr; }
    void push(Token* token) {
        token->next = nullptr;
        (head ? tail->next : head) = token;
        tail = token;
    }
    /// Adds a chain of tokens.
    void pushAll(Token* first) {
        (head ? tail->next : head) = first;
        for (tail = first; tail->next;)
            tail = tail->next;
    }
    Token* pop() { return std::exchange(head, head->next); }
    Token* popAll() { return std::exchange(head, nullptr); }
};

/// Where fUML's execution model would call a successor and carry on afterwards, the engine pushes
/// what it has to carry on with. The index is a node unless it says otherwise.
enum class TaskKind : std::uint32_t {
    Try,          ///< The node has an offer, and fires if it is ready.
    Refire,       ///< The same, for an action that has just fired.
    Deliver,      ///< Offers the task's tokens on the edge `index`.
    OfferCell,    ///< An object node offers what it holds.
    OfferControl, ///< An action offers control.
    Restock,      ///< A data store offers the task's tokens, which were taken, again.
    Begin,        ///< An action has its inputs.
    Perform,      ///< Steps, from the step `index` on.
    Returned,     ///< The call of the step `index` is over.
    Act,          ///< The node's steps are over.
    Finish,       ///< An action is done, but for its duration.
    Offer,        ///< An action offers its outputs.
    Recheck,      ///< Its offers have been made; it may fire again.
    Choose,       ///< A decision takes on its next token.
    Reduce,
    Handled, ///< The body of the handler `index` has run.
    Rearm,   ///< An accept event action has made its offers.
    Resume,  ///< The node waits no more, so the structured nodes around it may go on.
    // The phases of structured nodes.
    Open,
    Close,
    Iterate,
    Setup,
    Test,
    Decide,
    Body,
    Carry,
    Select,
    NextElement,
    EndElement,
    TryClause,
    DecideClause,
    // The activity's own.
    Start,
    StartNodes,
    End, ///< `index` is 1 if the execution was resumed rather than called.
    Return,
    Anchor, ///< Specialised code may begin or end here; `index` is the place.
};

struct Task {
    TaskKind kind = TaskKind::Try;
    Index index = noIndex;
    Token* tokens = nullptr;
};

/// A vector of tasks whose push is short enough to be inline everywhere.
class TaskStack {
public:
    explicit TaskStack(Heap& heap) : storage_(heap) {}

    Task* begin() const { return begin_; }
    Task* end() const { return end_; }
    std::size_t size() const { return static_cast<std::size_t>(end_ - begin_); }
    [[gnu::always_inline]] void push(Task task) {
        if (end_ == limit_) [[unlikely]]
            grow();
        *end_++ = task;
    }
    const Task& pop() { return *--end_; }
    void truncate(Task* end) { end_ = end; }

private:
    void grow();

    Task* end_ = nullptr;
    Task* limit_ = nullptr;
    Task* begin_ = nullptr;
    HeapVector<Task> storage_;
};

/// The state of a node, as bits.
enum NodeState : std::uint8_t {
    Idle = 0,
    Running = 1,
    Firing = 2,
    Waiting = 4,    ///< For an event, a time or a call.
    Parked = 8,     ///< A structured node, for nodes inside it that are waiting.
    Streaming = 16, ///< A call, whose callee takes further inputs.
    Halted = 32,    ///< A loop, region or stream was ended by a final node; a clause was chosen.
    Marked = 64,    ///< A clause is true; a loop or region has begun; a change event's condition held.
};

struct Frame;

/// Something outside the frame that one of its nodes waits for.
struct Wait {
    Index node = noIndex;
    std::uint64_t serial = 0; ///< Tells its timers from those of a wait that was cancelled.
    Frame* callee = nullptr;
    bool holdsUp = true; ///< The structured nodes around it, and the activity, cannot end before it.
};

/// One execution of an activity on the token engine: its marking, and the values in it.
struct Frame {
    enum class Role : std::uint8_t {
        Called,    ///< Its caller is just below it on the call stack.
        Suspended, ///< It was called, and went on to wait. Its caller waits for it.
        Behavior,  ///< An active object's.
        Entry,
    };

    Frame(const Routine& of, Heap& heap)
        : routine(of), activity(*of.activity), cells(activity.cellCount, heap),
          queues(activity.edges.size(), heap), states((activity.nodes.size() + 2 + 7) / 8 * 8, heap),
          tasks(heap), parked(heap), waits(heap) {}

    /// Others point at a resident frame, so it stays while its execution runs as specialised code,
    /// and keeps its output cells.
    bool isResident() const { return role != Role::Called; }

    const Routine& routine;
    const Activity& activity;
    HeapVector<Value> cells;
    HeapVector<Queue> queues;
    HeapVector<NodeState> states; ///< With the two that Edge::gate names, and padded to whole words.
    TaskStack tasks;
    Claim lastClaim = 0;

    HeapVector<Task> parked;
    HeapVector<Wait> waits;
    Role role = Role::Called;
    bool isTerminated = false;
    bool isSpecialised = false;
    bool isAbandoned = false;  ///< Nobody wants its outputs any more.
    std::uint32_t entries = 0; ///< How often it is on the call stack. Streams can lead back into it.
    Value exception;
    /// The call that a suspended or streaming execution answers to.
    Frame* caller = nullptr;
    Index callStep = noIndex;
};

/// Recycles tokens and frames, so that neither a firing nor a call allocates.
class FramePool {
public:
    explicit FramePool(Heap& heap) : heap_(heap) {}
    FramePool(const FramePool&) = delete;
    FramePool& operator=(const FramePool&) = delete;
    ~FramePool();

    Token* newToken(Value value, Index holder, Claim claim = 0, Claim base = 0) {
        void* place = spare_ ? std::exchange(spare_, spare_->next) : heap_.allocate(sizeof(Token));
        return new (place) Token{std::move(value), nullptr, holder, claim, base};
    }
    void free(Token* token) {
        token->value = {};
        token->next = std::exchange(spare_, token);
    }
    /// For a token whose value refers to nothing.
    void freeEmptied(Token* token) { token->next = std::exchange(spare_, token); }
    void freeAll(Token* chain) {
        while (chain)
            free(std::exchange(chain, chain->next));
    }

    Frame& acquire(const Routine& routine);
    /// Empties the marking. A resident frame keeps its outputs.
    void clear(Frame& frame);
    void release(Frame& frame);
    void releaseAll();

private:
    Heap& heap_;
    Token* spare_ = nullptr;
    /// A frame is never freed, so a stale timer can still ask it whether it is wanted.
    std::deque<Frame> frames_;
    std::vector<std::vector<Frame*>> idle_; ///< By routine.
};

} // namespace fumlvm
