#include "library/unit_systems/rational.h"

#include "vm/support/diagnostic.h"

#include <boost/multiprecision/cpp_int.hpp>

#include <numeric>

namespace fumlvm::systems {
namespace {

using BigInteger =
    boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>, boost::multiprecision::et_off>;

constexpr std::size_t mostBits = 8192;

std::size_t bitsOf(const BigInteger& number) {
    return number == 0 ? 0 : msb(abs(number)) + 1;
}

} // namespace

struct Rational::Big {
    BigInteger numerator;
    BigInteger denominator; ///< Positive.

    std::size_t bits() const { return std::max(bitsOf(numerator), bitsOf(denominator)); }
};

Rational::Rational(Big big) : numerator_(0) {
    if (big.denominator != 1) {
        const BigInteger common = boost::multiprecision::gcd(abs(big.numerator), big.denominator);
        big.numerator /= common;
        big.denominator /= common;
    }
    if (big.bits() > mostBits)
        throw Error("limit", "a number has more than " + std::to_string(mostBits) + " bits",
                    "look for a mistaken exponent");
    if (big.bits() < 64) {
        numerator_ = big.numerator.convert_to<std::int64_t>();
        denominator_ = big.denominator.convert_to<std::int64_t>();
    } else {
        big_ = std::make_shared<const Big>(std::move(big));
    }
}

Rational::Big Rational::widened() const {
    return big_ ? *big_ : Big{numerator_, denominator_};
}

bool Rational::isTiny() const {
    constexpr std::int64_t bound = std::int64_t{1} << 31;
    return !big_ && numerator_ < bound && numerator_ > -bound && denominator_ < bound;
}

Rational Rational::numerator() const {
    return big_ ? Rational(Big{big_->numerator, 1}) : numerator_;
}

Rational Rational::denominator() const {
    return big_ ? Rational(Big{big_->denominator, 1}) : denominator_;
}

int Rational::sign() const {
    return big_ ? big_->numerator.sign() : (numerator_ > 0) - (numerator_ < 0);
}

std::optional<std::int64_t> Rational::integer() const {
    return big_ || denominator_ != 1 ? std::nullopt : std::optional(numerator_);
}

long double Rational::value() const {
    return big_ ? big_->numerator.convert_to<long double>() / big_->denominator.convert_to<long double>()
                : static_cast<long double>(numerator_) / static_cast<long double>(denominator_);
}

std::string Rational::text() const {
    const Big big = widened();
    return big.denominator == 1 ? big.numerator.str() : big.numerator.str() + "/" + big.denominator.str();
}

std::size_t Rational::cost() const {
    return isTiny() ? 1 : 16 + (big_ ? big_->bits() / 4 : 0);
}

Rational Rational::inverse() const {
    const int direction = sign();
    if (direction == 0)
        throw Error("division-by-zero", "a number is divided by zero");
    if (big_)
        return Rational(Big{big_->denominator * direction, big_->numerator * direction});
    return {denominator_ * direction, numerator_ * direction};
}

Rational operator+(const Rational& a, const Rational& b) {
    if (a.isTiny() && b.isTiny()) {
        const std::int64_t above = a.numerator_ * b.denominator_ + b.numerator_ * a.denominator_;
        const std::int64_t below = a.denominator_ * b.denominator_;
        const std::int64_t common = below == 1 ? 1 : std::gcd(above, below);
        return {above / common, below / common};
    }
    const Rational::Big x = a.widened();
    const Rational::Big y = b.widened();
    return Rational(Rational::Big{x.numerator * y.denominator + y.numerator * x.denominator,
                                  x.denominator * y.denominator});
}

Rational operator*(const Rational& a, const Rational& b) {
    if (a.isTiny() && b.isTiny()) {
        const std::int64_t above = a.numerator_ * b.numerator_;
        const std::int64_t below = a.denominator_ * b.denominator_;
        const std::int64_t common = below == 1 ? 1 : std::gcd(above, below);
        return {above / common, below / common};
    }
    const Rational::Big x = a.widened();
    const Rational::Big y = b.widened();
    return Rational(Rational::Big{x.numerator * y.numerator, x.denominator * y.denominator});
}

Rational pow(const Rational& base, std::int64_t exponent) {
    Rational power = 1;
    Rational square = exponent < 0 ? base.inverse() : base;
    for (; exponent != 0; exponent /= 2) {
        if (exponent % 2 != 0)
            power = power * square;
        if (exponent / 2 != 0)
            square = square * square;
    }
    return power;
}

bool operator==(const Rational& a, const Rational& b) {
    if (a.big_ && b.big_)
        return a.big_->numerator == b.big_->numerator && a.big_->denominator == b.big_->denominator;
    return !a.big_ && !b.big_ && a.numerator_ == b.numerator_ && a.denominator_ == b.denominator_;
}

Rational gcd(const Rational& a, const Rational& b) {
    if (!a.big_ && !b.big_)
        return std::gcd(a.numerator_, b.numerator_);
    return Rational(
        Rational::Big{boost::multiprecision::gcd(a.widened().numerator, b.widened().numerator), 1});
}

} // namespace fumlvm::systems
