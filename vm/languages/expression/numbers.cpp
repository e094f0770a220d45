// Numbers, with their uncertainties and units.

#include "vm/languages/expression/parser.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

namespace fumlvm::expression {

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

Tree Parser::withUnit(Tree number) {
    if (current().startsLine || (current().kind != Lexeme::Kind::Name && !current().is("[")))
        return number;
    const std::size_t offset = current().offset;
    return make(Kind::Suffix, offset, trim(lexer_.takeUnit()), std::move(number));
}

Tree Parser::uncertain() {
    Tree value = unary();
    if (!current().is("±"))
        return value;
    const Lexeme sign = lexer_.take();
    Tree uncertainty = unary();
    if (accept("%"))
        return withUnit(make(Kind::Operator, sign.offset, "±%", std::move(value), std::move(uncertainty)));
    return underOneUnit(sign, std::move(value), std::move(uncertainty));
}

/// In `10 ± 0.1 m` and `10^3 m`, the unit belongs to the whole.
Tree Parser::underOneUnit(const Lexeme& sign, Tree left, Tree right) const {
    if (!right.is(Kind::Suffix) || right.isBracketed || !isNumeral(left))
        return make(Kind::Operator, sign.offset, sign.text, std::move(left), std::move(right));
    return make(
        Kind::Suffix, right.offset, right.text,
        make(Kind::Operator, sign.offset, sign.text, std::move(left), std::move(right.parts.front())));
}

/// The sign of `-5 degC` belongs to the number: a point on a scale has no negative.
Tree Parser::negated(std::size_t offset, Tree operand) const {
    if (operand.constant.is(ValueKind::Integer) && operand.constant.asInteger() >= 0)
        return constant(offset, Value::integer(-operand.constant.asInteger()));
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
