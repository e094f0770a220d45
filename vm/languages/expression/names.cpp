// What a name in an expression means, and assignment to it.

#include "vm/languages/expression/compiler.h"
#include "vm/languages/expression/dialects/functions.h"
#include "vm/languages/expression/natives.h"
#include "vm/model/uml.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <numbers>

namespace fumlvm::expression {
namespace {

/// The primitive type that holds the values of one of C's types; empty for any other name.
std::string_view primitiveTypeFor(std::string_view name) {
    const StaticType type = staticTypeNamed(name);
    if (isNumeric(type))
        return isIntegral(type) ? "Integer" : "Real";
    if (type == StaticType::Unknown || isCollection(type))
        return {};
    return type == StaticType::Boolean ? "Boolean" : "String";
}

bool isQualifiedBy(const Element& element, const std::vector<std::string_view>& path) {
    const Element* part = &element;
    for (auto name = path.rbegin(); name != path.rend(); ++name, part = part->owner())
        if (!part || part->name() != *name)
            return false;
    return true;
}

/// How many owners lie between `from` and one that also holds the candidate. What no owner holds
/// is further away, and the library is furthest.
std::size_t distanceTo(const Element& candidate, const Element* from) {
    constexpr std::size_t elsewhere = std::numeric_limits<std::size_t>::max() - 1;
    for (std::size_t distance = 0; from; from = from->owner(), distance += 2) {
        if (candidate.owner() == from)
            return distance;
        for (const Element* owner = candidate.owner(); owner; owner = owner->owner())
            if (owner == from)
                return distance + 1;
    }
    return candidate.document().path.empty() ? elsewhere + 1 : elsewhere;
}

bool isInstanceSpecification(const Element& element) {
    return element.is(Metaclass::InstanceSpecification);
}

} // namespace

const Element* holderOf(const Element& feature) {
    if (feature.role() != "ownedEnd")
        return feature.owner();
    Elements others = feature.owner()->refs("memberEnd");
    std::erase(others, &feature);
    return others.size() == 1 ? others.front()->ref("type") : nullptr;
}

ExpressionCompiler::Local* ExpressionCompiler::findLocal(std::string_view name) {
    const auto found = std::find_if(locals_.rbegin(), locals_.rend(), [&](const Local& local) {
        return local.isVisible && local.name == name;
    });
    return found == locals_.rend() ? nullptr : &*found;
}

Register ExpressionCompiler::declare(const Tree& declaration, std::optional<Register> value) {
    const Element* type = declaration.type.empty() ? nullptr : &typeNamed(declaration, declaration.type);
    const Register held = code_.allocate();
    if (!value)
        value = declaration.parts.empty() ? code_.constant({}) : emit(declaration.parts[0], type);
    const StaticType given = declaration.parts.empty() ? StaticType::Unknown : typeOf(declaration.parts[0]);
    Local local{.name = declaration.text, .held = held, .type = type, .known = declaration.stated};
    if (!type)
        assume(local, given);
    else if (local.known == StaticType::Unknown && dialect_.has(Dialect::TypesOfC))
        local.known = staticTypeNamed(declaration.type);
    if (type && local.known == StaticType::Unknown)
        local.known = typeOfValues(type);
    code_.move(held, fitted(converted(*value, given, local.known), type));
    code_.releaseFrom(held + 1);
    locals_.push_back(local);
    return held;
}

Register ExpressionCompiler::self(const Tree& at) {
    if (!scope_.context)
        fail(at, "unknown-name", "there is no 'self' here",
             "only a classifier's own behaviors and features have one");
    compiled_.usesContext = true;
    return CodeBuilder::context;
}

Register ExpressionCompiler::name(const Tree& tree, const Element* expected) {
    if (Local* local = findLocal(tree.text)) {
        local->isRead = true;
        return local->held;
    }
    if (const std::optional<Register> value = implicitMember(tree, propertiesNamed(tree.text), {}))
        return *value;
    return modelValue(tree, tree.text, expected);
}

Register ExpressionCompiler::modelValue(const Tree& at, std::string_view name, const Element* expected) {
    const Element* found = findInModel(at, name, [&](const Element& element) {
        return element.is(Metaclass::EnumerationLiteral) && element.owner() == expected;
    });
    if (!found)
        found = findInModel(at, name, isInstanceSpecification);
    if (found)
        return found->is(Metaclass::EnumerationLiteral)
                   ? code_.constant(Value::literal(*found))
                   : code_.call(compiler_.value(*found), {CodeBuilder::context});
    if (name == "pi" || name == "PI" || name == "π")
        return code_.constant(Value::real(std::numbers::pi));
    if (name == "simtime")
        return simulationTime(at);
    if (name != "None")
        unknown(at, "name", name);
    return code_.constant({});
}

const Element* ExpressionCompiler::findInModel(const Tree& at, std::string_view name,
                                               const std::function<bool(const Element&)>& suits) {
    const std::vector<std::string_view> path = split(name, "::");
    if (path.empty())
        return nullptr;
    Elements nearest;
    std::size_t least = std::numeric_limits<std::size_t>::max();
    for (const Element* candidate : compiler_.index().named(path.back())) {
        if (!suits(*candidate) || !isQualifiedBy(*candidate, path))
            continue;
        const std::size_t distance = distanceTo(*candidate, scope_.element);
        if (distance < least)
            nearest.clear();
        least = std::min(least, distance);
        if (distance == least)
            nearest.push_back(candidate);
    }
    if (nearest.size() > 1)
        fail(at, "unknown-name",
             fmt::format("'{}' could be {} or {}", name, nearest[0]->qualifiedName(),
                         nearest[1]->qualifiedName()),
             fmt::format("qualify it, as in {}::{}", nearest[0]->owner() ? nearest[0]->owner()->name() : "",
                         path.back()));
    return nearest.empty() ? nullptr : nearest.front();
}

const Element* ExpressionCompiler::findType(const Tree& at, std::string_view name) {
    return findInModel(at, name, [](const Element& element) {
        return element.is(Metaclass::Classifier) && !element.is(Metaclass::Behavior) &&
               element.metaclass() != Metaclass::Association;
    });
}

const Element& ExpressionCompiler::typeNamed(const Tree& at, std::string_view name) {
    const std::string_view primitive = primitiveTypeFor(name);
    const Element* type = primitive.empty() ? findType(at, name) : compiler_.registry().type(primitive);
    if (!type)
        unknown(at, "type", name);
    return *type;
}

bool ExpressionCompiler::namesValue(const Tree& tree) {
    return findLocal(tree.text) || featureOfSelf(propertiesNamed(tree.text)) ||
           std::ranges::any_of(compiler_.index().named(tree.text),
                               [](const Element* element) { return isInstanceSpecification(*element); });
}

Elements ExpressionCompiler::propertiesNamed(std::string_view name) {
    Elements found = compiler_.index().named(name);
    std::erase_if(found, [](const Element* element) {
        return !element->is(Metaclass::Property) || !holderOf(*element);
    });
    return found;
}

Elements ExpressionCompiler::operationsNamed(std::string_view name, std::size_t inputs) {
    Elements found = compiler_.index().named(name);
    std::erase_if(found, [&](const Element* element) {
        return !element->is(Metaclass::Operation) || inputsOf(*element).size() != inputs;
    });
    return found;
}

/// Of those that the context has, the most specific.
const Element* ExpressionCompiler::featureOfSelf(const Elements& features) const {
    const Element* best = nullptr;
    for (const Element* feature : features)
        if (scope_.context && conformsTo(*scope_.context, *holderOf(*feature)) &&
            (!best || conformsTo(*holderOf(*feature), *holderOf(*best))))
            best = feature;
    return best;
}

/// The properties that a name or navigation may read, as far as is known before the run.
Elements ExpressionCompiler::propertiesMeantBy(const Tree& tree) {
    const bool isName = tree.is(Kind::Name) && !findLocal(tree.text);
    if (!isName && !tree.is(Kind::Navigation))
        return {};
    Elements properties = propertiesNamed(tree.text);
    if (isName ? !implicitItems_.empty() : !tree.parts[0].is(Kind::Self))
        return properties;
    const Element* own = featureOfSelf(properties);
    return own ? Elements{own} : Elements();
}

const Element* ExpressionCompiler::declaredTypeOf(const Tree& tree) {
    if (const Local* local = tree.is(Kind::Name) ? findLocal(tree.text) : nullptr)
        return local->type;
    const Elements properties = propertiesMeantBy(tree);
    const Element* type = properties.empty() ? nullptr : properties.front()->ref("type");
    const auto agrees = [&](const Element* property) { return property->ref("type") == type; };
    return std::ranges::all_of(properties, agrees) ? type : nullptr;
}

Register ExpressionCompiler::fitted(Register value, const Element* type) {
    if (const Routine* conversion = compiler_.conversion(type))
        return code_.call(*conversion, {CodeBuilder::context, value});
    if (type && type == compiler_.registry().type("Real"))
        return invoke(toReals(), {value});
    if (type && type == compiler_.registry().type("Integer"))
        return invoke(toIntegers(), {value});
    return value;
}

/// Whether a quantity that has a kind can come from this part of the text.
bool ExpressionCompiler::mayMeetKinds(const Tree& tree) {
    const auto admitsOne = [&](const Element* type) { return !type || compiler_.conversion(type); };
    const auto isSource = [&](const Element* named) {
        return isInstanceSpecification(*named) ||
               (named->is(Metaclass::Property) && admitsOne(named->ref("type")));
    };
    const auto isInput = [&](const Scope::Variable& variable) {
        return variable.name == tree.text && admitsOne(variable.type);
    };
    if (tree.is(Kind::Suffix) || (tree.is(Kind::Name) && std::ranges::any_of(scope_.variables, isInput)))
        return true;
    if ((tree.is(Kind::Name) || tree.is(Kind::Navigation)) &&
        std::ranges::any_of(compiler_.index().named(tree.text), isSource))
        return true;
    if ((tree.is(Kind::Call) || tree.is(Kind::Method)) &&
        (tree.text == "Quantity" || !isFunction(tree.text, tree.parts.size())))
        return true;
    return std::ranges::any_of(tree.parts, [&](const Tree& part) { return mayMeetKinds(part); });
}

/// A variable that is not declared with a kind keeps the first that it is given. A text on plain numbers does
/// not pay for that.
Register ExpressionCompiler::keepingKind(const Tree& target, Register value) {
    const Local* local = target.is(Kind::Name) ? findLocal(target.text) : nullptr;
    const Routine* reassign = compiler_.overloads("->reassign", 2);
    if (!local || !reassign || (local->type && local->type != compiler_.registry().type("Quantity")))
        return value;
    if (!meetsKinds_)
        meetsKinds_ = mayMeetKinds(root_);
    if (!*meetsKinds_)
        return value;
    const Register kept = copyOf(value);
    const Label after = code_.newLabel();
    code_.jump(Opcode::JumpIfEmpty, after, local->held);
    code_.move(kept, code_.call(*reassign, {local->held, value}));
    code_.place(after);
    return kept;
}

/// The static type to which an assigned value is converted.
StaticType ExpressionCompiler::typeOfTarget(const Tree& target) {
    if (const Local* local = target.is(Kind::Name) ? findLocal(target.text) : nullptr)
        return local->isAssumed ? StaticType::Unknown : local->known;
    return dialect_.has(Dialect::TypesOfC) ? typeOfFeatures(propertiesMeantBy(target)) : StaticType::Unknown;
}

Register ExpressionCompiler::assignment(const Tree& tree) {
    const Tree& target = tree.parts[0];
    const Element* type = declaredTypeOf(target);
    const Register given = emit(tree.parts[1], type);
    const StaticType from = typeOf(tree.parts[1]);
    const StaticType to = typeOfTarget(target);
    // Java's `i *= 1.5` casts its result.
    const Register value =
        keepingKind(target, fitted(converted(given, from, to, !tree.text.empty() && from != to), type));
    const bool isNew = target.is(Kind::Name) && !findLocal(target.text);
    store(target, value);
    if (Local* local = target.is(Kind::Name) ? findLocal(target.text) : nullptr)
        isNew ? assume(*local, from) : noteAssignment(*local, from);
    return value;
}

void ExpressionCompiler::store(const Tree& target, Register value) {
    if (target.is(Kind::Index)) {
        Operands arguments = emitAll(target.parts);
        if (dialect_.has(Dialect::IndexedStrings))
            arguments[1] = invoke(foreignPosition(dialect_), arguments);
        arguments.push_back(value);
        store(target.parts[0], invoke(withItemAt(dialect_.firstPosition), std::move(arguments)));
        return;
    }
    if (!target.is(Kind::Name) && !target.is(Kind::Navigation))
        fail(target, "syntax", "only a variable, an attribute or an item can be assigned to");
    Local* local = target.is(Kind::Name) ? findLocal(target.text) : nullptr;
    if (const auto reserved = std::ranges::find(locals_, target.text, &Local::name);
        !local && target.is(Kind::Name) && reserved != locals_.end()) {
        local = &*reserved;
        local->isVisible = true;
        local->introduction = &target;
    }
    if (!scope_.isBody && (!local || local->variable))
        fail(target, "syntax", fmt::format("'{}' cannot be changed here", target.text),
             "only the body of an action or behavior changes things; to compare, write ==");
    if (!local) {
        storeAttribute(target, value);
        return;
    }
    code_.move(local->held, value);
    if (local->variable && std::ranges::count(compiled_.writes, *local->variable) == 0)
        compiled_.writes.push_back(*local->variable);
}

void ExpressionCompiler::storeAttribute(const Tree& target, Register value) {
    Elements properties = propertiesMeantBy(target);
    if (properties.empty())
        unknown(target, "attribute", target.text);
    std::erase_if(properties, [](const Element* property) {
        return property->flag("isDerived") && Compiler::derivationOf(*property);
    });
    if (properties.empty())
        fail(target, "syntax", fmt::format("'{}' is derived, so it cannot be assigned to", target.text));
    const bool isOwn = target.is(Kind::Name) || target.parts[0].is(Kind::Self);
    const Register holder = isOwn ? self(target) : emit(target.parts[0]);
    const Register changed = callFeature(target.text, properties, {holder, value}, true);
    // An object changes in place. A data value gives a changed copy, which must go where it came from.
    const auto isOfObject = [](const Element* property) {
        return holderOf(*property)->is(Metaclass::Class) || holderOf(*property)->is(Metaclass::Interface);
    };
    if (std::ranges::all_of(properties, isOfObject))
        return;
    if (isOwn) {
        code_.move(holder, changed);
        return;
    }
    Elements classes;
    for (const Element* property : properties)
        if (isOfObject(property))
            classes.push_back(holderOf(*property));
    const Label after = code_.newLabel();
    if (!classes.empty())
        code_.jump(Opcode::JumpIfTrue, after, invoke(isInstance(classes), {holder}));
    store(target.parts[0], changed);
    code_.place(after);
}

void ExpressionCompiler::unknown(const Tree& at, std::string_view what, std::string_view name) {
    if (scope_.isTrial)
        fail(at, "unknown-name", name);
    std::vector<std::string> known;
    if (what == "name") {
        for (const Local& local : locals_)
            known.emplace_back(local.name);
        for (const Scope::Variable& variable : scope_.variables)
            known.push_back(variable.name);
    } else if (what != "type") {
        known = compiler_.registry().spellings();
        known.insert(known.end(),
                     {"collect", "select", "reject", "forAll", "exists", "sortedBy", "iterate", "sum"});
    }
    const auto suits = [&](const Element& element) {
        if (what == "name")
            return isInstanceSpecification(element) ||
                   (element.is(Metaclass::Property) && holderOf(element) && featureOfSelf({&element}));
        return element.is(Metaclass::Classifier)
                   ? what != "attribute"
                   : what != "type" && (element.is(Metaclass::Property) || element.is(Metaclass::Operation));
    };
    for (const Model* model = &compiler_.model(); model; model = model->library())
        for (const Element& element : model->elements())
            if (suits(element))
                known.emplace_back(element.name());
    const std::string_view last = name.substr(name.rfind(':') + 1);
    std::erase_if(known, [&](const std::string& other) { return other.empty() || other == name; });
    fail(at, "unknown-name", fmt::format("the {} '{}' is not known", what, name), didYouMean(last, known));
}

} // namespace fumlvm::expression
