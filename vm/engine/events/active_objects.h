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

    Value object;
    EventPool pool;
    IntrusiveList<Accepter> accepters;
    std::list<StartedBehavior> behaviors;
    /// The run-to-completion steps that it has begun and not ended. It takes no event until there are none.
    std::size_t openSteps = 0;
    bool hasTurn = false; ///< Its turn is among the world's messages.
};

/// Carries messages to the pools of active objects, and offers them to their accepters, first in, first out.
class ActiveObjects {
public:
    explicit ActiveObjects(RunContext& run) : run_(run), world_(run.world) {}
    ~ActiveObjects() { clear(); }

    /// The object and the arguments are in the window.
    void startBehaviors(const Routine& start);
    /// Makes an execution that is already running the object's classifier behavior.
    void adopt(const Value& object, const Routine& behavior, Execution& execution);
    /// Does nothing unless `object` is one, and lives.
    void listen(const Value& object, Accepter& accepter);

    /// Delivers messages until it is some object's turn, and gives that object; else nothing.
    Value nextTurn();
    /// Lets the object take one occurrence from its pool. Gives the call to make, if that starts a behavior.
    std::optional<MakeCall> dispatch(const Value& object);
    // These do nothing unless the object is active.
    static void openStep(const Value& object);
    void closeStep(const Value& object);

    /// Ends the behaviors of the objects that have been destroyed.
    void stopDestroyed();
    /// Destroys an object that has no behaviors of its own.
    void destroy(Object& object);

    void reportWaiting();
    void clear();

private:
    ObjectActivation& activate(const Value& object);
    void arrive(ObjectActivation& activation, Occurrence&& occurrence);
    void queueTurn(ObjectActivation& activation) {
        if (activation.openSteps == 0 && activation.pool.mayHaveNext() &&
            !std::exchange(activation.hasTurn, true))
            world_.messages().push({activation.object, {}});
    }
    void letAnotherTargetGoFirst();
    MakeCall runBehavior(ObjectActivation& activation, Request& request);
    void offer(ObjectActivation& activation, Occurrence&& occurrence);

    RunContext& run_;
    World& world_;
    std::unordered_map<const Object*, ObjectActivation> activations_;
};

/// Null unless the value is an active object.
inline ObjectActivation* activationOf(const Value& value) {
    return value.is(ValueKind::Object) ? value.as<Object>().activation : nullptr;
}

Value newRequest(Heap& heap, const Element& subject, std::span<const Value> arguments);

} // namespace fumlvm
