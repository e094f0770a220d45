#include "library/numerics/system.h"

#include <algorithm>
#include <cmath>

namespace fumlvm::numerics {
namespace {

/// The slopes of the equations that have one unknown.
class Column {
public:
    Column(System& system, const Point& point, std::uint32_t unknown, bool isCentral)
        : system_(system), point_(point), unknown_(unknown), isCentral_(isCentral) {
        for (const std::uint32_t row : system.equationsWith(unknown))
            open_.push_back({row, unknown});
    }

    /// Gives those slopes that a step of this size shows clearly, and says whether that was the last of them.
    bool measure(double step, bool isLast, std::vector<SparseLu::Entry>& entries) {
        const double x = point_.x[unknown_];
        const std::vector<std::optional<double>> above = residualsAt(x + step);
        const bool needsBelow = isCentral_ || std::ranges::count(above, std::optional<double>()) > 0;
        const std::vector<std::optional<double>> below =
            residualsAt(needsBelow ? std::optional(x - step) : std::nullopt);
        system_.set(unknown_, x);
        std::vector<SparseLu::Entry> unclear;
        for (std::size_t i = 0; i < open_.size(); ++i) {
            const Residual& here = point_.residuals[open_[i].row];
            const double change = above[i].value_or(here.value) - below[i].value_or(here.value);
            const double run = (above[i] ? x + step : x) - (below[i] ? x - step : x);
            const bool isClear = std::abs(change) > (isCentral_ ? 1e-7 : 1e-10) * here.scale;
            if (run != 0 && std::isfinite(change / run))
                open_[i].value = change / run;
            (isClear || isLast || run == 0 ? entries : unclear).push_back(open_[i]);
        }
        open_ = std::move(unclear);
        return open_.empty();
    }

private:
    std::vector<std::optional<double>> residualsAt(std::optional<double> x) {
        std::vector<std::optional<double>> values(open_.size());
        if (!x || !std::isfinite(*x))
            return values;
        system_.set(unknown_, *x);
        for (std::size_t i = 0; i < open_.size(); ++i)
            if (const std::optional<Residual> residual = system_.residual(open_[i].row))
                values[i] = residual->value;
        return values;
    }

    System& system_;
    const Point& point_;
    std::uint32_t unknown_;
    bool isCentral_;
    std::vector<SparseLu::Entry> open_;
};

} // namespace

std::optional<Point> Point::at(System& system, std::vector<double> x) {
    if (!std::ranges::all_of(x, [](double each) { return std::isfinite(each); }))
        return std::nullopt;
    Point point{std::move(x)};
    for (std::size_t i = 0; i < point.x.size(); ++i)
        system.set(i, point.x[i]);
    for (std::size_t i = 0; i < point.x.size(); ++i) {
        const std::optional<Residual> residual = system.residual(i);
        if (!residual)
            return std::nullopt;
        point.residuals.push_back(*residual);
    }
    return point;
}

Jacobian::Jacobian(System& system, const Point& point, std::span<const double> typical, Accuracy accuracy) {
    // A step grows until rounding no longer hides what it does. Only a search can bear a long one.
    const bool isFine = accuracy == Accuracy::Fine;
    const double share = isFine ? 5e-6 : 1e-7;
    const int attempts = isFine ? 2 : 7;
    for (std::uint32_t unknown = 0; unknown < point.x.size(); ++unknown) {
        Column column(system, point, unknown, isFine);
        double step = share * (point.x[unknown] == 0 ? typical[unknown] : std::abs(point.x[unknown]));
        for (int attempt = 1; !column.measure(step, attempt == attempts, entries); ++attempt)
            step = std::max((isFine ? 20 : 1000) * step, share * typical[unknown]);
    }
    for (const Residual& residual : point.residuals)
        scales.push_back(residual.scale);
    for (const auto& [row, column, value] : entries)
        scales[row] += std::abs(value * point.x[column]);
}

} // namespace fumlvm::numerics
