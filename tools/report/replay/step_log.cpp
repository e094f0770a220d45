#include "tools/report/replay/step_log.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::report {

std::size_t StepLog::numberOf(const std::string& fact) {
    const auto [entry, isNew] = numbers_.try_emplace(fact, numbers_.size());
    if (isNew)
        facts_.append(facts_.empty() ? "" : ",").append(fact);
    return entry->second;
}

void StepLog::add(const Snapshot& snapshot) {
    constexpr std::size_t clipSteps = 500;
    constexpr std::size_t clipBytes = 200'000;
    if (length_ == clipSteps || facts_.size() + steps_.size() > clipBytes ||
        snapshot.number != first_ + length_)
        closeClip();
    if (length_++ == 0)
        first_ = snapshot.number;

    std::vector<std::size_t> state;
    state.reserve(snapshot.state.size());
    for (const std::string& fact : snapshot.state)
        state.push_back(numberOf(fact));
    std::ranges::sort(state);
    std::vector<std::size_t> changes;
    std::ranges::set_symmetric_difference(state_, state, std::back_inserter(changes));
    state_ = std::move(state);

    JsonWriter json;
    json.beginArray()
        .string(snapshot.event)
        .count(snapshot.element)
        .count(snapshot.execution)
        .count(snapshot.depth);
    json.real(snapshot.time).beginArray();
    for (const std::size_t fact : changes)
        json.count(fact);
    json.end().beginArray();
    for (const std::string& fact : snapshot.effects)
        json.count(numberOf(fact));
    steps_.append(steps_.empty() ? "" : ",").append(json.end().end().take());
}

void StepLog::closeClip() {
    if (std::exchange(length_, 0) == 0)
        return;
    clips_.push_back(fmt::format(R"({{"first":{},"facts":[{}],"steps":[{}]}})", first_, facts_, steps_));
    closedBytes_ += clips_.back().size();
    facts_.clear();
    steps_.clear();
    numbers_.clear();
    state_.clear();
}

void StepLog::trimTo(std::size_t most) {
    for (; bytes() > most && !clips_.empty(); clips_.pop_front())
        closedBytes_ -= clips_.front().size();
}

void StepLog::write(JsonWriter& json) {
    closeClip();
    for (const std::string& clip : clips_)
        json.raw(clip);
}

} // namespace fumlvm::report
