#include "tools/cli/options.h"

#include "tools/session/entries.h"
#include "tools/session/measurements.h"
#include "vm/support/text.h"

#include <fmt/core.h>

namespace fumlvm::cli {
namespace {

std::uint32_t smallCount(const Arguments& arguments, std::string_view name, std::uint32_t otherwise) {
    constexpr std::uint64_t most = std::numeric_limits<std::uint32_t>::max();
    return static_cast<std::uint32_t>(std::min(arguments.count(name, otherwise, 1), most));
}

Durations durationsNamed(std::string_view name) {
    if (name == "max")
        return Durations::Maximum;
    if (name == "average")
        return Durations::Average;
    return name == "random" ? Durations::Random : Durations::Minimum;
}

StatedCorrelation correlationOf(const std::string& pair, const std::string& coefficient) {
    const std::vector<std::string_view> names = split(pair, ",");
    const std::optional<double> number = parseReal(trim(coefficient));
    if (names.size() != 2 || !number)
        throw Error("usage",
                    fmt::format("--correlate takes A,B=R, as in a,b=0.5, not '{}={}'", pair, coefficient));
    return {std::string(names[0]), std::string(names[1]), *number};
}

/// A watch may have = in its text, and a unit has none.
std::map<std::string, std::string> wantedUnitsOf(const Arguments& arguments) {
    std::map<std::string, std::string> units;
    for (const std::string_view given : arguments.texts("--convert")) {
        const std::size_t sign = given.rfind('=');
        if (sign == std::string_view::npos || trim(given.substr(sign + 1)).empty())
            throw Error("usage", fmt::format("--convert takes NAME=UNIT, as in speed=km/h, not '{}'", given));
        units[std::string(trim(given.substr(0, sign)))] = trim(given.substr(sign + 1));
    }
    return units;
}

double untilOf(Invocation& invocation) {
    const std::string text = invocation.arguments().text("--until");
    try {
        const double seconds = secondsIn(text, invocation.workspace());
        if (seconds < 0)
            throw Error("usage", "it is before the run starts");
        return seconds;
    } catch (const Error& error) {
        throw Error("usage", fmt::format("--until takes a time, not '{}': {}", text, error.what()),
                    error.diagnostic().remedy);
    }
}

} // namespace

Positional modelOperand() {
    return {"MODEL", "A UML file as Papyrus or MagicDraw saved it: .uml, .xmi, .mdxml or .mdzip."};
}

Positional entryOperand() {
    return {.name = "ENTRY",
            .help = "An activity, state machine, operation or active class: its name, the end of its "
                    "qualified name, or # and its xmi:id. It may be left out if there is only one.",
            .isOptional = true};
}

OptionGroup fileOptions() {
    const LoadLimits usual;
    return {
        "Files",
        {{"--pathmap", "NAME=DIR", "Look for pathmap://NAME/ in this folder.", true},
         {"--plugin", "FILE", "Load native operations from this shared library. Repeat it for each.", true},
         {"--max-file-size", "SIZE",
          fmt::format("Refuse a larger file or archive member (default {}M).", usual.fileBytes >> 20U)},
         {"--max-elements", "N",
          fmt::format("Refuse a model with more elements (default {}).", usual.elements)},
         {"--max-files", "N", fmt::format("Refuse a model of more files (default {}).", usual.files)}}};
}

Option defineOption() {
    return {"--define", "FILE",
            "Take units from this AADL file, or model with QUDV units. Repeat it for each file.", true};
}

OptionGroup quantityOptions() {
    return {"Quantities",
            {{"--uncertainty", "correlated|independent",
              "Remember the sources of uncertainty, so that x - x is exactly 0 (the default), or take every "
              "operand as independent."},
             {"--units", "convert|strict",
              "Convert between compatible units (the default), or refuse to mix scales and systems."},
             defineOption()}};
}

WorkspaceOptions workspaceOptionsOf(const Arguments& arguments) {
    WorkspaceOptions options;
    for (const auto& [name, folder] : arguments.assignments("--pathmap"))
        options.load.pathmaps[name] = folder;
    for (const std::string& file : arguments.texts("--plugin"))
        options.plugins.emplace_back(file);
    LoadLimits& limits = options.load.limits;
    limits.fileBytes = arguments.bytes("--max-file-size", limits.fileBytes);
    limits.elements = smallCount(arguments, "--max-elements", limits.elements);
    limits.files = smallCount(arguments, "--max-files", limits.files);
    if (arguments.text("--uncertainty") == "independent")
        options.quantities.uncertainty = UncertaintyMode::Independent;
    for (const auto& [pair, coefficient] : arguments.assignments("--correlate"))
        options.quantities.correlations.push_back(correlationOf(pair, coefficient));
    if (arguments.text("--units") == "strict")
        options.quantities.rules = UnitRules::Strict;
    options.compile.checksConstraints = arguments.has("--constraints");
    options.compile.isSketch = arguments.has("--sketch");
    options.compile.choices = arguments.texts("--choose");
    return options;
}

OptionGroup inputOptions() {
    return {
        "Inputs",
        {{"--in", "NAME=VALUE",
          "An input, read by its parameter's type: 3, text, '32.8 ± 0.003 ft', '10.000(2) s', '[1, 2]', "
          "'{x = 1, y = 2 m}'. self.PATH is an attribute of the entry's object. Repeat it for each input.",
          true},
         {"--send", "EVENT",
          "Send a signal or call, as EVENT [to PATH] [at TIME]: Start, 'SetLevel{level = 2 m}', 'open(3) to "
          "valve at 2 min'. Repeat it for each.",
          true},
         {"--watch", "EXPRESSION",
          "Follow a value through the run: an attribute such as tank.level, or \"self.inState('On')\". "
          "Repeat it for each.",
          true},
         {"--convert", "NAME=UNIT",
          "Give this output or watch in that unit: 'velocity=km/h'. Repeat it for each.", true},
         {"--max-series", "N",
          fmt::format(
              "Keep at most N values of each watch over time (default {} in JSON, and all in a file).",
              TimeSeries::usualLimit)},
         {"--default-inputs", "",
          "Give a missing input 0, false, \"\", the first literal, or a new object with such values."}}};
}

std::vector<GivenInput> assignmentsOf(const Arguments& arguments, std::string_view option) {
    std::vector<GivenInput> given;
    for (auto& [name, text] : arguments.assignments(option))
        given.push_back({std::move(name), std::move(text)});
    return given;
}

Stimuli stimuliOf(const Arguments& arguments, bool withSeries) {
    const std::size_t seriesLimit = arguments.count("--max-series", TimeSeries::usualLimit, 1);
    return {.inputs = assignmentsOf(arguments, "--in"),
            .usesPlaceholders = arguments.has("--default-inputs"),
            .events = arguments.texts("--send"),
            .watches = arguments.texts("--watch"),
            .seriesLimit = withSeries ? seriesLimit : 0,
            .units = wantedUnitsOf(arguments)};
}

void checkWantedUnits(Invocation& invocation) {
    for (const auto& [name, unit] : wantedUnitsOf(invocation.arguments())) {
        try {
            invocation.workspace().units().parse(unit);
        } catch (Error& error) {
            blameUser(error.diagnostic(), fmt::format("cannot convert '{}'", name));
            throw;
        }
    }
}

const Element& entryNamed(Invocation& invocation, std::string_view name) {
    const Element& entry =
        findEntry(invocation.workspace().model(), name, invocation.arguments().has("--send"));
    if (const Element* machine = enclosing(entry, Metaclass::StateMachine); machine && name.empty())
        invocation.report(
            Diagnostic{Severity::Note, "unknown-entry",
                       fmt::format("the file's one activity is run, and not the state machine '{}' around it",
                                   machine->label()),
                       "to run the machine, name it after the file", entry.location()});
    return entry;
}

Option noCheckOption() {
    return {"--no-check", "", "Do not look for mistakes of units and kinds before running."};
}

bool passesCheck(Invocation& invocation, const Launch& launch) {
    if (invocation.arguments().has("--no-check"))
        return true;
    const Diagnostics mistakes = launch.check();
    invocation.report(mistakes);
    return mistakes.empty();
}

Launch checkedLaunch(Invocation& invocation, const Element& element) {
    Launch launch(invocation.workspace().compiler(), invocation.workspace().quantities(), element);
    if (!passesCheck(invocation, launch))
        throw Reported{ExitStatus::Fault};
    return launch;
}

Option sketchOption() {
    return {"--sketch", "",
            "Read an unfinished diagram as its author meant it, with a note for each liberty taken."};
}

OptionGroup machineOptions() {
    return {
        "Execution",
        {{"--until", "TIME", "Stop at this simulated time: seconds, or a quantity such as '2 min'."},
         {"--durations", "min|max|average|random",
          "The time that an action takes if its duration constraint gives a range (default min)."},
         {"--seed", "N", "The seed of all that is random in the model (default 0)."},
         sketchOption(),
         {"--choose", "DECISION=BRANCH",
          "Take this branch where nothing in the model says which. Repeat it for one decision to give its "
          "answers in turn.",
          true}}};
}

OptionGroup limitOptions() {
    const RunOptions usual;
    return {"Limits",
            {{"--max-steps", "N", fmt::format("Stop after N node firings (default {}).", usual.maxSteps)},
             {"--max-depth", "N", fmt::format("Stop if calls nest deeper (default {}).", usual.maxDepth)},
             {"--max-memory", "SIZE",
              fmt::format("Stop if the run needs more memory (default {}M).", usual.maxMemory >> 20U)}}};
}

RunOptions runOptionsOf(Invocation& invocation) {
    const Arguments& arguments = invocation.arguments();
    RunOptions options;
    options.specialises = arguments.text("--engine") != "tokens";
    options.maxSteps = arguments.count("--max-steps", options.maxSteps);
    options.maxDepth = arguments.count("--max-depth", options.maxDepth, 1);
    options.maxMemory = arguments.bytes("--max-memory", options.maxMemory);
    options.durations = durationsNamed(arguments.text("--durations"));
    options.seed = arguments.count("--seed", options.seed);
    if (arguments.has("--until"))
        options.until = untilOf(invocation);
    options.interrupted = invocation.console().interrupted;
    options.input = &invocation.console().in;
    return options;
}

} // namespace fumlvm::cli
