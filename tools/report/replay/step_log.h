#pragma once

#include "tools/session/json.h"

#include <deque>
#include <unordered_map>

namespace fumlvm::report {

/// The run at one step. docs/report.md gives the format in which it is kept.
struct Snapshot {
    std::uint64_t number = 0; ///< From 1.
    std::string_view event;
    std::uint32_t element = 0;
    std::uint64_t execution = 0;
    std::size_t depth = 0;
    double time = 0;
    /// What holds: a JSON array for each call under way, each place with tokens and each object.
    std::vector<std::string> state;
    /// What happens before the next step: a JSON array for each offer, and for printed text.
    std::vector<std::string> effects;
};

/// Consecutive steps, kept as their differences. They come in clips that can each be read alone, so the
/// page decodes only what it shows, and a recording can lose its beginning.
class StepLog {
public:
    void add(const Snapshot& snapshot);
    /// Drops the oldest clips until the rest is within that size.
    void trimTo(std::size_t bytes);
    std::size_t bytes() const { return closedBytes_ + facts_.size() + steps_.size(); }
    /// Each clip, into the array that is open.
    void write(JsonWriter& json);

private:
    std::size_t numberOf(const std::string& fact);
    void closeClip();

    std::deque<std::string> clips_;
    std::size_t closedBytes_ = 0;

    std::uint64_t first_ = 0;
    std::size_t length_ = 0;
    std::string facts_;
    std::string steps_;
    std::unordered_map<std::string, std::size_t> numbers_;
    std::vector<std::size_t> state_;
};

} // namespace fumlvm::report
