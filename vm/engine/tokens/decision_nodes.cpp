#include "vm/engine/tokens/decision_nodes.h"

#include <algorithm>
#include <ranges>

namespace fumlvm {

void DecisionNodes::decide(Index index) {
    const Node& node = frame_.node(index);
    const Decision& decision = decisionAt(index);
    if (node.incoming.empty() || frame_.is(index, Waiting))
        return;
    if (decision.inputFlow != noIndex) {
        // Only the first value counts. The offers are used up, but their tokens are not withdrawn.
        Queue& inputs = frame_.queue(decision.inputFlow);
        const Value& offered = inputs.head->value;
        const std::uint32_t size = values_.sizeOf(offered, 2);
        frame_.cell(decision.input) = size == 0   ? Value()
                                      : size == 1 ? offered
                                                  : values_.operate(Opcode::Head, offered);
        tokens_.freeAll(inputs.popAll());
    }
    frame_.count(node);
    // Control tokens that were joined with object tokens add nothing to them.
    Queue objects;
    Queue controls;
    for (Token* tokens = offers_.takeAll(node.incoming); tokens;) {
        Token* token = std::exchange(tokens, tokens->next);
        (token->value.is(ValueKind::Control) ? controls : objects).push(token);
    }
    if (Token* tokens = objects.empty() ? controls.head : objects.head)
        frame_.queue(decision.staging).pushAll(tokens);
    tokens_.freeAll(objects.empty() ? nullptr : controls.head);
    choose(index);
}

void DecisionNodes::choose(Index index) {
    frame_.checkpoint(TaskKind::Choose, index);
    const Decision& decision = decisionAt(index);
    Queue& staging = frame_.queue(decision.staging);
    if (staging.empty())
        return offerRouted(decision);
    if (!decision.routesTogether || frame_.cell(decision.input).isVacant()) {
        takeOneValue(staging);
        if (!staging.head->value.is(ValueKind::Control))
            frame_.cell(decision.subject) = staging.head->value;
    }
    const Index guards = frame_.node(index).firstStep;
    guards == noIndex ? route(index) : frame_.push(TaskKind::Perform, guards);
}

void DecisionNodes::offerRouted(const Decision& decision) {
    if (decision.input != noIndex)
        frame_.cell(decision.input) = {};
    const std::size_t height = frame_.height();
    for (const Branch& branch : decision.branches | std::views::reverse)
        if (Token* tokens = frame_.queue(branch.staging).popAll())
            frame_.push(TaskKind::Deliver, branch.edge, tokens);
    frame_.allowAnyOrder(height);
}

/// Sees to it that the first token has no more than one.
void DecisionNodes::takeOneValue(Queue& staging) {
    Token* token = staging.head;
    if (values_.sizeOf(token->value, 2) < 2)
        return;
    if (token->claim != 0) {
        frame_.stopRecording();
        return offers_.separate(staging);
    }
    auto [first, rest] = values_.split(token->value, 1);
    staging.head = tokens_.make(std::move(first), token->holder, 0, token->base);
    staging.head->next = token;
    token->value = std::move(rest);
}

bool DecisionNodes::passes(const Branch& branch, const Decision& decision, const Token& token) {
    if (branch.guard == Branch::Guard::Computed)
        return values_.isTrue(frame_.cell(branch.cell));
    if (branch.guard != Branch::Guard::Literal)
        return branch.guard == Branch::Guard::None;
    const bool lacksInput = decision.value == decision.input && frame_.cell(decision.input).isVacant();
    Value value = frame_.cell(lacksInput ? decision.subject : decision.value);
    if (!value.is(ValueKind::Boolean) && values_.sizeOf(value, 2) == 2)
        value = values_.operate(Opcode::Head, value);
    // With nothing to compare it to, a Boolean guard speaks for itself.
    if (decision.value == decision.subject && token.value.is(ValueKind::Control))
        value = values_.constant(Value::boolean(true));
    return std::ranges::any_of(branch.literals, [&](const Value& literal) {
        if (value.is(ValueKind::Boolean) && literal.is(ValueKind::Boolean))
            return values_.isTrue(value) == literal.asBoolean();
        return values_.isTrue(values_.operate(Opcode::Equal, value, values_.constant(literal)));
    });
}

void DecisionNodes::route(Index index) {
    frame_.checkpoint(TaskKind::Act, index);
    const Decision& decision = decisionAt(index);
    Queue& staging = frame_.queue(decision.staging);
    // Its token was dropped while a guard was in a call.
    if (staging.empty())
        return offerRouted(decision);
    passed_.clear();
    for (const Branch& branch : decision.branches)
        passed_.push_back(passes(branch, decision, *staging.head) ? 1 : 0);
    const bool anyPassed = std::ranges::count(passed_, 1) > 0;
    for (std::size_t i = 0; i < passed_.size(); ++i) {
        if (decision.branches[i].guard == Branch::Guard::Else)
            passed_[i] = anyPassed ? 0 : 1;
        if (decision.branches[i].cell != noIndex)
            frame_.cell(decision.branches[i].cell) = {};
    }
    if (decision.takesOne && !frame_.hasScheduler())
        std::fill(passed_.begin() + 1, passed_.end(), 0);
    Token* token = staging.pop();
    if (token->claim == 0 && std::ranges::count(passed_, 1) > 1)
        token->claim = ++frame_->lastClaim;
    for (std::size_t i = 0; i < passed_.size(); ++i)
        if (passed_[i] != 0)
            frame_.queue(decision.branches[i].staging).push(tokens_.copy(*token));
    tokens_.free(token);
    frame_.cell(decision.subject) = {};
    if (decision.value != decision.input)
        frame_.cell(decision.value) = {};
    staging.empty() ? offerRouted(decision) : frame_.pushAnchored(TaskKind::Choose, index);
}

void dropStagedTokens(Frame& frame, Index index, TokenPool& tokens) {
    const Decision& decision = frame.activity.decisions[frame.activity.nodes[index].table];
    tokens.freeAll(frame.queues[decision.staging].popAll());
    for (const Branch& branch : decision.branches)
        tokens.freeAll(frame.queues[branch.staging].popAll());
}

} // namespace fumlvm
