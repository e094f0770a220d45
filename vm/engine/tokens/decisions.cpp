// The nodes that go through their values one by one: decisions, data stores and reductions.

#include "vm/engine/engine.h"

#include <algorithm>
#include <ranges>

namespace fumlvm {

void TokenEngine::decide(Index index) {
    const Node& node = nodes_[index];
    const Decision& decision = activity_->decisions[node.detail];
    if (node.incoming.empty())
        return;
    if (decision.inputFlow != noIndex) {
        // Only the first value counts. The offers are used up, but their tokens are not withdrawn.
        const Value& offered = queues_[decision.inputFlow].head->value;
        const std::uint32_t size = sizeOf(offered, 2);
        cells_[decision.input] = size == 0 ? Value() : size == 1 ? offered : operate(Opcode::Head, offered);
        pool_.freeAll(queues_[decision.inputFlow].popAll());
    }
    count(node);
    // Control tokens that were joined with object tokens add nothing to them.
    Queue objects;
    Queue controls;
    for (Token* tokens = takeAll(node.incoming); tokens;) {
        Token* token = std::exchange(tokens, tokens->next);
        (token->value.is(ValueKind::Control) ? controls : objects).push(token);
    }
    queues_[decision.staging] = objects.empty() ? controls : objects;
    pool_.freeAll(objects.empty() ? nullptr : controls.head);
    choose(index);
}

/// Takes on the next token; when there is none, makes the offers, edge by edge.
void TokenEngine::choose(Index index) {
    const Node& node = nodes_[index];
    const Decision& decision = activity_->decisions[node.detail];
    current_ = {TaskKind::Choose, index};
    Queue& staging = queues_[decision.staging];
    if (staging.empty()) {
        if (decision.input != noIndex)
            cells_[decision.input] = {};
        const std::size_t height = frame_->tasks.size();
        for (const Branch& branch : decision.branches | std::views::reverse)
            if (Token* tokens = queues_[branch.staging].popAll())
                push(TaskKind::Deliver, branch.edge, tokens);
        return allowAnyOrder(height);
    }
    Token* token = staging.head;
    const bool routesTogether = decision.routesTogether && !cells_[decision.input].isVacant();
    if (!routesTogether && token->claim != 0 && sizeOf(token->value, 2) == 2) {
        specialiser_.stop();
        separate(staging);
    } else if (!routesTogether && sizeOf(token->value, 2) == 2) {
        staging.head = pool_.newToken(operate(Opcode::Head, token->value), token->holder, 0, token->base);
        staging.head->next = token;
        token->value = operate(Opcode::Tail, token->value);
    }
    if (!routesTogether && !staging.head->value.is(ValueKind::Control))
        cells_[decision.subject] = staging.head->value;
    node.firstStep == noIndex ? act(index) : perform(node.firstStep);
}

/// Makes the queue's first token, a run that is also on offer elsewhere, a token for each value
/// wherever it lies, so that each can be claimed by itself.
void TokenEngine::separate(Queue& queue) {
    const Claim claim = queue.head->claim;
    const Claim first = frame_->lastClaim + 1;
    frame_->lastClaim += static_cast<Claim>(queue.head->value.size());
    const auto separateIn = [&](Token* token, Token** tail) {
        while (token && token->claim != claim)
            token = token->next;
        if (!token)
            return;
        const Value run = token->value;
        Token* const after = token->next;
        token->value = run.items().front();
        token->claim = first;
        for (const Value& value : run.items().subspan(1))
            token = token->next = pool_.newToken(value, token->holder, token->claim + 1, token->base);
        token->next = after;
        if (tail && !after)
            *tail = token;
    };
    separateIn(queue.head, &queue.tail);
    for (const Task& task : frame_->tasks)
        separateIn(task.tokens, nullptr);
    for (const Index edge : activity_->contested)
        separateIn(queues_[edge].head, &queues_[edge].tail);
}

bool TokenEngine::passes(const Branch& branch, const Decision& decision, const Token& token) {
    if (branch.guard == Branch::Guard::Computed)
        return isTrue(cells_[branch.cell]);
    if (branch.guard != Branch::Guard::Literal)
        return branch.guard == Branch::Guard::None;
    const bool lacksInput = decision.value == decision.input && cells_[decision.input].isVacant();
    Value value = cells_[lacksInput ? decision.subject : decision.value];
    if (!value.is(ValueKind::Boolean) && sizeOf(value, 2) == 2)
        value = operate(Opcode::Head, value);
    // With nothing to compare it to, a Boolean guard speaks for itself.
    if (decision.value == decision.subject && token.value.is(ValueKind::Control))
        value = constant(Value::boolean(true));
    return std::ranges::any_of(branch.literals, [&](const Value& literal) {
        if (value.is(ValueKind::Boolean) && literal.is(ValueKind::Boolean))
            return isTrue(value) == literal.asBoolean();
        return isTrue(operate(Opcode::Equal, value, constant(literal)));
    });
}

void TokenEngine::route(Index index) {
    const Decision& decision = activity_->decisions[nodes_[index].detail];
    Queue& staging = queues_[decision.staging];
    passed_.clear();
    for (const Branch& branch : decision.branches)
        passed_.push_back(passes(branch, decision, *staging.head) ? 1 : 0);
    const bool anyPassed = std::ranges::count(passed_, 1) > 0;
    for (std::size_t i = 0; i < passed_.size(); ++i) {
        if (decision.branches[i].guard == Branch::Guard::Else)
            passed_[i] = anyPassed ? 0 : 1;
        if (decision.branches[i].cell != noIndex)
            cells_[decision.branches[i].cell] = {};
    }
    Token* token = staging.pop();
    if (token->claim == 0 && std::ranges::count(passed_, 1) > 1)
        token->claim = ++frame_->lastClaim;
    for (std::size_t i = 0; i < passed_.size(); ++i)
        if (passed_[i] != 0)
            queues_[decision.branches[i].staging].push(
                pool_.newToken(token->value, token->holder, token->claim, token->base));
    pool_.free(token);
    cells_[decision.subject] = {};
    if (decision.value != decision.input)
        cells_[decision.value] = {};
    staging.empty() ? choose(index) : pushAnchored(TaskKind::Choose, index);
}

/// A data store keeps one token for each distinct value.
void TokenEngine::store(Index index) {
    const Node& node = nodes_[index];
    specialiser_.stop();
    count(node);
    Value arrived;
    takeAllOffers(node.incoming, &arrived);
    Queue fresh;
    for (const Value& value : arrived.items()) {
        bool isNew = true;
        for (const Queue& held : {queues_[node.kept], fresh})
            for (const Token* token = held.head; token && isNew; token = token->next)
                isNew = !equal(token->value, value);
        if (isNew)
            fresh.push(pool_.newToken(value, index));
    }
    offer(index, fresh.empty() ? pool_.newToken({}, index) : fresh.head);
}

void TokenEngine::reduce(Index index) {
    const Reduction& reduction = activity_->reductions[nodes_[index].detail];
    Value item = operate(Opcode::ItemAt, cells_[reduction.collection], cells_[reduction.cursor]);
    if (sizeOf(item, 1) == 0 || !is(index, Running)) {
        append(cells_[reduction.result], std::move(cells_[reduction.accumulator]));
        cells_[reduction.collection] = cells_[reduction.cursor] = {};
        return finish(index);
    }
    const bool isFirst = sizeOf(cells_[reduction.accumulator], 1) == 0;
    increment(cells_[reduction.cursor]);
    cells_[isFirst ? reduction.accumulator : reduction.item] = std::move(item);
    isFirst ? pushAnchored(TaskKind::Reduce, index) : perform(reduction.step);
}

} // namespace fumlvm
