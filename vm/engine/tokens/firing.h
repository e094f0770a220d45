#pragma once

#include "vm/engine/tokens/frame.h"

namespace fumlvm {

/// One FiringScope's share of a marking, while it is out of its frame. A firing that waits is put here when
/// the next needs its place. To go on, it changes places with whatever is in the frame then.
class Firing final : public Box {
public:
    /// It starts as the marking from before any firing. `keptBy` stands for it in the frame.
    Firing(Wait& keptBy, const FiringScope& scope, TokenPool& tokens, Heap& heap);
    ~Firing() override;

    /// Changes places with what is in the frame.
    void exchange();
    /// Gives up all that it waits for.
    void cancelWaits();
    bool isWaiting() const { return isHeldUp(waits_); }
    /// Its value for one of the scope's cells.
    Value& cell(Index index);

    Wait* keeper;             ///< Null once that is cancelled.
    std::size_t position = 0; ///< Among the keeper's.
    bool isOver = false;

private:
    bool contains(Index node) const;
    void exchangeWaits(Frame& frame);

    const FiringScope& scope_;
    TokenPool& tokens_;
    HeapVector<NodeState> states_;
    HeapVector<Value> cells_;
    HeapVector<Queue> queues_;
    WaitList waits_;
    HeapVector<Task> parked_;
};

} // namespace fumlvm
