#pragma once

#include "library/numerics/sparse_lu.h"

#include <optional>

namespace fumlvm::numerics {

/// By how much an equation fails to hold.
struct Residual {
    double value = 0;
    double scale = 0; ///< The size of its sides, against which the value may be only rounding.
};

/// As many equations as unknowns, of which nothing is known but what they give.
class System {
public:
    virtual std::size_t size() const = 0;
    virtual std::span<const std::uint32_t> equationsWith(std::size_t unknown) const = 0;
    virtual void set(std::size_t unknown, double x) = 0;
    /// At what has been set. Nothing where the equation is not defined.
    virtual std::optional<Residual> residual(std::size_t equation) = 0;

protected:
    ~System() = default;
};

/// The unknowns of a system, and its residuals there.
struct Point {
    /// Sets the system to it. Nothing if an equation is not defined there.
    static std::optional<Point> at(System& system, std::vector<double> x);

    std::vector<double> x;
    std::vector<Residual> residuals;
};

/// How the residuals change with the unknowns, by finite differences.
struct Jacobian {
    enum class Accuracy : std::uint8_t {
        Rough, ///< For a search: about 7 digits, and a secant where the slope is too small to see.
        Fine,  ///< About 10 digits.
    };

    /// The system must be set to the point, and is left so. `typical` has a size for each unknown that is
    /// zero.
    Jacobian(System& system, const Point& point, std::span<const double> typical, Accuracy accuracy);

    std::vector<SparseLu::Entry> entries;
    /// For each equation, the size of its terms, which may be far more than that of its sides.
    std::vector<double> scales;
};

} // namespace fumlvm::numerics
