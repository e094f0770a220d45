#include "tools/session/script.h"

#include "tools/session/status.h"
#include "vm/engine/events/clock.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {

void Performance::restart() {
    cues_.clear();
    sent_ = 0;
    inputs_.clear();
    values_.clear();
    series_.clear();
}

void Performance::prepare(const Script& script, Machine& machine, const Quantities& quantities) {
    restart();
    script_ = &script;
    double time = 0;
    for (const OutsideEvent& event : script.events) {
        OutsideEvent::Prepared prepared = event.prepare(machine, quantities);
        time = prepared.time.value_or(time);
        cues_.push_back({&event, std::move(prepared), time});
    }
    if (!std::ranges::is_sorted(cues_, {}, &Cue::time))
        std::ranges::stable_sort(cues_, {}, &Cue::time);
}

Driver* Performance::begin(std::span<const Value> inputs, bool withSeries) {
    if (!script_->watches.empty() || !script_->conversions.empty())
        inputs_.assign(inputs.begin(), inputs.end());
    // Those that are implied come last, and have none.
    const bool keepsSeries = withSeries && script_->seriesLimit > 0;
    if (keepsSeries || listener_)
        values_.resize(std::ranges::count(script_->watches, false, &Watch::isImplied));
    if (keepsSeries)
        series_.assign(values_.size(), TimeSeries(script_->seriesLimit));
    return cues_.empty() && values_.empty() ? nullptr : this;
}

std::optional<double> Performance::atRest(Machine& machine) {
    while (sent_ < cues_.size() && !isAfter(cues_[sent_].time, machine.world().now))
        if (const Cue& cue = cues_[sent_++]; cue.event->send(machine, cue.prepared))
            return std::nullopt;
    if (!values_.empty())
        noteMoment(machine);
    return sent_ < cues_.size() ? std::optional(cues_[sent_].time) : std::nullopt;
}

void Performance::noteMoment(Machine& machine) {
    World& world = machine.world();
    // What a watch draws must not change the run, which is the same with and without series.
    const Random random = world.random;
    const std::vector<Value> outputs = machine.outputs();
    const RunView run{machine.context(), outputs, inputs_};
    for (std::size_t i = 0; i < values_.size(); ++i) {
        values_[i] = {};
        try {
            if (listener_) // A report must not record what its plots evaluate as steps of the run.
                values_[i] = script_->watches[i].peek(machine, run);
            else if (!series_[i].cutOffAt())
                values_[i] = script_->watches[i].inspect(machine, run);
        } catch (const Error& error) {
            if (statusOf(error, ExitStatus::Fault) == ExitStatus::Limit)
                throw;
        }
    }
    world.random = random;
    noteValues(world.now);
}

void Performance::noteValues(double time) {
    for (std::size_t i = 0; i < series_.size(); ++i)
        series_[i].note(time, values_[i]);
    if (listener_)
        listener_->note(time, values_);
}

void Performance::end(Machine& machine, WatchedResult& result) {
    for (const Watch& watch : script_->watches)
        result.watches.push_back(lastValueOf(watch, machine, result));
    for (std::size_t i = 0; i < values_.size(); ++i)
        if (result.outcome == Outcome::Done || !result.watches[i].empty())
            values_[i] = result.watches[i];
    if (result.outcome == Outcome::Done || !std::ranges::all_of(values_, &Value::empty))
        noteValues(machine.world().now);
    reportOmissions(machine.world(), result.outcome);
    convertOutputs(machine, result);
    result.series = std::exchange(series_, {});
    restart();
}

/// A script would take the number for one in the wanted unit, so a failure is a fault and no mere warning.
void Performance::convertOutputs(Machine& machine, RunResult& result) const {
    const bool isDone = result.outcome == Outcome::Done;
    for (const auto& [output, name, converted] : script_->conversions) {
        const RunView run{result.context, result.outputs, inputs_};
        try {
            if (Value& value = result.outputs[output]; !value.empty())
                value = isDone ? converted.inspect(machine, run) : converted.evaluate(machine, run);
        } catch (Error& error) {
            error.diagnostic().message.insert(0, fmt::format("cannot convert '{}': ", name));
            machine.world().diagnostics.push_back(error.diagnostic());
            result.outcome = std::max(result.outcome, Outcome::Fault);
        }
    }
}

Value Performance::lastValueOf(const Watch& watch, Machine& machine, const RunResult& result) const {
    const RunView run{result.context, result.outputs, inputs_};
    const bool isDone = result.outcome == Outcome::Done;
    try {
        return isDone ? watch.inspect(machine, run) : watch.evaluate(machine, run);
    } catch (const Error& error) {
        Diagnostic warning = error.diagnostic();
        warning.severity = Severity::Warning;
        warning.message =
            fmt::format("the watch '{}' has no value at the end: {}", watch.text(), error.what());
        if (isDone)
            machine.world().diagnostics.push_back(std::move(warning));
        return {};
    }
}

void Performance::reportOmissions(World& world, Outcome outcome) const {
    if (outcome == Outcome::Done && sent_ < cues_.size())
        world.diagnostics.push_back(
            {Severity::Note, "unsent",
             fmt::format("the run ended at {:.15g} s, before '{}'{} was due", world.now,
                         cues_[sent_].event->text(),
                         sent_ + 1 < cues_.size()
                             ? fmt::format(", the first of {} more events,", cues_.size() - sent_)
                             : "")});
    for (std::size_t i = 0; i < series_.size(); ++i)
        if (const std::optional<double> time = series_[i].cutOffAt())
            world.diagnostics.push_back(
                {Severity::Warning, "limit",
                 fmt::format("the series of '{}' is full, and has no change from {:.15g} s on",
                             script_->watches[i].text(), *time),
                 fmt::format("raise --max-series, which is {}", script_->seriesLimit)});
}

} // namespace fumlvm
