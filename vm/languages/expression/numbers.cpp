// Numbers as people write them: 1.234(5), 1 1/2, 6.022 × 10^23.

#include "vm/languages/expression/parser.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

namespace fumlvm::expression {

namespace {

bool isWholeNumber(const Lexeme& token) {
    return token.kind == Lexeme::Kind::Number && std::ranges::all_of(token.text, isDigit);
}

/// More digits than any Real's exponent has are no exponent of a numeral.
std::optional<int> exponentIn(std::string_view text) {
    const std::optional<std::int64_t> number = parseInteger(text.substr(text.starts_with('+') ? 1 : 0));
    return number && *number > -10'000 && *number < 10'000 ? std::optional(static_cast<int>(*number))
                                                           : std::nullopt;
}

std::optional<int> raisedExponentIn(std::string_view text) {
    constexpr std::string_view raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹", "⁻", "⁺"};
    std::string plain;
    while (!text.empty()) {
        const auto* found =
            std::ranges::find_if(raised, [&](std::string_view one) { return text.starts_with(one); });
        if (found == std::end(raised))
            return std::nullopt;
        plain += "0123456789-+"[found - std::begin(raised)];
        text.remove_prefix(found->size());
    }
    return exponentIn(plain);
}

std::optional<int> takeSignedDigits(Lexer& lexer) {
    const bool isNegative = lexer.current().is("-");
    if (isNegative || lexer.current().is("+"))
        lexer.take();
    const std::optional<int> digits =
        isWholeNumber(lexer.current()) ? exponentIn(lexer.take().text) : std::nullopt;
    return digits && isNegative ? -*digits : digits;
}

/// What follows the 10 of a power of ten: `^23`, `^(-3)` or `²³`.
std::optional<int> takeExponentOfTen(Lexer& lexer) {
    if (lexer.current().kind == Lexeme::Kind::Name && !lexer.current().followsBlank)
        return raisedExponentIn(lexer.take().text);
    if (!lexer.take().is("^"))
        return std::nullopt;
    const bool isBracketed = lexer.current().is("(") && lexer.take().is("(");
    const std::optional<int> exponent = takeSignedDigits(lexer);
    if (!exponent || (isBracketed && !lexer.take().is(")")))
        return std::nullopt;
    const Lexeme& after = lexer.current();
    return after.is("^") || after.is(".") || after.is("->") ? std::nullopt : exponent;
}

/// `× 10^23`, also with `*` or the letter x.
std::optional<int> takeTimesPowerOfTen(Lexer& lexer) {
    const Lexeme times = lexer.take();
    const bool isName = times.kind == Lexeme::Kind::Name;
    if (isName && times.text.starts_with("x10"))
        return times.text == "x10" ? takeExponentOfTen(lexer) : raisedExponentIn(times.text.substr(3));
    const bool isTimes = times.is("*") || (isName && times.text == "x");
    return isTimes && lexer.take().text == "10" ? takeExponentOfTen(lexer) : std::nullopt;
}

} // namespace

bool Parser::isNumeral(const Tree& tree) {
    return tree.is(Kind::Constant) || (tree.is(Kind::Operator) && std::ranges::all_of(tree.parts, isNumeral));
}

Tree Parser::real(std::size_t offset, std::string_view text) const {
    const std::optional<double> number = parseReal(text);
    if (!number)
        lexer_.fail(offset, "this number is beyond the range of a Real", {}, "overflow");
    return constant(offset, Value::real(*number));
}

Tree Parser::number() {
    const Lexeme token = lexer_.take();
    const bool isHexadecimal = token.text.starts_with("0x") || token.text.starts_with("0X");
    if (const std::size_t bracket = token.text.find('('); bracket != std::string_view::npos)
        return conciseNumber(token, bracket);
    if (!isHexadecimal && token.text.find_first_of(".eE") != std::string_view::npos)
        return real(token.offset, token.text);
    const std::string_view digits = token.text.substr(isHexadecimal ? 2 : 0);
    std::int64_t whole = 0;
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), whole, isHexadecimal ? 16 : 10);
    if (error == std::errc::result_out_of_range)
        lexer_.fail(token.offset, "this number does not fit into a 64-bit Integer",
                    "write it as a Real, with .0", "overflow");
    if (error != std::errc() || end != digits.end())
        lexer_.fail(token.offset, "this is not a hexadecimal number");
    return constant(token.offset, Value::integer(whole));
}

