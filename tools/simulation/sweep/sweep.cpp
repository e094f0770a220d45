#include "tools/simulation/sweep/sweep.h"

#include "tools/session/entries.h"
#include "tools/session/model_output.h"
#include "tools/session/values.h"
#include "tools/simulation/result_json.h"
#include "vm/runtime/active_states.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::simulation {
namespace {

constexpr std::uint32_t noOutput = std::numeric_limits<std::uint32_t>::max();

Field timeField(double seconds) {
    return {noOutput, "simulated time", {.type = "Time", .unit = "s"}, seconds};
}

void addFields(std::vector<Field>& fields, const Path& path, const Value& value) {
    const std::uint32_t output = path.front().index;
    const std::string name = toText(path);
    if (const UReal* number = numberIn(value)) {
        fields.push_back({output, name, scaleOf(value), number->x()});
        fields.push_back({output, fmt::format("u({})", name), fields.back().scale, number->u(), true});
    } else if (value.is(ValueKind::Real)) {
        fields.push_back({output, name, scaleOf(value), value.asReal()});
    } else {
        fields.push_back({.output = output, .name = name, .text = labelOf(value)});
    }
}

void addFields(std::vector<Field>& fields, const OutputSummary& summary) {
    const auto& [path, scale] = summary.measurand;
    const std::uint32_t output = path.front().index;
    const std::string name = toText(path);
    if (const std::optional<Statistics>& statistics = summary.statistics) {
        fields.push_back({output, name, scale, statistics->mean});
        fields.push_back({output, fmt::format("u({})", name), scale, statistics->deviation, true});
        fields.push_back({output, fmt::format("low({})", name), scale, statistics->symmetric.low});
        fields.push_back({output, fmt::format("high({})", name), scale, statistics->symmetric.high});
    } else if (scale.type == "Boolean") {
        const auto yes = std::ranges::find(summary.frequencies, "true", &Frequency::value);
        fields.push_back(
            {output, fmt::format("P({})", name), {}, yes == summary.frequencies.end() ? 0 : yes->share});
    } else {
        std::string text;
        for (const auto& [value, share] : summary.frequencies)
            text += fmt::format("{}{}: {}", text.empty() ? "" : "; ", value, share);
        fields.push_back({.output = output, .name = name, .text = std::move(text)});
    }
}

Field statesField(std::string text) {
    return {.output = noOutput, .name = "states", .text = std::move(text)};
}

Field statesField(const std::vector<Ending>& endings) {
    std::string text;
    for (const Ending& ending : endings)
        text += fmt::format("{}{}: {}", text.empty() ? "" : "; ", join(ending.states, " + "), ending.share);
    return statesField(std::move(text));
}

/// With all that the cases have in common but their inputs.
Launch commonLaunch(Compiler& compiler, const Quantities& quantities, const Element& entry,
                    const Cases& cases, const Stimuli& stimuli) {
    Launch launch(compiler, quantities, entry);
    if (std::ranges::any_of(cases.givenNames(), AttributePath::isOfSelf))
        launch.requireSelf();
    launch.giveScript(stimuli);
    return launch;
}

/// What all threads of a sweep read.
struct SweepSetup {
    const Workspace& workspace;
    CompileOptions compile;
    const Element& entry;
    const Cases& cases;
    SweepOptions options;
};

/// Runs cases on one thread. Their cells are compiled, so it has a compiler of its own.
class CaseRunner {
public:
    explicit CaseRunner(const SweepSetup& setup) : setup_(setup), options_(setup.options) {}

