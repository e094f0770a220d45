// From samples to results.

#include "tools/simulation/monte_carlo/monte_carlo.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::simulation {
namespace {

struct Series {
    Measurand measurand;
    Column column;
};

std::ptrdiff_t firstSampleOf(const Column& column) {
    const auto first = std::ranges::find_if_not(column.numbers, [](double x) { return std::isnan(x); });
    return column.numbers.empty() ? std::numeric_limits<std::ptrdiff_t>::max()
                                  : first - column.numbers.begin();
}

void absorb(Series& into, const Series& from) {
    std::vector<double>& numbers = into.column.numbers;
    numbers.resize(std::max(numbers.size(), from.column.numbers.size()), std::nan(""));
    for (std::size_t i = 0; i < from.column.numbers.size(); ++i)
        if (const double x = from.column.numbers[i]; !std::isnan(x))
            numbers[i] = from.measurand.scale.converted(x, into.measurand.scale);
    for (const auto& [label, count] : from.column.labels)
        into.column.labels[label] += count;
    if (into.measurand.scale.type == "Integer" && !from.column.numbers.empty())
        into.measurand.scale.type = from.measurand.scale.type;
}

/// Branches of a model may give one output in different units. Those that convert become one series.
std::vector<Series> unified(std::map<Measurand, Column> columns) {
    std::vector<Series> all;
    all.reserve(columns.size());
    for (auto& [measurand, column] : columns)
        all.push_back({measurand, std::move(column)});
    std::ranges::stable_sort(all, [](const Series& a, const Series& b) {
        return a.measurand.path == b.measurand.path ? firstSampleOf(a.column) < firstSampleOf(b.column)
                                                    : a.measurand.path < b.measurand.path;
    });
    std::vector<Series> joined;
    for (Series& series : all) {
        auto other = joined.rbegin();
        const auto isAtSamePlace = [&] {
            return other != joined.rend() && other->measurand.path == series.measurand.path;
        };
        while (isAtSamePlace() && !series.measurand.scale.convertsTo(other->measurand.scale))
            ++other;
        if (isAtSamePlace())
            absorb(*other, series);
        else
            joined.push_back(std::move(series));
    }
    return joined;
}

using Counts = std::vector<std::pair<std::string, std::uint64_t>>;

/// None if there are too many different ones, or if a Real cannot tell them apart.
Counts countsOfIntegers(const std::vector<double>& numbers) {
    std::map<double, std::uint64_t> counts;
    for (const double x : numbers) {
        if (!std::isnan(x))
            ++counts[x];
        if (counts.size() > OutputSummary::mostFrequencies || std::abs(x) >= 0x1p53)
            return {};
    }
    Counts named;
    for (const auto& [x, count] : counts)
        named.emplace_back(fmt::format("{:.0f}", x), count);
    return named;
}

OutputSummary summaryOf(const Series& series, double coverage) {
    OutputSummary summary{series.measurand};
    Counts counts;
    if (!series.column.numbers.empty()) {
        summary.statistics = statisticsOf(series.column.numbers, coverage);
        summary.count = summary.statistics->count;
        if (const std::string& type = series.measurand.scale.type;
            type == "Integer" || type == "UnlimitedNatural")
            counts = countsOfIntegers(series.column.numbers);
    }
    for (const auto& [label, count] : series.column.labels) {
        counts.emplace_back(label, count);
        summary.count += count;
    }
    std::ranges::stable_sort(counts, std::greater<>(), &Counts::value_type::second);
    counts.resize(std::min(counts.size(), OutputSummary::mostFrequencies));
    for (auto& [label, count] : counts)
        summary.frequencies.push_back(
            {std::move(label), static_cast<double>(count) / static_cast<double>(summary.count)});
    return summary;
}

/// For its test, the standard draws until twice the standard error is a fifth of the tolerance (8.2).
bool isPreciseEnough(double endError, double tolerance) {
    return 2 * endError <= tolerance / 5;
}

/// The standard's test (8.2). With fewer samples than it asks for, a difference which chance could explain
/// decides nothing.
Validation validationOf(const OutputBudget& first, const OutputSummary& summary, int digits) {
    constexpr double rounding = 1e-13;
    constexpr double byChance = 3;
    const Scale& from = first.measurand.scale;
    const Statistics& sampled = *summary.statistics;
    const double x = from.converted(first.budget.x, summary.measurand.scale);
    const double u = from.convertedDifference(first.budget.u, summary.measurand.scale);
    const Interval interval{x - first.budget.coverageFactor * u, x + first.budget.coverageFactor * u};
    const double difference = std::max(std::abs(interval.low - sampled.symmetric.low),
                                       std::abs(interval.high - sampled.symmetric.high));
    const double tolerance = std::max(toleranceOf(sampled.deviation, digits), rounding * std::abs(x));
    Validity verdict = Validity::Undecided;
    if (difference <= tolerance && sampled.endError <= tolerance)
        verdict = Validity::Holds;
    else if (difference > tolerance + byChance * sampled.endError ||
             isPreciseEnough(sampled.endError, tolerance))
        verdict = Validity::Fails;
    return {verdict, x, u, interval, difference, tolerance};
}

/// Most verdicts are clear long before the standard's precision, which takes 25 times the samples.
bool isInDoubt(const Validation& validation, double endError) {
    if (validation.verdict == Validity::Fails || isPreciseEnough(endError, validation.tolerance))
        return false;
    // A value that hardly any sample has is not waited for.
    return std::isfinite(endError) && validation.difference + 2 * endError > validation.tolerance;
}

void validate(MonteCarloResult& result, bool hasFirstOrder, int digits) {
    std::map<Path, const OutputBudget*> budgets;
    for (const OutputBudget& output : result.firstOrder.outputs)
        budgets.emplace(output.measurand.path, &output);
    for (OutputSummary& summary : result.outputs) {
        if (!summary.statistics)
            continue;
        const auto found = budgets.find(summary.measurand.path);
        if (found != budgets.end() && found->second->measurand.scale.convertsTo(summary.measurand.scale))
            summary.validation = validationOf(*found->second, summary, digits);
        const Validity verdict = summary.validation ? summary.validation->verdict : Validity::Fails;
        if (!result.verdict || result.verdict == Validity::Holds || verdict == Validity::Fails)
            result.verdict = verdict;
    }
    if (!hasFirstOrder && result.stop == Stop::Interrupted)
        result.verdict.reset();
}

std::vector<OutputCorrelation> correlationsOf(const std::vector<Series>& series,
                                              const std::vector<OutputSummary>& summaries) {
    std::vector<const Series*> varying;
    for (std::size_t i = 0; i < series.size() && varying.size() < mostCorrelated; ++i)
        if (summaries[i].statistics && summaries[i].statistics->deviation > 0)
            varying.push_back(&series[i]);
    std::vector<OutputCorrelation> correlations;
    for (auto a = varying.begin(); a != varying.end(); ++a)
        for (auto b = a + 1; b != varying.end(); ++b)
            correlations.push_back({toText((*a)->measurand.path), toText((*b)->measurand.path),
                                    correlationOf((*a)->column.numbers, (*b)->column.numbers)});
    return correlations;
}

std::optional<Statistics> timeOf(Samples& samples, double coverage) {
    if (samples.times.empty())
        return std::nullopt;
    std::erase_if(samples.times, [](double x) { return std::isnan(x); });
    samples.times.resize(samples.count - samples.failed);
    return statisticsOf(samples.times, coverage);
}

std::vector<Ending> endingsOf(const Samples& samples) {
    std::vector<Ending> endings;
    for (const auto& [states, count] : samples.states)
        endings.push_back({states, count,
                           static_cast<double>(count) / static_cast<double>(samples.count - samples.failed)});
    std::ranges::stable_sort(endings, std::greater<>(), &Ending::count);
    endings.resize(std::min(endings.size(), OutputSummary::mostFrequencies));
    return endings;
}

void reportTallies(MonteCarloResult& result) {
    for (const Tally& tally : result.tallies) {
        Diagnostic diagnostic = tally.diagnostic;
        diagnostic.message += fmt::format(" (in {} of {} samples)", tally.count, result.samples);
        if (tally.count < result.samples)
            diagnostic.related.push_back(
                {fmt::format("--replay {} runs the first of them", tally.firstSample + 1), {}});
        result.diagnostics.push_back(std::move(diagnostic));
        // An input that fails only for some draws is not the user's mistake.
        const bool isByChance = tally.status == ExitStatus::Unusable && result.failed < result.samples;
        result.status = std::max(result.status, isByChance ? ExitStatus::Fault : tally.status);
    }
}

void reportStop(MonteCarloResult& result, int digits) {
    const auto limit = [&](const char* code, std::string_view message, const char* remedy) {
        result.diagnostics.push_back({.code = code,
                                      .message = fmt::format("{} after {} samples", message, result.samples),
                                      .remedy = remedy});
        result.status = ExitStatus::Limit;
    };
    if (result.stop == Stop::Interrupted)
        limit("interrupted", "sampling was interrupted", "");
    else if (result.stop == Stop::OutOfMemory)
        limit("limit", "the outputs filled the memory", "draw fewer samples, or raise --max-memory");
    else if (result.stop == Stop::Unstable)
        limit("limit", fmt::format("the results are not stable to {} digits", digits),
              "raise --max-samples or lower --digits; a distribution with heavy tails may have no deviation");
}

void reportDoubts(MonteCarloResult& result, const Drawing& drawing) {
    for (const Diagnostic& leftover : drawing.leftovers)
        if (leftover.code != "hidden-uncertainty" &&
            std::ranges::none_of(result.tallies, [&](const Tally& tally) {
                return tally.diagnostic.code == leftover.code &&
                       tally.diagnostic.location == leftover.location;
            }))
            result.diagnostics.push_back(leftover);
    if (!drawing.firstOrderFault.empty() && result.failed < result.samples)
        result.diagnostics.push_back(
            {.severity = Severity::Note,
             .code = "no-first-order",
             .message = "there is no first-order result: " + drawing.firstOrderFault});
}

} // namespace

