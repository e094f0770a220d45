// Routines that give values: literals, instances, defaults and derived attributes.

#include "vm/actions/actions.h"
#include "vm/compile/code_builder.h"
#include "vm/compile/structure/compiler.h"
#include "vm/compile/structure/distributions.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace fumlvm {
namespace {

constexpr Register self = CodeBuilder::context;

Error malformed(const Element& literal, std::string_view wanted) {
    return {"syntax", fmt::format("'{}' is not {}", literal.text("value").value_or(""), wanted),
            "correct the literal's value", literal.location()};
}

/// The type of the element that a specification gives its values to, or null.
const Element* expectedTypeOf(const Element& specification) {
    const Element* holder = specification.owner();
    if (holder && holder->is(Metaclass::Slot))
        holder = holder->ref("definingFeature");
    else if (holder && holder->is(Metaclass::ValueSpecificationAction))
        holder = holder->ref("result");
    return holder ? holder->ref("type") : nullptr;
}

/// Whether an instance of `from` would, through its attributes, contain one of `to`.
bool contains(const Element& from, const Element& to) {
    Elements reached{&from};
    for (std::size_t i = 0; i < reached.size() && reached[i] != &to; ++i)
        for (const Type type({reached[i]}); const Element* attribute : type.attributes())
            if (const Element* part = attribute->ref("type"); part && std::ranges::count(reached, part) == 0)
                reached.push_back(part);
    return std::ranges::count(reached, &to) > 0;
}

/// Writes code that makes an instance from values for some of its properties.
class InstanceBuilder {
public:
    InstanceBuilder(Compiler& compiler, CodeBuilder& code) : compiler_(compiler), code_(code) {}

    void set(const Element& property, Register values) {
        (associationOf(property) ? ends_ : attributes_).emplace_back(&property, values);
    }

    Register build(const Elements& classifiers) {
        Elements attributes;
        Operands operands{self};
        for (const auto& [attribute, values] : attributes_) {
            attributes.push_back(attribute);
            operands.push_back(values);
        }
        const Register instance = code_.call(compiler_.constructor(classifiers, attributes), operands);
        for (const auto& [end, values] : ends_)
            code_.call(compiler_.writer(*end), {instance, values});
        return instance;
    }

private:
    Compiler& compiler_;
    CodeBuilder& code_;
    std::vector<std::pair<const Element*, Register>> attributes_;
    std::vector<std::pair<const Element*, Register>> ends_;
};

Register emitValue(Compiler& compiler, CodeBuilder& code, const Element& specification) {
    const std::optional<Value> literal = compiler.literal(specification);
    return literal ? code.constant(*literal) : code.call(compiler.value(specification), {self});
}

Register emitConversion(Compiler& compiler, CodeBuilder& code, const Element* type, Register values) {
    const Routine* fit = compiler.conversion(type);
    return fit ? code.call(*fit, {self, values}) : values;
}

Register emitSlot(Compiler& compiler, CodeBuilder& code, const Element& slot) {
    const Register values = code.constant({});
    for (const Element* value : slot.refs("value")) {
        code.operate(Opcode::Append, values, values, emitValue(compiler, code, *value));
        code.releaseFrom(values + 1);
    }
    return emitConversion(compiler, code, required(slot, "definingFeature").ref("type"), values);
}

Value primitivePlaceholder(Compiler& compiler, const Element* type) {
    for (const Element* ancestor : type ? ancestorsOf(*type) : Elements()) {
        if (ancestor->name() == "Boolean")
            return Value::boolean(false);
        if (ancestor->name() == "Integer")
            return Value::integer(0);
        if (ancestor->name() == "Real")
            return Value::real(0);
        if (ancestor->name() == "UnlimitedNatural")
            return Value::natural(0);
    }
    return compiler.string("");
}

/// A library's type keeps its number in its first attribute, and has defaults for the others.
Register emitNativePlaceholder(Compiler& compiler, CodeBuilder& code, const Element& type) {
    InstanceBuilder builder(compiler, code);
    for (const Element* ancestor : ancestorsOf(type)) {
        const Element* first = ancestor->ref("ownedAttribute");
        if (!first || !ancestor->document().path.empty())
            continue;
        const Register values = code.constant({});
        const Register zero = code.call(compiler.placeholder(first->ref("type")), {self});
        for (auto count = std::max<std::int64_t>(multiplicityOf(*first).lower, 1); count > 0; --count)
            code.operate(Opcode::Append, values, values, zero);
        builder.set(*first, values);
        break;
    }
    return builder.build({&type});
}

/// Modelling tools keep what is typed as the default of an untyped attribute in a LiteralString.
std::optional<Value> untypedDefault(const Element& specification, std::string_view text) {
    const Element* holder = specification.owner();
    if (!holder || !holder->is(Metaclass::Property) || holder->ref("type") || specification.ref("type"))
        return std::nullopt;
    if (text == "true" || text == "false")
        return Value::boolean(text == "true");
    if (const std::optional<std::int64_t> number = parseInteger(text))
        return Value::integer(*number);
    const std::optional<double> number = parseReal(text);
    return number && std::isfinite(*number) ? std::optional(Value::real(*number)) : std::nullopt;
}

} // namespace

