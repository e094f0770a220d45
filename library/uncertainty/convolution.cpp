// A sum's characteristic function is the product of its terms'. Where the sum has no closed form, that
// product is inverted numerically (Gil-Pelaez, by the midpoint rule):
//
//     P(X < x) = 1/2 + Σ φ(t) sin(t x) / (π (k + 1/2)),  with t = (k + 1/2) h and k = 0, 1, 2, …
//
// This is exact as long as |X - x| stays below 2π / h.

#include "library/uncertainty/convolution.h"

#include <algorithm>
#include <map>
#include <numbers>

namespace fumlvm {
namespace {

/// Student's t is a normal variable with a random variance, so its characteristic function is a mean of
/// Gaussians. Unlike the Bessel function that it equals, this overflows for no degrees of freedom.
class VarianceMixture {
public:
    explicit VarianceMixture(double degreesOfFreedom) {
        // The trapezoid rule, over the logarithm of a chi-squared variable divided by its mean.
        const double step = std::min(0.4, 0.7 / std::sqrt(degreesOfFreedom));
        for (const int direction : {1, -1}) {
            for (int i = direction > 0 ? 0 : -1;; i += direction) {
                const double weight = std::exp(degreesOfFreedom / 2 * (i * step - std::expm1(i * step)));
                if (weight < 1e-13)
                    break;
                variances_.emplace_back(std::exp(-i * step), weight);
                total_ += weight;
            }
        }
    }

    double characteristic(double t) const {
        double sum = 0;
        for (const auto& [variance, weight] : variances_)
            if (const double exponent = variance * t * t / 2; exponent < 40)
                sum += weight * std::exp(-exponent);
        return sum / total_;
    }

private:
    std::vector<std::pair<double, double>> variances_; ///< Each with its weight.
    double total_ = 0;
};

/// For the sum of two uniform variables with these half-widths, and x of zero or more.
double trapezoidTail(double x, double wide, double narrow) {
    if (x <= wide - narrow)
        return (wide - x) / wide / 2;
    const double rest = wide + narrow - x;
    return rest <= 0 ? 0 : rest / wide * (rest / narrow) / 8;
}

} // namespace

Convolution::Convolution(const std::vector<Distribution>& terms) {
    using enum Distribution::Shape;
    for (const Distribution& term : terms) {
        switch (term.shape) {
        case Normal: normal_ = std::hypot(normal_, term.scale); break;
        case Uniform: uniforms_.push_back(term.scale); break;
        case Triangular: uniforms_.insert(uniforms_.end(), 2, term.scale / 2); break;
        case Arcsine: arcsines_.push_back(term.scale); break;
        case StudentT: students_.push_back({term.scale, term.degreesOfFreedom}); break;
        }
    }
    extent_ = extent();
    if (!hasClosedForm())
        expandAsSeries();
}

bool Convolution::hasClosedForm() const {
    const std::size_t others = (normal_ > 0 ? 1 : 0) + arcsines_.size() + students_.size();
    return uniforms_.empty() ? others == 1 : others == 0 && uniforms_.size() <= 2;
}

double Convolution::extent() const {
    double limit = 0;
    double spread = 0;
    for (const std::vector<double>* halfWidths : {&uniforms_, &arcsines_}) {
        for (const double halfWidth : *halfWidths) {
            limit += halfWidth;
            spread = std::hypot(spread, halfWidth);
        }
    }
    // What lies beyond on the two sides nearly cancels in the series, so heavy tails need not be covered.
    double tails = 0;
    for (const auto& [scale, freedom] : students_)
        tails = std::hypot(tails, scale * (10 + 4 * std::pow(10, 7 / (freedom + 1))));
    return std::min(limit, 8 * spread) + 9 * normal_ + tails;
}

void Convolution::expandAsSeries() {
    constexpr std::size_t mostTerms = 1U << 17U;
    constexpr double negligible = 1e-11;
    std::map<double, VarianceMixture> mixtures;
    constexpr double asGoodAsNormal = 1e12;
    for (const Student& student : students_)
        mixtures.try_emplace(student.degreesOfFreedom, std::min(student.degreesOfFreedom, asGoodAsNormal));
    // The envelope is a bound on the characteristic function that, unlike it, only falls.
    for (double envelope = 1; envelope > negligible && coefficients_.size() < mostTerms;) {
        const double k = static_cast<double>(coefficients_.size()) + 0.5;
        const double t = k * std::numbers::pi / extent_;
        double product = std::exp(-std::pow(normal_ * t, 2) / 2);
        for (const auto& [scale, freedom] : students_)
            product *= mixtures.at(freedom).characteristic(scale * t);
        envelope = product;
        for (const double halfWidth : uniforms_) {
            const double z = halfWidth * t;
            product *= z == 0 ? 1 : std::sin(z) / z;
            envelope /= std::sqrt(1 + z * z / 3);
        }
        for (const double halfWidth : arcsines_) {
            const double z = halfWidth * t;
            product *= j0(z);
            envelope /= std::sqrt(std::sqrt(1 + z * z));
        }
        coefficients_.push_back(product / (std::numbers::pi * k));
    }
}

/// The probability that the sum exceeds x, which is zero or more.
double Convolution::tailBeyond(double x) const {
    if (!coefficients_.empty() && x < extent_) {
        double tail = 0.5;
        for (double k = 0.5; const double coefficient : coefficients_)
            tail -= coefficient * std::sin(k++ * std::numbers::pi * (x / extent_));
        return std::clamp(tail, 0.0, 0.5);
    }
    // Far out, a sum is large only because one heavy-tailed term is.
    if (!coefficients_.empty() || !students_.empty()) {
        double tail = 0;
        for (const auto& [scale, freedom] : students_)
            tail += studentTail(x / scale, freedom);
        return tail;
    }
    if (!arcsines_.empty())
        return std::acos(std::min(x / arcsines_[0], 1.0)) / std::numbers::pi;
    if (uniforms_.empty())
        return std::erfc(x / normal_ / std::numbers::sqrt2) / 2;
    const auto [narrow, wide] = std::minmax({uniforms_[0], uniforms_.size() == 2 ? uniforms_[1] : 0});
    return trapezoidTail(x, wide, narrow);
}

double Convolution::below(double x) const {
    return x <= 0 ? tailBeyond(-x) : 1 - tailBeyond(x);
}

double Convolution::halfWidthOf(double probability) const {
    double low = 0;
    double high = extent_;
    for (int bit = 0; bit < std::numeric_limits<double>::digits; ++bit) {
        const double middle = low / 2 + high / 2;
        (2 * tailBeyond(middle) > 1 - probability ? low : high) = middle;
    }
    return high;
}

} // namespace fumlvm