    /// Gives fewer if it is interrupted.
    std::vector<RowResult> run(Span span) {
        renewCompiler(span.size());
        std::vector<RowResult> rows(span.size());
        std::vector<std::optional<Launch>> launches;
        launches.reserve(rows.size());
        for (std::size_t i = 0; i < rows.size(); ++i)
            launches.push_back(launchOf(rows[i], span.first + i));
        Machine machine(bare_->program(), options_.run);
        for (std::size_t i = 0; i < rows.size(); ++i) {
            perform(rows[i], launches[i], machine);
            if (options_.run.interrupted && *options_.run.interrupted)
                rows.resize(i);
        }
        return rows;
    }

private:
    /// A program never forgets a routine, so a long table would fill the memory.
    void renewCompiler(std::uint64_t more) {
        if (!compiler_ || compiled_ >= milestone) {
            const Workspace& workspace = setup_.workspace;
            compiler_.emplace(workspace.model(), workspace.registry(), setup_.compile);
            bare_ = commonLaunch(*compiler_, workspace.quantities(), setup_.entry, setup_.cases,
                                 options_.stimuli);
            segments_ = segmentsOf(*bare_);
            compiled_ = 0;
        }
        compiled_ += more;
    }

    static void refuse(RowResult& row, const Error& error) {
        // An excerpt would show the expression that was made of the cell, and take three lines of the table.
        std::string& message = row.diagnostics.emplace_back(error.diagnostic()).message;
        if (const std::size_t excerpt = message.find(":\n    "); excerpt != std::string::npos)
            message.resize(std::min(excerpt, message.rfind(", at ", excerpt)));
        row.status = statusOf(error, ExitStatus::Unusable);
    }

    std::optional<Launch> launchOf(RowResult& row, std::uint64_t number) {
        row.number = number;
        row.cells = setup_.cases.cellsOf(number);
        try {
            Launch launch = *bare_;
            launch.giveInputs({setup_.cases.inputsOf(number), options_.stimuli.usesPlaceholders});
            return launch;
        } catch (Error& error) {
            if (error.diagnostic().code == "missing-input")
                error.diagnostic().remedy = "fill in the cell, or give the parameter a default value";
            refuse(row, error);
            return std::nullopt;
        }
    }

    void perform(RowResult& row, const std::optional<Launch>& launch, Machine& machine) {
        JsonWriter json;
        json.beginObject().key("row").count(row.number + 1).key("inputs").beginObject();
        for (std::size_t i = 0; options_.withJson && i < row.cells.size(); ++i)
            json.key(setup_.cases.headings()[i].text).string(row.cells[i]);
        json.end();
        try {
            if (launch)
                options_.samples ? sample(row, *launch, json) : runOnce(row, *launch, machine, json);
        } catch (const Error& error) {
            refuse(row, error);
        }
        locate(row);
        if (!options_.withJson)
            return;
        write(json.endTo(1).key("outcome").string(outcomeNameOf(row.status)).key("diagnostics"),
              row.diagnostics);
        row.json = json.end().take();
    }

    /// A bad input is blamed on its line of the table; anything else refers to that line.
    void locate(RowResult& row) const {
        const Location location = setup_.cases.locationOf(row.number);
        for (Diagnostic& diagnostic : row.diagnostics) {
            if (location.file.empty())
                break;
            if (row.status == ExitStatus::Unusable)
                diagnostic.location = location;
            else
                diagnostic.related.push_back({"with the inputs", location});
        }
    }

    void runOnce(RowResult& row, const Launch& launch, Machine& machine, JsonWriter& json) {
        machine.restart(Random(options_.run.seed));
        World& world = machine.world();
        ModelOutput output;
        world.output = &output.stream();
        const WatchedResult result = launch.run(machine, launch.prepare(machine));
        row.status = statusOf(result.outcome);
        row.diagnostics = world.diagnostics;
        if (options_.withJson)
            writeRun(json.key("stdout").string(output.kept()).key("time").real(world.now), result);
        if (!options_.withFields || result.outcome != Outcome::Done)
            return;
        Leaves leaves(segments_);
        leaves.visit(measuredIn(result),
                     [&](const Value& value) { addFields(row.fields, leaves.path(), value); });
        if (hasStates(result.context))
            row.fields.push_back(statesField(join(stateNamesOf(result.context), " + ")));
        if (world.now > 0)
            row.fields.push_back(timeField(world.now));
        if (!output.kept().empty())
            row.fields.push_back({.output = noOutput, .name = "stdout", .text = output.kept()});
    }

