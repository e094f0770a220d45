#pragma once

#include "library/quantities/quantity.h"

#include <optional>
#include <span>
#include <vector>

namespace fumlvm::suites {

/// A Tolerance whose absolute bounds have been evaluated.
struct Bounds {
    std::optional<double> relative;
    std::vector<Quantity> absolute;
    std::optional<double> k;
    std::optional<double> u;

    bool isStated() const { return relative || !absolute.empty() || k || u; }
};

/// Why a quantity is not the expected one, in value or in uncertainty; nothing if it is.
std::optional<std::string> discrepancy(const Quantity& expected, const Quantity& actual,
                                       const Bounds& bounds);

/// The same for the mean and standard deviation of samples, which are numbers in the expected unit. It also
/// allows for the noise of sampling.
std::optional<std::string> discrepancy(const Quantity& expected, std::span<const double> samples,
                                       const Bounds& bounds);
/// What to do if that discrepancy is in the uncertainty alone; otherwise empty.
std::string remedyFor(std::string_view discrepancy, const Bounds& bounds);
/// Their mean and standard deviation.
UReal summaryOf(std::span<const double> samples);

/// Whether `hits` of `samples` fit the expected share, within the noise of sampling.
bool fitsShare(double expected, std::uint64_t hits, std::uint64_t samples, const Bounds& bounds);

} // namespace fumlvm::suites
