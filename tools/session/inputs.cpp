#include "tools/session/inputs.h"

#include "library/quantities/natives/measurement.h"
#include "tools/session/entries.h"
#include "tools/session/notation.h"
#include "vm/compile/structure/compiler.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace {

using Part = InputRecipe::Part;

constexpr int deepestInput = 64;

/// The kind of a primitive type's or enumeration's values; None for any other type.
ValueKind kindOf(const Element* type) {
    constexpr std::array<std::pair<std::string_view, ValueKind>, 5> primitives{{
        {"Boolean", ValueKind::Boolean},
        {"Integer", ValueKind::Integer},
        {"Real", ValueKind::Real},
        {"UnlimitedNatural", ValueKind::Natural},
        {"String", ValueKind::String},
    }};
    if (type && type->is(Metaclass::Enumeration))
        return ValueKind::Literal;
    for (const Element* ancestor : type ? ancestorsOf(*type) : Elements())
        for (const auto& [name, kind] : primitives)
            if (ancestor->is(Metaclass::PrimitiveType) && ancestor->name() == name)
                return kind;
    return ValueKind::None;
}

/// Whether the type says nothing that a value could be held to.
bool isOpen(const Element* type) {
    return !type || !type->is(Metaclass::Classifier) ||
           (type->is(Metaclass::DataType) && kindOf(type) == ValueKind::None && attributesOf(*type).empty());
}

Multiplicity boundsOf(const Element& target) {
    return target.flag("isStream") ? Multiplicity{0, Multiplicity::unlimited} : multiplicityOf(target);
}

std::size_t positionOf(std::string_view name, const std::vector<std::string>& names,
                       const std::string& what) {
    const auto found = std::ranges::find(names, name);
    if (found == names.end())
        throw Error("bad-input", fmt::format("there is no {} '{}'", what, name),
                    choicesFor(name, names, what + "s"));
    return static_cast<std::size_t>(found - names.begin());
}

/// The values that need no compiler.
std::optional<Value> simpleValue(std::string_view text) {
    if (const std::optional<std::int64_t> integer = parseInteger(text))
        return Value::integer(*integer);
    if (const std::optional<double> real = parseReal(text))
        return Value::real(*real);
    if (text == "true" || text == "false")
        return Value::boolean(text == "true");
    if (text == "*")
        return Value::natural(Value::unlimited);
    return std::nullopt;
}

Value literalOf(const Element& enumeration, std::string_view text) {
    Elements literals;
    std::vector<std::string> names;
    for (const Element* ancestor : ancestorsOf(enumeration))
        for (const Element* literal : ancestor->refs("ownedLiteral")) {
            if (text.ends_with("::" + literal->label()) &&
                ("::" + literal->qualifiedName()).ends_with(fmt::format("::{}", text)))
                return Value::literal(*literal);
            literals.push_back(literal);
            names.push_back(literal->label());
        }
    return Value::literal(*literals[positionOf(text, names, enumeration.label() + " literal")]);
}

bool isWords(std::string_view text) {
    const auto isLetter = [](unsigned char c) { return std::isalpha(c) != 0 || c >= 0x80; };
    return isLetter(text.front()) && text.find_first_of("()[]{}") == std::string_view::npos;
}

/// Turns the text of one input into a recipe.
class InputReader {
public:
    InputReader(Compiler& compiler, const Element& parameter) : compiler_(compiler), parameter_(parameter) {}

    InputRecipe given(std::string_view text) {
        const bool isText = kindOf(parameter_.ref("type")) == ValueKind::String;
        if (isText && (boundsOf(parameter_).upper <= 1 || !bracketedParts(trim(text), '[')))
            return recipeOf(parameter_, {{.constant = compiler_.string(text)}});
        return nested(text);
    }

    InputRecipe nested(std::string_view text) {
        return recipeOf(parameter_, partsOf(trim(text), parameter_.ref("type"), 0));
    }

