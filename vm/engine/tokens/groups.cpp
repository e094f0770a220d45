// Structured nodes. Each phase is a task, which pushes the next phase and then starts some nodes.

#include "vm/engine/engine.h"

#include <algorithm>
#include <cstring>
#include <ranges>

namespace fumlvm {

void TokenEngine::startNodes(const StartList& list) {
    for (const auto& [first, mask] : list.masks) {
        std::uint64_t word = 0;
        std::memcpy(&word, states_ + first, sizeof word);
        word |= mask * Running;
        std::memcpy(states_ + first, &word, sizeof word);
    }
    const std::size_t height = frame_->tasks.size();
    for (const Index index : list.enabled | std::views::reverse)
        push(TaskKind::Try, index);
    allowAnyOrder(height);
}

void TokenEngine::actOnGroup(Index index) {
    const Node& node = nodes_[index];
    const Group& group = groupOf(index);
    unset(index, Halted | Marked);
    switch (node.kind) {
    case NodeKind::Loop:
        for (std::size_t i = 0; i < group.carried.size(); ++i)
            cells_[group.carried[i]] = std::move(cells_[nodes_[group.variableInputs[i]].cell]);
        pushAnchored(TaskKind::Iterate, index);
        break;
    case NodeKind::Expansion:
        cells_[group.cursor] = constant(Value::integer(0));
        return push(TaskKind::NextElement, index);
    case NodeKind::Conditional: push(TaskKind::Open, index); break;
    default:
        push(TaskKind::Close, index);
        if (!group.start.masks.empty())
            push(TaskKind::Open, index);
    }
    // The pins offer before the nodes inside start. A loop's variable inputs are empty by now.
    offerCells(node.inputs);
}

/// Puts the task aside if nodes inside the structured node are still waiting.
bool TokenEngine::parks(TaskKind phase, Index index) {
    const Range inner = groupOf(index).nodes;
    const auto waitsInside = [&](const Wait& wait) { return wait.holdsUp && inner.contains(wait.node); };
    if (std::ranges::none_of(frame_->waits, waitsInside))
        return false;
    set(index, Parked);
    frame_->parked.push_back({phase, index});
    return true;
}

void TokenEngine::resumeGroups(Index index) {
    do
        index = nodes_[index].owner;
    while (index != noIndex && !is(index, Parked));
    if (index == noIndex)
        return;
    specialiser_.stop();
    unset(index, Parked);
    HeapVector<Task>& parked = frame_->parked;
    const auto task = std::ranges::find(parked, index, &Task::index);
    push(TaskKind::Resume, index);
    frame_->tasks.push(*task); // It parks again if other nodes still wait.
    parked.erase(task);
}

void TokenEngine::continueGroup(TaskKind phase, Index index) {
    const NodeKind kind = nodes_[index].kind;
    if (!frame_->waits.empty()) [[unlikely]] {
        const bool awaitsNodes = phase == TaskKind::Close || phase == TaskKind::Decide ||
                                 phase == TaskKind::Carry || phase == TaskKind::EndElement;
        if (awaitsNodes && parks(phase, index))
            return;
    }
    if (kind == NodeKind::Loop)
        return continueLoop(phase, index);
    switch (phase) {
    case TaskKind::Open:
        if (kind == NodeKind::Conditional)
            return openConditional(index);
        return is(index, Running) ? startNodes(groupOf(index).start) : void();
    case TaskKind::Select: return selectClause(index);
    case TaskKind::NextElement: return nextElement(index);
    case TaskKind::EndElement:
        terminateGroup(groupOf(index));
        return pushAnchored(TaskKind::NextElement, index);
    default: return kind == NodeKind::Conditional ? closeConditional(index) : finish(index);
    }
}

/// The values that a pin holds, whether it has offered them or not.
Value TokenEngine::valuesAt(Index pin) {
    const Token* token = queues_[nodes_[pin].kept].head;
    Value values = token ? token->value : Value();
    for (; token && token->next; token = token->next)
        append(values, token->next->value);
    if (const Value& held = cells_[nodes_[pin].cell]; !held.isVacant())
        append(values, held);
    return values;
}

std::optional<bool> TokenEngine::decisionAt(Index pin) {
    engine_.site = nodes_[pin].element;
    // The first value decides: the oldest that was offered, or else one that is still held.
    for (const Token* token = queues_[nodes_[pin].kept].head;; token = token->next) {
        const Value& values = token ? token->value : cells_[nodes_[pin].cell];
        if (values.is(ValueKind::Boolean))
            return isTrue(values);
        if (sizeOf(values, 2) > 0)
            return isTrue(values.isSingle() ? values : operate(Opcode::Head, values));
        if (!token)
            return std::nullopt;
    }
}

// Loop nodes.

void TokenEngine::iterate(Index index) {
    const Group& loop = groupOf(index);
    // If no action gives the decider, an iteration may fire nothing, and must still count towards the limit.
    if (nodes_[loop.decider].owner == index || !loop.nodes.contains(loop.decider))
        count(nodes_[index]);
    push(TaskKind::Open, index);
    for (std::size_t i = 0; i < loop.variables.size(); ++i) {
        set(loop.variables[i], Running);
        cells_[nodes_[loop.variables[i]].cell] = cells_[loop.carried[i]];
    }
    offerCells(loop.variables);
}

void TokenEngine::continueLoop(TaskKind phase, Index index) {
    const Group& loop = groupOf(index);
    if (!is(index, Running) || is(index, Halted))
        return endLoop(index);
    const auto start = [&](const StartList& nodes, TaskKind next) {
        push(next, index);
        startNodes(nodes);
    };
    const auto again = [&] {
        terminateGroup(loop);
        pushAnchored(TaskKind::Iterate, index);
    };
    const TaskKind first = loop.isTestedFirst ? TaskKind::Test : TaskKind::Body;
    switch (phase) {
    case TaskKind::Iterate: return iterate(index);
    case TaskKind::Open:
        return start(loop.start, loop.setup.members.empty() || is(index, Marked) ? first : TaskKind::Setup);
    case TaskKind::Setup: set(index, Marked); return start(loop.setup, first);
    case TaskKind::Test: return start(loop.test, TaskKind::Decide);
    case TaskKind::Decide:
        if (!decisionAt(loop.decider).value_or(false))
            return endLoop(index);
        return loop.isTestedFirst ? start(loop.body, TaskKind::Carry) : again();
    case TaskKind::Body: return start(loop.body, TaskKind::Carry);
    default:
        for (std::size_t i = 0; i < loop.bodyOutputs.size(); ++i)
            cells_[loop.carried[i]] = valuesAt(loop.bodyOutputs[i]);
        return loop.isTestedFirst ? again() : start(loop.test, TaskKind::Decide);
    }
}

void TokenEngine::endLoop(Index index) {
    const Group& loop = groupOf(index);
    terminateGroup(loop);
    for (std::size_t i = 0; i < loop.carried.size(); ++i) {
        Value carried = std::move(cells_[loop.carried[i]]);
        if (is(index, Running))
            append(cells_[nodes_[loop.results[i]].cell], std::move(carried));
    }
    unset(index, Halted | Marked);
    finish(index);
}

// Expansion regions. Their iterations run one after another, which every mode allows.

void TokenEngine::nextElement(Index index) {
    const Group& region = groupOf(index);
    bool goesOn = is(index, Running) && !is(index, region.elements.empty() ? Halted | Marked : Halted);
    items_.clear();
    for (std::size_t i = 0; goesOn && i < region.elements.size(); ++i) {
        items_.push_back(
            operate(Opcode::ItemAt, cells_[nodes_[region.elements[i].from].cell], cells_[region.cursor]));
        goesOn = sizeOf(items_.back(), 1) == 1;
    }
    if (!goesOn) {
        items_.clear();
        for (const Index pin : nodes_[index].inputs)
            cells_[nodes_[pin].cell] = {};
        cells_[region.cursor] = {};
        unset(index, Halted | Marked);
        return finish(index);
    }
    set(index, Marked);
    increment(cells_[region.cursor]);
    push(TaskKind::EndElement, index);
    push(TaskKind::Open, index);
    const auto give = [&](Index pin, Value value) {
        set(pin, Running);
        cells_[nodes_[pin].cell] = std::move(value);
        push(TaskKind::OfferCell, pin);
    };
    for (std::size_t i = region.elements.size(); i-- > 0;)
        give(region.elements[i].to, std::move(items_[i]));
    for (const Transfer constant : region.constants | std::views::reverse)
        give(constant.to, cells_[nodes_[constant.from].cell]);
}

// Conditional nodes.

void TokenEngine::openConditional(Index index) {
    const Group& conditional = groupOf(index);
    push(TaskKind::Select, index);
    const std::size_t height = frame_->tasks.size();
    for (const Index clause : conditional.clauses | std::views::reverse)
        if (activity_->clauses[nodes_[clause].detail].predecessors.empty())
            push(TaskKind::TryClause, clause);
    allowAnyOrder(height);
    if (is(index, Running))
        startNodes(conditional.start);
}

void TokenEngine::tryClause(Index index) {
    const Clause& clause = activity_->clauses[nodes_[index].detail];
    for (const Index predecessor : clause.predecessors)
        if (decisionAt(activity_->clauses[nodes_[predecessor].detail].decider) != false)
            return;
    // A clause is tried once, even if the clauses' order has a cycle.
    if (!is(nodes_[index].owner, Running) || is(index, Running))
        return;
    set(index, Running);
    push(TaskKind::DecideClause, index);
    startNodes(clause.test);
}

void TokenEngine::decideClause(Index index) {
    const Clause& clause = activity_->clauses[nodes_[index].detail];
    const std::optional<bool> decision = decisionAt(clause.decider);
    if (!decision && !frame_->waits.empty() && queues_[nodes_[clause.decider].kept].empty()) {
        set(index, Parked); // Its test may yet answer.
    } else if (decision == true) {
        const Indices& all = groupOf(nodes_[index].owner).clauses;
        const bool isFirst = std::ranges::none_of(all, [&](Index other) { return is(other, Halted); });
        set(index, isFirst ? Marked | Halted : Marked);
    } else if (decision == false) {
        const std::size_t height = frame_->tasks.size();
        for (const Index successor : clause.successors | std::views::reverse)
            push(TaskKind::TryClause, successor);
        allowAnyOrder(height);
    }
}

/// The first clause that proved true is chosen; a scheduler varies which that is.
void TokenEngine::selectClause(Index index) {
    const Indices& clauses = groupOf(index).clauses;
    for (const Index clause : clauses) {
        if (!is(clause, Parked))
            continue;
        if (parks(TaskKind::Select, index))
            return;
        unset(clause, Parked);
        // Only a test that has answered by now is looked at again.
        if (queues_[nodes_[activity_->clauses[nodes_[clause].detail].decider].kept].empty())
            continue;
        push(TaskKind::Select, index);
        return push(TaskKind::DecideClause, clause);
    }
    const auto chosen = std::ranges::find_if(clauses, [&](Index clause) { return is(clause, Halted); });
    push(TaskKind::Close, index);
    if (chosen == clauses.end() || !is(index, Running))
        return;
    for (const Index clause : clauses)
        if (clause != *chosen && is(clause, Running))
            for (const Index test : activity_->clauses[nodes_[clause].detail].testNodes)
                terminateNode(test);
    startNodes(activity_->clauses[nodes_[*chosen].detail].body);
}

void TokenEngine::closeConditional(Index index) {
    const Group& conditional = groupOf(index);
    for (const Index clause : conditional.clauses) {
        if (!is(clause, Halted))
            continue;
        const Indices& outputs = activity_->clauses[nodes_[clause].detail].bodyOutputs;
        for (std::size_t i = 0; i < outputs.size(); ++i)
            append(cells_[nodes_[conditional.results[i]].cell], valuesAt(outputs[i]));
    }
    terminateGroup(conditional);
    if (!isRecording() || !joinsPaths({TaskKind::Finish, index}))
        finish(index);
}

} // namespace fumlvm
