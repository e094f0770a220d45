#pragma once

#include "vm/engine/tokens/decision_nodes.h"
#include "vm/engine/tokens/parameter_flow.h"

namespace fumlvm {

/// The nodes that are no actions: control nodes, and object nodes.
class FlowNodes {
public:
    FlowNodes(ActiveFrame& frame, Offers& offers, DecisionNodes& decisions, ParameterFlow& parameters,
              Termination& termination, TokenPool& tokens)
        : frame_(frame), offers_(offers), decisions_(decisions), parameters_(parameters),
          termination_(termination), tokens_(tokens) {}

    // Each fires the node if it is ready.
    void tryControlNode(Index index);
    void tryObjectNode(Index index);

private:
    void fork(Index index, Token* tokens);
    Value restocking(Index index);
    void store(Index index);

    ActiveFrame& frame_;
    Offers& offers_;
    DecisionNodes& decisions_;
    ParameterFlow& parameters_;
    Termination& termination_;
    TokenPool& tokens_;
};

} // namespace fumlvm
