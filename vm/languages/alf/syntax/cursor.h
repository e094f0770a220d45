#pragma once

#include "vm/languages/alf/syntax/tree.h"

namespace fumlvm::alf {

/// Expressions, statements, definitions and template arguments, together, nest no deeper.
inline constexpr std::size_t deepestNesting = 200;
/// A chain such as `a + b + c` has no more operators.
inline constexpr std::size_t longestChain = 500;
/// The rest of a text is not read after so many.
inline constexpr std::size_t mostMistakes = 50;

/// Where the parsers are in a text, and the rules that they share: names, and how to go on after a mistake.
/// What does not fit is thrown as a Mistake.
class Cursor {
public:
    class Nesting {
    public:
        explicit Nesting(Cursor& cursor);
        Nesting(const Nesting&) = delete;
        Nesting& operator=(const Nesting&) = delete;
        ~Nesting() { --cursor_.depth_; }

    private:
        Cursor& cursor_;
    };

    Cursor(std::string_view text, Mistakes& mistakes)
        : text_(text), lexemes_(lexemesOf(text)), mistakes_(mistakes) {}

    std::string_view text() const { return text_; }
    const Lexeme& peek(std::size_t ahead = 0) const {
        return lexemes_[std::min(at_ + ahead, lexemes_.size() - 1)];
    }
    const Lexeme& previous() const { return lexemes_[at_ > 0 ? at_ - 1 : 0]; }
    bool sees(std::string_view word) const { return peek().is(word); }
    bool isAtEnd() const { return peek().kind == Lexeme::Kind::End; }

    const Lexeme& advance();
    bool take(std::string_view word);
    void expect(std::string_view word);
    /// A missing one at the end of a line is noted, and the parser goes on.
    void expectSemicolon();
    [[noreturn]] void expected(std::string_view what, std::string remedy = {}) const;
    void note(Mistake mistake);
    /// Calls `parse`. If that fails, it notes why, and skips to where a statement or definition may start.
    void recovering(const std::function<void()>& parse);

    std::string name();
    /// What is between the quotes of a string or name, without its escapes.
    std::string unquoted(const Lexeme& lexeme) const;
    /// A name where only a type or other member can stand, so that `.` qualifies too, and `<` always binds.
    QualifiedName qualifiedName();
    /// The same, or `any`.
    QualifiedName typeName();
    /// One part of a name in an expression, where `<` may be an operator.
    QualifiedName::Part namePart(bool isSurelyType);
    /// How many lexemes from here a type name would take; 0 if there is none.
    std::size_t lengthOfTypeName(std::size_t ahead) const;

    /// The first parts of the names that have been read since this was last emptied.
    std::set<std::string> mentions;

private:
    std::size_t lengthOfArguments(std::size_t ahead) const;
    std::vector<QualifiedName> templateArguments();
    void skipRest(std::size_t start);

    std::string_view text_;
    std::vector<Lexeme> lexemes_;
    std::size_t at_ = 0;
    std::size_t depth_ = 0;
    Mistakes& mistakes_;
};

} // namespace fumlvm::alf
