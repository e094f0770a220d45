#include "vm/engine/states/state_activations.h"

#include <algorithm>

namespace fumlvm::states {

using Priority = InternalEvent::Priority;
using StateEvent = StateMachine::StateEvent;

/// Something that lasts while its state is active. Each may be the caller of a routine.
class StateActivations::Ongoing : public Box, public InternalEvent, public Caller {
public:
    explicit Ongoing(StateActivations& of) : states(of), context(of.context_) {}

    void raise(Priority priority) { context.events.objects().raise(context.object, *this, priority); }

protected:
    Handover resume(const Completion& completion) override {
        if (completion.kind == Completion::Kind::Raised)
            throw uncaught(*context.run.calls.window, completion.raisedAt);
        return Proceed();
    }

    StateActivations& states;
    MachineContext& context;
};

class StateActivations::CompletionEvent final : public Ongoing {
public:
    CompletionEvent(StateActivations& of, Index region) : Ongoing(of), region_(region) {}

private:
    std::optional<MakeCall> dispatch() override {
        // A local transition may have started one of the state's regions again.
        if (states.activations_[region_].unfinished == 0)
            states.stepper_.stepOnCompletion(states.configuration_.activeIn(region_));
        return std::nullopt;
    }

    Index region_;
};

class StateActivations::TimeEvent final : public Ongoing, public Timer {
public:
    TimeEvent(StateActivations& of, const StateEvent& event) : Ongoing(of), event_(event) {}

private:
    void expire() override { raise(Priority::InTurn); }
    std::optional<MakeCall> dispatch() override {
        states.occur(event_);
        return std::nullopt;
    }

    const StateEvent& event_;
};

/// It occurs when its condition comes true, or is true as the state is entered.
class StateActivations::ChangeEvent final : public Ongoing, public Watcher {
public:
    ChangeEvent(StateActivations& of, const StateEvent& event, bool held)
        : Ongoing(of), event_(event), held_(held) {
        context.events.changes().watch(*this, 0);
    }
    ~ChangeEvent() override { context.events.changes().forget(*this); }

private:
    std::optional<MakeCall> poll(std::uint32_t /*condition*/) override {
        // In the middle of a step, the object is in no state to be looked at.
        if (context.isInStep || callee)
            return std::nullopt;
        if (states.calls_.runInPlace(event_.behavior)) {
            test();
            return std::nullopt;
        }
        MakeCall call = states.calls_.prepare(event_.behavior);
        call.caller = this;
        return call;
    }
    Handover resume(const Completion& completion) override {
        Ongoing::resume(completion);
        states.calls_.receive(event_.behavior);
        test();
        return Proceed();
    }
    void calleeWaits() override {
        throw Error("unsupported", "the condition of a change event waits for an event, a time or a reply",
                    "let a doActivity do the waiting, and store its result in an attribute",
                    event_.event->location());
    }
    void test() {
        const bool holds = states.calls_.takeTruth(event_.behavior);
        if (!std::exchange(held_, holds) && holds)
            raise(Priority::InTurn);
    }
    std::optional<MakeCall> dispatch() override {
        states.occur(event_);
        return std::nullopt;
    }
    void reportWaiting() const override {}

    const StateEvent& event_;
    bool held_;
};

/// It starts when the step that entered its state is over, and then runs beside the machine.
class StateActivations::DoActivity final : public Ongoing {
public:
    DoActivity(StateActivations& of, Index state)
        : Ongoing(of), state_(state), routine_(*of.calls_.prepare(context.vertex(state).doActivity).routine),
          arguments_(context.run.calls.window, context.run.calls.window + 1 + routine_.inputs,
                     context.run.world.heap()) {}

private:
    std::optional<MakeCall> dispatch() override {
        activationOf(context.object)->isConcurrent = true;
        std::ranges::move(arguments_, context.run.calls.window);
        return MakeCall{.routine = &routine_, .caller = this};
    }
    Handover resume(const Completion& completion) override {
        Ongoing::resume(completion);
        states.calls_.receiveWrites(context.vertex(state_).doActivity);
        states.finishPart(state_);
        return Proceed();
    }

