// The code for what another language does in its own way.

#include "vm/languages/expression/compiler.h"
#include "vm/languages/expression/dialects/conversions.h"
#include "vm/languages/expression/dialects/functions.h"
#include "vm/languages/expression/dialects/operators.h"
#include "vm/languages/expression/natives.h"

#include <fmt/core.h>

namespace fumlvm::expression {

const Native* ExpressionCompiler::ownFunction(std::string_view spelling, std::size_t arguments) {
    const Routine* routine = compiler_.overloads(spelling, arguments);
    return routine && routine->outputs == 1 ? &routine->native : nullptr;
}

Register ExpressionCompiler::foreignOperation(const Tree& tree, const Operands& operands) {
    OperatorUse use{&dialect_, tree.text, typeOf(tree.parts.front()), typeOf(tree.parts.back()),
                    operands.size() == 1};
    if (tree.text == "in") {
        const Operands swapped{operands[1], operands[0]};
        const ForeignFunction* row = findForeignFunction(dialect_, "in", 2);
        return typed(tree, StaticType::Boolean,
                     row ? invoke(foreignFunction(*row, {&dialect_, "in", {use.right, use.left}}), swapped)
                         : function(tree, "includes", swapped));
    }
    if (isListed(tree.text, "= ===") && isCollection(use.left) && isCollection(use.right) &&
        dialect_.has(Dialect::ListsAreObjects))
        fail(tree, "unsupported",
             fmt::format("{} compares lists by identity, which ours do not have", dialect_.name),
             "compare their items");
    if (tree.text == "===" || tree.text.starts_with("±"))
        return typed(tree, tree.text == "===" ? StaticType::Boolean : StaticType::Measured,
                     function(tree, tree.text == "===" ? "=" : tree.text, operands));
    if (isCollection(use.left) || isCollection(use.right))
        if (const std::optional<Register> value = listOperation(tree, operands))
            return *value;
    const StaticType common = promoted(use.left, use.right);
    if (tree.text == "bitXor") {
        // Where `^` does not take such operands, the text is ours, and `^` is the power.
        if (common == StaticType::Measured ||
            (isFractional(common) && dialect_.overflow != Dialect::Overflow::Rounds))
            throw NotInDialect();
        const auto isOperand = [](const Tree& part) {
            return part.isBracketed ||
                   (!part.is(Kind::Operator) && !part.is(Kind::Not) && !part.is(Kind::Cast));
        };
        use.own = isOperand(tree.parts[0]) && isOperand(tree.parts[1]) ? ownFunction("^", 2) : nullptr;
    } else if (tree.text == "=") {
        use.own = &compiler_.addNative(equality(compiler_.registry().spelt("=")), 2, 1).native;
    } else {
        use.own = ownFunction(tree.text == "//" ? "/" : tree.text, operands.size());
    }
    if (dialect_.has(Dialect::FlooredRemainder)) {
        use.sum = ownFunction("+", 2);
        use.estimate = ownFunction("x", 1);
        use.floor = ownFunction("floor", 1);
    }
    return typed(tree, use.type(), invoke(foreignOperator(use), operands));
}

/// A list of one item is that item to us, so the types must tell what an operator does to it.
std::optional<Register> ExpressionCompiler::listOperation(const Tree& tree, const Operands& operands) {
    const StaticType left = typeOf(tree.parts.front());
    const StaticType right = typeOf(tree.parts.back());
    if (tree.text == "+" && (left == StaticType::String || right == StaticType::String) &&
        !isCollection(left))
        return std::nullopt;
    const bool takesItem = isCollection(left) && isListed("+", dialect_.listOperators);
    const auto mayBeList = [](StaticType type) { return isCollection(type) || type == StaticType::Unknown; };
    if (tree.text == "+" && operands.size() == 2 && dialect_.has(Dialect::JoinsLists) &&
        (takesItem || (mayBeList(left) && mayBeList(right)))) {
        const Register both = copyOf(static_cast<Register>(operands[0]));
        append(both, static_cast<Register>(operands[1]));
        return typed(tree, StaticType::List, both);
    }
    if (isListed(tree.text, dialect_.listOperators) && (tree.text != "+" || right != StaticType::String))
        fail(tree, "unsupported", fmt::format("{}'s '{}' on a list cannot be run", dialect_.name, tree.text),
             "apply it to an item of the list");
    return std::nullopt;
}

/// `a or b`, `a and b` and `a ?? b`, which give one of their operands.
Register ExpressionCompiler::selection(const Tree& tree) {
    const Register value = code_.allocate();
    const Label second = code_.newLabel();
    const Label after = code_.newLabel();
    emitInto(value, tree.parts[0]);
    if (tree.is(Kind::Operator)) {
        code_.jump(Opcode::JumpIfEmpty, second, value);
        code_.jump(Opcode::Jump, after);
    } else {
        code_.jump(tree.is(Kind::Or) ? Opcode::JumpIfTrue : Opcode::JumpIfFalse, after,
                   asCondition(tree.parts[0], value));
    }
    code_.place(second);
    emitInto(value, tree.parts[1]);
    code_.place(after);
    return typed(tree, typeOfEither(tree.parts[0], tree.parts[1]), value);
}

Register ExpressionCompiler::asCondition(const Tree& tree, Register value) {
    // A Boolean of the model may have no value.
    const bool isSure = typeOf(tree) == StaticType::Boolean &&
                        (tree.is(Kind::Operator) || tree.is(Kind::Constant) || tree.is(Kind::Not));
    return isSure || !dialect_.has(Dialect::Truthiness) ? value
                                                        : invoke(truthiness(dialect_, typeOf(tree)), {value});
}

Register ExpressionCompiler::converted(Register value, StaticType from, StaticType to, bool isCast) {
    const bool isWidening =
        isNumeric(from) && from <= to && to != StaticType::Unsigned && to != StaticType::Float && !isCast;
    const bool isChanging =
        to == StaticType::Boolean || to == StaticType::Character || isIntegral(to) || isFractional(to);
    const bool isOfModel = to == StaticType::Integer && !dialect_.has(Dialect::StaticTyping);
    if (!dialect_.has(Dialect::TypesOfC) || (from == to && !isCast) || isWidening || !isChanging || isOfModel)
        return value;
    return invoke(foreignConversion(dialect_, from, to, isCast), {value});
}

Register ExpressionCompiler::castOperand(const Tree& tree) {
    const Register value = emit(tree.parts[0]);
    const StaticType from = typeOf(tree.parts[0]);
    const StaticType to = staticTypeNamed(tree.text);
    return typed(tree, from == StaticType::Measured ? from : to, converted(value, from, to, true));
}

Register ExpressionCompiler::indexed(const Tree& tree) {
    const Operands operands = emitAll(tree.parts);
    if (!dialect_.has(Dialect::IndexedStrings))
        return invoke(itemAt(dialect_.firstPosition), operands);
    const StaticType source = typeOf(tree.parts[0]);
    const bool isCharacter =
        source == StaticType::String && dialect_.singleQuotes == Dialect::Quotes::Character;
    return typed(tree, isCharacter ? StaticType::Character : StaticType::Unknown,
                 invoke(foreignItemAt(dialect_, source), operands));
}

/// The dialect's own function of that spelling, applied to operands that were emitted from `arguments`.
std::optional<Register> ExpressionCompiler::foreignCall(const Tree& tree, std::string_view spelling,
                                                        Trees arguments, const Operands& operands) {
    const ForeignFunction* row = findForeignFunction(dialect_, spelling, operands.size());
    if (!row)
        return std::nullopt;
    const std::string_view name = spelling.substr(spelling.find('.') + 1);
    FunctionUse use{&dialect_, std::string(name), {}, ownFunction(name, operands.size())};
    StaticType result = row->result;
    for (const Tree& argument : arguments) {
        use.types.push_back(typeOf(argument));
        if (typeOf(argument) == StaticType::Measured && row->takes == ForeignFunction::Takes::Numbers)
            result = StaticType::Measured;
    }
    if (result == ForeignFunction::ofSource)
        result = use.types.front();
    // Where it may fall back on ours, and that is no library function, the types must settle it.
    if (row->takes == ForeignFunction::Takes::String && !use.own && isFunction(name, operands.size()) &&
        use.types.front() != StaticType::String)
        return std::nullopt;
    const Register value = invoke(foreignFunction(*row, std::move(use)), operands);
    return typed(tree, result, row->then.empty() ? value : function(tree, row->then, {value}));
}

} // namespace fumlvm::expression
