#include "vm/languages/expression/dialects/decimal.h"

#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fumlvm::expression {
namespace {

/// digits / 10^scale
struct ScaledDigits {
    std::int64_t digits = 0;
    int scale = 0;

    int precision() const { return static_cast<int>(std::to_string(digits).size()) - (digits < 0 ? 1 : 0); }

    bool rescale(int wanted) {
        for (; scale < wanted; ++scale)
            if (__builtin_mul_overflow(digits, 10, &digits))
                return false;
        return digits != std::numeric_limits<std::int64_t>::min();
    }

    std::optional<Value> value() const {
        const std::optional<double> number = parseReal(fmt::format("{}e{}", digits, -scale));
        return number ? std::optional(Value::real(*number)) : std::nullopt;
    }
};

ScaledDigits scaledDigitsOf(const Value& number) {
    if (number.is(ValueKind::Integer))
        return {number.asInteger()};
    std::string text = formatReal(number.asReal());
    const std::size_t e = std::min(text.find('e'), text.size());
    const auto exponent = e == text.size() ? 0 : std::stoi(text.substr(e + 1));
    const auto places = static_cast<int>(e - std::min(text.find('.'), e - 1) - 1);
    text.erase(e);
    std::erase(text, '.');
    return {parseInteger(text).value_or(0), places - exponent};
}

/// A quotient that does not end is rounded, to ten more digits than its operands have, and to ten places.
std::optional<Value> decimalQuotient(ScaledDigits a, ScaledDigits b) {
    constexpr int extra = 10;
    const long double quotient = static_cast<long double>(a.digits) / static_cast<long double>(b.digits) *
                                 std::pow(10.0L, b.scale - a.scale);
    std::int64_t rest = std::abs(b.digits / std::gcd(a.digits, b.digits));
    for (const int factor : {2, 5})
        while (rest % factor == 0)
            rest /= factor;
    if (rest == 1)
        return Value::real(static_cast<double>(quotient));
    const int before = static_cast<int>(std::floor(std::log10(std::abs(quotient)))) + 1;
    const int places = std::min(std::max({a.scale, b.scale, extra}),
                                std::max(a.precision(), b.precision()) + extra - before);
    const long double digits = std::round(quotient * std::pow(10.0L, places));
    return std::abs(digits) < 1e18L ? ScaledDigits{static_cast<std::int64_t>(digits), places}.value()
                                    : std::nullopt;
}

} // namespace

std::optional<Value> decimalResult(Intrinsic operation, const Value& a, const Value& b) {
    ScaledDigits x = scaledDigitsOf(a);
    ScaledDigits y = scaledDigitsOf(b);
    if (!x.rescale(0) || !y.rescale(0))
        return std::nullopt;
    if (operation == Intrinsic::Divide) {
        const bool isWhole = x.scale == 0 && y.scale == 0 && x.digits % y.digits == 0;
        return isWhole ? Value::integer(x.digits / y.digits) : decimalQuotient(x, y);
    }
    ScaledDigits result{.scale = x.scale + y.scale};
    if (operation == Intrinsic::Multiply)
        return __builtin_mul_overflow(x.digits, y.digits, &result.digits) ? std::nullopt : result.value();
    result.scale = std::max(x.scale, y.scale);
    if (!x.rescale(result.scale) || !y.rescale(result.scale))
        return std::nullopt;
    if (operation == Intrinsic::Remainder)
        result.digits = x.digits % y.digits;
    else if (__builtin_add_overflow(x.digits, operation == Intrinsic::Add ? y.digits : -y.digits,
                                    &result.digits))
        return std::nullopt;
    return result.value();
}

} // namespace fumlvm::expression