    std::optional<InputRecipe> omitted(bool usesPlaceholder) {
        const Element* value = parameter_.ref("defaultValue");
        // Modelling tools keep whatever is typed as a default in a LiteralString, even nothing.
        if (value && value->is(Metaclass::LiteralString)) {
            const std::string_view text = value->text("value").value_or("");
            if (!text.empty() || kindOf(parameter_.ref("type")) == ValueKind::String)
                return given(text);
        } else if (value && !value->is(Metaclass::LiteralNull)) {
            return recipeOf(parameter_, {{.routine = &compiler_.value(*value)}});
        }
        if (usesPlaceholder)
            return InputRecipe{.target = &parameter_,
                               .parts = {{.routine = &compiler_.placeholder(parameter_.ref("type"))}},
                               .isChecked = false};
        return boundsOf(parameter_).lower == 0 ? std::optional(recipeOf(parameter_, {})) : std::nullopt;
    }

private:
    InputRecipe recipeOf(const Element& target, std::vector<Part> parts) {
        const Routine* conversion = parts.empty() ? nullptr : compiler_.conversion(target.ref("type"));
        return {.target = &target,
                .bounds = boundsOf(target),
                .kind = kindOf(target.ref("type")),
                .conversion = conversion,
                .parts = std::move(parts)};
    }

    std::vector<Part> partsOf(std::string_view text, const Element* type, int depth) {
        if (depth > deepestInput)
            throw Error("bad-input", fmt::format("it is nested more than {} deep", deepestInput));
        std::vector<Part> parts;
        if (const auto items = bracketedParts(text, '['))
            for (const std::string_view item : *items)
                parts.push_back(partOf(item, type, depth));
        else if (!text.empty() && (text != "(no value)" || kindOf(type) == ValueKind::String))
            parts.push_back(partOf(text, type, depth));
        return parts;
    }

    Part partOf(std::string_view text, const Element* type, int depth) {
        const ValueKind kind = kindOf(type);
        const std::optional<std::string> quoted = unquoted(text);
        if (kind == ValueKind::Literal)
            return {.constant = literalOf(*type, quoted ? *quoted : text)};
        if (quoted || kind == ValueKind::String)
            return {.constant = compiler_.string(quoted ? *quoted : text)};
        if (std::optional<Value> value = simpleValue(text))
            return {.constant = std::move(*value)};
        if (std::optional<Part> part = printedDataValue(text, type, depth))
            return std::move(*part);
        if (std::optional<Part> part = instanceOf(text, type, depth))
            return std::move(*part);
        try {
            return {
                .routine =
                    compiler_.expression(text, {.element = &parameter_, .site = &parameter_, .isTyped = true})
                        .routine};
        } catch (const Error&) {
            // A Unit is made from its text, which is how it is printed.
            if (type && type == compiler_.registry().type("Unit"))
                return {.constant = compiler_.string(text)};
            if (!isWords(text))
                throw;
            if (!isOpen(type))
                throw Error("bad-input", fmt::format("'{}' is not a value of type {}", text, type->label()));
            return {.constant = compiler_.string(text)};
        }
    }

    /// `{x = 1}`, or `Point{x = 1}` where the declared type is absent or more general.
    std::optional<Part> instanceOf(std::string_view text, const Element* type, int depth) {
        const std::size_t brace = std::min(text.find('{'), text.size());
        const auto slots = bracketedParts(text.substr(brace), '{');
        if (slots && brace > 0)
            type = classifierNamed(trim(text.substr(0, brace)));
        if (!slots || (brace > 0 && !type))
            return std::nullopt;
        if (!type || !type->is(Metaclass::Classifier) || kindOf(type) != ValueKind::None)
            throw Error("bad-input", "braces need a class, data type or signal", "name one: Point{x = 1}");
        if (type->flag("isAbstract") || type->is(Metaclass::Interface))
            throw Error("bad-input", fmt::format("{} is abstract", type->label()),
                        "name one of its specializations before the brace");
        Part part{.routine = hasInternalStructure(*type) ? &compiler_.structure().builder(*type)
                                                         : &compiler_.instance(*type, true)};
        for (const std::string_view slot : *slots)
            addAttribute(part, *type, slot, depth);
        return part;
    }

    /// `Point(x: 1)`. What is printed leaves out the attributes that have no value, so none gets its default.
    std::optional<Part> printedDataValue(std::string_view text, const Element* declared, int depth) {
        const std::size_t bracket = std::min(text.find('('), text.size());
        const std::string_view name = text.substr(0, bracket);
        const Element* type = declared && declared->name() == name ? declared : classifierNamed(name);
        if (!type || (!type->is(Metaclass::DataType) && !type->is(Metaclass::Signal)) || isOpen(type) ||
            kindOf(type) != ValueKind::None || type->flag("isAbstract") || compiler_.conversion(type))
            return std::nullopt;
        const auto slots = bracketedParts(text.substr(bracket), '(');
        if (!slots || (!slots->empty() && slots->front().find(": ") == std::string_view::npos))
            return std::nullopt;
        Part part{.routine = &compiler_.instance(*type, false)};
        for (const std::string_view slot : *slots)
            addAttribute(part, *type, slot, depth);
        return part;
    }

