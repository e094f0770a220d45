#pragma once

#include "vm/languages/alf/syntax/expression_parser.h"

namespace fumlvm::alf {

/// Parses the statements of one body, and numbers them.
class StatementParser {
public:
    explicit StatementParser(Cursor& cursor) : cursor_(cursor), expressions_(cursor) {}

    /// A Block of all that come before a closing brace, a `case` or the end. Their mistakes are noted.
    Statement statements();
    /// Where the statements are, by their numbers.
    const std::vector<Offset>& offsets() const { return offsets_; }

private:
    using Kind = Statement::Kind;

    Statement statement();
    void readAnnotations(Statement& statement);
    bool parseCompound(Statement& statement);
    void parseSimple(Statement& statement);
    bool seesDeclaration() const;
    void parseDeclaration(Statement& statement);
    bool takeBrackets();
    Statement block();
    Expression inParentheses();
    void parseIf(Statement& statement);
    void parseSwitch(Statement& statement);
    void parseFor(Statement& statement);
    void parseAccept(Statement& statement);
    void parseClassify(Statement& statement);
    std::vector<QualifiedName> names();

    Cursor& cursor_;
    ExpressionParser expressions_;
    std::vector<Offset> offsets_;
};

/// The statements of a whole text.
Statement parseBody(std::string_view text, Mistakes& mistakes);
/// A text that is one value, as an Expression statement.
Statement parseValue(std::string_view text, Mistakes& mistakes);

} // namespace fumlvm::alf