/// `1.234(56)e-3`: the digits in brackets count in the last places, unless they have a point themselves.
Tree Parser::conciseNumber(const Lexeme& token, std::size_t bracket) const {
    const std::size_t close = token.text.find(')');
    const std::string_view mantissa = token.text.substr(0, bracket);
    const std::string_view exponent = token.text.substr(close + 1);
    std::string digits(token.text.substr(bracket + 1, close - bracket - 1));
    if (const std::size_t point = mantissa.find('.');
        point != std::string_view::npos && digits.find('.') == std::string::npos) {
        const std::size_t places = bracket - point - 1;
        digits.insert(0, places, '0');
        digits.insert(digits.size() - places, ".");
    }
    return make(Kind::Operator, token.offset, "±",
                real(token.offset, fmt::format("{}{}", mantissa, exponent)),
                real(token.offset, fmt::format("{}{}", digits, exponent)));
}

/// A number, with the fraction or power of ten that is a part of it.
Tree Parser::numeral() {
    hasScale_ = current().text.find_first_of("eE") != std::string_view::npos;
    if (std::optional<Tree> quotient = fraction())
        return std::move(*quotient);
    if (Lexer ahead = lexer_; ahead.take().text == "10") {
        if (const std::optional<int> exponent = takeExponentOfTen(ahead)) {
            hasScale_ = true;
            const std::size_t offset = std::exchange(lexer_, ahead).current().offset;
            return scaled(constant(offset, Value::integer(1)), *exponent);
        }
    }
    const bool isWhole = isWholeNumber(current());
    Tree value = number();
    if (isWhole && isWholeNumber(current()) && !current().startsLine && !around_.isDivisor &&
        next().is("/")) {
        const std::size_t offset = current().offset;
        if (std::optional<Tree> part = fraction()) {
            if (part->parts[0].constant.asInteger() >= part->parts[1].constant.asInteger())
                lexer_.fail(offset, "this fraction is not less than 1", "write one number, without blanks");
            return make(Kind::Operator, offset, "+", std::move(value), std::move(*part));
        }
    }
    if (const std::optional<int> exponent = around_.isDivisor ? std::nullopt : takeScale())
        return scaled(std::move(value), *exponent);
    return value;
}

/// Without blanks, `1/2` is one number where a unit or an uncertainty goes with it.
std::optional<Tree> Parser::fraction() {
    Parser ahead = *this;
    const Lexeme above = ahead.lexer_.take();
    const Lexeme bar = ahead.current();
    if (around_.isDivisor || !bar.is("/") || bar.followsBlank)
        return std::nullopt;
    ahead.lexer_.take();
    const Lexeme below = ahead.lexer_.take();
    if (below.kind != Lexeme::Kind::Number || below.followsBlank)
        return std::nullopt;
    // The x of `1/2 x 10^3` and the ² of `1/10²` are no units.
    const bool isScaled = raisedExponentIn(ahead.current().text) || Parser(ahead).takeScale();
    const bool hasUnit = !isScaled && ahead.startsUnit();
    if (!isWholeNumber(above) || !isWholeNumber(below)) {
        if (hasUnit && options_.isTyped)
            lexer_.fail(bar.offset, "the unit may belong to the quotient, or to the divisor",
                        fmt::format("write ({0}/{1}) unit, or {0} / ({1} unit)", above.text, below.text));
        return std::nullopt;
    }
    const bool isUncertain = ahead.acceptPlusOrMinus(Tree(), false) ||
                             (around_.isUncertainty && !isScaled && !ahead.current().is("^"));
    if (!hasUnit && !isUncertain)
        return std::nullopt;
    Tree numerator = number();
    lexer_.take();
    return make(Kind::Operator, bar.offset, "/", std::move(numerator), number());
}

