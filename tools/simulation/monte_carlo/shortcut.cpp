#include "tools/simulation/monte_carlo/shortcut.h"

#include "tools/session/values.h"
#include "vm/runtime/active_states.h"

#include <cmath>

namespace fumlvm::simulation {

std::optional<Shortcut> Shortcut::of(const Experiment& experiment) {
    Shortcut shortcut;
    if (!experiment.options.specialises || !shortcut.record(experiment))
        return std::nullopt;
    return shortcut;
}

bool Shortcut::record(const Experiment& experiment) {
    seed_ = experiment.options.seed;
    // Only the natives write to the tape, and specialised code is free to do without them.
    RunOptions options = experiment.options;
    options.specialises = false;
    Machine machine(experiment.program, options);
    World& world = machine.world();
    experiment.quantities.setMode(world, UncertaintyMode::MonteCarlo);
    auto& tape = world.state<measurement::Tape>();
    tape.start(world.random);
    WatchedResult result;
    try {
        result = experiment.perform(machine);
    } catch (const Error&) {
        return false;
    }
    if (result.outcome != Outcome::Done || !world.diagnostics.empty() || !tape.isFaithful(world.random))
        return false;
    tape_ = tape;
    time_ = world.now;
    if (hasStates(result.context))
        states_ = stateNamesOf(result.context);
    bool areAllKnown = true;
    Leaves leaves(experiment.outputs);
    leaves.visit(measuredIn(result), [&](const Value& value) {
        Output& output = outputs_.emplace_back(Output{{leaves.path(), scaleOf(value)}});
        if (const UReal* number = numberIn(value))
            output.slot = tape_.slotOf(*number);
        else if (const std::optional<double> x = estimateOf(value); x && std::isfinite(*x))
            output.slot = tape_.slotOf(*x);
        else if (value.is(ValueKind::Native) && !unitIn(value))
            areAllKnown = false; // An unfinished quantity may have a drawn number in its text.
        else
            output.label = labelOf(value);
    });
    return areAllKnown;
}

std::optional<Samples> Shortcut::draw(Span span) const {
    Samples samples{.count = span.size()};
    samples.times.assign(time_ > 0 ? span.size() : 0, time_);
    if (states_)
        samples.states[*states_] = span.size();
    std::vector<std::pair<measurement::Tape::Slot, double*>> targets;
    for (const auto& [measurand, slot, label] : outputs_) {
        Column& column = samples.columns[measurand];
        column.numbers.resize(slot ? span.size() : 0);
        if (slot)
            targets.emplace_back(*slot, column.numbers.data());
        else
            column.labels[label] = span.size();
    }
    std::vector<double> slots;
    for (std::uint64_t i = 0; i < span.size(); ++i) {
        Random random(seed_, span.first + i);
        if (!tape_.replay(random, slots))
            return std::nullopt;
        for (const auto& [slot, numbers] : targets)
            numbers[i] = slots[slot];
    }
    return samples;
}

} // namespace fumlvm::simulation
