#include "vm/languages/alf/syntax/lexer.h"

#include "vm/support/text.h"

#include <algorithm>

namespace fumlvm::alf {
namespace {

constexpr std::string_view reservedWords[] = {
    "abstract",   "accept",     "active",  "activity",    "allInstances", "any",        "as",
    "assoc",      "break",      "case",    "class",       "classify",     "clearAssoc", "compose",
    "createLink", "datatype",   "default", "destroyLink", "do",           "else",       "enum",
    "false",      "for",        "from",    "hastype",     "if",           "import",     "in",
    "inout",      "instanceof", "let",     "namespace",   "new",          "nonunique",  "null",
    "or",         "ordered",    "out",     "package",     "private",      "protected",  "public",
    "receive",    "redefines",  "reduce",  "return",      "sequence",     "signal",     "specializes",
    "super",      "switch",     "this",    "to",          "true",         "while"};
static_assert(std::ranges::is_sorted(reservedWords));

/// The longer of two comes first.
constexpr std::string_view longSymbols[] = {
    ">>>=", ">>>", "<<=", ">>=", "+/-", "±",  "::", "..", "=>", "->", "==", "!=", "<=", ">=", "&&",
    "||",   "??",  "++",  "--",  "+=",  "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<", ">>"};
constexpr std::string_view shortSymbols = "(){}[];,.:=<>!~?+-*/&|^%@$";

bool isLetter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

class Lexer {
public:
    explicit Lexer(std::string_view text) : text_(text) {}

    Lexeme next() {
        Lexeme lexeme;
        skipLayout(lexeme);
        const std::size_t start = at_;
        lexeme.kind = at_ < text_.size() ? scan() : Lexeme::Kind::End;
        lexeme.offset = static_cast<Offset>(start);
        lexeme.text = text_.substr(start, at_ - start);
        lexeme.isReserved =
            lexeme.kind == Lexeme::Kind::Word && std::ranges::binary_search(reservedWords, lexeme.text);
        return lexeme;
    }

private:
    using Kind = Lexeme::Kind;

    char peek(std::size_t ahead = 0) const { return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0'; }
    bool sees(std::string_view word) const { return text_.substr(at_).starts_with(word); }

    void skipLayout(Lexeme& lexeme) {
        for (std::size_t start = at_;; start = at_) {
            if (std::string_view(" \t\n\r\f").find(peek()) != std::string_view::npos) {
                ++at_;
            } else if (sees("//")) {
                const bool annotates = sees("//@");
                at_ = std::min(text_.find('\n', at_), text_.size());
                const char* first = lexeme.annotations.empty() ? &text_[start] : lexeme.annotations.data();
                if (annotates)
                    lexeme.annotations = {first, text_.data() + at_};
            } else if (const std::size_t end = sees("/*") && !sees("/*@inline") ? text_.find("*/", at_ + 2)
                                                                                : std::string_view::npos;
                       end != std::string_view::npos) {
                if (sees("/**") && end > at_ + 2)
                    lexeme.comment = trim(text_.substr(at_ + 3, end - at_ - 3));
                at_ = end + 2;
            } else {
                return;
            }
        }
    }

    Kind scan() {
        if (isLetter(peek())) {
            skipAlphanumerics();
            return Kind::Word;
        }
        if (isDigit(peek()) || (peek() == '.' && isDigit(peek(1))))
            return number();
        if (peek() == '"' || peek() == '\'')
            return quoted();
        if (sees("/*")) {
            const std::size_t end = text_.find("*/", at_ + 2);
            at_ = end == std::string_view::npos ? text_.size() : end + 2;
            return end == std::string_view::npos ? Kind::Unclosed : Kind::Inline;
        }
        for (const std::string_view symbol : longSymbols)
            if (symbol.front() == peek() && sees(symbol)) {
                at_ += symbol.size();
                return Kind::Symbol;
            }
        const bool isSymbol = shortSymbols.find(peek()) != std::string_view::npos;
        for (++at_; !startsCharacter(peek());)
            ++at_;
        return isSymbol ? Kind::Symbol : Kind::Stray;
    }

    void skipAlphanumerics() {
        while (isLetter(peek()) || isDigit(peek()))
            ++at_;
    }

    void skipDigits() {
        while (isDigit(peek()) || peek() == '_')
            ++at_;
    }

    /// Letters that follow belong to it, so that `3m` is one mistake.
    Kind number() {
        skipDigits();
        const bool hasFraction = peek() == '.' && peek(1) != '.' && (!isLetter(peek(1)) || isExponentAt(1));
        if (hasFraction) {
            ++at_;
            skipDigits();
        }
        const bool hasExponent = isExponentAt(0);
        at_ += hasExponent ? 2 : 0;
        skipAlphanumerics();
        return hasFraction || hasExponent ? Kind::Real : Kind::Natural;
    }

    bool isExponentAt(std::size_t ahead) const {
        const bool isSigned = peek(ahead + 1) == '+' || peek(ahead + 1) == '-';
        return (peek(ahead) == 'e' || peek(ahead) == 'E') && isDigit(peek(ahead + (isSigned ? 2 : 1)));
    }

    Kind quoted() {
        const char quote = text_[at_++];
        while (at_ < text_.size() && peek() != quote && peek() != '\n')
            at_ += peek() == '\\' && at_ + 1 < text_.size() && peek(1) != '\n' ? 2 : 1;
        if (peek() != quote)
            return Kind::Unclosed;
        ++at_;
        return quote == '"' ? Kind::String : Kind::QuotedName;
    }

    std::string_view text_;
    std::size_t at_ = 0;
};

} // namespace

std::vector<Lexeme> lexemesOf(std::string_view text) {
    Lexer lexer(text);
    std::vector<Lexeme> lexemes{lexer.next()};
    while (lexemes.back().kind != Lexeme::Kind::End)
        lexemes.push_back(lexer.next());
    return lexemes;
}

} // namespace fumlvm::alf
