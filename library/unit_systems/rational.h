#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

namespace fumlvm::systems {

/// An exact fraction. Nearly all fit into two words; the others are kept as big integers, up to a
/// size beyond which arithmetic throws a limit Error.
class Rational {
public:
    Rational(std::int64_t whole = 0) : numerator_(whole) {}

    Rational numerator() const;
    Rational denominator() const;
    int sign() const;
    /// Its value, if it is a whole number that fits into a word.
    std::optional<std::int64_t> integer() const;
    long double value() const;
    std::string text() const;
    /// About how many times as long as on a small fraction arithmetic on it takes.
    std::size_t cost() const;

    friend Rational operator+(const Rational& a, const Rational& b);
    friend Rational operator*(const Rational& a, const Rational& b);
    friend Rational operator-(const Rational& a) { return a * -1; }
    /// Throws a division-by-zero Error.
    friend Rational operator/(const Rational& a, const Rational& b) { return a * b.inverse(); }
    friend Rational pow(const Rational& base, std::int64_t exponent);
    friend bool operator==(const Rational& a, const Rational& b);
    /// Of two positive whole numbers.
    friend Rational gcd(const Rational& a, const Rational& b);

private:
    struct Big;
    explicit Rational(Big big);
    Rational(std::int64_t numerator, std::int64_t denominator)
        : numerator_(numerator), denominator_(denominator) {}

    Big widened() const;
    Rational inverse() const;
    /// Whether sums of products of its parts fit into a word.
    bool isTiny() const;

    std::int64_t numerator_;
    std::int64_t denominator_ = 1;
    std::shared_ptr<const Big> big_; ///< If it is there, it is the value.
};

} // namespace fumlvm::systems
