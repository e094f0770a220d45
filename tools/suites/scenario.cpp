#include "tools/suites/scenario.h"

#include "vm/engine/events/clock.h"
#include "vm/runtime/active_states.h"

#include <fmt/core.h>

#include <cmath>

namespace fumlvm::suites {

std::string momentOf(const CompiledTest::Step& step, double now) {
    return fmt::format("step {}, at {:.12g} s", step.number, now);
}

void Scenario::prepare(Machine& machine, std::span<const Value> inputs) {
    release();
    std::vector<Cue> cues;
    cues.reserve(compiled_.steps.size());
    for (const CompiledTest::Step& step : compiled_.steps)
        cues.push_back(prepare(step, machine));
    cues_ = std::move(cues);
    inputs_.assign(inputs.begin(), inputs.end());
    open(compiled_.claims, spansOf(compiled_.claims, machine), 0);
}

Scenario::Cue Scenario::prepare(const CompiledTest::Step& step, Machine& machine) const try {
    Cue cue;
    if (step.event)
        cue.event = step.event->prepare(machine, compiled_.launch.quantities());
    if (step.wait)
        cue.wait = secondsOf(*step.wait, machine);
    cue.spans = spansOf(step.claims, machine);
    return cue;
} catch (Error& error) {
    error.diagnostic().message.insert(0, fmt::format("step {}: ", step.number));
    error.diagnostic().location = step.location;
    throw;
}

double Scenario::secondsOf(const Routine& duration, Machine& machine) const {
    return machine.evaluate(*compiled_.inSeconds, {}, std::array{machine.evaluate(duration)}).asReal();
}

std::vector<double> Scenario::spansOf(std::span<const CompiledTest::Claim> claims, Machine& machine) const {
    std::vector<double> spans;
    for (const CompiledTest::Claim& claim : claims) {
        try {
            spans.push_back(claim.within ? secondsOf(*claim.within, machine) : HUGE_VAL);
        } catch (Error& error) {
            error.diagnostic().location = compiled_.test.at(*claim.written->within);
            throw;
        }
    }
    return spans;
}

void Scenario::release() {
    monitor_ = {};
    inputs_.clear();
    cues_.clear();
    records_.clear();
    due_.reset();
    hasSent_ = hasFailed_ = false;
    earlierDiagnostics_ = 0;
}

const CompiledTest::Step* Scenario::pending() const {
    return !hasFailed_ && records_.size() < cues_.size() ? &compiled_.steps[records_.size()] : nullptr;
}

std::optional<double> Scenario::atRest(Machine& machine) {
    const double now = machine.world().now;
    look(machine.world());
    while (const CompiledTest::Step* step = pending()) {
        if (!due_) {
            due_ = dueTimeOf(*step, now);
            open(step->claims, cues_[records_.size()].spans, now);
            look(machine.world());
            continue;
        }
        if (*due_ > now)
            return letTimePass(machine, due_);
        if (step->event && !std::exchange(hasSent_, true)) {
            earlierDiagnostics_ = machine.world().diagnostics.size();
            if (step->event->send(machine, cues_[records_.size()].event))
                return std::nullopt;
        }
        conclude(*step, machine);
    }
    if (compiled_.steps.empty() && !hasFailed_)
        return letTimePass(machine, std::nullopt);
    machine.stop();
    return std::nullopt;
}

void Scenario::open(std::span<const CompiledTest::Claim> claims, std::span<const double> spans, double now) {
    for (std::size_t i = 0; i < claims.size(); ++i)
        monitor_.open(claims[i], now + spans[i]);
}

void Scenario::look(World& world) {
    const Random random = world.random;
    reject(monitor_.look(world.now, [this](const auto& claim) { return referee_.holds(claim, inputs_); }));
    world.random = random;
}

/// Only the first failure counts.
void Scenario::reject(const CompiledTest::Claim* claim) {
    if (claim && !hasFailed_) {
        referee_.reject(*claim);
        hasFailed_ = true;
    }
}

/// A deadline has passed only now, as a step may have sent something at its very moment.
std::optional<double> Scenario::letTimePass(Machine& machine, std::optional<double> until) {
    reject(monitor_.overdueAt(machine.world().now));
    if (hasFailed_)
        machine.stop();
    return monitor_.bounded(until);
}

double Scenario::dueTimeOf(const CompiledTest::Step& step, double now) const {
    const Cue& cue = cues_[records_.size()];
    const double due = cue.event.time.value_or(now + cue.wait);
    if (isAfter(now, due))
        throw Error("bad-input", fmt::format("'{}' is to be sent in the past", step.event->text()),
                    "put the steps in the order of their times", step.location);
    if (!std::isfinite(due))
        throw Error("overflow", "the simulated time is too large for a Real", "wait less long",
                    step.location);
    return due;
}

void Scenario::conclude(const CompiledTest::Step& step, Machine& machine) {
    World& world = machine.world();
    for (std::size_t i = earlierDiagnostics_; step.event && i < world.diagnostics.size(); ++i) {
        if (Diagnostic& diagnostic = world.diagnostics[i]; diagnostic.code == "discarded") {
            diagnostic.message.insert(0, momentOf(step, world.now) + ": ");
            diagnostic.location = step.location;
        }
    }
    // What an assertion draws must not change the run, which `fumlvm run` can then repeat.
    const Random random = world.random;
    reject(monitor_.close(step.claims));
    hasFailed_ = hasFailed_ || !referee_.passes(step, inputs_);
    world.random = random;
    records_.push_back({world.now, statesOf(machine.context())});
    due_.reset();
    hasSent_ = false;
}

} // namespace fumlvm::suites
