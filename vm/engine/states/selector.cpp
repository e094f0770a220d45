#include "vm/engine/states/selector.h"

#include <algorithm>

namespace fumlvm::states {

void TransitionSelector::selectForMessage() {
    offered_ = {};
    matcher_.setEvent(context_.occurrence);
    select();
}

void TransitionSelector::selectAmong(std::span<const Candidates> candidates) {
    offered_ = candidates;
    select();
}

void TransitionSelector::select() {
    selected_.clear();
    isDeferred_ = false;
    if (offered_.size() == 1) {
        candidates_ = *offered_.front().transitions;
        selectCandidate();
        return;
    }
    configuration_.forEachActiveIn(StateMachine::root, [&](Index state) { selectIn(state); });
    // In PSSM, a deferral in one region also keeps the event from the others.
    if (isDeferred_)
        selected_.clear();
    if (selected_.size() > 1 && lookAhead_.missingGuard() == noIndex)
        resolveConflicts();
}

/// Gives whether the state defers the event.
bool TransitionSelector::findCandidates(Index state) {
    if (offered_.empty())
        return matcher_.match(context_.vertex(state), candidates_);
    const auto found = std::ranges::lower_bound(offered_, state, {}, &Candidates::state);
    candidates_ = found != offered_.end() && found->state == state ? *found->transitions : Indices();
    return false;
}

/// Whether the state, or one inside it, takes or defers the event.
bool TransitionSelector::selectIn(Index state) {
    bool isTaken = false;
    configuration_.forEachActiveIn(state, [&](Index inner) { isTaken = selectIn(inner) || isTaken; });
    if (isTaken || (offered_.empty() && context_.vertex(state).triggers.empty()))
        return isTaken;
    const bool defers = findCandidates(state);
    if (selectCandidate())
        return true;
    isDeferred_ = isDeferred_ || defers;
    return defers;
}

bool TransitionSelector::selectCandidate() {
    if (context_.run.options.scheduler) [[unlikely]]
        context_.shuffle(std::span(candidates_.begin(), std::ranges::find_if(candidates_, [&](Index index) {
                                       return context_.transition(index).isElse;
                                   })));
    for (const Index candidate : candidates_) {
        if (lookAhead_.isEnabled(candidate, selected_)) {
            selected_.push_back(candidate);
            return true;
        }
    }
    return false;
}

/// As far as its way is known: the source of an internal transition, else the outermost state that it exits.
Index TransitionSelector::outermostLeftBy(Index index) const {
    Index outermost = context_.transition(index).source;
    for (Indices pending{index}; !pending.empty();) {
        const Transition& segment = context_.transition(pending.back());
        const bool goesOn = segment.needsLookAhead && lookAhead_.isLastToArrive(pending.back(), selected_);
        pending.pop_back();
        const Vertex& target = context_.vertex(segment.target);
        if (segment.left != noIndex && (goesOn || target.kind != VertexKind::Join) &&
            context_.machine.contains(segment.left, outermost))
            outermost = segment.left;
        if (goesOn && target.isDecidedAhead() && lookAhead_.isDecided(segment.target))
            std::ranges::copy_if(target.outgoing, std::back_inserter(pending),
                                 [&](Index next) { return lookAhead_.isChosen(next); });
    }
    return outermost;
}

/// Transitions of orthogonal regions conflict if one exits the source of the other. The deeper source wins,
/// and at one depth the transition that is first in the file.
void TransitionSelector::resolveConflicts() {
    struct Contender {
        const Transition* transition;
        Index index;
        Index left;
    };
    context_.shuffle(std::span(selected_));
    const auto staysInRegion = [&](Index index) {
        const Transition& transition = context_.transition(index);
        return !transition.needsLookAhead &&
               (transition.left == noIndex || transition.left == transition.source);
    };
    if (std::ranges::all_of(selected_, staysInRegion))
        return;
    std::vector<Contender> contenders;
    for (const Index index : selected_)
        contenders.push_back({&context_.transition(index), index, outermostLeftBy(index)});
    std::ranges::stable_sort(contenders, {}, [&](const Contender& one) {
        return std::pair(noIndex - context_.vertex(one.transition->source).depth,
                         context_.run.options.scheduler ? 0 : one.index);
    });
    const auto conflict = [&](const Contender& a, const Contender& b) {
        const bool meet = a.transition->target == b.transition->target &&
                          !context_.vertex(a.transition->target).awaited.empty();
        return !meet && (context_.machine.contains(a.left, b.transition->source) ||
                         context_.machine.contains(b.left, a.transition->source));
    };
    std::vector<Contender> winners;
    for (const Contender& contender : contenders) {
        if (std::ranges::none_of(winners,
                                 [&](const Contender& winner) { return conflict(winner, contender); }))
            winners.push_back(contender);
        else
            std::erase(selected_, contender.index);
    }
}

} // namespace fumlvm::states