    void addAttribute(Part& instance, const Element& type, std::string_view slot, int depth) {
        const std::size_t sign = slot.find_first_of("=:");
        if (sign == std::string_view::npos)
            throw Error("bad-input", fmt::format("'{}' is not of the form attribute = value", slot));
        const Elements attributes = attributesOf(type);
        const std::string_view name = trim(slot.substr(0, sign));
        const Element& attribute =
            *attributes[positionOf(unquoted(name).value_or(std::string(name)), distinctNames(attributes),
                                   type.label() + " attribute")];
        if (std::ranges::count(instance.attributes, &attribute, &InputRecipe::target) > 0)
            throw Error("bad-input", fmt::format("the attribute '{}' is given twice", name));
        instance.attributes.push_back(
            recipeOf(attribute, partsOf(trim(slot.substr(sign + 1)), attribute.ref("type"), depth + 1)));
        instance.attributes.back().writer = &compiler_.writer(attribute);
    }

    const Element* classifierNamed(std::string_view name) {
        const Elements& named = compiler_.index().named(name);
        const auto found =
            std::ranges::find_if(named, [](const Element* each) { return each->is(Metaclass::Classifier); });
        return found == named.end() ? nullptr : *found;
    }

    Compiler& compiler_;
    const Element& parameter_;
};

std::string slotName(const InputRecipe& recipe) {
    return recipe.writer ? fmt::format("its attribute '{}'", recipe.target->label()) : "it";
}

/// A single value as one of the target's type, which has no conversion of its own.
Value fitted(const Value& value, const InputRecipe& recipe) {
    const ValueKind kind = recipe.kind;
    const bool isWhole =
        value.is(ValueKind::Integer) || (value.is(ValueKind::Natural) && value.asInteger() >= 0);
    if (isWhole && kind == ValueKind::Real)
        return Value::real(static_cast<double>(value.asInteger()));
    if (isWhole && kind == ValueKind::Integer)
        return Value::integer(value.asInteger());
    if (isWhole && kind == ValueKind::Natural && value.asInteger() >= 0)
        return Value::natural(value.asInteger());
    // A ratio of units is a number: 15 % is 0.15.
    if (const std::optional<Quantity> ratio = quantityIn(value);
        ratio && ratio->unit().isUnitless() && ratio->value().isExact()) {
        if (kind == ValueKind::Real)
            return Value::real(ratio->number().x());
        if (kind == ValueKind::Integer)
            if (const double x = settled(ratio->number().x()); x == std::trunc(x) && std::abs(x) < 0x1p63)
                return Value::integer(static_cast<std::int64_t>(x));
    }
    // A block's Real is how SysML says "a number", and it may have been measured.
    if (kind == ValueKind::Real && urealIn(value) && recipe.target->is(Metaclass::Property) &&
        (inheritsStereotype(*recipe.target->owner(), "Block") || isConstraintBlock(*recipe.target->owner())))
        return value;
    const Element* type = recipe.target->ref("type");
    if (value.is(kind) || isOpen(type) || isInstanceOf(value, *type))
        return value;
    const bool isStructured = kind == ValueKind::None;
    throw Error("bad-input",
                fmt::format("{} has the type {}, but {} is {}", slotName(recipe), type->label(),
                            toText(value), describeKind(value)),
                isStructured ? "give its attributes in braces: {name = value, ...}" : "");
}

void checkCount(const Value& values, const InputRecipe& recipe) {
    const auto [lower, upper] = recipe.bounds;
    if (values.size() >= lower && values.size() <= upper)
        return;
    const bool isShort = values.size() < lower;
    const std::uint32_t bound = isShort ? lower : upper;
    const std::string_view side = isShort ? "at least " : "at most ";
    throw Error("bad-input",
                fmt::format("{} takes {}{} value{}, not {}", slotName(recipe), lower == upper ? "" : side,
                            bound, bound == 1 ? "" : "s", values.size()));
}

