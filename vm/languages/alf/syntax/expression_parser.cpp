#include "vm/languages/alf/syntax/expression_parser.h"

#include "vm/support/natural_literal.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace fumlvm::alf {
namespace {

using Form = Expression::Kind;

/// From 1 for the loosest; 0 if it is no binary operator.
int precedenceOf(const Lexeme& lexeme) {
    constexpr std::pair<std::string_view, int> operators[] = {
        {"??", 1},         {"||", 2},      {"&&", 3}, {"|", 4},  {"^", 5},  {"&", 6},  {"==", 7},  {"!=", 7},
        {"instanceof", 8}, {"hastype", 8}, {"<", 9},  {">", 9},  {"<=", 9}, {">=", 9}, {"<<", 10}, {">>", 10},
        {">>>", 10},       {"+", 11},      {"-", 11}, {"*", 12}, {"/", 12}, {"%", 12}};
    for (const auto& [symbol, precedence] : operators)
        if (lexeme.is(symbol))
            return precedence;
    return 0;
}

bool isAssignmentOperator(const Lexeme& lexeme) {
    return lexeme.kind == Lexeme::Kind::Symbol && lexeme.text.back() == '=' && precedenceOf(lexeme) == 0;
}

/// Whether an operand that has no sign starts with it.
bool startsOperand(const Lexeme& lexeme) {
    if (lexeme.kind == Lexeme::Kind::Symbol)
        return lexeme.is("(") || lexeme.is("!") || lexeme.is("~") || lexeme.is("$");
    if (lexeme.isReserved)
        return std::ranges::any_of(std::array{"this", "super", "new", "null", "true", "false", "any"},
                                   [&](std::string_view word) { return lexeme.is(word); });
    return lexeme.kind != Lexeme::Kind::End;
}

Expression node(Form kind, Offset offset, std::string_view text = {}) {
    const bool assigns = kind == Form::Assignment || kind == Form::Increment || kind == Form::Call ||
                         kind == Form::Arrow || kind == Form::New;
    return {.kind = kind, .mayAssign = assigns, .offset = offset, .text = std::string(text)};
}

void addPart(Expression& whole, Expression part) {
    if (part.height >= longestChain)
        throw Mistake{whole.offset, "limit",
                      fmt::format("this expression is more than {} operators deep", longestChain),
                      "give a part of it a name of its own"};
    whole.height = std::max<std::uint16_t>(whole.height, part.height + 1);
    whole.mayAssign = whole.mayAssign || part.mayAssign;
    whole.parts.push_back(std::move(part));
}

Expression applied(Expression whole, Expression part) {
    addPart(whole, std::move(part));
    return whole;
}

/// In `(a + b) [m]` the brackets hold a unit, and in `(list)[i]` an index.
bool isSurelyNumber(const Expression& expression) {
    if (expression.is(Form::Natural) || expression.is(Form::Real))
        return true;
    const bool isArithmetic = (expression.is(Form::Binary) || expression.is(Form::Unary)) &&
                              (expression.text.starts_with("±") ||
                               (expression.text.size() == 1 &&
                                std::string_view("+-*/%").find(expression.text) != std::string_view::npos));
    return isArithmetic && expression.isParenthesized;
}

/// Puts the number of `5 [m]` in the place of the whole, and gives what puts the unit back around a result.
std::optional<Expression> liftUnit(Expression& operand) {
    if (!operand.is(Form::Unit) || operand.isParenthesized)
        return std::nullopt;
    Expression unit = node(Form::Unit, operand.offset, operand.text);
    Expression number = std::move(operand.parts.front());
    operand = std::move(number);
    return unit;
}

Mistake malformedNumber(const Lexeme& lexeme) {
    const std::size_t unit = lexeme.text.find_first_not_of("0123456789._");
    const bool mayHaveUnit =
        unit != std::string_view::npos &&
        std::string_view("xXbBeELlfFdD").find(lexeme.text[unit]) == std::string_view::npos;
    return {lexeme.offset, "syntax", "this is no number that Alf can hold",
            mayHaveUnit ? fmt::format("for a unit, write {} [{}]", lexeme.text.substr(0, unit),
                                      lexeme.text.substr(unit))
                        : "write a 64-bit Integer or a Real, without a suffix; a leading 0 means octal"};
}

std::string withoutSeparators(std::string_view digits) {
    std::string plain = toLower(digits);
    std::erase(plain, '_');
    return plain;
}

} // namespace

