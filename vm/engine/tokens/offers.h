#pragma once

#include "vm/engine/tokens/active_frame.h"
#include "vm/engine/tokens/traced_values.h"

namespace fumlvm {

/// Moves tokens: onto the queues of edges, and from there into cells.
class Offers {
public:
    Offers(ActiveFrame& frame, TracedValues& values, TokenPool& tokens)
        : frame_(frame), values_(values), tokens_(tokens) {}

    // Offering.
    void deliver(Index edge, Token* tokens);
    /// The same for an offer that had to wait for its turn.
    void deliverPending(Index edge, Token* tokens);
    /// On all of the node's edges.
    void offer(Index index, Token* tokens);
    /// An object node that holds nothing offers a null token.
    void offerCell(Index index);
    /// One after another.
    void offerCells(std::span<const Index> pins);
    void offerControl(Index index);

    // Looking.
    /// On any of the node's edges, or of its pins'.
    bool hasOffers(const Node& node) const;
    bool allOffer(const Indices& edges) const;
    bool isSupplied(const Node& pin, std::uint32_t wanted);
    /// The values that a pin holds, whether it has offered them or not.
    Value valuesAt(Index pin);

    // Taking.
    /// Takes the offers, not the tokens: they are still their holders' until somebody consumes them.
    Token* takeAll(const Indices& edges);
    /// The values go to `into`, unless that is null.
    void consumeAll(const Indices& edges, Value* into);
    /// Moves offered values into a pin, up to its upper bound.
    void fill(const Node& pin);
    /// Asks beforehand all that fill() would, since that changes the marking as it goes.
    void settle(const Node& pin);
    /// Makes the queue's first token, a run that is also on offer elsewhere, a token for each value
    /// wherever it lies, so that each can be claimed by itself.
    void separate(Queue& queue);

private:
    bool repeatsNullToken(Index edge, const Token& token) const;
    void share(Index index, Token* tokens);
    void consume(Token* token, Value* into);
    void takePart(Token& token, std::uint32_t count, Value& cell);
    void withdraw(Claim claim, const Value* rest);

    ActiveFrame& frame_;
    TracedValues& values_;
    TokenPool& tokens_;
};

[[gnu::always_inline]] inline void Offers::deliver(Index edge, Token* tokens) {
    if (Observer* observer = frame_.tokenObserver(); observer && frame_.edge(edge).element) [[unlikely]]
        for (const Token* token = tokens; token; token = token->next)
            observer->offers(*frame_.edge(edge).element, token->value);
    if (tokens->value.isVacant() && repeatsNullToken(edge, *tokens)) [[unlikely]]
        tokens_.free(tokens);
    else
        frame_.queue(edge).pushAll(tokens);
    if (frame_.wakes(edge))
        frame_.push(TaskKind::Try, frame_.edge(edge).receiver);
}

[[gnu::always_inline]] inline void Offers::deliverPending(Index edge, Token* tokens) {
    if (tokens && !tokens->next && frame_.is(tokens->holder, Running)) [[likely]]
        return deliver(edge, tokens);
    // Meanwhile, the nodes that held its tokens may have been terminated.
    Queue alive;
    while (tokens) {
        Token* token = std::exchange(tokens, tokens->next);
        frame_.is(token->holder, Running) ? alive.push(token) : tokens_.free(token);
    }
    alive.empty() ? frame_.push(TaskKind::Try, frame_.edge(edge).receiver) : deliver(edge, alive.head);
}

[[gnu::always_inline]] inline bool Offers::hasOffers(const Node& node) const {
    for (const Index edge : node.incoming)
        if (!frame_.queue(edge).empty())
            return true;
    for (const Index pin : node.inputs)
        for (const Index edge : frame_.node(pin).incoming)
            if (!frame_.queue(edge).empty())
                return true;
    return false;
}

[[gnu::always_inline]] inline bool Offers::allOffer(const Indices& edges) const {
    for (const Index edge : edges)
        if (frame_.queue(edge).empty())
            return false;
    return true;
}

[[gnu::always_inline]] inline bool Offers::isSupplied(const Node& pin, std::uint32_t wanted) {
    if (const Value& held = frame_.cell(pin.cell); !held.isVacant() && wanted > 0) [[unlikely]]
        wanted -= values_.sizeOf(held, wanted);
    for (const Index edge : pin.incoming)
        for (const Token* token = frame_.queue(edge).head; token && wanted > 0; token = token->next)
            wanted -= values_.sizeOf(token->value, wanted);
    return wanted == 0;
}

[[gnu::always_inline]] inline void Offers::consume(Token* token, Value* into) {
    if ((token->claim | token->base) != 0) [[unlikely]] {
        withdraw(token->claim, nullptr);
        withdraw(token->base, nullptr);
    }
    if (into && !token->value.is(ValueKind::Control))
        values_.append(*into, std::move(token->value));
    tokens_.free(token);
}

inline void Offers::consumeAll(const Indices& edges, Value* into) {
    for (const Index edge : edges)
        while (!frame_.queue(edge).empty())
            consume(frame_.queue(edge).pop(), into);
}

} // namespace fumlvm
