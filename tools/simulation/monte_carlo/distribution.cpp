#include "tools/simulation/monte_carlo/distribution.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace fumlvm::simulation {
namespace {

using Numbers = std::span<const double>;

/// Summing offsets from the first number keeps the digits of a small spread around a large value.
void addMeanAndRange(Statistics& statistics, Numbers numbers) {
    const auto first = std::ranges::find_if_not(numbers, [](double x) { return std::isnan(x); });
    if (first == numbers.end())
        return;
    const double origin = *first;
    double sum = 0;
    double least = origin;
    double most = origin;
    std::uint64_t count = 0;
    for (const double x : numbers) {
        if (std::isnan(x))
            continue;
        ++count;
        sum += x - origin;
        least = std::min(least, x);
        most = std::max(most, x);
    }
    statistics = {.count = count, .mean = origin + sum / static_cast<double>(count), .range = {least, most}};
}

/// The first `wanted` of the `count` numbers in this order. The samples are independent, so the first few
/// tell where the tail begins, and the rest need be neither copied nor sorted.
template <class Order>
std::vector<double> tailOf(Numbers numbers, std::uint64_t count, std::uint64_t wanted, Order precedes) {
    const std::size_t pilotSize = numbers.size() / 64;
    std::vector<double> tail;
    const auto gather = [&](Numbers from, double bound) {
        tail.clear();
        for (const double x : from)
            if (precedes(x, bound))
                tail.push_back(x);
    };
    const double beyondAll = precedes(0, 1) ? HUGE_VAL : -HUGE_VAL;
    gather(numbers.first(pilotSize), beyondAll);
    const double rank = static_cast<double>(wanted * tail.size()) / static_cast<double>(count);
    const auto safeRank = static_cast<std::size_t>(rank + 4 * std::sqrt(rank) + 4);
    if (safeRank < tail.size())
        std::ranges::nth_element(tail, tail.begin() + static_cast<std::ptrdiff_t>(safeRank), precedes);
    gather(numbers, safeRank < tail.size() ? std::nextafter(tail[safeRank], beyondAll) : beyondAll);
    if (tail.size() < wanted)
        gather(numbers, beyondAll);
    const auto end = tail.begin() + static_cast<std::ptrdiff_t>(wanted);
    std::nth_element(tail.begin(), end, tail.end(), precedes);
    std::sort(tail.begin(), end, precedes);
    tail.resize(wanted);
    return tail;
}

/// Every coverage interval reaches from one of the lowest numbers to the one q places above it (7.7).
void addIntervals(Statistics& statistics, Numbers numbers, double coverage) {
    const std::uint64_t count = statistics.count;
    const auto q = static_cast<std::uint64_t>(std::llround(coverage * static_cast<double>(count)));
    const std::size_t candidates = count - std::min(q, count - 1);
    const std::vector<double> lows = tailOf(numbers, count, candidates, std::less<>());
    std::vector<double> highs = tailOf(numbers, count, candidates, std::greater<>());
    std::ranges::reverse(highs);

    const std::size_t middle = (candidates - 1) / 2;
    statistics.symmetric = statistics.shortest = {lows[middle], highs[middle]};
    for (std::size_t r = 0; r < candidates; ++r)
        if (highs[r] - lows[r] < statistics.shortest.high - statistics.shortest.low)
            statistics.shortest = {lows[r], highs[r]};

    // The number of samples beyond a quantile is binomial, so its rank is uncertain by about its root.
    constexpr std::size_t fewest = 5;
    const auto doubt = static_cast<std::size_t>(std::lround(std::sqrt(middle)));
    const auto errorIn = [&](const std::vector<double>& tail) {
        return (tail[middle + doubt] - tail[middle - doubt]) / 2;
    };
    statistics.endError = middle < fewest ? HUGE_VAL : std::max(errorIn(lows), errorIn(highs));
}

void addDeviation(Statistics& statistics, Numbers numbers) {
    // Scaled, so that the squares of very large or small numbers stay in range.
    const double width = statistics.range.high - statistics.range.low;
    const double mean = statistics.mean;
    double sum = 0;
    for (const double x : numbers)
        if (const double offset = (x - mean) / width; !std::isnan(offset))
            sum += offset * offset;
    statistics.deviation = width * std::sqrt(sum / static_cast<double>(statistics.count - 1));
}

Histogram histogramOf(Numbers numbers, const Statistics& statistics) {
    constexpr std::size_t bins = 50;
    const auto [low, high] = statistics.symmetric;
    const double margin = low < high ? (high - low) / 2 : HUGE_VAL;
    const Interval range{std::max(statistics.range.low, low - margin),
                         std::min(statistics.range.high, high + margin)};
    Histogram histogram{range, std::vector<std::uint64_t>(bins)};
    const double density = bins / (range.high - range.low);
    for (const double x : numbers) {
        if (x < range.low) {
            ++histogram.below;
        } else if (x > range.high) {
            ++histogram.above;
        } else if (!std::isnan(x)) {
            const double bin = (x - range.low) * density;
            ++histogram.counts[bin < bins ? static_cast<std::size_t>(static_cast<int>(bin)) : bins - 1];
        }
    }
    return histogram;
}

} // namespace

Statistics statisticsOf(Numbers numbers, double coverage) {
    Statistics statistics;
    addMeanAndRange(statistics, numbers);
    if (statistics.range.low == statistics.range.high) {
        statistics.symmetric = statistics.shortest = statistics.range;
        statistics.histogram = {statistics.range, {statistics.count}};
        statistics.endError = statistics.count > 1 ? 0 : HUGE_VAL;
        return statistics;
    }
    addDeviation(statistics, numbers);
    addIntervals(statistics, numbers, coverage);
    statistics.histogram = histogramOf(numbers, statistics);
    return statistics;
}

double correlationOf(Numbers a, Numbers b) {
    const std::size_t size = std::min(a.size(), b.size());
    std::size_t first = 0;
    while (first < size && std::isnan(a[first] + b[first]))
        ++first;
    double count = 0, sumA = 0, sumB = 0, squaresA = 0, squaresB = 0, products = 0;
    for (std::size_t i = first; i < size; ++i) {
        const double x = a[i] - a[first];
        const double y = b[i] - b[first];
        if (std::isnan(x + y))
            continue;
        ++count;
        sumA += x;
        sumB += y;
        squaresA += x * x;
        squaresB += y * y;
        products += x * y;
    }
    const double spread =
        std::sqrt(squaresA - sumA * sumA / count) * std::sqrt(squaresB - sumB * sumB / count);
    return spread > 0 ? std::clamp((products - sumA * sumB / count) / spread, -1.0, 1.0) : 0;
}

double toleranceOf(double u, int digits) {
    if (u <= 0)
        return 0;
    double place = std::pow(10.0, std::floor(std::log10(u)) - digits + 1);
    if (std::round(u / place) >= std::pow(10.0, digits))
        place *= 10;
    return place / 2;
}

} // namespace fumlvm::simulation
