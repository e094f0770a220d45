#pragma once

#include "vm/engine/tokens/offers.h"

namespace fumlvm {

/// Edge weights and join specifications. Like a join, a gate takes offers and not tokens, so these stay on
/// offer elsewhere until somebody consumes them.
class GateNodes {
public:
    GateNodes(ActiveFrame& frame, Offers& offers) : frame_(frame), offers_(offers) {}

    /// An offer has come.
    void reconsider(Index index);
    /// Its steps have been performed.
    void decide(Index index);

private:
    bool hasTokens(const Node& gate, std::uint64_t wanted) const;
    void showOffers(const JoinSpecification& specification);
    bool lacksValues(const JoinSpecification& specification) const;
    void open(Index index);

    ActiveFrame& frame_;
    Offers& offers_;
};

} // namespace fumlvm
