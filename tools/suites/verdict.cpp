#include "tools/suites/verdict.h"

#include "tools/suites/races.h"
#include "tools/suites/snapshot.h"
#include "tools/suites/workers.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::suites {
namespace {

/// As one word for a POSIX shell.
std::string shellWord(std::string_view text) {
    const auto isPlain = [](unsigned char c) {
        return std::isalnum(c) != 0 ||
               std::string_view("_-+=./:,").find(static_cast<char>(c)) != std::string_view::npos;
    };
    if (!text.empty() && std::ranges::all_of(text, isPlain))
        return std::string(text);
    std::string word = "'";
    for (const char c : text)
        word += c == '\'' ? "'\\''" : std::string(1, c);
    return word + "'";
}

/// The options of `fumlvm run` that stand for the settings which are not its defaults.
std::vector<std::string> optionsFor(const Settings& settings) {
    std::vector<std::string> words;
    const auto add = [&](bool isNeeded, std::string option, std::string value) {
        if (isNeeded)
            words.insert(words.end(), {std::move(option), std::move(value)});
    };
    const WorkspaceOptions& workspace = settings.workspace;
    add(workspace.quantities.uncertainty == UncertaintyMode::Independent, "--uncertainty", "independent");
    add(workspace.quantities.rules == UnitRules::Strict, "--units", "strict");
    for (const auto& [name, folder] : workspace.load.pathmaps)
        add(true, "--pathmap", name + "=" + std::filesystem::path(folder).string());
    for (const std::filesystem::path& file : settings.definitions)
        add(true, "--define", file.string());
    for (const std::filesystem::path& file : workspace.plugins)
        add(true, "--plugin", file.string());
    add(!settings.until.empty(), "--until", settings.until);
    add(settings.run.seed != 0, "--seed", std::to_string(settings.run.seed));
    add(settings.run.durations != Durations::Minimum, "--durations",
        std::array{"min", "max", "average", "random"}.at(static_cast<std::size_t>(settings.run.durations)));
    for (const std::string& choice : workspace.compile.choices)
        add(true, "--choose", choice);
    if (workspace.compile.isSketch)
        words.emplace_back("--sketch");
    if (!settings.checksFirst)
        words.emplace_back("--no-check");
    if (settings.usesDefaultInputs)
        words.emplace_back("--default-inputs");
    return words;
}

/// The options that send what the steps did, up to the one at which the run ended.
std::vector<std::string> sendsOf(const CompiledTest& compiled, const Observation& seen) {
    std::vector<std::string> words;
    for (std::size_t i = 0; i < seen.stepTimes.size(); ++i)
        if (const std::optional<OutsideEvent>& event = compiled.steps[i].event)
            words.insert(words.end(),
                         {"--send", event->hasTime() || seen.stepTimes[i] == 0
                                        ? event->text()
                                        : fmt::format("{} at {} s", event->text(), seen.stepTimes[i])});
    return words;
}

std::string replayOf(const CompiledTest& compiled, std::uint64_t seed, const Observation& seen) {
    const Test& test = compiled.test;
    std::vector<std::string> words{"fumlvm", "run", test.model.string()};
    if (!test.entry.empty())
        words.push_back(test.entry);
    for (const auto& [name, text] : compiled.stimuli.inputs)
        words.insert(words.end(), {"--in", fmt::format("{}={}", name, text)});
    for (const auto& [name, text] : compiled.stimuli.attributeValues)
        words.insert(words.end(), {"--in", fmt::format("{}.{}={}", selfName, name, text)});
    Settings settings = test.settings;
    if (!compiled.steps.empty())
        settings.until = fmt::format("{} s", seen.endTime);
    std::ranges::move(sendsOf(compiled, seen), std::back_inserter(words));
    std::ranges::move(optionsFor(settings), std::back_inserter(words));
    if (std::ranges::any_of(seen.failures,
                            [](const Failure& f) { return f.diagnostic.code == "constraint-violated"; }))
        words.emplace_back("--constraints");
    std::ranges::transform(words, words.begin(), shellWord);
    const std::string feed =
        test.standardInput.empty() ? "" : "printf %s " + shellWord(test.standardInput) + " | ";
    return fmt::format("replay it with: {}{} --schedule {}", feed, join(words, " "), seed);
}

/// The actions of a run, with repeated lines counted.
std::string actionsSection(const Elements& firings) {
    std::vector<std::string> lines;
    for (auto first = firings.begin(); first != firings.end();) {
        const auto last =
            std::find_if(first, firings.end(), [&](const Element* each) { return each != *first; });
        const char* verb = (*first)->is(Metaclass::State)        ? "enter "
                           : (*first)->is(Metaclass::Transition) ? "take "
                                                                 : "";
        lines.push_back(verb + actionText(**first) +
                        (last - first > 1 ? fmt::format(" (×{})", last - first) : ""));
        first = last;
    }
    return section("actions", lines);
}

class Judge {
public:
    Judge(const CompiledTest& compiled, const Circumstances& circumstances)
        : compiled_(compiled), test_(compiled.test), circumstances_(circumstances) {}

