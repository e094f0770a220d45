// Collections: their literals, and the operations that depend on their kind.

#include "vm/languages/expression/collection_natives.h"
#include "vm/languages/expression/compiler.h"
#include "vm/languages/expression/natives.h"

#include <fmt/core.h>

namespace fumlvm::expression {

Register ExpressionCompiler::sequence(const Tree& tree, const Element* expected) {
    const Register values = code_.constant({});
    const bool mayNest = std::exchange(isFlattened_, false) || !dialect_.has(Dialect::NestedCollections);
    for (const Tree& item : tree.parts) {
        isFlattened_ = mayNest && item.is(Kind::Sequence);
        append(values, emit(item, expected));
        code_.releaseFrom(values + 1);
        const bool isNull =
            item.is(Kind::Constant) ? item.constant.empty() : item.is(Kind::Name) && item.text == "None";
        if (!mayNest && (isNull || (isCollection(typeOf(item)) && !item.is(Kind::Range))))
            fail(item, "unsupported",
                 fmt::format("in {} this is one item, but our sequences neither nest nor hold null",
                             dialect_.name),
                 "use a data type for the items");
    }
    return hasNoDuplicates(tree.stated) ? invoke(distinct(), {values}) : values;
}

/// `=` and `-`, if an operand is one of OCL's collections.
std::optional<Register> ExpressionCompiler::collectionOperator(const Tree& tree, const Operands& operands) {
    if (operands.size() != 2)
        return std::nullopt;
    const StaticType left = typeOf(tree.parts[0]);
    const StaticType right = typeOf(tree.parts[1]);
    if (tree.text == "-" && hasNoDuplicates(left) && (isCollection(right) || right == StaticType::Unknown) &&
        !tree.parts[1].is(Kind::Constant))
        return typed(tree, left, invoke(withoutAny(), operands));
    if (tree.text != "=" && tree.text != "equals")
        return std::nullopt;
    if (left > StaticType::List && right > StaticType::List && left != right)
        return code_.constant(Value::boolean(false));
    if (hasNoOrder(left) || hasNoOrder(right))
        return invoke(equalityInAnyOrder(equality(compiler_.registry().spelt("="))), operands);
    return std::nullopt;
}

/// A function of the whole of its first operand. `tree` has a part for each operand.
Register ExpressionCompiler::ofCollection(const Tree& tree, std::string_view spelling, Operands operands) {
    if (const std::optional<Register> value = collectionOperator(tree, operands))
        return *value;
    const std::string_view name = tree.text;
    const StaticType source = typeOf(tree.parts.front());
    const StaticType result = typeOfCollectionOperation(name, source, typeOf(tree.parts.back()));
    types_[&tree] = result;
    if (source > StaticType::List && operands.size() == 2 && isListed(name, "includesAll excludesAll")) {
        const Register against =
            invoke(name == "includesAll" ? withoutAny() : commonItems(), {operands[1], operands[0]});
        return invoke(equality({}), {against, code_.constant({})});
    }
    const bool isUnique = hasNoDuplicates(result);
    if (isUnique && operands.size() == 1 && name != "reverse")
        return invoke(distinct(), operands);
    if (result <= StaticType::List || operands.size() == 1)
        return function(tree, spelling, operands);
    if (operands.size() == 2) {
        if (isListed(name, "excluding excludingAll difference"))
            return invoke(withoutAny(), operands);
        if (name == "intersection" && (isUnique || result == StaticType::Bag)) {
            const Register common = invoke(commonItems(), operands);
            return isUnique ? invoke(distinct(), {common}) : common;
        }
        if (isUnique && name == "append")
            operands[0] = invoke(withoutAny(), operands);
        if (isUnique && (name == "including" || name == "append"))
            return invoke(includingOnce(), operands);
    }
    const Register value = function(tree, spelling, operands);
    return isUnique ? invoke(distinct(), {value}) : value;
}

} // namespace fumlvm::expression