Expression ExpressionParser::expression() {
    const Cursor::Nesting nesting(cursor_);
    Expression target = conditional();
    if (!isAssignmentOperator(cursor_.peek()))
        return target;
    const Lexeme& symbol = cursor_.advance();
    Expression assignment =
        applied(node(Kind::Assignment, symbol.offset, symbol.text.substr(0, symbol.text.size() - 1)),
                std::move(target));
    return applied(std::move(assignment), expression());
}

Expression ExpressionParser::initializer() {
    const Cursor::Nesting nesting(cursor_);
    if (cursor_.sees("new") && cursor_.peek(1).is("("))
        return withArguments(node(Kind::New, cursor_.advance().offset));
    if (cursor_.peek(1).is("{"))
        cursor_.take("new");
    return cursor_.sees("{") ? withElements(node(Kind::Elements, cursor_.peek().offset)) : expression();
}

Expression ExpressionParser::expressionOrRange() {
    Expression first = initializer();
    if (!cursor_.sees(".."))
        return first;
    Expression range = applied(node(Kind::Range, cursor_.advance().offset), std::move(first));
    return applied(std::move(range), expression());
}

Expression ExpressionParser::conditional() {
    Expression condition = binary(1);
    if (!cursor_.sees("?"))
        return condition;
    const Cursor::Nesting nesting(cursor_);
    Expression whole = applied(node(Kind::Conditional, cursor_.advance().offset), std::move(condition));
    addPart(whole, expression());
    cursor_.expect(":");
    return applied(std::move(whole), conditional());
}

Expression ExpressionParser::binary(int lowest) {
    Expression left = unary();
    for (int precedence = precedenceOf(cursor_.peek()); precedence >= lowest;
         precedence = precedenceOf(cursor_.peek())) {
        const Lexeme& symbol = cursor_.advance();
        const bool classifies = symbol.kind == Lexeme::Kind::Word;
        left = applied(node(classifies ? Kind::Classification : Kind::Binary, symbol.offset, symbol.text),
                       std::move(left));
        if (classifies)
            left.name = cursor_.qualifiedName();
        else
            addPart(left, binary(precedence + 1));
    }
    return left;
}

Expression ExpressionParser::unary() {
    const Lexeme& first = cursor_.peek();
    const bool isPrefix =
        first.kind == Lexeme::Kind::Symbol &&
        (first.is("++") || first.is("--") ||
         (first.text.size() == 1 && std::string_view("+-!~$").find(first.text) != std::string_view::npos));
    return isPrefix || seesCast() ? prefixed() : measurement();
}

Expression ExpressionParser::prefixed() {
    const Cursor::Nesting nesting(cursor_);
    const Lexeme& symbol = cursor_.advance();
    if (symbol.is("(")) {
        Expression cast = node(Kind::Cast, symbol.offset);
        cast.name = cursor_.typeName();
        cursor_.expect(")");
        return applied(std::move(cast), unary());
    }
    Expression operand = unary();
    // -5 [degC] is a temperature, and not the negation of one.
    std::optional<Expression> unit = symbol.is("-") ? liftUnit(operand) : std::nullopt;
    Expression whole = applied(node(symbol.text.size() == 2 ? Kind::Increment : Kind::Unary, symbol.offset,
                                    symbol.text.substr(0, 1)),
                               std::move(operand));
    return unit ? applied(std::move(*unit), std::move(whole)) : std::move(whole);
}

bool ExpressionParser::seesCast() const {
    const std::size_t length = cursor_.sees("(") ? cursor_.lengthOfTypeName(1) : 0;
    return length > 0 && cursor_.peek(1 + length).is(")") && startsOperand(cursor_.peek(2 + length));
}

