#pragma once

// The distribution of a sum of sources. Nothing here is public.

#include "library/uncertainty/statistics.h"

namespace fumlvm {

/// The distribution of a sum of independent variables, each symmetric about zero.
class Convolution {
public:
    /// Their centres are ignored. At least one has a scale above zero.
    explicit Convolution(const std::vector<Distribution>& terms);

    /// The probability that the sum is below x.
    double below(double x) const;
    /// Half the width of the interval around zero that has this probability. No term may be Student's t.
    double halfWidthOf(double probability) const;

private:
    struct Student {
        double scale;
        double degreesOfFreedom;
    };

    bool hasClosedForm() const;
    double extent() const;
    void expandAsSeries();
    double tailBeyond(double x) const;

    double normal_ = 0;            ///< The standard deviation of all normal terms together.
    std::vector<double> uniforms_; ///< Half-widths. A triangular term is two of them.
    std::vector<double> arcsines_;
    std::vector<Student> students_;
    double extent_ = 0; ///< The sum is almost never further from zero.
    /// Of the Fourier series of below(), if it has no closed form.
    std::vector<double> coefficients_;
};

/// The probability that a variable with Student's t distribution exceeds x.
double studentTail(double x, double degreesOfFreedom);

} // namespace fumlvm
