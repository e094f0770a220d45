// What ends nodes before their time: final nodes, interrupting edges and exceptions.

#include "vm/engine/engine.h"

#include <algorithm>
#include <cstring>

namespace fumlvm {
namespace {

bool catches(const Handler& handler, const Value& exception) {
    return handler.types.empty() || std::ranges::any_of(handler.types, [&](const Element* type) {
               return exception.isSingle() && isInstanceOf(exception, *type);
           });
}

/// These tasks stand for calls that are under way, and for the execution's own end.
bool outlastsTermination(const Task& task) {
    return task.kind == TaskKind::End || task.kind == TaskKind::Return || task.kind == TaskKind::Returned;
}

} // namespace

void TokenEngine::dropTokens(Index edge, Range holders) {
    Queue& queue = queues_[edge];
    for (Token* tokens = queue.popAll(); tokens;) {
        Token* token = std::exchange(tokens, tokens->next);
        holders.contains(token->holder) ? pool_.free(token) : queue.push(token);
    }
}

void TokenEngine::cancelWaits(Frame& frame, Range nodes) {
    std::erase_if(frame.parked, [&](const Task& task) { return nodes.contains(task.index); });
    std::erase_if(frame.waits, [&](const Wait& wait) {
        if (!nodes.contains(wait.node))
            return false;
        wait.callee ? abandoned_.push_back(wait.callee) : engine_.events.forget(frame, wait.node);
        return true;
    });
}

void TokenEngine::terminate(Range nodes) {
    if (!frame_->waits.empty() || !frame_->parked.empty()) [[unlikely]] {
        cancelWaits(*frame_, nodes);
        abandonCallees();
    }
    std::memset(states_ + nodes.begin, Idle, nodes.end - nodes.begin);
}

void TokenEngine::terminateGroup(const Group& group) {
    terminate(group.nodes);
    for (const Index cell : group.lingering)
        if (!cells_[cell].isVacant())
            cells_[cell] = {};
    for (Queue* const queues = queues_; const Index edge : group.drains) {
        Token* token = queues[edge].head;
        if (token && !token->next && group.nodes.contains(token->holder))
            pool_.free(queues[edge].popAll());
        else if (token)
            dropTokens(edge, group.nodes);
    }
}

/// As in fUML, the node's pins go on running, and keep their tokens.
void TokenEngine::terminateNode(Index index) {
    const Node& node = nodes_[index];
    if (node.isGroup())
        terminateGroup(groupOf(index));
    is(index, Waiting | Parked | Streaming) ? terminate({index, index + 1}) : unset(index, ~Idle);
    for (const Index edge : node.outgoing)
        dropTokens(edge, {index, index + 1});
}

void TokenEngine::terminateActivity(Frame& frame) {
    frame.isTerminated = true;
    cancelWaits(frame, frame.activity.groups.front().nodes);
    std::ranges::fill(frame.states, Idle);
    for (Queue& queue : frame.queues)
        pool_.freeAll(queue.popAll());
    for (const Task& task : frame.tasks)
        pool_.freeAll(task.tokens);
    frame.tasks.truncate(
        std::remove_if(frame.tasks.begin(), frame.tasks.end(), std::not_fn(outlastsTermination)));
}

void TokenEngine::abandon(Frame& frame) {
    abandoned_.push_back(&frame);
    abandonCallees();
}

void TokenEngine::abandonCallees() {
    while (!abandoned_.empty()) {
        Frame& frame = *abandoned_.back();
        abandoned_.pop_back();
        frame.isAbandoned = true;
        frame.caller = nullptr;
        if (frame.isSpecialised) {
            engine_.divertReturnTo(frame);
            continue;
        }
        terminateActivity(frame);
        if (frame.entries > 0 || frame.role == Frame::Role::Entry)
            continue;
        if (const Value& execution = frame.cells[Activity::executionCell]; !execution.empty())
            engine_.events.destroyExecution(execution.as<Object>());
        pool_.release(frame);
    }
}

void TokenEngine::fireFinal(Index index) {
    const Index owner = nodes_[index].owner;
    if (owner == noIndex) {
        terminateActivity(*frame_);
        return abandonCallees();
    }
    const Group& group = groupOf(owner);
    for (std::size_t i = 0; i < group.bodyOutputs.size(); ++i)
        cells_[group.carried[i]] = valuesAt(group.bodyOutputs[i]);
    if (nodes_[owner].kind == NodeKind::Loop || nodes_[owner].kind == NodeKind::Expansion)
        set(owner, Halted);
    // If it was waiting for nodes that are now gone, nothing else would wake it.
    if (is(owner, Parked))
        push(TaskKind::Resume, index);
    terminateGroup(group);
}

void TokenEngine::interrupt(Index index, Token* tokens) {
    const InterruptibleRegion& region = activity_->regions[nodes_[index].detail];
    for (Token* token = tokens; token; token = token->next)
        *token = {token->value, token->next, index};
    for (std::size_t i = 0; i < region.nodes.size(); ++i) {
        const Range members = region.nodes[i];
        if (!frame_->waits.empty())
            push(TaskKind::Resume, members.begin);
        terminate(members);
        std::fill(cells_ + region.cells[i].begin, cells_ + region.cells[i].end, Value());
        for (Index edge = 0; edge < activity_->edges.size(); ++edge)
            dropTokens(edge,
                       members.contains(edges_[edge].target) ? activity_->groups.front().nodes : members);
        // The region may be entered again before its unfinished offers would have their turn.
        for (Task& task : frame_->tasks)
            if (task.kind == TaskKind::Deliver && members.contains(edges_[task.index].source))
                pool_.freeAll(std::exchange(task.tokens, nullptr));
    }
    offer(index, tokens);
}

/// Terminates nodes outwards until one has a handler for the exception. The action that raised it
/// still completes, which only matters if the handler was its own.
void TokenEngine::raise(Index index, Value exception) {
    if (index != noIndex && nodes_[index].isAction()) {
        push(TaskKind::Offer, index);
        for (const Index pin : nodes_[index].inputs)
            cells_[nodes_[pin].cell] = {};
    } else if (index != noIndex && nodes_[index].kind == NodeKind::Decision) {
        const Decision& decision = activity_->decisions[nodes_[index].detail];
        pool_.freeAll(queues_[decision.staging].popAll());
        for (const Branch& branch : decision.branches)
            pool_.freeAll(queues_[branch.staging].popAll());
    }
    if (index != noIndex && nodes_[index].kind == NodeKind::Raise)
        engine_.raisedAt = nodes_[index].element;
    for (; index != noIndex; index = nodes_[index].owner) {
        std::vector<const Handler*> matching;
        for (const Handler& handler : activity_->handlers)
            if (handler.protectedNode == index && catches(handler, exception))
                matching.push_back(&handler);
        if (!matching.empty()) {
            const Handler& handler = *matching[engine_.choose(matching.size())];
            append(cells_[nodes_[handler.input].cell], std::move(exception));
            push(TaskKind::Handled, static_cast<Index>(&handler - activity_->handlers.data()));
            return push(TaskKind::Try, handler.body);
        }
        terminateNode(index);
    }
    frame_->exception = exception.empty() ? Value::string(world_.heap(), "null") : std::move(exception);
    terminateActivity(*frame_);
    abandonCallees();
}

void TokenEngine::transferOutputs(const Handler& handler) {
    if (is(handler.body, Waiting | Parked))
        throw Error("unsupported", "an exception handler's body cannot wait for an event or a time",
                    "wait after the protected node instead", nodes_[handler.body].element->location());
    const Indices& sources = nodes_[handler.body].outputs;
    const Indices& targets = nodes_[handler.protectedNode].outputs;
    for (std::size_t i = 0; i < sources.size(); ++i) {
        if (i < targets.size())
            append(cells_[nodes_[targets[i]].cell], valuesAt(sources[i]));
        pool_.freeAll(queues_[nodes_[sources[i]].kept].popAll());
    }
}

} // namespace fumlvm
