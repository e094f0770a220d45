#include "vm/languages/expression/parser.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::expression {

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

void Parser::require(Dialect::Trait trait) const {
    if (!dialect().has(trait))
        throw NotInDialect();
}

void Parser::refuse(std::size_t offset, std::string_view what, std::string remedy) {
    if (!refusal_)
        refusal_ = lexer_.error(offset, fmt::format("{}'s {} cannot be run", dialect().name, what),
                                std::move(remedy), "unsupported");
}

Tree Parser::finished(Tree tree) const {
    if (refusal_)
        throw Error(*refusal_);
    return tree;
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
    // C's `#if` and `#define` would pass for comments of ours.
    if (current().is("#") && isListed("#", dialect().refuses) && next().kind != Lexeme::Kind::End &&
        !next().followsBlank)
        lexer_.fail(current().offset, "a preprocessor line cannot be run", {}, "unsupported");
    // So would the rest of `i -- > 0`.
    if (current().is("--") && dialect().has(Dialect::InnerAssignment) && next().kind == Lexeme::Kind::Symbol)
        lexer_.fail(current().offset, "'--' inside an expression cannot be run", "make it a statement",
                    "unsupported");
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
    if (lexer_.written().starts_with('`') && isListed("`", dialect().refuses))
        refuse(current().offset, "template string", "join the parts with +");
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

Tree Parser::expression() {
    expressionStart_ = current().offset;
    around_.isDivisor = around_.isUncertainty = false;
    Tree first = binary(1);
    const std::size_t offset = current().offset;
    const bool isTrailing = current().is("if") && (!current().startsLine || around_.isInBrackets);
    if (!isTrailing && !current().is("?"))
        return first;
    if (isTrailing)
        require(Dialect::TrailingIf);
    const Level level(*this);
    lexer_.take();
    Tree second = isTrailing ? binary(1) : expression();
    expect(isTrailing ? "else" : ":");
    if (isTrailing)
        std::swap(first, second);
    return make(Kind::Conditional, offset, {}, std::move(first), std::move(second), expression());
}

/// What stands between brackets, or between the commas in them.
Tree Parser::enclosed() {
    return within({.isInBrackets = true, .isCondition = around_.isCondition}, [&] { return itemOrRange(); });
}

/// Zero for what is no binary operator.
int Parser::strengthOf(const Lexeme& token) const {
    if ((token.kind != Lexeme::Kind::Symbol && token.kind != Lexeme::Kind::Keyword) || token.is(")") ||
        token.is(";") || (token.is("in") && around_.awaitsIn) ||
        (token.startsLine && !around_.isInBrackets && dialect().has(Dialect::LinesEndStatements)))
        return 0;
    for (const PrecedenceLevel& level : dialect().precedence)
        if (isListed(token.text, level.operators))
            return level.strength;
    return 0;
}

Tree Parser::binary(int weakest) {
    Tree left = uncertain();
    for (int strength = 0; (strength = strengthOf(current())) >= weakest;) {
        if (strength == relationStrength && dialect().has(Dialect::ChainedComparisons)) {
            left = chain(std::move(left));
            continue;
        }
        const Lexeme sign = lexer_.take();
        Tree right = with(&Surroundings::isDivisor, isListed(sign.text, "/ // % div mod"),
                          [&] { return binary(strength + 1); });
        left = combine(sign, std::move(left), std::move(right));
        // Where this is valid, it compares a truth value with a number, which no author means.
        if (strength == relationStrength && strengthOf(current()) == relationStrength)
            lexer_.fail(current().offset, "comparisons do not chain", "write a < b and b < c");
    }
    return left;
}

/// `a < b < c`, in which b is evaluated once.
Tree Parser::chain(Tree first) {
    const Level level(*this);
    const Lexeme sign = lexer_.take();
    Tree second = binary(relationStrength + 1);
    if (strengthOf(current()) != relationStrength)
        return combine(sign, std::move(first), std::move(second));
    Tree block = make(Kind::Block, sign.offset, {});
    const auto held = [&](std::string_view side, Tree operand) {
        const std::string name = fmt::format("{} of {}", side, sign.offset);
        add(block, make(Kind::Declaration, sign.offset, name, std::move(operand)));
        return make(Kind::Name, sign.offset, name);
    };
    Tree left = held("left", std::move(first));
    Tree right = held("right", std::move(second));
    Tree comparison = combine(sign, std::move(left), right);
    add(block, make(Kind::And, sign.offset, {}, std::move(comparison), chain(std::move(right))));
    return block;
}

Tree Parser::combine(const Lexeme& sign, Tree left, Tree right) {
    const auto both = [&](Kind kind, std::string_view spelling = {}) {
        return make(kind, sign.offset, spelling, std::move(left), std::move(right));
    };
    if (isListed(sign.text, dialect().refuses) ||
        (isListed(sign.text, "is isNot") && right.text != "None" && !right.constant.is(ValueKind::Boolean)))
        refuse(sign.offset, sign.is("in") ? "test for a key" : "test of identity",
               sign.is("in") ? "write xs.includes(x)" : "compare with ==");
    if (sign.is("=") && dialect().has(Dialect::ForeignOperators) && options_.isBody)
        checkInnerAssignment(sign, left);
    if (std::optional<Tree> share = shareOf(sign, left, right))
        return std::move(*share);
    if (sign.is("implies"))
        left = make(Kind::Not, sign.offset, {}, std::move(left));
    if (sign.is("or") || sign.is("implies"))
        return both(Kind::Or);
    if (sign.is("and"))
        return both(Kind::And);
    constexpr Spelling negations[] = {{"<>", "="}, {"!==", "==="}, {"isNot", "==="}, {"notIn", "in"}};
    for (const auto& [negative, positive] : negations)
        if (sign.is(negative))
            return make(Kind::Not, sign.offset, {}, both(Kind::Operator, positive));
    if (sign.is("//") && !dialect().has(Dialect::ForeignOperators))
        return make(Kind::Operator, sign.offset, "floor", both(Kind::Operator, "/"));
    return both(Kind::Operator, sign.is("==") ? "=" : sign.is("is") ? "===" : sign.text);
}

/// In a body, an `=` inside an expression compares only if it cannot be the dialect's assignment.
void Parser::checkInnerAssignment(const Lexeme& sign, const Tree& target) {
    require(Dialect::InnerAssignment);
    if (around_.isCondition)
        require(Dialect::Truthiness);
    if (!isAssignable(target))
        throw NotInDialect();
    refuse(sign.offset, "assignment inside an expression", "write == to compare, or assign in a statement");
}

Tree Parser::unary() {
    const Level level(*this);
    const std::size_t offset = current().offset;
    // Where OCL and Python differ on `not a = b`, only Python's reading has a value.
    if (accept("not"))
        return make(Kind::Not, offset, {}, binary(equalityStrength));
    if (accept("!"))
        return make(Kind::Not, offset, {}, unary());
    if (accept("-")) {
        std::optional<Tree> least = leastNumber();
        return least ? std::move(*least) : negated(offset, unary());
    }
    const bool isForeign = dialect().has(Dialect::ForeignOperators);
    if (isForeign && (current().is("+") || current().is("~"))) {
        const Lexeme sign = lexer_.take();
        return make(Kind::Operator, offset, sign.text, unary());
    }
    if (accept("+"))
        return unary();
    if (std::optional<Tree> converted = cast())
        return std::move(*converted);
    Tree base = postfix();
    if (!current().is("^"))
        return base;
    const Lexeme sign = lexer_.take();
    return underOneUnit(sign, std::move(base), with(&Surroundings::isDivisor, true, [&] { return unary(); }));
}

Tree Parser::postfix() {
    Tree tree = primary();
    while (true) {
        if (current().is(".") || current().is("->")) {
            tree = member(std::move(tree));
        } else if (current().is("[") && !current().startsLine) {
            const std::size_t offset = lexer_.take().offset;
            tree = make(Kind::Index, offset, {}, std::move(tree), enclosed());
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
    do {
        if (!call.is(Kind::Call) || current().kind != Lexeme::Kind::Name || !next().is(":")) {
            add(call, enclosed());
            continue;
        }
        const Lexeme attribute = lexer_.take();
        lexer_.take();
        add(call, make(Kind::Declaration, attribute.offset, attribute.text, enclosed()));
    } while (accept(","));
    expect(")");
}

Tree Parser::primary() {
    const Lexeme token = current();
    switch (token.kind) {
    case Lexeme::Kind::Number: return measure();
    case Lexeme::Kind::String: return string();
    case Lexeme::Kind::Name: return named();
    case Lexeme::Kind::Keyword: return keywordPrimary();
    default: break;
    }
    if (accept("[")) {
        require(Dialect::ListLiterals);
        Tree items = sequence(token.offset, "]");
        items.stated = StaticType::List;
        return items;
    }
    if (accept("*"))
        return constant(token.offset, Value::natural(Value::unlimited));
    if (!accept("("))
        unexpected("a value");
    return bracketed();
}

Tree Parser::bracketed() {
    // This is how an empty result is printed.
    if (const std::size_t offset = current().offset; current().text == "no" && next().text == "value") {
        name();
        name();
        expect(")");
        return constant(offset);
    }
    Tree inner = enclosed();
    expect(")");
    if (const std::optional<int> exponent =
            inner.text == "±" && isNumeral(inner) ? takeScale() : std::nullopt)
        inner = scaled(std::move(inner), *exponent);
    inner.isBracketed = true;
    const bool isIndexed = current().is("[") && !isNumeral(inner) &&
                           (!current().followsBlank || !dialect().has(Dialect::Quantities));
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
    if (const StaticType kind = staticTypeNamed(tree.text); isCollection(kind) && accept("{")) {
        Tree items = sequence(offset, "}");
        items.stated = kind;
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
        add(tree, enclosed());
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
