#include "tools/cli/progress.h"
#include "tools/cli/simulation.h"
#include "tools/session/model_output.h"
#include "tools/session/trace.h"
#include "tools/session/value_tree.h"
#include "tools/simulation/series_csv.h"
#include "vm/runtime/active_states.h"
#include "vm/support/file.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>

namespace fumlvm::cli {
namespace {

/// One run of an entry, with all that must live as long as its machine.
class EntryRun {
public:
    EntryRun(Invocation& invocation, const Element& element)
        : invocation_(invocation), arguments_(invocation.arguments()),
          launch_(checkedLaunch(invocation, element)), output_(targetOfModel()) {}

    ExitStatus perform() {
        RunOptions options = connected(runOptionsOf(invocation_));
        const bool hasShortFile = arguments_.has("--series") && arguments_.has("--max-series");
        Stimuli stimuli = stimuliOf(arguments_, invocation_.wantsJson() || hasShortFile);
        stimuli.isTabulated = wantsMonteCarlo(arguments_) || arguments_.has("--budget");
        launch_.give(stimuli);
        if (wantsMonteCarlo(arguments_))
            return simulate(invocation_, launch_, options);
        options.heartbeat = [this, until = options.until] { showProgress(until); };
        Machine& machine = machine_.emplace(launch_.program(), options);
        prepareReplay(invocation_, machine);
        if (seriesFile_)
            Launch::follow(machine, series_.emplace(seriesFile_->stream(), launch_.watches(),
                                                    hasShortFile ? stimuli.seriesLimit : SIZE_MAX));
        if (trace_)
            trace_->follow(machine.world());
        const std::vector<Value> inputs = preparedInputs(machine);
        WatchedResult result = launch_.run(machine, inputs);
        progress_.yield(true);
        result.outcome = invocation_.allowForInterruption(result.outcome);
        seconds_ = std::chrono::duration<double>(Clock::now() - started_).count();
        if (series_)
            series_->flush();
        showResult(machine, result);
        invocation_.report(machine.world().diagnostics);
        if (trace_) {
            trace_->end(result.outcome);
            traceFile_->commit();
        }
        if (seriesFile_)
            seriesFile_->commit();
        if (arguments_.has("--listing"))
            writeFile(arguments_.text("--listing"), machine.disassemble());
        return statusOf(result.outcome);
    }

private:
    using Clock = std::chrono::steady_clock;
    static constexpr std::size_t mostObjectsShown = 20;

    std::ostream* targetOfModel() {
        const Console& console = invocation_.console();
        if (invocation_.wantsJson())
            return nullptr;
        return console.outIsTerminal ? &terminal_.stream() : &console.out;
    }

    void showProgress(std::optional<double> until) {
        progress_.show([&] {
            const double now = machine_->world().now;
            std::string steps = fmt::format("{} steps", machine_->statistics().steps);
            if (now == 0)
                return steps;
            return until ? fmt::format("{}, at {:.6g} of {:.6g} s of simulated time ({:.0f} %)", steps, now,
                                       *until, 100 * now / *until)
                         : fmt::format("{}, at {:.6g} s of simulated time", steps, now);
        });
    }

    RunOptions connected(RunOptions options) {
        options.output = &output_.stream();
        if (arguments_.has("--schedule"))
            options.scheduler = &scheduler_.emplace(arguments_.count("--schedule", 0));
        if (arguments_.has("--listing"))
            invocation_.workspace().refuseToOverwrite(arguments_.text("--listing"));
        if (arguments_.has("--series"))
            openSeriesFile(arguments_.text("--series"));
        if (arguments_.has("--trace")) {
            const std::string path = arguments_.text("--trace");
            invocation_.workspace().refuseToOverwrite(path);
            options.observer = &trace_.emplace(traceFile_.emplace(path).stream(), *entry_.element);
        }
        return options;
    }

    void openSeriesFile(const std::string& path) {
        if (!arguments_.has("--watch"))
            throw Error("usage", "--series writes what is watched, and nothing is", "add --watch EXPRESSION");
        invocation_.workspace().refuseToOverwrite(path);
        seriesFile_.emplace(path);
    }

