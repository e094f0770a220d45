#pragma once

#include "tools/suites/compiled_test.h"

namespace fumlvm::suites {

/// The claims of one run that are still open.
class Monitor {
public:
    using Claim = CompiledTest::Claim;

    void open(const Claim& claim, double deadline) { open_.push_back({&claim, deadline}); }
    /// Closes those that are settled in their favour. Gives an `always` that does not hold, if any.
    const Claim* look(double now, const std::function<bool(const Claim&)>& holds);
    /// Gives an `eventually` among them that has not held, if any.
    const Claim* close(std::span<const Claim> claims);

    /// An `eventually` that has no time left, if any.
    const Claim* overdueAt(double time) const;
    /// The earlier of `time` and the next deadline of an `eventually`.
    std::optional<double> bounded(std::optional<double> time) const;

private:
    struct Open {
        const Claim* claim = nullptr;
        double deadline = 0;

        bool isAwaited() const { return !claim->written->isAlways; }
    };

    std::vector<Open> open_;
};

} // namespace fumlvm::suites
