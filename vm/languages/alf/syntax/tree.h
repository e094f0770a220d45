#pragma once

// Alf as it is written. Nothing here knows what a name means.

#include "vm/languages/alf/syntax/lexer.h"
#include "vm/model/uml.h"

#include <functional>
#include <optional>
#include <set>

namespace fumlvm::alf {

/// Something that is wrong at a byte of a text. It is thrown to give up on a statement or a definition.
struct Mistake {
    Offset offset = 0;
    std::string code; ///< Empty if it only follows from an earlier mistake.
    std::string message;
    std::string remedy;
};
using Mistakes = std::vector<Mistake>;

/// `A::B<C>::d`. Without parts, it is the type `any`.
struct QualifiedName {
    struct Part {
        std::string text;
        Offset offset = 0;
        std::vector<QualifiedName> arguments;
    };

    std::vector<Part> parts;
    std::string formal; ///< As a template argument, the T of `T => Integer`.

    const std::string& last() const { return parts.back().text; }
    Offset offset() const { return parts.empty() ? 0 : parts.front().offset; }
    bool isSimple() const { return parts.size() == 1 && parts.front().arguments.empty(); }
    std::string text() const;
};

struct Expression {
    /// Each comment shows the form, with `parts` as 0, 1 and so on.
    enum class Kind : std::uint8_t {
        Boolean,
        Natural,
        Real,
        String,
        Unbounded,
        Null,
        This,
        Super,          ///< Only as the target of a Call, or of a Feature that is one.
        Name,           ///< name
        Feature,        ///< 0.name
        Index,          ///< 0[1]
        Call,           ///< 0(1, 2), where 1 and 2 are Arguments
        Argument,       ///< 0, text => 0, or text[1] => 0
        New,            ///< new name(0, 1). The name may be left out.
        Sequence,       ///< name[]{0, 1}, or name{0, 1} for a collection class
        Elements,       ///< {0, 1}, which takes its type from its place
        Range,          ///< 0..1
        Arrow,          ///< 0->name(1, 2), where all are Arguments
        Reduce,         ///< 0->reduce name
        Expansion,      ///< 0->text name (1)
        Unary,          ///< text 0
        Increment,      ///< ++0 or 0++, with text "+" or "-"
        Cast,           ///< (name)0
        Binary,         ///< 0 text 1
        Classification, ///< 0 text name
        Conditional,    ///< 0 ? 1 : 2
        Assignment,     ///< 0 text= 1
        Unit,           ///< 0 [text]
    };

    Kind kind = Kind::Null;
    bool isParenthesized = false;
    bool isPostfix = false; ///< Of an Increment.
    bool isMany = false;    ///< A Sequence has the brackets.
    bool mayAssign = false; ///< It has an assignment or a call somewhere.
    std::uint16_t height = 1;
    Offset offset = 0; ///< Of its operator, if it has one.
    std::int64_t integer = 0;
    double real = 0;
    std::string text;
    QualifiedName name;
    std::vector<Expression> parts;

    bool is(Kind other) const { return kind == other; }
    /// The x of a plain `x`; else empty.
    std::string_view simpleName() const {
        return is(Kind::Name) && name.isSimple() ? std::string_view(name.last()) : "";
    }
};

struct Statement {
    /// Each comment shows the form, with `expressions` as e and `parts` as p.
    enum class Kind : std::uint8_t {
        Block,       ///< { p }, or a lone semicolon
        Expression,  ///< e;
        Declaration, ///< let variable: types = e;
        If,          ///< Each p is a Clause. That of `else` has no e.
        Switch,      ///< switch (e) { p }. The Clause of `default` has no e.
        Accept,      ///< Each p is a Clause: accept (variable: types) { p }
        Clause,
        While,
        Do,
        For,      ///< Each p is a Variable, but the last is the Block.
        Variable, ///< types variable : e, where e may be a Range
        Break,
        Return,
        Classify, ///< classify e from types to newTypes;
    };
    static constexpr std::uint32_t unnumbered = ~std::uint32_t{0};

    Kind kind = Kind::Block;
    bool isMany = false;       ///< A Declaration has the brackets; a Classify says `from *`.
    bool isConcurrent = false; ///< It is `@parallel`, or a Clause after `or`.
    bool isAssured = false;
    std::optional<int> firstIndex; ///< From `@indexFrom0` or `@indexFrom1`.
    Offset offset = 0;
    std::uint32_t number = unnumbered; ///< Among the statements of its body that do something themselves.
    std::string variable;
    std::vector<QualifiedName> types;
    std::vector<QualifiedName> newTypes;
    std::vector<Expression> expressions;
    std::vector<Statement> parts;

    bool is(Kind other) const { return kind == other; }
};

/// Visits each expression within, outer ones first.
void forEachExpression(const Expression& expression, const std::function<void(const Expression&)>& visit);
void forEachExpression(const Statement& statement, const std::function<void(const Expression&)>& visit);
void forEachStatement(const Statement& statement, const std::function<void(const Statement&)>& visit);

using NameSet = std::set<std::string_view>;
/// The local names that it may give a value, without those of loops and expansions. Any argument could be for
/// an out parameter.
NameSet namesAssignedIn(const Statement& statement);

/// A part of a unit's text that is compiled later.
struct Body {
    Offset begin = 0;
    Offset end = 0;
    std::vector<Offset> statements; ///< By their numbers.
};

/// A member of a namespace, or a parameter.
struct Definition {
    enum class Kind : std::uint8_t {
        Package,
        Class,
        DataType,
        Association,
        Enumeration,
        Signal,
        Activity,
        Attribute,
        Operation,
        Reception,       ///< receive related;
        SignalReception, ///< receive signal name { members }
        Literal,
        Parameter,
    };
    struct TypeParameter {
        std::string name;
        std::optional<QualifiedName> constraint;
    };

    Kind kind = Kind::Package;
    std::string name;
    Offset offset = 0;
    std::string_view visibility;
    std::string_view comment;
    std::vector<std::string> stereotypes;
    bool isAbstract = false;
    bool isActive = false;
    bool isStub = false; ///< The rest of it is in a file of its own.
    std::vector<TypeParameter> typeParameters;
    std::vector<QualifiedName> related; ///< What it specializes, redefines or receives.
    std::vector<Definition> members;    ///< For an activity or operation, its parameters.
    std::optional<Body> body;           ///< Also a default value, or a class's `do` block.
    std::string behaviorName;           ///< Of `do Name`.
    /// The first parts of the names that it uses, its members apart. Each could be that of another unit.
    std::set<std::string> mentions;

    // Of an attribute or parameter.
    QualifiedName type;
    Multiplicity bounds;
    bool isOrdered = false;
    bool isUnique = true;
    bool isComposite = false;
    std::string_view direction;

    bool is(Kind other) const { return kind == other; }
};

struct Import {
    QualifiedName name;
    std::string alias;
    bool isOfPackage = false; ///< It ends in `::*`.
    bool isPublic = false;
};

struct Unit {
    QualifiedName within; ///< From `namespace A::B;`.
    std::vector<Import> imports;
    std::optional<Definition> definition; ///< Nothing if the text is too wrong to tell.
};

} // namespace fumlvm::alf
