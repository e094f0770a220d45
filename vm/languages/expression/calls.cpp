// Calls and navigation. Types are known only when the code runs, so a feature is found by its name
// now, and by its holder's type then.

#include "vm/actions/actions.h"
#include "vm/languages/expression/alh.h"
#include "vm/languages/expression/collection_natives.h"
#include "vm/languages/expression/compiler.h"
#include "vm/languages/expression/dialects/functions.h"
#include "vm/languages/expression/natives.h"
#include "vm/languages/expression/state_test.h"
#include "vm/model/uml.h"

#include <fmt/core.h>

#include <algorithm>
#include <numbers>

namespace fumlvm::expression {
namespace {

Elements holdersOf(const Elements& features) {
    Elements holders;
    for (const Element* feature : features)
        holders.push_back(holderOf(*feature));
    return holders;
}

/// Which output is the value of a call: the return parameter, or else the first.
std::size_t resultPositionOf(const Element& signature) {
    const Elements outputs = outputsOf(signature);
    const auto found = std::ranges::find_if(
        outputs, [](const Element* output) { return directionOf(*output) == Direction::Return; });
    return found == outputs.end() ? 0 : static_cast<std::size_t>(found - outputs.begin());
}

bool isEquality(std::string_view name, std::size_t arguments) {
    return arguments == 2 && (name == "=" || name == "equals");
}

/// These search by `=`, so 1 m is among [100 cm].
bool isSearch(std::string_view name, std::size_t arguments) {
    return arguments == 2 && (name == "includes" || name == "excludes" || name == "count");
}

/// The functions that the language has whatever the libraries declare.
bool isBuiltIn(std::string_view name, std::size_t arguments) {
    return isEquality(name, arguments) || isSearch(name, arguments) ||
           (arguments == 2 && isListed(name, "get includingAll symmetricDifference")) ||
           (name == "oclIsUndefined" && arguments == 1) || (name == "now" && arguments == 0) ||
           ((name == "min" || name == "max") && arguments > 2);
}

bool isTypeTest(std::string_view name) {
    return name == "oclIsKindOf" || name == "oclIsTypeOf" || name == "oclAsType";
}

bool isStateTest(std::string_view name) {
    return name == "inState" || name == "oclIsInState" || name == "oclInState";
}

bool isSurelySingle(const Tree& tree) {
    return tree.is(Tree::Kind::Self) || tree.is(Tree::Kind::String) || tree.is(Tree::Kind::Suffix) ||
           tree.constant.isSingle();
}

} // namespace

const Element* resultParameterOf(const Element& signature) {
    const Elements outputs = outputsOf(signature);
    return outputs.empty() ? nullptr : outputs[resultPositionOf(signature)];
}

bool ExpressionCompiler::isFunction(std::string_view name, std::size_t arguments) {
    return isBuiltIn(name, arguments) || (isFold(name) && arguments == 1) ||
           compiler_.overloads(name, arguments);
}

bool ExpressionCompiler::takesSequence(std::string_view name, std::size_t arguments) {
    return isBuiltIn(name, arguments) || (isFold(name) && arguments == 1) ||
           std::ranges::any_of(compiler_.registry().spelt(name), [&](const NativeBehavior* overload) {
               return overload->accepts.size() == arguments &&
                      (overload->accepts[0] & sortOf(ValueKind::List)) != 0;
           });
}

Register ExpressionCompiler::function(const Tree& at, std::string_view name, const Operands& arguments) {
    const std::size_t count = arguments.size();
    if (isFold(name) && count == 1)
        return fold(at, name, {static_cast<Register>(arguments[0])});
    if (isBuiltIn(name, count))
        return builtIn(at, name, arguments);
    if (const Routine* routine = compiler_.overloads(name, count))
        return code_.call(*routine, count == 0 ? Operands{CodeBuilder::context} : arguments);
    const std::vector<const NativeBehavior*> others = compiler_.registry().spelt(name);
    if (others.empty())
        unknown(at, "function", name);
    const std::size_t source = at.is(Kind::Call) || others.front()->accepts.empty() ? 0 : 1;
    const std::size_t wanted = others.front()->accepts.size() - source;
    fail(at, "unknown-name",
         fmt::format("'{}' takes {} argument{}, not {}", name, wanted, wanted == 1 ? "" : "s",
                     count - source));
}

Register ExpressionCompiler::builtIn(const Tree& at, std::string_view name, const Operands& arguments) {
    if (isEquality(name, arguments.size()))
        return invoke(equality(compiler_.registry().spelt(name)), arguments);
    if (isSearch(name, arguments.size())) {
        const Register count = invoke(occurrences(compiler_.registry().spelt("=")), arguments);
        const Register zero = code_.constant(Value::integer(0));
        return name == "count" ? count : function(at, name == "includes" ? "<" : "=", {zero, count});
    }
    if (name == "get")
        return invoke(itemAt(0), arguments);
    if (name == "includingAll" || name == "symmetricDifference") {
        const bool isAll = name == "includingAll";
        const Register both =
            isAll ? copyOf(static_cast<Register>(arguments[0])) : invoke(withoutAny(), arguments);
        append(both, isAll ? static_cast<Register>(arguments[1])
                           : invoke(withoutAny(), {arguments[1], arguments[0]}));
        return both;
    }
    if (name == "oclIsUndefined")
        return invoke(equality({}), {arguments[0], code_.constant({})});
    if (name == "now") {
        const Register seconds = invoke(clock(), {});
        std::optional<Native> unit = compiler_.registry().suffix("s");
        return unit ? invoke(std::move(*unit), {seconds}) : seconds;
    }
    auto extreme = static_cast<Register>(arguments[0]);
    for (const std::uint32_t other : std::span(arguments).subspan(1))
        extreme = function(at, name, {extreme, other});
    return extreme;
}

/// A model's own behavior hides a library function of that spelling, unless it is only a signature.
const Element* ExpressionCompiler::findBehavior(const Tree& tree) {
    const bool isSpelt = isFunction(tree.text, tree.parts.size());
    return findInModel(tree, tree.text, [&](const Element& element) {
        if (!element.is(Metaclass::Behavior) || inputsOf(element).size() != tree.parts.size())
            return false;
        return !isSpelt || !element.is(Metaclass::OpaqueBehavior) || !bodyOf(element).empty();
    });
}

Register ExpressionCompiler::call(const Tree& tree) {
    const std::size_t count = tree.parts.size();
    if (std::ranges::count(tree.parts, Kind::Declaration, &Tree::kind) > 0)
        return dataValue(tree, typeNamed(tree, tree.text));
    if (const std::optional<Register> value =
            implicitMember(tree, operationsNamed(tree.text, count), tree.parts))
        return *value;
    if (isTypeTest(tree.text))
        return typeTest(tree, implicitItems_.empty() ? self(tree) : implicitItems_.back(), tree.parts);
    if (isStateTest(tree.text) && !findBehavior(tree))
        return stateTest(tree, implicitItems_.empty() ? self(tree) : implicitItems_.back(), tree.parts);
    Operands arguments = emitAll(tree.parts);
    const Element* type = count == 1 && !isFunction(tree.text, 1) ? findType(tree, tree.text) : nullptr;
    if (const Element* behavior = type ? nullptr : findBehavior(tree)) {
        compiled_.usesContext = compiled_.usesContext || scope_.context;
        arguments.insert(arguments.begin(), CodeBuilder::context);
        return typed(tree, typeOfFeatures({behavior}),
                     callRoutine(code_, compiler_.behavior(*behavior), *behavior, arguments));
    }
    const std::string_view name = std::string_view(tree.text).substr(tree.text.starts_with("std::") ? 5 : 0);
    if (const std::optional<Register> value = foreignCall(tree, name, tree.parts, arguments))
        return *value;
    if (count > 0 && isFunction(name, count))
        return ofCollection(tree, name, arguments);
    if (const Element* empty =
            count == 0 && !isFunction(name, 0) && implicitItems_.empty() ? findType(tree, name) : nullptr)
        return dataValue(tree, *empty);
    if (type && (compiler_.conversion(type) || type->is(Metaclass::PrimitiveType)))
        return fitted(static_cast<Register>(arguments[0]), type);
    if (type)
        return invoke(cast(*type), arguments);
    // A kind has the constructors of Quantity: Length(10, 0.001, Unit('m')).
    if (const Element* kind =
            count > 1 && !isFunction(tree.text, count) ? findType(tree, tree.text) : nullptr;
        compiler_.conversion(kind) && isFunction("Quantity", count))
        return fitted(function(tree, "Quantity", arguments), kind);
    if (!isFunction(tree.text, count) && !implicitItems_.empty() && isFunction(tree.text, count + 1))
        arguments.insert(arguments.begin(), implicitItems_.back());
    else if (!isFunction(tree.text, count))
        refuseArguments(tree, count);
    return function(tree, tree.text, arguments);
}

/// `Point(x: 1, y: 2)`, as a data value is printed. The attributes that it leaves out have no value.
Register ExpressionCompiler::dataValue(const Tree& tree, const Element& type) {
    if ((!type.is(Metaclass::DataType) && !type.is(Metaclass::Signal)) || type.is(Metaclass::PrimitiveType) ||
        type.is(Metaclass::Enumeration) || type.flag("isAbstract"))
        fail(tree, "syntax", fmt::format("'{}' is no data type or signal that has instances", tree.text));
    const Elements attributes = attributesOf(type);
    const Register value = code_.call(compiler_.instance(type, false), {CodeBuilder::context});
    for (const Tree& slot : tree.parts) {
        if (!slot.is(Kind::Declaration) || std::ranges::count(tree.parts, slot.text, &Tree::text) > 1)
            fail(slot, "syntax", "each value needs the name of an attribute of its own",
                 "write Point(x: 1, y: 2)");
        const auto attribute = std::ranges::find(attributes, slot.text, &Element::name);
        if (attribute == attributes.end())
            unknown(slot, "attribute", slot.text);
        const Element* wanted = (*attribute)->ref("type");
        code_.move(value, code_.call(compiler_.writer(**attribute),
                                     {value, fitted(emit(slot.parts[0], wanted), wanted)}));
        code_.releaseFrom(value + 1);
    }
    return value;
}

/// Throws if the model has a behavior or operation of that name, which then takes other arguments.
void ExpressionCompiler::refuseArguments(const Tree& tree, std::size_t count) {
    for (const Element* element : compiler_.index().named(tree.text)) {
        if (!element->is(Metaclass::Operation) && !(element->is(Metaclass::Behavior) && tree.is(Kind::Call)))
            continue;
        if (const std::size_t wanted = inputsOf(*element).size(); wanted != count)
            fail(tree, "unknown-name",
                 fmt::format("'{}' takes {} argument{}, not {}", tree.text, wanted, wanted == 1 ? "" : "s",
                             count));
    }
}

Register ExpressionCompiler::callRoutine(CodeBuilder& code, const Routine& routine, const Element& signature,
                                         const Operands& operands) {
    const Register first = code.call(routine, operands);
    return routine.outputs == 0 ? code.constant({})
                                : static_cast<Register>(first + resultPositionOf(signature));
}

Register ExpressionCompiler::typeTest(const Tree& at, Register value, Trees arguments) {
    if (arguments.size() != 1 || !arguments[0].is(Kind::Name))
        fail(at, "syntax", fmt::format("'{}' takes the name of a type", at.text));
    const Element& type = typeNamed(arguments[0], arguments[0].text);
    if (at.text == "oclAsType")
        return invoke(cast(type), {value});
    return invoke(isInstance({&type}, at.text == "oclIsTypeOf" || at.text == "selectByType"), {value});
}

/// `inState('On::Heating')`, or in OCL's way without the quotes.
Register ExpressionCompiler::stateTest(const Tree& at, Register object, Trees arguments) {
    if (arguments.size() != 1)
        fail(at, "syntax", fmt::format("'{}' takes the name of a state", at.text), "write inState('Idle')");
    const Tree& name = arguments[0];
    const bool isWritten = name.is(Kind::String) || (name.is(Kind::Name) && !namesValue(name));
    if (!isWritten)
        return invoke(inState(compiler_.index()), {object, emit(name)});
    if (!namesStates(compiler_.index(), name.text))
        fail(name, "unknown-name", fmt::format("no state machine has a state '{}'", name.text),
             "check its spelling");
    return invoke(inState(compiler_.index()), {object, code_.constant(compiler_.string(name.text))});
}

Register ExpressionCompiler::allInstances(const Element& classifier) {
    if (!classifier.is(Metaclass::Enumeration))
        return invoke(actions::readExtent(classifier, compiler_.registry().singletons()), {});
    const Register literals = code_.constant({});
    for (const Element* literal : classifier.refs("ownedLiteral")) {
        append(literals, code_.constant(Value::literal(*literal)));
        code_.releaseFrom(literals + 1);
    }
    return literals;
}

/// `Math.sin(x)`, `System.out.println(x)`, `Color.red` and `Car.allInstances()`, whose source is no value.
std::optional<Register> ExpressionCompiler::staticMember(const Tree& tree) {
    const Tree& source = tree.parts[0];
    const bool isStream =
        source.is(Kind::Navigation) && source.text == "out" && source.parts[0].text == "System";
    if (!isStream && (!source.is(Kind::Name) || namesValue(source)))
        return std::nullopt;
    if (isHelperCall(tree))
        return helperCall(tree);
    const Trees arguments = Trees(tree.parts).subspan(1);
    const bool isLog = source.text == "console" && tree.text == "log";
    const bool isMath = source.text == "Math" || source.text == "math";
    if (isLog || (tree.is(Kind::Method) && (isMath || isStream))) {
        const std::string name = isLog ? "println" : tree.text;
        const Operands operands = emitAll(arguments);
        for (const std::string& spelling : {"math." + name, name})
            if (const std::optional<Register> value = foreignCall(tree, spelling, arguments, operands))
                return value;
        return function({.kind = Kind::Call, .offset = tree.offset}, name, operands);
    }
    if (isMath && (tree.text == "E" || tree.text == "e"))
        return code_.constant(Value::real(std::numbers::e));
    if (isMath)
        return modelValue(tree, tree.text, nullptr);
    const Element* type = isStream ? nullptr : findType(source, source.text);
    if (type && tree.text == "allInstances" && arguments.empty())
        return allInstances(*type);
    if (type && type->is(Metaclass::Enumeration) && tree.is(Kind::Navigation))
        return modelValue(tree, source.text + "::" + tree.text, type);
    return std::nullopt;
}

Register ExpressionCompiler::member(const Tree& tree) {
    if (const std::optional<Register> value = staticMember(tree))
        return *value;
    const Trees arguments = Trees(tree.parts).subspan(1);
    if (isTypeTest(tree.text))
        return typeTest(tree, emit(tree.parts[0]), arguments);
    if (tree.is(Kind::Method) && isStateTest(tree.text) &&
        operationsNamed(tree.text, arguments.size()).empty())
        return stateTest(tree, emit(tree.parts[0]), arguments);
    const Operands operands = emitAll(tree.parts);
    const Elements features =
        tree.is(Kind::Method) ? operationsNamed(tree.text, arguments.size()) : propertiesNamed(tree.text);
    const std::string method = "." + tree.text;
    const bool isForeign = findForeignFunction(dialect_, method, operands.size()) != nullptr;
    if (features.empty() && !isForeign && !isFunction(tree.text, operands.size())) {
        if (tree.is(Kind::Navigation))
            unknown(tree, "attribute", tree.text);
        refuseArguments(tree, arguments.size());
        return function(tree, tree.text, operands);
    }
    if (!isForeign && !takesSequence(tree.text, operands.size()))
        return memberOfEach(tree, features, operands);
    const auto ofWhole = [&] {
        if (const std::optional<Register> value = foreignCall(tree, method, tree.parts, operands))
            return *value;
        return ofCollection(tree, isSurelyMany(tree.parts[0]) ? arrowSpelling(tree) : tree.text, operands);
    };
    if (features.empty())
        return ofWhole();

    // `cars.length` reads each car's attribute, and `names.length` counts the names.
    const Register value = code_.constant({});
    const Register first = code_.allocate();
    const Label each = code_.newLabel();
    const Label after = code_.newLabel();
    code_.operate(Opcode::Head, first, static_cast<Register>(operands[0]));
    if (tree.is(Kind::Navigation))
        code_.jump(Opcode::JumpIfEmpty, after, first);
    code_.jump(Opcode::JumpIfTrue, each, invoke(isInstance(holdersOf(features)), {first}));
    code_.move(value, ofWhole());
    code_.jump(Opcode::Jump, after);
    code_.place(each);
    code_.move(value, memberOfEach(tree, features, operands));
    code_.place(after);
    const bool isOfSelf = tree.parts[0].is(Kind::Self);
    return typed(tree, isOfSelf ? typeOfMember(tree) : StaticType::Unknown, value);
}

bool ExpressionCompiler::isSurelyMany(const Tree& tree) {
    const Elements properties = propertiesMeantBy(tree);
    const auto isMany = [](const Element* property) { return multiplicityOf(*property).upper > 1; };
    return isCollection(typeOf(tree)) || (!properties.empty() && std::ranges::all_of(properties, isMany));
}

/// OCL's implicit collect.
Register ExpressionCompiler::memberOfEach(const Tree& tree, const Elements& features, Operands operands) {
    if (isSurelySingle(tree.parts[0]))
        return callFeature(tree.text, features, operands);
    const Register values = code_.constant({});
    forEachItem(static_cast<Register>(operands[0]), [&](Register item) {
        operands[0] = item;
        append(values, callFeature(tree.text, features, operands));
    });
    return values;
}

/// A feature without a source is that of the innermost implicit iterator that has it, or else of self.
std::optional<Register> ExpressionCompiler::implicitMember(const Tree& tree, const Elements& features,
                                                           Trees arguments) {
    std::vector<Register> sources = implicitItems_;
    if (featureOfSelf(features))
        sources.insert(sources.begin(), self(tree));
    else if (tree.is(Kind::Call) && isFunction(tree.text, arguments.size()))
        return std::nullopt;
    if (features.empty() || sources.empty())
        return std::nullopt;
    const Register source = sources.size() == 1 ? sources.front() : copyOf(sources.front());
    for (const Register item : std::span(sources).subspan(1)) {
        const Label after = code_.newLabel();
        code_.jump(Opcode::JumpIfFalse, after, invoke(isInstance(holdersOf(features)), {item}));
        code_.move(source, item);
        code_.place(after);
    }
    Operands operands = emitAll(arguments);
    operands.insert(operands.begin(), source);
    return callFeature(tree.text, features, operands);
}

Register ExpressionCompiler::callFeature(std::string_view name, Elements features, const Operands& operands,
                                         bool writes) {
    // Self has its classifier's features, unless a specialization has one of that name too.
    if (const Element* own = operands[0] == CodeBuilder::context ? featureOfSelf(features) : nullptr) {
        std::erase_if(features, [&](const Element* feature) {
            return feature != own && !conformsTo(*holderOf(*feature), *scope_.context);
        });
        if (features.size() == 1)
            return code_.call(routineFor(*own, writes), operands);
    }
    const std::size_t inputs = operands.size() - 1;
    const Routine* fallback = writes ? nullptr : compiler_.overloads(name, operands.size());
    if (features.empty())
        return code_.call(*fallback, operands);
    Routine& dispatch = compiler_.addRoutine(Routine::Kind::Dispatch, features.front(), inputs, 1);
    for (const Element* feature : features)
        dispatch.methods.push_back({holderOf(*feature), &routineFor(*feature, writes)});
    dispatch.fallback = fallback && fallback->outputs == 1
                            ? fallback
                            : &compiler_.addNative(missingFeature(std::string(name)), inputs, 1, true);
    return code_.call(dispatch, operands);
}

/// A routine with one output, as the methods of one Dispatch must be alike.
const Routine& ExpressionCompiler::routineFor(const Element& feature, bool writes) {
    if (feature.is(Metaclass::Property))
        return writes ? compiler_.writer(feature) : compiler_.reader(feature);
    const Routine& operation = compiler_.operation(feature);
    CodeBuilder code(scope_.site ? scope_.site : scope_.element, operation.inputs);
    Operands operands;
    for (Index i = 0; i <= operation.inputs; ++i)
        operands.push_back(i);
    code.returnValues({callRoutine(code, operation, feature, operands)});
    return compiler_.addCode(code.finish(), &feature, operation.inputs, 1);
}

} // namespace fumlvm::expression
