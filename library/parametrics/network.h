#pragma once

#include "library/parametrics/causality.h"
#include "library/parametrics/instantiation.h"
#include "library/parametrics/parametrics.h"

#include <queue>

namespace fumlvm::parametrics {

/// The bound values of one system. When one changes, it solves the blocks that depend on it, in their order.
class Network final : public ValueNetwork {
public:
    /// Gives a whole and its parts a new one, and solves that. Does nothing if they need none.
    static void create(const Setting& setting, const Value& whole);
    /// Null unless the value is the whole of one.
    static Network* of(const Value& whole);

    Network(const Setting& setting, Value whole, const std::vector<Value>& objects);
    ~Network() override;

    void noteWrite(Object& object, std::uint32_t slot) override;
    void noteRestructuring() override;

    std::vector<ConstraintVerdict> verdicts(const Element* constraint);
    bool hasBehaviors() const { return hasBehaviors_; }
    void reportOpenValues();

private:
    void start();
    void retire();
    void replan();
    void adoptWrite(Index place);
    void pin(Index variable);
    void invalidate(Index block);
    /// Passes a variable's new value on to its readers, but for those in `solved`, and along flows.
    void publish(Index variable, Index solved = noIndex);
    bool carry(Index flow);
    void settle();
    void solve(Index block);
    void compute(const Equation& equation, Index target);
    void check(Index equation);

    Setting setting_;
    Value whole_;
    Numbers numbers_{setting_};
    Variables variables_{setting_, numbers_};
    Evaluation evaluation_{setting_, numbers_, variables_};
    Instantiation parts_;
    std::optional<Causality> causality_;
    std::vector<Indices> readers_;   ///< By variable, the equations that have it.
    std::vector<Indices> flowsFrom_; ///< By variable.

    std::priority_queue<Index, Indices, std::greater<>> invalid_;
    std::vector<bool> isInvalid_;
    std::unordered_map<Index, std::uint32_t> passes_; ///< Of each flow, since the network was last settled.
    std::vector<std::uint64_t> reachedIn_; ///< By variable, the last wave of flows that came to it.
    std::uint64_t waves_ = 0;
    /// By variable, why its equation gave it no value. Behaviors may yet mend that.
    std::map<Index, Diagnostic> undefined_;
    std::vector<bool>
        isOnlyComputed_; ///< A write to it has been found to leave an equation with nothing to solve.

    std::size_t charged_ = 0;
    bool hasBehaviors_ = false;
    bool isStarted_ = false;
    bool isSettling_ = false;
    bool hasSpentInputs_ =
        false; ///< The causality still rests on inputs, which have only given first values.
};

} // namespace fumlvm::parametrics
