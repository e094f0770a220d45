#pragma once

#include "vm/engine/states/behavior_calls.h"
#include "vm/engine/states/configuration.h"
#include "vm/engine/states/trigger_matcher.h"

namespace fumlvm::states {

/// Takes a run-to-completion step for an event of the machine's own.
class Stepper {
public:
    /// `cause` is the event, or the state that has completed. The candidates are sorted by their state, and
    /// stay for the step.
    virtual void stepOn(const Element& cause, std::span<const Candidates> candidates) = 0;

protected:
    ~Stepper() = default;
};

/// What goes on while states are active: their timers, conditions, invariants and doActivities, the events
/// that they defer, and the count towards their completion.
class StateActivations {
public:
    StateActivations(MachineContext& context, Configuration& configuration, BehaviorCalls& calls,
                     Stepper& stepper);
    StateActivations(const StateActivations&) = delete;
    StateActivations& operator=(const StateActivations&) = delete;
    ~StateActivations();

    /// A state's life, in order. Its entry behavior runs after activate(), and its exit behavior after
    /// stop().
    void activate(Index state);
    void setTimer(Index state, const StateMachine::StateEvent& event, double seconds);
    void start(Index state);
    void stop(Index state);
    void deactivate(Index state);
    /// Stops every active state where it is.
    void stopAll();

    /// It has reached a final state, or has nothing to run.
    void completeRegion(Index region);
    /// Its owner is being exited, or the region is to start again.
    void resetRegion(Index region);

    /// Whether all the machine's regions are complete.
    bool isFinished() const { return activations_.front().unfinished == 0; }
    /// Whether the state is active, and was so before this step.
    bool isStillActive(Index state) const {
        return configuration_.isActive(state) && of(state).enteredIn != context_.step;
    }
    /// Whether an occurrence that was deferred at that count of the pool's need not be dispatched again yet.
    bool keepsDeferring(const Occurrence& occurrence, std::uint64_t deferral) const;

private:
    class Ongoing;
    class CompletionEvent;
    class AwaitedEvent;
    class TimeEvent;
    template <class Base>
    class Polled;
    class ChangeEvent;
    class Invariant;
    class DoActivity;

    /// There is one for each region, for whichever of its states is active.
    struct StateActivation {
        explicit StateActivation(Heap& heap) : ongoing(heap) {}

        Index unfinished = 0; ///< Of its entry behavior, doActivity and regions.
        bool isRegionComplete = false;
        std::uint64_t enteredIn = 0;
        std::uint64_t deferralsAtEntry = 0;
        HeapVector<Pinned<Ongoing>> ongoing;
        Pinned<CompletionEvent> completion;
    };
    struct Deferral {
        bool isKept = false;
        bool hasTrigger = false;
    };

    StateActivation& of(Index state) { return activations_[context_.vertex(state).region]; }
    const StateActivation& of(Index state) const { return activations_[context_.vertex(state).region]; }
    template <class T, class... Arguments>
    T& add(Index state, Arguments&&... arguments);
    void finishPart(Index state);
    void complete(Index state);
    void occur(AwaitedEvent& awaited);
    void takeDueIn(Index state, const Element& event);
    void take(AwaitedEvent& awaited);
    bool isFiredAgain(Index state, const StateMachine::StateEvent& event) const;
    Deferral deferralIn(Index state, std::uint64_t deferral) const;

    MachineContext& context_;
    Configuration& configuration_;
    BehaviorCalls& calls_;
    Stepper& stepper_;
    HeapVector<StateActivation> activations_;
    std::vector<Candidates> candidates_; ///< Of the step that one of these events has begun.

    // An event that leads back into its state must not occur again at once, for ever.
    const Element* lastEvent_ = nullptr;
    std::uint64_t lastEventsStep_ = 0;
    std::vector<const StateMachine::StateEvent*> dueNow_; ///< The absolute times that have come at `dueAt_`.
    double dueAt_ = 0;

    // Scratch, for keepsDeferring().
    mutable TriggerMatcher matcher_;
    mutable Indices matched_;
};

} // namespace fumlvm::states
