#pragma once

#include "library/numerics/roots.h"
#include "library/parametrics/causality.h"

namespace fumlvm::parametrics {

/// Equations that have to be solved numerically: several that depend on each other, or one for something
/// other than its target.
class Loop final : private numerics::System {
public:
    struct Member {
        const Equation* equation = nullptr;
        Index unknown = noIndex;
    };

    Loop(const Setting& setting, Numbers& numbers, Variables& variables, Evaluation& evaluation,
         std::vector<Member> members);

    /// Whether all else that it needs has a value.
    bool isReady();
    /// Gives the unknowns their values. Throws a no-solution Error. If they could have many, it warns, and
    /// they get none.
    void solve();

private:
    std::size_t size() const override { return members_.size(); }
    std::span<const std::uint32_t> equationsWith(std::size_t unknown) const override {
        return users_[unknown];
    }
    void set(std::size_t unknown, double x) override;
    std::optional<numerics::Residual> residual(std::size_t equation) override;

    std::vector<double> startingPoint();
    void computeTargets();
    void guessTheRest(bool onlyWithUnits);
    std::optional<Gap> gapOf(std::size_t equation, Evaluation::Inputs inputs);
    void addUncertainty(const numerics::Root& root);
    Indices unknowns() const;
    Error failure(std::string code, std::string_view what, std::string remedy);

    const Setting& setting_;
    Numbers& numbers_;
    Variables& variables_;
    Evaluation& evaluation_;
    std::vector<Member> members_;
    std::unordered_map<Index, std::uint32_t> positions_; ///< Of each unknown among the members.
    std::vector<std::vector<std::uint32_t>> users_;
    std::vector<Value> specimens_; ///< A value in the unit of each unknown.
    std::uint64_t seed_ = 0;
};

} // namespace fumlvm::parametrics
