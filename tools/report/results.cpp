#include "tools/report/results.h"

#include "tools/report/diagram/captions.h"
#include "tools/report/replay/facts.h"
#include "tools/simulation/figures.h"
#include "vm/support/text.h"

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

void writeEndings(JsonWriter& json, std::span<const Ending> endings) {
    json.key("endings").beginArray();
    for (const Ending& ending : endings.first(std::min(endings.size(), 2 * mostBars)))
        writeBar(json, ending.states.empty() ? "no state" : join(ending.states, ", "), ending.share);
    json.end();
}

/// Whether the values say more one by one than as a list.
bool deserveLines(const Value& values) {
    return std::ranges::any_of(values.items(), [](const Value& value) {
        return typeOf(value) || (numberIn(value) && numberIn(value)->mayBeUncertain());
    });
}

/// Lists single values, until there are too many.
class ValueList {
public:
    explicit ValueList(JsonWriter& json) : json_(json) {}

    void write(const PathSegment& segment, const Value& values) {
        const std::size_t before = count;
        Leaves leaves({segment});
        leaves.visit({&values, deserveLines(values) ? 1U : 0U}, [&](const Value& value) {
            if (++count <= mostResults)
                writeSingle(toText(leaves.path()), value);
        });
        if (count == before) {
            json_.beginObject().key("name").string(segment.name);
            json_.key("text").string(values.empty() ? "no value" : briefText(values, 100)).end();
        }
    }

    std::size_t count = 0;
    bool hasBudgets = false;

private:
    void writeSingle(const std::string& name, const Value& value) {
        json_.beginObject().key("name").string(name).key("text").string(briefText(value));
        if (const UReal* number = numberIn(value); number && !number->isExact()) {
            const ValueBudget budget = budgetOfValue(*number);
            hasBudgets = hasBudgets || !budget.lines.empty();
            writeBudget(json_, budget, scaleOf(value));
        }
        json_.end();
    }

    JsonWriter& json_;
};

} // namespace

void writeResults(JsonWriter& json, const Launch& launch, const WatchedResult& result) {
    const std::vector<PathSegment> segments = segmentsOf(launch.entry().outputs);
    ValueList list(json);
    json.key("results").beginObject().key("watches").beginArray();
    for (std::size_t i = 0; i < result.watches.size(); ++i)
        list.write({.name = launch.watches()[i].text(), .isMany = result.watches[i].size() > 1},
                   result.watches[i]);
    json.end().key("outputs").beginArray();
    for (std::size_t i = 0; i < std::min(segments.size(), result.outputs.size()); ++i)
        list.write(segments[i], result.outputs[i]);
    json.end().key("caption").string(list.hasBudgets ? "Bars show each source's share of the variance." : "");
    json.key("unlisted").count(list.count - std::min(list.count, mostResults)).end();
}

void writeResults(JsonWriter& json, const MonteCarloResult& result) {
    const std::size_t listed = std::min(result.outputs.size(), mostResults);
    json.key("results").beginObject();
    writeEndings(json, result.endings);
    for (const bool isWatch : {true, false}) {
        json.key(isWatch ? "watches" : "outputs").beginArray();
        for (const OutputSummary& summary : std::span(result.outputs).first(listed))
            if ((summary.measurand.path.front().index + result.watches >= result.parameters.size()) ==
                isWatch)
                writeSummary(json, summary, result);
        json.end();
    }
    json.key("unlisted").count(result.outputs.size() - listed).key("caption");
    json.string(fmt::format("Monte Carlo: {} samples{}, seed {}. The curve is the first-order result, and "
                            "bars show each source's share of its variance.",
                            result.samples,
                            result.failed > 0 ? fmt::format(", of which {} failed", result.failed) : "",
                            result.seed));
    json.end();
}

} // namespace fumlvm::report