    Index state_;
    const Routine& routine_;
    HeapVector<Value> arguments_;
};

StateActivations::StateActivations(MachineContext& context, Configuration& configuration,
                                   BehaviorCalls& calls, Stepper& stepper)
    : context_(context), configuration_(configuration), calls_(calls), stepper_(stepper),
      activations_(context.machine.regions.size(), StateActivation(context.run.world.heap()),
                   context.run.world.heap()) {}

StateActivations::~StateActivations() = default;

template <class T, class... Arguments>
T& StateActivations::add(Index state, Arguments&&... arguments) {
    T& ongoing = *context_.run.world.heap().make<T>(0, *this, std::forward<Arguments>(arguments)...);
    of(state).ongoing.emplace_back(ongoing);
    return ongoing;
}

// A state's life.

void StateActivations::activate(Index state) {
    const Vertex& vertex = context_.vertex(state);
    resetRegion(vertex.region);
    configuration_.enter(state);
    StateActivation& activation = of(state);
    activation.unfinished =
        1 + (vertex.doActivity != noIndex ? 1 : 0) + vertex.regions.end - vertex.regions.begin;
    activation.enteredIn = context_.step;
    if (const ObjectActivation* object = vertex.defers ? activationOf(context_.object) : nullptr)
        activation.deferralsAtEntry = object->pool.deferrals();
}

void StateActivations::setTimer(Index state, const StateEvent& event, double seconds) {
    const double now = context_.run.world.now;
    const bool isOver = event.kind == Trigger::Kind::At &&
                        (isAfter(now, seconds) || (dueAt_ == now && std::ranges::count(dueNow_, &event) > 0));
    context_.run.calls.blame(event.event);
    if (!isOver)
        context_.events.clock().set(add<TimeEvent>(state, event),
                                    event.kind == Trigger::Kind::At ? seconds : now + seconds);
}

void StateActivations::start(Index state) {
    const Vertex& vertex = context_.vertex(state);
    for (const StateEvent& event : vertex.events)
        if (event.kind == Trigger::Kind::Change)
            add<ChangeEvent>(state, event, &event == lastEvent_ && lastEventsStep_ == context_.step);
    if (vertex.doActivity != noIndex)
        add<DoActivity>(state, state).raise(Priority::Start);
    finishPart(state);
}

void StateActivations::stop(Index state) {
    StateActivation& activation = of(state);
    // Whatever else finishes now, it does not complete.
    activation.unfinished = noIndex;
    if (activation.completion.get())
        activation.completion->InternalEvent::unlink();
    if (activation.ongoing.empty())
        return;
    for (const Pinned<Ongoing>& ongoing : activation.ongoing)
        if (ongoing->callee)
            context_.run.executions.dismiss(*ongoing->callee);
    activation.ongoing.clear();
}

void StateActivations::deactivate(Index state) {
    configuration_.vacate(context_.vertex(state).region);
    if (context_.vertex(state).defers)
        context_.events.objects().recall(context_.object);
}

void StateActivations::stopAll() {
    for (Index region = 1; region < activations_.size(); ++region)
        if (configuration_.activeIn(region) != noIndex)
            stop(configuration_.activeIn(region));
}

void StateActivations::occur(const StateEvent& event) {
    if (std::exchange(dueAt_, context_.run.world.now) != context_.run.world.now)
        dueNow_.clear();
    if (event.kind == Trigger::Kind::At)
        dueNow_.push_back(&event);
    stepper_.stepOn(event);
    lastEvent_ = &event;
    lastEventsStep_ = context_.step;
}

// Completion.

void StateActivations::completeRegion(Index region) {
    if (!std::exchange(activations_[region].isRegionComplete, true))
        finishPart(context_.machine.regions[region].owner);
}

void StateActivations::resetRegion(Index region) {
    if (std::exchange(activations_[region].isRegionComplete, false))
        ++of(context_.machine.regions[region].owner).unfinished;
}

void StateActivations::finishPart(Index state) {
    StateActivation& activation = of(state);
    // A completion event that can trigger nothing would only be discarded.
    if (--activation.unfinished > 0 || context_.vertex(state).completions.empty())
        return;
    if (!activation.completion.get())
        activation.completion =
            Pinned(*context_.run.world.heap().make<CompletionEvent>(0, *this, context_.vertex(state).region));
    activation.completion->raise(Priority::Completion);
}

// Deferral.

bool StateActivations::keepsDeferring(const Occurrence& occurrence, std::uint64_t deferral) const {
    matcher_.setEvent(occurrence);
    return deferralIn(StateMachine::root, deferral).isKept;
}

/// An event stays deferred until the state that deferred it is exited. After that, it need not be dispatched
/// either if it would be deferred again whatever the guards say, so a long queue is not gone through each
/// time.
StateActivations::Deferral StateActivations::deferralIn(Index state, std::uint64_t deferral) const {
    Deferral found;
    configuration_.forEachActiveIn(state, [&](Index inner) {
        const Deferral inside = deferralIn(inner, deferral);
        found = {found.isKept || inside.isKept, found.hasTrigger || inside.hasTrigger};
    });
    const bool defers = matcher_.match(context_.vertex(state), matched_);
    found.hasTrigger = found.hasTrigger || !matched_.empty();
    found.isKept = found.isKept || (defers && (!found.hasTrigger || of(state).deferralsAtEntry < deferral));
    return found;
}

} // namespace fumlvm::states
