#pragma once

#include "vm/languages/expression/lexer.h"

#include <optional>

namespace fumlvm::expression {

/// Recursive descent: in parser.cpp, statements.cpp, numbers.cpp, suffixes.cpp and dialects/literals.cpp. Use
/// it through parse().
class Parser {
public:
    Parser(std::string_view source, const ParseOptions& options)
        : lexer_(source, options), options_(options) {}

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

    /// What encloses the current token, as far as its reading depends on that.
    struct Surroundings {
        bool isInBrackets = false;
        bool isCondition = false;   ///< Of an `if` or `while`.
        bool awaitsIn = false;      ///< A `let` is open, so `in` is no inch.
        bool isDivisor = false;     ///< Or an exponent: the `*` of `2 * 10^3` would bind less tightly.
        bool isUncertainty = false; ///< It follows `±`.
    };

    /// Parses in other surroundings.
    template <class Parse>
    Tree within(Surroundings surroundings, Parse parse) {
        std::swap(surroundings, around_);
        Tree tree = parse();
        around_ = surroundings;
        return tree;
    }
    /// The same with one of the present ones changed.
    template <class Parse>
    Tree with(bool Surroundings::* which, bool holds, Parse parse) {
        Surroundings changed = around_;
        changed.*which = holds;
        return within(changed, parse);
    }

    template <class... Parts>
    Tree make(Kind kind, std::size_t offset, std::string_view text, Parts&&... parts) const {
        Tree tree{.kind = kind, .offset = offset, .text = std::string(text)};
        tree.parts.reserve(sizeof...(parts));
        (add(tree, std::forward<Parts>(parts)), ...);
        return tree;
    }
    void add(Tree& tree, Tree part) const;
    static Tree constant(std::size_t offset, Value value = {});

    const Lexeme& current() const { return lexer_.current(); }
    const Dialect& dialect() const { return lexer_.dialect(); }
    /// Throws NotInDialect unless the dialect has the trait.
    void require(Dialect::Trait trait) const;
    /// Notes what is valid in the dialect, but beyond us. The rest of the text may yet show that it is ours.
    void refuse(std::size_t offset, std::string_view what, std::string remedy = {});
    Tree finished(Tree tree) const;
    Lexeme next() const;
    bool accept(std::string_view spelling);
    void expect(std::string_view spelling);
    [[noreturn]] void unexpected(std::string_view wanted) const;
    std::string name();
    std::string memberName();
    std::string qualifiedName();

    Tree expression();
    Tree enclosed();
    int strengthOf(const Lexeme& token) const;
    Tree binary(int weakest);
    Tree chain(Tree first);
    Tree combine(const Lexeme& sign, Tree left, Tree right);
    void checkInnerAssignment(const Lexeme& sign, const Tree& target);
    Tree unary();
    Tree postfix();
    Tree member(Tree source);
    void iteratorVariables(Tree& arrow);
    void arguments(Tree& call);
    Tree primary();
    Tree bracketed();
    Tree keywordPrimary();
    Tree named();
    Tree sequence(std::size_t offset, std::string_view closer);
    Tree itemOrRange();

    static bool isNumeral(const Tree& tree);
    Tree real(std::size_t offset, std::string_view text) const;
    Tree number();
    Tree conciseNumber(const Lexeme& token, std::size_t bracket) const;
    Tree numeral();
    std::optional<Tree> fraction();
    std::optional<int> takeScale();
    Tree scaled(Tree number, int exponent) const;
    std::optional<Tree> leastNumber();
    Tree negated(std::size_t offset, Tree operand) const;

    Tree measure();
    bool startsUnit() const;
    bool isPercentSign() const;
    bool isInPercent(const Tree& tree) const;
    bool isInch() const;
    Tree withUnit(Tree number);
    std::optional<Tree> shareOf(const Lexeme& sign, Tree& left, Tree& right) const;
    bool acceptPlusOrMinus(const Tree& value, bool isFirst);
    void refuseUnequalTolerances() const;
    Tree uncertain();
    Tree uncertaintyOf(const Tree& value);
    Tree underOneUnit(const Lexeme& sign, Tree left, Tree right) const;

    Tree foreignNumber();
    Tree foreignWhole(const Lexeme& token, std::string_view digits, int base, StaticType type);
    Tree string();
    std::optional<Tree> cast();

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
    Tree condition();
    Tree cIf();
    Tree whileLoop();
    Tree forLoop();
    std::optional<Tree> forEachVariable();
    Tree jump();
    static bool isAssignable(const Tree& tree);
    Tree assignmentOrExpression();
    Tree update(const Lexeme& sign, Tree target, Tree operand) const;
    bool endsStatements() const;
    bool endsStatement() const;

    Lexer lexer_;
    ParseOptions options_;
    Surroundings around_;
    std::optional<Error> refusal_;
    /// The last measure was an angle in degrees, so a `"` in its uncertainty is a second of arc.
    bool followsDegrees_ = false;
    bool hasScale_ = false; ///< The last numeral had an exponent, or a power of ten.
    std::size_t expressionStart_ = 0;
    std::uint32_t depth_ = 0;
    /// An `if` or `let` that starts here is a statement, so its branches may assign.
    std::size_t statementStart_ = std::string_view::npos;
};

} // namespace fumlvm::expression
