#pragma once

#include "vm/engine/events/accepter.h"
#include "vm/engine/events/event_pool.h"
#include "vm/engine/executions/run_context.h"

#include <unordered_map>

namespace fumlvm {

/// A classifier behavior that has been started on an object. It stays after its execution has ended.
class StartedBehavior final : public Caller {
public:
    StartedBehavior(const Routine& of, const CallStack& calls) : routine(of), calls_(calls) {}

    const Routine& routine;

private:
    Handover resume(const Completion& completion) override;

    const CallStack& calls_;
};

/// What makes an object active.
struct ObjectActivation {
    ObjectActivation(Value of, Heap& heap) : object(std::move(of)), pool(heap) {}

    bool hasWork() const {
        return pool.mayHaveNext() || !declined.event.empty() || !internal[0].empty() ||
               !internal[1].empty() || !internal[2].empty();
    }

    Value object;
    EventPool pool;
    IntrusiveList<Accepter> accepters;
    std::array<IntrusiveList<InternalEvent>, InternalEvent::priorities> internal;
    /// What an accepter has given back, for the others to see, and the strongest response to it so far.
    Occurrence declined;
    Accepter::Response declinedAs = Accepter::Response::Ignores;
    std::list<StartedBehavior> behaviors;
    /// The run-to-completion steps that it has begun and not ended. It takes no event until there are none.
    std::size_t openSteps = 0;
    /// The steps that a behavior keeps open while it waits. Only its callees' internal events go on
    /// meanwhile.
    std::size_t heldSteps = 0;
    bool hasCallees = false; ///< A held step has called a behavior that has internal events.
    bool hasTurn = false;    ///< Its turn is among the world's messages.
    /// Its behaviors go on beside each other, so a step that waits for a reply is over, unless behavior
    /// holds it.
    bool isConcurrent = false;
    bool isEntry = false; ///< The run was started on it.
};

/// Carries messages to the pools of active objects, and offers them to their accepters, first in, first out.
class ActiveObjects {
public:
    explicit ActiveObjects(RunContext& run) : run_(run), world_(run.world) {}
    ~ActiveObjects() { clear(); }

    /// The object and the arguments are in the window.
    void startBehaviors(const Routine& start);
    /// The run has been started with the object's classifier behavior. `execution` is ended with the object;
    /// it is null for one that sees to that itself, in Accepter::objectStops.
    void adopt(const Value& object, const Routine& behavior, Execution* execution);
    /// Does nothing unless `object` is one, and lives.
    void listen(const Value& object, Accepter& accepter);
    /// Does nothing unless the object is active.
    void raise(const Value& object, InternalEvent& event, InternalEvent::Priority priority);
    /// Has the object's deferred occurrences looked at again.
    void recall(const Value& object);
    /// Gives back the occurrence that an accepter has just accepted, with its real response.
    void decline(const Value& object, Accepter& accepter, Occurrence occurrence, Accepter::Response response);

    /// Delivers messages until it is some object's turn, and gives that object; else nothing.
    Value nextTurn();
    /// Lets the object take one occurrence from its pool. Gives the call to make, if that starts a behavior.
    std::optional<MakeCall> dispatch(const Value& object);
    // These do nothing unless the object is active.
    static void openStep(const Value& object);
    void closeStep(const Value& object);
    static void holdStep(const Value& object);
    void releaseStep(const Value& object);

    /// Ends the behaviors of the objects that have been destroyed.
    void stopDestroyed();
    /// Destroys an object that has no behaviors of its own.
    void destroy(Object& object);
    /// Ends an object's behaviors, and destroys it. The entry's object is kept, as it is the run's result.
    void terminate(const Value& object);

    /// How many occurrences have been taken from pools.
    std::uint64_t dispatched() const { return dispatched_; }

    void reportWaiting();
    void clear();

private:
    ObjectActivation& activate(const Value& object);
    void arrive(ObjectActivation& activation, Occurrence&& occurrence);
    void queueTurn(ObjectActivation& activation) {
        if (activation.openSteps == 0 &&
            (activation.heldSteps == 0 ? activation.hasWork() : nextOfCallee(activation) != nullptr) &&
            !std::exchange(activation.hasTurn, true))
            world_.messages().push({activation.object, {}});
    }
    void letAnotherTargetGoFirst();
    MakeCall runBehavior(ObjectActivation& activation, Request& request);
    void deliver(Message&& message);
    static InternalEvent* nextOfCallee(ObjectActivation& activation);
    static InternalEvent* nextInternal(ObjectActivation& activation);
    void offer(ObjectActivation& activation, Occurrence&& occurrence);
    void settle(ObjectActivation& activation, Occurrence&& occurrence, Accepter::Response response);
    void discard(const Value& object, const Occurrence& occurrence);
    void stop(ObjectActivation& activation);
    void deactivate(Object& object);

    RunContext& run_;
    World& world_;
    std::unordered_map<const Object*, ObjectActivation> activations_;
    std::uint64_t dispatched_ = 0;
};

/// Null unless the value is an active object.
inline ObjectActivation* activationOf(const Value& value) {
    return value.is(ValueKind::Object) ? value.as<Object>().activation : nullptr;
}

Value newRequest(Heap& heap, const Element& subject, std::span<const Value> arguments);

} // namespace fumlvm
