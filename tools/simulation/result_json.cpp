#include "tools/simulation/result_json.h"

#include "tools/session/system_watches.h"
#include "tools/session/values.h"

#include <algorithm>

namespace fumlvm::simulation {
namespace {

void writeInterval(JsonWriter& json, std::string_view key, Interval interval) {
    json.key(key).beginArray().real(interval.low).real(interval.high).end();
}

void writeScale(JsonWriter& json, const Scale& scale) {
    const auto writeExponent = [&](double exponent) {
        exponent == std::round(exponent) ? json.integer(std::lround(exponent)) : json.real(exponent);
    };
    json.key("type").string(scale.type);
    if (scale.dimensions.empty())
        return;
    json.key("unit").string(scale.unit).key("dimensions").beginArray();
    std::ranges::for_each(scale.dimensions, writeExponent);
    json.end();
    if (scale.otherDimensions.empty())
        return;
    json.key("otherDimensions").beginObject();
    for (const auto& [base, exponent] : scale.otherDimensions) {
        json.key(base);
        writeExponent(exponent);
    }
    json.end();
}

void writeStatistics(JsonWriter& json, const Statistics& statistics) {
    json.key("x").real(statistics.mean).key("u").real(statistics.deviation);
    writeInterval(json, "interval", statistics.symmetric);
    writeInterval(json, "shortestInterval", statistics.shortest);
    writeInterval(json, "range", statistics.range);
    const Histogram& histogram = statistics.histogram;
    writeInterval(json.key("histogram").beginObject(), "range", histogram.range);
    json.key("counts").beginArray();
    for (const std::uint64_t count : histogram.counts)
        json.count(count);
    json.end().key("below").count(histogram.below).key("above").count(histogram.above).end();
}

void writeValidation(JsonWriter& json, const Validation& validation) {
    json.beginObject().key("verdict").string(nameOf(validation.verdict));
    writeInterval(json.key("x").real(validation.x).key("u").real(validation.u), "interval",
                  validation.interval);
    json.key("difference").real(validation.difference).key("tolerance").real(validation.tolerance).end();
}

void writeEndings(JsonWriter& json, const std::vector<Ending>& endings) {
    json.beginArray();
    for (const auto& [states, count, share] : endings) {
        writeStates(json.beginObject(), states);
        json.key("samples").count(count).key("share").real(share).end();
    }
    json.end();
}

/// A constraint's probability is the share of the samples in which it holds.
void writeVerdictShares(JsonWriter& json, const MonteCarloResult& result) {
    bool hasAny = false;
    for (const OutputSummary& summary : result.outputs) {
        const PathSegment& holder = summary.measurand.path.front();
        const std::optional<std::string_view> constraint = constraintWatchedBy(holder.name);
        if (!constraint || holder.index + result.watches < result.parameters.size())
            continue;
        if (!std::exchange(hasAny, true))
            json.key("verdicts").beginArray();
        const auto yes = std::ranges::find(summary.frequencies, "true", &Frequency::value);
        const double share = yes == summary.frequencies.end() ? 0 : yes->share;
        json.beginObject().key("constraint").string(*constraint).key("holds").boolean(share > 0.5);
        json.key("probability").real(share).end();
    }
    if (hasAny)
        json.end();
}

/// Puts the summaries, which are sorted by their paths, back into the shape of the outputs.
class SummaryWriter {
public:
    using Summaries = std::span<const OutputSummary>;

    SummaryWriter(JsonWriter& json, const MonteCarloResult& result, bool withBudgets) : json_(json) {
        if (withBudgets)
            for (const OutputBudget& output : result.firstOrder.outputs)
                budgets_.emplace(output.measurand, &output.budget);
    }

    /// Takes those from the front of `rest` that belong to one parameter or attribute.
    void writeList(Summaries& rest, const PathSegment& holder, std::size_t depth) {
        Summaries own = take(rest, [&](const Path& path) {
            return path[depth].index == holder.index && path[depth].name == holder.name;
        });
        json_.beginArray();
        while (!own.empty())
            writeItem(own, depth);
        json_.end();
    }

    void writeItem(Summaries& rest, std::size_t depth) {
        const OutputSummary& first = rest.front();
        if (first.measurand.path.size() == depth + 1) {
            rest = rest.subspan(1);
            return writeSummary(first);
        }
        Summaries own =
            take(rest, [&](const Path& path) { return path[depth] == first.measurand.path[depth]; });
        json_.beginObject().key("features").beginObject();
        while (!own.empty()) {
            const PathSegment& attribute = own.front().measurand.path[depth + 1];
            json_.key(attribute.name);
            writeList(own, attribute, depth + 1);
        }
        json_.end().end();
    }

private:
    template <class Test>
    static Summaries take(Summaries& rest, Test belongs) {
        std::size_t count = 0;
        while (count < rest.size() && belongs(rest[count].measurand.path))
            ++count;
        return std::exchange(rest, rest.subspan(count)).first(count);
    }

