#pragma once

#include "tools/suites/trial.h"

namespace fumlvm::suites {

/// Follows a run in bounded memory.
class Witness final : public FiringCounter {
public:
    Witness(const CompiledTest& compiled, bool countsAll) : compiled_(compiled), countsAll_(countsAll) {}

    void fires(const Element& action) override {
        FiringCounter::fires(action);
        if (firings.size() < Observation::mostFirings)
            firings.push_back(&action);
        if (inOrder < compiled_.order.size() && compiled_.order[inOrder].actions.contains(&action))
            ++inOrder;
    }
    void accepts(const Element& action, const Value& /*event*/) override { fires(action); }
    void entersState(const Element& state, const Value& /*object*/) override { fires(state); }
    void takes(const Element& transition, const Value& /*object*/) override { fires(transition); }
    bool wantsTokens() const override { return countsAll_; }

    /// In this run.
    std::uint64_t timesOf(const Actions& actions) const {
        std::uint64_t times = 0;
        for (const Element* action : actions)
            times += (counts.contains(action) ? counts.at(action) : 0) -
                     (before_.contains(action) ? before_.at(action) : 0);
        return times;
    }

    /// Before a run. Its counts go on adding up.
    void restart() {
        inOrder = 0;
        firings.clear();
        before_ = counts;
    }

    Elements firings;
    std::size_t inOrder = 0; ///< How many of the expected order have fired.

private:
    const CompiledTest& compiled_;
    bool countsAll_;
    FiringCounts before_;
};

} // namespace fumlvm::suites
