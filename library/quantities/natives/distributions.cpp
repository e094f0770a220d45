// Input distributions, and what can be asked about a result's uncertainty.

#include "library/quantities/natives/operations.h"

#include <fmt/core.h>

namespace fumlvm::measurement {
namespace {

using Shape = Distribution::Shape;

template <Shape shape>
void between(const Library& library, Call& call) {
    const Two two(library, call);
    const Step& step = two.comparison();
    const double low = step.plan.first(two.a.value().x());
    const double high = step.plan.second(two.b.value().x());
    if (low > high || !two.a.value().isExact() || !two.b.value().isExact())
        throw Error(
            "domain-error",
            fmt::format("a distribution cannot reach from {} to {}", toText(call[0]), toText(call[1])),
            "give two exact limits, the lower one first");
    two.give(two.state.makeSource({shape, low / 2 + high / 2, high / 2 - low / 2}, call.site()),
             *step.result);
}

void studentT(const Library& library, Call& call) {
    const Two two(library, call);
    const Step& step = two.step(Rule::Uncertainty, planUncertainty);
    const double freedom = call.real(2);
    if (freedom < 1 || !two.a.value().isExact())
        throw Error("domain-error",
                    fmt::format("Student's t cannot have the centre {} and {} degrees of freedom",
                                toText(call[0]), freedom),
                    "give an exact centre and at least one degree of freedom");
    const Distribution t{Shape::StudentT, two.a.value().x(), step.plan.second(two.b.value().x()), freedom};
    two.give(two.state.makeSource(t, call.site()), *step.result);
}

void giveCorrelated(MeasurementState& state, Call& call, std::span<const Value> estimates,
                    std::span<const Value> uncertainties, const Value& coefficients) {
    if (estimates.size() != uncertainties.size())
        throw Error("domain-error",
                    fmt::format("{} estimates have {} uncertainties", estimates.size(), uncertainties.size()),
                    "give one for each");
    std::vector<Distribution> normals;
    std::vector<const Tag*> tags;
    for (std::size_t i = 0; i < estimates.size(); ++i) {
        const QuantityOperand x(state, estimates[i]);
        const QuantityOperand u(state, uncertainties[i]);
        if (!x.value().isExact())
            throw Error("domain-error",
                        fmt::format("the estimate {} is uncertain already", toText(estimates[i])),
                        "give each estimate and its uncertainty apart");
        const Step& step = state.step(Rule::Uncertainty, x.tag(), u.tag(), [&] {
            return planUncertainty(x.measure(), u.measure(), state.library().options.rules);
        });
        normals.push_back({.centre = x.value().x(), .scale = step.plan.second(u.value().x())});
        tags.push_back(x.isQuantity() ? step.result : nullptr);
    }
    std::vector<double> numbers;
    for (const Value& coefficient : coefficients.items())
        numbers.push_back(numberOf(state, QuantityOperand(state, coefficient), "a correlation").x());
    const std::vector<UReal> values = state.makeSources(normals, numbers, call.site());
    for (std::size_t i = 0; i < values.size(); ++i)
        call.result().append(state.heap(),
                             tags[i] ? boxQuantity(state, values[i], *tags[i]) : boxUReal(state, values[i]));
}

void correlatedMany(const Library& library, Call& call) {
    giveCorrelated(MeasurementState::of(library, call.world()), call, call[0].items(), call[1].items(),
                   call[2]);
}

void correlatedPair(const Library& library, Call& call) {
    giveCorrelated(MeasurementState::of(library, call.world()), call, std::array{call[0], call[2]},
                   std::array{call[1], call[3]}, call[4]);
}

void checkDistribution(const Call& call, const UReal& value, std::string_view what, std::string remedy) {
    if (mayWarnOfUncertainty(call) && !hasKnownDistribution(value))
        warnOfUncertainty(
            call,
            fmt::format(
                "the {} is only an approximation: the distribution is not known after a step "
                "that is not linear, or where sources that are not normal are correlated or forgotten",
                what),
            std::move(remedy));
}

void probability(const Library& library, Call& call) {
    const Two two(library, call);
    const auto below = [&](const UReal& a, const UReal& b) {
        checkDistribution(call, b - a, "probability",
                          "use --uncertainty montecarlo, where its mean is the probability");
        return probabilityBelow(a, b);
    };
    call.result() = Value::real(two.comparison().plan.apply(two.a.value(), two.b.value(), below));
}

template <double (*relate)(const UReal&, const UReal&)>
void relation(const Library& library, Call& call) {
    const Two two(library, call);
    call.result() = Value::real(relate(two.a.value(), two.b.value()));
}

void expanded(const Library& library, Call& call) {
    if (call.real(1) < 1)
        throw Error("domain-error", fmt::format("a coverage factor cannot be {}", call.real(1)),
                    "give a factor such as 2; for a probability, write "
                    "x.expandedUncertainty(x.coverageFactor(0.95))");
    call.result() = Value::real(UReal(call.real(1) * One(library, call).a.value().u()).x());
}

void coverage(const Library& library, Call& call) {
    const One one(library, call);
    const UReal& value = one.a.value();
    // Where the degrees of freedom are limited, the GUM defines k by them, whatever the distribution.
    if (const double freedom = effectiveDegreesOfFreedom(value); std::isfinite(freedom) || value.isExact()) {
        call.result() = Value::real(coverageFactor(call.real(1), freedom));
        return;
    }
    call.result() = Value::real(expandedUncertainty(value, call.real(1)) / value.u());
    checkDistribution(call, value, "coverage factor",
                      "use --uncertainty montecarlo, which gives the coverage interval");
}

void freedom(const Library& library, Call& call) {
    if (const double degrees = effectiveDegreesOfFreedom(One(library, call).a.value());
        std::isfinite(degrees))
        call.result() = Value::real(degrees);
}

} // namespace

void addStatisticalFunctions(const Functions& functions) {
    constexpr std::string_view limits = "low: Quantity, high: Quantity, return result";
    constexpr std::string_view pair = "x: Quantity, y: Quantity, return result: Real";
    functions.add("Uniform", "uniform rectangular", limits,
                  "A new source, equally likely anywhere between limits.", between<Shape::Uniform>);
    functions.add("Triangular", "triangular", limits, "A new source, likeliest half-way between limits.",
                  between<Shape::Triangular>);
    functions.add("Arcsine", "arcsine", limits, "A new source that swings between limits like a sine.",
                  between<Shape::Arcsine>);
    functions.add("StudentT", "studentT t", "x: Quantity, u: Quantity, degreesOfFreedom: Real, return result",
                  "A new source whose uncertainty is itself an estimate.", studentT);
    functions.addPartial(
        "Correlated", "correlated", "x: Quantity[*], u: Quantity[*], coefficients: Real[*], return result[*]",
        "New, jointly normal sources. The coefficients lie above the diagonal, row by row.", correlatedMany);
    functions.addPartial("CorrelatedPair", "correlated",
                         "x1: Quantity, u1: Quantity, x2: Quantity, u2: Quantity, r: Real, return result[2]",
                         "Two new, jointly normal sources.", correlatedPair);
    functions.add("ProbabilityBelow", "probabilityBelow probabilityLessThan", pair,
                  "The probability that x is less than y.", probability);
    functions.add("Covariance", "covariance", pair, "The covariance, in the product of their units.",
                  relation<covariance>);
    functions.add("Correlation", "correlation", pair, "The correlation coefficient.", relation<correlation>);
    functions.add("ExpandedUncertainty", "expandedUncertainty", "x: Quantity, k: Real, return result: Real",
                  "k times the standard uncertainty, in the unit of x.", expanded);
    functions.add("CoverageFactor", "coverageFactor", "x: Quantity, probability: Real, return result: Real",
                  "The k for a coverage probability, by the degrees of freedom or else the distribution.",
                  coverage);
    functions.addPartial("DegreesOfFreedom", "degreesOfFreedom", "x: Quantity, return result: Real[0..1]",
                         "The effective degrees of freedom; no value if they are unlimited.", freedom);
}

} // namespace fumlvm::measurement
