#include "library/parametrics/loop.h"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>

namespace fumlvm::parametrics {
namespace {

using Inputs = Evaluation::Inputs;

/// Each uncertain equation of a loop has a share in each of its unknowns.
constexpr std::size_t mostSensitivities = 20'000'000;

} // namespace

Loop::Loop(const Setting& setting, Numbers& numbers, Variables& variables, Evaluation& evaluation,
           std::vector<Member> members)
    : setting_(setting), numbers_(numbers), variables_(variables), evaluation_(evaluation),
      members_(std::move(members)), users_(members_.size()) {
    for (std::uint32_t i = 0; i < members_.size(); ++i)
        positions_.emplace(members_[i].unknown, i);
    for (std::uint32_t i = 0; i < members_.size(); ++i)
        for (const Index operand : members_[i].equation->operands)
            if (const auto found = positions_.find(operand); found != positions_.end())
                users_[found->second].push_back(i);
}

bool Loop::isReady() {
    return std::ranges::all_of(members_, [&](const Member& member) {
        return evaluation_.isReady(*member.equation,
                                   [&](Index operand) { return positions_.contains(operand); });
    });
}

void Loop::solve() {
    seed_ = setting_.world.random();
    const std::optional<numerics::Root> root = numerics::findRoot(*this, startingPoint());
    if (root && root->isIsolated)
        return addUncertainty(*root);
    for (const Member& member : members_)
        variables_.assign(member.unknown, {});
    if (!root)
        throw failure(
            "no-solution", "no solution was found for",
            "check the given values; a default value near the solution tells the search where to start");
    Diagnostic open =
        failure("underdetermined", "many values would do for",
                "one of the equations says nothing new: replace it, or give one of these a value")
            .diagnostic();
    setting_.world.warn(members_.front().equation->relation->constraint, open.code, open.message,
                        open.remedy);
}

/// The values at hand, then what the assignments make of those, and only then a guess. That also finds the
/// unit of an unknown that has no type.
std::vector<double> Loop::startingPoint() {
    computeTargets();
    guessTheRest(true);
    computeTargets();
    guessTheRest(false);
    std::vector<double> start;
    for (const Member& member : members_) {
        const Value& value = specimens_.emplace_back(variables_[member.unknown].value);
        const std::optional<UReal> number = numberOf(value);
        if (!number)
            throw failure("unsupported", "only single numbers can be searched for, and that is needed for",
                          "write an equation that has it alone on its left side");
        start.push_back(number->x());
    }
    return start;
}

void Loop::computeTargets() {
    constexpr int mostPasses = 4;
    for (int pass = 0; pass < mostPasses; ++pass)
        for (const Member& member : members_) {
            const Equation& equation = *member.equation;
            const Index target =
                equation.target == noIndex ? noIndex : variables_.place(equation.target).variable;
            if (!positions_.contains(target) || !variables_[target].value.empty() || equation.isImplicit ||
                !evaluation_.isReady(equation, [&](Index operand) { return operand == target; }))
                continue;
            try {
                variables_.assign(target, evaluation_.assigned(equation, Inputs::Estimates));
            } catch (Error& error) {
                evaluation_.blame(equation, error.diagnostic());
                if (!isOutsideDomain(error))
                    throw;
            }
        }
}

void Loop::guessTheRest(bool onlyWithUnits) {
    for (const Member& member : members_) {
        const Place& place = variables_.firstPlaceOf(member.unknown);
        if (variables_[member.unknown].value.empty() && (place.unit || !onlyWithUnits))
            variables_.assign(member.unknown,
                              place.unit ? numbers_.inUnitOf(*place.unit, Value::real(1)) : Value::real(1));
    }
}

void Loop::set(std::size_t unknown, double x) {
    variables_.assign(members_[unknown].unknown, numbers_.like(specimens_[unknown], x));
}

std::optional<Gap> Loop::gapOf(std::size_t index, Inputs inputs) {
    const Equation& equation = *members_[index].equation;
    // What an equation draws, as `1 ± 0.1` does under Monte Carlo, must be the same at each trial.
    const Random random = std::exchange(setting_.world.random, Random(seed_, index));
    std::optional<Gap> gap;
    try {
        const auto [left, right] = evaluation_.sides(equation, inputs);
        if (gap = gapBetween(left, right); !gap)
            throw Error("unsupported",
                        fmt::format("its sides are {} and {}, and only single numbers can be solved for",
                                    describeKind(left), describeKind(right)),
                        "write the unknown alone on the left side");
    } catch (Error& error) {
        if (!isOutsideDomain(error) || inputs == Inputs::AsTheyAre) {
            evaluation_.blame(equation, error.diagnostic());
            throw;
        }
    }
    setting_.world.random = random;
    return gap;
}

std::optional<numerics::Residual> Loop::residual(std::size_t equation) {
    const std::optional<Gap> gap = gapOf(equation, Inputs::Estimates);
    return gap ? std::optional(numerics::Residual{gap->size.x(), gap->scale}) : std::nullopt;
}

/// Implicit differentiation. With the unknowns exact at the root, the residuals r carry the inputs' sources,
/// and to first order the unknowns move by -J⁻¹r.
void Loop::addUncertainty(const numerics::Root& root) {
    std::vector<std::pair<std::size_t, UReal>> residuals;
    for (std::size_t i = 0; i < size(); ++i)
        if (const UReal gap = gapOf(i, Inputs::AsTheyAre)->size; !gap.isExact())
            residuals.emplace_back(i, gap);
    if (residuals.empty())
        return;
    if (residuals.size() * size() > mostSensitivities)
        throw failure("limit",
                      "too many uncertain equations depend on each other, to find the uncertainty of",
                      "use --uncertainty montecarlo");
    if (!root.slopes)
        throw failure("no-solution",
                      "the solution lies where the equations are flat, so no uncertainty can be given for",
                      "use --uncertainty montecarlo");
    std::vector<UReal> values(root.point.x.begin(), root.point.x.end());
    std::vector<double> unit(size());
    for (const auto& [row, gap] : residuals) {
        unit[row] = 1;
        const std::vector<double> column = root.slopes->solve(unit);
        unit[row] = 0;
        for (std::size_t i = 0; i < size(); ++i)
            values[i] = UReal::combined(values[i].x(), values[i], 1, gap, -column[i]);
    }
    for (std::size_t i = 0; i < size(); ++i)
        variables_.assign(members_[i].unknown, numbers_.like(specimens_[i], values[i]));
}

Indices Loop::unknowns() const {
    Indices indices;
    for (const Member& member : members_)
        indices.push_back(member.unknown);
    std::ranges::sort(indices);
    return indices;
}

Error Loop::failure(std::string code, std::string_view what, std::string remedy) {
    constexpr std::size_t mostRelated = 6;
    const Equation& first = *members_.front().equation;
    Error error(std::move(code),
                fmt::format("{} {}, in {}{}", what, namesText(variables_, unknowns()), first.describe(),
                            size() > 1 ? fmt::format(" and {} more", size() - 1) : ""),
                std::move(remedy), first.relation->constraint->location());
    for (const Member& member : members_ | std::views::take(mostRelated)) {
        const std::string operands = evaluation_.operandsText(*member.equation);
        error.diagnostic().related.push_back(
            {member.equation->relation->text + (operands.empty() ? "" : ", with " + operands),
             size() > 1 ? member.equation->relation->constraint->location() : Location()});
    }
    return error;
}

} // namespace fumlvm::parametrics
