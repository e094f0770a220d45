#include "vm/engine/states/look_ahead.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::states {
namespace {

/// Keeps the recursion within the C++ stack.
constexpr Index longestWay = 2000;

} // namespace

LookAhead::LookAhead(MachineContext& context, const Configuration& configuration, BehaviorCalls& calls)
    : context_(context), configuration_(configuration), calls_(calls),
      memos_(context.machine.memoCount, context.run.world.heap()) {}

void LookAhead::beginStep() {
    stepsFirstEpoch_ = ++epoch_;
    refused_.clear();
}

// Guards.

bool LookAhead::guardHolds(Index index) {
    const Transition& transition = context_.transition(index);
    if (missing_ != noIndex || transition.guard == noIndex)
        return missing_ == noIndex;
    if (memos_[transition.memo].epoch != epoch_) {
        if (!calls_.runInPlace(transition.guard)) {
            missing_ = index;
            return false;
        }
        noteGuard(index);
    }
    return memos_[transition.memo].holds;
}

void LookAhead::noteGuard(Index index) {
    const Transition& transition = context_.transition(index);
    Memo& memo = memos_[transition.memo];
    memo.holds = calls_.takeTruth(transition.guard);
    memo.epoch = epoch_;
    missing_ = noIndex;
    // A loop of choices would make the list grow, and only those at the start can explain a lost event.
    if (!memo.holds && epoch_ == stepsFirstEpoch_)
        refused_.push_back(index);
}

// Ways.

bool LookAhead::isEnabled(Index transition, std::span<const Index> selected) {
    if (!guardHolds(transition))
        return false;
    if (!context_.transition(transition).needsLookAhead)
        return true;
    selected_ = selected;
    const bool isOpen = leadsOn(transition);
    selected_ = {};
    return isOpen;
}

bool LookAhead::isLastToArrive(Index index, std::span<const Index> selected) const {
    const Transition& transition = context_.transition(index);
    if (transition.arrival == noIndex)
        return true;
    Indices arriving{transition.arrival};
    for (const Index other : selected)
        if (context_.transition(other).target == transition.target)
            arriving.push_back(context_.transition(other).arrival);
    std::ranges::sort(arriving);
    return std::ranges::all_of(context_.vertex(transition.target).awaited, [&](Index region) {
        return configuration_.arrivalOf(region) == transition.target ||
               std::ranges::binary_search(arriving, region);
    });
}

bool LookAhead::leadsOn(Index index) {
    const Transition& transition = context_.transition(index);
    if (!transition.needsLookAhead || !isLastToArrive(index, selected_))
        return true;
    const Vertex& target = context_.vertex(transition.target);
    // The other regions of each state on the way in are entered by default, but for those of a fork.
    const bool isFromFork = context_.vertex(transition.source).kind == VertexKind::Fork;
    const Index via = isFromFork ? transition.source : transition.target;
    for (Index inner = transition.target; transition.entered != noIndex && inner != transition.entered;
         inner = context_.vertex(inner).parent)
        if (!defaultsLeadOn(context_.vertex(inner).parent, context_.vertex(inner).region, via))
            return false;
    if (target.isState())
        return defaultsLeadOn(transition.target, noIndex, via);
    return !target.isDecidedAhead() || decide(transition.target);
}

bool LookAhead::defaultsLeadOn(Index state, Index exceptRegion, Index via) {
    const Vertex& vertex = context_.vertex(state);
    for (Index region = vertex.regions.begin; vertex.hasJunctionsInside && region < vertex.regions.end;
         ++region) {
        const Index initial = context_.machine.regions[region].initial;
        if (region != exceptRegion && initial != noIndex &&
            !std::ranges::binary_search(context_.vertex(via).regionsNamed, region) && !decide(initial))
            return false;
    }
    return true;
}

// Pseudostates.

bool LookAhead::isDecided(Index pseudostate) const {
    const Memo& memo = memos_[context_.vertex(pseudostate).memo];
    return memo.epoch >= stepsFirstEpoch_ && memo.holds;
}

bool LookAhead::decide(Index pseudostate) {
    const Vertex& vertex = context_.vertex(pseudostate);
    Memo& memo = memos_[vertex.memo];
    if (missing_ != noIndex || memo.epoch == epoch_)
        return missing_ == noIndex && memo.holds;
    if (memo.isOpen)
        throw Error("livelock",
                    fmt::format("transitions lead from {} back to it, through no state or choice",
                                describeVertex(context_.machine, pseudostate)),
                    "make it a choice, whose guards see what the effects have done",
                    vertex.element->location());
    if (++depth_ > longestWay)
        throw Error("limit", fmt::format("a compound transition has more than {} segments", longestWay),
                    "put a state or a choice on the way", vertex.element->location());
    memo.isOpen = true;
    for (const Index transition : vertex.outgoing)
        memos_[context_.transition(transition).memo].isChosen = false;
    // One that leads nowhere is entered, and then says what is wrong with it.
    memo.holds = vertex.outgoing.empty() || choose(vertex);
    memo.isOpen = false;
    --depth_;
    memo.epoch = missing_ == noIndex ? epoch_ : 0;
    return missing_ == noIndex && memo.holds;
}

bool LookAhead::choose(const Vertex& pseudostate) {
    // PSSM has all the guards evaluated, even after one that holds.
    for (const Index transition : pseudostate.outgoing)
        guardHolds(transition);
    if (pseudostate.kind == VertexKind::EntryPoint)
        return chooseOneForEachRegion(pseudostate);
    if (pseudostate.kind == VertexKind::Fork)
        return std::ranges::all_of(pseudostate.outgoing,
                                   [&](Index transition) { return chooseOne({transition}); });
    return chooseOne(pseudostate.outgoing);
}

bool LookAhead::chooseOne(Indices candidates) {
    const auto firstElse =
        std::ranges::find_if(candidates, [&](Index index) { return context_.transition(index).isElse; });
    context_.shuffle(std::span(candidates.begin(), firstElse));
    bool anyGuardHolds = false;
    for (const Index index : candidates) {
        const Transition& transition = context_.transition(index);
        if ((transition.isElse && anyGuardHolds) || !guardHolds(index))
            continue;
        anyGuardHolds = true;
        if (leadsOn(index))
            return memos_[transition.memo].isChosen = true;
    }
    return false;
}

bool LookAhead::chooseOneForEachRegion(const Vertex& entryPoint) {
    std::map<Index, Indices> byRegion;
    for (const Index index : entryPoint.outgoing) {
        const Transition& transition = context_.transition(index);
        const bool leadsIn = transition.left == noIndex && transition.entered != noIndex;
        const bool isOrthogonal = context_.vertex(entryPoint.parent).regions.end -
                                      context_.vertex(entryPoint.parent).regions.begin >
                                  1;
        byRegion[leadsIn && isOrthogonal ? context_.vertex(transition.entered).region : noIndex].push_back(
            index);
    }
    return std::ranges::all_of(byRegion,
                               [&](const auto& candidates) { return chooseOne(candidates.second); });
}

} // namespace fumlvm::states