    std::vector<Value> preparedInputs(Machine& machine) {
        try {
            return launch_.prepare(machine);
        } catch (const Error& error) {
            invocation_.report(error.diagnostic());
            throw Reported{ExitStatus::Unusable};
        }
    }

    /// Values that are too large to print are a limit like any other: all else is still shown.
    void showResult(Machine& machine, WatchedResult& result) {
        const JsonWriter before = invocation_.json();
        try {
            invocation_.wantsJson() ? writeJson(machine, result) : print(machine, result);
        } catch (const Error& error) {
            machine.world().diagnostics.push_back(error.diagnostic());
            result = {{Outcome::Limit, std::vector<Value>(result.outputs.size())}};
            showsObjects_ = false;
            invocation_.json() = before;
            invocation_.wantsJson() ? writeJson(machine, result) : print(machine, result);
        }
        showBudget(invocation_, simulation::segmentsOf(launch_), simulation::measuredIn(result));
    }

    Value wantedObjects(World& world) const {
        return showsObjects_ ? liveObjects(world, invocation_.workspace().registry()) : Value();
    }

    /// In fUML, what a streaming parameter has passed on is not among an execution's outputs.
    void writeOutputs(ValueWriter& writer, const RunResult& result, bool streams) const {
        Elements parameters;
        std::vector<Value> values;
        for (std::size_t i = 0; i < entry_.outputs.size(); ++i)
            if (entry_.outputs[i]->flag("isStream") == streams) {
                parameters.push_back(entry_.outputs[i]);
                values.push_back(result.outputs[i]);
            }
        writer.writeByName(parameters, values);
    }

    void writeJson(Machine& machine, const WatchedResult& result) {
        JsonWriter& json = invocation_.json();
        json.key("entry")
            .string(entry_.element->qualifiedName())
            .key("outcome")
            .string(nameOf(result.outcome));
        ValueWriter values(json.key("outputs"));
        annotateWithBudgets(arguments_, values);
        writeOutputs(values, result, false);
        if (std::ranges::any_of(entry_.outputs,
                                [](const Element* output) { return output->flag("isStream"); })) {
            json.key("streams");
            writeOutputs(values, result, true);
        }
        values.writeWatched(launch_.watches(), result);
        if (isOfSystem(result))
            writeTree(json, values, machine.world(), result.context);
        if (showsObjects_ || values.hasPostponed()) {
            json.key("objects");
            values.writeObjects(wantedObjects(machine.world()));
        }
        json.key("stdout").string(output_.kept()).key("time").real(machine.world().now);
        const RunStatistics statistics = machine.statistics();
        json.key("stats").beginObject().key("seconds").real(seconds_).key("steps").count(statistics.steps);
        json.key("specialisedSteps").count(statistics.specialisedSteps).end();
        if (output_.isTruncated())
            invocation_.report(
                Diagnostic{.severity = Severity::Warning,
                           .code = "limit",
                           .message = fmt::format("'stdout' has only the first {} bytes of the model's text",
                                                  ModelOutput::mostKept),
                           .remedy = "without --json, all of it is printed"});
    }

    bool isOfSystem(const RunResult& result) const {
        return entry_.commissioning && placementOf(result.context);
    }

    std::string textOfObjects(World& world, const WatchedResult& result) const {
        if (showsObjects_)
            return objectsText(
                std::array{wantedObjects(world), hasStates(result.context) ? result.context : Value()},
                std::numeric_limits<std::size_t>::max(), true);
        std::vector<Value> shown = result.outputs;
        shown.push_back(result.context);
        shown.insert(shown.end(), result.watches.begin(), result.watches.end());
        return objectsText(shown, mostObjectsShown);
    }

    /// Objects that are no parts of it follow its tree.
    std::string systemText(World& world, const WatchedResult& result) const {
        std::string text = treeText(world, result.context, showsObjects_);
        std::vector<Value> others;
        for (const Value& values : showsObjects_ ? std::vector{wantedObjects(world)} : result.outputs)
            std::ranges::copy_if(values.items(), std::back_inserter(others), std::not_fn(placementOf));
        text +=
            objectsText(others, showsObjects_ ? std::numeric_limits<std::size_t>::max() : mostObjectsShown,
                        showsObjects_);
        const bool hasVerdicts = result.verdicts && !result.verdicts->empty();
        return hasVerdicts ? text + "\n" + verdictsText(*result.verdicts, showsObjects_) : text;
    }

