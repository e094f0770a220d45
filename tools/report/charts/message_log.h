#pragma once

#include "tools/session/json.h"
#include "vm/engine/machine.h"

#include <map>

namespace fumlvm::report {

/// The first signals and calls that came to objects, for a sequence diagram.
class MessageLog {
public:
    /// `entry` names the sender of what no object and no user has sent.
    MessageLog(std::string entry, std::size_t most) : entry_(std::move(entry)), most_(most) {}

    /// `step` is the first of the run's steps after it came.
    void add(std::uint64_t step, double time, const Occurrence& occurrence, const Value& target);
    /// `fate` is "deferred" or "discarded".
    void noteFate(const Occurrence& occurrence, const Value& target, std::string_view fate);

    /// An object with `lifelines`, `count` and a `list` of [step, time, from, to, text, isCall, fate].
    void write(JsonWriter& json) const;

private:
    struct Arrow {
        std::uint64_t step = 0;
        double time = 0;
        std::size_t from = 0;
        std::size_t to = 0;
        std::string text;
        bool isCall = false;
        const void* event = nullptr;
        std::string_view fate;
    };

    std::optional<std::size_t> lifelineOf(const Value& party);

    std::string entry_;
    std::size_t most_;
    std::map<std::int64_t, std::size_t> positions_; ///< Of the lifelines, by their parties' numbers.
    std::vector<std::string> lifelines_;
    std::vector<Arrow> arrows_;
    std::uint64_t count_ = 0;
};

} // namespace fumlvm::report
