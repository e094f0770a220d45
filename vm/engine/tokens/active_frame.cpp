#include "vm/engine/tokens/active_frame.h"

#include <cstring>
#include <ranges>

namespace fumlvm {

void ActiveFrame::startNodes(const StartList& list) {
    for (const auto& [first, mask] : list.masks) {
        std::uint64_t word = 0;
        std::memcpy(&word, states_ + first, sizeof word);
        word |= mask * Running;
        std::memcpy(states_ + first, &word, sizeof word);
    }
    const std::size_t before = height();
    for (const Index index : list.enabled | std::views::reverse)
        push(TaskKind::Try, index);
    allowAnyOrder(before);
}

void ActiveFrame::pushAnchored(TaskKind kind, Index index) {
    push(kind, index);
    if (specialiser_.isEnabled())
        push(TaskKind::Anchor, firstNodePlace + index);
}

bool ActiveFrame::joinsPaths(TaskKind kind, Index index) {
    // A few decisions are cheaper to record apart than to join; many would multiply the code.
    constexpr std::uint32_t mostApart = 3;
    if (!isRecording() || recorder_.branches() <= mostApart)
        return false;
    pushAnchored(kind, index);
    return true;
}

void ActiveFrame::shuffle(std::size_t height) {
    const std::span<Task> tasks(frame_->tasks.begin(), frame_->tasks.end());
    for (std::size_t end = tasks.size(); end > height + 1; --end)
        std::swap(tasks[end - 1], tasks[end - 1 - scheduler_->choose(end - height)]);
}

void ActiveFrame::report(const Node& node) {
    run_.calls.blame(node.element);
    if (tokenObserver_ && node.element->is(Metaclass::ActivityNode))
        tokenObserver_->passes(*node.element);
}

} // namespace fumlvm
