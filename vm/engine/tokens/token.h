#pragma once

#include "vm/program/activity.h"

namespace fumlvm {

/// Names a token that is on offer in several places at once. Whoever takes it first gets it.
using Claim = std::uint32_t;

/// An offer: a control token, a null token, or a run of object tokens that travel together.
struct Token {
    Value value;
    Token* next = nullptr;
    Index holder = noIndex; ///< When this node is terminated, the token goes.
    Claim claim = 0;
    Claim base = 0; ///< A forked token's original, which is withdrawn when a copy is taken.
};

struct Queue {
    Token* head = nullptr;
    Token* tail = nullptr;

    bool empty() const { return head == nullptr; }
    void push(Token* token) {
        token->next = nullptr;
        (head ? tail->next : head) = token;
        tail = token;
    }
    /// Adds a chain of tokens.
    void pushAll(Token* first) {
        (head ? tail->next : head) = first;
        for (tail = first; tail->next;)
            tail = tail->next;
    }
    Token* pop() { return std::exchange(head, head->next); }
    Token* popAll() { return std::exchange(head, nullptr); }
};

/// Recycles tokens, so that a firing allocates nothing.
class TokenPool {
public:
    explicit TokenPool(Heap& heap) : heap_(heap) {}
    TokenPool(const TokenPool&) = delete;
    TokenPool& operator=(const TokenPool&) = delete;

    Heap& heap() const { return heap_; }
    Token* make(Value value, Index holder, Claim claim = 0, Claim base = 0) {
        void* place = spare_ ? std::exchange(spare_, spare_->next) : heap_.allocate(sizeof(Token));
        return new (place) Token{std::move(value), nullptr, holder, claim, base};
    }
    Token* copy(const Token& token) { return make(token.value, token.holder, token.claim, token.base); }
    void free(Token* token) {
        token->value = {};
        token->next = std::exchange(spare_, token);
    }
    /// For a token whose value refers to nothing.
    void freeEmptied(Token* token) { token->next = std::exchange(spare_, token); }
    void freeAll(Token* chain) {
        while (chain)
            free(std::exchange(chain, chain->next));
    }

private:
    Heap& heap_;
    Token* spare_ = nullptr;
};

} // namespace fumlvm
