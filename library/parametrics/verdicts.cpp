#include "library/parametrics/verdicts.h"

#include "library/uncertainty/statistics.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::parametrics {
namespace {

/// That all the margins are positive. Nothing where their joint distribution would be needed.
std::optional<double> probabilityOf(const std::vector<UReal>& margins) {
    constexpr double negligible = 1e-9;
    std::vector<const UReal*> doubtful;
    double product = 1;
    double sum = 0;
    for (const UReal& margin : margins)
        if (const double share = probabilityBelow(0, margin); share < 1 - negligible) {
            doubtful.push_back(&margin);
            product *= share;
            sum += share;
        }
    // Two limits on one value cannot both be broken.
    if (doubtful.size() == 2 && correlation(*doubtful[0], *doubtful[1]) < negligible - 1)
        return std::max(0.0, sum - 1);
    for (std::size_t i = 0; i < doubtful.size() && product > negligible; ++i)
        for (std::size_t j = 0; j < i; ++j)
            if (std::abs(correlation(*doubtful[i], *doubtful[j])) > negligible)
                return std::nullopt;
    return product;
}

void compare(const Equation& condition, Evaluation& evaluation, ConstraintVerdict& verdict) {
    constexpr double rounding = 1e-14;
    bool isPossible = true;
    std::vector<UReal> margins;
    verdict.holds = true;
    for (const auto& [lesser, greater, isStrict] : condition.relation->comparisons) {
        const Value low = evaluation.side(condition, lesser);
        const Value high = evaluation.side(condition, greater);
        const std::optional<Gap> gap = gapBetween(high, low);
        if (!gap)
            throw Error("type-mismatch",
                        fmt::format("it compares {} with {}", describeKind(low), describeKind(high)),
                        "compare single numbers");
        const bool holds = gap->isWithin(rounding) ? !isStrict : gap->size.x() > 0;
        verdict.holds = *verdict.holds && holds;
        isPossible = isPossible && (holds || !gap->size.isExact());
        if (!gap->size.isExact())
            margins.push_back(gap->size);
    }
    if (!margins.empty())
        verdict.probability = isPossible ? probabilityOf(margins) : 0;
}

void judge(const Equation& condition, Evaluation& evaluation, ConstraintVerdict& verdict) {
    evaluation.refresh(condition);
    if (!condition.relation->comparisons.empty())
        return compare(condition, evaluation, verdict);
    if (condition.relation->kind == Relation::Kind::Equality) {
        const auto [left, right] = evaluation.sides(condition);
        verdict.holds = areConsistent(left, right);
        return;
    }
    const Value truth = evaluation.side(condition, condition.relation->right);
    if (!truth.is(ValueKind::Boolean))
        throw Error("unsupported", fmt::format("it gives {}, and is no equation", describeKind(truth)),
                    "write y = f(x), or a condition");
    verdict.holds = truth.asBoolean();
}

} // namespace

bool areConsistent(const Value& left, const Value& right) {
    const std::optional<Gap> gap = gapBetween(left, right);
    return gap ? gap->isWithin(1e-9) || std::abs(gap->size.x()) <= 2 * gap->size.u() : equal(left, right);
}

ConstraintVerdict verdictOn(const Equation& condition, Evaluation& evaluation, World& world) {
    ConstraintVerdict verdict{condition.relation->constraint, pathTo(condition.object),
                              condition.relation->text};
    try {
        if (evaluation.isReady(condition))
            judge(condition, evaluation, verdict);
    } catch (Error& error) {
        Diagnostic& fault = error.diagnostic();
        if (!isOutsideDomain(error) && fault.code != "unsupported" && fault.code != "type-mismatch") {
            evaluation.blame(condition, fault);
            throw;
        }
        verdict.holds.reset();
        world.warn(verdict.constraint, fault.code,
                   fmt::format("{} has no verdict: {}", condition.describe(), fault.message), fault.remedy);
    }
    if (verdict.holds == false)
        verdict.operands = evaluation.operandsText(condition);
    return verdict;
}

} // namespace fumlvm::parametrics
