// The expected values are closed forms: a sum with a uniform term integrates the other's distribution
// function.

#include "library/uncertainty/statistics.h"
#include "tests/library/quantities/outcome.h"

#include <numbers>

using namespace fumlvm;
using outcome::near;

namespace {

using Shape = Distribution::Shape;

/// A source around zero.
UReal sourceOf(Shape shape, double scale, double freedom = HUGE_VAL) {
    return {0, Distribution{shape, 0, scale}.standardUncertainty(),
            Origin{.degreesOfFreedom = freedom, .shape = shape}};
}

} // namespace

TEST_CASE("a probability follows the distribution of a single source") {
    CHECK(probabilityBelow(sourceOf(Shape::Uniform, 1), 0.5) == near(0.75));
    CHECK(probabilityBelow(sourceOf(Shape::Triangular, 1), -0.5) == near(0.125));
    CHECK(probabilityBelow(sourceOf(Shape::Arcsine, 1), 0.5) == near(2.0 / 3));
    CHECK(probabilityBelow(sourceOf(Shape::StudentT, 2, 1), 2) == near(0.75));
    CHECK(probabilityBelow(1, 3 - 2 * sourceOf(Shape::Uniform, 2)) == near(0.75));
    CHECK(probabilityBelow(UReal(0, 1), -10) == near(7.619853024160527e-24));
    for (const Shape shape : {Shape::Uniform, Shape::Triangular, Shape::Arcsine}) {
        CHECK(probabilityBelow(1000.15 + sourceOf(shape, 0.05), 1000.1) == 0);
        CHECK(probabilityBelow(1000.15 + sourceOf(shape, 0.05), 1000.2) == 1);
    }
}

TEST_CASE("a probability follows the distribution of a sum") {
    constexpr double pi = std::numbers::pi;
    const auto uniform = [] { return sourceOf(Shape::Uniform, 1); };
    const auto normalIntegral = [](double z) {
        return z * std::erfc(-z / std::numbers::sqrt2) / 2 + std::exp(-z * z / 2) / std::sqrt(2 * pi);
    };
    CHECK(probabilityBelow(uniform(), uniform() + 1) == near(0.875));
    CHECK(probabilityBelow(uniform() + uniform() + uniform(), -1) == near(1.0 / 6, 1e-10));
    CHECK(probabilityBelow(uniform() + UReal(0, 1), 1) ==
          near((normalIntegral(2) - normalIntegral(0)) / 2, 1e-10));
    CHECK(probabilityBelow(uniform() + sourceOf(Shape::Arcsine, 1), 1) == near(1 - 1 / (2 * pi), 1e-8));
    CHECK(probabilityBelow(uniform() + sourceOf(Shape::StudentT, 1, 2), 1) ==
          near(0.5 + (std::sqrt(6) - std::sqrt(2)) / 4, 1e-7));
    const UReal cauchy = sourceOf(Shape::StudentT, 1, 1) + sourceOf(Shape::StudentT, 2, 1);
    for (const double x : {3.0, -300.0, -3e7})
        CHECK(probabilityBelow(cauchy, x) == near(0.5 + std::atan(x / 3) / pi, 1e-4));
    CHECK(probabilityBelow(sourceOf(Shape::StudentT, 3, 1e30) + UReal(0, 4), 5) ==
          near(0.8413447460685429, 1e-9));
}

TEST_CASE("probabilities agree with drawing, for random sums") {
    Random random(15);
    for (int round = 0; round < 20; ++round) {
        std::vector<Distribution> terms(2 + random.below(3));
        UReal sum;
        for (Distribution& term : terms) {
            term = {static_cast<Shape>(random.below(5)), 0, 0.1 + random.fraction()};
            if (term.shape == Shape::StudentT)
                term.degreesOfFreedom = 2 + 5 * random.fraction();
            sum += sourceOf(term.shape, term.scale, term.degreesOfFreedom);
        }
        const double limit = 2 * random.fraction() - 1;
        constexpr int samples = 40'000;
        double below = 0;
        for (int i = 0; i < samples; ++i) {
            double drawn = 0;
            for (const Distribution& term : terms)
                drawn += term.draw(random);
            below += drawn < limit ? 1 : 0;
        }
        CHECK(std::abs(probabilityBelow(sum, limit) - below / samples) < 0.01); // Four standard errors.
    }
}

TEST_CASE("JCGM 101, 9.2.3: coverage intervals of rectangular inputs") {
    const auto unit = [] { return sourceOf(Shape::Uniform, std::numbers::sqrt3); };
    CHECK(expandedUncertainty(unit(), 0.95) == near(0.95 * std::numbers::sqrt3));
    CHECK(expandedUncertainty(unit() + unit() + unit() + unit(), 0.95) == near(3.88, 1e-3));
}

TEST_CASE("a distribution is known only as long as the steps are nearly linear") {
    const UReal fine(10, 0.01);
    const UReal rough(10, 2);
    CHECK(hasKnownDistribution(sqrt(fine) * fine / fine + 3 * rough + abs(rough) + fine * rough));
    for (const UReal& bent :
         {rough * rough, 1 / rough, log(rough), floor(fine), abs(rough - 9), pow(2, rough)})
        CHECK_FALSE(hasKnownDistribution(bent + 1));
}

TEST_CASE("values without sources keep their degrees of freedom, and one shape") {
    const UReal t = UReal::independent(1, 1, Shape::StudentT, 4);
    CHECK(effectiveDegreesOfFreedom(3 * t + 1) == near(4));
    CHECK(effectiveDegreesOfFreedom(t + t + t) == near(12));
    CHECK(effectiveDegreesOfFreedom(t + UReal::independent(0, 2)) == near(100));
    const UReal uniform = UReal::independent(0, 1, Shape::Uniform);
    CHECK(probabilityBelow(2 * uniform + 1, 1 + std::numbers::sqrt3) == near(0.75));
    CHECK(hasKnownDistribution(2 * uniform + 1));
    CHECK_FALSE(hasKnownDistribution(uniform + uniform));
}
