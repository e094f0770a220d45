#pragma once

#include "vm/engine/tokens/frame.h"
#include "vm/runtime/world.h"

#include <queue>

namespace fumlvm {

class Engine;

struct Accepter {
    Frame* frame = nullptr;
    Index node = noIndex;

    bool operator==(const Accepter&) const = default;
};

/// What makes an object active.
struct ObjectActivation {
    ObjectActivation(Value of, Heap& heap) : object(std::move(of)), pool(heap) {}

    Value object;
    Fifo<Value> pool;
    /// Events that have arrived and are not yet dealt with, the one being dispatched among them.
    std::size_t arrivals = 0;
    std::vector<Accepter> accepters;
    std::vector<const Routine*> started;
    std::vector<Frame*> executions;
};

/// Active objects, their events, and the simulated clock. It acts only when no execution can: at the
/// top level, or while a caller waits for a reply. Events are dispatched first in, first out.
class Events {
public:
    explicit Events(Engine& engine);
    ~Events() { clear(); }

    /// Resumes or starts an execution for the next event. False if there is none left.
    bool dispatchNext();
    /// The activation on top of the call stack is waiting for a reply.
    void awaitReply();
    bool hasReachedEnd() const { return hasReachedEnd_; }

    // The context and arguments are in the window.
    void startBehavior(const Routine& start);
    void sendCall(const Routine& callEvent);
    /// The entry's execution is its context's classifier behavior.
    void adopt(Frame& frame);

    void listen(Frame& frame, const Wait& wait);
    void delay(Frame& frame, const Wait& wait, double shortest, double longest);
    void forget(Frame& frame, Index node);
    void noteChange() { nextWatcher_ = 0; }

    void behaviorEnded(Frame& frame);
    void stopDestroyedObjects();
    void destroyExecution(Object& execution);

    void reportWaiting();
    void clear();

private:
    struct Timer {
        double time = 0;
        std::uint64_t serial =
            0; ///< That of its wait, so timers for one time go off in the order of their setting.
        Accepter accepter;
        bool isDuration = false;

        bool isWanted() const;

        bool operator>(const Timer& other) const {
            return std::tie(time, serial) > std::tie(other.time, other.serial);
        }
    };
    struct Watcher {
        Accepter accepter;
        Index step = noIndex;
    };
    /// An event that is being dispatched, and how deep the call stack was when that began.
    struct Dispatch {
        Value object;
        std::size_t depth = 0;
    };

    ObjectActivation& activate(const Value& object);
    void arrive(ObjectActivation& activation, Value event);
    void finishDispatches();
    void letAnotherTargetGoFirst();
    void dispatch(ObjectActivation& activation);
    void runBehavior(ObjectActivation& activation, const Value& invocation);
    bool pollChanges();
    bool advanceClock();
    void setTimer(Timer timer);
    void sweepTimers();

    Engine& engine_;
    World& world_;
    std::unordered_map<const Object*, ObjectActivation> activations_;
    std::vector<Dispatch> dispatches_;
    std::vector<Value> awaited_; ///< The calls that wait for a reply, innermost last.
    std::priority_queue<Timer, HeapVector<Timer>, std::greater<>> timers_;
    std::size_t timersAfterSweep_ = 0;
    std::vector<Watcher> watchers_;
    std::size_t nextWatcher_ = 0;
    bool hasReachedEnd_ = false;
};

} // namespace fumlvm
