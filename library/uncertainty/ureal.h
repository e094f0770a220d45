#pragma once

#include "library/uncertainty/terms.h"

#include <array>
#include <cmath>
#include <compare>
#include <limits>
#include <string>
#include <utility>

namespace fumlvm {

class Correlation;

/// What is known about a source of uncertainty besides its size.
struct Origin {
    enum class Shape : std::uint8_t { Normal, Uniform, Triangular, Arcsine, StudentT };

    std::string name;
    double degreesOfFreedom = std::numeric_limits<double>::infinity();
    /// Its stated correlation with other sources, if any, and its row there.
    std::shared_ptr<const Correlation> correlation = nullptr;
    std::size_t index = 0;
    /// That of its distribution. A normal one with limited degrees of freedom is Student's t.
    Shape shape = Shape::Normal;
};

/// A real number with a standard uncertainty, which propagates to first order as in the GUM.
/// A value remembers its sources, so `x - x` is exactly zero. An operation whose result would not
/// be finite throws Error. Values that share a source must stay on one thread.
class UReal {
public:
    /// An exact number.
    UReal(double x = 0) : x_(x) {
        if (!std::isfinite(x)) [[unlikely]]
            failAsNotFinite();
    }
    /// A new measurement. `memory` must outlive all that is computed from it. Long loops are quicker if
    /// `serial` rises from one to the next; no result depends on it.
    UReal(double x, double u, std::shared_ptr<const Origin> origin = nullptr,
          std::pmr::memory_resource* memory = std::pmr::new_delete_resource(), std::uint32_t serial = 0);
    UReal(double x, double u, Origin origin) : UReal(x, u, std::make_shared<Origin>(std::move(origin))) {}
    /// A value that keeps no source: each use of it counts as independent of every other.
    static UReal independent(double x, double u, Origin::Shape shape = Origin::Shape::Normal,
                             double degreesOfFreedom = std::numeric_limits<double>::infinity());

    UReal(const UReal& other) {
        copy(other);
        for (const detail::Term& term : terms())
            ++term.node->references;
    }
    UReal(UReal&& other) noexcept {
        copy(other);
        other.count_ = 0;
    }
    UReal& operator=(UReal other) noexcept {
        release();
        copy(other);
        other.count_ = 0;
        return *this;
    }
    ~UReal() { release(); }

    double x() const { return x_; }
    double u() const { return isBoundTight_ ? bound_ : tighten(); }
    bool isExact() const { return !mayBeUncertain() || u() == 0; }
    /// Always quick, unlike isExact(), but also true of some values whose sources have cancelled.
    bool mayBeUncertain() const { return bound_ != 0; }
    /// Whether some step was so far from linear that u() understates the uncertainty, as in (0 ± 10)².
    bool hidesUncertainty() const { return firstOrder_ == FirstOrder::Understates; }
    /// Whether the estimates differ by at most k times the sum of the uncertainties. Usually quick.
    bool isWithin(double k, const UReal& other) const {
        const double gap = std::abs(x_ - other.x_);
        return gap <= k * (bound_ + other.bound_) && (gap == 0 || gap <= k * (u() + other.u()));
    }

    /// A mark that copies keep and results do not, by which Monte Carlo follows what it has drawn.
    std::uint32_t label() const { return label_; }
    void setLabel(std::uint32_t label) { label_ = label; }

    /// The result of a function of this value, given its value and first two derivatives at x().
    UReal mapped(double value, double slope, double curvature = 0) const;
    /// The result of a function of two values, given its value and its partial derivatives.
    static UReal combined(double value, const UReal& a, double slopeA, const UReal& b, double slopeB);
    /// The same value, after a step that leaves its distribution unknown if u() exceeds this size.
    UReal distortedBeyond(double size) const;

    friend UReal operator+(const UReal& a, const UReal& b) { return combined(a.x_ + b.x_, a, 1, b, 1); }
    friend UReal operator-(const UReal& a, const UReal& b) { return combined(a.x_ - b.x_, a, 1, b, -1); }
    friend UReal operator*(const UReal& a, const UReal& b);
    /// A divisor whose interval holds zero is an Error.
    friend UReal operator/(const UReal& a, const UReal& b);
    UReal operator-() const { return mapped(0 - x_, -1); }
    UReal& operator+=(const UReal& other) { return *this = *this + other; }
    UReal& operator-=(const UReal& other) { return *this = *this - other; }
    UReal& operator*=(const UReal& other) { return *this = *this * other; }
    UReal& operator/=(const UReal& other) { return *this = *this / other; }

