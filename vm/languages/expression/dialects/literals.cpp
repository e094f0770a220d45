// Other languages' numbers, characters and casts.

#include "vm/languages/expression/parser.h"
#include "vm/support/text.h"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace fumlvm::expression {
namespace {

struct ForeignDigits {
    std::string_view digits;
    std::string_view suffix;
    int base = 10;
    bool isFraction = false;
};

/// `text` is in lower case, and has no separators.
ForeignDigits foreignDigitsOf(std::string_view text, std::string_view radixes) {
    constexpr std::pair<char, int> bases[] = {{'x', 16}, {'b', 2}, {'o', 8}};
    for (const auto& [letter, base] : bases) {
        if (text.size() > 2 && text[0] == '0' && text[1] == letter && radixes.find(letter) != text.npos) {
            const std::size_t end = std::min(
                text.find_first_not_of(base == 16 ? "0123456789abcdef" : "0123456789", 2), text.size());
            return {text.substr(2, end - 2), text.substr(end), base};
        }
    }
    const std::size_t end = text.find_last_of("0123456789.") + 1;
    const std::string_view digits = text.substr(0, end);
    const bool isFraction = digits.find_first_of(".e") != text.npos;
    const bool isOctal = !isFraction && digits.starts_with('0') && digits.find_first_not_of('0') != text.npos;
    return {digits, text.substr(end), isOctal ? 8 : 10, isFraction};
}

} // namespace

Tree Parser::foreignNumber() {
    const Lexeme token = lexer_.take();
    std::string text = toLower(token.text);
    std::erase(text, dialect().digitSeparator);
    const ForeignDigits number = foreignDigitsOf(text, dialect().radixes);
    const auto suffix = std::ranges::find(dialect().suffixes, number.suffix, &NumberSuffix::letters);
    if (suffix == dialect().suffixes.end() || (current().is("(") && !current().followsBlank))
        throw NotInDialect();
    if (suffix->ofWhole == StaticType::Unknown && suffix->ofFraction == StaticType::Unknown) {
        refuse(token.offset, "number of this type", "leave out its suffix");
        return constant(token.offset);
    }
    const StaticType type = number.isFraction ? suffix->ofFraction : suffix->ofWhole;
    if (isIntegral(type)) {
        if (number.base == 8 && text[1] != 'o' && dialect().radixes.find('0') == std::string_view::npos)
            throw NotInDialect();
        return foreignWhole(token, number.digits, number.base, type);
    }
    if (type == StaticType::Unknown || number.digits.find_first_not_of("0123456789.e+-") != text.npos ||
        (number.base != 10 && text[1] != number.digits[1]))
        throw NotInDialect();
    Tree tree = real(token.offset, number.digits);
    if (float single = 0; type == StaticType::Float) {
        if (std::from_chars(number.digits.begin(), number.digits.end(), single).ec != std::errc())
            lexer_.fail(token.offset, "this number is beyond the range of a float", {}, "overflow");
        tree.constant = Value::real(single);
    }
    tree.stated = type;
    return tree;
}

Tree Parser::foreignWhole(const Lexeme& token, std::string_view digits, int base, StaticType type) {
    using Overflow = Dialect::Overflow;
    std::uint64_t bits = 0;
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), bits, base);
    if (digits.empty() || end != digits.end())
        throw NotInDialect();
    const Overflow overflow = dialect().overflow;
    if (overflow == Overflow::Rounds && (error != std::errc() || bits > std::uint64_t{1} << 53U) &&
        base == 10)
        return real(token.offset, digits);
    const bool isPattern = base != 10 && dialect().has(Dialect::SignedPatterns);
    auto number = static_cast<std::int64_t>(bits);
    if (error != std::errc() || (number < 0 && !isPattern) ||
        (overflow == Overflow::Rounds && bits > std::uint64_t{1} << 53U))
        refuse(token.offset, "whole number of this size", "write it as a Real, with .0");
    const bool fitsUnsigned = bits <= std::numeric_limits<std::uint32_t>::max();
    if (type == StaticType::Unsigned && !fitsUnsigned)
        refuse(token.offset, "unsigned long", "leave out its suffix");
    if (type == StaticType::Int && bits > std::numeric_limits<std::int32_t>::max()) {
        if (isPattern && fitsUnsigned)
            number = static_cast<std::int32_t>(bits);
        else
            type = base != 10 && fitsUnsigned && overflow == Overflow::Undefined ? StaticType::Unsigned
                                                                                 : StaticType::Long;
    }
    Tree tree = constant(token.offset, Value::integer(number));
    tree.stated = type;
    return tree;
}

Tree Parser::string() {
    const Lexeme token = lexer_.take();
    Tree tree = make(Kind::String, token.offset, lexer_.contentsOf(token));
    const bool isSingle = token.text.front() == '\'';
    tree.stated = isSingle && dialect().singleQuotes == Dialect::Quotes::Character ? StaticType::Character
                                                                                   : StaticType::String;
    if (tree.stated == StaticType::Character && widthOf(tree.text) != 1)
        throw NotInDialect();
    if (!isSingle && dialect().has(Dialect::Interpolation) && token.text.find('$') != std::string_view::npos)
        refuse(token.offset, "$ in a String", "join the parts with +");
    return tree;
}

/// `(int) x`, `int(x)` or `static_cast<int>(x)`, if that is next.
std::optional<Tree> Parser::cast() {
    if (!dialect().has(Dialect::TypesOfC))
        return std::nullopt;
    Lexer ahead = lexer_;
    const std::size_t offset = current().offset;
    const bool isPrefix = current().is("(");
    const bool isStatic = current().text == "static_cast" && next().is("<");
    for (int skipped = isStatic ? 2 : isPrefix ? 1 : 0; skipped > 0; --skipped)
        ahead.take();
    const Lexeme name = ahead.take();
    const StaticType type =
        name.kind == Lexeme::Kind::Name ? staticTypeNamed(name.text) : StaticType::Unknown;
    if (type == StaticType::Unknown || type == StaticType::String || isCollection(type) ||
        ((isPrefix || isStatic) && !ahead.take().is(isPrefix ? ")" : ">")) ||
        (!isPrefix && !ahead.current().is("(")))
        return std::nullopt;
    lexer_ = ahead;
    return make(Kind::Cast, offset, name.text, isPrefix ? unary() : primary());
}

} // namespace fumlvm::expression
