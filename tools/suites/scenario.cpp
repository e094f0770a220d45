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
}

Scenario::Cue Scenario::prepare(const CompiledTest::Step& step, Machine& machine) const try {
    Cue cue;
    if (step.event)
        cue.event = step.event->prepare(machine, compiled_.launch.quantities());
    if (step.wait)
        cue.wait =
            machine.evaluate(*compiled_.inSeconds, {}, std::array{machine.evaluate(*step.wait)}).asReal();
    return cue;
} catch (Error& error) {
    error.diagnostic().message.insert(0, fmt::format("step {}: ", step.number));
    error.diagnostic().location = step.location;
    throw;
}

void Scenario::release() {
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
    while (const CompiledTest::Step* step = pending()) {
        if (!due_)
            due_ = dueTimeOf(*step, now);
        if (*due_ > now)
            return due_;
        if (step->event && !std::exchange(hasSent_, true)) {
            earlierDiagnostics_ = machine.world().diagnostics.size();
            if (step->event->send(machine, cues_[records_.size()].event))
                return std::nullopt;
        }
        conclude(*step, machine);
    }
    machine.stop();
    return std::nullopt;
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
    hasFailed_ = !check_(step, inputs_);
    world.random = random;
    records_.push_back({world.now, statesOf(machine.context())});
    due_.reset();
    hasSent_ = false;
}

} // namespace fumlvm::suites
