#include "vm/languages/expression/parser.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::expression {
namespace {

constexpr int equalityLevel = 5;
constexpr int relationLevel = 6;

constexpr std::pair<std::string_view, int> strengths[] = {
    {"implies", 1},
    {"xor", 2},
    {"or", 3},
    {"and", 4},
    {"=", equalityLevel},
    {"==", equalityLevel},
    {"<>", equalityLevel},
    {"<", relationLevel},
    {"<=", relationLevel},
    {">", relationLevel},
    {">=", relationLevel},
    {"+", 7},
    {"-", 7},
    {"*", 8},
    {"/", 8},
    {"//", 8},
    {"%", 8},
    {"div", 8},
    {"mod", 8},
};

/// Zero for what is no binary operator.
int strengthOf(const Lexeme& token) {
    const auto* found =
        std::ranges::find_if(strengths, [&](const auto& entry) { return token.is(entry.first); });
    return found == std::end(strengths) ? 0 : found->second;
}

} // namespace

Parser::Level::Level(Parser& parser) : depth_(parser.depth_) {
    if (depth_ == deepestNesting)
        parser.lexer_.fail(parser.current().offset,
                           fmt::format("this nests more than {} deep", deepestNesting),
                           "name its parts with let", "limit");
    ++depth_;
}

void Parser::add(Tree& tree, Tree part) const {
    tree.height = std::max(tree.height, part.height + 1);
    if (tree.height > tallestTree)
        lexer_.fail(tree.offset, fmt::format("more than {} operations are chained", tallestTree),
                    "name its parts with let", "limit");
    tree.parts.push_back(std::move(part));
}

Tree Parser::constant(std::size_t offset, Value value) {
    return {.offset = offset, .constant = std::move(value)};
}

Lexeme Parser::next() const {
    Lexer ahead = lexer_;
    ahead.take();
    return ahead.current();
}

bool Parser::accept(std::string_view spelling) {
    const bool isThere = current().is(spelling);
    if (isThere)
        lexer_.take();
    return isThere;
}

void Parser::expect(std::string_view spelling) {
    if (!accept(spelling))
        unexpected(fmt::format("'{}'", spelling));
}

void Parser::unexpected(std::string_view wanted) const {
    constexpr std::size_t longestShown = 40;
    const std::string found = current().kind == Lexeme::Kind::End ? "the text ends"
                              : lexer_.written().size() > longestShown
                                  ? "found something else"
                                  : fmt::format("found '{}'", lexer_.written());
    lexer_.fail(current().offset, fmt::format("expected {}, but {}", wanted, found),
                current().is("in") ? "'in' is a keyword: for inches, write inch or [in]" : "");
}

std::string Parser::name() {
    if (current().kind != Lexeme::Kind::Name)
        unexpected("a name");
    return std::string(lexer_.take().text);
}

/// After a point, an arrow or a qualifier, a keyword is a name like any other.
std::string Parser::memberName() {
    if (current().kind != Lexeme::Kind::Keyword)
        return name();
    std::string text(lexer_.written());
    lexer_.take();
    return text;
}

std::string Parser::qualifiedName() {
    std::string text = name();
    while (accept("::"))
        text += "::" + memberName();
    return text;
}

bool Parser::isCollectionType(std::string_view name) {
    return name == "Sequence" || name == "Bag" || name == "Set" || name == "OrderedSet";
}

bool Parser::isBinary(const Lexeme& token) {
    return strengthOf(token) > 0;
}

Tree Parser::expression() {
    Tree first = binary(1);
    const std::size_t offset = current().offset;
    const bool isPython = current().is("if") && !current().startsLine;
    if (!isPython && !current().is("?"))
        return first;
    const Level level(*this);
    lexer_.take();
    Tree second = isPython ? binary(1) : expression();
    expect(isPython ? "else" : ":");
    if (isPython)
        std::swap(first, second);
    return make(Kind::Conditional, offset, {}, std::move(first), std::move(second), expression());
}

Tree Parser::binary(int weakest) {
    Tree left = uncertain();
    for (int strength = 0; (strength = strengthOf(current())) >= weakest;) {
        const Lexeme sign = lexer_.take();
        left = combine(sign, std::move(left), binary(strength + 1));
        if (strength == relationLevel && strengthOf(current()) == relationLevel)
            lexer_.fail(current().offset, "comparisons do not chain", "write a < b and b < c");
    }
    return left;
}

Tree Parser::combine(const Lexeme& sign, Tree left, Tree right) const {
    const auto both = [&](Kind kind, std::string_view spelling = {}) {
        return make(kind, sign.offset, spelling, std::move(left), std::move(right));
    };
    if (sign.is("implies"))
        left = make(Kind::Not, sign.offset, {}, std::move(left));
    if (sign.is("or") || sign.is("implies"))
        return both(Kind::Or);
    if (sign.is("and"))
        return both(Kind::And);
    if (sign.is("<>"))
        return make(Kind::Not, sign.offset, {}, both(Kind::Operator, "="));
    if (sign.is("//"))
        return make(Kind::Operator, sign.offset, "floor", both(Kind::Operator, "/"));
    return both(Kind::Operator, sign.is("==") ? "=" : sign.text);
}