/// `10 ± 0.1`, `10 ± 1 %` and `10 ± 0.1 [m]`, where the unit is that of both numbers.
Expression ExpressionParser::measurement() {
    Expression estimate = postfix();
    if (!cursor_.sees("±") && !cursor_.sees("+/-"))
        return estimate;
    const bool isBare = isSurelyNumber(estimate);
    Expression whole = applied(node(Kind::Binary, cursor_.advance().offset, "±"), std::move(estimate));
    Expression uncertainty = postfix();
    std::optional<Expression> unit = isBare ? liftUnit(uncertainty) : std::nullopt;
    if (cursor_.sees("%") && !startsOperand(cursor_.peek(1)))
        whole.text += cursor_.advance().text;
    addPart(whole, std::move(uncertainty));
    return unit ? applied(std::move(*unit), std::move(whole)) : std::move(whole);
}

Expression ExpressionParser::postfix() {
    for (Expression operand = primary();;) {
        const Offset offset = cursor_.peek().offset;
        if (cursor_.sees("[") && isSurelyNumber(operand)) {
            operand = withUnit(std::move(operand));
        } else if (cursor_.take("[")) {
            operand = applied(node(Kind::Index, offset), std::move(operand));
            addPart(operand, expression());
            cursor_.expect("]");
        } else if (cursor_.take(".")) {
            operand = feature(std::move(operand));
        } else if (cursor_.take("->")) {
            operand = arrow(std::move(operand));
        } else if (cursor_.sees("(")) {
            const Offset named = operand.offset;
            operand = withArguments(applied(node(Kind::Call, named), std::move(operand)));
        } else if (cursor_.sees("++") || cursor_.sees("--")) {
            operand =
                applied(node(Kind::Increment, offset, cursor_.advance().text.substr(1)), std::move(operand));
            operand.isPostfix = true;
        } else {
            return operand;
        }
    }
}

Expression ExpressionParser::withUnit(Expression number) {
    const Offset begin = cursor_.advance().end();
    for (int open = 1; open > 0;) {
        if (cursor_.isAtEnd() || cursor_.sees(";"))
            cursor_.expected("']' after the unit");
        const Lexeme& next = cursor_.advance();
        open += next.is("[") ? 1 : next.is("]") ? -1 : 0;
    }
    return applied(
        node(Kind::Unit, begin, trim(cursor_.text().substr(begin, cursor_.previous().offset - begin))),
        std::move(number));
}

Expression ExpressionParser::feature(Expression holder) {
    const bool isOfSuper = holder.is(Kind::Super);
    Expression whole = applied(node(Kind::Feature, cursor_.peek().offset), std::move(holder));
    if (cursor_.sees("allInstances") || cursor_.sees("createLink") || cursor_.sees("destroyLink") ||
        cursor_.sees("clearAssoc"))
        whole.name.parts.push_back({std::string(cursor_.advance().text), whole.offset});
    else
        whole.name = isOfSuper ? cursor_.qualifiedName() : QualifiedName{{cursor_.namePart(false)}};
    return whole;
}

Expression ExpressionParser::arrow(Expression source) {
    const Offset offset = cursor_.peek().offset;
    if (cursor_.take("reduce")) {
        cursor_.take("ordered");
        Expression reduction = applied(node(Kind::Reduce, offset), std::move(source));
        reduction.name = cursor_.qualifiedName();
        return reduction;
    }
    if (cursor_.peek(1).kind == Lexeme::Kind::Word || cursor_.peek(1).isName()) {
        Expression expansion = applied(node(Kind::Expansion, offset, cursor_.name()), std::move(source));
        expansion.name.parts.push_back(cursor_.namePart(false));
        cursor_.expect("(");
        addPart(expansion, expression());
        cursor_.expect(")");
        return expansion;
    }
    const Offset from = source.offset;
    Expression operation =
        applied(node(Kind::Arrow, offset), applied(node(Kind::Argument, from), std::move(source)));
    operation.name = cursor_.qualifiedName();
    return withArguments(std::move(operation));
}

Expression ExpressionParser::primary() {
    const Lexeme& first = cursor_.peek();
    if (cursor_.take("(")) {
        Expression inner = expression();
        cursor_.expect(")");
        inner.isParenthesized = true;
        return inner;
    }
    if (first.is("new"))
        return creation();
    if (first.isName() || first.is("any"))
        return named();
    for (const auto& [word, kind] : {std::pair("this", Kind::This),
                                     {"super", Kind::Super},
                                     {"null", Kind::Null},
                                     {"*", Kind::Unbounded}})
        if (cursor_.take(word))
            return node(kind, first.offset);
    return literal();
}