const Routine* Compiler::ownConversion(const Element& specification) {
    // Only a model's own types can say what a number means; the library's would just refuse it.
    const Element* type = specification.is(Metaclass::InstanceValue) ? nullptr : specification.ref("type");
    return type && !type->document().path.empty() ? conversion(type) : nullptr;
}

std::optional<Value> Compiler::literal(const Element& specification) {
    return ownConversion(specification) ? std::nullopt : untypedLiteral(specification);
}

std::optional<Value> Compiler::untypedLiteral(const Element& specification) {
    const std::string_view text = specification.text("value").value_or("");
    const std::string_view digits = trim(text).empty() ? "0" : trim(text);
    switch (specification.metaclass()) {
    case Metaclass::LiteralNull: return Value();
    case Metaclass::LiteralString:
        if (std::optional<Value> value = untypedDefault(specification, trim(text)))
            return value;
        return isExpressionInString(specification) ? std::nullopt : std::optional(string(text));
    case Metaclass::LiteralBoolean:
        if (digits != "true" && digits != "false" && digits != "0")
            throw malformed(specification, "true or false");
        return Value::boolean(digits == "true");
    case Metaclass::LiteralInteger:
        if (const std::optional<std::int64_t> number = parseInteger(digits))
            return Value::integer(*number);
        throw malformed(specification, "a 64-bit Integer");
    case Metaclass::LiteralReal:
        if (const std::optional<double> number = parseReal(digits))
            return Value::real(*number);
        throw malformed(specification, "a Real");
    case Metaclass::LiteralUnlimitedNatural:
        if (const auto number = digits == "*" ? Value::unlimited : parseInteger(digits);
            number >= Value::unlimited)
            return Value::natural(*number);
        throw malformed(specification, "a natural number or *");
    case Metaclass::InstanceValue:
        if (const Element& instance = required(specification, "instance");
            instance.is(Metaclass::EnumerationLiteral))
            return Value::literal(instance);
        return std::nullopt;
    default: return std::nullopt;
    }
}

bool Compiler::isExpressionInString(const Element& specification) {
    const Element* type =
        ownConversion(specification) ? specification.ref("type") : expectedTypeOf(specification);
    if (!type || !specification.is(Metaclass::LiteralString) ||
        trim(specification.text("value").value_or("")).empty())
        return false;
    const bool isAction = specification.owner()->is(Metaclass::Action);
    const bool isNumeric = type == registry_.type("Integer") || type == registry_.type("Real");
    return conversion(type) || (!isAction && (isNumeric || type == registry_.type("Boolean")));
}

const Element* Compiler::derivationOf(const Element& property) {
    const Element* specification = property.ref("defaultValue");
    const bool isBlank = specification && specification->is(Metaclass::OpaqueExpression) &&
                         bodyOf(*specification).empty() && !specification->ref("behavior");
    return isBlank ? nullptr : specification;
}

