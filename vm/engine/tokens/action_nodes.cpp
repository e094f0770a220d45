#include "vm/engine/tokens/action_nodes.h"

#include "vm/engine/tokens/leftovers.h"

#include <algorithm>
#include <ranges>

namespace fumlvm {

[[gnu::always_inline]] inline bool ActionNodes::isReady(Index index) {
    const Node& node = frame_.node(index);
    if ((frame_.state(index) & ~(Halted | Marked)) != Running || !offers_.allOffer(node.incoming))
        return false;
    if (node.isStream) [[unlikely]]
        return isReadyToStream(node);
    for (const Index pin : node.inputs)
        if (!offers_.isSupplied(frame_.node(pin), frame_.node(pin).bounds.lower))
            return false;
    return true;
}

/// The pins that do not stream must be ready; if all do, one of them must have a value to start with.
bool ActionNodes::isReadyToStream(const Node& node) {
    bool hasReason = node.inputs.empty();
    for (const Index index : node.inputs) {
        const Node& pin = frame_.node(index);
        const bool supplied =
            offers_.isSupplied(pin, pin.isStream ? std::min(pin.bounds.lower, 1U) : pin.bounds.lower);
        if (!supplied && !pin.isStream)
            return false;
        hasReason = hasReason || supplied;
    }
    return hasReason;
}

bool ActionNodes::tryToFire(Index index) {
    const Node& node = frame_.node(index);
    if (frame_.is(index, Waiting | Parked) && node.scope != noIndex && offers_.hasOffers(node)) [[unlikely]]
        overlaps_.makeRoom(index);
    if (isReady(index))
        return takeInputs(index);
    if (frame_.is(index, Streaming)) [[unlikely]]
        parameters_.feedStreams(index);
    return false;
}

/// A region that no control flow leads to also fires as its activity starts. That is no mistake if it has had
/// its collection by then.
void ActionNodes::noteCollections(Index region) {
    for (const Transfer& element : frame_.groupOf(region).elements) {
        const Node& input = frame_.node(element.from);
        if (offers_.hasOffers(input))
            frame_.set(element.from, Marked);
        else if (!input.incoming.empty() && !frame_.is(element.from, Marked))
            reportEarlyRegion(frame_.node(region), run_.world);
    }
}

bool ActionNodes::takeInputs(Index index) {
    const Node& node = frame_.node(index);
    if (frame_.isRecording()) [[unlikely]]
        for (const Index pin : node.inputs)
            offers_.settle(frame_.node(pin));
    if (node.kind == NodeKind::Expansion) [[unlikely]]
        noteCollections(index);
    run_.calls.blame(node.element);
    run_.budget.step();
    if (!node.isReentrant)
        frame_.set(index, Busy);
    const std::size_t height = frame_.height();
    offers_.consumeAll(node.incoming, nullptr);
    for (const Index pin : node.inputs)
        offers_.fill(frame_.node(pin));
    if (frame_.height() == height) [[likely]]
        return true;
    // Data stores that it took from offer their values again first.
    frame_.push(TaskKind::Begin, index);
    std::reverse(frame_->tasks.begin() + height, frame_->tasks.end());
    return false;
}

void ActionNodes::announce(const Node& action) {
    if (Observer* observer = run_.options.observer; observer && action.kind != NodeKind::Accept)
        [[unlikely]] {
        observer->fires(*action.element);
        if (recorder_.isActive())
            recorder_.fire(*action.element);
    }
}

void ActionNodes::reduce(Index index) {
    const Reduction& reduction = frame_.activity().reductions[frame_.node(index).table];
    Value& accumulator = frame_.cell(reduction.accumulator);
    Value item =
        values_.operate(Opcode::ItemAt, frame_.cell(reduction.collection), frame_.cell(reduction.cursor));
    if (values_.sizeOf(item, 1) == 0 || !frame_.is(index, Running)) {
        values_.append(frame_.cell(reduction.result), std::move(accumulator));
        frame_.cell(reduction.collection) = frame_.cell(reduction.cursor) = {};
        return finish(index);
    }
    const bool isFirst = values_.sizeOf(accumulator, 1) == 0;
    values_.increment(frame_.cell(reduction.cursor));
    (isFirst ? accumulator : frame_.cell(reduction.item)) = std::move(item);
    isFirst ? frame_.pushAnchored(TaskKind::Reduce, index) : frame_.push(TaskKind::Perform, reduction.step);
}

void ActionNodes::offerOutputs(Index index) {
    const Node& node = frame_.node(index);
    // Off a cycle, no offer can reach the action while its own go out, so it need not wait to be asked again.
    if (node.kind == NodeKind::Accept) {
        frame_.push(TaskKind::Rearm, index);
    } else if ((node.isCyclic && !node.isReentrant) || offers_.hasOffers(node)) {
        frame_.push(TaskKind::Recheck, index);
    } else {
        frame_.unset(index, Busy);
        if (node.outputs.size() == 1 && node.outgoing.empty() && !node.isStream) [[likely]]
            return offers_.offerCell(node.outputs.front());
    }
    const std::size_t height = frame_.height();
    if (!node.outgoing.empty())
        frame_.push(TaskKind::OfferControl, index);
    for (const Index pin : node.outputs | std::views::reverse)
        if (!frame_.node(pin).isStream)
            frame_.push(TaskKind::OfferCell, pin);
    frame_.allowAnyOrder(height);
}

void ActionNodes::recheck(Index index) {
    const bool mayRefire = (frame_.state(index) & (Running | Halted)) == Running;
    frame_.unset(index, Busy | Halted);
    if (mayRefire && offers_.hasOffers(frame_.node(index)))
        frame_.pushAnchored(TaskKind::Refire, index);
}

} // namespace fumlvm
