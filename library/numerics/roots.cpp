#include "library/numerics/roots.h"

#include "vm/support/random.h"

#include <boost/math/tools/toms748_solve.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace fumlvm::numerics {
namespace {

/// As shares of an equation's terms: what is only rounding, and what will do if no step gets closer.
constexpr double roundingShare = 1e-15;
constexpr double tolerableShare = 1e-10;

bool holds(const Point& point, std::span<const double> scales, double share) {
    for (std::size_t i = 0; i < scales.size(); ++i)
        if (std::abs(point.residuals[i].value) > share * scales[i])
            return false;
    return true;
}

std::vector<double> valuesOf(const std::vector<Residual>& residuals) {
    std::vector<double> values(residuals.size());
    std::ranges::transform(residuals, values.begin(), &Residual::value);
    return values;
}

double roundedTo(double x, int digits) {
    std::array<char, 32> text{};
    const char* end =
        std::to_chars(text.begin(), text.end(), x, std::chars_format::scientific, digits - 1).ptr;
    std::from_chars(text.data(), end, x);
    return x;
}

/// Newton's method, damped so that each step is shorter than the last. That test, Deuflhard's, does not
/// depend on the units of the equations.
class Newton {
public:
    Newton(System& system, std::vector<double> typical)
        : system_(system), typical_(std::move(typical)),
          iterationsLeft_(std::max<std::size_t>(25, 60'000 / (100 + system.size()))) {}

    const std::vector<double>& typical() const { return typical_; }

    std::optional<Point> from(std::vector<double> start) {
        constexpr int mostIterations = 80;
        std::optional<Point> point =
            iterationsLeft_ > 0 ? Point::at(system_, std::move(start)) : std::nullopt;
        for (int iteration = 0; point && iteration < mostIterations && iterationsLeft_ > 0; ++iteration) {
            --iterationsLeft_;
            const Jacobian jacobian(system_, *point, typical_, Jacobian::Accuracy::Rough);
            if (holds(*point, jacobian.scales, roundingShare))
                return point;
            const bool isNear = holds(*point, jacobian.scales, tolerableShare);
            const SparseLu slopes(system_.size(), jacobian.entries);
            std::optional<Point> next =
                slopes.isSingular() ? std::nullopt : step(*point, slopes, isNear ? 1 : 30);
            if (!next)
                return isNear ? Point::at(system_, point->x) : std::nullopt;
            if (holds(*next, jacobian.scales, roundingShare) && isNear)
                return next;
            point = std::move(next);
        }
        return std::nullopt;
    }

private:
    std::optional<Point> step(const Point& point, const SparseLu& slopes, int mostTrials) {
        const std::vector<double> full = slopes.solve(valuesOf(point.residuals));
        const auto lengthOf = [&](const std::vector<double>& step) {
            double sum = 0;
            for (std::size_t i = 0; i < step.size(); ++i)
                sum += std::pow(step[i] / (std::abs(point.x[i]) + std::abs(full[i]) + 1e-9 * typical_[i]), 2);
            return std::sqrt(sum);
        };
        double damping = 1;
        for (int trial = 0; trial < mostTrials; ++trial, damping /= trial < 6 ? 2 : 4) {
            std::vector<double> x = point.x;
            for (std::size_t i = 0; i < x.size(); ++i)
                x[i] -= damping * full[i];
            std::optional<Point> next = Point::at(system_, std::move(x));
            if (next &&
                lengthOf(slopes.solve(valuesOf(next->residuals))) <= (1 - damping / 4) * lengthOf(full))
                return next;
        }
        return std::nullopt;
    }

    System& system_;
    std::vector<double> typical_;
    std::size_t iterationsLeft_; ///< For all starts together. A large system gets fewer.
};

/// For one equation: looks for a change of sign at every order of magnitude, the nearest to 1 first.
class Bracketing {
public:
    explicit Bracketing(System& system) : system_(system) {}

    std::optional<Point> search() {
        if (residualAt(0) == 0.0)
            return Point::at(system_, {0});
        constexpr int stepsInDecade = 4;
        for (const double sign : {1.0, -1.0})
            for (int step = 0; step < 30 * stepsInDecade; ++step)
                for (const double way : {1.0, -1.0}) {
                    const auto at = [&](int steps) {
                        return sign * std::pow(10.0, way * steps / stepsInDecade);
                    };
                    if (std::optional<Point> root = between(at(step), at(step + 1)))
                        return root;
                }
        return std::nullopt;
    }

private:
    std::optional<double> residualAt(double x) {
        const std::optional<Point> point = Point::at(system_, {x});
        return point ? std::optional(point->residuals.front().value) : std::nullopt;
    }

    std::optional<Point> between(double a, double b) {
        const std::optional<double> atA = residualAt(std::min(a, b));
        const std::optional<double> atB = residualAt(std::max(a, b));
        if (!atA || !atB || (*atA < 0) == (*atB < 0))
            return std::nullopt;
        std::uintmax_t iterations = 100;
        const auto [low, high] = boost::math::tools::toms748_solve(
            [&](double x) { return residualAt(x).value_or(0); }, std::min(a, b), std::max(a, b), *atA, *atB,
            boost::math::tools::eps_tolerance<double>(), iterations);
        // The sign also changes at a pole, and at a jump.
        std::optional<Point> point = Point::at(system_, {low / 2 + high / 2});
        const double tolerable = tolerableShare * std::max(std::abs(*atA), std::abs(*atB));
        return point && std::abs(point->residuals.front().value) <= tolerable ? point : std::nullopt;
    }

    System& system_;
};

std::optional<Point> search(System& system, Newton& newton, const std::vector<double>& start) {
    if (std::optional<Point> point = newton.from(start))
        return point;
    if (std::optional<Point> point = system.size() == 1 ? Bracketing(system).search() : std::nullopt)
        return point;
    // Unknowns that start alike often make the first Jacobian singular, so each is moved by itself.
    Random random;
    for (const double factor : {1.0, 1e-2, 1e2, -1.0, 1e-5, 1e5}) {
        std::vector<double> other = newton.typical();
        for (double& x : other)
            x *= factor * (0.5 + random.fraction());
        if (std::optional<Point> point = newton.from(std::move(other)))
            return point;
    }
    return std::nullopt;
}

/// 7.5 for 7.499999999999999, and 0 for 1e-17, where the equations hold no worse for it.
Point tidied(System& system, Point point, std::span<const double> typical) {
    std::vector<double> x = point.x;
    for (std::size_t i = 0; i < x.size(); ++i) {
        const double rounded = roundedTo(x[i], 10);
        if (std::abs(x[i]) < roundingShare * typical[i])
            x[i] = 0;
        else if (std::abs(rounded - x[i]) < 1e-14 * std::abs(x[i]))
            x[i] = rounded;
    }
    if (x == point.x)
        return point;
    std::optional<Point> tidy = Point::at(system, std::move(x));
    const auto isNoWorse = [](const Residual& now, const Residual& before) {
        return std::abs(now.value) <= std::max(std::abs(before.value), roundingShare * now.scale);
    };
    if (tidy && std::ranges::equal(tidy->residuals, point.residuals, isNoWorse))
        return std::move(*tidy);
    return Point::at(system, point.x).value_or(point);
}

bool holdsBeside(System& system, const Point& point, double typical) {
    const auto holdsAt = [&](double share) {
        const double x = point.x.front();
        const std::optional<Point> beside = Point::at(system, {x + share * std::max(std::abs(x), typical)});
        return beside &&
               std::abs(beside->residuals.front().value) <= roundingShare * beside->residuals.front().scale;
    };
    const bool result = holdsAt(0.01) && holdsAt(-0.01);
    system.set(0, point.x.front());
    return result;
}

std::optional<SparseLu> slopesAt(System& system, const Point& point, std::span<const double> typical) {
    const auto size = static_cast<double>(system.size());
    SparseLu slopes(system.size(), Jacobian(system, point, typical, Jacobian::Accuracy::Fine).entries);
    // Differences leave a matrix that should be singular with pivots of about 1e-11.
    if (slopes.isSingular() || !(slopes.conditionEstimate() < 1e8 * size * size))
        return std::nullopt;
    return slopes;
}

} // namespace

std::optional<Root> findRoot(System& system, const std::vector<double>& start) {
    std::vector<double> typical(start.size());
    std::ranges::transform(start, typical.begin(), [](double x) { return x == 0 ? 1 : std::abs(x); });
    Newton newton(system, typical);
    std::optional<Point> found = search(system, newton, start);
    if (!found)
        return std::nullopt;
    Root root{tidied(system, std::move(*found), typical)};
    root.slopes = slopesAt(system, root.point, typical);
    root.isIsolated =
        system.size() > 1 ? root.slopes.has_value() : !holdsBeside(system, root.point, typical.front());
    // Far enough out, x = x + 1 holds everywhere, as rounding has swallowed the 1.
    const auto isNear = [](double x, double usual) { return std::abs(x) < 1e9 * usual; };
    if (!root.isIsolated && !std::ranges::equal(root.point.x, typical, isNear))
        return std::nullopt;
    return root;
}

} // namespace fumlvm::numerics
