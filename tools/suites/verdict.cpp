#include "tools/suites/verdict.h"

#include "tools/suites/races.h"
#include "tools/suites/rerun.h"
#include "tools/suites/snapshot.h"
#include "tools/suites/workers.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::suites {
namespace {

/// One line of a snapshot: an action, and how often it fired in a row.
struct Streak {
    const Element* action = nullptr;
    std::size_t length = 0;
};

std::vector<Streak> streaksOf(const Elements& firings) {
    std::vector<Streak> streaks;
    for (const Element* action : firings) {
        if (streaks.empty() || streaks.back().action != action)
            streaks.push_back({action});
        ++streaks.back().length;
    }
    return streaks;
}

std::string lineOf(const Streak& streak) {
    const char* verb = streak.action->is(Metaclass::State)        ? "enter "
                       : streak.action->is(Metaclass::Transition) ? "take "
                                                                  : "";
    return verb + actionText(*streak.action) +
           (streak.length > 1 ? fmt::format(" (×{})", streak.length) : "");
}

std::string actionsSection(const Elements& firings) {
    std::vector<std::string> lines;
    std::ranges::transform(streaksOf(firings), std::back_inserter(lines), lineOf);
    return section("actions", lines);
}

/// The start of the first line of actions that a recorded snapshot does not have.
Parting partingFrom(const std::string& recorded, const Elements& firings) {
    const std::vector<std::string_view> lines = split(recorded, "\n");
    auto line = std::ranges::find(lines, "actions:");
    if (line == lines.end())
        return {};
    FiringCounts counts;
    for (const Streak& streak : streaksOf(firings)) {
        if (++line == lines.end() || *line != lineOf(streak))
            return {streak.action, counts[streak.action] + 1};
        counts[streak.action] += streak.length;
    }
    return {};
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
            keepFailedRun(usual_);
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

    void keepFailedRun(const Observation& seen) {
        const Rerun rerun = rerunOf(compiled_, seen, result_.schedule);
        result_.command = commandFor(compiled_, rerun, result_.failures);
        if (compiled_.refusals.empty())
            result_.rerun = rerun;
        if (!result_.schedule)
            result_.standardOutput = abridged(seen.standardOutput);
    }

    void fail(std::string message, std::string remedy, std::string details = {}, Parting parting = {}) {
        result_.failures.push_back({.diagnostic = {Severity::Error, "snapshot", std::move(message),
                                                   std::move(remedy), test_.location},
                                    .details = std::move(details),
                                    .parting = parting});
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
                 differenceOf(*circumstances_.snapshot, snapshot),
                 partingFrom(*circumstances_.snapshot, usual_.firings));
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
                std::ranges::copy(seen.failures, std::back_inserter(result_.failures));
                return keepFailedRun(seen);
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
        Diagnostic diagnostic{
            .code = "race",
            .message = "the result depends on an order that fUML leaves open",
            .remedy = "replay it with: " +
                      commandFor(compiled_, rerunOf(compiled_, seen, result_.schedule), seen.failures),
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
