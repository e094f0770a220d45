#pragma once

#include "vm/engine/interpreter/operations.h"
#include "vm/engine/tokens/step_runner.h"

namespace fumlvm {

/// Most firings are of a few simple shapes: one token on each edge, one result, one edge to offer it on. This
/// class reaches the marking that the general rules would, in a quarter of the instructions. It is used only
/// while nobody records or watches, and the tests compare both ways.
class Shortcuts {
public:
    // What a shortcut gives, if not the node that its offer wakes, or noIndex for none.
    static constexpr Index general = noIndex - 1; ///< It has changed nothing: the general rules must decide.
    static constexpr Index begun = noIndex - 2;   ///< The action has its inputs.

    Shortcuts(Budget& budget, ActiveFrame& frame, Offers& offers, StepRunner& steps, TokenPool& tokens)
        : budget_(budget), frame_(frame), offers_(offers), steps_(steps), tokens_(tokens) {}

    Index tryNode(Index index);

private:
    static bool fits(const Value& values, const Shortcut& shortcut, Index pin);
    Token* loneToken(Index edge) const;
    Index pass(Token* token, Index edge);
    Index passOn(Index index);
    Index compute(Index index);
    Index tryPlainAction(Index index);
    Index applyFunction(Index index);
    Index forkOne(Index index);
    Index switchOne(Index index);
    Index holdOne(Index index, Index cell);

