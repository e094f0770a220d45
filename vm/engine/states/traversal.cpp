#include "vm/engine/states/traversal.h"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <ranges>

namespace fumlvm::states {

Traversal::Traversal(MachineContext& context, Configuration& configuration, StateActivations& activations,
                     LookAhead& lookAhead, BehaviorCalls& calls, LivelockDetector& livelock, StepTasks& tasks)
    : context_(context), configuration_(configuration), activations_(activations), lookAhead_(lookAhead),
      calls_(calls), livelock_(livelock), tasks_(tasks),
      reservations_(context.machine.regions.size(), context.run.world.heap()) {}

void Traversal::perform(const StepTask& task) {
    const auto [kind, index, detail] = task;
    switch (kind) {
    case Kind::FireSelected:
        return activations_.isStillActive(context_.transition(index).source) ? fire(index) : void();
    case Kind::Fire: return fire(index);
    case Kind::Announce:
        return context_.run.options.observer->takes(*context_.transition(index).element, context_.object);
    case Kind::Reach: return reach(index);
    case Kind::Decide: return decide(index);
    case Kind::Approach: return approach(index);
    case Kind::Enter:
        return context_.vertex(index).isState() ? enterState(index, Kind::EnterRegion)
                                                : enterPseudostate(index);
    case Kind::Restore: return enterState(index, Kind::RestoreRegion);
    case Kind::SetTimer:
        return activations_.setTimer(index, context_.vertex(index).events[detail],
                                     calls_.takeResult().asReal());
    case Kind::Start: return activations_.start(index);
    case Kind::Exit: return exit(index);
    case Kind::Leave: return leave(index);
    case Kind::Left: return left(index);
    case Kind::Wait: return configuration_.setArrival(index, detail);
    case Kind::EnterRegion: return enterRegion(index);
    case Kind::RestoreRegion:
        return configuration_.historyOf(index) == noIndex
                   ? enterRegion(index)
                   : push(Kind::Restore, configuration_.historyOf(index));
    case Kind::ExitRegion: return exitRegion(index);
    default: assert(false && "the execution's own task");
    }
}

void Traversal::call(Index behavior) {
    if (behavior != noIndex)
        push(Kind::Call, behavior);
}

void Traversal::pushForEach(Kind kind, Range regions) {
    for (Index region = regions.end; region-- > regions.begin;)
        push(kind, region);
    context_.shuffle(std::span(tasks_.end() - (regions.end - regions.begin), tasks_.end()));
}

bool Traversal::retriesAfterGuard(const StepTask& task) {
    const Index transition = lookAhead_.missingGuard();
    if (transition == noIndex)
        return false;
    tasks_.push(task);
    push(Kind::NoteGuard, transition);
    call(context_.transition(transition).guard);
    return true;
}

// Transitions.

void Traversal::fire(Index index) {
    const Transition& transition = context_.transition(index);
    context_.run.calls.blame(transition.element);
    context_.run.budget.step();
    context_.reach(transition.flaws);
    const bool waits = transition.arrival != noIndex && !lookAhead_.isLastToArrive(index);
    waits ? push(Kind::Wait, transition.arrival, transition.target) : push(Kind::Reach, index);
    call(transition.effect);
    if (context_.run.options.observer)
        push(Kind::Announce, index);
    pushForEach(Kind::ExitRegion, transition.cleared);
    if (transition.left == noIndex)
        return;
    const auto first = static_cast<std::ptrdiff_t>(tasks_.size());
    for (Index vertex = transition.source;; vertex = context_.vertex(vertex).parent) {
        push(Kind::Exit, vertex);
        if (vertex == transition.left || (waits && context_.vertex(vertex).region == transition.arrival))
            break;
    }
    std::reverse(tasks_.begin() + first, tasks_.end());
}

void Traversal::reach(Index index) {
    const Transition& transition = context_.transition(index);
    switch (transition.ending) {
    case Transition::Ending::Nothing: return;
    case Transition::Ending::CompletesRegion: return activations_.completeRegion(transition.arrival);
    case Transition::Ending::RestartsRegion: return enterByDefault(transition.arrival);
    case Transition::Ending::EntersTarget: break;
    }
    // Nothing has looked ahead of the machine's start, nor of a history.
    if (!context_.vertex(transition.target).isDecidedAhead() || lookAhead_.isDecided(transition.target))
        return approach(transition.target);
    push(Kind::Approach, transition.target);
    decideAfresh(transition.target);
}

void Traversal::decideAfresh(Index pseudostate) {
    lookAhead_.forgetGuards();
    push(Kind::Decide, pseudostate);
}

void Traversal::decide(Index pseudostate) {
    const bool leadsOn = lookAhead_.decide(pseudostate);
    if (retriesAfterGuard({Kind::Decide, pseudostate}))
        return;
    if (!leadsOn)
        throw Error(
            "ill-formed",
            fmt::format("no transition from {} is enabled", describeVertex(context_.machine, pseudostate)),
            "give one of them the guard else", context_.vertex(pseudostate).element->location());
    if (context_.vertex(pseudostate).kind == VertexKind::Choice)
        fireChosen(pseudostate);
}

void Traversal::fireChosen(Index pseudostate) {
    const std::size_t before = tasks_.size();
    const Indices& outgoing = context_.vertex(pseudostate).outgoing;
    for (const Index transition : std::views::reverse(outgoing))
        if (lookAhead_.isChosen(transition))
            push(Kind::Fire, transition);
    context_.shuffle(std::span(tasks_.begin() + before, tasks_.end()));
}

// Entering.

void Traversal::reserveWayTo(Index target) {
    const Vertex& vertex = context_.vertex(target);
    for (Index inner = target; !configuration_.isActive(inner); inner = context_.vertex(inner).parent)
        if (const Index region = context_.vertex(inner).region; region != noIndex)
            reservations_[region] = {context_.step};
    if (vertex.kind == VertexKind::Fork || vertex.kind == VertexKind::EntryPoint)
        for (const Index transition : vertex.outgoing)
            if (lookAhead_.isChosen(transition))
                reserveWayTo(context_.transition(transition).target);
}

void Traversal::approach(Index target) {
    const Vertex& vertex = context_.vertex(target);
    if (vertex.isState() && configuration_.isActive(vertex.parent))
        return enterState(target, Kind::EnterRegion);
    reserveWayTo(target);
    if (vertex.isHistory() && !configuration_.isActive(vertex.parent))
        reservations_[vertex.region].history = target;
    else
        push(Kind::Enter, target);
    for (Index outer = vertex.parent; !configuration_.isActive(outer); outer = context_.vertex(outer).parent)
        push(Kind::Enter, outer);
}

void Traversal::enterState(Index state, Kind enterRegions) {
    const Vertex& vertex = context_.vertex(state);
    // Another region may have led out of the state around it meanwhile.
    if ((state != StateMachine::root && !configuration_.isActive(vertex.parent)) ||
        configuration_.isActive(state))
        return;
    if (const Index other = configuration_.activeIn(vertex.region); other != noIndex)
        throw Error("ill-formed",
                    fmt::format("{} is entered while {}, in the same region, is active",
                                describeVertex(context_.machine, state),
                                describeVertex(context_.machine, other)),
                    "let the transitions from a fork end in different regions of one state",
                    vertex.element->location());
    context_.reach(vertex.flaws);
    activations_.activate(state);
    if (Observer* observer = context_.run.options.observer; observer && state != StateMachine::root)
        observer->entersState(*vertex.element, context_.object);
    if (vertex.kind == VertexKind::Final)
        return activations_.completeRegion(vertex.region);
    pushForEach(enterRegions, vertex.regions);
    push(Kind::Start, state);
    for (auto event = static_cast<Index>(vertex.events.size()); event-- > 0;) {
        if (vertex.events[event].kind != Trigger::Kind::Change) {
            push(Kind::SetTimer, state, event);
            call(vertex.events[event].behavior);
        }
    }
    call(vertex.entry);
}

void Traversal::enterPseudostate(Index pseudostate) {
    const Vertex& vertex = context_.vertex(pseudostate);
    if (!configuration_.isActive(vertex.parent))
        return;
    context_.reach(vertex.flaws);
    switch (vertex.kind) {
    case VertexKind::Initial:
        push(Kind::Fire, vertex.outgoing.front());
        if (context_.transition(vertex.outgoing.front()).guard != noIndex &&
            !lookAhead_.isDecided(pseudostate))
            decideAfresh(pseudostate);
        return;
    case VertexKind::ShallowHistory:
    case VertexKind::DeepHistory: return enterHistory(pseudostate);
    case VertexKind::Choice: livelock_.pass(pseudostate); return decideAfresh(pseudostate);
    case VertexKind::Join:
        for (const Index region : vertex.awaited)
            configuration_.setArrival(region, noIndex);
        return fireChosen(pseudostate);
    case VertexKind::EntryPoint:
        fireChosen(pseudostate);
        // A local transition has exited them, and left the state itself active.
        return pushForEach(Kind::EnterRegion, context_.vertex(vertex.parent).regions);
    case VertexKind::ExitPoint:
        if (vertex.parent == StateMachine::root) {
            ending_ = Ending::ExitPoint;
            return pushForEach(Kind::ExitRegion, context_.vertex(vertex.parent).regions);
        }
        fireChosen(pseudostate);
        return push(Kind::Exit, vertex.parent);
    case VertexKind::Terminate: ending_ = Ending::Terminate; return tasks_.clear();
    default: return fireChosen(pseudostate);
    }
}

void Traversal::enterHistory(Index pseudostate) {
    const Vertex& vertex = context_.vertex(pseudostate);
    if (const Index last = configuration_.historyOf(vertex.region); last != noIndex)
        push(vertex.kind == VertexKind::DeepHistory ? Kind::Restore : Kind::Enter, last);
    else if (!vertex.outgoing.empty())
        push(Kind::Fire, vertex.outgoing.front());
    else if (const Index initial = context_.machine.regions[vertex.region].initial;
             !leadsTo(initial, pseudostate))
        enterByDefault(vertex.region);
    else
        throw Error("ill-formed",
                    fmt::format("{} has nothing to go back to, and the initial transition leads to it",
                                describeVertex(context_.machine, pseudostate)),
                    "draw a transition from it to the first state", vertex.element->location());
}

bool Traversal::leadsTo(Index initial, Index vertex) const {
    return initial != noIndex &&
           std::ranges::any_of(context_.vertex(initial).outgoing, [&](Index transition) {
               return context_.transition(transition).target == vertex;
           });
}

void Traversal::enterRegion(Index region) {
    Reservation& reservation = reservations_[region];
    if (!configuration_.isActive(context_.machine.regions[region].owner) ||
        configuration_.activeIn(region) != noIndex)
        return;
    if (reservation.step != context_.step)
        enterByDefault(region);
    else if (reservation.history != noIndex)
        push(Kind::Enter, std::exchange(reservation.history, noIndex));
}

void Traversal::enterByDefault(Index index) {
    const StateMachine::Region& region = context_.machine.regions[index];
    context_.reach(region.flaws);
    reservations_[index] = {context_.step};
    // PSSM takes no notice of a region that does not say where it starts.
    region.initial == noIndex ? activations_.completeRegion(index) : enterPseudostate(region.initial);
}

// Exiting.

void Traversal::exit(Index state) {
    if (!configuration_.isActive(state))
        return;
    const Range regions = context_.vertex(state).regions;
    if (regions.begin == regions.end)
        return leave(state);
    push(Kind::Leave, state);
    pushForEach(Kind::ExitRegion, regions);
}

void Traversal::exitRegion(Index region) {
    reservations_[region] = {};
    configuration_.setArrival(region, noIndex);
    activations_.resetRegion(region);
    if (configuration_.activeIn(region) != noIndex)
        exit(configuration_.activeIn(region));
}

void Traversal::leave(Index state) {
    activations_.stop(state);
    context_.run.executions.abandonDismissed();
    if (context_.vertex(state).exit == noIndex)
        return left(state);
    push(Kind::Left, state);
    call(context_.vertex(state).exit);
}

void Traversal::left(Index state) {
    activations_.deactivate(state);
    if (Observer* observer = context_.run.options.observer)
        observer->exitsState(*context_.vertex(state).element, context_.object);
}

} // namespace fumlvm::states
