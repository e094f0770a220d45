#include "tools/report/replay/machine_runs.h"

#include "tools/report/diagram/machine_labels.h"
#include "tools/report/replay/facts.h"
#include "tools/session/json.h"
#include "vm/model/uml.h"
#include "vm/runtime/active_states.h"
#include "vm/support/text.h"

#include <fmt/core.h>

namespace fumlvm::report {
namespace {

std::uint64_t serialOf(const Value& object) {
    return object.as<Object>().serial();
}

std::string causeText(const MachineRuns::Run& run) {
    if (!run.cause)
        return occurrenceText(run.occurrence);
    if (run.cause == run.machine)
        return "the start of the machine";
    return run.cause->is(Metaclass::State) ? "the completion of " + run.cause->label()
                                           : eventLabel(*run.cause);
}

/// Moves the one that is found to the end, and says whether there is one.
bool bringLast(std::vector<MachineRuns::Run>& runs, const Element* machine) {
    const auto found = std::ranges::find(runs, machine, &MachineRuns::Run::machine);
    if (found != runs.end())
        std::rotate(found, found + 1, runs.end());
    return found != runs.end();
}

} // namespace

MachineRuns::Host& MachineRuns::hostOf(const Value& object) {
    latest_ = object;
    if (hosts_.size() > 2 * hostsKept_)
        forgetDestroyed();
    Host& host = hosts_[serialOf(object)];
    host.object = object;
    return host;
}

void MachineRuns::forgetDestroyed() {
    const std::uint64_t latest = serialOf(latest_);
    std::erase_if(hosts_, [&](const std::pair<const std::uint64_t, Host>& host) {
        return host.first != latest && host.second.object.as<Object>().isDestroyed();
    });
    std::erase_if(deferrals_, [&](const auto& deferral) { return !hosts_.contains(deferral.second.serial); });
    hostsKept_ = hosts_.size() + deferrals_.size();
}

void MachineRuns::dispatch(const Element& machine, const Element* cause, const Occurrence& occurrence,
                           const Value& object, std::uint64_t turn) {
    std::vector<Run>& runs = hostOf(object).runs;
    if (!bringLast(runs, &machine))
        runs.emplace_back();
    runs.back() = {&machine, cause == &machine ? Elements() : std::move(runs.back().active), turn, cause,
                   occurrence};
    release(occurrence.event, object);
}

MachineRuns::Run& MachineRuns::runOf(const Element& element, const Value& object) {
    std::vector<Run>& runs = hostOf(object).runs;
    // A behavior of one machine may have run another in the middle of a step.
    if (runs.size() > 1)
        bringLast(runs, enclosing(element, Metaclass::StateMachine));
    if (runs.empty())
        runs.push_back({.machine = enclosing(element, Metaclass::StateMachine)});
    return runs.back();
}

const MachineRuns::Run* MachineRuns::decline(const Occurrence& occurrence, const Value& object,
                                             bool isDeferred, std::uint64_t turn) {
    if (!object.is(ValueKind::Object) || !hosts_.contains(serialOf(object)))
        return nullptr;
    Host& host = hostOf(object);
    dispatch(*host.runs.back().machine, nullptr, occurrence, object, turn);
    if (isDeferred && identityOf(occurrence.event)) {
        host.deferred.emplace(turn, occurrence);
        deferrals_.emplace(identityOf(occurrence.event), Deferral{serialOf(object), turn});
    }
    return &host.runs.back();
}

void MachineRuns::accept(const Value& event) {
    release(event, {});
}

/// From any object, if that is empty.
void MachineRuns::release(const Value& event, const Value& object) {
    for (auto [each, end] = deferrals_.equal_range(identityOf(event)); each != end; ++each) {
        if (object.empty() || each->second.serial == serialOf(object)) {
            hosts_.at(each->second.serial).deferred.erase(each->second.turn);
            deferrals_.erase(each);
            return;
        }
    }
}

std::size_t MachineRuns::addFacts(std::vector<std::string>& facts) {
    constexpr std::size_t mostShown = 24;
    if (latest_.empty())
        return 0;
    Host& latest = hosts_.at(serialOf(latest_));
    const Run& run = latest.runs.back();
    JsonWriter json;
    json.beginArray().string("turn").count(serialOf(latest_)).count(run.machine->index());
    json.string(shortened(causeText(run), 400)).boolean(!run.cause || run.cause->is(Metaclass::Event));
    facts.push_back(json.end().take());

    std::size_t effort = addFactsOf(latest, facts);
    std::size_t shown = 1;
    for (auto host = hosts_.begin(); host != hosts_.end() && shown < mostShown; ++host, ++effort) {
        if (&host->second != &latest && !host->second.object.as<Object>().isDestroyed()) {
            effort += addFactsOf(host->second, facts);
            ++shown;
        }
    }
    return effort;
}

std::size_t MachineRuns::addFactsOf(Host& host, std::vector<std::string>& facts) {
    constexpr std::size_t mostStates = 200;
    constexpr std::size_t mostEvents = 6;
    const Elements innermost = host.runs.size() > 1 ? statesOf(host.object) : Elements();
    std::size_t effort = innermost.size();
    for (const Run& run : host.runs) {
        // A machine that has ended gives way to the next one on its object.
        if (&run != &host.runs.back() && !run.active.empty() &&
            std::ranges::count(innermost, run.active.back()) == 0)
            continue;
        JsonWriter json;
        json.beginArray().string("states").count(serialOf(host.object)).string(toText(host.object));
        json.count(run.machine->index()).beginArray();
        for (const Element* state : std::span(run.active).last(std::min(run.active.size(), mostStates)))
            json.count(state->index());
        json.end().string(run.active.empty() ? "" : shortened(run.active.back()->label(), 60));
        facts.push_back(json.end().take());
        effort += std::min(run.active.size(), mostStates);
    }
    if (host.deferred.empty())
        return effort;
    JsonWriter json;
    json.beginArray().string("deferred").count(serialOf(host.object)).beginArray();
    auto deferred = host.deferred.begin();
    for (std::size_t i = 0; i < std::min(host.deferred.size(), mostEvents); ++i)
        json.string(occurrenceText(deferred++->second));
    facts.push_back(json.end().count(host.deferred.size()).end().take());
    return effort;
}

} // namespace fumlvm::report
