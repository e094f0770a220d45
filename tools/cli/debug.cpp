#include "tools/cli/options.h"
#include "tools/debug/shell.h"
#include "tools/session/model_output.h"

#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <iostream>

namespace fumlvm::cli {
namespace {

std::vector<debug::Setup::Setting> settingsToSave(const Arguments& arguments, const RunOptions& options) {
    using Kind = debug::Setup::Setting::Kind;
    const auto number = [&](std::string_view option, std::uint64_t value) {
        return arguments.has(option) ? std::vector{std::to_string(value)} : std::vector<std::string>();
    };
    return {{"model", Kind::Files, arguments.texts("MODEL")},
            {"define", Kind::Files, arguments.texts("--define")},
            {"plugin", Kind::Files, arguments.texts("--plugin")},
            {"pathmap", Kind::Folders, arguments.texts("--pathmap")},
            {"uncertainty", Kind::Text, arguments.texts("--uncertainty")},
            {"units", Kind::Text, arguments.texts("--units")},
            {"durations", Kind::Text, arguments.texts("--durations")},
            {"until", Kind::Text, arguments.texts("--until")},
            {"seed", Kind::Number, number("--seed", options.seed)},
            {"max-depth", Kind::Number, number("--max-depth", options.maxDepth)}};
}

debug::Setup setupToDebug(Invocation& invocation) {
    const Arguments& arguments = invocation.arguments();
    invocation.loadModel();
    const Element& entry = entryNamed(invocation, arguments.text("ENTRY"));
    const RunOptions options = runOptionsOf(invocation);
    return {.workspace = invocation.workspace(),
            .entry = entry,
            .stimuli = stimuliOf(arguments),
            .options = options,
            .schedule =
                arguments.has("--schedule") ? std::optional(arguments.count("--schedule", 0)) : std::nullopt,
            .checksFirst = !arguments.has("--no-check"),
            .settings = settingsToSave(arguments, options)};
}

debug::Terminal::Kind kindOfTerminal(const Invocation& invocation) {
    using Kind = debug::Terminal::Kind;
    const Console& console = invocation.console();
    if (invocation.wantsJson() || &console.in != &std::cin || isatty(STDIN_FILENO) != 1)
        return Kind::Script;
    return console.outIsTerminal ? Kind::Editing : Kind::Plain;
}

ExitStatus debugEntry(Invocation& invocation) {
    debug::Debuggee debuggee(setupToDebug(invocation));
    if (!passesCheck(invocation, debuggee.launch))
        return ExitStatus::Fault;
    const Console& console = invocation.console();
    ModelOutput transcript;
    std::ostream& out = invocation.wantsJson() ? transcript.stream() : console.out;
    // This is the one command that goes on after Ctrl-C, and so the one that clears the flag.
    const debug::Terminal terminal{kindOfTerminal(invocation), console.in, out,
                                   [&](const Diagnostic& diagnostic) {
                                       out.flush();
                                       invocation.report(diagnostic);
                                   },
                                   console.interrupted};
    // Only Ctrl-C leads to the prompt. These have nothing to save first.
    if (terminal.kind != debug::Terminal::Kind::Script)
        for (const int signal : {SIGTERM, SIGHUP})
            std::signal(signal, SIG_DFL);
    const ExitStatus status = debug::converse(debuggee, terminal);
    if (invocation.wantsJson())
        invocation.json().key("transcript").string(transcript.kept());
    return status;
}

OptionGroup inputsToDebug() {
    OptionGroup inputs = inputOptions();
    std::erase_if(inputs.options, [](const Option& option) {
        return option.name != "--in" && option.name != "--send" && option.name != "--default-inputs";
    });
    inputs.options.push_back(
        {"--watch", "EXPRESSION", "Show its value at each halt. Repeat it for each.", true});
    return inputs;
}

} // namespace

Command debugCommand() {
    OptionGroup execution = machineOptions();
    execution.options.push_back(noCheckOption());
    execution.options.push_back({"--schedule", "SEED", "Take the order that 'run' takes with this seed."});
    execution.options.push_back(
        {"--constraints", "", "Evaluate the model's invariants, preconditions and postconditions."});
    return {.name = "debug",
            .summary = "Halt a run, step through it forwards and backwards, and send it events.",
            .description =
                "It halts before the first action or state, and reads commands from the terminal or "
                "from a script on standard input. The command 'help' lists them.",
            .operands = {modelOperand(), entryOperand()},
            .groups = {inputsToDebug(), quantityOptions(), execution, limitOptions(), fileOptions()},
            .examples = {"activities/thermostat/thermostat.uml Thermostat --watch temperature"},
            .perform = debugEntry};
}

} // namespace fumlvm::cli