    void writeRun(JsonWriter& json, const WatchedResult& result) const {
        ValueWriter values(json);
        if (options_.withBudgets)
            values.annotate(budgetWriter(options_.monteCarlo.coverage));
        json.key("outputs");
        values.writeByName(bare_->entry().outputs, result.outputs);
        values.writeWatched(bare_->watches(), result);
        if (values.hasPostponed()) {
            json.key("objects");
            values.writeObjects({});
        }
    }

    void sample(RowResult& row, const Launch& launch, JsonWriter& json) {
        const MonteCarloResult result = monteCarlo(Experiment(launch, options_.run), options_.monteCarlo);
        row.status = result.status;
        row.diagnostics = result.diagnostics;
        writeOutputs(json, result, options_.withBudgets);
        writeSampling(json.key("monteCarlo"), result);
        for (const OutputSummary& summary : result.outputs)
            addFields(row.fields, summary);
        if (!result.endings.empty())
            row.fields.push_back(statesField(result.endings));
        if (result.time)
            row.fields.push_back(timeField(result.time->mean));
    }

    const SweepSetup& setup_;
    const SweepOptions& options_;
    std::optional<Compiler> compiler_;
    std::uint64_t compiled_ = 0;
    std::optional<Launch> bare_; ///< Without the inputs of any case.
    std::vector<PathSegment> segments_;
};

void requireInputs(Compiler& compiler, const Element& entry, const Cases& cases, bool usesPlaceholders) {
    Elements rest;
    const Elements parameters = compiler.entry(entry).inputs;
    const std::vector<std::string> names = distinctNames(parameters);
    const std::vector<std::string> given = cases.givenNames();
    for (const std::string& name : given)
        if (AttributePath::isOfSelf(name) && std::ranges::count(names, name) == 0)
            const PathAccess attempt(compiler, {classOfSelf(entry), name}, PathAccess::Use::Writing);
    for (std::size_t i = 0; i < names.size(); ++i)
        if (std::ranges::count(given, names[i]) == 0)
            rest.push_back(parameters[i]);
    try {
        const Inputs attempt(compiler, rest, {}, usesPlaceholders);
    } catch (Error& error) {
        if (error.diagnostic().code == "missing-input")
            error.diagnostic().remedy = "add a column, or " + error.diagnostic().remedy;
        throw;
    }
}

/// Says once what every row would say.
void checkWhatIsCommon(Workspace& workspace, const Element& entry, const Cases& cases,
                       const SweepOptions& options) {
    requireInputs(workspace.compiler(), entry, cases, options.stimuli.usesPlaceholders);
    const Launch launch =
        commonLaunch(workspace.compiler(), workspace.quantities(), entry, cases, options.stimuli);
    Machine machine(launch.program(), options.run);
    launch.prepare(machine);
}

} // namespace

void sweep(Workspace& workspace, const Element& entry, const Cases& cases, const SweepOptions& options,
           const std::function<bool(std::span<const RowResult>)>& deliver) {
    checkWhatIsCommon(workspace, entry, cases, options);
    const Span all = options.monteCarlo.shard.partOf(cases.size());
    const unsigned threads = options.monteCarlo.threads > 0 ? options.monteCarlo.threads : availableCores();
    SweepSetup setup{workspace, workspace.compiler().options(), entry, cases, options};
    setup.options.run.input = nullptr;
    setup.options.monteCarlo.shard = {};
    // Cores that the cases leave idle go to their samples.
    setup.options.monteCarlo.threads =
        threads / static_cast<unsigned>(std::clamp<std::uint64_t>(all.size(), 1, threads));
    workInOrder(all, threads, [&]() -> Worker {
        return [&, runner = std::make_shared<CaseRunner>(setup)](Span span) -> Delivery {
            return
                [&, span, rows = runner->run(span)] { return deliver(rows) && rows.size() == span.size(); };
        };
    });
}

} // namespace fumlvm::simulation
