#pragma once

#include "vm/languages/expression/lexer.h"

#include <optional>

namespace fumlvm::expression {

/// Recursive descent: in parser.cpp, numbers.cpp and statements.cpp. Use it through parse().
class Parser {
public:
    Parser(std::string_view source, const ParseOptions& options) : lexer_(source, options) {}

    /// Nothing if the text does not start with an expression, or has further statements.
    std::optional<Tree> soleExpression();
    Tree program();

private:
    using Kind = Tree::Kind;

    /// Counts one level of recursion for as long as it lives.
    class Level {
    public:
        explicit Level(Parser& parser);
        Level(const Level&) = delete;
        Level& operator=(const Level&) = delete;
        ~Level() { --depth_; }

    private:
        std::uint32_t& depth_;
    };

    template <class... Parts>
    Tree make(Kind kind, std::size_t offset, std::string_view text, Parts&&... parts) const {
        Tree tree{.kind = kind, .offset = offset, .text = std::string(text)};
        (add(tree, std::forward<Parts>(parts)), ...);
        return tree;
    }
    void add(Tree& tree, Tree part) const;
    static Tree constant(std::size_t offset, Value value = {});

    const Lexeme& current() const { return lexer_.current(); }
    Lexeme next() const;
    bool accept(std::string_view spelling);
    void expect(std::string_view spelling);
    [[noreturn]] void unexpected(std::string_view wanted) const;
    std::string name();
    std::string memberName();
    std::string qualifiedName();

    Tree expression();
    Tree binary(int weakest);
    Tree combine(const Lexeme& sign, Tree left, Tree right) const;
    Tree unary();
    Tree postfix();
    Tree member(Tree source);
    void iteratorVariables(Tree& arrow);
    void arguments(Tree& call);
    Tree primary();
    Tree keywordPrimary();
    Tree named();
    Tree sequence(std::size_t offset, std::string_view closer);
    Tree itemOrRange();
    static bool isCollectionType(std::string_view name);
    static bool isBinary(const Lexeme& token);

    static bool isNumeral(const Tree& tree);
    Tree real(std::size_t offset, std::string_view text) const;
    Tree number();
    Tree conciseNumber(const Lexeme& token, std::size_t bracket) const;
    Tree withUnit(Tree number);
    Tree uncertain();
    Tree underOneUnit(const Lexeme& sign, Tree left, Tree right) const;
    Tree negated(std::size_t offset, Tree operand) const;

    Tree oclIf(bool hasStatements);
    Tree let(bool hasStatements);
    Tree statements();
    void statement(Tree& block);
    Tree substatement();
    void simpleStatement(Tree& block);
    bool startsDeclaration() const;
    std::string declaredType();
    Tree declaration(std::string type);
    bool startsCIf() const;
    Tree cIf();
    Tree whileLoop();
    Tree forLoop();
    std::optional<Tree> forEachVariable();
    Tree jump();
    Tree assignmentOrExpression();
    Tree update(const Lexeme& sign, Tree target, Tree operand) const;
    bool endsStatements() const;
    bool endsStatement() const;

    Lexer lexer_;
    std::uint32_t depth_ = 0;
    /// An `if` or `let` that starts here is a statement, so its branches may assign.
    std::size_t statementStart_ = std::string_view::npos;
};

} // namespace fumlvm::expression