bool Compiler::isDerived(const Element& property) {
    const Element* derivation = property.flag("isDerived") ? derivationOf(property) : nullptr;
    return derivation &&
           (derivation->is(Metaclass::OpaqueExpression) || !structure().index().isBound(property));
}

const Routine& Compiler::value(const Element& specification) {
    const Element* instance =
        specification.is(Metaclass::InstanceValue) ? specification.ref("instance") : nullptr;
    if (instance && instance->metaclass() == Metaclass::InstanceSpecification)
        return value(*instance);
    const bool isInstance = specification.metaclass() == Metaclass::InstanceSpecification;
    return deferred(Purpose::Value, &specification, Routine::Kind::Code, 0, 1, [=, this](Routine& routine) {
        isInstance ? buildInstanceValue(routine) : buildValue(routine);
    });
}

void Compiler::buildValue(Routine& routine) {
    const Element& specification = *routine.element;
    const Element* behavior = enclosing(specification, Metaclass::Behavior);
    const Element* context = behavior ? contextOf(*behavior) : nullptr;
    const Scope scope{.element = &specification,
                      .context = context ? context : enclosing(specification, Metaclass::Classifier),
                      .site = specification.name().empty() ? specification.owner() : nullptr};
    CodeBuilder code(&specification, 0);
    Register result = 0;
    if (specification.is(Metaclass::EnumerationLiteral))
        result = code.constant(Value::literal(specification));
    else if (const std::optional<Value> constant = untypedLiteral(specification))
        result = code.constant(*constant);
    else if (specification.is(Metaclass::LiteralString))
        result = code.call(*expression(*specification.text("value"), scope).routine, {self});
    else if (specification.ref("behavior") && inputsOf(required(specification, "behavior")).empty())
        result = code.call(this->behavior(required(specification, "behavior")), {self});
    else if (specification.is(Metaclass::OpaqueExpression))
        result = code.call(*body(specification, scope, true).routine, {self});
    else if (const Element* inner = specification.ref("expr"))
        result = emitValue(*this, code, *inner);
    else
        throw Error("unsupported", fmt::format("{} cannot be evaluated", specification.label()),
                    "use a literal, an instance value or an opaque expression");
    if (const Routine* fit = ownConversion(specification))
        result = code.call(*fit, {self, result});
    code.returnValues({result});
    routine.code = code.finish();
}

void Compiler::buildInstanceValue(Routine& routine) {
    const Element& instance = *routine.element;
    const Element* specification = instance.ref("specification");
    const Element* classifier =
        specification ? instance.ref("classifier") : &required(instance, "classifier");
    CodeBuilder code(&instance, 0);
    // A data value is made once in a run, so that each evaluation has the same sources of uncertainty.
    const bool isShared = !classifier || !classifier->is(Metaclass::Class);
    if (isShared) {
        const Register known = code.call(addNative(actions::recall(sharedValues_), 0, 1), {self});
        const CodeBuilder::Label make = code.newLabel();
        code.jump(Opcode::JumpIfEmpty, make, known);
        code.returnValues({known});
        code.place(make);
    }
    Register result = 0;
    if (specification && instance.refs("slot").empty() && isShared) {
        result = emitConversion(*this, code, classifier, emitValue(*this, code, *specification));
    } else {
        InstanceBuilder builder(*this, code);
        for (const Element* slot : instance.refs("slot"))
            builder.set(required(*slot, "definingFeature"), emitSlot(*this, code, *slot));
        required(instance, "classifier");
        result = builder.build(instance.refs("classifier"));
    }
    if (isShared)
        code.call(addNative(actions::remember(sharedValues_++), 1, 0), {self, result});
    code.returnValues({result});
    routine.code = code.finish();
}