Tree Parser::unary() {
    const Level level(*this);
    const std::size_t offset = current().offset;
    // Where OCL and Python differ on `not a = b`, only Python's reading has a value.
    if (accept("not"))
        return make(Kind::Not, offset, {}, binary(equalityLevel));
    if (accept("!"))
        return make(Kind::Not, offset, {}, unary());
    if (accept("-"))
        return negated(offset, unary());
    if (accept("+"))
        return unary();
    Tree base = postfix();
    if (!current().is("^"))
        return base;
    const Lexeme sign = lexer_.take();
    return underOneUnit(sign, std::move(base), unary());
}

Tree Parser::postfix() {
    Tree tree = primary();
    while (true) {
        if (current().is(".") || current().is("->")) {
            tree = member(std::move(tree));
        } else if (current().is("[") && !current().startsLine) {
            const std::size_t offset = lexer_.take().offset;
            tree = make(Kind::Index, offset, {}, std::move(tree), expression());
            expect("]");
        } else {
            return tree;
        }
    }
}

Tree Parser::member(Tree source) {
    const bool isArrow = lexer_.take().is("->");
    const std::size_t offset = current().offset;
    Tree tree = make(isArrow ? Kind::Arrow : Kind::Navigation, offset, memberName(), std::move(source));
    // Alf writes `s->select x (x > 0)`.
    if (isArrow && current().kind == Lexeme::Kind::Name && next().is("("))
        add(tree, declaration({}));
    if (current().startsLine || !accept("("))
        return tree;
    if (isArrow)
        iteratorVariables(tree);
    else
        tree.kind = Kind::Method;
    arguments(tree);
    return tree;
}

void Parser::iteratorVariables(Tree& arrow) {
    Lexer ahead = lexer_;
    while (ahead.take().kind == Lexeme::Kind::Name && ahead.current().is(","))
        ahead.take();
    const Lexeme& after = ahead.current();
    if (current().kind != Lexeme::Kind::Name || !(after.is("|") || after.is(":") || after.is(";")))
        return;
    do
        add(arrow, declaration({}));
    while (accept(",") || accept(";"));
    expect("|");
}

void Parser::arguments(Tree& call) {
    if (accept(")"))
        return;
    do
        add(call, expression());
    while (accept(","));
    expect(")");
}

Tree Parser::primary() {
    const Lexeme token = current();
    switch (token.kind) {
    case Lexeme::Kind::Number: return withUnit(number());
    case Lexeme::Kind::String: return make(Kind::String, token.offset, lexer_.contentsOf(lexer_.take()));
    case Lexeme::Kind::Name: return named();
    case Lexeme::Kind::Keyword: return keywordPrimary();
    default: break;
    }
    if (accept("["))
        return sequence(token.offset, "]");
    if (accept("*"))
        return constant(token.offset, Value::natural(Value::unlimited));
    if (!accept("("))
        unexpected("a value");
    Tree inner = itemOrRange();
    expect(")");
    inner.isBracketed = true;
    const bool isIndexed = current().is("[") && !current().followsBlank && !isNumeral(inner);
    if (isIndexed)
        return inner;
    return withUnit(std::move(inner));
}

Tree Parser::keywordPrimary() {
    const Lexeme token = current();
    if (token.is("if"))
        return oclIf(token.offset == statementStart_);
    if (token.is("let"))
        return let(token.offset == statementStart_);
    if (accept("true") || accept("false"))
        return constant(token.offset, Value::boolean(token.is("true")));
    if (accept("null"))
        return constant(token.offset);
    if (!accept("self"))
        unexpected("a value");
    return make(Kind::Self, token.offset, {});
}

Tree Parser::named() {
    const std::size_t offset = current().offset;
    Tree tree = make(Kind::Name, offset, qualifiedName());
    if (isCollectionType(tree.text) && accept("{")) {
        Tree items = sequence(offset, "}");
        if (tree.text.ends_with("Set"))
            return make(Kind::Operator, offset, "asSet", std::move(items));
        return items;
    }
    if (!current().startsLine && accept("(")) {
        tree.kind = Kind::Call;
        arguments(tree);
    }
    return tree;
}

Tree Parser::sequence(std::size_t offset, std::string_view closer) {
    Tree tree = make(Kind::Sequence, offset, {});
    if (accept(closer))
        return tree;
    do
        add(tree, itemOrRange());
    while (accept(","));
    expect(closer);
    return tree;
}

Tree Parser::itemOrRange() {
    Tree first = expression();
    const std::size_t offset = current().offset;
    if (!accept(".."))
        return first;
    return make(Kind::Range, offset, {}, std::move(first), expression());
}

} // namespace fumlvm::expression
