#pragma once

#include "vm/engine/tokens/offers.h"
#include "vm/engine/tokens/overlaps.h"

namespace fumlvm {

/// Ends nodes: those of a structured node when it is done, and others before their time.
class Termination {
public:
    Termination(RunContext& run, ActiveFrame& frame, Offers& offers, Overlaps& overlaps, TokenPool& tokens)
        : run_(run), frame_(frame), offers_(offers), overlaps_(overlaps), tokens_(tokens) {}

    /// The nodes inside, with their tokens.
    void terminateGroup(const Group& group);
    /// As in fUML, the node's pins go on running, and keep their tokens.
    void terminateNode(Index index);
    /// Of any frame. Its callees end at Executions::abandonDismissed.
    void terminateActivity(Frame& frame);

    void fireFinal(Index index);
    /// Tokens have come to an interrupting edge.
    void interrupt(Index index, Token* tokens);

private:
    void terminate(Range nodes);
    void dropTokens(Index edge, Range holders);

    RunContext& run_;
    ActiveFrame& frame_;
    Offers& offers_;
    Overlaps& overlaps_;
    TokenPool& tokens_;
};

} // namespace fumlvm