Value valuesOf(const InputRecipe& recipe, Machine& machine) {
    Heap& heap = machine.world().heap();
    Value values;
    for (const Part& part : recipe.parts) {
        Value value = part.routine ? machine.evaluate(*part.routine) : part.constant;
        for (const InputRecipe& attribute : part.attributes)
            value = machine.evaluate(*attribute.writer, value, std::array{valuesOf(attribute, machine)});
        values.append(heap, value);
    }
    if (!recipe.isChecked)
        return values;
    checkCount(values, recipe);
    if (recipe.conversion)
        return machine.evaluate(*recipe.conversion, {}, std::array{values});
    Value checked;
    for (const Value& value : values.items())
        checked.append(heap, fitted(value, recipe));
    return checked;
}

/// Does `action`, and blames an input for its errors.
template <class Action>
auto onBehalfOf(const Element& parameter, const std::string& name, Action action) {
    try {
        return action();
    } catch (Error& error) {
        blameUser(error.diagnostic(), fmt::format("input '{}'", name));
        error.diagnostic().location = parameter.location();
        throw;
    }
}

Error missingInputs(const Elements& parameters, const std::vector<std::string>& names) {
    std::vector<std::string> described;
    std::vector<std::string> options;
    for (std::size_t i = 0; i < names.size(); ++i) {
        const std::string type = typeTextOf(*parameters[i]);
        described.push_back(fmt::format("'{}'{}", names[i], type.empty() ? "" : " (" + type + ")"));
        options.push_back(fmt::format("--in {}=VALUE", names[i]));
    }
    return {"missing-input",
            fmt::format("no value is given for the input{} {}", names.size() == 1 ? "" : "s",
                        join(described, ", ")),
            fmt::format("add {}, or --default-inputs", join(options, " ")), parameters.front()->location()};
}

} // namespace

void blameUser(Diagnostic& diagnostic, std::string_view subject) {
    if (diagnostic.code == "syntax" || diagnostic.code == "unknown-name" ||
        diagnostic.code == "type-mismatch")
        diagnostic.code = "bad-input";
    diagnostic.message = fmt::format("{}: {}", subject, diagnostic.message);
}

Input Input::given(Compiler& compiler, const Element& target, const std::string& name,
                   std::string_view text) {
    return {name, onBehalfOf(target, name, [&] { return InputReader(compiler, target).given(text); })};
}

Input Input::nested(Compiler& compiler, const Element& target, const std::string& name,
                    std::string_view text) {
    return {name, onBehalfOf(target, name, [&] { return InputReader(compiler, target).nested(text); })};
}

std::optional<Input> Input::omitted(Compiler& compiler, const Element& target, const std::string& name,
                                    bool usesPlaceholder) {
    std::optional<InputRecipe> recipe =
        onBehalfOf(target, name, [&] { return InputReader(compiler, target).omitted(usesPlaceholder); });
    return recipe ? std::optional(Input(name, std::move(*recipe))) : std::nullopt;
}

Value Input::evaluate(Machine& machine) const {
    return onBehalfOf(*recipe_.target, name_, [&] { return valuesOf(recipe_, machine); });
}

Value Input::evaluateByName(Machine& machine, const Quantities& quantities) const {
    quantities.nameSources(machine.world(), name_);
    Value value = evaluate(machine); // After an Error the machine is restarted, which forgets the name.
    quantities.nameSources(machine.world(), {});
    return value;
}

Inputs::Inputs(Compiler& compiler, const Elements& parameters, const std::vector<GivenInput>& given,
               bool usesPlaceholders) {
    const std::vector<std::string> names = distinctNames(parameters);
    std::vector<const std::string*> texts(parameters.size());
    for (const auto& [name, text] : given)
        if (std::exchange(texts[positionOf(name, names, "input")], &text))
            throw Error("bad-input", fmt::format("the input '{}' is given twice", name),
                        fmt::format("give several values as a list: {}=[1, 2]", name));
    Elements missing;
    std::vector<std::string> missingNames;
    for (std::size_t i = 0; i < parameters.size(); ++i) {
        std::optional<Input> input =
            texts[i] ? Input::given(compiler, *parameters[i], names[i], *texts[i])
                     : Input::omitted(compiler, *parameters[i], names[i], usesPlaceholders);
        if (input) {
            inputs_.push_back(std::move(*input));
        } else {
            missing.push_back(parameters[i]);
            missingNames.push_back(names[i]);
        }
    }
    if (!missing.empty())
        throw missingInputs(missing, missingNames);
}

std::vector<Value> Inputs::evaluate(Machine& machine) const {
    std::vector<Value> values;
    values.reserve(inputs_.size());
    for (const Input& input : inputs_)
        values.push_back(input.evaluate(machine));
    return values;
}

} // namespace fumlvm
