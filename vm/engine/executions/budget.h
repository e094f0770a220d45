#pragma once

#include "vm/engine/executions/options.h"

namespace fumlvm {

/// Counts firings against the step limit. They are handed out in slices, so that the common case is
/// one decrement, and Ctrl-C is looked for between slices.
class Budget {
public:
    explicit Budget(const RunOptions& options) : options_(options) {}

    std::uint64_t steps() const { return granted_ - static_cast<std::uint64_t>(fuel_); }
    void restart() { granted_ = fuel_ = 0; }

    /// Whether the next firing may be the one that throws.
    bool isLow() const { return fuel_ == 0; }
    /// One firing. Throws at the limit.
    void step() {
        if (fuel_ == 0) [[unlikely]]
            demand();
        --fuel_;
    }

    /// Specialised code counts its firings afterwards, a stretch at a time. It may start a stretch
    /// only if even the longest would stay within the limit; else the token engine finds the exact place.
    bool allowsStretch() const { return fuel_ >= longestStretch_; }
    void spend(std::int64_t steps) { fuel_ -= steps; }
    void noteStretch(std::int64_t steps) { longestStretch_ = std::max(longestStretch_, steps); }
    /// Takes another slice if there is one, and says whether a stretch is allowed now.
    bool refill();
    bool mayRunTrace() { return allowsStretch() || refill(); }

private:
    void demand();

    const RunOptions& options_;
    std::int64_t fuel_ = 0;
    std::int64_t longestStretch_ = 0;
    std::uint64_t granted_ = 0;
};

} // namespace fumlvm
