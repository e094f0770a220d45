#include "vm/engine/tokens/overlaps.h"

#include "vm/engine/tokens/firing.h"

#include <algorithm>

namespace fumlvm {

/// Stands in the frame for all of a node's firings that are aside.
class Overlaps::Keeper final : public Wait {
public:
    Keeper(Kind of, Frame& in, Index at, Heap& heap) : Wait(of, in, at), firings(heap) {}

    void cancel() override {
        for (const Pinned<Firing>& kept : firings) {
            kept->cancelWaits();
            kept->keeper = nullptr;
        }
    }

    /// Iterations stay, in order, until all are over, as they hold the region's outputs.
    HeapVector<Pinned<Firing>> firings;
    std::size_t unfinished = 0;
};

void Overlaps::makeRoom(Index action) {
    const Index scope = frame_.node(action).scope;
    // A firing further in has to get its own place back first. The action is tried again after that.
    const bool isInUse = std::ranges::any_of(frame_->displaced, [&](const Pinned<Firing>& firing) {
        const Wait* keeper = firing->keeper;
        return keeper && (keeper->node != action || keeper->kind == Wait::Kind::Iterations) &&
               std::ranges::binary_search(frame_.activity().scopes[scope].nodes, keeper->node);
    });
    if (!isInUse && !waits_.isCallingInside(action))
        putAside(Wait::Kind::Firings, action, scope);
}

void Overlaps::putIterationAside(Index region) {
    putAside(Wait::Kind::Iterations, region, frame_.groupOf(region).scope);
}

void Overlaps::putAside(Wait::Kind kind, Index node, Index scope) {
    Heap& heap = run_.world.heap();
    auto* keeper = static_cast<Keeper*>(waits_.find(kind, node));
    if (!keeper)
        keeper = &waits_.add<Keeper>(kind, *frame_, node, heap);
    const Pinned firing(*heap.make<Firing>(0, *keeper, frame_.activity().scopes[scope], tokens_, heap));
    firing->position = keeper->firings.size();
    keeper->firings.push_back(firing);
    ++keeper->unfinished;
    firing->exchange();
}

void Overlaps::restore() {
    const Pinned<Firing> firing = std::move(frame_->displaced.back());
    frame_->displaced.pop_back();
    if (!firing->keeper)
        return;
    assert(!firing->keeper->firing && "firings change places last in, first out");
    firing->exchange();
    auto& keeper = static_cast<Keeper&>(*firing->keeper);
    endIfOver(keeper, *firing);
    finishIfEmpty(keeper);
}

void Overlaps::haltIterations(Index region) {
    auto* keeper = static_cast<Keeper*>(waits_.find(Wait::Kind::Iterations, region));
    if (!keeper)
        return;
    for (const Pinned<Firing>& firing : keeper->firings) {
        firing->cancelWaits();
        endIfOver(*keeper, *firing);
    }
    run_.executions.abandonDismissed();
    finishIfEmpty(*keeper);
}

void Overlaps::endIfOver(Keeper& keeper, Firing& firing) {
    // While it has changed places, what it holds belongs to another.
    if (firing.isOver || firing.isWaiting() ||
        std::ranges::count(frame_->displaced, &firing, &Pinned<Firing>::get) > 0)
        return;
    firing.isOver = true;
    firing.cancelWaits(); // Calls that only stay open for a stream.
    run_.executions.abandonDismissed();
    --keeper.unfinished;
    if (keeper.kind == Wait::Kind::Firings) {
        keeper.firings.back()->position = firing.position;
        std::swap(keeper.firings[firing.position], keeper.firings.back());
        keeper.firings.pop_back();
    }
}

void Overlaps::finishIfEmpty(Keeper& keeper) {
    const bool isRegionDone = keeper.unfinished == 0 && keeper.kind == Wait::Kind::Iterations;
    frame_.push(isRegionDone ? TaskKind::Unpark : TaskKind::Resume, keeper.node);
    if (isRegionDone)
        gatherOutputs(keeper);
    if (keeper.unfinished == 0)
        waits_.remove(keeper);
}

/// Each iteration took along what the region had by then, so the outputs come in the order of the inputs.
void Overlaps::gatherOutputs(const Keeper& keeper) {
    for (const Index pin : frame_.node(keeper.node).outputs) {
        Value all;
        for (const Pinned<Firing>& firing : keeper.firings)
            all.append(run_.world.heap(), firing->cell(frame_.node(pin).cell));
        all.append(run_.world.heap(), frame_.cellOf(pin));
        frame_.cellOf(pin) = std::move(all);
    }
}

} // namespace fumlvm
