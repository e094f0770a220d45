#pragma once

#include "vm/languages/alf/syntax/cursor.h"

namespace fumlvm::alf {

class ExpressionParser {
public:
    explicit ExpressionParser(Cursor& cursor) : cursor_(cursor) {}

    Expression expression();
    /// What follows the `=` of a declaration, where `{1, 2}` and `new(1, 2)` need no type.
    Expression initializer();
    /// An expression, or `first..last`.
    Expression expressionOrRange();
    /// The value of a literal without a sign.
    std::int64_t natural();

private:
    using Kind = Expression::Kind;

    Expression conditional();
    Expression binary(int lowest);
    Expression unary();
    Expression prefixed();
    bool seesCast() const;
    Expression measurement();
    Expression postfix();
    Expression withUnit(Expression number);
    Expression feature(Expression holder);
    Expression arrow(Expression source);
    Expression primary();
    Expression literal();
    Expression named();
    Expression creation();
    Expression sequence(QualifiedName type, Offset offset);
    Expression withElements(Expression holder);
    Expression withArguments(Expression call);
    Expression argument();

    Cursor& cursor_;
};

} // namespace fumlvm::alf
