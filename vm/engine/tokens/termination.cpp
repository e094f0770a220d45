#include "vm/engine/tokens/termination.h"

#include <algorithm>
#include <cstring>

namespace fumlvm {
namespace {

/// These tasks stand for calls that are under way, and for the execution's own end.
bool outlastsTermination(const Task& task) {
    return task.kind == TaskKind::End || task.kind == TaskKind::Conclude || task.kind == TaskKind::Return ||
           task.kind == TaskKind::Returned;
}

} // namespace

void Termination::dropTokens(Index edge, Range holders) {
    Queue& queue = frame_.queue(edge);
    for (Token* tokens = queue.popAll(); tokens;) {
        Token* token = std::exchange(tokens, tokens->next);
        holders.contains(token->holder) ? tokens_.free(token) : queue.push(token);
    }
}

void Termination::terminate(Range nodes) {
    if (!frame_->waits.empty() || !frame_->parked.empty()) [[unlikely]] {
        Waits::cancel(*frame_, nodes);
        run_.executions.abandonDismissed();
    }
    std::memset(frame_->states.data() + nodes.begin, Idle, nodes.end - nodes.begin);
}

void Termination::terminateGroup(const Group& group) {
    terminate(group.nodes);
    for (const Index cell : group.lingering)
        if (!frame_.cell(cell).isVacant())
            frame_.cell(cell) = {};
    for (Queue* const queues = frame_->queues.data(); const Index edge : group.drains) {
        Token* token = queues[edge].head;
        if (token && !token->next && group.nodes.contains(token->holder))
            tokens_.free(queues[edge].popAll());
        else if (token)
            dropTokens(edge, group.nodes);
    }
}

void Termination::terminateNode(Index index) {
    const Node& node = frame_.node(index);
    if (node.isGroup())
        terminateGroup(frame_.groupOf(index));
    terminate({index, index + 1});
    for (const Index edge : node.outgoing)
        dropTokens(edge, {index, index + 1});
}

void Termination::terminateActivity(Frame& frame) {
    frame.isTerminated = true;
    Waits::cancelAll(frame);
    frame.displaced.clear();
    std::ranges::fill(frame.states, Idle);
    for (Queue& queue : frame.queues)
        tokens_.freeAll(queue.popAll());
    for (const Task& task : frame.tasks)
        tokens_.freeAll(task.tokens);
    frame.tasks.truncate(
        std::remove_if(frame.tasks.begin(), frame.tasks.end(), std::not_fn(outlastsTermination)));
}

void Termination::fireFinal(Index index) {
    const Index owner = frame_.node(index).owner;
    if (owner == noIndex) {
        terminateActivity(*frame_);
        return run_.executions.abandonDismissed();
    }
    const Group& group = frame_.groupOf(owner);
    for (std::size_t i = 0; i < group.bodyOutputs.size(); ++i)
        frame_.cell(group.carried[i]) = offers_.valuesAt(group.bodyOutputs[i]);
    if (frame_.node(owner).kind == NodeKind::Loop || frame_.node(owner).kind == NodeKind::Expansion)
        frame_.set(owner, Halted);
    // If it was waiting for nodes that are now gone, nothing else would wake it.
    if (frame_.is(owner, Parked))
        frame_.push(TaskKind::Resume, index);
    terminateGroup(group);
    overlaps_.haltIterations(owner);
}

void Termination::interrupt(Index index, Token* tokens) {
    const Activity& activity = frame_.activity();
    const InterruptibleRegion& region = activity.regions[frame_.node(index).table];
    for (Token* token = tokens; token; token = token->next)
        *token = {token->value, token->next, index};
    for (std::size_t i = 0; i < region.nodes.size(); ++i) {
        const Range members = region.nodes[i];
        if (!frame_->waits.empty())
            frame_.push(TaskKind::Resume, members.begin);
        terminate(members);
        std::ranges::fill(frame_->cellsIn(region.cells[i]), Value());
        for (Index edge = 0; edge < activity.edges.size(); ++edge)
            dropTokens(edge,
                       members.contains(frame_.edge(edge).target) ? activity.groups.front().nodes : members);
        // The region may be entered again before its unfinished offers would have their turn.
        for (Task& task : frame_->tasks)
            if (task.kind == TaskKind::Deliver && members.contains(frame_.edge(task.index).source))
                tokens_.freeAll(std::exchange(task.tokens, nullptr));
    }
    offers_.offer(index, tokens);
}

} // namespace fumlvm
