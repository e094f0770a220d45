// The static type of each tree, which is noted as its code is emitted.

#include "vm/languages/expression/compiler.h"
#include "vm/model/uml.h"

#include <algorithm>

namespace fumlvm::expression {
namespace {

bool holdsSeveral(const Element& element) {
    const Element* upper = element.ref("upperValue");
    return upper && !isListed(upper->text("value").value_or(
                                  upper->is(Metaclass::OpaqueExpression) ? bodyOf(*upper) : "0"),
                              "0 1");
}

} // namespace

StaticType ExpressionCompiler::typeOf(const Tree& tree) const {
    const auto found = types_.find(&tree);
    return found == types_.end() ? StaticType::Unknown : found->second;
}

Register ExpressionCompiler::typed(const Tree& tree, StaticType type, Register value) {
    types_[&tree] = type;
    return value;
}

/// Our own operators go by the values alone, so only other languages ask.
StaticType ExpressionCompiler::typeOfValues(const Element* type) {
    constexpr std::pair<std::string_view, StaticType> primitives[] = {{"Boolean", StaticType::Boolean},
                                                                      {"Integer", StaticType::Integer},
                                                                      {"Real", StaticType::Double},
                                                                      {"String", StaticType::String}};
    if (!type || !dialect_.has(Dialect::ForeignOperators))
        return StaticType::Unknown;
    if (compiler_.conversion(type))
        return StaticType::Measured;
    for (const Element* ancestor : ancestorsOf(*type))
        for (const auto& [name, meaning] : primitives)
            if (ancestor->is(Metaclass::PrimitiveType) && ancestor->name() == name)
                return meaning;
    return StaticType::Unknown;
}

/// Of a property, parameter, pin or variable.
StaticType ExpressionCompiler::typeOfElement(const Element& element) {
    if (!dialect_.fallback)
        return StaticType::Unknown;
    if (!holdsSeveral(element))
        return typeOfValues(element.ref("type"));
    return dialect_.has(Dialect::OclFeatures)
               ? collectionType(element.flag("isOrdered"), element.text("isUnique") != "false")
               : StaticType::List;
}

/// What all of these properties hold, or all of these operations give.
StaticType ExpressionCompiler::typeOfFeatures(const Elements& features) {
    std::optional<StaticType> common;
    for (const Element* feature : features) {
        const Element* holder = feature->is(Metaclass::Property) ? feature : resultParameterOf(*feature);
        const StaticType type = holder ? typeOfElement(*holder) : StaticType::Unknown;
        common = common.value_or(type) == type ? type : StaticType::Unknown;
    }
    return common.value_or(StaticType::Unknown);
}

StaticType ExpressionCompiler::typeOfMember(const Tree& tree) {
    if (tree.text == "allInstances")
        return StaticType::Set;
    const bool isProperty = tree.is(Kind::Name) || tree.is(Kind::Navigation);
    const bool hasSource = tree.is(Kind::Navigation) || tree.is(Kind::Method);
    const StaticType source = hasSource ? typeOf(tree.parts[0]) : StaticType::Unknown;
    if (!dialect_.fallback && !isCollection(source))
        return StaticType::Unknown;
    const Elements features = isProperty
                                  ? propertiesMeantBy(tree)
                                  : operationsNamed(tree.text, tree.parts.size() - (hasSource ? 1 : 0));
    if (!features.empty())
        return isCollection(source) ? typeOfCollectionOperation("collect", source, {})
                                    : typeOfFeatures(features);
    if (isProperty || tree.parts.size() <= (hasSource ? 1U : 0U) || !dialect_.has(Dialect::StaticTyping) ||
        !isListed(tree.text, "abs min max std::abs std::min std::max"))
        return StaticType::Unknown;
    StaticType common = StaticType::Int;
    for (const Tree& argument : Trees(tree.parts).subspan(hasSource ? 1 : 0))
        common = promoted(common, typeOf(argument));
    return common;
}

StaticType ExpressionCompiler::typeOfEither(const Tree& one, const Tree& other) const {
    const auto isNull = [](const Tree& tree) { return tree.is(Kind::Constant) && tree.constant.empty(); };
    const StaticType a = typeOf(isNull(one) ? other : one);
    const StaticType b = typeOf(isNull(other) ? one : other);
    if (a == b)
        return a;
    return dialect_.has(Dialect::StaticTyping) && (isNumeric(a) || isNumeric(b)) ? promoted(a, b)
                                                                                 : StaticType::Unknown;
}

/// For a tree whose parts have been emitted, and whose own emitter has noted none.
StaticType ExpressionCompiler::inferType(const Tree& tree) {
    switch (tree.kind) {
    case Kind::Constant: return tree.constant.is(ValueKind::Boolean) ? StaticType::Boolean : tree.stated;
    case Kind::String:
    case Kind::Sequence: return tree.stated;
    case Kind::Range: return StaticType::List;
    case Kind::Suffix:
    case Kind::Compound: return StaticType::Measured;
    case Kind::And:
    case Kind::Or:
    case Kind::Not: return StaticType::Boolean;
    case Kind::Conditional: return typeOfEither(tree.parts[1], tree.parts[2]);
    case Kind::Block: return tree.parts.empty() ? StaticType::Unknown : typeOf(tree.parts.back());
    case Kind::Arrow: return typeOfCollectionOperation(tree.text, typeOf(tree.parts[0]), {});
    case Kind::Name:
        if (const Local* local = findLocal(tree.text))
            return local->known;
        [[fallthrough]];
    case Kind::Call:
    case Kind::Navigation:
    case Kind::Method: return typeOfMember(tree);
    default: return StaticType::Unknown;
    }
}

bool ExpressionCompiler::isBoolean(const Tree& tree) {
    const auto returnsBoolean = [&](const Element* named) {
        const Element* result = resultParameterOf(*named);
        return result && result->ref("type") == compiler_.registry().type("Boolean");
    };
    switch (tree.kind) {
    case Kind::Constant: return false;
    case Kind::Block: return tree.parts.size() == 1 && isBoolean(tree.parts.front());
    case Kind::Operator: return isListed(tree.text, "= == === <> != !== < <= > >= xor implies");
    case Kind::Name:
    case Kind::Navigation:
        if (declaredTypeOf(tree) == compiler_.registry().type("Boolean"))
            return true;
        return tree.is(Kind::Navigation) && isListed(tree.text, "isEmpty notEmpty");
    case Kind::Call:
    case Kind::Method:
    case Kind::Arrow:
        return isListed(
                   tree.text,
                   "isEmpty notEmpty includes excludes includesAll excludesAll forAll exists equals contains "
                   "startsWith endsWith inState oclIsInState oclIsKindOf oclIsTypeOf oclIsUndefined") ||
               std::ranges::any_of(compiler_.index().named(tree.text), returnsBoolean);
    default: return typeOf(tree) == StaticType::Boolean;
    }
}

/// A variable without a declared type has that of its first value, until an assignment shows otherwise.
void ExpressionCompiler::assume(Local& local, StaticType type) {
    const bool matters = type > StaticType::List || dialect_.has(Dialect::ForeignOperators);
    local.isAssumed = true;
    local.known = matters && varying_.allows(local.name) ? type : StaticType::Unknown;
}

void ExpressionCompiler::noteAssignment(const Local& local, StaticType type) {
    if (local.isAssumed && local.known != StaticType::Unknown && local.known != type)
        varying_.names.emplace(local.name);
}

} // namespace fumlvm::expression
