// Apart from the rest of statistics.h, because Boost.Math is slow to compile.

#include "library/uncertainty/convolution.h"
#include "vm/support/diagnostic.h"

#include <boost/math/distributions/students_t.hpp>
#include <fmt/core.h>

namespace fumlvm {
namespace {

using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
using StudentsT = boost::math::students_t_distribution<double, InDoubles>;

} // namespace

double studentTail(double x, double degreesOfFreedom) {
    return cdf(complement(StudentsT(degreesOfFreedom), x));
}

double coverageFactor(double probability, double degreesOfFreedom) {
    if (probability <= 0 || probability >= 1 || std::isnan(probability))
        throw Error("domain-error", fmt::format("a coverage probability cannot be {}", probability),
                    "give one between 0 and 1, such as 0.95");
    // Rounding in the Welch-Satterthwaite sum must not cost a whole degree.
    const double whole = std::max(1.0, std::floor(degreesOfFreedom * (1 + 1e-12)));
    return quantile(complement(StudentsT(whole), (1 - probability) / 2));
}

} // namespace fumlvm
