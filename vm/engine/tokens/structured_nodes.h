#pragma once

#include "vm/engine/tokens/termination.h"

namespace fumlvm {

/// Structured, loop and conditional nodes, and expansion regions. Each phase is a task, which pushes the
/// next phase and then starts some nodes.
class StructuredNodes {
public:
    StructuredNodes(RunContext& run, ActiveFrame& frame, TracedValues& values, Offers& offers, Waits& waits,
                    Overlaps& overlaps, Termination& termination)
        : run_(run), frame_(frame), values_(values), offers_(offers), waits_(waits), overlaps_(overlaps),
          termination_(termination) {}

    /// The node has its inputs.
    void begin(Index index);
    /// `index` is a clause for TryClause and DecideClause.
    void advance(TaskKind phase, Index index);

private:
    void finish(Index index) { frame_.push(TaskKind::Finish, index); }
    std::optional<bool> decisionAt(Index pin);

    void iterate(Index index);
    void advanceLoop(TaskKind phase, Index index);
    void endLoop(Index index);

    void nextElement(Index index);
    void endElement(Index index);
    void endRegion(Index index);

    const Clause& clauseAt(Index index) const { return frame_.activity().clauses[frame_.node(index).table]; }
    bool hasAnswered(const Clause& clause) const;
    void openConditional(Index index);
    void tryClause(Index index);
    void decideClause(Index index);
    void selectClause(Index index);
    void closeConditional(Index index);

    RunContext& run_;
    ActiveFrame& frame_;
    TracedValues& values_;
    Offers& offers_;
    Waits& waits_;
    Overlaps& overlaps_;
    Termination& termination_;
};

} // namespace fumlvm