Expression ExpressionParser::literal() {
    const Lexeme& lexeme = cursor_.peek();
    Expression constant = node(Kind::Boolean, lexeme.offset);
    if (lexeme.kind == Lexeme::Kind::Natural) {
        constant.kind = Kind::Natural;
        constant.integer = natural();
        return constant;
    }
    if (lexeme.kind == Lexeme::Kind::Real) {
        const std::optional<double> number = parseReal(withoutSeparators(lexeme.text));
        constant.kind = Kind::Real;
        constant.real = number && std::isfinite(*number) ? *number : throw malformedNumber(lexeme);
    } else if (lexeme.kind == Lexeme::Kind::String) {
        constant.kind = Kind::String;
        constant.text = cursor_.unquoted(lexeme);
    } else if (lexeme.is("true") || lexeme.is("false")) {
        constant.integer = lexeme.is("true") ? 1 : 0;
    } else if (lexeme.isReserved && (cursor_.peek(1).is("=") || cursor_.peek(1).is("."))) {
        cursor_.name();
    } else {
        cursor_.expected("a value",
                         lexeme.is("{") ? "a sequence starts with its type, as in Integer[]{1, 2}" : "");
    }
    cursor_.advance();
    return constant;
}

std::int64_t ExpressionParser::natural() {
    const Lexeme& lexeme = cursor_.peek();
    if (lexeme.kind != Lexeme::Kind::Natural)
        cursor_.expected("a number");
    const std::optional<std::int64_t> number = naturalIn(lexeme.text);
    if (!number)
        throw malformedNumber(lexeme);
    cursor_.advance();
    return *number;
}

Expression ExpressionParser::named() {
    const Offset offset = cursor_.peek().offset;
    const std::size_t length = cursor_.lengthOfTypeName(0);
    const Lexeme& after = cursor_.peek(length);
    if (cursor_.sees("any") ||
        (length > 0 && (after.is("{") || (after.is("[") && cursor_.peek(length + 1).is("]")))))
        return sequence(cursor_.typeName(), offset);
    Expression name = node(Kind::Name, offset);
    do
        name.name.parts.push_back(cursor_.namePart(false));
    while (cursor_.take("::"));
    if (name.name.parts.size() > 1 || cursor_.sees("(") || cursor_.sees(".") || cursor_.sees("->"))
        cursor_.mentions.insert(name.name.parts.front().text);
    return name;
}

Expression ExpressionParser::creation() {
    Expression made = node(Kind::New, cursor_.advance().offset);
    made.name = cursor_.typeName();
    if (cursor_.sees("[") || cursor_.sees("{") || made.name.parts.empty())
        return sequence(std::move(made.name), made.offset);
    return withArguments(std::move(made));
}

Expression ExpressionParser::sequence(QualifiedName type, Offset offset) {
    Expression whole = node(Kind::Sequence, offset);
    whole.name = std::move(type);
    whole.isMany = cursor_.take("[");
    if (whole.isMany)
        cursor_.expect("]");
    return withElements(std::move(whole));
}

Expression ExpressionParser::withElements(Expression holder) {
    cursor_.expect("{");
    while (!cursor_.sees("}")) {
        addPart(holder, expressionOrRange());
        if (!cursor_.take(","))
            break;
    }
    cursor_.expect("}");
    return holder;
}

Expression ExpressionParser::withArguments(Expression call) {
    cursor_.expect("(");
    for (bool hasMore = !cursor_.sees(")"); hasMore; hasMore = cursor_.take(","))
        addPart(call, argument());
    cursor_.expect(")");
    return call;
}

Expression ExpressionParser::argument() {
    Expression whole = node(Kind::Argument, cursor_.peek().offset);
    Expression first = expression();
    if (!cursor_.sees("=>"))
        return applied(std::move(whole), std::move(first));
    const bool isIndexed = first.is(Kind::Index);
    whole.text = (isIndexed ? first.parts.front() : first).simpleName();
    if (whole.text.empty())
        cursor_.expected("',' or ')'", "only the name of a parameter can stand before =>");
    cursor_.advance();
    addPart(whole, expression());
    if (isIndexed)
        addPart(whole, std::move(first.parts.back()));
    return whole;
}

} // namespace fumlvm::alf
