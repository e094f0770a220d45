#include "tools/suites/runner.h"

#include "tools/suites/discovery.h"
#include "tools/suites/rerun.h"
#include "tools/suites/verdict.h"
#include "tools/suites/workers.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>

namespace fumlvm::suites {
namespace {

using Clock = std::chrono::steady_clock;

double secondsSince(Clock::time_point start) {
    return std::chrono::duration<double>(Clock::now() - start).count();
}

Result failedWith(Diagnostic diagnostic) {
    return {.verdict = Verdict::Failed, .failures = {{std::move(diagnostic)}}};
}

/// In a worker.
std::string answerFor(const CompiledTest& compiled, const Circumstances& circumstances) {
    const Clock::time_point start = Clock::now();
    Result result;
    try {
        result = judge(compiled, circumstances);
    } catch (const Error& error) {
        result = failedWith(error.diagnostic());
    } catch (const std::exception& error) {
        result = failedWith(
            {.code = "crash", .message = fmt::format("an exception ended the run: {}", error.what())});
    }
    result.seconds = secondsSince(start);
    return packed(result);
}

Result resultOf(const Reply& reply, const Test& test) {
    if (reply.ending == Reply::Ending::Answered)
        return unpacked(reply.text);
    if (reply.ending == Reply::Ending::Crashed)
        return failedWith({.code = "crash",
                           .message = fmt::format("the process of this test ended: {}", reply.text),
                           .remedy = "if no plug-in did that, it is a mistake in fumlvm; please report it"});
    Result result =
        failedWith({.code = "timeout",
                    .message = fmt::format("the run did not end within {} s", test.settings.timeout),
                    .remedy = "look for a loop without a way out, or raise 'timeout'"});
    result.seconds = test.settings.timeout;
    return result;
}

/// A run that never came back has not said when its steps sent their events.
void addWhatItWasGiven(const CompiledTest& compiled, Result& result) {
    result.inputs = inputsOf(compiled);
    if (result.command.empty() && compiled.steps.empty())
        result.command = commandFor(compiled, {}, result.failures);
}

/// Gives a result the name of its test, and to failures that have no file the place in the suite.
Result onBehalfOf(const Test& test, Result result) {
    result.name = test.name;
    result.location = test.location;
    for (Failure& failure : result.failures)
        if (Location& location = failure.diagnostic.location; location.file.empty())
            location = {test.location.file, location.line > 0 ? location.line : test.location.line};
    return result;
}

Coverage& coverageOf(const Model& model, std::vector<Coverage>& all) {
    const auto found = std::ranges::find_if(all, [&](const Coverage& coverage) {
        std::error_code absent;
        return &coverage.model() == &model ||
               std::filesystem::equivalent(coverage.model().documents().front().path,
                                           model.documents().front().path, absent);
    });
    return found == all.end() ? all.emplace_back(model) : *found;
}

} // namespace

std::size_t Report::count(Verdict verdict) const {
    return static_cast<std::size_t>(std::ranges::count(results, verdict, &Result::verdict));
}

Runner::Runner(const std::vector<std::string>& paths, RunnerOptions options)
    : options_(std::move(options)), files_(findFiles(paths)) {
    for (const std::filesystem::path& file : files_) {
        try {
            read(file);
        } catch (const Error& error) {
            problems_.push_back(error.diagnostic());
        }
    }
    std::erase_if(tests_, [&](const Test& test) {
        return !options_.filters.empty() && std::ranges::none_of(options_.filters, [&](const auto& filter) {
            return matches(test.name, filter);
        });
    });
}

void Runner::read(const std::filesystem::path& file) {
    const Settings& settings = options_.settings;
    const bool isSuite = toLower(file.extension().string()) == ".toml";
    std::vector<Test> tests =
        isSuite ? readSuite(file, settings) : testsIn(subjects_.of(file, settings).workspace(), settings);
    std::set<std::string> wanted;
    for (const Test& test : tests)
        if (test.snapshot != SnapshotScope::None)
            wanted.insert(test.name);
    if (isSuite && (!wanted.empty() || options_.updatesSnapshots))
        albums_[file.string()] = {readSnapshots(snapshotPathOf(file)), std::move(wanted)};
    std::ranges::move(tests, std::back_inserter(tests_));
}

void Runner::refuseToOverwrite(const std::filesystem::path& path) {
    std::error_code absent;
    const auto isThat = [&](const std::filesystem::path& file) { return equivalent(path, file, absent); };
    if (exists(path, absent) &&
        (std::ranges::any_of(files_, isThat) || std::ranges::any_of(tests_, isThat, &Test::model)))
        throw Error("io", "this file is a suite or a model, and would be overwritten", "name another file",
                    {path.string()});
}

Report Runner::run(const std::function<void(const Result&)>& finished,
                   const std::function<void()>& heartbeat) {
    const Clock::time_point start = Clock::now();
    Report report;
    const auto settle = [&](const Test& test, Result result) {
        Result& settled = report.results[positionOf(test)];
        settled = onBehalfOf(test, std::move(result));
        if (finished)
            finished(settled);
    };
    for (const Test& test : tests_)
        report.results.push_back(onBehalfOf(test, {.reason = "the run was interrupted"}));

    std::deque<CompiledTest> compiledTests;
    for (const Test& test : tests_) {
        try {
            if (test.skip)
                settle(test, {.reason = *test.skip});
            else
                compiledTests.emplace_back(test, subjects_.of(test.model, test.settings));
        } catch (const Error& error) {
            settle(test, failedWith(error.diagnostic()));
        }
    }
    for (Subject& subject : subjects_.all()) {
        subject.finish();
        if (options_.measuresCoverage)
            coverageOf(subject.workspace().model(), report.coverage);
    }

    const auto work = [&](std::size_t job) {
        const Test& test = compiledTests[job].test;
        return answerFor(compiledTests[job],
                         {snapshotOf(test), options_.updatesSnapshots, options_.measuresCoverage});
    };
    const auto receive = [&](std::size_t job, const Reply& reply) {
        Result result = resultOf(reply, compiledTests[job].test);
        const Model& model = compiledTests[job].subject.workspace().model();
        if (options_.measuresCoverage)
            coverageOf(model, report.coverage).add(model, std::exchange(result.counts, {}));
        if (result.verdict == Verdict::Failed)
            addWhatItWasGiven(compiledTests[job], result);
        settle(compiledTests[job].test, std::move(result));
    };
    runInWorkers(compiledTests.size(), options_.jobs, work, receive, options_.interrupted, heartbeat);
    if (options_.recorder)
        recordFailures(compiledTests, report);

    report.diagnostics = subjects_.diagnostics();
    for (const Diagnostic& problem : problems_)
        if (std::ranges::count(report.diagnostics, problem) == 0)
            report.diagnostics.push_back(problem);
    if (options_.updatesSnapshots)
        updateSnapshots(report);
    report.seconds = secondsSince(start);
    return report;
}

/// A recording that crashes or takes too long is left out, and changes no verdict.
void Runner::recordFailures(const std::deque<CompiledTest>& compiledTests, Report& report) const {
    std::vector<const CompiledTest*> failed;
    for (const CompiledTest& compiled : compiledTests)
        if (report.results[positionOf(compiled.test)].rerun && failed.size() < RunnerOptions::mostRecordings)
            failed.push_back(&compiled);
    const auto work = [&](std::size_t job) {
        const Test& test = failed[job]->test;
        setDeadline(test.settings.timeout);
        try {
            return options_.recorder(*failed[job], report.results[positionOf(test)], failed.size());
        } catch (const std::exception&) {
            return std::string();
        }
    };
    const auto receive = [&](std::size_t job, Reply reply) {
        if (reply.ending != Reply::Ending::Answered || reply.text.empty())
            return;
        const Model& model = failed[job]->subject.workspace().model();
        const Coverage& coverage = coverageOf(model, report.coverage);
        report.recordings[positionOf(failed[job]->test)] = {
            std::move(reply.text), &model, static_cast<std::size_t>(&coverage - report.coverage.data())};
    };
    runInWorkers(failed.size(), options_.jobs, work, receive, options_.interrupted);
}

const std::string* Runner::snapshotOf(const Test& test) const {
    if (test.snapshot == SnapshotScope::None)
        return nullptr;
    const Snapshots& recorded = albums_.at(test.location.file).recorded;
    const auto found = recorded.find(test.name);
    return found == recorded.end() ? nullptr : &found->second;
}

/// A test that failed, or was not run, keeps the snapshot that it has.
void Runner::updateSnapshots(Report& report) const {
    for (const auto& entry : albums_) {
        const Album& album = entry.second;
        Snapshots snapshots = album.recorded;
        std::erase_if(snapshots,
                      [&](const auto& snapshot) { return !album.wanted.contains(snapshot.first); });
        for (const Result& result : report.results)
            if (result.verdict == Verdict::Passed && result.location.file == entry.first &&
                album.wanted.contains(result.name))
                snapshots[result.name] = result.snapshot;
        if (snapshots == album.recorded)
            continue;
        try {
            writeSnapshots(snapshotPathOf(entry.first), snapshots);
            report.updatedSnapshots.push_back(snapshotPathOf(entry.first));
        } catch (const Error& error) {
            report.diagnostics.push_back(error.diagnostic());
        }
    }
}

} // namespace fumlvm::suites