/// The power of ten after a number or a bracket: `× 10^23`, or the `e+06` of `(4.5 ± 1.3)e+06`.
std::optional<int> Parser::takeScale() {
    if (current().startsLine || !dialect().has(Dialect::Notation))
        return std::nullopt;
    Lexer ahead = lexer_;
    const std::string_view word = current().text;
    std::optional<int> exponent;
    if (current().kind == Lexeme::Kind::Name && !current().followsBlank &&
        isListed(word.substr(0, 1), "e E")) {
        ahead.take();
        if (word.size() > 1)
            exponent = exponentIn(word.substr(1));
        else if (!ahead.current().followsBlank)
            exponent = takeSignedDigits(ahead);
    } else if (!around_.isDivisor) {
        exponent = takeTimesPowerOfTen(ahead);
    }
    if (exponent) {
        lexer_ = ahead;
        hasScale_ = true;
    }
    return exponent;
}

/// It moves the decimal point, so `6.022 * 10^23` is the very number 6.022e23. An Integer stays one if it
/// can.
Tree Parser::scaled(Tree number, int exponent) const {
    if (number.text == "±" || (number.text == "-" && number.parts.size() == 1)) {
        for (Tree& part : number.parts)
            part = scaled(std::move(part), exponent);
        return number;
    }
    const Value& value = number.constant;
    if (!value.is(ValueKind::Integer) && !value.is(ValueKind::Real))
        return make(Kind::Operator, number.offset, "*", number,
                    real(number.offset, fmt::format("1e{}", exponent)));
    const std::string text = toText(value);
    if (value.is(ValueKind::Integer) && exponent >= 0)
        if (const auto whole = parseInteger(text + std::string(static_cast<std::size_t>(exponent), '0')))
            return constant(number.offset, Value::integer(*whole));
    const std::size_t e = text.find('e');
    const int own = e == std::string::npos ? 0 : exponentIn(text.substr(e + 1)).value_or(0);
    return real(number.offset, fmt::format("{}e{}", text.substr(0, e), own + exponent));
}

/// The least Integer and the least `int` are literals only with their signs.
std::optional<Tree> Parser::leastNumber() {
    const bool isInt = current().text == "2147483648" && dialect().overflow == Dialect::Overflow::Wraps;
    if (current().kind != Lexeme::Kind::Number || (!isInt && current().text != "9223372036854775808"))
        return std::nullopt;
    const Lexeme token = lexer_.take();
    Tree least =
        constant(token.offset, Value::integer(parseInteger(fmt::format("-{}", token.text)).value_or(0)));
    least.stated = isInt ? StaticType::Int : StaticType::Integer;
    return least;
}

/// The sign of `-5 degC` belongs to the number: a point on a scale has no negative.
Tree Parser::negated(std::size_t offset, Tree operand) const {
    if (operand.constant.is(ValueKind::Integer) && operand.constant.asInteger() >= 0 &&
        operand.stated != StaticType::Unsigned) {
        operand.constant = Value::integer(-operand.constant.asInteger());
        operand.offset = offset;
        return operand;
    }
    const auto isLink = [](const Tree& tree) {
        return !tree.isBracketed && (tree.is(Kind::Method) || tree.is(Kind::Navigation));
    };
    Tree* start = &operand;
    while (isLink(*start))
        start = &start->parts.front();
    if (!start->is(Kind::Suffix) || start->isBracketed)
        return make(Kind::Operator, offset, "-", std::move(operand));
    start->parts.front() = make(Kind::Operator, offset, "-", std::move(start->parts.front()));
    ++operand.height;
    return operand;
}

} // namespace fumlvm::expression
