#include "library/units/scanner.h"

#include "vm/support/diagnostic.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace fumlvm {
namespace {

constexpr std::array<std::string_view, 10> raisedDigits{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
constexpr std::array<std::string_view, 5> raisedDots{"·", "⋅", "∙", "•", "×"};
constexpr std::array<std::string_view, 5> blanks{" ", "\t", "\u00a0", "\u2009", "\u202f"};
constexpr std::array<std::string_view, 4> minuses{"-", "−", "–", "⁻"};

} // namespace

std::string_view UnitScanner::since(const UnitScanner& earlier) const {
    return earlier.rest_.substr(0, earlier.rest_.size() - rest_.size());
}

void UnitScanner::moveToEndOf(std::string_view part) {
    rest_ = text_.substr(static_cast<std::size_t>(part.data() - text_.data()) + part.size());
}

void UnitScanner::fail(std::string_view why, std::string_view remedy) const {
    throw Error("unknown-unit", fmt::format("'{}' is not a unit: {}", text_, why), std::string(remedy));
}

bool UnitScanner::atAny(std::span<const std::string_view> marks) const {
    return std::ranges::any_of(marks, [&](std::string_view mark) { return at(mark); });
}

bool UnitScanner::atDigit() const {
    return !atEnd() && isDigit(rest_.front());
}

bool UnitScanner::atLetter() const {
    if (atEnd())
        return false;
    const char c = rest_.front();
    if (static_cast<unsigned char>(c) >= 0x80)
        return !atAny(raisedDigits) && !atAny(raisedDots) && !atAny(blanks) && !atAny(minuses);
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') ||
           std::string_view("_%['\"").find(c) != std::string_view::npos;
}

bool UnitScanner::atExponent() const {
    UnitScanner ahead = *this;
    return ahead.takeExponent() != 1;
}

bool UnitScanner::atPowerOfTen() const {
    UnitScanner ahead = *this;
    if (!ahead.take("10"))
        return false;
    if (ahead.take("*") && !ahead.at("*"))
        return (ahead.takeAny(minuses) || ahead.take("+"), ahead.atDigit());
    return ahead.at("*") || ahead.at("^") || ahead.at("⁻") || ahead.atAny(raisedDigits);
}

bool UnitScanner::take(std::string_view mark) {
    const bool isThere = at(mark);
    rest_.remove_prefix(isThere ? mark.size() : 0);
    return isThere;
}

bool UnitScanner::takeAny(std::span<const std::string_view> marks) {
    return std::ranges::any_of(marks, [&](std::string_view mark) { return take(mark); });
}

bool UnitScanner::takeBlanks() {
    if (atEnd() || (rest_.front() > ' ' && rest_.front() <= '~')) // The usual case, quickly.
        return false;
    const bool areThere = atAny(blanks);
    while (takeAny(blanks)) {
    }
    return areThere;
}

bool UnitScanner::takeDigits() {
    const bool areThere = atDigit();
    while (atDigit())
        rest_.remove_prefix(1);
    return areThere;
}

bool UnitScanner::takeRaisedDot() {
    return takeAny(raisedDots);
}

bool UnitScanner::takeAbbreviationDot() {
    UnitScanner ahead = *this;
    return ahead.take(".") && !ahead.atLetter() && !ahead.atDigit() && !ahead.at("(") && !ahead.at("{") &&
           take(".");
}

bool UnitScanner::takeHyphen() {
    UnitScanner ahead = *this;
    return ahead.take("-") && ahead.atLetter() && take("-");
}

bool UnitScanner::takeKeyword(std::string_view keyword) {
    if (rest_.size() < keyword.size())
        return false;
    UnitScanner ahead = *this;
    if (!ahead.takeHyphen())
        ahead.takeBlanks();
    if (toLower(ahead.rest_.substr(0, keyword.size())) != keyword ||
        ahead.takeWord().size() != keyword.size())
        return false;
    *this = ahead;
    return true;
}

void UnitScanner::takeThrough(char close) {
    const std::size_t end = rest_.find(close);
    if (end == std::string_view::npos)
        fail(fmt::format("a '{}' has no '{}'", rest_.front(), close));
    rest_.remove_prefix(end + 1);
}

bool UnitScanner::takeAnnotation() {
    const bool isThere = at("{");
    if (isThere)
        takeThrough('}');
    return isThere;
}

/// Brackets are UCUM's, as in mm[Hg], or AADL's, as in Motion::Distance[km].
std::string_view UnitScanner::takeWord() {
    const UnitScanner start = *this;
    do {
        while (atLetter() || (atDigit() && !since(start).empty())) {
            if (at("["))
                takeThrough(']');
            else
                rest_.remove_prefix(1);
        }
    } while (take("::"));
    return since(start);
}

double UnitScanner::takeNumber() {
    const UnitScanner start = *this;
    takeDigits();
    // In UCUM's 8.h and 4.10*3, the dot is a product.
    if (UnitScanner ahead = *this;
        ahead.take(".") && !(ahead.at("10*") && ahead.atPowerOfTen()) && ahead.takeDigits())
        *this = ahead;
    if (UnitScanner ahead = *this;
        (ahead.take("e") || ahead.take("E")) && (ahead.take("-") || ahead.take("+"), ahead.takeDigits())) {
        if (since(start) == "10")
            fail(fmt::format("{} may be a power of ten, or ten times that", ahead.since(start)),
                 fmt::format("write 10^{}", ahead.since(*this).substr(1)));
        *this = ahead;
    }
    const std::optional<double> number = parseReal(since(start));
    if (!number || *number == 0)
        fail("a number in it is zero or out of range");
    return *number;
}

Exponent UnitScanner::takeExponent() {
    if (atEnd())
        return 1;
    if (atAny(raisedDigits) || at("⁻"))
        return takeRaisedInteger();
    if (atDigit() || at("+") || (atAny(minuses) && !UnitScanner(*this).takeHyphen()))
        return takeAttachedInteger();
    if (UnitScanner ahead = *this; ahead.takeBlanks(), ahead.take("^") || ahead.take("**")) {
        *this = ahead;
        return takeAfterCaret();
    }
    return takeKeyword("squared") ? 2 : takeKeyword("cubed") ? 3 : 1;
}

Exponent UnitScanner::takeRaisedInteger() {
    const int sign = take("⁻") ? -1 : 1;
    if (!atAny(raisedDigits))
        fail("an exponent has no digits");
    Exponent value;
    while (atAny(raisedDigits))
        value = value * 10 + (std::ranges::find_if(raisedDigits, [&](auto digit) { return take(digit); }) -
                              raisedDigits.begin());
    return value * sign;
}

Exponent UnitScanner::takeAttachedInteger() {
    const Exponent value = takeFraction(false);
    // UCUM's m2.8.h has the factor 8, but who writes Hz0.5 means a root.
    if (UnitScanner ahead = *this;
        ahead.take(".") && !ahead.atPowerOfTen() && ahead.takeDigits() && !ahead.at("."))
        fail("its dot may be a decimal point or a product", "write it like m^0.5, or like 5*m^2");
    return value;
}

Exponent UnitScanner::takeAfterCaret() {
    takeBlanks();
    if (!take("(")) {
        const Exponent value = takeFraction(true);
        UnitScanner ahead = *this;
        // m^1/2 may be a root, but m^3/100 km is none.
        if (ahead.take("/") && ahead.takeDigits() && ahead.since(*this).size() == 2 &&
            (ahead.takeBlanks(), !ahead.atLetter()))
            fail("it is not clear where an exponent ends", "use brackets, as in m^(1/2)");
        return value;
    }
    Exponent value = takeFraction(true);
    if (take("/")) {
        const Exponent divisor = takeFraction(true);
        value = value * Exponent(divisor.denominator(), divisor.numerator());
    }
    if (!take(")"))
        fail("an exponent's '(' has no ')'");
    return value;
}

Exponent UnitScanner::takeFraction(bool mayHavePoint) {
    const int sign = takeAny(minuses) ? -1 : (take("+"), 1);
    const UnitScanner start = *this;
    if (!takeDigits())
        fail("an exponent has no digits");
    if (UnitScanner ahead = *this; mayHavePoint && ahead.take(".") && ahead.takeDigits())
        *this = ahead;
    const std::optional<double> number = parseReal(since(start));
    const std::optional<Exponent> value = number ? Exponent::near(*number) : std::nullopt;
    if (!value)
        fail(fmt::format("the exponent {} is no small fraction", since(start)), "write it like m^(1/3)");
    return *value * sign;
}

} // namespace fumlvm
