#pragma once

#include "vm/engine/states/behavior_calls.h"
#include "vm/engine/states/configuration.h"

namespace fumlvm::states {

/// Evaluates guards, and finds the way of a compound transition before any of it is taken: PSSM's static
/// analysis. The way ends at states and choices.
///
/// Its functions are plain recursion, though a guard may be an activity, and may wait. When they meet such a
/// guard, they give up and name it in missingGuard(). The execution calls it, and asks again. Each guard's
/// value is kept, so the second try gets further, and none is evaluated twice.
class LookAhead {
public:
    LookAhead(MachineContext& context, const Configuration& configuration, BehaviorCalls& calls);

    void beginStep();
    /// Behaviors have run, so guards may have other values. The ways that were found stay.
    void forgetGuards() { ++epoch_; }

    /// Whether its guard holds, and a way leads on. `selected` fire in the same step, and before it.
    bool isEnabled(Index transition, std::span<const Index> selected);
    /// Chooses among a pseudostate's outgoing transitions. False if none is enabled.
    bool decide(Index pseudostate);
    /// Whether a way on has been found in this step.
    bool isDecided(Index pseudostate) const;
    bool isChosen(Index transition) const { return memos_[context_.transition(transition).memo].isChosen; }
    /// Whether no other region is still to come to the join or exit point at which the transition ends.
    bool isLastToArrive(Index transition, std::span<const Index> selected = {}) const;

    /// The transition whose guard must be called; noIndex if the last answer is good.
    Index missingGuard() const { return missing_; }
    /// That guard has returned.
    void noteGuard(Index transition);
    /// The transitions whose guards have been false in this step.
    const Indices& refused() const { return refused_; }

private:
    /// Of a transition, `holds` is its guard's value. Of a pseudostate, it says that a way leads on.
    struct Memo {
        std::uint64_t epoch = 0; ///< In which it was worked out.
        bool holds = false;
        bool isChosen = false;
        bool isOpen = false; ///< The pseudostate is being decided.
    };

    bool guardHolds(Index transition);
    bool leadsOn(Index transition);
    bool defaultsLeadOn(Index state, Index exceptRegion, Index via);
    bool choose(const Vertex& pseudostate);
    bool chooseOne(Indices candidates);
    bool chooseOneForEachRegion(const Vertex& entryPoint);

    MachineContext& context_;
    const Configuration& configuration_;
    BehaviorCalls& calls_;
    HeapVector<Memo> memos_;
    std::uint64_t epoch_ = 0;
    std::uint64_t stepsFirstEpoch_ = 0;
    std::span<const Index> selected_;
    Index missing_ = noIndex;
    Index depth_ = 0;
    Indices refused_;
};

} // namespace fumlvm::states
