#include "vm/engine/tokens/firing.h"

#include <algorithm>

namespace fumlvm {
namespace {

std::size_t positionIn(const Indices& sorted, Index index) {
    return static_cast<std::size_t>(std::ranges::lower_bound(sorted, index) - sorted.begin());
}

/// `ours` gets the items of `theirs` that are chosen, and `theirs` all of ours.
template <class T, class Choose>
void exchangeChosen(HeapVector<T>& ours, HeapVector<T>& theirs, const Choose& isChosen) {
    const auto given = static_cast<std::ptrdiff_t>(ours.size());
    std::ranges::copy_if(theirs, std::back_inserter(ours), isChosen);
    std::erase_if(theirs, isChosen);
    theirs.insert(theirs.end(), ours.begin(), ours.begin() + given);
    ours.erase(ours.begin(), ours.begin() + given);
}

} // namespace

Firing::Firing(Wait& keptBy, const FiringScope& scope, TokenPool& tokens, Heap& heap)
    : keeper(&keptBy), scope_(scope), tokens_(tokens), states_(scope.nodes.size(), heap),
      cells_(scope.cells.size(), heap), queues_(scope.queues.size(), heap), waits_(heap), parked_(heap) {
    const Frame& frame = keeper->frame;
    for (const Index node : scope.started)
        states_[positionIn(scope.nodes, node)] = static_cast<NodeState>(frame.states[node] & Running);
    for (const Index index : scope.copiedCells)
        cell(index) = frame.cells[index];
}

Firing::~Firing() {
    for (Queue& queue : queues_)
        tokens_.freeAll(queue.popAll());
}

Value& Firing::cell(Index index) {
    return cells_[positionIn(scope_.cells, index)];
}

bool Firing::contains(Index node) const {
    return std::ranges::binary_search(scope_.nodes, node);
}

void Firing::exchange() {
    Frame& frame = keeper->frame;
    for (std::size_t i = 0; i < states_.size(); ++i)
        std::swap(states_[i], frame.states[scope_.nodes[i]]);
    for (std::size_t i = 0; i < cells_.size(); ++i)
        std::swap(cells_[i], frame.cells[scope_.cells[i]]);
    for (std::size_t i = 0; i < queues_.size(); ++i)
        std::swap(queues_[i], frame.queues[scope_.queues[i]]);
    exchangeChosen(parked_, frame.parked, [&](const Task& task) { return contains(task.index); });
    exchangeWaits(frame);
}

void Firing::exchangeWaits(Frame& frame) {
    for (const Pinned<Wait>& wait : waits_)
        wait->firing = nullptr;
    exchangeChosen(waits_, frame.waits,
                   [&](const Pinned<Wait>& wait) { return wait.get() != keeper && contains(wait->node); });
    for (const Pinned<Wait>& wait : waits_)
        wait->firing = this;
}

void Firing::cancelWaits() {
    for (const Pinned<Wait>& wait : waits_)
        wait->cancel();
    waits_.clear();
}

} // namespace fumlvm
