#include "vm/languages/alf/syntax/cursor.h"

#include <fmt/core.h>

namespace fumlvm::alf {
namespace {

/// What people write who know Java, C or OCL.
std::string habitRemedyFor(const Lexeme& found) {
    constexpr std::pair<std::string_view, std::string_view> habits[] = {{"extends", "write 'specializes'"},
                                                                        {"implements", "write 'specializes'"},
                                                                        {"and", "write &&"},
                                                                        {"or", "write ||"},
                                                                        {"mod", "write %"},
                                                                        {"div", "write /"}};
    for (const auto& [word, remedy] : habits)
        if (found.is(word))
            return std::string(remedy);
    return {};
}

bool closesArguments(const Lexeme& lexeme) {
    return lexeme.kind == Lexeme::Kind::Symbol && lexeme.text.front() == '>';
}

} // namespace

Cursor::Nesting::Nesting(Cursor& cursor) : cursor_(cursor) {
    if (cursor.depth_ == deepestNesting)
        throw Mistake{cursor.peek().offset, "limit",
                      fmt::format("this is nested more than {} deep", deepestNesting),
                      "give a part of it a name of its own"};
    ++cursor.depth_;
}

const Lexeme& Cursor::advance() {
    return isAtEnd() ? peek() : lexemes_[at_++];
}

bool Cursor::take(std::string_view word) {
    const bool isThere = sees(word);
    at_ += isThere ? 1 : 0;
    return isThere;
}

void Cursor::expect(std::string_view word) {
    if (!take(word))
        expected(fmt::format("'{}'", word));
}

void Cursor::expectSemicolon() {
    if (take(";"))
        return;
    const std::string_view gap = text_.substr(previous().end(), peek().offset - previous().end());
    if (gap.find('\n') == std::string_view::npos && !sees("}") && !isAtEnd())
        expected("';'");
    note({previous().end(), "syntax", "a semicolon is missing", "end the statement with ';'"});
}

void Cursor::expected(std::string_view what, std::string remedy) const {
    const Lexeme& found = peek();
    if (found.kind == Lexeme::Kind::Unclosed)
        throw Mistake{
            found.offset, "syntax",
            found.text.front() == '/' ? "this comment has no end" : "this quote has no end on its line",
            found.text.front() == '/' ? "close it with */" : "close it; write \\n for a line break"};
    if (found.kind == Lexeme::Kind::Stray)
        throw Mistake{
            found.offset, "syntax", "this character has no meaning in Alf",
            "a name that has such a character goes in single quotes, and a unit in square brackets"};
    const bool isAfterNumber =
        previous().kind == Lexeme::Kind::Natural || previous().kind == Lexeme::Kind::Real;
    if (remedy.empty())
        remedy = habitRemedyFor(found);
    if (remedy.empty() && isAfterNumber && found.isName())
        remedy = fmt::format("for a unit, write {} [{}]", previous().text, found.text);
    constexpr std::size_t longestShown = 40;
    throw Mistake{isAtEnd() ? previous().end() : found.offset, "syntax",
                  fmt::format("expected {}, but {}", what,
                              isAtEnd()                          ? "the text ends"
                              : found.text.size() > longestShown ? "found something else"
                                                                 : fmt::format("found '{}'", found.text)),
                  std::move(remedy)};
}

void Cursor::note(Mistake mistake) {
    const bool isLast = mistake.code == "limit" || mistakes_.size() + 1 >= mostMistakes;
    // After the end, each open brace would complain.
    if (mistakes_.empty() || !isAtEnd())
        mistakes_.push_back(std::move(mistake));
    if (isLast)
        at_ = lexemes_.size() - 1;
}

void Cursor::recovering(const std::function<void()>& parse) {
    const std::size_t start = at_;
    try {
        parse();
    } catch (Mistake& mistake) {
        note(std::move(mistake));
        skipRest(start);
    }
}

/// Up to the semicolon or closing brace that ends what began at `start`.
void Cursor::skipRest(std::size_t start) {
    const std::size_t failedAt = at_;
    if (isAtEnd())
        return;
    int braces = 0;
    int parentheses = 0;
    for (at_ = start; !isAtEnd() && (braces > 0 || !sees("}") || at_ == start);) {
        const Lexeme& skipped = advance();
        braces += skipped.is("{") ? 1 : skipped.is("}") ? -1 : 0;
        parentheses += skipped.is("(") ? 1 : skipped.is(")") ? -1 : 0;
        const bool isInHeadOfLoop = parentheses > 0 && lexemes_[start].is("for");
        const bool mayBegin = peek().kind == Lexeme::Kind::Word || sees("@") || sees("}");
        const bool goesOn = sees("else") || sees("or") || sees("do") || !mayBegin;
        if (at_ > failedAt && braces <= 0 &&
            ((skipped.is(";") && !isInHeadOfLoop) || (skipped.is("}") && !goesOn)))
            return;
    }
}

std::string Cursor::name() {
    if (peek().isReserved)
        throw Mistake{peek().offset, "syntax",
                      fmt::format("'{}' is a reserved word, and no name", peek().text),
                      "choose another name, or put this one in single quotes"};
    if (!peek().isName())
        expected("a name");
    if (peek().text == "''")
        throw Mistake{peek().offset, "syntax", "a name cannot be empty", "a String goes in double quotes"};
    const Lexeme& lexeme = advance();
    return lexeme.kind == Lexeme::Kind::Word ? std::string(lexeme.text) : unquoted(lexeme);
}

std::string Cursor::unquoted(const Lexeme& lexeme) const {
    constexpr std::string_view letters = "'\"bfnrt\\";
    constexpr std::string_view meanings = "'\"\b\f\n\r\t\\";
    std::string meant;
    for (Offset i = lexeme.offset + 1; i + 1 < lexeme.end(); ++i) {
        if (text_[i] != '\\') {
            meant += text_[i];
            continue;
        }
        const std::size_t known = letters.find(text_[++i]);
        if (known == std::string_view::npos)
            throw Mistake{i - 1, "syntax", "Alf has no such escape",
                          R"(use \n, \t, \b, \f, \r, \', \" or \\)"};
        meant += meanings[known];
    }
    return meant;
}

QualifiedName Cursor::qualifiedName() {
    QualifiedName qualified{{namePart(true)}};
    mentions.insert(qualified.last());
    while ((sees("::") || sees(".")) && !peek(1).is("*")) {
        advance();
        qualified.parts.push_back(namePart(true));
    }
    return qualified;
}

QualifiedName Cursor::typeName() {
    return take("any") ? QualifiedName() : qualifiedName();
}

QualifiedName::Part Cursor::namePart(bool isSurelyType) {
    QualifiedName::Part part{.offset = peek().offset};
    part.text = name();
    if (!sees("<"))
        return part;
    const std::size_t length = isSurelyType ? 0 : lengthOfArguments(0);
    const Lexeme& after = peek(length);
    const bool binds = length > 0 && (after.is("(") || after.is("{") || after.is("[") || after.is("::") ||
                                      after.is(".") || after.is("->"));
    if (isSurelyType || binds)
        part.arguments = templateArguments();
    return part;
}

std::vector<QualifiedName> Cursor::templateArguments() {
    const Nesting nesting(*this);
    std::vector<QualifiedName> arguments;
    expect("<");
    do {
        std::string formal = peek(1).is("=>") ? name() : "";
        take("=>");
        arguments.push_back(typeName());
        arguments.back().formal = std::move(formal);
    } while (take(","));
    if (!closesArguments(peek()))
        expected("'>'");
    // In `List<List<T>>`, the shift operator is two ends.
    if (Lexeme& end = lexemes_[at_]; end.text.size() > 1) {
        end.text.remove_prefix(1);
        ++end.offset;
    } else {
        advance();
    }
    return arguments;
}

std::size_t Cursor::lengthOfArguments(std::size_t ahead) const {
    constexpr std::size_t longest = 8 * deepestNesting;
    std::ptrdiff_t open = 0;
    for (std::size_t length = 0; length < longest; ++length) {
        const Lexeme& next = peek(ahead + length);
        if (next.is("<"))
            ++open;
        else if (next.is(">") || next.is(">>") || next.is(">>>"))
            open -= std::ssize(next.text);
        else if (!next.isName() && !next.is("any") && !next.is(",") && !next.is("::") && !next.is(".") &&
                 !next.is("=>"))
            return 0;
        if (open <= 0)
            return open == 0 ? length + 1 : 0;
    }
    return 0;
}

std::size_t Cursor::lengthOfTypeName(std::size_t ahead) const {
    if (peek(ahead).is("any"))
        return 1;
    for (std::size_t length = 0; peek(ahead + length).isName(); ++length) {
        ++length;
        if (peek(ahead + length).is("<"))
            length += lengthOfArguments(ahead + length);
        if (!peek(ahead + length).is("::") && !peek(ahead + length).is("."))
            return length;
    }
    return 0;
}

} // namespace fumlvm::alf