const Routine& Compiler::constructor(const Elements& classifiers, const Elements& attributes) {
    for (const Element* classifier : classifiers)
        instantiates(*classifier);
    std::optional<Native> native = registry_.constructorOf(*classifiers.front(), attributes);
    Routine& routine = addRoutine(Routine::Kind::Native, classifiers.front(), attributes.size(), 1);
    routine.native = native ? std::move(*native) : actions::create(classifiers, attributes);
    return routine;
}

const Routine& Compiler::instance(const Element& classifier, bool withDefaults) {
    const auto build = [=, this, &classifier](Routine& routine) {
        CodeBuilder code(&classifier, 0);
        // The new instance is the context of its default values, so one can use those before it.
        code.move(self, InstanceBuilder(*this, code).build({&classifier}));
        const Type type({&classifier});
        for (const Element* attribute : withDefaults ? type.attributes() : Elements()) {
            const Element* initial = attribute->flag("isDerived") ? nullptr : derivationOf(*attribute);
            if (const Routine* source = distributedValue(*this, *attribute))
                code.move(self, code.call(writer(*attribute), {self, code.call(*source, {self})}));
            else if (initial)
                code.move(self, code.call(writer(*attribute), {self, emitValue(*this, code, *initial)}));
            code.releaseFrom(self + 1);
        }
        code.returnValues({self});
        routine.code = code.finish();
    };
    return deferred(withDefaults ? Purpose::Defaults : Purpose::Instance, &classifier, Routine::Kind::Code, 0,
                    1, build);
}

const Routine& Compiler::placeholder(const Element* type) {
    return deferred(Purpose::Placeholder, type, Routine::Kind::Code, 0, 1, [=, this](Routine& routine) {
        CodeBuilder code(type, 0);
        InstanceBuilder builder(*this, code);
        if (type && type->is(Metaclass::Enumeration)) {
            code.returnValues({code.constant(Value::literal(required(*type, "ownedLiteral")))});
        } else if (type && registry_.constructorOf(*type, {})) {
            code.returnValues({emitNativePlaceholder(*this, code, *type)});
        } else if (!type || type->is(Metaclass::PrimitiveType) || type->is(Metaclass::Unresolved)) {
            code.returnValues({code.constant(primitivePlaceholder(*this, type))});
        } else {
            for (const Type layout({type}); const Element* attribute : layout.attributes())
                if (const Element* part = attribute->ref("type"); !part || !contains(*part, *type))
                    builder.set(*attribute, code.call(placeholder(part), {self}));
            code.returnValues({builder.build({type})});
        }
        routine.code = code.finish();
    });
}

const Routine& Compiler::reader(const Element& property) {
    if (!isDerived(property))
        return deferred(Purpose::Reader, &property, Routine::Kind::Native, 0, 1, [&](Routine& routine) {
            routine.native = structure().withSubsets(property, actions::readFeature(property));
            routine.takesContext = true;
        });
    return deferred(Purpose::Reader, &property, Routine::Kind::Code, 0, 1,
                    [this, &property](Routine& routine) {
                        routine.addsDepth = false; // Its derivation does.
                        CodeBuilder code(&property, 0);
                        const Register values = emitValue(*this, code, *derivationOf(property));
                        code.returnValues({emitConversion(*this, code, property.ref("type"), values)});
                        routine.code = code.finish();
                    });
}

const Routine& Compiler::writer(const Element& property) {
    const Routine* fit = conversion(property.ref("type"));
    return deferred(Purpose::Writer, &property, Routine::Kind::Native, 1, 1, [&](Routine& routine) {
        routine.takesContext = true;
        routine.native = structure().followEdits(property, actions::addFeatureValue(property, true), true);
        if (!fit)
            return;
        routine.native.fastPath = {};
        routine.native.function = [fit, write = routine.native.function](Call& call) {
            static constexpr std::array<std::uint32_t, 2> both{0, 1};
            std::array<Value, 2> arguments{call[0], Value()};
            Call fitting(call.world(), call.site(), &call[1], std::span(both).first(1), &arguments[1]);
            fit->native.function(fitting);
            Call writing(call.world(), call.site(), arguments.data(), both, &call.result());
            write(writing);
        };
    });
}

} // namespace fumlvm