    void writeSummary(const OutputSummary& summary) {
        writeScale(json_.beginObject(), summary.measurand.scale);
        json_.key("name").string(toText(summary.measurand.path)).key("samples").count(summary.count);
        if (summary.statistics)
            writeStatistics(json_, *summary.statistics);
        if (!summary.frequencies.empty()) {
            json_.key("frequencies").beginObject();
            for (const auto& [value, share] : summary.frequencies)
                json_.key(value).real(share);
            json_.end();
        }
        if (summary.validation)
            writeValidation(json_.key("firstOrder"), *summary.validation);
        if (const auto budget = budgets_.find(summary.measurand); budget != budgets_.end())
            writeMembers(json_, *budget->second);
        json_.end();
    }

    JsonWriter& json_;
    std::map<Measurand, const ValueBudget*> budgets_;
};

} // namespace

void writeMembers(JsonWriter& json, const ValueBudget& budget) {
    json.key("budget").beginArray();
    for (const BudgetLine& line : budget.lines) {
        json.beginObject().key("source").string(line.source).key("u").real(line.contribution);
        json.key("sensitivity")
            .real(line.sensitivity.value_or(HUGE_VAL))
            .key("share")
            .real(budget.shareOf(line));
        json.key("count").count(line.count).key("degreesOfFreedom").real(line.degreesOfFreedom).end();
    }
    json.end().key("correlationShare").real(budget.correlationShare());
    json.key("degreesOfFreedom")
        .real(budget.degreesOfFreedom)
        .key("coverageFactor")
        .real(budget.coverageFactor);
    json.key("expandedUncertainty").real(budget.expandedUncertainty());
}

std::function<void(JsonWriter&, const Value&)> budgetWriter(double coverage) {
    return [coverage](JsonWriter& json, const Value& value) {
        if (const UReal* number = numberIn(value))
            writeMembers(json, budgetOfValue(*number, coverage));
    };
}

void write(JsonWriter& json, const std::vector<OutputCorrelation>& correlations) {
    json.beginArray();
    for (const auto& [first, second, coefficient] : correlations)
        json.beginObject()
            .key("first")
            .string(first)
            .key("second")
            .string(second)
            .key("r")
            .real(coefficient)
            .end();
    json.end();
}

void writeOutputs(JsonWriter& json, const MonteCarloResult& result, bool withBudgets) {
    SummaryWriter writer(json, result, withBudgets);
    SummaryWriter::Summaries rest = result.outputs;
    const auto writeLists = [&](std::string_view key, std::span<const PathSegment> holders) {
        json.key(key).beginObject();
        for (const PathSegment& holder : holders) {
            json.key(holder.name);
            writer.writeList(rest, holder, 0);
        }
        json.end();
    };
    const std::span all = result.parameters;
    writeLists("outputs", all.first(all.size() - result.watches));
    if (result.watches > 0)
        writeLists("watches", all.last(result.watches));
    writeVerdictShares(json, result);
    if (!result.endings.empty())
        writeStates(json, result.endings.front().states);
}

void writeValue(JsonWriter& json, const MonteCarloResult& result, bool withBudgets) {
    SummaryWriter writer(json, result, withBudgets);
    SummaryWriter::Summaries rest = result.outputs;
    if (rest.empty())
        json.null();
    else if (rest.size() == 1)
        writer.writeItem(rest, 0);
    else
        writer.writeList(rest, result.parameters.front(), 0);
}

void writeSampling(JsonWriter& json, const MonteCarloResult& result) {
    json.beginObject().key("samples").count(result.samples).key("failed").count(result.failed);
    json.key("seed").count(result.seed).key("coverage").real(result.coverage);
    json.key("stop").string(nameOf(result.stop)).key("firstOrder");
    result.verdict ? json.string(nameOf(*result.verdict)) : json.null();
    if (result.time) {
        writeStatistics(json.key("time").beginObject(), *result.time);
        json.end();
    }
    if (!result.endings.empty())
        writeEndings(json.key("states"), result.endings);
    json.key("problems").beginArray();
    for (const Tally& tally : result.tallies) {
        json.beginObject().key("code").string(tally.diagnostic.code);
        json.key("severity").string(nameOf(tally.diagnostic.severity));
        writeMembers(json, tally.diagnostic.location);
        json.key("count").count(tally.count).key("firstSample").count(tally.firstSample + 1).end();
    }
    json.end().end();
}

std::string_view outcomeNameOf(ExitStatus status) {
    constexpr std::array names{"done", "fault", "bad-input", "limit"};
    return names.at(static_cast<std::size_t>(status));
}

} // namespace fumlvm::simulation
