#include "tools/cli/simulation.h"
#include "tools/session/model_output.h"
#include "tools/session/values.h"

namespace fumlvm::cli {
namespace {

void showValue(Invocation& invocation, const Value& value, const ModelOutput& output) {
    if (!invocation.wantsJson()) {
        invocation.console().out << (output.endsInsideLine() ? "\n" : "")
                                 << (value.empty() ? "(no value)" : toText(value)) << '\n';
        return;
    }
    ValueWriter writer(invocation.json().key("value"));
    annotateWithBudgets(invocation.arguments(), writer);
    writer.write(value);
    invocation.json().key("stdout").string(output.kept());
}

ExitStatus evaluate(Invocation& invocation, RunOptions options) {
    Compiler& compiler = invocation.workspace().compiler();
    const Routine& routine =
        *compiler.expression(invocation.arguments().text("EXPRESSION"), {.isTyped = true}).routine;
    const Launch launch(compiler, invocation.workspace().quantities(), routine);
    if (wantsMonteCarlo(invocation.arguments()))
        return simulate(invocation, launch, options);
    ModelOutput output(invocation.wantsJson() ? nullptr : &invocation.console().out);
    options.output = &output.stream();
    Machine machine(launch.program(), options);
    prepareReplay(invocation, machine);
    const RunResult result = launch.run(machine, launch.prepare(machine));
    if (result.outcome != Outcome::Done)
        throw Error(machine.world().diagnostics.back());
    const Value& value = result.outputs.front();
    showValue(invocation, value, output);
    showBudget(invocation, simulation::segmentsOf(launch), result.outputs);
    invocation.report(machine.world().diagnostics);
    return statusOf(invocation.allowForInterruption(Outcome::Done));
}

ExitStatus eval(Invocation& invocation) {
    const RunOptions options = runOptionsOf(invocation);
    invocation.workspace();
    checkSimulationOptions(invocation.arguments());
    // From here on, the expression is the model, and its mistakes are faults.
    try {
        return evaluate(invocation, options);
    } catch (const Error& error) {
        invocation.report(error.diagnostic());
        return statusOf(error, ExitStatus::Fault);
    }
}

} // namespace

Command evalCommand() {
    OptionGroup execution = machineOptions();
    std::erase_if(execution.options, [](const Option& option) { return option.name != "--seed"; });
    OptionGroup uncertainty = uncertaintyOptions();
    std::erase_if(uncertainty.options, [](const Option& option) { return option.name == "--correlate"; });
    OptionGroup sampling = samplingOptions();
    sampling.options.push_back(replayOption());
    return {.name = "eval",
            .summary = "Evaluate an expression.",
            .description = "The language is that of guards, opaque actions and derived attributes.",
            .operands = {{"EXPRESSION", "In quotes, so that the shell leaves it alone."}},
            .groups = {uncertainty, sampling, execution, limitOptions(), fileOptions()},
            .examples = {"'(10 ± 0.001) m / 10.000(2) s'", "\"(60 mph).convertTo('km/h')\""},
            .perform = eval};
}

} // namespace fumlvm::cli