    Budget& budget_;
    ActiveFrame& frame_;
    Offers& offers_;
    StepRunner& steps_;
    TokenPool& tokens_;
};

/// Whether one token's values are just what a pin takes for a firing.
inline bool Shortcuts::fits(const Value& values, const Shortcut& shortcut, Index pin) {
    const ValueKind least = (shortcut.takesMany >> pin & 1U) != 0 ? ValueKind::List : ValueKind::Boolean;
    return values.kind() >= least && !values.is(ValueKind::Control);
}

[[gnu::always_inline]] inline Index Shortcuts::tryNode(Index index) {
    using Shape = Shortcut::Shape;
    const Node& node = frame_.node(index);
    const Shortcut& shortcut = node.shortcut;
    switch (frame_.state(index) == Running && !budget_.isLow() ? shortcut.shape : Shape::None) {
    case Shape::Constant:
        budget_.spend(1);
        return pass(tokens_.make(shortcut.constant, shortcut.holder), shortcut.exit);
    case Shape::Input:
        budget_.spend(1);
        return pass(tokens_.make(std::move(frame_.cell(node.parameterCell)), index), shortcut.exit);
    case Shape::OnIntegers: return compute(index);
    case Shape::PassThrough:
    case Shape::Merge: return passOn(index);
    case Shape::Fork: return forkOne(index);
    case Shape::Switch: return switchOne(index);
    case Shape::Holder: return holdOne(index, node.cell);
    case Shape::Output: return holdOne(index, node.parameterCell);
    case Shape::Function:
    case Shape::Action: return tryPlainAction(index);
    default: return general;
    }
}

/// The token on an edge, if it is the only one there and is on offer nowhere else.
[[gnu::always_inline]] inline Token* Shortcuts::loneToken(Index edge) const {
    Token* token = frame_.queue(edge).head;
    return token && !token->next && (token->claim | token->base) == 0 ? token : nullptr;
}

[[gnu::always_inline]] inline Index Shortcuts::pass(Token* token, Index edge) {
    frame_.queue(edge).push(token);
    return frame_.wakes(edge) ? frame_.edge(edge).receiver : noIndex;
}

[[gnu::always_inline]] inline Index Shortcuts::compute(Index index) {
    const Shortcut& shortcut = frame_.node(index).shortcut;
    Queue& first = frame_.queue(shortcut.edges[0]);
    Queue& second = frame_.queue(shortcut.edges[1]);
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
    tokens_.freeEmptied(y);
    new (&x->value) Value(std::move(result));
    x->holder = shortcut.holder;
    return pass(x, shortcut.exit);
}

[[gnu::always_inline]] inline Index Shortcuts::passOn(Index index) {
    const Node& node = frame_.node(index);
    Token* token = nullptr;
    if (node.kind == NodeKind::Merge) {
        token = offers_.takeAll(node.incoming);
        if (!token)
            return noIndex;
        frame_.queue(node.exit).pushAll(token);
        budget_.spend(1);
        return frame_.wakes(node.exit) ? frame_.edge(node.exit).receiver : noIndex;
    }
    token = loneToken(node.shortcut.edges[0]);
    if (!token || !fits(token->value, node.shortcut, 0))
        return general;
    budget_.spend(1);
    frame_.queue(node.shortcut.edges[0]).head = nullptr;
    token->holder = node.shortcut.holder;
    return pass(token, node.shortcut.exit);
}

inline Index Shortcuts::tryPlainAction(Index index) {
    const Node& node = frame_.node(index);
    const Shortcut& shortcut = node.shortcut;
    for (Index pin = 0; pin < shortcut.pins; ++pin)
        if (const Token* token = loneToken(shortcut.edges[pin]); !token || !fits(token->value, shortcut, pin))
            return frame_.queue(shortcut.edges[pin]).empty() ? noIndex : general;
    for (const Index edge : node.incoming)
        if (!loneToken(edge))
            return frame_.queue(edge).empty() ? noIndex : general;
    budget_.spend(1);
    for (const Index edge : node.incoming)
        tokens_.free(frame_.queue(edge).popAll());
    for (Index pin = 0; pin < shortcut.pins; ++pin) {
        Token* token = frame_.queue(shortcut.edges[pin]).popAll();
        frame_.cell(shortcut.firstCell + pin) = std::move(token->value);
        tokens_.freeEmptied(token);
    }
    if (shortcut.shape != Shortcut::Shape::Action)
        return applyFunction(index);
    frame_.set(index, Busy);
    return begun;
}

[[gnu::always_inline]] inline Index Shortcuts::applyFunction(Index index) {
    const Shortcut& shortcut = frame_.node(index).shortcut;
    steps_.invoke(frame_.activity().steps[frame_.node(index).firstStep]);
    Value& result = *steps_.results();
    for (Index pin = 0; pin < shortcut.pins; ++pin)
        frame_.cell(shortcut.firstCell + pin) = {};
    if (result.isVacant() && frame_.node(shortcut.holder).kept != noIndex)
        return noIndex;
    return pass(tokens_.make(std::move(result), shortcut.holder), shortcut.exit);
}

/// Copies that wake nobody need not wait for their turn.
[[gnu::always_inline]] inline Index Shortcuts::forkOne(Index index) {
    const Node& node = frame_.node(index);
    Token* token = loneToken(node.shortcut.edges[0]);
    if (!token)
        return general;
    budget_.spend(1);
    frame_.queue(node.shortcut.edges[0]).head = nullptr;
    token->holder = index;
    auto first = node.outgoing.begin();
    auto last = node.outgoing.end() - 1;
    for (; first != last && !frame_.wakes(*first); ++first)
        frame_.queue(*first).push(tokens_.make(token->value, index));
    for (; last != first; --last)
        frame_.push(TaskKind::Deliver, *last, tokens_.make(token->value, index));
    return pass(token, *first);
}

[[gnu::always_inline]] inline Index Shortcuts::switchOne(Index index) {
    const Shortcut& shortcut = frame_.node(index).shortcut;
    Queue& tokens = frame_.queue(shortcut.edges[0]);
    Queue& inputs = frame_.queue(shortcut.edges[1]);
    if (tokens.empty() || inputs.empty())
        return noIndex;
    if (tokens.head->next || inputs.head->next || !inputs.head->value.is(ValueKind::Boolean))
        return general;
    budget_.spend(1);
    const Index edge = shortcut.branches[inputs.head->value.asBoolean() ? 1 : 0];
    tokens_.freeEmptied(inputs.popAll());
    Token* token = tokens.popAll();
    if (edge != noIndex && frame_.is(token->holder, Running))
        return pass(token, edge);
    edge == noIndex ? tokens_.free(token) : frame_.push(TaskKind::Deliver, edge, token);
    return noIndex;
}

[[gnu::always_inline]] inline Index Shortcuts::holdOne(Index index, Index cell) {
    const Shortcut& shortcut = frame_.node(index).shortcut;
    Token* token = loneToken(shortcut.edges[0]);
    if (!token || !frame_.cell(cell).isVacant() || token->value.is(ValueKind::Control))
        return general;
    budget_.spend(shortcut.shape == Shortcut::Shape::Output ? 1 : 0);
    frame_.cell(cell) = std::move(token->value);
    tokens_.freeEmptied(frame_.queue(shortcut.edges[0]).popAll());
    return noIndex;
}

} // namespace fumlvm
