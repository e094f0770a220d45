#pragma once

// What samples say about the distribution that they come from, after JCGM 101, clause 7.

#include <cstdint>
#include <span>
#include <vector>

namespace fumlvm::simulation {

struct Interval {
    double low = 0;
    double high = 0;
};

/// Bins of one width. Outliers, which would squeeze all else into one bin, are counted apart.
struct Histogram {
    Interval range;
    std::vector<std::uint64_t> counts;
    std::uint64_t below = 0;
    std::uint64_t above = 0;
};

struct Statistics {
    std::uint64_t count = 0;
    double mean = 0;
    double deviation = 0;
    Interval range;
    Interval symmetric; ///< The probabilistically symmetric coverage interval.
    Interval shortest;
    /// The larger standard error of the symmetric interval's ends. Infinite if too few lie outside it to
    /// tell.
    double endError = 0;
    Histogram histogram;
};

/// These pass over NaNs. The statistics of no numbers are all zero.
Statistics statisticsOf(std::span<const double> numbers, double coverage);
/// Zero if either does not vary where both are present.
double correlationOf(std::span<const double> a, std::span<const double> b);

/// Half a unit of the last of `digits` significant digits of an uncertainty (7.9.2).
double toleranceOf(double u, int digits);

} // namespace fumlvm::simulation
