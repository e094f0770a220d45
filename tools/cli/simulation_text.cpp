// Budgets and Monte Carlo results as text.

#include "tools/cli/simulation.h"
#include "tools/simulation/figures.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::cli {
namespace {

using namespace simulation;
using Rows = std::vector<std::vector<std::string>>;

std::string percentage(double share) {
    return fmt::format("{:.6g} %", 100 * share);
}

/// With the digits that so many samples can tell.
std::string frequencyText(double share, std::uint64_t samples) {
    const double error = std::sqrt(share * (1 - share) / static_cast<double>(samples));
    return roundedLike(100 * share, std::min(50.0, 1000 * error)) + " %";
}

std::string freedomText(double degreesOfFreedom) {
    return std::isinf(degreesOfFreedom) ? "∞" : fmt::format("{:.4g}", degreesOfFreedom);
}

std::string budgetText(const OutputBudget& output, double coverage) {
    const auto& [measurand, budget] = output;
    const bool hasFreedom = std::isfinite(budget.degreesOfFreedom);
    Rows rows{{"Source", "u(source)", "Sensitivity", "Contribution", "Share",
               hasFreedom ? "Degrees of freedom" : ""}};
    for (const BudgetLine& line : budget.lines)
        rows.push_back(
            {line.count > 1 ? fmt::format("{} (× {})", line.source, line.count) : line.source,
             line.sensitivity ? fmt::format("{:.3g}", line.contribution / std::abs(*line.sensitivity)) : "",
             line.sensitivity ? fmt::format("{:.4g}", *line.sensitivity) : "",
             withUnit(fmt::format("{:.3g}", line.contribution), measurand.scale),
             fmt::format("{:5.1f} %", 100 * budget.shareOf(line)),
             hasFreedom ? freedomText(line.degreesOfFreedom) : ""});
    if (budget.correlationShare() != 0)
        rows.push_back(
            {"(correlations)", "", "", "", fmt::format("{:5.1f} %", 100 * budget.correlationShare())});
    const std::string freedom =
        hasFreedom ? fmt::format(", {} effective degrees of freedom", freedomText(budget.degreesOfFreedom))
                   : "";
    const double expanded = budget.expandedUncertainty();
    return fmt::format("\nBudget of {} = {}\n{}  U = {} (k = {:.2f} for {}{})\n", toText(measurand.path),
                       estimateText(budget.x, budget.u, measurand.scale), tableText(rows, "  "),
                       withUnit(roundedLike(expanded, expanded), measurand.scale), budget.coverageFactor,
                       percentage(coverage), freedom);
}

std::string budgetsText(const RunBudget& budget) {
    std::string text;
    for (const OutputBudget& output : budget.outputs)
        if (output.budget.u > 0)
            text += budgetText(output, budget.coverage);
    return text.empty() ? "\nNo output has an uncertainty to first order, so there is no budget.\n" : text;
}

std::string correlationsText(const std::vector<OutputCorrelation>& correlations) {
    constexpr double slight = 0.05;
    Rows rows;
    for (const auto& [first, second, coefficient] : correlations)
        if (std::abs(coefficient) >= slight)
            rows.push_back({first, second, fmt::format("{:6.3f}", coefficient)});
    if (rows.size() < correlations.size())
        rows.push_back({fmt::format("({} below {})", rows.empty() ? "all" : "others", slight)});
    return rows.empty() ? "" : "\nCorrelations\n" + tableText(rows, "  ");
}

std::string statisticsText(const Statistics& statistics, const Scale& scale, double coverage) {
    if (statistics.deviation == 0)
        return {};
    return fmt::format("    {} interval {}, shortest {}\n", percentage(coverage),
                       intervalText(statistics.symmetric, statistics, scale),
                       intervalText(statistics.shortest, statistics, scale));
}

std::string frequenciesText(const OutputSummary& summary) {
    constexpr std::size_t mostShown = 10;
    std::vector<std::string> parts;
    for (const auto& [value, share] :
         std::span(summary.frequencies).first(std::min(mostShown, summary.frequencies.size())))
        parts.push_back(fmt::format("{} ({})",
                                    summary.measurand.scale.type == "String" ? '"' + value + '"' : value,
                                    frequencyText(share, summary.count)));
    return join(parts, ", ") + (summary.frequencies.size() > mostShown ? ", …" : "");
}

/// Two digits, but 500 and not 5e+02.
std::string twoDigits(double number) {
    return fmt::format("{:.15g}", parseReal(fmt::format("{:.2g}", number)).value_or(number));
}

std::string validationText(const OutputSummary& summary) {
    if (!summary.validation || summary.validation->verdict == Validity::Holds)
        return {};
    const Validation& first = *summary.validation;
    const Scale& scale = summary.measurand.scale;
    return fmt::format("    first order, {}, {}: its interval is off by {}, and {} is allowed\n",
                       estimateText(first.x, first.u, scale),
                       first.verdict == Validity::Fails ? "does not hold" : "may hold",
                       withUnit(twoDigits(first.difference), scale),
                       withUnit(twoDigits(first.tolerance), scale));
}

std::string summaryText(const OutputSummary& summary, const MonteCarloResult& result) {
    const auto& [path, scale] = summary.measurand;
    const std::optional<Statistics>& statistics = summary.statistics;
    std::string text = fmt::format("{} = {}\n", toText(path),
                                   statistics ? estimateText(statistics->mean, statistics->deviation, scale)
                                              : frequenciesText(summary));
    if (summary.count < result.samples - result.failed)
        text += fmt::format("    in only {} samples\n", summary.count);
    if (statistics)
        text += statisticsText(*statistics, scale, result.coverage);
    if (statistics && summary.frequencies.size() > 1)
        text += fmt::format("    {}\n", frequenciesText(summary));
    return text + validationText(summary);
}

std::string endingsText(const MonteCarloResult& result) {
    constexpr std::size_t mostShown = 10;
    std::vector<std::string> parts;
    for (const Ending& ending : std::span(result.endings).first(std::min(mostShown, result.endings.size())))
        parts.push_back(fmt::format("{} ({})", ending.states.empty() ? "none" : join(ending.states, " + "),
                                    frequencyText(ending.share, result.samples - result.failed)));
    return parts.empty() ? ""
                         : fmt::format("states = {}{}\n", join(parts, ", "),
                                       result.endings.size() > mostShown ? ", …" : "");
}

std::string conclusionOf(const MonteCarloResult& result) {
    std::string text = fmt::format("{} samples with seed {}", result.samples, result.seed);
    if (result.stop == Stop::Stable)
        text += ", until the results were stable";
    if (result.failed > 0)
        text += result.failed == result.samples
                    ? "; all failed"
                    : fmt::format("; {} failed and are in no statistic", result.failed);
    if (!result.verdict)
        return text + ".\n";
    if (result.verdict == Validity::Undecided)
        return text + ". More are needed to tell whether the first-order result holds.\n";
    return fmt::format("{}. The first-order result {}.\n", text,
                       result.verdict == Validity::Holds ? "holds" : "does not hold");
}

} // namespace

std::string textOf(const RunBudget& budget) {
    return budgetsText(budget) + correlationsText(budget.correlations);
}

std::string textOf(const MonteCarloResult& result, bool withBudgets) {
    std::string text;
    auto next = result.outputs.begin();
    for (const PathSegment& parameter : result.parameters) {
        const auto isOwn = [&] {
            return next != result.outputs.end() && next->measurand.path.front().index == parameter.index;
        };
        if (!isOwn() && result.failed < result.samples)
            text += parameter.name + " = (no value)\n";
        for (; isOwn(); ++next)
            text += summaryText(*next, result);
    }
    text += endingsText(result);
    if (const Scale seconds{.unit = "s"}; result.time)
        text += fmt::format("simulated time = {}\n{}",
                            estimateText(result.time->mean, result.time->deviation, seconds),
                            statisticsText(*result.time, seconds, result.coverage));
    text += (text.empty() ? "" : "\n") + conclusionOf(result);
    return withBudgets ? text + budgetsText(result.firstOrder) + correlationsText(result.correlations) : text;
}

} // namespace fumlvm::cli
