#include "tools/simulation/monte_carlo/shortcut.h"

#include <algorithm>

namespace fumlvm::simulation {
namespace {

bool areSame(const Samples& a, const Samples& b) {
    const auto isSame = [](const auto& x, const auto& y) {
        return x.first == y.first && x.second.numbers == y.second.numbers &&
               x.second.labels == y.second.labels;
    };
    return a.count == b.count && a.failed == b.failed && a.times == b.times &&
           std::ranges::equal(a.columns, b.columns, isSame);
}

} // namespace

std::optional<Shortcut> Shortcut::of(const Experiment& experiment) {
    Shortcut shortcut;
    if (!experiment.options.specialises || !shortcut.record(experiment))
        return std::nullopt;
    // Had a drawn number happened to equal a constant, other samples would show it.
    constexpr Span trial{1, 4};
    const std::optional<Samples> replayed = shortcut.draw(trial);
    if (!replayed || !areSame(*replayed, Sampler(experiment).draw(trial)))
        return std::nullopt;
    return shortcut;
}

bool Shortcut::record(const Experiment& experiment) {
    seed_ = experiment.options.seed;
    Machine machine(experiment.program, experiment.options);
    World& world = machine.world();
    experiment.quantities.setMode(world, UncertaintyMode::MonteCarlo);
    auto& tape = world.state<measurement::Tape>();
    Random random = world.random;
    tape.start();
    RunResult result;
    try {
        result = experiment.perform(machine);
    } catch (const Error&) {
        return false;
    }
    if (result.outcome != Outcome::Done || !world.diagnostics.empty() || !tape.isRecording())
        return false;
    tape_ = tape;
    Leaves leaves(experiment.outputs);
    leaves.visit(result.outputs, [&](const Value& value) {
        Output& output = outputs_.emplace_back(Output{{leaves.path(), scaleOf(value)}});
        if (const std::optional<double> x = estimateOf(value))
            output.slot = tape_.slotOf(*x);
        else
            output.label = labelOf(value);
    });
    time_ = world.now;
    // Whatever else draws, as random() and random durations do, leaves the generator elsewhere.
    std::vector<double> slots;
    return tape_.replay(random, slots) && random() == world.random();
}

std::optional<Samples> Shortcut::draw(Span span) const {
    Samples samples{.count = span.size()};
    samples.times.assign(time_ > 0 ? span.size() : 0, time_);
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
