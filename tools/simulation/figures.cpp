#include "tools/simulation/figures.h"

#include "library/uncertainty/ureal.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace fumlvm::simulation {

std::string roundedLike(double x, double u) {
    if (u <= 0 || !std::isfinite(u) || !std::isfinite(x))
        return fmt::format("{:.15g}", x);
    const std::string both = toText(UReal::independent(x, u));
    return both.substr(0, both.find(' '));
}

std::string estimateText(double x, double u, const Scale& scale) {
    if (!std::isfinite(x) || !std::isfinite(u))
        return "(too large)";
    const std::string number = toText(UReal::independent(x, u));
    return withUnit(u > 0 && !scale.unit.empty() ? "(" + number + ")" : number, scale);
}

std::string intervalText(Interval interval, const Statistics& statistics, const Scale& scale) {
    // Heavy tails can make the deviation far wider than the interval.
    const double width = statistics.symmetric.high - statistics.symmetric.low;
    const double u = width > 0 ? std::min(statistics.deviation, width) : statistics.deviation;
    return withUnit(fmt::format("[{}, {}]", roundedLike(interval.low, u), roundedLike(interval.high, u)),
                    scale);
}

} // namespace fumlvm::simulation
