#include "vm/languages/alf/syntax/statement_parser.h"

#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::alf {

Statement StatementParser::statements() {
    Statement all{.offset = cursor_.peek().offset};
    while (!cursor_.isAtEnd() && !cursor_.sees("}") && !cursor_.sees("case") && !cursor_.sees("default"))
        cursor_.recovering([&] { all.parts.push_back(statement()); });
    return all;
}

Statement StatementParser::statement() {
    const Cursor::Nesting nesting(cursor_);
    Statement parsed{.offset = cursor_.peek().offset};
    if (cursor_.peek().kind == Lexeme::Kind::Inline)
        throw Mistake{parsed.offset, "unsupported", "code in another language cannot be run here",
                      "write it in Alf"};
    readAnnotations(parsed);
    if (cursor_.sees("{")) {
        parsed.parts = block().parts;
    } else if (!cursor_.take(";")) {
        parsed.number = static_cast<std::uint32_t>(offsets_.size());
        offsets_.push_back(parsed.offset);
        if (!parseCompound(parsed))
            parseSimple(parsed);
    }
    return parsed;
}

/// Nothing can run in the middle of a statement that does not wait, so `isolated` holds by itself.
/// `determinate` is the author's promise.
void StatementParser::readAnnotations(Statement& statement) {
    const std::vector<std::string> known{"parallel",   "assured",  "indexFrom0",
                                         "indexFrom1", "isolated", "determinate"};
    for (const std::string_view line : split(cursor_.peek().annotations, "\n")) {
        if (!line.starts_with("//@"))
            continue;
        for (const std::string_view annotation : split(line.substr(2, line.find("//", 2) - 2), "@")) {
            const std::string_view word = annotation.substr(0, annotation.find_first_of("( \t"));
            statement.isConcurrent = statement.isConcurrent || word == "parallel";
            statement.isAssured = statement.isAssured || word == "assured";
            if (word == "indexFrom0" || word == "indexFrom1")
                statement.firstIndex = word.back() - '0';
            // Any other is a comment, such as //@todo, unless it is a slip of the pen.
            if (std::ranges::count(known, word) == 0 && !didYouMean(word, known).empty())
                cursor_.note({static_cast<Offset>(word.data() - cursor_.text().data()), "syntax",
                              fmt::format("there is no annotation '{}'", word), didYouMean(word, known)});
        }
    }
}

bool StatementParser::parseCompound(Statement& statement) {
    if (cursor_.sees("if")) {
        parseIf(statement);
    } else if (cursor_.take("switch")) {
        parseSwitch(statement);
    } else if (cursor_.take("for")) {
        parseFor(statement);
    } else if (cursor_.sees("accept")) {
        parseAccept(statement);
    } else if (cursor_.take("while")) {
        statement.kind = Kind::While;
        statement.expressions.push_back(inParentheses());
        statement.parts.push_back(block());
    } else if (cursor_.take("do")) {
        statement.kind = Kind::Do;
        statement.parts.push_back(block());
        cursor_.expect("while");
        statement.expressions.push_back(inParentheses());
        cursor_.expectSemicolon();
    } else {
        return false;
    }
    return true;
}

void StatementParser::parseSimple(Statement& statement) {
    if (cursor_.take("break")) {
        statement.kind = Kind::Break;
    } else if (cursor_.take("return")) {
        statement.kind = Kind::Return;
        if (!cursor_.sees(";") && !cursor_.sees("}"))
            statement.expressions.push_back(expressions_.expression());
    } else if (cursor_.take("classify")) {
        parseClassify(statement);
    } else if (seesDeclaration()) {
        parseDeclaration(statement);
    } else {
        statement.kind = Kind::Expression;
        statement.expressions.push_back(expressions_.expression());
    }
    cursor_.expectSemicolon();
}

bool StatementParser::seesDeclaration() const {
    std::size_t length = cursor_.lengthOfTypeName(0);
    if (length > 0 && cursor_.peek(length).is("[") && cursor_.peek(length + 1).is("]"))
        length += 2;
    const bool isNamed = cursor_.peek(length).kind == Lexeme::Kind::Word || cursor_.peek(length).isName();
    return cursor_.sees("let") ||
           (length > 0 && isNamed && (cursor_.peek(length + 1).is("=") || cursor_.peek(length + 1).is(";")));
}

void StatementParser::parseDeclaration(Statement& statement) {
    statement.kind = Kind::Declaration;
    const bool isNameFirst = cursor_.take("let");
    if (isNameFirst) {
        statement.variable = cursor_.name();
        if (!cursor_.take(":"))
            cursor_.expected("':' and a type", "or leave 'let' out: an assignment makes a new name");
    }
    statement.types.push_back(cursor_.typeName());
    statement.isMany = takeBrackets();
    if (!isNameFirst)
        statement.variable = cursor_.name();
    if (!cursor_.take("="))
        cursor_.expected("'='", "a local name starts with a value, which may be null");
    statement.expressions.push_back(expressions_.initializer());
}

bool StatementParser::takeBrackets() {
    if (!cursor_.take("["))
        return false;
    if (!cursor_.take("]"))
        cursor_.expected("']'", "a local name has no bounds; write [] for a sequence");
    return true;
}