bool awaitsVerdict(const Drawing& drawing, const MonteCarloOptions& options) {
    const std::map<Measurand, Column>& columns = drawing.samples.columns;
    for (const OutputBudget& first : drawing.firstOrder.outputs) {
        const Path& path = first.measurand.path;
        const auto begin = columns.lower_bound({path, {}});
        const auto end =
            std::find_if(begin, columns.end(), [&](const auto& column) { return column.first.path != path; });
        for (const Series& series : unified({begin, end})) {
            const OutputSummary summary = summaryOf(series, options.coverage);
            if (summary.statistics && first.measurand.scale.convertsTo(summary.measurand.scale) &&
                isInDoubt(validationOf(first, summary, options.digits), summary.statistics->endError))
                return true;
        }
    }
    return false;
}

MonteCarloResult summarise(Drawing drawing, const MonteCarloOptions& options) {
    Samples& samples = drawing.samples;
    MonteCarloResult result{.samples = samples.count,
                            .failed = samples.failed,
                            .seed = drawing.seed,
                            .coverage = options.coverage,
                            .stop = drawing.stop,
                            .parameters = drawing.outputs,
                            .watches = drawing.watches,
                            .endings = endingsOf(samples),
                            .time = timeOf(samples, options.coverage),
                            .firstOrder = std::move(drawing.firstOrder),
                            .tallies = std::move(samples.tallies)};
    const std::vector<Series> series = unified(std::move(samples.columns));
    result.outputs.resize(series.size());
    workInOrder({0, series.size()}, options.threads, [&]() -> Worker {
        return [&](Span span) -> Delivery {
            for (std::uint64_t i = span.first; i < span.last; ++i)
                result.outputs[i] = summaryOf(series[i], options.coverage);
            return [] { return true; };
        };
    });
    if (options.correlates)
        result.correlations = correlationsOf(series, result.outputs);
    validate(result, drawing.firstOrderFault.empty(), options.digits);
    reportDoubts(result, drawing);
    reportTallies(result);
    reportStop(result, options.digits);
    return result;
}

std::string_view nameOf(Stop stop) {
    constexpr std::array names{"complete",    "stable",        "unstable",
                               "interrupted", "out-of-memory", "all-failed"};
    return names.at(static_cast<std::size_t>(stop));
}

std::string_view nameOf(Validity verdict) {
    constexpr std::array names{"holds", "fails", "undecided"};
    return names.at(static_cast<std::size_t>(verdict));
}

} // namespace fumlvm::simulation
