#include "tools/cli/options.h"
#include "tools/cli/progress.h"
#include "tools/cli/test_page.h"
#include "tools/suites/reports.h"
#include "vm/support/file.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <thread>

namespace fumlvm::cli {
namespace {

using suites::Verdict;

double numberOf(const Arguments& arguments, std::string_view name, double otherwise, double most) {
    if (!arguments.has(name))
        return otherwise;
    const double number = parseReal(arguments.text(name)).value_or(-1);
    if (number < 0 || number > most)
        throw Error("usage", fmt::format("{} takes a number from 0 to {}, not '{}'", name, most,
                                         arguments.text(name)));
    return number;
}

suites::RunnerOptions runnerOptionsOf(Invocation& invocation) {
    constexpr double longestTimeout = 1e6;
    const Arguments& arguments = invocation.arguments();
    const suites::Settings usual;
    suites::Settings settings{
        .workspace = workspaceOptionsOf(arguments),
        .run = runOptionsOf(invocation),
        .timeout = numberOf(arguments, "--timeout", usual.timeout, longestTimeout),
        .schedules = arguments.count("--schedules", 0),
        .until = arguments.text("--until"),
        .checksFirst = !arguments.has("--no-check"),
        .isMonteCarlo = arguments.text("--uncertainty") == "montecarlo",
        .samples = arguments.count("--samples", usual.samples, suites::Settings::fewestSamples)};
    for (const std::string& file : arguments.texts("--define"))
        settings.definitions.emplace_back(file);
    settings.workspace.compile.checksConstraints = true;
    settings.run.maxSteps = arguments.count("--max-steps", usual.run.maxSteps);
    return {.settings = std::move(settings),
            .filters = arguments.texts("--filter"),
            .jobs = arguments.count("--jobs", std::max(1U, std::thread::hardware_concurrency()), 1),
            .updatesSnapshots = arguments.has("--update-snapshots"),
            .measuresCoverage =
                arguments.has("--coverage") || arguments.has("--min-coverage") || arguments.has("--report"),
            .interrupted = invocation.console().interrupted,
            .recorder = arguments.has("--report") ? recordFailure : suites::Recorder()};
}

Diagnostic noTests(const Arguments& arguments) {
    return {.code = "no-tests",
            .message = arguments.has("--filter") ? "no test has a name that matches --filter"
                                                 : "no tests were found",
            .remedy =
                "a suite is a *.test.toml file with [[test]] tables; a model is one if its activities call "
                "Moka's assertion library"};
}

/// The errors for models of which the tests reach too little. Suites that run no state machine are about the
/// activities alone.
Diagnostics shortfallsOf(const suites::Report& report, double least) {
    Diagnostics shortfalls;
    for (const suites::Coverage& coverage : report.coverage)
        for (const suites::Coverage::Goals& goals : coverage.goals())
            if (goals.percent() < least && (!goals.areOfMachines || goals.reached() > 0))
                shortfalls.push_back(
                    {.code = "low-coverage",
                     .message = fmt::format("the tests reach {} of {} {}, which is less than {} %",
                                            goals.reached(), goals.all.size(), goals.noun, least),
                     .location = {coverage.model().documents().front().path}});
    return shortfalls;
}

ExitStatus list(Invocation& invocation, const suites::Runner& runner) {
    JsonWriter& json = invocation.json().key("tests").beginArray();
    for (const suites::Test& test : runner.tests()) {
        json.beginObject().key("name").string(test.name).key("file").string(test.location.file);
        json.key("line").integer(test.location.line).end();
        if (!invocation.wantsJson())
            invocation.console().out << fmt::format("{}:{}: {}\n", test.location.file, test.location.line,
                                                    test.name);
    }
    json.end();
    invocation.report(runner.problems());
    if (!runner.problems().empty())
        return ExitStatus::Unusable;
    if (runner.tests().empty())
        invocation.report(noTests(invocation.arguments()));
    return runner.tests().empty() ? ExitStatus::Fault : ExitStatus::Done;
}

void show(Invocation& invocation, const suites::Report& report) {
    invocation.report(report.diagnostics);
    if (!invocation.wantsJson()) {
        invocation.console().out << toText(report) << std::flush;
        return;
    }
    writeMembers(invocation.json(), report);
    for (const suites::Result& result : report.results)
        for (const suites::Failure& failure : result.failures)
            if (std::ranges::count(report.diagnostics, failure.diagnostic) == 0)
                invocation.report(failure.diagnostic);
}

/// Gives the status, and adds the errors that are of no one test or file.
ExitStatus conclude(Invocation& invocation, suites::Report& report, double leastCoverage) {
    const bool isUnusable =
        std::ranges::count(report.diagnostics, Severity::Error, &Diagnostic::severity) > 0;
    const bool isInterrupted = invocation.console().interrupted && *invocation.console().interrupted;
    Diagnostics errors = shortfallsOf(report, leastCoverage);
    if (isInterrupted)
        errors = {{.code = "interrupted", .message = "the tests were interrupted"}};
    else if (report.results.empty() && !isUnusable)
        errors = {noTests(invocation.arguments())};
    invocation.report(errors);
    report.diagnostics.insert(report.diagnostics.end(), errors.begin(), errors.end());
    if (isInterrupted || isUnusable)
        return isInterrupted ? ExitStatus::Limit : ExitStatus::Unusable;
    return errors.empty() && report.count(Verdict::Failed) == 0 ? ExitStatus::Done : ExitStatus::Fault;
}

suites::JunitStyle junitStyleOf(const Arguments& arguments) {
    const bool isForGitlab = arguments.has("--junit-style") ? arguments.text("--junit-style") == "gitlab"
                                                            : std::getenv("GITLAB_CI") != nullptr;
    return isForGitlab ? suites::JunitStyle::Gitlab : suites::JunitStyle::Jenkins;
}

suites::Report runVisibly(Invocation& invocation, suites::Runner& runner) {
    Progress progress(invocation.console(), "tests", runner.tests().size());
    std::uint64_t done = 0;
    const auto finished = [&](const suites::Result& result) {
        ++done;
        if (invocation.arguments().has("--verbose") && !invocation.wantsJson()) {
            progress.clear();
            invocation.console().out << headlineOf(result) << std::flush;
        }
    };
    return runner.run(finished, [&] { progress.show(done); });
}

ExitStatus test(Invocation& invocation) {
    const Arguments& arguments = invocation.arguments();
    const double leastCoverage = numberOf(arguments, "--min-coverage", 0, 100);
    suites::Runner runner(arguments.has("PATH") ? arguments.texts("PATH") : std::vector<std::string>{"."},
                          runnerOptionsOf(invocation));
    if (arguments.has("--list"))
        return list(invocation, runner);
    std::optional<AtomicFile> junit;
    if (arguments.has("--junit")) {
        runner.refuseToOverwrite(arguments.text("--junit"));
        junit.emplace(arguments.text("--junit"));
    }
    std::optional<PageFile> page;
    if (arguments.has("--report")) {
        runner.refuseToOverwrite(arguments.text("--report"));
        page.emplace(invocation, "PATH");
    }
    suites::Report report = runVisibly(invocation, runner);
    show(invocation, report);
    const ExitStatus status = conclude(invocation, report, leastCoverage);
    if (junit) {
        junit->stream() << toJunit(report, junitStyleOf(arguments));
        junit->commit();
    }
    if (page)
        writeTestPage(*page, report);
    return status;
}

OptionGroup testQuantityOptions() {
    OptionGroup group = quantityOptions();
    Option& mode = *std::ranges::find(group.options, "--uncertainty", &Option::name);
    mode.value = "correlated|independent|montecarlo";
    mode.help += " Or run each test for many samples.";
    group.options.push_back(
        {"--samples", "N",
         fmt::format("The samples of Monte Carlo (default {}).", suites::Settings().samples)});
    return group;
}

OptionGroup testLimitOptions() {
    const suites::Settings usual;
    OptionGroup limits = limitOptions();
    std::ranges::find(limits.options, "--max-steps", &Option::name)->help =
        fmt::format("Fail a test after N node firings (default {}).", usual.run.maxSteps);
    limits.options.push_back(
        {"--timeout", "SECONDS",
         fmt::format("Fail a test whose run takes longer (default {}; 0 for never).", usual.timeout)});
    return limits;
}

} // namespace

Command testCommand() {
    return {
        .name = "test",
        .summary = "Run test suites.",
        .description =
            "Each test runs in a world of its own. What a suite sets goes before the options here.",
        .operands = {{.name = "PATH",
                      .help =
                          "A *.test.toml suite, a folder with suites below it (by default this one), or a "
                          "model whose activities call Moka's assertion library.",
                      .isOptional = true,
                      .repeats = true}},
        .groups =
            {{"Tests",
              {{"--filter", "PATTERN", "Only the tests with this in their name; * stands for any text.", true,
                "-k"},
               {"--list", "", "List the tests instead of running them."},
               {"--schedules", "N",
                "Also try N other orders that fUML allows, and name the actions that race."},
               {"--update-snapshots", "", "Record the snapshots anew instead of comparing with them."},
               {"--jobs", "N", "Run N tests at once (default: one for each processor).", false, "-j"},
               noCheckOption()}},
             {"Results",
              {{"--verbose", "", "Name each test as it ends.", false, "-v"},
               {"--junit", "FILE", "Write JUnit XML for a CI server."},
               {"--junit-style", "jenkins|gitlab",
                "Fit the schema of Jenkins's xUnit, or give each test its file and line, which that forbids "
                "(default: gitlab in a GitLab job, else jenkins)."},
               PageFile::option("the coverage, and a replay of each failure,"),
               {"--coverage", "",
                "Show the actions, decision branches, states and transitions that no test reached."},
               {"--min-coverage", "PERCENT", "Fail if the tests reach less of any of those in a model."}}},
             testQuantityOptions(),
             machineOptions(),
             testLimitOptions(),
             fileOptions()},
        .examples = {"activities/toy_car",
                     "activities/heated_tank --schedules 50 --min-coverage 90 --junit results.xml"},
        .perform = test};
}

} // namespace fumlvm::cli