Statement StatementParser::block() {
    if (!cursor_.take("{"))
        cursor_.expected("'{'", "Alf needs the braces even around one statement");
    Statement all = statements();
    cursor_.expect("}");
    return all;
}

Expression StatementParser::inParentheses() {
    cursor_.expect("(");
    Expression inner = expressions_.expression();
    cursor_.expect(")");
    return inner;
}

void StatementParser::parseIf(Statement& statement) {
    statement.kind = Kind::If;
    for (bool isConcurrent = false;;) {
        Statement clause{.kind = Kind::Clause, .isConcurrent = isConcurrent, .offset = cursor_.peek().offset};
        if (isConcurrent && !cursor_.sees("if"))
            cursor_.expected("'if'");
        const bool hasCondition = cursor_.take("if");
        if (hasCondition)
            clause.expressions.push_back(inParentheses());
        clause.parts.push_back(block());
        statement.parts.push_back(std::move(clause));
        isConcurrent = hasCondition && cursor_.take("or");
        if (!isConcurrent && !(hasCondition && cursor_.take("else")))
            return;
    }
}

void StatementParser::parseSwitch(Statement& statement) {
    statement.kind = Kind::Switch;
    statement.expressions.push_back(inParentheses());
    cursor_.expect("{");
    for (bool isLast = false; !isLast && !cursor_.sees("}");) {
        Statement clause{.kind = Kind::Clause, .offset = cursor_.peek().offset};
        while (cursor_.take("case")) {
            clause.expressions.push_back(expressions_.expression());
            cursor_.expect(":");
        }
        isLast = clause.expressions.empty();
        if (isLast && !cursor_.take("default"))
            cursor_.expected("'case' or 'default'");
        if (isLast)
            cursor_.expect(":");
        else if (cursor_.sees("default") || cursor_.sees("}"))
            cursor_.expected("a statement", "no case falls through to the next; write ';' to do nothing");
        clause.parts.push_back(statements());
        statement.parts.push_back(std::move(clause));
    }
    if (!cursor_.take("}"))
        cursor_.expected("'}'", "'default' must be the last clause");
}

void StatementParser::parseFor(Statement& statement) {
    statement.kind = Kind::For;
    cursor_.expect("(");
    do {
        Statement variable{.kind = Kind::Variable, .offset = cursor_.peek().offset};
        const bool isTyped = cursor_.peek(cursor_.lengthOfTypeName(0)).isName();
        if (isTyped)
            variable.types.push_back(cursor_.typeName());
        variable.variable = cursor_.name();
        if (!cursor_.take(isTyped ? ":" : "in"))
            cursor_.expected(isTyped ? "':'" : "'in'",
                             "write for (i in 1..n), for (x in values) or for (Type x : values)");
        variable.expressions.push_back(expressions_.expressionOrRange());
        statement.parts.push_back(std::move(variable));
    } while (cursor_.take(","));
    cursor_.expect(")");
    statement.parts.push_back(block());
}

void StatementParser::parseAccept(Statement& statement) {
    statement.kind = Kind::Accept;
    do {
        Statement clause{.kind = Kind::Clause, .offset = cursor_.peek().offset};
        cursor_.expect("accept");
        cursor_.expect("(");
        if (cursor_.peek(1).is(":")) {
            clause.variable = cursor_.name();
            cursor_.advance();
        }
        clause.types = names();
        cursor_.expect(")");
        const bool isSimple = statement.parts.empty() && !cursor_.sees("{");
        clause.parts.push_back(isSimple ? Statement() : block());
        statement.parts.push_back(std::move(clause));
        if (isSimple)
            return cursor_.expectSemicolon();
    } while (cursor_.take("or"));
}

void StatementParser::parseClassify(Statement& statement) {
    statement.kind = Kind::Classify;
    statement.expressions.push_back(expressions_.expression());
    if (!cursor_.sees("from") && !cursor_.sees("to"))
        cursor_.expected("'from' or 'to'");
    if (cursor_.take("from")) {
        statement.isMany = cursor_.take("*");
        statement.types = statement.isMany ? statement.types : names();
    }
    if (cursor_.take("to"))
        statement.newTypes = names();
    else if (statement.isMany)
        cursor_.expected("'to'");
}

std::vector<QualifiedName> StatementParser::names() {
    std::vector<QualifiedName> all;
    do
        all.push_back(cursor_.qualifiedName());
    while (cursor_.take(","));
    return all;
}

Statement parseBody(std::string_view text, Mistakes& mistakes) {
    Cursor cursor(text, mistakes);
    Statement body = StatementParser(cursor).statements();
    if (!cursor.isAtEnd())
        cursor.recovering([&] { cursor.expected("a statement"); });
    return body;
}

Statement parseValue(std::string_view text, Mistakes& mistakes) {
    Cursor cursor(text, mistakes);
    Statement value{.kind = Statement::Kind::Expression};
    cursor.recovering([&] {
        value.expressions.push_back(ExpressionParser(cursor).initializer());
        if (!cursor.isAtEnd())
            cursor.expected("the end of the value");
    });
    return value;
}

} // namespace fumlvm::alf
