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
    virtual AwaitedEvent* asAwaited() { return nullptr; }

protected:
    bool isOfCallee() const override { return context.isCallee && !context.isInStep; }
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
            states.complete(states.configuration_.activeIn(region_));
        return std::nullopt;
    }

    Index region_;
};

/// A time or change event that a state waits for.
class StateActivations::AwaitedEvent : public Ongoing {
public:
    AwaitedEvent(StateActivations& of, Index in, const StateEvent& awaited)
        : Ongoing(of), state(in), event(awaited) {}

    /// It has occurred, or does so at this very moment, and no step has been taken for it.
    virtual bool isDue() const = 0;
    virtual void markTaken() = 0;

    const Index state;
    const StateEvent& event;

private:
    std::optional<MakeCall> dispatch() final {
        if (isDue())
            states.occur(*this);
        return std::nullopt;
    }
    AwaitedEvent* asAwaited() final { return this; }
};

class StateActivations::TimeEvent final : public AwaitedEvent, public Timer {
public:
    TimeEvent(StateActivations& of, Index in, const StateEvent& awaited, double time)
        : AwaitedEvent(of, in, awaited), time_(time) {
        context.events.clock().set(*this, time);
    }

private:
    void expire() override { raise(Priority::InTurn); }
    bool isDue() const override { return !isTaken_ && !isAfter(time_, context.run.world.now); }
    void markTaken() override { isTaken_ = true; }

    double time_;
    bool isTaken_ = false;
};

/// Evaluates one of the machine's behaviors after each step of anything.
template <class Base>
class StateActivations::Polled : public Base, public Watcher {
public:
    template <class... Arguments>
    explicit Polled(Index polled, Arguments&&... arguments)
        : Base(std::forward<Arguments>(arguments)...), behavior(polled) {
        this->context.events.changes().watch(*this, 0);
    }
    ~Polled() override { this->context.events.changes().forget(*this); }

protected:
    /// The behavior has returned.
    virtual void test() = 0;
    /// The behavior is about to be evaluated.
    virtual void prepare() {}

    const Index behavior;

private:
    std::optional<MakeCall> poll(std::uint32_t /*condition*/) override {
        // In the middle of a step, the object is in no state to be looked at.
        if (this->context.isInStep || this->callee)
            return std::nullopt;
        prepare();
        if (this->states.calls_.runInPlace(behavior)) {
            test();
            return std::nullopt;
        }
        MakeCall call = this->states.calls_.prepare(behavior);
        call.caller = this;
        return call;
    }
    Handover resume(const Completion& completion) override {
        Base::resume(completion);
        this->states.calls_.receive(behavior);
        test();
        return Proceed();
    }
    void calleeWaits() override {
        throw Error("unsupported", "a condition waits for an event, a time or a reply",
                    "let a doActivity do the waiting, and store its result in an attribute",
                    this->context.machine.behaviors[behavior].element->location());
    }
    void reportWaiting() const override {}
};

/// It occurs when its condition comes true, or is true as the state is entered.
class StateActivations::ChangeEvent final : public Polled<AwaitedEvent> {
public:
    ChangeEvent(StateActivations& of, Index in, const StateEvent& awaited, bool held)
        : Polled(awaited.behavior, of, in, awaited), held_(held) {}

private:
    void prepare() override {
        if (const StateMachine::Behavior& condition = context.machine.behaviors[behavior];
            condition.arguments.empty())
            context.events.changes().mayRest(*condition.routine, context.object);
    }
    void test() override {
        const bool holds = states.calls_.takeTruth(behavior);
        if (std::exchange(held_, holds) || !holds)
            return;
        isDue_ = true;
        raise(Priority::InTurn);
    }
    bool isDue() const override { return isDue_; }
    void markTaken() override { isDue_ = false; }

    bool held_;
    bool isDue_ = false;
};

/// Its behavior faults by itself.
class StateActivations::Invariant final : public Polled<Ongoing> {
public:
    Invariant(StateActivations& of, Index invariant) : Polled(invariant, of) {}

private:
    void test() override {}
    std::optional<MakeCall> dispatch() override { return std::nullopt; }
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
        states.calls_.passParameters(context.vertex(state_).doActivity);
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
        add<TimeEvent>(state, state, event, event.kind == Trigger::Kind::At ? seconds : now + seconds);
}

void StateActivations::start(Index state) {
    const Vertex& vertex = context_.vertex(state);
    for (const StateEvent& event : vertex.events)
        if (event.kind == Trigger::Kind::Change)
            add<ChangeEvent>(state, state, event, isFiredAgain(state, event));
    if (vertex.invariant != noIndex)
        add<Invariant>(state, vertex.invariant);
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

// Time and change events.

void StateActivations::occur(AwaitedEvent& awaited) {
    if (std::exchange(dueAt_, context_.run.world.now) != context_.run.world.now)
        dueNow_.clear();
    candidates_.clear();
    const Element& event = *awaited.event.event;
    awaited.event.isShared ? takeDueIn(StateMachine::root, event) : take(awaited);
    std::ranges::sort(candidates_, {}, &Candidates::state);
    stepper_.stepOn(event, candidates_);
    lastEvent_ = &event;
    lastEventsStep_ = context_.step;
}

/// One event is one step, for all the states that wait for it.
void StateActivations::takeDueIn(Index state, const Element& event) {
    for (const Pinned<Ongoing>& ongoing : of(state).ongoing)
        if (AwaitedEvent* awaited = ongoing->asAwaited();
            awaited && awaited->event.event == &event && awaited->isDue())
            take(*awaited);
    configuration_.forEachActiveIn(state, [&](Index inner) { takeDueIn(inner, event); });
}

void StateActivations::take(AwaitedEvent& awaited) {
    awaited.markTaken();
    candidates_.push_back({awaited.state, &awaited.event.transitions});
    if (awaited.event.kind == Trigger::Kind::At)
        dueNow_.push_back(&awaited.event);
}

/// Whether this step is the event's own, and has led back into the state.
bool StateActivations::isFiredAgain(Index state, const StateEvent& event) const {
    return event.event == lastEvent_ && lastEventsStep_ == context_.step &&
           std::ranges::binary_search(candidates_, state, {}, &Candidates::state);
}

// Completion.

void StateActivations::complete(Index state) {
    candidates_ = {{state, &context_.vertex(state).completions}};
    stepper_.stepOn(*context_.vertex(state).element, candidates_);
}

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
