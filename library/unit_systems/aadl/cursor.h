#pragma once

#include "library/unit_systems/aadl/lexer.h"
#include "library/unit_systems/aadl/syntax.h"

namespace fumlvm::systems::aadl {

/// A place in some tokens, and the grammar that core AADL and the annex share. Whatever does not
/// find what it expects throws a syntax Error.
class Cursor {
public:
    explicit Cursor(std::string_view text, int firstLine = 1) : tokens_(tokensOf(text, firstLine)) {}

    const LexicalElement& peek(std::size_t ahead = 0) const {
        return tokens_[std::min(position_ + ahead, tokens_.size() - 1)];
    }
    bool atEnd() const { return peek().kind == LexicalElement::Kind::End; }
    const LexicalElement& advance() { return atEnd() ? peek() : tokens_[position_++]; }
    bool take(std::string_view text) { return peek().is(text) && (advance(), true); }
    void expect(std::string_view text);
    [[noreturn]] void fail(std::string_view wanted) const;

    std::string identifier();
    Name name();
    /// A number or a constant, perhaps with a sign.
    Expression signedValue();
    /// An equation or an assertion, with its semicolon.
    Relation relation();

private:
    Expression chain();
    Expression power();
    Expression primary();
    std::string textSince(std::size_t start) const;

    std::vector<LexicalElement> tokens_;
    std::size_t position_ = 0;
    int depth_ = 0;
};

} // namespace fumlvm::systems::aadl
