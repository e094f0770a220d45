#include "tools/cli/simulation.h"

#include "tools/cli/progress.h"
#include "tools/simulation/result_json.h"
#include "vm/support/file.h"
#include "vm/support/text.h"

#include <fmt/core.h>

namespace fumlvm::cli {
namespace {

using namespace simulation;

double coverageOf(const Arguments& arguments) {
    if (!arguments.has("--coverage"))
        return usualCoverage;
    const std::string given = arguments.text("--coverage");
    const bool isPercentage = given.ends_with('%');
    const std::string_view number =
        trim(std::string_view(given).substr(0, given.size() - (isPercentage ? 1 : 0)));
    const double coverage = parseReal(number).value_or(0) / (isPercentage ? 100 : 1);
    if (coverage <= 0 || coverage >= 1)
        throw Error("usage",
                    fmt::format("--coverage takes a probability such as 0.99 or 99%, not '{}'", given));
    return coverage;
}

Shard shardOf(const Arguments& arguments) {
    if (!arguments.has("--shard"))
        return {};
    const std::string given = arguments.text("--shard");
    const std::vector<std::string_view> parts = split(given, "/");
    const std::int64_t number = parts.size() == 2 ? parseInteger(parts[0]).value_or(0) : 0;
    const std::int64_t count = parts.size() == 2 ? parseInteger(parts[1]).value_or(0) : 0;
    if (number < 1 || number > count)
        throw Error("usage", fmt::format("--shard takes I/N, with I from 1 to N, not '{}'", given));
    if (!arguments.has("--output"))
        throw Error("usage", "a shard needs a file of its own", fmt::format("add -o part{}.shard", number));
    return {static_cast<std::uint64_t>(number), static_cast<std::uint64_t>(count)};
}

void refuseWhatNeedsOneRun(const Arguments& arguments) {
    for (const std::string_view option : {"--trace", "--series", "--listing", "--objects", "--schedule"})
        if (arguments.has(option))
            throw Error("usage", fmt::format("{} is for a single run, and Monte Carlo makes many", option),
                        "choose one sample with --replay N");
    if (arguments.has("--shard") && !monteCarloOptionsOf(arguments).samples)
        throw Error("usage", "shards cannot tell when the results are stable",
                    "give --samples N, for all of them together");
    if (arguments.has("--output") && !arguments.has("--shard"))
        throw Error("usage", "-o names the file of a shard", "add --shard I/N, or redirect the output");
}

/// Samples that fault are the merge's to report, so that a job's status says only whether to run it again.
ExitStatus writeShard(Invocation& invocation, const Experiment& experiment, const Element& entry) {
    const std::string path = invocation.arguments().text("--output");
    invocation.workspace().refuseToOverwrite(path);
    AtomicFile file(path);
    ShardWriter writer(file.stream(), shardHeaderOf(invocation, entry));
    const Drawing drawing = drawVisibly(invocation, experiment, monteCarloOptionsOf(invocation.arguments()));
    writer.write(drawing);
    writer.finish();
    file.commit();
    const Samples& samples = drawing.samples;
    if (invocation.wantsJson())
        invocation.json().key("samples").count(samples.count).key("failed").count(samples.failed);
    if (samples.failed > 0)
        invocation.report(Diagnostic{Severity::Warning, "failed-samples",
                                     fmt::format("{} of {} samples failed", samples.failed, samples.count),
                                     "'fumlvm merge' says why"});
    if (drawing.stop != Stop::Interrupted && drawing.stop != Stop::OutOfMemory)
        return ExitStatus::Done;
    invocation.report(
        Diagnostic{.code = drawing.stop == Stop::Interrupted ? "interrupted" : "limit",
                   .message = fmt::format("the shard has only its first {} samples", samples.count)});
    return ExitStatus::Limit;
}

/// Of contents, not paths, which differ between machines.
std::string checksumOfFiles(Invocation& invocation) {
    std::vector<std::string> paths = invocation.arguments().texts("--define");
    paths.push_back(invocation.arguments().text("MODEL"));
    for (const Document& document : invocation.workspace().model().documents())
        paths.push_back(document.path);
    std::uint64_t checksum = checksumOf({});
    std::error_code absent;
    for (const std::string& path : paths)
        if (std::filesystem::is_regular_file(path, absent))
            checksum = checksumOf(readFile(path), checksum);
    return fmt::format("{:016x}", checksum);
}

} // namespace

OptionGroup uncertaintyOptions() {
    OptionGroup group = quantityOptions();
    group.options.front() = {
        "--uncertainty", "correlated|independent|montecarlo",
        "Propagate to first order and remember the sources, so that x - x is exactly 0 (the "
        "default); take every operand as independent; or run the model for many samples."};
    group.options.insert(
        group.options.begin() + 1,
        {{"--budget", "",
          "Show what each source adds to each output's uncertainty, and how outputs correlate."},
         {"--correlate", "A,B=R", "The correlation of two inputs or other sources. Repeat it for each pair.",
          true},
         {"--coverage", "P", "The probability of coverage intervals (default 0.95)."}});
    return group;
}

OptionGroup samplingOptions() {
    const MonteCarloOptions usual;
    return {"Monte Carlo",
            {{"--samples", "N",
              "Draw N samples; by default, or with 'auto', as many as make the results stable."},
             {"--digits", "N",
              fmt::format("The digits of an uncertainty that matter (default {}).", usual.digits)},
             {"--max-samples", "N",
              fmt::format("Give up on stability after so many (default {}).", usual.mostSamples)},
             {.name = "--threads",
              .value = "N",
              .help = "Use N threads, not one for each core. The results are the same.",
              .alias = "-j"}}};
}

OptionGroup shardedSamplingOptions(std::string outputHelp) {
    OptionGroup group = samplingOptions();
    group.title = "Monte Carlo and shards";
    group.options.push_back(
        {"--shard", "I/N", "Do only the I-th of N parts of the work, for 'fumlvm merge'."});
    group.options.push_back(
        {.name = "--output", .value = "FILE", .help = std::move(outputHelp), .alias = "-o"});
    return group;
}

Option replayOption() {
    return {"--replay", "N", "Run only the N-th sample, as an ordinary run."};
}

void checkSimulationOptions(const Arguments& arguments) {
    wantsMonteCarlo(arguments);
    monteCarloOptionsOf(arguments);
}

bool wantsMonteCarlo(const Arguments& arguments) {
    const std::string mode = arguments.text("--uncertainty");
    if (mode == "independent" && arguments.has("--budget"))
        throw Error("usage", "--uncertainty independent forgets the sources, so there is no budget",
                    "use --uncertainty correlated");
    for (const std::string_view option : {"--samples", "--digits", "--max-samples", "--replay"}) {
        if (arguments.has(option) && !mode.empty() && mode != "montecarlo")
            throw Error("usage", fmt::format("{} is for --uncertainty montecarlo, not {}", option, mode));
        if (arguments.has(option))
            return !arguments.has("--replay");
    }
    return mode == "montecarlo";
}

MonteCarloOptions monteCarloOptionsOf(const Arguments& arguments) {
    constexpr std::uint64_t mostDigits = 6;
    constexpr std::uint64_t mostThreads = 1024;
    MonteCarloOptions options{.coverage = coverageOf(arguments),
                              .correlates = arguments.has("--budget"),
                              .shard = shardOf(arguments)};
    if (arguments.has("--samples") && arguments.text("--samples") != "auto")
        options.samples = arguments.count("--samples", 0, 2);
    options.mostSamples = arguments.count("--max-samples", options.mostSamples, 2);
    const std::uint64_t digits = arguments.count("--digits", options.digits, 1);
    if (digits > mostDigits)
        throw Error("usage", fmt::format("--digits takes a number from 1 to {}, not {}", mostDigits, digits));
    options.digits = static_cast<int>(digits);
    options.threads = static_cast<unsigned>(std::min(arguments.count("--threads", 0, 1), mostThreads));
    return options;
}

Drawing drawVisibly(Invocation& invocation, const Experiment& experiment, MonteCarloOptions options) {
    Progress progress(invocation.console(), "samples",
                      options.shard.partOf(options.samples.value_or(0)).size());
    options.progress = [&](std::uint64_t done) { progress.show(done); };
    return draw(experiment, options);
}

ExitStatus simulate(Invocation& invocation, const Launch& launch, const RunOptions& runOptions) {
    const Experiment experiment(launch, runOptions);
    const Element* entry = launch.entry().element;
    const Arguments& arguments = invocation.arguments();
    refuseWhatNeedsOneRun(arguments);
    if (entry && arguments.has("--shard"))
        return writeShard(invocation, experiment, *entry);
    const auto started = std::chrono::steady_clock::now();
    const MonteCarloOptions options = monteCarloOptionsOf(arguments);
    const MonteCarloResult result = summarise(drawVisibly(invocation, experiment, options), options);
    const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
    const ExitStatus status =
        show(invocation, result, entry ? entry->qualifiedName() : "", arguments.has("--budget"));
    if (invocation.wantsJson())
        invocation.json().key("stats").beginObject().key("seconds").real(seconds).end();
    else if (arguments.has("--stats"))
        invocation.console().err << fmt::format("{} samples in {:.6f} s\n", result.samples, seconds);
    return status;
}

ExitStatus show(Invocation& invocation, const MonteCarloResult& result, const std::string& entry,
                bool withBudgets) {
    JsonWriter& json = invocation.json();
    if (!invocation.wantsJson()) {
        invocation.console().out << textOf(result, withBudgets) << std::flush;
    } else {
        if (entry.empty()) {
            writeValue(json.key("value"), result, withBudgets);
        } else {
            json.key("entry").string(entry).key("outcome").string(outcomeNameOf(result.status));
            writeOutputs(json, result, withBudgets);
            json.key("time").real(result.time ? result.time->mean : 0);
        }
        writeSampling(json.key("stdout").string("").key("monteCarlo"), result);
        if (withBudgets)
            write(json.key("correlations"), result.correlations);
    }
    invocation.report(result.diagnostics);
    return result.status;
}

void prepareReplay(Invocation& invocation, Machine& machine) {
    const Arguments& arguments = invocation.arguments();
    if (arguments.has("--shard") || arguments.has("--output"))
        throw Error("usage", "a single run cannot be split into shards",
                    "add --samples N, or use 'fumlvm sweep'");
    chooseSample(invocation, machine);
}

void chooseSample(Invocation& invocation, Machine& machine) {
    const Arguments& arguments = invocation.arguments();
    if (arguments.has("--replay"))
        beginSample(machine, invocation.workspace().quantities(), arguments.count("--seed", 0),
                    arguments.count("--replay", 1, 1) - 1);
}

void annotateWithBudgets(const Arguments& arguments, ValueWriter& writer) {
    if (arguments.has("--budget"))
        writer.annotate(budgetWriter(coverageOf(arguments)));
}

void showBudget(Invocation& invocation, const std::vector<PathSegment>& segments,
                std::span<const Value> outputs) {
    if (!invocation.arguments().has("--budget"))
        return;
    const RunBudget budget = budgetOfRun(segments, outputs, coverageOf(invocation.arguments()));
    if (invocation.wantsJson())
        write(invocation.json().key("correlations"), budget.correlations);
    else
        invocation.console().out << textOf(budget) << std::flush;
}

ShardHeader shardHeaderOf(Invocation& invocation, const Element& entry, std::string_view table) {
    const Arguments& arguments = invocation.arguments();
    const MonteCarloOptions options = monteCarloOptionsOf(arguments);
    ShardHeader header{
        .shard = options.shard,
        .study = {{"the version of fumlvm", FUMLVM_VERSION},
                  {"the model's checksum", checksumOfFiles(invocation)},
                  {"the table's checksum", fmt::format("{:016x}", checksumOf(table))},
                  {"the entry", entry.qualifiedName()},
                  {"--seed", std::to_string(arguments.count("--seed", 0))},
                  {"--samples", std::to_string(options.samples.value_or(0))},
                  {"--uncertainty",
                   wantsMonteCarlo(arguments) ? "montecarlo" : arguments.text("--uncertainty")}},
        .entry = entry.qualifiedName(),
        .coverage = options.coverage,
        .digits = options.digits,
        .withBudgets = arguments.has("--budget")};
    for (const char* option : {"--in", "--default-inputs", "--vary", "--decimal", "--encoding", "--budget",
                               "--correlate", "--coverage", "--digits", "--max-samples", "--units", "--until",
                               "--durations", "--constraints", "--max-steps", "--max-depth"})
        header.study[option] = join(arguments.texts(option), " ");
    for (const char* option : {"--send", "--watch", "--convert", "--max-series", "--sketch", "--choose"})
        if (arguments.has(option))
            header.study[option] = join(arguments.texts(option), "; ");
    return header;
}

} // namespace fumlvm::cli