    /// Values are equal when their intervals x ± u overlap, so equality is not transitive.
    friend std::partial_ordering operator<=>(const UReal& a, const UReal& b);
    friend bool operator==(const UReal& a, const UReal& b) { return std::is_eq(a <=> b); }

private:
    friend class Sources;
    static constexpr std::size_t capacity = 6;
    /// What first order has made of a value, from best to worst.
    enum class FirstOrder : std::uint8_t { Holds, Distorts, Understates };

    std::span<const detail::Term> terms() const { return {terms_.data(), count_}; }
    void copy(const UReal& other) {
        x_ = other.x_;
        bound_ = other.bound_;
        sourceless_ = other.sourceless_;
        sourcelessDoubt_ = other.sourcelessDoubt_;
        isBoundTight_ = other.isBoundTight_;
        firstOrder_ = other.firstOrder_;
        sourcelessShape_ = other.sourcelessShape_;
        count_ = other.count_;
        label_ = other.label_;
        for (std::size_t i = 0; i < count_; ++i)
            terms_[i] = other.terms_[i];
    }
    void release() noexcept {
        for (const detail::Term& term : terms())
            if (--term.node->references == 0) [[unlikely]]
                detail::destroy(term.node);
    }
    bool merge(const UReal& a, double slopeA, const UReal& b, double slopeB);
    void mergeAndFold(const UReal& a, double slopeA, const UReal& b, double slopeB);
    void mergeSourceless(const UReal& a, double slopeA, const UReal& b, double slopeB);
    void worsen(FirstOrder to) { firstOrder_ = firstOrder_ < to ? to : firstOrder_; }
    double tighten() const;
    /// Whether u() is known to exceed a size, without expanding anything to find out.
    bool surelyExceeds(double size) const;
    [[noreturn]] static void failAsNotFinite();

    double x_;
    /// At least u(). It is cheap to keep, and settles most comparisons without u() itself.
    mutable double bound_ = 0;
    double sourceless_ = 0;      ///< The part of u() that comes from independent().
    double sourcelessDoubt_ = 0; ///< The reciprocal of that part's degrees of freedom.
    mutable bool isBoundTight_ = true;
    FirstOrder firstOrder_ = FirstOrder::Holds;
    Origin::Shape sourcelessShape_ = Origin::Shape::Normal;
    std::uint8_t count_ = 0;
    std::uint32_t label_ = 0;
    std::array<detail::Term, capacity> terms_;
};

UReal abs(const UReal& a);
/// These four keep the uncertainty. A half is rounded up, as in OCL.
UReal floor(const UReal& a);
UReal ceil(const UReal& a);
UReal round(const UReal& a);
UReal trunc(const UReal& a);
/// These two go by the estimate. Of two that have the same, they give the more uncertain.
UReal min(const UReal& a, const UReal& b);
UReal max(const UReal& a, const UReal& b);

UReal inverse(const UReal& a);
UReal pow(const UReal& base, double exponent);
UReal pow(const UReal& base, const UReal& exponent);
UReal sqrt(const UReal& a);
UReal cbrt(const UReal& a);
UReal exp(const UReal& a);
UReal log(const UReal& a);
UReal log10(const UReal& a);
UReal log2(const UReal& a);
UReal sin(const UReal& a);
UReal cos(const UReal& a);
UReal tan(const UReal& a);
UReal asin(const UReal& a);
UReal acos(const UReal& a);
UReal atan(const UReal& a);
UReal atan2(const UReal& y, const UReal& x);
UReal sinh(const UReal& a);
UReal cosh(const UReal& a);
UReal tanh(const UReal& a);

/// Rounded as the GUM advises: u to two digits and x to the same place, "10.0000 ± 0.0014".
std::string toText(const UReal& value);

} // namespace fumlvm
