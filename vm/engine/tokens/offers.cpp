#include "vm/engine/tokens/offers.h"

#include <ranges>

namespace fumlvm {

// Offering.

void Offers::offer(Index index, Token* tokens) {
    const Node& node = frame_.node(index);
    if (node.exit != noIndex && (node.kept == noIndex || !tokens->value.isVacant())) [[likely]]
        deliver(node.exit, tokens);
    else if (!node.outgoing.empty())
        share(index, tokens);
    else
        tokens_.freeAll(tokens);
}

/// A pin takes a row of null tokens as it takes one. If they were all kept, a pin that waits for a value
/// would look through ever more of them at each offer.
bool Offers::repeatsNullToken(Index edge, const Token& token) const {
    const Queue& queue = frame_.queue(edge);
    const Index target = frame_.edge(edge).target;
    if (queue.empty() || token.next || target == noIndex || frame_.node(target).kind != NodeKind::InputPin)
        return false;
    const Token& last = *queue.tail;
    // Holders matter only where some nodes can be terminated and others go on.
    const Activity& activity = frame_.activity();
    const bool endTogether =
        last.holder == token.holder ||
        (activity.groups.size() == 1 && activity.regions.empty() && activity.handlers.empty());
    return last.value.isVacant() && endTogether && (last.claim | last.base | token.claim | token.base) == 0;
}

/// Offers the same tokens on several edges, which compete for them.
void Offers::share(Index index, Token* tokens) {
    const Node& node = frame_.node(index);
    for (Token* token = tokens; token; token = token->next)
        token->claim = token->claim != 0 ? token->claim : ++frame_->lastClaim;
    const std::size_t height = frame_.height();
    for (const Index edge : node.outgoing | std::views::reverse) {
        Queue copies;
        for (const Token* token = tokens; token; token = token->next)
            copies.push(tokens_.copy(*token));
        frame_.push(TaskKind::Deliver, edge, copies.head);
    }
    frame_.allowAnyOrder(height);
    node.kept != noIndex && !tokens->value.isVacant() ? frame_.queue(node.kept).pushAll(tokens)
                                                      : tokens_.freeAll(tokens);
}

void Offers::offerCell(Index index) {
    const Node& node = frame_.node(index);
    Value& cell = frame_.cell(node.cell);
    if (node.exit != noIndex && frame_.is(index, Running) && !cell.isVacant()) [[likely]]
        deliver(node.exit, tokens_.make(std::move(cell), index));
    else if (frame_.is(index, Running) && !node.outgoing.empty())
        offer(index, tokens_.make(std::move(cell), index));
    else
        cell = {};
}

void Offers::offerCells(std::span<const Index> pins) {
    // Those that wake nobody need not wait for their turn.
    const auto wakesNobody = [&](Index pin) {
        return frame_.node(pin).exit != noIndex && !frame_.wakes(frame_.node(pin).exit);
    };
    for (; !pins.empty() && wakesNobody(pins.front()); pins = pins.subspan(1))
        offerCell(pins.front());
    for (std::size_t i = pins.size(); i > 1; --i)
        frame_.push(TaskKind::OfferCell, pins[i - 1]);
    if (!pins.empty())
        offerCell(pins.front());
}

void Offers::offerControl(Index index) {
    if (!frame_.is(index, Running))
        return;
    const std::size_t height = frame_.height();
    for (const Index edge : frame_.node(index).outgoing | std::views::reverse)
        frame_.push(TaskKind::Deliver, edge, tokens_.make(Value::control(), index));
    frame_.allowAnyOrder(height);
}

Value Offers::valuesAt(Index pin) {
    const Token* token = frame_.queue(frame_.node(pin).kept).head;
    Value values = token ? token->value : Value();
    for (; token && token->next; token = token->next)
        values_.append(values, token->next->value);
    if (const Value& held = frame_.cellOf(pin); !held.isVacant())
        values_.append(values, held);
    return values;
}

// Taking.

Token* Offers::takeAll(const Indices& edges) {
    Queue all;
    for (const Index edge : edges) {
        Queue& queue = frame_.queue(edge);
        if (queue.empty())
            continue;
        (all.empty() ? all.head : all.tail->next) = queue.popAll();
        all.tail = queue.tail;
    }
    return all.head;
}

void Offers::fill(const Node& pin) {
    Value& cell = frame_.cell(pin.cell);
    if (pin.bounds.upper == Multiplicity::unlimited)
        return consumeAll(pin.incoming, &cell);
    std::uint32_t room = pin.bounds.upper - (cell.isVacant() ? 0 : values_.sizeOf(cell, pin.bounds.upper));
    for (const Index edge : pin.incoming) {
        Queue& queue = frame_.queue(edge);
        while (room > 0 && !queue.empty()) {
            const std::uint32_t size = values_.sizeOf(queue.head->value, room + 1);
            if (size > room) [[unlikely]]
                return takePart(*queue.head, room, cell);
            room -= size;
            consume(queue.pop(), &cell);
        }
    }
}

void Offers::settle(const Node& pin) {
    if (pin.bounds.upper == Multiplicity::unlimited)
        return;
    values_.sizeOf(frame_.cell(pin.cell), pin.bounds.upper + 1);
    for (const Index edge : pin.incoming)
        for (const Token* token = frame_.queue(edge).head; token; token = token->next)
            if (values_.sizeOf(token->value, std::max(pin.bounds.upper, 1U) + 1) > 1 && token->claim != 0)
                frame_.stopRecording();
}

/// Takes the first values of a token that has more than the pin has room for.
void Offers::takePart(Token& token, std::uint32_t count, Value& cell) {
    auto [first, rest] = values_.split(token.value, count);
    values_.append(cell, std::move(first));
    token.value = rest;
    const Claim base = std::exchange(token.base, 0);
    withdraw(token.claim, &rest);
    withdraw(base, nullptr);
}

// Claims.

/// Takes a token away wherever else it is on offer, or leaves only `rest` of it there.
void Offers::withdraw(Claim claim, const Value* rest) {
    if (claim == 0)
        return;
    const auto extract = [&](Token*& head, Token** tail) -> Token* {
        Token* previous = nullptr;
        Token* token = head;
        while (token && token->claim != claim)
            previous = std::exchange(token, token->next);
        if (token && rest)
            token->value = *rest;
        if (!token || rest)
            return nullptr;
        (previous ? previous->next : head) = token->next;
        if (tail && !token->next)
            *tail = previous;
        token->next = nullptr;
        return token;
    };
    for (Task& task : frame_->tasks)
        tokens_.freeAll(extract(task.tokens, nullptr));
    for (const Index edge : frame_.activity().contested) {
        Token* token = extract(frame_.queue(edge).head, &frame_.queue(edge).tail);
        const Index source = frame_.edge(edge).source;
        if (token && frame_.node(source).kind == NodeKind::DataStore && edge == frame_.node(source).kept) {
            token->claim = 0;
            frame_.push(TaskKind::Restock, source, token);
        } else {
            tokens_.freeAll(token);
        }
    }
}

void Offers::separate(Queue& queue) {
    assert(!frame_.isRecording());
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
            token = token->next = tokens_.make(value, token->holder, token->claim + 1, token->base);
        token->next = after;
        if (tail && !after)
            *tail = token;
    };
    separateIn(queue.head, &queue.tail);
    for (const Task& task : frame_->tasks)
        separateIn(task.tokens, nullptr);
    for (const Index edge : frame_.activity().contested)
        separateIn(frame_.queue(edge).head, &frame_.queue(edge).tail);
}

} // namespace fumlvm
