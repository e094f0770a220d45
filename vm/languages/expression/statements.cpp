// Statements, and OCL's `if` and `let`, which may hold them.

#include "vm/languages/expression/parser.h"

namespace fumlvm::expression {
namespace {

bool isStep(const Lexeme& token) {
    return token.is("++") || token.is("--");
}

bool isSignOfAssignment(const Lexeme& token) {
    const bool endsInEquals = token.kind == Lexeme::Kind::Symbol && token.text.ends_with('=');
    return endsInEquals ? !isListed(token.text, "== === !== <= >=") : isStep(token) && !token.startsLine;
}

/// Moves past the bracket that closes the one at which the lexer stands.
void skipBrackets(Lexer& lexer) {
    int open = 0;
    do {
        const Lexeme token = lexer.take();
        open += (token.is("(") || token.is("[")) - (token.is(")") || token.is("]"));
    } while (open > 0 && lexer.current().kind != Lexeme::Kind::End);
}

/// ParaMagic's `if(c, a, b)`: whether the bracket after the `if` has a comma.
bool startsIfFunction(Lexer lexer) {
    lexer.take();
    if (!lexer.take().is("("))
        return false;
    while (!lexer.current().is(",") && !lexer.current().is(")") && lexer.current().kind != Lexeme::Kind::End)
        lexer.current().is("(") || lexer.current().is("[") ? skipBrackets(lexer) : void(lexer.take());
    return lexer.current().is(",");
}

/// Whether what comes next is a name, navigation or index, followed by a sign that assigns.
bool startsAssignment(Lexer lexer) {
    if (const Lexeme first = lexer.take(); first.kind != Lexeme::Kind::Name && !first.is("self"))
        return false;
    bool endsInCall = false;
    while (lexer.current().is(".") ||
           (!lexer.current().startsLine && (lexer.current().is("[") || lexer.current().is("(")))) {
        endsInCall = lexer.current().is("(");
        if (lexer.current().is(".")) {
            lexer.take();
            lexer.take();
        } else {
            skipBrackets(lexer);
        }
    }
    const Lexeme& sign = lexer.current();
    return isSignOfAssignment(sign) && !(sign.is("=") && endsInCall);
}

} // namespace

bool Parser::isAssignable(const Tree& tree) {
    return tree.is(Kind::Name) || tree.is(Kind::Navigation) || tree.is(Kind::Index);
}

std::optional<Tree> Parser::soleExpression() {
    try {
        Tree tree = expression();
        while (accept(";")) {
        }
        if (current().kind == Lexeme::Kind::End)
            return finished(std::move(tree));
    } catch (const Error& error) {
        // If it is no list of statements either, that attempt finds the same mistake, or a later one.
        if (error.diagnostic().code != "syntax")
            throw;
    }
    return std::nullopt;
}

Tree Parser::program() {
    Tree block = statements();
    if (current().kind != Lexeme::Kind::End)
        unexpected("a value");
    return finished(std::move(block));
}

bool Parser::endsStatements() const {
    const Lexeme& token = current();
    return token.kind == Lexeme::Kind::End || token.is("}") || token.is("else") || token.is("elseif") ||
           token.is("endif");
}

bool Parser::endsStatement() const {
    return endsStatements() || current().is(";") || current().startsLine;
}

Tree Parser::statements() {
    Tree block = make(Kind::Block, current().offset, {});
    while (!endsStatements())
        statement(block);
    return block;
}

Tree Parser::substatement() {
    Tree block = make(Kind::Block, current().offset, {});
    statement(block);
    return block;
}

void Parser::statement(Tree& block) {
    const Level level(*this);
    if (accept(";"))
        return;
    if (accept("{")) {
        add(block, statements());
        expect("}");
    } else if (startsCIf()) {
        add(block, cIf());
    } else if (current().is("while") || current().is("for")) {
        add(block, current().is("while") ? whileLoop() : forLoop());
    } else {
        simpleStatement(block);
        if (!endsStatement())
            unexpected("an operator or the end");
        accept(";");
    }
}

void Parser::simpleStatement(Tree& block) {
    if (Parser ahead = *this; dialect().has(Dialect::TypesOfC) &&
                              isListed(ahead.lexer_.take().text, "final const") && ahead.startsDeclaration())
        lexer_.take();
    if (current().is("return") || current().is("break") || current().is("continue")) {
        add(block, jump());
    } else if (startsDeclaration()) {
        const std::string type = declaredType();
        do
            add(block, declaration(type));
        while (accept(","));
    } else {
        Tree tree = assignmentOrExpression();
        // JavaScript's `let x = 1;` has no `in`, and declares for the rest of the block.
        if (tree.is(Kind::Block) && !tree.parts.empty() && tree.parts.back().is(Kind::Declaration))
            for (Tree& declared : tree.parts)
                add(block, std::move(declared));
        else
            add(block, std::move(tree));
    }
}

bool Parser::startsDeclaration() const {
    Lexer ahead = lexer_;
    if (ahead.take().kind != Lexeme::Kind::Name || ahead.current().startsLine ||
        ahead.take().kind != Lexeme::Kind::Name)
        return false;
    // Without this, any two words of prose would declare a variable.
    const Lexeme& after = ahead.current();
    return after.is("=") || after.is(":=") || after.is(":") || after.is(";") || after.is(",");
}

/// Empty for the words that declare without a type.
std::string Parser::declaredType() {
    std::string type = name();
    if (isListed(type, "var const def auto"))
        return {};
    require(Dialect::DeclaredTypes);
    return type;
}

Tree Parser::declaration(std::string type) {
    const std::size_t offset = current().offset;
    Tree tree = make(Kind::Declaration, offset, name());
    tree.type = accept(":") ? qualifiedName() : std::move(type);
    // Every variable can hold a sequence, so the type of a Set(Real) is Real.
    if (isCollection(staticTypeNamed(tree.type)) && accept("(")) {
        tree.stated = staticTypeNamed(tree.type);
        tree.type = qualifiedName();
        expect(")");
    }
    if (accept("=") || accept(":="))
        add(tree, expression());
    return tree;
}

Tree Parser::let(bool hasStatements) {
    Tree block = make(Kind::Block, lexer_.take().offset, {});
    do
        add(block, with(&Surroundings::awaitsIn, true, [&] { return declaration({}); }));
    while (accept(","));
    if (hasStatements && !current().is("in") && endsStatement())
        return block;
    expect("in");
    if (dialect().has(Dialect::ForeignOperators))
        throw NotInDialect();
    add(block, hasStatements ? assignmentOrExpression() : expression());
    return block;
}

Tree Parser::oclIf(bool hasStatements) {
    const Level level(*this);
    const auto branch = [&] { return hasStatements ? statements() : expression(); };
    const bool isFunction = startsIfFunction(lexer_);
    const std::size_t offset = lexer_.take().offset;
    if (isFunction && accept("(")) {
        Tree call = make(Kind::Conditional, offset, {});
        arguments(call);
        if (call.parts.size() != 3)
            lexer_.fail(offset, "'if' as a function takes three arguments", "write if(condition, a, b)");
        return call;
    }
    Tree tree = make(Kind::Conditional, offset, {}, expression());
    expect("then");
    add(tree, branch());
    if (current().is("elseif")) {
        add(tree, oclIf(hasStatements));
        return tree;
    }
    if (!hasStatements && !current().is("else"))
        unexpected("'else'");
    add(tree, accept("else") ? branch() : constant(offset));
    expect("endif");
    return tree;
}

/// C's `if` has its condition in brackets, with nothing after them that could continue it.
bool Parser::startsCIf() const {
    if (!current().is("if") || !next().is("(") || startsIfFunction(lexer_))
        return false;
    Lexer ahead = lexer_;
    ahead.take();
    skipBrackets(ahead);
    const Lexeme& after = ahead.current();
    return !after.is("then") && !after.is(".") && !after.is("->") && !after.is("^") && strengthOf(after) <= 0;
}

Tree Parser::condition() {
    expect("(");
    Tree tree = within({.isInBrackets = true, .isCondition = true}, [&] { return expression(); });
    expect(")");
    return tree;
}

Tree Parser::cIf() {
    const std::size_t offset = lexer_.take().offset;
    Tree tree = make(Kind::Conditional, offset, {}, condition());
    add(tree, substatement());
    add(tree, accept("else") ? substatement() : constant(offset));
    return tree;
}

Tree Parser::whileLoop() {
    const std::size_t offset = lexer_.take().offset;
    Tree test = condition();
    return make(Kind::Loop, offset, {}, std::move(test), substatement(), constant(offset));
}

/// Reads `x in`, `var x of` or `Real x :`, if that is what comes next.
std::optional<Tree> Parser::forEachVariable() {
    const auto introduces = [](const Lexeme& token) {
        return token.is("in") || token.is(":") || (token.kind == Lexeme::Kind::Name && token.text == "of");
    };
    Lexer ahead = lexer_;
    ahead.take();
    const bool hasType = !introduces(ahead.current());
    if (hasType && (ahead.take().kind != Lexeme::Kind::Name || !introduces(ahead.current())))
        return std::nullopt;
    std::string type = hasType && !accept("let") ? declaredType() : "";
    const std::size_t offset = current().offset;
    Tree variable = make(Kind::Declaration, offset, name());
    variable.type = std::move(type);
    if (const Lexeme word = lexer_.take(); word.is("in") && dialect().has(Dialect::ForInVisitsKeys))
        refuse(word.offset, "loop over keys", "write for (x of xs) to visit the values");
    return variable;
}

Tree Parser::forLoop() {
    const std::size_t offset = lexer_.take().offset;
    expect("(");
    if (std::optional<Tree> variable = forEachVariable()) {
        Tree values = enclosed();
        expect(")");
        return make(Kind::ForEach, offset, {}, std::move(*variable), std::move(values), substatement());
    }
    const auto clause = [&](std::string_view closer) {
        Tree block = make(Kind::Block, offset, {});
        if (!current().is(closer))
            do
                simpleStatement(block);
            while (accept(","));
        expect(closer);
        return block;
    };
    Tree block = clause(";");
    Tree test = current().is(";") ? constant(offset, Value::boolean(true)) : expression();
    expect(";");
    Tree step = clause(")");
    add(block, make(Kind::Loop, offset, {}, std::move(test), substatement(), std::move(step)));
    return block;
}

Tree Parser::jump() {
    const Lexeme word = lexer_.take();
    if (!word.is("return"))
        return make(word.is("break") ? Kind::Break : Kind::Continue, word.offset, {});
    return make(Kind::Return, word.offset, {}, endsStatement() ? constant(word.offset) : expression());
}

Tree Parser::update(const Lexeme& sign, Tree target, Tree operand) const {
    if (!isAssignable(target))
        lexer_.fail(sign.offset, "only a variable, an attribute or an item can be assigned to");
    if (sign.is("=") || sign.is(":="))
        return make(Kind::Assignment, sign.offset, {}, std::move(target), std::move(operand));
    const std::string_view operation = sign.text.substr(0, sign.text.size() - 1);
    operand = make(Kind::Operator, sign.offset, operation, target, std::move(operand));
    return make(Kind::Assignment, sign.offset, operation, std::move(target), std::move(operand));
}

Tree Parser::assignmentOrExpression() {
    Tree one = constant(current().offset, Value::integer(1));
    one.stated = dialect().suffixes.empty() ? StaticType::Unknown : dialect().suffixes.front().ofWhole;
    if (isStep(current())) {
        const Lexeme sign = lexer_.take();
        return update(sign, postfix(), one);
    }
    if (!startsAssignment(lexer_)) {
        statementStart_ = current().offset;
        return expression();
    }
    Tree target = postfix();
    if (!isSignOfAssignment(current()))
        unexpected("'='");
    const Lexeme sign = lexer_.take();
    if (isStep(sign))
        return update(sign, std::move(target), one);
    if (startsAssignment(lexer_))
        lexer_.fail(current().offset, "assignments do not chain", "write two statements, or == to compare");
    return update(sign, std::move(target), expression());
}

} // namespace fumlvm::expression
