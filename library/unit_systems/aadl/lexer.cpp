#include "library/unit_systems/aadl/lexer.h"

#include "vm/support/diagnostic.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::systems::aadl {
namespace {

char lowered(char c) {
    return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}

bool isLetter(char c) {
    return lowered(c) >= 'a' && lowered(c) <= 'z';
}

bool isWordPart(char c) {
    return isLetter(c) || isDigit(c) || c == '_';
}

class Lexer {
public:
    Lexer(std::string_view text, int line) : rest_(text), line_(line) {}

    LexicalElement next() {
        using enum LexicalElement::Kind;
        skipBlanks();
        if (rest_.empty())
            return take(End, 0);
        if (isLetter(rest_[0]))
            return take(Word, endOf(0, isWordPart));
        if (isDigit(rest_[0]))
            return take(Number, endOfNumber());
        if (rest_[0] == '"')
            return string();
        if (rest_.starts_with("{**"))
            return annex();
        return take(Mark, rest_.starts_with("::") || rest_.starts_with("=>") ? 2 : 1);
    }

private:
    char at(std::size_t offset) const { return offset < rest_.size() ? rest_[offset] : '\0'; }

    template <class Belongs>
    std::size_t endOf(std::size_t offset, Belongs belongs) const {
        while (offset < rest_.size() && belongs(rest_[offset]))
            ++offset;
        return offset;
    }

    LexicalElement take(LexicalElement::Kind kind, std::size_t length) {
        const LexicalElement token{kind, rest_.substr(0, length), line_};
        for (std::size_t i = 0; i < token.text.size(); ++i)
            line_ += rest_[i] == '\n' || (rest_[i] == '\r' && at(i + 1) != '\n');
        rest_.remove_prefix(token.text.size());
        return token;
    }

    /// Byte-order marks and no-break spaces, which editors and pasting leave, count as blanks.
    std::size_t blankLength() const {
        if (rest_.starts_with("--"))
            return endOf(0, [](char c) { return c != '\n' && c != '\r'; });
        for (const std::string_view blank : {"\xEF\xBB\xBF", "\xC2\xA0"})
            if (rest_.starts_with(blank))
                return blank.size();
        return endOf(0, [](char c) { return static_cast<unsigned char>(c) <= ' '; });
    }

    void skipBlanks() {
        while (const std::size_t length = blankLength())
            take(LexicalElement::Kind::Mark, length);
    }

    std::size_t endOfNumber() const {
        const auto isDecimal = [](char c) { return isDigit(c) || c == '_'; };
        std::size_t end = endOf(0, isDecimal);
        if (const std::size_t close = at(end) == '#' ? endOf(end + 1, isWordPart) : 0; at(close) == '#')
            end = close + 1;
        else if (at(end) == '.' && isDigit(at(end + 1)))
            end = endOf(end + 1, isDecimal);
        const std::size_t digits = end + (at(end + 1) == '+' || at(end + 1) == '-' ? 2 : 1);
        return lowered(at(end)) == 'e' && isDigit(at(digits)) ? endOf(digits, isDecimal) : end;
    }

    /// OSATE has the escape \" and the standard has none, so it is one only if the line goes on to close it.
    LexicalElement string() {
        const auto isEscaped = [&](std::size_t quote) {
            return at(quote - 1) == '\\' && at(rest_.find_first_of("\"\r\n", quote + 1)) == '"';
        };
        std::size_t close = rest_.find('"', 1);
        while (close != std::string_view::npos && isEscaped(close))
            close = rest_.find('"', close + 1);
        return close == std::string_view::npos ? unclosed() : take(LexicalElement::Kind::String, close + 1);
    }

    LexicalElement annex() {
        constexpr std::size_t bracket = 3;
        const std::size_t close = rest_.find("**}", bracket);
        if (close == std::string_view::npos)
            return unclosed();
        LexicalElement token = take(LexicalElement::Kind::Annex, close + bracket);
        token.text = token.text.substr(bracket, close - bracket);
        return token;
    }

    LexicalElement unclosed() { return take(LexicalElement::Kind::Unclosed, rest_.size()); }

    std::string_view rest_;
    int line_;
};

Error malformedNumber(const LexicalElement& token) {
    return {"syntax", fmt::format("{} is not a number", token.description()),
            "write it like 1_000, 2.54e-2 or 16#FF#"};
}

Rational valueOfDigits(std::string_view digits, std::int64_t base, const LexicalElement& token) {
    Rational value;
    for (const char c : digits) {
        const int digit = isDigit(c) ? c - '0' : lowered(c) - 'a' + 10;
        if (digit >= base)
            throw malformedNumber(token);
        value = value * base + digit;
    }
    return value;
}

} // namespace

bool LexicalElement::is(std::string_view lowerCase) const {
    return (kind == Kind::Word || kind == Kind::Mark) && std::ranges::equal(text, lowerCase, {}, lowered);
}

std::string LexicalElement::description() const {
    constexpr std::size_t longest = 60;
    switch (kind) {
    case Kind::String: return "a string";
    case Kind::Annex: return "an annex";
    case Kind::Unclosed: return text[0] == '"' ? "a string with no closing quote" : "a '{**' with no '**}'";
    case Kind::End: return "the end";
    default: break;
    }
    if (const auto byte = static_cast<unsigned char>(text[0]); byte > '~')
        return fmt::format("the byte 0x{:02X}, which is not ASCII", byte);
    return fmt::format("'{}'", text.substr(0, longest));
}

std::vector<LexicalElement> tokensOf(std::string_view text, int firstLine) {
    Lexer lexer(text, firstLine);
    std::vector<LexicalElement> tokens{lexer.next()};
    while (tokens.back().kind != LexicalElement::Kind::End)
        tokens.push_back(lexer.next());
    return tokens;
}

Rational numberOf(const LexicalElement& token) {
    std::string text = toLower(token.text);
    std::erase(text, '_');
    const std::size_t open = text.find('#');
    const bool isBased = open != std::string::npos;
    const std::size_t end = isBased ? text.rfind('#') + 1 : std::min(text.find('e'), text.size());
    std::string digits = isBased ? text.substr(open + 1, end - open - 2) : text.substr(0, end);
    const std::int64_t base = isBased ? parseInteger(text.substr(0, open)).value_or(0) : 10;
    const std::optional<std::int64_t> exponent =
        end == text.size() ? 0 : parseInteger(text.substr(end + (text[end + 1] == '+' ? 2 : 1)));
    if (base < 2 || base > 16 || digits.empty() || !exponent)
        throw malformedNumber(token);
    const std::size_t point = digits.find('.');
    const auto places = static_cast<std::int64_t>(point == std::string::npos ? 0 : digits.size() - point - 1);
    std::erase(digits, '.');
    return valueOfDigits(digits, base, token) * pow(Rational(base), *exponent) / pow(Rational(base), places);
}

} // namespace fumlvm::systems::aadl
