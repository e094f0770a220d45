#include "tools/simulation/monte_carlo/samples.h"

#include "tools/session/values.h"
#include "vm/runtime/active_states.h"

#include <algorithm>

namespace fumlvm::simulation {
namespace {

constexpr double absent = std::numeric_limits<double>::quiet_NaN();

void put(std::vector<double>& numbers, std::uint64_t sample, double number) {
    if (numbers.size() != sample) [[unlikely]]
        numbers.resize(sample, absent);
    numbers.push_back(number);
}

void put(std::vector<double>& numbers, std::uint64_t first, const std::vector<double>& more,
         std::uint64_t expected) {
    if (more.empty())
        return;
    numbers.reserve(expected);
    numbers.resize(first, absent);
    numbers.insert(numbers.end(), more.begin(), more.end());
}

/// Values of one world and kind that agree in this have the same Scale.
const void* scaleIdentityOf(const Value& value) {
    if (value.is(ValueKind::Literal))
        return value.asLiteral().owner();
    if (const Measure* measure = measureIn(value))
        return measure;
    return value.is(ValueKind::Native) ? &value.as<NativeValue>().classifier() : nullptr;
}

} // namespace

void Samples::append(const Samples& next, std::uint64_t expected) {
    for (const auto& [measurand, more] : next.columns) {
        Column& column = columns[measurand];
        put(column.numbers, count, more.numbers, expected);
        for (const auto& [label, often] : more.labels)
            column.labels[label] += often;
    }
    put(times, count, next.times, expected);
    for (const Tally& tally : next.tallies)
        note(tally);
    for (const auto& [names, often] : next.states)
        states[names] += often;
    count += next.count;
    failed += next.failed;
}

void Samples::note(const Tally& tally) {
    const auto known = std::ranges::find_if(tallies, [&](const Tally& other) {
        return other.status == tally.status && other.diagnostic.code == tally.diagnostic.code &&
               other.diagnostic.location == tally.diagnostic.location;
    });
    if (known == tallies.end())
        tallies.push_back(tally);
    else
        known->count += tally.count;
}

std::size_t Samples::bytes() const {
    constexpr std::size_t bytesOfLabel = 128;
    std::size_t sum = times.size() * sizeof(double) + states.size() * bytesOfLabel;
    for (const auto& [measurand, column] : columns)
        sum += column.numbers.size() * sizeof(double) + column.labels.size() * bytesOfLabel;
    return sum;
}

Sampler::Sampler(const Experiment& experiment)
    : experiment_(experiment), machine_(experiment.program, experiment.options), leaves_(experiment.outputs) {
}

Samples Sampler::draw(Span span) {
    guesses_.clear();
    room_ = span.size();
    forEachSample(experiment_.launch, machine_, experiment_.options.seed, span,
                  [this](std::uint64_t number, const Attempt& sample) { return take(number, sample); });
    return std::exchange(samples_, {});
}

bool Sampler::take(std::uint64_t number, const Attempt& sample) {
    World& world = machine_.world();
    if (const std::atomic<bool>* interrupted = experiment_.options.interrupted; interrupted && *interrupted)
        return false;
    for (Diagnostic& diagnostic : world.diagnostics) {
        const bool isCause = diagnostic.severity == Severity::Error;
        samples_.note({std::move(diagnostic), number, 1, isCause ? sample.status : ExitStatus::Done});
    }
    if (sample.status == ExitStatus::Done) {
        turn_ = 0;
        leaves_.visit(measuredIn(sample.result), [this](const Value& value) { record(value); });
        if (hasStates(sample.result.context))
            ++samples_.states[stateNamesOf(sample.result.context)];
        if (world.now > 0)
            put(samples_.times, samples_.count, world.now);
    } else {
        ++samples_.failed;
    }
    ++samples_.count;
    return true;
}

void Sampler::record(const Value& value) {
    Column& column = columnFor(value);
    if (const std::optional<double> x = estimateOf(value); x && std::isfinite(*x)) {
        column.numbers.reserve(room_);
        put(column.numbers, samples_.count, *x);
    } else {
        ++column.labels[labelOf(value)];
    }
}

Column& Sampler::columnFor(const Value& value) {
    if (turn_ == guesses_.size())
        guesses_.emplace_back();
    Guess& guess = guesses_[turn_++];
    const void* scale = scaleIdentityOf(value);
    if (guess.kind != value.kind() || guess.scale != scale || guess.steps != leaves_.steps()) [[unlikely]]
        guess = {leaves_.steps(), value.kind(), scale, &samples_.columns[{leaves_.path(), scaleOf(value)}]};
    return *guess.column;
}

} // namespace fumlvm::simulation
