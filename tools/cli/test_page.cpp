#include "tools/cli/test_page.h"

#include "tools/report/results.h"
#include "tools/suites/compiled_test.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <sstream>

namespace fumlvm::cli {
namespace {

/// For all replays together. With the diagrams, a page then stays below 10 MB.
constexpr std::size_t mostReplayBytes = 5'000'000;

RunOptions optionsOfRerun(const suites::CompiledTest& compiled, const suites::Result& result) {
    // A recorded run is slow, and a loop without a way out shows itself long before the limit.
    constexpr std::uint64_t stepsOfEndlessLoop = 100'000;
    RunOptions options = compiled.options;
    if (compiled.test.settings.isMonteCarlo && !result.rerun->sample)
        options = simulation::toFirstOrder(options);
    if (result.rerun->until)
        options.until = result.rerun->until;
    if (result.failures.front().diagnostic.code == "limit")
        options.maxSteps = std::min(options.maxSteps, stepsOfEndlessLoop);
    return options;
}

report::Landmark landmarkOf(const suites::Failures& failures) {
    for (const suites::Failure& failure : failures)
        if (failure.parting.element)
            return {failure.parting.element, failure.parting.firing};
    return {};
}

/// A failure that is located in its suite goes to the part of the model that is to blame.
Diagnostic findingOf(const suites::Failure& failure) {
    Diagnostic finding = failure.diagnostic;
    if (!failure.expected.empty() || !failure.actual.empty())
        finding.related.insert(finding.related.begin(),
                               {{"expected: " + failure.expected}, {"actual: " + failure.actual}});
    if (const Element* blamed = failure.parting.element)
        finding.related.push_back({"in the suite", std::exchange(finding.location, blamed->location())});
    return finding;
}

Diagnostics findingsOf(const suites::Result& result) {
    Diagnostics findings;
    std::ranges::transform(result.failures, std::back_inserter(findings), findingOf);
    findings.insert(findings.end(), result.warnings.begin(), result.warnings.end());
    return findings;
}

void writeTestMembers(JsonWriter& json, const suites::Result& result) {
    constexpr std::size_t longestDetail = 4000;
    const char* verdict = result.verdict == suites::Verdict::Passed   ? "passed"
                          : result.verdict == suites::Verdict::Failed ? "failed"
                                                                      : "skipped";
    json.key("name").string(result.name).key("verdict").string(verdict);
    json.key("suite").string(fmt::format("{}:{}", result.location.file, result.location.line));
    json.key("command").string(result.command.size() > longestDetail ? "" : result.command);
    json.key("details").beginArray();
    if (!result.reason.empty())
        json.string(result.reason);
    for (const suites::Failure& failure : result.failures) {
        const std::string compared =
            failure.expected.empty() && failure.actual.empty()
                ? ""
                : fmt::format("expected: {}\nactual:   {}\n", failure.expected, failure.actual);
        json.string(report::shortened(
            trim(fmt::format("{}\n{}{}", failure.diagnostic.message, compared, failure.details)),
            longestDetail));
    }
    json.end();
}

/// Gives the key that each model's first element has on the page.
std::vector<std::size_t> addModels(PageFile& file, const suites::Report& report,
                                   const Diagnostics& findings) {
    std::vector<std::size_t> keys;
    for (const suites::Coverage& coverage : report.coverage) {
        keys.push_back(file.page().firstKey() + coverage.model().elements().front().index());
        file.add(coverage.model(), findings, &coverage.counts());
    }
    return keys;
}

} // namespace

std::string recordFailure(const suites::CompiledTest& compiled, const suites::Result& result,
                          std::size_t among) {
    const suites::Rerun& rerun = *result.rerun;
    Launch launch = compiled.launch;
    launch.giveScript({.usesPlaceholders = compiled.stimuli.usesPlaceholders,
                       .events = rerun.events,
                       .watches = rerun.watches});
    std::istringstream input(compiled.test.standardInput);
    const auto chooseSample = [&](Machine& machine) {
        if (rerun.sample)
            simulation::beginSample(machine, launch.quantities(), compiled.options.seed, *rerun.sample - 1);
    };
    report::Scene scene{launch,
                        compiled.subject.workspace().registry(),
                        optionsOfRerun(compiled, result),
                        chooseSample,
                        rerun.schedule,
                        landmarkOf(result.failures)};
    scene.options.input = &input;
    report::Window window{.steps = 4000, .bytes = mostReplayBytes / std::max<std::size_t>(among, 2) * 3 / 4};
    std::optional<report::Recording> recording(std::in_place, scene, window);
    if (const std::optional<std::uint64_t> missed = recording->missedLandmark()) {
        constexpr std::uint64_t leadIn = 50;
        window.from = *missed - std::min(*missed - 1, leadIn);
        input = std::istringstream(compiled.test.standardInput);
        recording.emplace(scene, window);
    }
    JsonWriter json;
    recording->write(json.beginObject());
    report::writeResults(json, launch, recording->result());
    return json.end().take();
}

void writeTestPage(PageFile& file, const suites::Report& report) {
    Diagnostics all = report.diagnostics;
    for (const suites::Result& result : report.results)
        for (Diagnostic& finding : findingsOf(result))
            if (std::ranges::count(all, finding) == 0)
                all.push_back(std::move(finding));
    const std::vector<std::size_t> keys = addModels(file, report, all);
    std::size_t room = mostReplayBytes;
    JsonWriter& json = file.data().key("tests").beginArray();
    for (std::size_t i = 0; i < report.results.size(); ++i) {
        writeTestMembers(json.beginObject(), report.results[i]);
        if (const auto found = report.recordings.find(i);
            found != report.recordings.end() && found->second.recording.size() <= room) {
            const auto& [recording, model, coverage] = found->second;
            room -= recording.size();
            json.key("replay").beginObject().key("recorded").raw(recording).key("shift");
            json.integer(static_cast<std::int64_t>(keys[coverage]) - model->elements().front().index());
            file.page().writeDiagnostics(findingsOf(report.results[i]));
            json.end();
        }
        json.end();
    }
    json.end();
    file.commit(all);
}

} // namespace fumlvm::cli
