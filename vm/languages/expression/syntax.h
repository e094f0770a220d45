#pragma once

// The syntax of the expression language, which docs/expressions.md describes.

#include "vm/languages/expression/dialects/dialect.h"
#include "vm/runtime/value.h"
#include "vm/support/diagnostic.h"

namespace fumlvm::expression {

/// Statements are trees too: each has a value, if only null. The comments give `text` and the parts.
struct Tree {
    enum class Kind : std::uint8_t {
        Constant,    ///< Any literal but a String.
        String,      ///< The characters.
        Name,        ///< The name, with its qualifiers: "Color::red".
        Self,        ///< `self` or `this`.
        Operator,    ///< The spelling of its overloads; the operands.
        Suffix,      ///< The unit; the number.
        Compound,    ///< `5 ft 3 in`: a Suffix for each part.
        Cast,        ///< `(int) x`: the type; the operand.
        And,         ///< The operands.
        Or,          ///< The operands.
        Not,         ///< The operand.
        Conditional, ///< The condition and both branches.
        Sequence,    ///< The items.
        Range,       ///< The first and last number.
        Index,       ///< The sequence and the position.
        Call,        ///< `f(a)`: the name; the arguments, which in `Point(x: 1)` are Declarations.
        Navigation,  ///< `a.f`: the name; the source.
        Method,      ///< `a.f(b)`: the name; the source, then the arguments.
        Arrow,       ///< `a->f(x | b)`: the name; the source, any Declarations, then the arguments.
        Block,       ///< The statements. Its value is the last one's.
        Declaration, ///< The name; its first value, if it has one. Only this kind has a `type`.
        Assignment,  ///< The operator, if it is one like `+=`; the target and the value.
        Loop,        ///< The condition, the body and the step.
        ForEach,     ///< A Declaration, the sequence and the body.
        Return,      ///< The value.
        Break,
        Continue,
    };

    Kind kind = Kind::Constant;
    bool isBracketed = false;
    /// What the text says of a literal's type, or of the kind of collection that a Declaration holds.
    StaticType stated = StaticType::Unknown;
    std::uint32_t height = 1;
    std::size_t offset = 0; ///< Of the byte that an error points at.
    std::string text;
    std::string type;
    Value constant;
    std::vector<Tree> parts;

    bool is(Kind other) const { return kind == other; }
};

struct ParseOptions {
    /// A statement `x = y` assigns. Elsewhere it does so only if the text is not one expression.
    bool isBody = false;
    /// It was typed as a value, and is no part of a model: `+-` is always `±`.
    bool isTyped = false;
    const Dialect* dialect = &ownDialect();
};

/// How deep brackets and statements may nest, and how tall a chain of operators may make a tree.
/// Within these, whatever walks a tree may recurse.
constexpr std::uint32_t deepestNesting = 200;
constexpr std::uint32_t tallestTree = 1000;

/// Throws NotInDialect, or a syntax, limit or unsupported Error.
Tree parse(std::string_view source, const ParseOptions& options = {});

/// An error whose message goes on to give the column, and to show the line with a caret there.
Error errorAt(std::string_view source, std::size_t offset, std::string code, std::string_view message,
              std::string remedy = {});

} // namespace fumlvm::expression
