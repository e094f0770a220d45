#include "vm/engine/executions/budget.h"

#include <fmt/core.h>

namespace fumlvm {

bool Budget::refill() {
    constexpr std::uint64_t slice = 1U << 16U;
    if (options_.interrupted && options_.interrupted->load(std::memory_order_relaxed))
        return false;
    if (options_.heartbeat)
        options_.heartbeat();
    const std::uint64_t more = std::min(slice, options_.maxSteps - granted_);
    granted_ += more;
    fuel_ += static_cast<std::int64_t>(more);
    return allowsStretch();
}

void Budget::demand() {
    refill();
    if (fuel_ > 0)
        return;
    if (granted_ < options_.maxSteps)
        throw Error("interrupted", fmt::format("the run was interrupted after {} steps", steps()));
    throw Error("limit", fmt::format("the run did not end within {} steps", options_.maxSteps),
                "look for a loop without a way out, or raise --max-steps");
}

} // namespace fumlvm
