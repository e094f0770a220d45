// The elementary functions of a UReal: each is its value and its first two derivatives.

#include "library/uncertainty/ureal.h"
#include "vm/support/diagnostic.h"

#include <fmt/core.h>

#include <numbers>

namespace fumlvm {
namespace {

void requireDomain(bool holds, const char* function, const UReal& a, const char* domain) {
    if (!holds)
        throw Error("domain-error", fmt::format("{} is not defined for {}", function, toText(a)),
                    fmt::format("its argument must be {}", domain));
}

/// Where a function's slope is infinite, first order can say nothing about an uncertain argument.
void requireSlope(bool isFinite, const char* function, const UReal& a) {
    if (!isFinite && !a.isExact())
        throw Error("domain-error",
                    fmt::format("the uncertainty of {} has no first-order value at {}", function, toText(a)),
                    "use Monte Carlo propagation: --uncertainty montecarlo");
}

/// The slope of asin.
double arcSlope(const char* function, const UReal& a) {
    requireDomain(std::abs(a.x()) <= 1, function, a, "from -1 to 1");
    requireSlope(std::abs(a.x()) < 1, function, a);
    return 1 / std::sqrt(1 - a.x() * a.x());
}

UReal stepped(const UReal& a, double whole) {
    return a.mapped(whole + 0.0, 1).distortedBeyond(0);
}

UReal extreme(const UReal& a, const UReal& b, bool isBeyond) {
    return (a.x() == b.x() ? b.u() > a.u() : isBeyond) ? b : a;
}

} // namespace

UReal abs(const UReal& a) {
    return a.mapped(std::abs(a.x()), a.x() < 0 ? -1 : 1).distortedBeyond(std::abs(a.x()) / 3);
}

UReal floor(const UReal& a) {
    return stepped(a, std::floor(a.x()));
}

UReal ceil(const UReal& a) {
    return stepped(a, std::ceil(a.x()));
}

UReal round(const UReal& a) {
    const double below = std::floor(a.x());
    return stepped(a, a.x() - below < 0.5 ? below : below + 1);
}

UReal trunc(const UReal& a) {
    return stepped(a, std::trunc(a.x()));
}

UReal min(const UReal& a, const UReal& b) {
    return extreme(a, b, b.x() < a.x());
}

UReal max(const UReal& a, const UReal& b) {
    return extreme(a, b, b.x() > a.x());
}

UReal inverse(const UReal& a) {
    return 1 / a;
}

UReal pow(const UReal& base, double exponent) {
    const double x = base.x();
    if (exponent == 0 || exponent == 1)
        return exponent == 0 ? UReal(1) : base;
    requireDomain(x >= 0 || exponent == std::floor(exponent), "a fractional power", base, "zero or more");
    if (exponent < 0 && base == UReal(0))
        throw Error("division-by-zero", fmt::format("{} is raised to a negative power", toText(base)),
                    "test that it is distinct from zero first");
    const double value = std::pow(x, exponent);
    if (x != 0)
        return base.mapped(value, exponent * (value / x), exponent * (exponent - 1) * (value / x / x));
    requireSlope(exponent > 1, "a root", base);
    return base.mapped(0, 0, 1);
}

UReal pow(const UReal& base, const UReal& exponent) {
    if (!exponent.mayBeUncertain() || (base.x() <= 0 && exponent.isExact()))
        return pow(base, exponent.x());
    requireDomain(base.x() > 0, "an uncertain power", base, "above zero");
    const double value = std::pow(base.x(), exponent.x());
    return UReal::combined(value, base, exponent.x() * value / base.x(), exponent, value * std::log(base.x()))
        .distortedBeyond(value / 20);
}

UReal sqrt(const UReal& a) {
    requireDomain(a.x() >= 0, "sqrt", a, "zero or more");
    requireSlope(a.x() > 0, "sqrt", a);
    const double root = std::sqrt(a.x());
    return a.mapped(root, 0.5 / root, -0.25 / root / a.x());
}

UReal cbrt(const UReal& a) {
    requireSlope(a.x() != 0, "cbrt", a);
    const double root = std::cbrt(a.x());
    const double slope = 1 / (3 * root * root);
    return a.mapped(root, slope, -2 * slope / (3 * a.x()));
}

UReal exp(const UReal& a) {
    const double value = std::exp(a.x());
    return a.mapped(value, value, value);
}

UReal log(const UReal& a) {
    requireDomain(a.x() > 0, "log", a, "above zero");
    return a.mapped(std::log(a.x()), 1 / a.x(), -1 / a.x() / a.x());
}

UReal log10(const UReal& a) {
    requireDomain(a.x() > 0, "log10", a, "above zero");
    const double slope = std::numbers::log10e / a.x();
    return a.mapped(std::log10(a.x()), slope, -slope / a.x());
}

UReal log2(const UReal& a) {
    requireDomain(a.x() > 0, "log2", a, "above zero");
    const double slope = std::numbers::log2e / a.x();
    return a.mapped(std::log2(a.x()), slope, -slope / a.x());
}

UReal sin(const UReal& a) {
    const double value = std::sin(a.x());
    return a.mapped(value, std::cos(a.x()), -value);
}

UReal cos(const UReal& a) {
    const double value = std::cos(a.x());
    return a.mapped(value, -std::sin(a.x()), -value);
}

UReal tan(const UReal& a) {
    const double value = std::tan(a.x());
    const double slope = 1 + value * value;
    return a.mapped(value, slope, 2 * value * slope);
}

UReal asin(const UReal& a) {
    const double slope = arcSlope("asin", a);
    return a.mapped(std::asin(a.x()), slope, a.x() * slope * slope * slope);
}

UReal acos(const UReal& a) {
    const double slope = -arcSlope("acos", a);
    return a.mapped(std::acos(a.x()), slope, a.x() * slope * slope * slope);
}

UReal atan(const UReal& a) {
    const double slope = 1 / (1 + a.x() * a.x());
    return a.mapped(std::atan(a.x()), slope, -2 * a.x() * slope * slope);
}

UReal atan2(const UReal& y, const UReal& x) {
    const double radius = std::hypot(x.x(), y.x());
    requireSlope(radius > 0, "atan2", y);
    requireSlope(radius > 0, "atan2", x);
    return UReal::combined(std::atan2(y.x(), x.x()), y, x.x() / radius / radius, x, -y.x() / radius / radius)
        .distortedBeyond(0.05);
}

UReal sinh(const UReal& a) {
    const double value = std::sinh(a.x());
    return a.mapped(value, std::cosh(a.x()), value);
}

UReal cosh(const UReal& a) {
    const double value = std::cosh(a.x());
    return a.mapped(value, std::sinh(a.x()), value);
}

UReal tanh(const UReal& a) {
    const double value = std::tanh(a.x());
    const double slope = 1 - value * value;
    return a.mapped(value, slope, -2 * value * slope);
}

} // namespace fumlvm
