#pragma once

// Most firings are of a few simple shapes: one token on each edge, one result, one edge to offer it
// on. These functions reach the marking that token_flow.cpp's general rules would, in a quarter of the
// instructions. They are taken only while nobody records or watches, and the tests compare both ways.
//
// Each gives the node that its offer wakes; or noIndex for none; or `general` if it has changed nothing
// and the general rules have to decide.

#include "vm/engine/engine.h"
#include "vm/engine/interpreter/operations.h"

namespace fumlvm {

constexpr Index general = noIndex - 1;

/// Whether one token's values are just what a pin takes for a firing.
inline bool fits(const Value& values, const Shortcut& shortcut, Index pin) {
    const ValueKind least = (shortcut.takesMany >> pin & 1U) != 0 ? ValueKind::List : ValueKind::Boolean;
    return values.kind() >= least && !values.is(ValueKind::Control);
}

[[gnu::always_inline]] inline void TokenEngine::tryPlainly(Index index) {
    using Shape = Shortcut::Shape;
    for (Index next = index; next != noIndex; index = next) {
        const Node& node = nodes_[index];
        const Shortcut& shortcut = node.shortcut;
        switch (states_[index] == Running && !budget_.isLow() ? shortcut.shape : Shape::None) {
        case Shape::Constant:
            budget_.spend(1);
            next = pass(pool_.newToken(shortcut.constant, shortcut.holder), shortcut.exit);
            break;
        case Shape::Input:
            budget_.spend(1);
            next = pass(pool_.newToken(std::move(cells_[node.detail]), index), shortcut.exit);
            break;
        case Shape::OnIntegers: next = compute(index); break;
        case Shape::PassThrough:
        case Shape::Merge: next = passOn(index); break;
        case Shape::Fork: next = forkOne(index); break;
        case Shape::Switch: next = switchOne(index); break;
        case Shape::Holder: next = holdOne(index, node.cell); break;
        case Shape::Output: next = holdOne(index, node.detail); break;
        case Shape::Function:
        case Shape::Action: next = tryPlainAction(index); break;
        default: next = general;
        }
        if (next == general)
            return tryNode(index);
    }
}

/// The token on an edge, if it is the only one there and is on offer nowhere else.
[[gnu::always_inline]] inline Token* TokenEngine::loneToken(Index edge) const {
    Token* token = queues_[edge].head;
    return token && !token->next && (token->claim | token->base) == 0 ? token : nullptr;
}

[[gnu::always_inline]] inline Index TokenEngine::pass(Token* token, Index edge) {
    queues_[edge].push(token);
    return wakes(edge) ? edges_[edge].receiver : noIndex;
}

[[gnu::always_inline]] inline Index TokenEngine::compute(Index index) {
    const Shortcut& shortcut = nodes_[index].shortcut;
    Queue& first = queues_[shortcut.edges[0]];
    Queue& second = queues_[shortcut.edges[1]];
    if (first.empty() || second.empty())
        return noIndex;
    Token* x = loneToken(shortcut.edges[0]);
    Token* y = loneToken(shortcut.edges[1]);
    if (!x || !y || !areIntegers(x->value, y->value))
        return tryPlainAction(index);
    Value result = onIntegers(shortcut.intrinsic, x->value.asInteger(), y->value.asInteger());
    if (result.empty())
        return general;
    budget_.spend(1);
    first.head = second.head = nullptr;
    pool_.freeEmptied(y);
    new (&x->value) Value(std::move(result));
    x->holder = shortcut.holder;
    return pass(x, shortcut.exit);
}

[[gnu::always_inline]] inline Index TokenEngine::passOn(Index index) {
    const Node& node = nodes_[index];
    Token* token = nullptr;
    if (node.kind == NodeKind::Merge) {
        token = takeAll(node.incoming);
        if (!token)
            return noIndex;
        queues_[node.exit].pushAll(token);
        budget_.spend(1);
        return wakes(node.exit) ? edges_[node.exit].receiver : noIndex;
    }
    token = loneToken(node.shortcut.edges[0]);
    if (!token || !fits(token->value, node.shortcut, 0))
        return general;
    budget_.spend(1);
    queues_[node.shortcut.edges[0]].head = nullptr;
    token->holder = node.shortcut.holder;
    return pass(token, node.shortcut.exit);
}

inline Index TokenEngine::tryPlainAction(Index index) {
    const Node& node = nodes_[index];
    const Shortcut& shortcut = node.shortcut;
    for (Index pin = 0; pin < shortcut.pins; ++pin)
        if (const Token* token = loneToken(shortcut.edges[pin]); !token || !fits(token->value, shortcut, pin))
            return queues_[shortcut.edges[pin]].empty() ? noIndex : general;
    for (const Index edge : node.incoming)
        if (!loneToken(edge))
            return queues_[edge].empty() ? noIndex : general;
    budget_.spend(1);
    for (const Index edge : node.incoming)
        pool_.free(queues_[edge].popAll());
    for (Index pin = 0; pin < shortcut.pins; ++pin) {
        Token* token = queues_[shortcut.edges[pin]].popAll();
        cells_[shortcut.firstCell + pin] = std::move(token->value);
        pool_.freeEmptied(token);
    }
    if (shortcut.shape != Shortcut::Shape::Action)
        return applyFunction(index);
    set(index, Firing);
    node.firstStep == noIndex ? act(index) : perform(node.firstStep);
    return noIndex;
}

[[gnu::always_inline]] inline Index TokenEngine::applyFunction(Index index) {
    const Shortcut& shortcut = nodes_[index].shortcut;
    const Step& step = activity_->steps[nodes_[index].firstStep];
    Value& result = cells_[activity_->resultCells.begin];
    engine_.site = step.element;
    Call call(world_, step.element, cells_,
              std::span(step.inputs).subspan(step.routine->takesContext ? 0 : 1), &result);
    step.routine->native.function(call);
    for (Index pin = 0; pin < shortcut.pins; ++pin)
        cells_[shortcut.firstCell + pin] = {};
    if (result.isVacant() && nodes_[shortcut.holder].kept != noIndex)
        return noIndex;
    return pass(pool_.newToken(std::move(result), shortcut.holder), shortcut.exit);
}

/// Copies that wake nobody need not wait for their turn.
[[gnu::always_inline]] inline Index TokenEngine::forkOne(Index index) {
    const Node& node = nodes_[index];
    Token* token = loneToken(node.shortcut.edges[0]);
    if (!token)
        return general;
    budget_.spend(1);
    queues_[node.shortcut.edges[0]].head = nullptr;
    token->holder = index;
    auto first = node.outgoing.begin();
    auto last = node.outgoing.end() - 1;
    for (; first != last && !wakes(*first); ++first)
        queues_[*first].push(pool_.newToken(token->value, index));
    for (; last != first; --last)
        push(TaskKind::Deliver, *last, pool_.newToken(token->value, index));
    return pass(token, *first);
}

[[gnu::always_inline]] inline Index TokenEngine::switchOne(Index index) {
    const Shortcut& shortcut = nodes_[index].shortcut;
    Queue& tokens = queues_[shortcut.edges[0]];
    Queue& inputs = queues_[shortcut.edges[1]];
    if (tokens.empty() || inputs.empty())
        return noIndex;
    if (tokens.head->next || inputs.head->next || !inputs.head->value.is(ValueKind::Boolean))
        return general;
    budget_.spend(1);
    const Index edge = shortcut.branches[inputs.head->value.asBoolean() ? 1 : 0];
    pool_.freeEmptied(inputs.popAll());
    Token* token = tokens.popAll();
    if (edge != noIndex && is(token->holder, Running))
        return pass(token, edge);
    edge == noIndex ? pool_.free(token) : push(TaskKind::Deliver, edge, token);
    return noIndex;
}

[[gnu::always_inline]] inline Index TokenEngine::holdOne(Index index, Index cell) {
    const Shortcut& shortcut = nodes_[index].shortcut;
    Token* token = loneToken(shortcut.edges[0]);
    if (!token || !cells_[cell].isVacant() || token->value.is(ValueKind::Control))
        return general;
    budget_.spend(shortcut.shape == Shortcut::Shape::Output ? 1 : 0);
    cells_[cell] = std::move(token->value);
    pool_.freeEmptied(queues_[shortcut.edges[0]].popAll());
    return noIndex;
}

} // namespace fumlvm
