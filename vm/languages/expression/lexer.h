#pragma once

#include "vm/languages/expression/syntax.h"

namespace fumlvm::expression {

struct Lexeme {
    enum class Kind : std::uint8_t {
        End,
        Number,
        String,
        Name,
        Keyword,
        Symbol,
        Mark, ///< A sign straight after a number that is a unit, such as the two in 5'3".
    };

    Kind kind = Kind::End;
    /// Of a symbol or keyword, its usual spelling: "and" for `&&`. A string keeps its quotes.
    std::string_view text;
    std::size_t offset = 0;
    bool startsLine = false;
    bool followsBlank = false;

    bool is(std::string_view spelling) const {
        return (kind == Kind::Symbol || kind == Kind::Keyword) && text == spelling;
    }
};

/// Makes tokens one at a time, because only the parser knows where a unit may stand. To look
/// further ahead, advance a copy.
class Lexer {
public:
    Lexer(std::string_view source, const ParseOptions& options);

    const Lexeme& current() const { return current_; }
    const Dialect& dialect() const { return *dialect_; }
    /// The current token as it was written.
    std::string_view written() const { return source_.substr(current_.offset, end_ - current_.offset); }
    /// Gives the current token, and moves on.
    Lexeme take();
    /// Whether that text stands there.
    bool has(std::size_t offset, std::string_view text) const {
        return source_.substr(offset).starts_with(text);
    }
    /// Whether a power such as ² or ⁻¹ starts there.
    bool startsRaisedPower(std::size_t offset) const;
    /// Whether a unit that starts with a number is next, as the one in `50 1/s` does.
    bool startsNumberedUnit() const;
    /// Gives the unit that starts at the current token, and moves on.
    std::string_view takeUnit();
    /// The characters that a String token stands for.
    std::string contentsOf(const Lexeme& string) const;

    Error error(std::size_t offset, std::string_view message, std::string remedy, std::string code) const;
    [[noreturn]] void fail(std::size_t offset, std::string_view message, std::string remedy = {},
                           std::string code = "syntax") const;

private:
    char at(std::size_t offset) const { return offset < source_.size() ? source_[offset] : '\0'; }
    bool startsName(std::size_t offset) const;
    void scan();
    void scanWord();
    void give(Lexeme::Kind kind, std::size_t end);
    bool scanMark();
    bool scanSpellingOfDialect();

    // Each of these gives the offset after what it names, or the same offset if that is not there.
    std::size_t afterBlank(std::size_t offset) const;
    std::size_t afterComment(std::size_t offset) const;
    std::size_t afterDigits(std::size_t offset) const;
    std::size_t afterExponent(std::size_t offset) const;
    std::size_t afterNumber(std::size_t offset) const;
    std::size_t afterForeignNumber(std::size_t offset) const;
    std::size_t afterName(std::size_t offset) const;
    std::size_t afterQuoted(std::size_t offset) const;
    std::size_t afterUnitPower(std::size_t offset) const;
    std::size_t afterUnitFactor(std::size_t offset) const;
    std::size_t afterBareUnit(std::size_t offset) const;

    std::string_view source_;
    const Dialect* dialect_;
    bool isTyped_;
    Lexeme current_;
    std::size_t end_ = 0; ///< Of the current token.
};

} // namespace fumlvm::expression
