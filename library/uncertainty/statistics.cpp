#include "library/uncertainty/statistics.h"

#include "library/uncertainty/convolution.h"
#include "vm/support/diagnostic.h"

#include <fmt/core.h>

#include <algorithm>
#include <numbers>
#include <unordered_map>

namespace fumlvm {

/// A value's sources, expanded, and what else is known of its distribution.
class Sources : public std::vector<detail::Term> {
public:
    explicit Sources(const UReal& value)
        : vector(detail::expand(value.terms())), sourceless(value.sourceless_),
          sourcelessFreedom(1 / value.sourcelessDoubt_), sourcelessShape(value.sourcelessShape_),
          isDistorted(value.firstOrder_ != UReal::FirstOrder::Holds) {}

    double sourceless;
    double sourcelessFreedom;
    Origin::Shape sourcelessShape;
    bool isDistorted;
};

namespace {

/// A point in the unit disc, as its x and its squared radius.
std::pair<double, double> pointInDisc(Random& random) {
    while (true) {
        const double x = 2 * random.fraction() - 1;
        const double y = 2 * random.fraction() - 1;
        if (const double square = x * x + y * y; square > 0 && square < 1)
            return {x, square};
    }
}

/// The polar method: Marsaglia's for the normal distribution, Bailey's for Student's t.
double drawBell(Random& random, double degreesOfFreedom = HUGE_VAL) {
    const auto [x, square] = pointInDisc(random);
    const double normal = -2 * std::log(square);
    const double radius =
        std::isinf(degreesOfFreedom) ? normal : degreesOfFreedom * std::expm1(normal / degreesOfFreedom);
    return x * std::sqrt(radius / square);
}

double freedomOf(const detail::Term& source) {
    return detail::originOf(source) ? detail::originOf(source)->degreesOfFreedom : HUGE_VAL;
}

Origin::Shape shapeOf(const detail::Term& source) {
    if (std::isfinite(freedomOf(source)))
        return Origin::Shape::StudentT;
    return detail::originOf(source) ? detail::originOf(source)->shape : Origin::Shape::Normal;
}

/// Correlation coefficients fix a joint distribution only for normal sources.
bool isJointlyUnknown(const detail::Term& source) {
    return shapeOf(source) != Origin::Shape::Normal && detail::originOf(source)->correlation;
}

bool areKnown(const Sources& sources) {
    return !sources.isDistorted && std::ranges::none_of(sources, isJointlyUnknown);
}

/// Independent variables whose sum is a value's error. What is not known is taken as normal.
std::vector<Distribution> errorsOf(const Sources& sources) {
    std::vector<Distribution> errors;
    const auto add = [&](Origin::Shape shape, double u, double freedom) {
        if (shape == Origin::Shape::StudentT && std::isinf(freedom))
            shape = Origin::Shape::Normal;
        if (u > 0)
            errors.push_back({shape, 0, u / Distribution{shape, 0, 1}.standardUncertainty(), freedom});
    };
    std::vector<detail::Term> normals;
    for (const detail::Term& source : sources) {
        if (shapeOf(source) == Origin::Shape::Normal || isJointlyUnknown(source))
            normals.push_back(source);
        else
            add(shapeOf(source), std::abs(detail::contributionOf(source)), freedomOf(source));
    }
    add(Origin::Shape::Normal, detail::spreadOf(normals), HUGE_VAL);
    add(sources.sourcelessShape, sources.sourceless, sources.sourcelessFreedom);
    return errors;
}

bool isBounded(const Distribution& error) {
    return error.shape != Origin::Shape::Normal && error.shape != Origin::Shape::StudentT;
}

/// Whether such errors can make up for the gap between two estimates, by more than their rounding.
bool canBridge(const std::vector<Distribution>& errors, double a, double b) {
    double reach = 0;
    for (const Distribution& error : errors)
        reach += isBounded(error) ? error.scale : HUGE_VAL;
    constexpr double rounding = 4 * std::numeric_limits<double>::epsilon();
    return a == b ? reach > 0
                  : std::abs(a - b) < reach * (1 - rounding) - rounding * std::max(std::abs(a), std::abs(b));
}

/// The term of one source, or line, in the Welch-Satterthwaite sum.
double doubtOf(double contribution, double u, double degreesOfFreedom) {
    return std::pow(contribution / u, 4) / degreesOfFreedom;
}

void addTo(BudgetLine& line, double contribution, double degreesOfFreedom) {
    const double both = std::hypot(line.contribution, contribution);
    line.degreesOfFreedom = 1 / (doubtOf(line.contribution, both, line.degreesOfFreedom) +
                                 doubtOf(contribution, both, degreesOfFreedom));
    line.contribution = both;
    line.sensitivity.reset();
    ++line.count;
}

} // namespace

Correlation::Correlation(std::size_t size, const std::vector<double>& coefficients) : size_(size) {
    if (const std::size_t wanted = size * (size - 1) / 2; coefficients.size() != wanted)
        throw Error("domain-error",
                    fmt::format("{} inputs have {} correlation coefficients, not {}", size, wanted,
                                coefficients.size()),
                    "give those above the diagonal, row by row");
    matrix_.assign(size * size, 1);
    auto next = coefficients.begin();
    for (std::size_t i = 0; i < size; ++i) {
        for (std::size_t j = i + 1; j < size; ++j, ++next) {
            if (!(std::abs(*next) <= 1))
                throw Error("domain-error", fmt::format("a correlation coefficient cannot be {}", *next),
                            "give one from -1 to 1");
            matrix_[i * size + j] = matrix_[j * size + i] = *next;
        }
    }
    factorise();
}

void Correlation::factorise() {
    // Full correlation makes a pivot zero, which is allowed if its whole column is.
    constexpr double rounding = 1e-12;
    root_.assign(size_ * size_, 0);
    for (std::size_t i = 0; i < size_; ++i) {
        for (std::size_t j = 0; j <= i; ++j) {
            double rest = (*this)(i, j);
            for (std::size_t k = 0; k < j; ++k)
                rest -= root_[i * size_ + k] * root_[j * size_ + k];
            const double pivot = root_[j * size_ + j];
            if (i == j ? rest < -rounding : pivot == 0 && rest * rest > rounding)
                throw Error("domain-error", "the correlation coefficients contradict each other",
                            "their matrix must be positive semi-definite");
            if (i == j)
                root_[i * size_ + j] = rest > rounding ? std::sqrt(rest) : 0;
            else if (pivot != 0)
                root_[i * size_ + j] = rest / pivot;
        }
    }
}

std::vector<double> Correlation::draw(Random& random) const {
    std::vector<double> numbers(size_);
    for (std::size_t j = 0; j < size_; ++j) {
        const double normal = drawBell(random);
        for (std::size_t i = j; i < size_; ++i)
            numbers[i] += root_[i * size_ + j] * normal;
    }
    return numbers;
}

std::vector<UReal> correlated(const std::vector<UReal>& inputs, const std::vector<double>& coefficients) {
    const auto matrix = std::make_shared<const Correlation>(inputs.size(), coefficients);
    std::vector<UReal> values;
    for (const UReal& input : inputs) {
        const std::vector<BudgetLine> lines = budgetOf(input);
        values.emplace_back(input.x(), input.u(),
                            Origin{.name = lines.size() == 1 ? lines[0].source : "",
                                   .correlation = matrix,
                                   .index = values.size()});
    }
    return values;
}

double Distribution::standardUncertainty() const {
    switch (shape) {
    case Shape::Uniform: return scale / std::numbers::sqrt3;
    case Shape::Triangular: return scale / std::sqrt(6.0);
    case Shape::Arcsine: return scale / std::numbers::sqrt2;
    default: return scale;
    }
}

double Distribution::draw(Random& random) const {
    switch (shape) {
    case Shape::Uniform: return centre + scale * (2 * random.fraction() - 1);
    case Shape::Triangular: return centre + scale * (random.fraction() + random.fraction() - 1);
    case Shape::Arcsine: return centre + scale * std::cos(std::numbers::pi * random.fraction());
    case Shape::StudentT: return centre + scale * drawBell(random, degreesOfFreedom);
    default: return centre + scale * drawBell(random);
    }
}

std::vector<BudgetLine> budgetOf(const UReal& value) {
    std::vector<BudgetLine> lines;
    std::unordered_map<std::string_view, std::size_t> places;
    for (const detail::Term& source : Sources(value)) {
        const Origin* origin = detail::originOf(source);
        const std::string_view name = origin ? std::string_view(origin->name) : "";
        const double contribution = std::abs(detail::contributionOf(source));
        if (contribution == 0)
            continue;
        if (const auto [place, isNew] = places.emplace(name, lines.size()); isNew || name.empty())
            lines.push_back({std::string(name), 1, source.sensitivity, contribution, freedomOf(source)});
        else
            addTo(lines[place->second], contribution, freedomOf(source));
    }
    std::ranges::sort(lines, [](const BudgetLine& a, const BudgetLine& b) {
        return a.contribution != b.contribution ? a.contribution > b.contribution : a.source < b.source;
    });
    return lines;
}

double correlation(const UReal& a, const UReal& b) {
    if (a.isExact() || b.isExact())
        return 0;
    const Sources ours(a);
    const Sources theirs(b);
    std::unordered_map<const detail::UncertainNode*, double> shares;
    for (const detail::Term& source : ours)
        shares.emplace(source.node, detail::contributionOf(source) / a.u());
    double sum = detail::statedCovariance(ours, a.u(), theirs, b.u());
    for (const detail::Term& source : theirs)
        if (const auto share = shares.find(source.node); share != shares.end())
            sum += share->second * (detail::contributionOf(source) / b.u());
    return std::clamp(sum, -1.0, 1.0);
}

double covariance(const UReal& a, const UReal& b) {
    return UReal(correlation(a, b) * a.u() * b.u()).x();
}

double probabilityBelow(const UReal& a, const UReal& b) {
    const UReal margin = b - a;
    const std::vector<Distribution> errors = errorsOf(Sources(margin));
    if (!canBridge(errors, a.x(), b.x()))
        return margin.x() > 0 ? 1 : 0;
    return Convolution(errors).below(margin.x());
}

bool hasKnownDistribution(const UReal& value) {
    return areKnown(Sources(value));
}

bool isTooCloseToCall(const UReal& a, const UReal& b) {
    if (!a.isWithin(2, b))
        return false;
    const UReal margin = b - a;
    // Sources that cancel leave a trace of rounding.
    if (margin.u() <= 1e-12 * (a.u() + b.u()) || !margin.isWithin(2, 0))
        return false;
    const Sources sources(margin);
    return !areKnown(sources) || canBridge(errorsOf(sources), a.x(), b.x());
}

double effectiveDegreesOfFreedom(const UReal& value) {
    if (value.isExact())
        return HUGE_VAL;
    const Sources sources(value);
    double doubt = doubtOf(sources.sourceless, value.u(), sources.sourcelessFreedom);
    for (const detail::Term& source : sources)
        doubt += doubtOf(detail::contributionOf(source), value.u(), freedomOf(source));
    return doubt == 0 ? HUGE_VAL : 1 / doubt;
}

double expandedUncertainty(const UReal& value, double probability) {
    const double freedom = effectiveDegreesOfFreedom(value);
    const double k = coverageFactor(probability, freedom);
    const std::vector<Distribution> errors = errorsOf(Sources(value));
    if (std::isfinite(freedom) || std::ranges::none_of(errors, isBounded))
        return UReal(k * value.u()).x();
    return Convolution(errors).halfWidthOf(probability);
}

} // namespace fumlvm
