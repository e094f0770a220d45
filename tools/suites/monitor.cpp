#include "tools/suites/monitor.h"

#include "vm/engine/events/clock.h"

#include <algorithm>
#include <cmath>

namespace fumlvm::suites {

const Monitor::Claim* Monitor::look(double now, const std::function<bool(const Claim&)>& holds) {
    std::erase_if(open_, [&](const Open& each) {
        return each.isAwaited() ? holds(*each.claim) : isAfter(now, each.deadline);
    });
    const auto broken = std::ranges::find_if(
        open_, [&](const Open& each) { return !each.isAwaited() && !holds(*each.claim); });
    return broken == open_.end() ? nullptr : broken->claim;
}

const Monitor::Claim* Monitor::close(std::span<const Claim> claims) {
    const Claim* unmet = nullptr;
    for (const Claim& claim : claims)
        if (std::erase_if(open_, [&](const Open& each) { return each.claim == &claim; }) > 0 &&
            !claim.written->isAlways && !unmet)
            unmet = &claim;
    return unmet;
}

const Monitor::Claim* Monitor::overdueAt(double time) const {
    const auto overdue = std::ranges::find_if(
        open_, [&](const Open& each) { return each.isAwaited() && !isAfter(each.deadline, time); });
    return overdue == open_.end() ? nullptr : overdue->claim;
}

std::optional<double> Monitor::bounded(std::optional<double> time) const {
    for (const Open& each : open_)
        if (each.isAwaited() && each.deadline < time.value_or(HUGE_VAL))
            time = each.deadline;
    return time;
}

} // namespace fumlvm::suites
