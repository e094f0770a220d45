#pragma once

#include "vm/engine/states/look_ahead.h"
#include "vm/engine/states/trigger_matcher.h"

namespace fumlvm::states {

/// Selects the transitions that an event fires. A state's transition or deferral overrides those of the
/// states around it. As with LookAhead, a selection is good only if no guard is missing afterwards.
class TransitionSelector {
public:
    TransitionSelector(MachineContext& context, const Configuration& configuration, LookAhead& lookAhead)
        : context_(context), configuration_(configuration), lookAhead_(lookAhead) {}

    /// For the step's signal or call.
    void selectForMessage();
    /// For a completion, time or change event. Several states may have been waiting for it.
    void selectAmong(std::span<const Candidates> candidates);

    /// In the order in which they fire. None if the event is deferred.
    const Indices& selected() const { return selected_; }
    bool isDeferred() const { return isDeferred_; }

private:
    void select();
    bool selectIn(Index state);
    bool findCandidates(Index state);
    bool selectCandidate();
    void resolveConflicts();
    Index outermostLeftBy(Index transition) const;

    MachineContext& context_;
    const Configuration& configuration_;
    LookAhead& lookAhead_;
    TriggerMatcher matcher_;
    std::span<const Candidates> offered_; ///< Empty for a message.
    Indices candidates_;
    Indices selected_;
    bool isDeferred_ = false;
};

} // namespace fumlvm::states
