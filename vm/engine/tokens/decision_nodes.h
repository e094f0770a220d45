#pragma once

#include "vm/engine/tokens/offers.h"

namespace fumlvm {

/// A decision takes all that is offered, routes the values one by one, and then makes its offers.
class DecisionNodes {
public:
    DecisionNodes(ActiveFrame& frame, TracedValues& values, Offers& offers, TokenPool& tokens)
        : frame_(frame), values_(values), offers_(offers), tokens_(tokens) {}

    /// Each of its edges has an offer.
    void decide(Index index);
    /// Takes on the next token; when there is none, makes the offers, edge by edge.
    void choose(Index index);
    /// The guards have been evaluated for that token.
    void route(Index index);

private:
    const Decision& decisionAt(Index index) const {
        return frame_.activity().decisions[frame_.node(index).table];
    }
    void offerRouted(const Decision& decision);
    void takeOneValue(Queue& staging);
    bool passes(const Branch& branch, const Decision& decision, const Token& token);

    ActiveFrame& frame_;
    TracedValues& values_;
    Offers& offers_;
    TokenPool& tokens_;
    std::vector<std::uint8_t> passed_; ///< By branch.
};

/// A decision gives up in the middle of its firing.
void dropStagedTokens(Frame& frame, Index index, TokenPool& tokens);

} // namespace fumlvm
