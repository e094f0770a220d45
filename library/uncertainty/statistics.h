#pragma once

#include "library/uncertainty/ureal.h"
#include "vm/support/random.h"

namespace fumlvm {

/// The correlation coefficients of some inputs.
class Correlation {
public:
    /// `coefficients` are those above the diagonal, row by row: r12, r13, r23 for three inputs.
    /// Throws Error unless some inputs could have them all at once.
    Correlation(std::size_t size, const std::vector<double>& coefficients);

    std::size_t size() const { return size_; }
    double operator()(std::size_t i, std::size_t j) const { return matrix_[i * size_ + j]; }
    /// Standard normal numbers that are correlated so.
    std::vector<double> draw(Random& random) const;

private:
    void factorise();

    std::size_t size_;
    std::vector<double> matrix_;
    std::vector<double> root_; ///< Cholesky's lower triangle.
};

/// New measurements with the estimates, uncertainties and names of these, and that correlation.
std::vector<UReal> correlated(const std::vector<UReal>& inputs, const std::vector<double>& coefficients);

/// The distribution of an input, after JCGM 101, 6.4.
struct Distribution {
    using Shape = Origin::Shape;

    Shape shape = Shape::Normal;
    double centre = 0;
    /// The standard uncertainty for Normal and StudentT; half the width for the others.
    double scale = 0;
    double degreesOfFreedom = std::numeric_limits<double>::infinity();

    double standardUncertainty() const;
    double draw(Random& random) const;
};

/// What the sources of one name add to a value's uncertainty.
struct BudgetLine {
    std::string source;
    std::size_t count = 1;             ///< How many sources have the name.
    std::optional<double> sensitivity; ///< The partial derivative, if there is only one.
    double contribution = 0;           ///< As a standard uncertainty.
    double degreesOfFreedom = 0;
};

/// Largest first. Each source without a name has a line of its own.
std::vector<BudgetLine> budgetOf(const UReal& value);

double covariance(const UReal& a, const UReal& b);
/// Zero if either is exact.
double correlation(const UReal& a, const UReal& b);
/// The probability that a < b, by the distributions of their sources. It is only an approximation unless
/// their difference has a known distribution.
double probabilityBelow(const UReal& a, const UReal& b);
/// Whether it is near enough a sum of sources whose joint distribution is known.
bool hasKnownDistribution(const UReal& value);
/// Whether either might be the greater: their difference is within two of its standard uncertainties of
/// zero, and is not kept from zero by the limits of its sources.
bool isTooCloseToCall(const UReal& a, const UReal& b);

/// By the Welch-Satterthwaite formula (GUM G.4). Infinite unless a source states its own.
double effectiveDegreesOfFreedom(const UReal& value);
/// The k for which x ± k u has that coverage probability, from Student's t. As the GUM advises, a
/// fraction of a degree of freedom is dropped.
double coverageFactor(double probability, double degreesOfFreedom = std::numeric_limits<double>::infinity());
/// The half-width of the interval around x() that has that coverage probability: by the effective degrees
/// of freedom if they are limited, and otherwise by the distributions of its sources.
double expandedUncertainty(const UReal& value, double probability);

} // namespace fumlvm
