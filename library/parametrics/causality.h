#pragma once

// Which equation is solved for which variable, and in what order. It looks at no number.

#include "library/parametrics/equation.h"

namespace fumlvm::parametrics {

class Causality {
public:
    Causality(Variables& variables, const std::vector<Equation>& equations, const std::vector<Flow>& flows);

    /// The equations that are solved together, or one that is only checked. What one needs comes before it,
    /// as far as flows that lead in a circle allow.
    std::size_t blocks() const { return starts_.size() - 1; }
    std::span<const Index> block(Index index) const {
        return std::span(order_).subspan(starts_[index], starts_[index + 1] - starts_[index]);
    }
    Index blockOf(Index equation) const { return blockOf_[equation]; }

    /// noIndex if it is only checked.
    Index unknownOf(Index equation) const { return unknownOf_[equation]; }
    /// noIndex if it is not solved for.
    Index equationOf(Index variable) const { return equationOf_[variable]; }
    bool isFed(Index variable) const { return isFed_[variable]; }
    /// How many equations had nothing left to be solved for.
    std::size_t surplus() const { return surplus_; }
    /// Those that only a default fixes, and of which any one could give way to that equation.
    Indices defaultsBehind(Index equation);

private:
    enum class Goal : std::uint8_t { Valueless, Default };

    void matchTargets();
    void matchTheRest();
    /// Breadth first along alternating paths, until it has found that many free variables.
    Indices search(Index equation, Goal goal, std::size_t enough);
    void augment(Index variable);
    void order(const std::vector<Flow>& flows);

    Variables* variables_;
    const std::vector<Equation>* equations_;
    Indices unknownOf_;
    Indices equationOf_;
    std::vector<bool> isFed_; ///< A flow gives it its value.
    std::size_t surplus_ = 0;
    Indices order_;
    Indices starts_;
    Indices blockOf_;

    // By variable, for a search.
    Indices reachedFrom_;
    Indices seenIn_;
    std::array<std::vector<bool>, 2> isExhausted_; ///< For each Goal: no such variable lies behind it.
    Index searches_ = 0;
};

} // namespace fumlvm::parametrics
