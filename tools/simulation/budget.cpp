#include "tools/simulation/budget.h"

#include "library/quantities/natives/measurement.h"

namespace fumlvm::simulation {

double ValueBudget::shareOf(const BudgetLine& line) const {
    return u > 0 ? std::pow(line.contribution / u, 2) : 0;
}

double ValueBudget::correlationShare() const {
    constexpr double rounding = 1e-9;
    double rest = u > 0 ? 1 : 0;
    for (const BudgetLine& line : lines)
        rest -= shareOf(line);
    return std::abs(rest) > rounding ? rest : 0;
}

ValueBudget budgetOfValue(const UReal& value, double coverage) {
    const double freedom = effectiveDegreesOfFreedom(value);
    return {value.x(), value.u(), budgetOf(value), freedom, coverageFactor(coverage, freedom)};
}

RunBudget budgetOfRun(const std::vector<PathSegment>& segments, std::span<const Value> outputs,
                      double coverage) {
    RunBudget result{coverage};
    std::vector<std::pair<std::string, const UReal*>> uncertain;
    Leaves leaves(segments);
    leaves.visit(outputs, [&](const Value& value) {
        const std::optional<double> x = estimateOf(value);
        if (!x || !std::isfinite(*x))
            return;
        const UReal* number = numberIn(value);
        result.outputs.push_back(
            {{leaves.path(), scaleOf(value)}, budgetOfValue(number ? *number : *x, coverage)});
        if (number && !number->isExact() && uncertain.size() < mostCorrelated)
            uncertain.emplace_back(toText(leaves.path()), number);
    });
    for (auto a = uncertain.begin(); a != uncertain.end(); ++a)
        for (auto b = a + 1; b != uncertain.end(); ++b)
            result.correlations.push_back({a->first, b->first, correlation(*a->second, *b->second)});
    return result;
}

} // namespace fumlvm::simulation
