#include "tools/simulation/experiment.h"

namespace fumlvm::simulation {
namespace {

RunOptions shareable(RunOptions options) {
    options.reportsLeftovers = false;
    options.scheduler = nullptr;
    options.observer = nullptr;
    options.input = nullptr;
    options.output = nullptr;
    return options;
}

} // namespace

Experiment experimentOf(Compiler& compiler, const Quantities& quantities, const Entry& entry, Inputs inputs,
                        RunOptions options) {
    auto perform = [entry, inputs = std::move(inputs)](Machine& machine) {
        return machine.run(entry, inputs.evaluate(machine));
    };
    return {compiler.finish(), quantities, shareable(options), segmentsOf(entry.outputs), std::move(perform)};
}

Experiment experimentOf(Compiler& compiler, const Quantities& quantities, const Routine& expression,
                        RunOptions options) {
    auto perform = [entry = Entry{.routine = &expression, .outputs = {nullptr}}](Machine& machine) {
        return machine.run(entry, {});
    };
    return {compiler.finish(), quantities, shareable(options), {{.name = "value"}}, std::move(perform)};
}

} // namespace fumlvm::simulation