    Result judge() {
        const bool hasSnapshot = test_.snapshot != SnapshotScope::None;
        const bool hasSchedules = test_.settings.schedules > 0 && !test_.settings.isMonteCarlo;
        usual_ = run(nullptr, {hasSnapshot || hasSchedules, circumstances_.wantsCounts});
        result_ = {
            .failures = usual_.failures, .warnings = usual_.warnings, .counts = std::move(usual_.counts)};
        if (result_.failures.empty() && hasSnapshot)
            checkSnapshot();
        if (result_.failures.empty() && hasSchedules)
            tryOtherOrders();
        else if (!result_.failures.empty())
            result_.standardOutput = abridged(std::move(usual_.standardOutput));
        constexpr std::size_t mostFailures = 20;
        result_.failures.resize(std::min(result_.failures.size(), mostFailures));
        result_.verdict = result_.failures.empty() ? Verdict::Passed : Verdict::Failed;
        return std::move(result_);
    }

private:
    Observation run(Scheduler* scheduler, TrialOptions wanted = {.results = true}) const {
        setDeadline(test_.settings.timeout);
        return observe(compiled_, scheduler, wanted);
    }

    void fail(std::string message, std::string remedy, std::string details = {}) {
        result_.failures.push_back({.diagnostic = {Severity::Error, "snapshot", std::move(message),
                                                   std::move(remedy), test_.location},
                                    .details = std::move(details)});
    }

    void checkSnapshot() {
        const bool hasActions = test_.snapshot == SnapshotScope::Everything;
        if (hasActions && usual_.firings.size() == Observation::mostFirings)
            return fail(
                fmt::format("{} actions or more are too many for a snapshot", Observation::mostFirings),
                "leave them out with snapshot = \"results\"");
        std::string snapshot = usual_.results + (hasActions ? actionsSection(usual_.firings) : "");
        if (circumstances_.updatesSnapshot)
            result_.snapshot = std::move(snapshot);
        else if (!circumstances_.snapshot)
            fail("no snapshot has been recorded", "record it with --update-snapshots");
        else if (*circumstances_.snapshot != snapshot)
            fail("the behavior differs from its snapshot (- recorded, + now)",
                 "if the change is meant, accept it with --update-snapshots",
                 differenceOf(*circumstances_.snapshot, snapshot));
    }

    /// A snapshot's actions are those of the usual order, but its results should be those of any.
    bool breaks(const Observation& seen) const {
        return !seen.failures.empty() || (test_.snapshot != SnapshotScope::None && differs(seen));
    }
    bool differs(const Observation& seen) const { return seen.results != usual_.results; }

    /// A difference that the test does not look at is worth a warning, if no order breaks it.
    void tryOtherOrders() {
        std::optional<Observation> different;
        for (std::uint64_t seed = 1; seed <= test_.settings.schedules; ++seed) {
            RandomScheduler scheduler(seed);
            Observation seen = run(&scheduler);
            if (breaks(seen)) {
                result_.schedule = seed;
                result_.failures.push_back({.diagnostic = describeRace(seen, &Judge::breaks),
                                            .details = seen.failures.empty() ? differenceTo(seen) : ""});
                std::ranges::move(seen.failures, std::back_inserter(result_.failures));
                return;
            }
            if (!different && differs(seen)) {
                result_.schedule = seed;
                different = std::move(seen);
            }
        }
        if (!different)
            return;
        Diagnostic& warning = result_.warnings.emplace_back(describeRace(*different, &Judge::differs));
        warning.severity = Severity::Warning;
        warning.related.push_back({"the test's expectations hold in both orders"});
    }

    std::string differenceTo(const Observation& seen) const {
        return differenceOf(usual_.results, seen.results);
    }

    Diagnostic describeRace(const Observation& seen, bool (Judge::*isOther)(const Observation&) const) const {
        const Experiment experiment = [&](Scheduler& scheduler) {
            Observation tried = run(&scheduler);
            const bool isDifferent = (this->*isOther)(tried);
            return std::pair(std::move(tried.firings), isDifferent);
        };
        Actions watched;
        if (std::ranges::any_of(seen.failures,
                                [](const Failure& f) { return f.diagnostic.code == "unexpected-order"; }))
            for (const CompiledTest::NamedActions& step : compiled_.order)
                watched.insert(step.actions.begin(), step.actions.end());
        Diagnostic diagnostic{.code = "race",
                              .message = "the result depends on an order that fUML leaves open",
                              .remedy = replayOf(compiled_, *result_.schedule, seen),
                              .location = test_.location};
        if (const std::optional<Race> race = findRace(*result_.schedule, experiment, watched)) {
            diagnostic.message +=
                fmt::format(": '{}' and '{}' race{}", labelOf(*race->first), labelOf(*race->second),
                            race->over.empty() ? "" : " over " + race->over);
            diagnostic.related = {{"usually first:", race->first->location()},
                                  {"may overtake it:", race->second->location()}};
        }
        return diagnostic;
    }

    const CompiledTest& compiled_;
    const Test& test_;
    const Circumstances& circumstances_;
    Observation usual_;
    Result result_;
};

} // namespace

Result judge(const CompiledTest& compiled, const Circumstances& circumstances) {
    return Judge(compiled, circumstances).judge();
}

} // namespace fumlvm::suites
