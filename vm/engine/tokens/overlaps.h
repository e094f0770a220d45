#pragma once

#include "vm/engine/tokens/waits.h"

namespace fumlvm {

/// Lets the firings of a reentrant action, and the iterations of a parallel region, wait side by side. A
/// frame has one place for each node, so all but one are kept as Firings. Those that never wait cost nothing.
class Overlaps {
public:
    Overlaps(RunContext& run, ActiveFrame& frame, Waits& waits, TokenPool& tokens)
        : run_(run), frame_(frame), waits_(waits), tokens_(tokens) {}

    /// Puts the reentrant action's waiting firing aside, if it can.
    void makeRoom(Index action);
    void putIterationAside(Index region);
    bool hasIterationsAside(Index region) const { return waits_.find(Wait::Kind::Iterations, region); }
    /// Ends those that are aside. What they have given to the outputs stays.
    void haltIterations(Index region);
    /// The task Restore.
    void restore();

private:
    class Keeper;

    void putAside(Wait::Kind kind, Index node, Index scope);
    void endIfOver(Keeper& keeper, Firing& firing);
    void finishIfEmpty(Keeper& keeper);
    void gatherOutputs(const Keeper& keeper);

    RunContext& run_;
    ActiveFrame& frame_;
    Waits& waits_;
    TokenPool& tokens_;
};

} // namespace fumlvm
