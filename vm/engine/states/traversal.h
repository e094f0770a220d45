#pragma once

#include "vm/engine/states/livelock.h"
#include "vm/engine/states/look_ahead.h"
#include "vm/engine/states/state_activations.h"
#include "vm/engine/states/task.h"

namespace fumlvm::states {

/// Takes transitions. Each exits states from the inside out, runs its effect, and enters states from the
/// outside in. Of a state that is only on the way, the other regions are entered first.
class Traversal {
public:
    enum class Ending : std::uint8_t { None, ExitPoint, Terminate };

    Traversal(MachineContext& context, Configuration& configuration, StateActivations& activations,
              LookAhead& lookAhead, BehaviorCalls& calls, LivelockDetector& livelock, StepTasks& tasks);

    /// Any task on a transition, vertex or region.
    void perform(const StepTask& task);
    /// If the look-ahead lacks a guard, has that called and the task tried again.
    bool retriesAfterGuard(const StepTask& task);
    /// Whether the machine has come to an end other than by its final states.
    Ending ending() const { return ending_; }

private:
    using Kind = StepTask::Kind;

    /// Keeps a region from its default entry, during one step.
    struct Reservation {
        std::uint64_t step = 0;
        Index history = noIndex; ///< It is entered in its turn after all, through this pseudostate.
    };

    void push(Kind kind, Index index, Index detail = 0) { tasks_.push({kind, index, detail}); }
    void call(Index behavior);
    void pushForEach(Kind kind, Range regions);

    void fire(Index transition);
    void reach(Index transition);
    void decideAfresh(Index pseudostate);
    void decide(Index pseudostate);
    void fireChosen(Index pseudostate);

    void reserveWayTo(Index vertex);
    void approach(Index vertex);
    void enterState(Index state, Kind enterRegions);
    void enterPseudostate(Index pseudostate);
    void enterHistory(Index pseudostate);
    bool leadsTo(Index initial, Index vertex) const;
    void enterRegion(Index region);
    void enterByDefault(Index region);

    void exit(Index state);
    void leave(Index state);
    void left(Index state);
    void exitRegion(Index region);

    MachineContext& context_;
    Configuration& configuration_;
    StateActivations& activations_;
    LookAhead& lookAhead_;
    BehaviorCalls& calls_;
    LivelockDetector& livelock_;
    StepTasks& tasks_;
    HeapVector<Reservation> reservations_; ///< By region.
    Ending ending_ = Ending::None;
};

} // namespace fumlvm::states
