#include "tools/suites/closeness.h"

#include "tools/simulation/budget.h"
#include "tools/simulation/monte_carlo/distribution.h"
#include "vm/support/diagnostic.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::suites {
namespace {

constexpr double usualRelative = 1e-9;
/// In standard errors. A right model lies beyond it for one seed in some 16,000.
constexpr double allowedNoise = 4;

constexpr std::string_view otherUncertainty = "has the standard uncertainty";

struct Estimate {
    double x = 0;
    double u = 0;
};

bool isNear(double a, double b, double relative, double absolute = 0) {
    return std::abs(a - b) <= std::max(relative * std::max(std::abs(a), std::abs(b)), absolute);
}

/// Whether it is what `fumlvm run` prints: as the GUM advises, u has two digits and x ends at the same place.
bool roundsTo(Estimate actual, Estimate expected, Estimate slack) {
    if (expected.u == 0)
        return false;
    const double place = std::pow(10.0, std::floor(std::log10(expected.u) + usualRelative) - 1);
    const auto fits = [&](double precise, double rounded, double more) {
        const double places = rounded / place;
        return isNear(places, std::round(places), 1e-14, 1e-6) &&
               std::abs(precise / place - places) <= 0.5 + 1e-6 + more / place;
    };
    return fits(actual.x, expected.x, slack.x) && fits(actual.u, expected.u, slack.u);
}

/// In `unit`. A bare number is in that unit already, and the bound of a level is a gain.
double absoluteIn(const Unit& unit, const Bounds& bounds) {
    double widest = 0;
    for (const Quantity& bound : bounds.absolute) {
        if (bound.measure().isNumber())
            widest = std::max(widest, bound.value().x());
        else if (const Unit step = bound.unit().delta(); step.isCompatibleWith(unit.delta()))
            widest = std::max(widest, bound.value().x() * step.factor() / unit.delta().factor());
    }
    return widest;
}

/// Near the zero of an offset scale, the rounding of a conversion is large beside the value.
double roundingBetween(const Unit& from, const Unit& to) {
    constexpr double lastPlaces = 16 * std::numeric_limits<double>::epsilon();
    return lastPlaces * (std::abs(from.offset()) + std::abs(to.offset())) / to.factor();
}

/// `slack` is what rounding or sampling may have added to the actual value.
std::optional<std::string> discrepancyIn(const Unit& unit, Estimate expected, Estimate actual, Estimate slack,
                                         const Bounds& bounds) {
    if (!bounds.isStated() && roundsTo(actual, expected, slack))
        return std::nullopt;
    const std::string symbol = unit.symbol().empty() ? "" : " " + unit.symbol();
    const double relative = bounds.relative.value_or(usualRelative);
    const double absolute = absoluteIn(unit, bounds);
    const double combined = std::hypot(expected.u, actual.u);
    if (!isNear(actual.x, expected.x, relative,
                std::max({absolute, slack.x, bounds.k.value_or(0) * combined}))) {
        const double off = actual.x - expected.x;
        return fmt::format(
            "is off by {:+.3g}{}{}", off, symbol,
            combined > 0 ? fmt::format(", or {:.2g} standard uncertainties", std::abs(off) / combined) : "");
    }
    const bool fits = bounds.u
                          ? isNear(actual.u, expected.u, std::max(*bounds.u, usualRelative), slack.u)
                          : bounds.k || isNear(actual.u, expected.u, relative, std::max(absolute, slack.u));
    if (fits)
        return std::nullopt;
    return fmt::format("{} {:.9g}{}, not {:.9g}{}", otherUncertainty, actual.u, symbol, expected.u, symbol);
}

} // namespace

std::optional<std::string> discrepancy(const Quantity& expected, const Quantity& actual,
                                       const Bounds& bounds) {
    try {
        planComparison(expected.measure(), actual.measure(), UnitRules::Convert);
        const Conversion conversion(actual.unit(), expected.unit());
        const double x = actual.value().x();
        return discrepancyIn(expected.unit(), {expected.value().x(), expected.value().u()},
                             {conversion(x), std::abs(conversion.slope(x)) * actual.value().u()},
                             {roundingBetween(actual.unit(), expected.unit())}, bounds);
    } catch (const Error& error) {
        return fmt::format("is not comparable: {}", error.what());
    }
}

std::string remedyFor(std::string_view discrepancy, const Bounds& bounds) {
    if (discrepancy.find(otherUncertainty) == std::string_view::npos)
        return {};
    return fmt::format("the value itself fits; to leave its uncertainty out, use tolerance = {{ k = 2 }}{}",
                       bounds.u ? ", without u" : "");
}

UReal summaryOf(std::span<const double> samples) {
    const simulation::Statistics statistics = simulation::statisticsOf(samples, simulation::usualCoverage);
    return UReal::independent(statistics.mean, statistics.deviation);
}

std::optional<std::string> discrepancy(const Quantity& expected, std::span<const double> samples,
                                       const Bounds& bounds) {
    const UReal summary = summaryOf(samples);
    const auto count = static_cast<double>(samples.size());
    // How well samples fix a standard deviation depends on their tails.
    double kurtosis = 0;
    for (const double sample : samples)
        kurtosis += summary.u() > 0 ? std::pow((sample - summary.x()) / summary.u(), 4) / count : 0;
    const double ofMean = allowedNoise * summary.u() / std::sqrt(count);
    return discrepancyIn(expected.unit(), {expected.value().x(), expected.value().u()},
                         {summary.x(), summary.u()},
                         {ofMean, ofMean * std::sqrt(std::max(kurtosis - 1, 0.0)) / 2}, bounds);
}

bool fitsShare(double expected, std::uint64_t hits, std::uint64_t samples, const Bounds& bounds) {
    const auto count = static_cast<double>(samples);
    const double noise = allowedNoise * std::sqrt(expected * (1 - expected) / count);
    return isNear(static_cast<double>(hits) / count, expected, bounds.relative.value_or(usualRelative),
                  std::max(noise, absoluteIn(Unit(), bounds)));
}

} // namespace fumlvm::suites