    void print(Machine& machine, const WatchedResult& result) {
        std::ostream& out = invocation_.console().out;
        std::string text = outputsText(entry_.outputs, result.outputs, result.outcome == Outcome::Done);
        text += watchesText(launch_.watches(), result.watches, result.outcome == Outcome::Done);
        const std::string objects =
            isOfSystem(result) ? systemText(machine.world(), result) : textOfObjects(machine.world(), result);
        text += text.empty() || objects.empty() ? objects : "\n" + objects;
        if (machine.world().now > 0)
            text += fmt::format("{}(after {:.15g} s of simulated time)\n", objects.empty() ? "" : "\n",
                                machine.world().now);
        out << (output_.endsInsideLine() && !text.empty() ? "\n" : "") << text << std::flush;
        if (arguments_.has("--stats"))
            invocation_.console().err
                << fmt::format("{} steps, {} of them specialised, in {:.6f} s\n", machine.statistics().steps,
                               machine.statistics().specialisedSteps, seconds_);
    }

    Invocation& invocation_;
    const Arguments& arguments_;
    Clock::time_point started_ = Clock::now();
    double seconds_ = 0;
    bool showsObjects_ = arguments_.has("--objects");
    Launch launch_;
    const Entry& entry_ = launch_.entry();
    Progress progress_{invocation_.console(), "steps", 0};
    SharedTerminal terminal_{invocation_.console().out, progress_};
    ModelOutput output_;
    std::optional<RandomScheduler> scheduler_;
    std::optional<AtomicFile> seriesFile_;
    std::optional<AtomicFile> traceFile_;
    std::optional<TraceWriter> trace_;
    std::optional<Machine> machine_;
    std::optional<simulation::SeriesCsv> series_;
};

ExitStatus run(Invocation& invocation) {
    checkSimulationOptions(invocation.arguments());
    invocation.loadModel();
    checkWantedUnits(invocation);
    return EntryRun(invocation, entryNamed(invocation, invocation.arguments().text("ENTRY"))).perform();
}

} // namespace

Command runCommand() {
    OptionGroup execution = machineOptions();
    execution.options.push_back(noCheckOption());
    execution.options.push_back(
        {"--schedule", "SEED",
         "Take another order that fUML and PSSM allow: the same one for the same seed."});
    execution.options.push_back(
        {"--constraints", "", "Evaluate the model's invariants, preconditions and postconditions."});
    OptionGroup sampling = shardedSamplingOptions("The file of the shard.");
    sampling.options.push_back(replayOption());
    return {.name = "run",
            .summary = "Run an activity, state machine, operation, active class, block or instance.",
            .description = "It goes on until nothing more can happen, then prints the outputs, watches and "
                           "states. Ctrl-C stops it and "
                           "shows what was computed.",
            .operands = {modelOperand(), entryOperand()},
            .groups = {inputOptions(),
                       {"Results",
                        {{"--objects", "", "Also show the live objects that the run made, oldest first."},
                         {"--trace", "FILE",
                          "Write each action, state, transition and event to FILE, as JSON Lines."},
                         {"--series", "FILE", "Write the watched values over time to FILE, as CSV."},
                         {"--listing", "FILE",
                          "Write the register code of the run's expressions and hot loops to FILE."},
                         {"--stats", "", "Show the number of steps and the time they took."}}},
                       uncertaintyOptions(),
                       sampling,
                       execution,
                       limitOptions(),
                       fileOptions()},
            .examples =
                {"activities/toy_car/toy_car.uml Experiment",
                 "activities/toy_car/toy_car.uml Velocity --in 'start=0 m' --in 'end=32.8 ± 0.003 ft' --in "
                 "'duration=10.000(2) s'"},
            .perform = run};
}

} // namespace fumlvm::cli
