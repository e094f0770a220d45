#include "tools/simulation/experiment.h"

namespace fumlvm::simulation {
namespace {

RunOptions shareable(RunOptions options) {
    options.reportsLeftovers = false;
    options.scheduler = nullptr;
    options.observer = nullptr;
    options.heartbeat = nullptr;
    options.input = nullptr;
    options.output = nullptr;
    return options;
}

} // namespace

Experiment::Experiment(const Launch& toRepeat, const RunOptions& with)
    : launch(toRepeat), program(launch.program()), quantities(launch.quantities()), options(shareable(with)),
      outputs(segmentsOf(launch)) {}

std::vector<PathSegment> segmentsOf(const Launch& launch) {
    if (!launch.entry().element)
        return {{.name = "value"}};
    std::vector<PathSegment> segments = segmentsOf(launch.entry().outputs);
    for (const Watch& watch : launch.watches())
        segments.push_back({static_cast<std::uint32_t>(segments.size()), watch.text()});
    return segments;
}

std::vector<Value> measuredIn(const WatchedResult& result) {
    std::vector<Value> values = result.outputs;
    values.insert(values.end(), result.watches.begin(), result.watches.end());
    return values;
}

RunOptions toFirstOrder(RunOptions options) {
    if (options.durations == Durations::Random)
        options.durations = Durations::Average;
    return options;
}

void beginSample(Machine& machine, const Quantities& quantities, std::uint64_t seed, std::uint64_t number) {
    machine.restart(Random(seed, number));
    quantities.setMode(machine.world(), UncertaintyMode::MonteCarlo);
}

Attempt attempt(const Launch& launch, Machine& machine, Director* director) {
    Attempt made;
    try {
        made.inputs = launch.prepare(machine, director);
        made.result = launch.sample(machine, made.inputs);
        made.status = statusOf(made.result.outcome);
    } catch (const Error& error) {
        machine.world().diagnostics.push_back(error.diagnostic());
        made.status = statusOf(error, ExitStatus::Unusable);
    }
    return made;
}

void forEachSample(const Launch& launch, Machine& machine, std::uint64_t seed, Span span,
                   const std::function<bool(std::uint64_t, const Attempt&)>& visit, Director* director) {
    for (std::uint64_t number = span.first; number < span.last; ++number) {
        beginSample(machine, launch.quantities(), seed, number);
        if (!visit(number, attempt(launch, machine, director)))
            return;
    }
}

} // namespace fumlvm::simulation
