#include "library/uncertainty/ureal.h"

#include "vm/support/diagnostic.h"

#include <fmt/core.h>

#include <algorithm>
#include <numbers>

namespace fumlvm {
namespace {

using detail::Term;

/// A slope that changes by more than this share within u skews the result enough to move a probability
/// by about 0.01.
constexpr double toleratedBend = 0.05;

double validUncertainty(double u) {
    if (u < 0 || !std::isfinite(u))
        throw Error("domain-error", fmt::format("an uncertainty cannot be {}", u),
                    "give a standard deviation, which is zero or more");
    return u;
}

/// The power of ten of a number's first digit, once it is rounded to so many digits.
int leadingPlace(double number, int digits) {
    // Rounding matters only near a power of ten. Elsewhere the logarithm tells, and is much quicker.
    const double logarithm = std::log10(std::abs(number));
    if (const double fraction = logarithm - std::floor(logarithm); fraction > 1e-6 && fraction < 0.97)
        return static_cast<int>(std::floor(logarithm));
    const std::string text = fmt::format("{:.{}e}", number, digits - 1);
    return std::stoi(text.substr(text.find('e') + 1));
}

/// That many units of the last of these decimals.
std::string withDecimals(std::int64_t units, std::size_t decimals) {
    std::string text = std::to_string(std::abs(units));
    text.insert(0, decimals + 1 - std::min(text.size(), decimals + 1), '0');
    if (decimals > 0)
        text.insert(text.size() - decimals, 1, '.');
    return units < 0 ? '-' + text : text;
}

/// The number with its last digit at the place 10^last.
std::string roundedAt(double number, int last, bool isScientific) {
    constexpr int mostDigits = 17;
    const long double step = std::pow(10.0L, last);
    const long double units = std::round(number / step);
    if (!isScientific && last <= 0 && std::abs(units) < 1e15L) // Formatting a long double is slow.
        return withDecimals(static_cast<std::int64_t>(units), static_cast<std::size_t>(-last));
    const long double rounded = units * step + 0.0L;
    if (!isScientific)
        return fmt::format("{:.{}f}", rounded, std::max(-last, 0));
    if (rounded == 0)
        return "0";
    const int first = static_cast<int>(std::floor(std::log10(std::abs(rounded) + step / 2)));
    return fmt::format("{:.{}e}", rounded, std::clamp(first - last, 0, mostDigits - 1));
}

} // namespace

UReal::UReal(double x, double u, std::shared_ptr<const Origin> origin, std::pmr::memory_resource* memory,
             std::uint32_t serial)
    : UReal(x) {
    bound_ = validUncertainty(u);
    if (u == 0)
        return;
    terms_[0] = {detail::makeSource(u, std::move(origin), memory, serial), 1};
    terms_[0].node->references = 1;
    count_ = 1;
}

UReal UReal::independent(double x, double u, Origin::Shape shape, double degreesOfFreedom) {
    UReal value(x);
    value.bound_ = value.sourceless_ = validUncertainty(u);
    value.sourcelessDoubt_ = 1 / degreesOfFreedom;
    value.sourcelessShape_ = std::isinf(degreesOfFreedom) ? shape : Origin::Shape::StudentT;
    return value;
}

void UReal::failAsNotFinite() {
    throw Error("overflow", "a value or its uncertainty is too large for a Real",
                "look for a value that grows without bound, or use a larger unit");
}

double UReal::tighten() const {
    const double spread = detail::spreadOf(terms());
    const double u = sourceless_ == 0 ? spread : std::hypot(spread, sourceless_);
    if (!std::isfinite(u))
        failAsNotFinite();
    isBoundTight_ = true;
    return bound_ = u;
}

bool UReal::surelyExceeds(double size) const {
    if (bound_ <= size)
        return false;
    return (size == 0 || isBoundTight_ || count_ == 0 || detail::quickSpreadOf(terms())) && u() > size;
}

/// Takes the terms of both operands, unless they are too many.
inline bool UReal::merge(const UReal& a, double slopeA, const UReal& b, double slopeB) {
    const std::uint32_t fromA = slopeA == 0 ? 0 : a.count_;
    for (std::uint32_t i = 0; i < fromA; ++i)
        terms_[i] = {a.terms_[i].node, slopeA * a.terms_[i].sensitivity};
    std::uint32_t count = fromA;
    for (const Term& term : b.terms().first(slopeB == 0 ? 0 : b.count_)) {
        std::uint32_t i = 0;
        while (i < fromA && terms_[i].node != term.node)
            ++i;
        if (i < fromA)
            terms_[i].sensitivity += slopeB * term.sensitivity;
        else if (count < capacity)
            terms_[count++] = {term.node, slopeB * term.sensitivity};
        else
            return false;
    }
    for (std::uint32_t i = 0; i < count; ++i)
        ++terms_[i].node->references;
    count_ = static_cast<std::uint8_t>(count);
    return true;
}

void UReal::mergeAndFold(const UReal& a, double slopeA, const UReal& b, double slopeB) {
    // A source in both operands, such as an instrument's gain, is likely to come again. Keeping it out
    // of the fold keeps the terms independent, and so u() quick.
    std::array<Term, 2 * capacity> folded{};
    std::size_t foldedCount = 0;
    std::uint32_t kept = 0;
    for (const Term& term : a.terms()) {
        const auto twin = std::ranges::find(b.terms(), term.node, &Term::node);
        const bool isShared = twin != b.terms().end();
        const Term sum{term.node, slopeA * term.sensitivity + (isShared ? slopeB * twin->sensitivity : 0)};
        const bool isKept = isShared && term.node->isSource && kept < capacity / 2;
        (isKept ? terms_[kept++] : folded[foldedCount++]) = sum;
    }
    for (const Term& term : b.terms())
        if (std::ranges::count(a.terms(), term.node, &Term::node) == 0)
            folded[foldedCount++] = {term.node, slopeB * term.sensitivity};
    terms_[kept] = {detail::fold({folded.data(), foldedCount}), 1};
    count_ = static_cast<std::uint8_t>(kept + 1);
    for (const Term& term : terms())
        ++term.node->references;
}

void UReal::mergeSourceless(const UReal& a, double slopeA, const UReal& b, double slopeB) {
    using enum Origin::Shape;
    const double fromA = slopeA * a.sourceless_;
    const double fromB = slopeB * b.sourceless_;
    sourceless_ = std::hypot(fromA, fromB);
    if ((a.sourcelessShape_ == Normal && b.sourcelessShape_ == Normal) || sourceless_ == 0)
        return;
    // The Welch-Satterthwaite formula gives the same whether it is applied in steps or at once.
    sourcelessDoubt_ = std::pow(fromA / sourceless_, 4) * a.sourcelessDoubt_ +
                       std::pow(fromB / sourceless_, 4) * b.sourcelessDoubt_;
    if (fromA == 0 || fromB == 0) {
        sourcelessShape_ = (fromB == 0 ? a : b).sourcelessShape_;
    } else {
        sourcelessShape_ = sourcelessDoubt_ > 0 ? StudentT : Normal;
        worsen(FirstOrder::Distorts);
    }
}

UReal UReal::combined(double value, const UReal& a, double slopeA, const UReal& b, double slopeB) {
    UReal result(value);
    result.firstOrder_ = std::max(a.firstOrder_, b.firstOrder_);
    // An exact operand adds nothing, even where the slope is infinite.
    slopeA = a.bound_ == 0 ? 0 : slopeA;
    slopeB = b.bound_ == 0 ? 0 : slopeB;
    if (a.sourceless_ + b.sourceless_ != 0)
        result.mergeSourceless(a, slopeA, b, slopeB);
    if (!result.merge(a, slopeA, b, slopeB)) [[unlikely]]
        result.mergeAndFold(a, slopeA, b, slopeB);
    result.isBoundTight_ = result.count_ == 0;
    result.bound_ =
        result.count_ == 0 ? result.sourceless_ : std::abs(slopeA) * a.bound_ + std::abs(slopeB) * b.bound_;
    if (!std::isfinite(result.bound_)) [[unlikely]] {
        if (!std::isfinite(slopeA) || !std::isfinite(slopeB))
            failAsNotFinite();
        result.tighten();
    }
    return result;
}

UReal UReal::mapped(double value, double slope, double curvature) const {
    UReal result = combined(value, *this, slope, UReal(), 0);
    if (curvature != 0 && surelyExceeds(toleratedBend * std::abs(slope / curvature))) {
        // Whether the second-order term, |curvature| u² / √2, outweighs the first (GUM 5.1.2).
        const bool outweighs = surelyExceeds(std::numbers::sqrt2 * std::abs(slope / curvature));
        result.worsen(outweighs ? FirstOrder::Understates : FirstOrder::Distorts);
    }
    return result;
}

UReal UReal::distortedBeyond(double size) const {
    UReal result = *this;
    if (firstOrder_ == FirstOrder::Holds && (size == 0 ? mayBeUncertain() : surelyExceeds(size)))
        result.firstOrder_ = FirstOrder::Distorts;
    return result;
}

UReal operator*(const UReal& a, const UReal& b) {
    UReal product = UReal::combined(a.x_ * b.x_, a, b.x_, b, a.x_);
    const auto bothExceed = [&](double share) {
        return a.surelyExceeds(share * std::abs(a.x_)) && b.surelyExceeds(share * std::abs(b.x_));
    };
    if (b.bound_ > toleratedBend * std::abs(b.x_) && a.bound_ > toleratedBend * std::abs(a.x_)) [[unlikely]]
        if (bothExceed(toleratedBend))
            product.worsen(bothExceed(1) ? UReal::FirstOrder::Understates : UReal::FirstOrder::Distorts);
    return product;
}

UReal operator/(const UReal& a, const UReal& b) {
    const double straight = toleratedBend / 2 * std::abs(b.x_);
    const bool mayBend = straight <= b.bound_;
    if (mayBend && std::abs(b.x_) <= b.bound_ && std::abs(b.x_) <= b.u()) [[unlikely]]
        throw b.isExact() ? Error("division-by-zero", "the divisor is zero", "test the divisor first")
                          : Error("division-by-zero", fmt::format("the divisor, {}, may be zero", toText(b)),
                                  "test that it is distinct from zero first, or measure it more closely");
    const double quotient = a.x_ / b.x_;
    UReal result = UReal::combined(quotient, a, 1 / b.x_, b, -quotient / b.x_);
    if (mayBend && result.firstOrder_ == UReal::FirstOrder::Holds && b.surelyExceeds(straight)) [[unlikely]]
        result.firstOrder_ = UReal::FirstOrder::Distorts;
    return result;
}

std::partial_ordering operator<=>(const UReal& a, const UReal& b) {
    return a.isWithin(1, b) ? std::partial_ordering::equivalent : a.x_ <=> b.x_;
}

std::string toText(const UReal& value) {
    if (value.isExact())
        return fmt::format("{:.15g}", value.x()); // More digits would show only rounding.
    const int last = leadingPlace(value.u(), 2) - 1;
    const int first = leadingPlace(std::max(std::abs(value.x()), value.u()), 2);
    const bool isScientific = first < -5 || first > 11 || last > 5 || first - last > 16;
    return fmt::format("{} ± {}", roundedAt(value.x(), last, isScientific),
                       roundedAt(value.u(), last, isScientific));
}

} // namespace fumlvm
