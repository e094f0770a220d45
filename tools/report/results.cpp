#include "tools/report/results.h"

#include "tools/report/diagram/captions.h"
#include "tools/report/replay/facts.h"
#include "tools/simulation/figures.h"

#include <fmt/core.h>

#include <cmath>

namespace fumlvm::report {
namespace {

using namespace simulation;

constexpr std::size_t mostResults = 200;
constexpr std::size_t mostBars = 8;

void writeBar(JsonWriter& json, std::string_view label, double share, std::string_view detail = {}) {
    json.beginObject()
        .key("label")
        .string(shortened(label, 200))
        .key("share")
        .real(share)
        .key("detail")
        .string(detail)
        .end();
}

void writeBudget(JsonWriter& json, const ValueBudget& budget, const Scale& scale) {
    if (budget.lines.empty() || budget.u == 0)
        return;
    json.key("budget").beginArray();
    double rest = 0;
    for (std::size_t i = 0; i < budget.lines.size(); ++i) {
        const BudgetLine& line = budget.lines[i];
        if (i < mostBars)
            writeBar(json, line.source.empty() ? "unnamed" : line.source, budget.shareOf(line),
                     withUnit(fmt::format("contributes {:.2g}", line.contribution), scale));
        else
            rest += budget.shareOf(line);
    }
    if (budget.lines.size() > mostBars)
        writeBar(json, fmt::format("{} more", budget.lines.size() - mostBars), rest);
    if (constexpr double visible = 5e-4; std::abs(budget.correlationShare()) > visible)
        writeBar(json, "correlations", budget.correlationShare());
    json.end();
}

void writeDistribution(JsonWriter& json, const Statistics& statistics, const Scale& scale, double coverage) {
    const Histogram& histogram = statistics.histogram;
    const auto [low, high] = statistics.symmetric;
    if (!std::isnormal(statistics.deviation) || !std::isnormal(histogram.range.high - histogram.range.low))
        return;
    const std::uint64_t outside = histogram.below + histogram.above;
    json.key("interval")
        .string(fmt::format("{:g} % lie in {}{}", 100 * coverage,
                            intervalText(statistics.symmetric, statistics, scale),
                            outside > 0 ? fmt::format("; {} beyond the chart", outside) : ""));
    json.key("histogram")
        .beginObject()
        .key("low")
        .real(histogram.range.low)
        .key("high")
        .real(histogram.range.high);
    json.key("samples").count(statistics.count).key("unit").string(scale.unit);
    json.key("interval").beginArray().real(low).real(high).end().key("counts").beginArray();
    for (const std::uint64_t count : histogram.counts)
        json.count(count);
    json.end().end();
}

void writeSummary(JsonWriter& json, const OutputSummary& summary, const MonteCarloResult& result) {
    const Scale& scale = summary.measurand.scale;
    const std::optional<Statistics>& statistics = summary.statistics;
    json.beginObject().key("name").string(toText(summary.measurand.path));
    json.key("text").string(statistics ? estimateText(statistics->mean, statistics->deviation, scale) : "");
    if (!summary.frequencies.empty()) {
        json.key("frequencies").beginArray();
        double rest = 1;
        for (const auto& [value, share] :
             std::span(summary.frequencies).first(std::min(summary.frequencies.size(), 2 * mostBars))) {
            writeBar(json, value, share);
            rest -= share;
        }
        if (summary.frequencies.size() > 2 * mostBars)
            writeBar(json, "others", rest);
        json.end();
    } else if (statistics) {
        writeDistribution(json, *statistics, scale, result.coverage);
    }
    if (const std::optional<Validation>& first = summary.validation) {
        json.key("firstOrder").beginObject().key("x").real(first->x).key("u").real(first->u);
        json.key("text")
            .string(estimateText(first->x, first->u, scale))
            .key("verdict")
            .string(nameOf(first->verdict))
            .end();
    }
    for (const OutputBudget& output : result.firstOrder.outputs)
        if (output.measurand == summary.measurand)
            writeBudget(json, output.budget, scale);
    json.end();
}

/// Whether the values say more one by one than as a list.
bool deserveLines(const Value& values) {
    return std::ranges::any_of(values.items(), [](const Value& value) {
        return typeOf(value) || (numberIn(value) && numberIn(value)->mayBeUncertain());
    });
}

} // namespace

void writeResults(JsonWriter& json, const Elements& parameters, std::span<const Value> values) {
    const std::vector<PathSegment> segments = segmentsOf(parameters);
    std::size_t count = 0;
    bool hasBudgets = false;
    json.key("results").beginObject().key("outputs").beginArray();
    for (std::size_t i = 0; i < std::min(segments.size(), values.size()); ++i) {
        const std::size_t before = count;
        Leaves leaves({segments[i]});
        leaves.visit(values.subspan(i, deserveLines(values[i]) ? 1 : 0), [&](const Value& value) {
            if (++count > mostResults)
                return;
            json.beginObject().key("name").string(toText(leaves.path())).key("text").string(briefText(value));
            if (const UReal* number = numberIn(value); number && !number->isExact()) {
                const ValueBudget budget = budgetOfValue(*number);
                hasBudgets = hasBudgets || !budget.lines.empty();
                writeBudget(json, budget, scaleOf(value));
            }
            json.end();
        });
        if (count == before) {
            json.beginObject().key("name").string(segments[i].name);
            json.key("text").string(values[i].empty() ? "no value" : briefText(values[i], 100)).end();
        }
    }
    json.end().key("caption").string(hasBudgets ? "Bars show each source's share of the variance." : "");
    json.key("unlisted").count(count - std::min(count, mostResults)).end();
}

void writeResults(JsonWriter& json, const MonteCarloResult& result) {
    const std::size_t listed = std::min(result.outputs.size(), mostResults);
    json.key("results").beginObject().key("outputs").beginArray();
    for (std::size_t i = 0; i < listed; ++i)
        writeSummary(json, result.outputs[i], result);
    json.end().key("unlisted").count(result.outputs.size() - listed).key("caption");
    json.string(fmt::format("Monte Carlo: {} samples{}, seed {}. The curve is the first-order result, and "
                            "bars show each source's share of its variance.",
                            result.samples,
                            result.failed > 0 ? fmt::format(", of which {} failed", result.failed) : "",
                            result.seed));
    json.end();
}

} // namespace fumlvm::report
