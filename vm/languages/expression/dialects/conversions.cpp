#include "vm/languages/expression/dialects/conversions.h"

#include "vm/languages/expression/escapes.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <array>
#include <charconv>
#include <cmath>

namespace fumlvm::expression {
namespace {

using TextStyle = Dialect::TextStyle;

/// All three languages write the shortest digits that read back. They differ in where the exponent starts.
struct NumberStyle {
    double leastPlain;
    double leastScientific;
    std::string_view ofWhole;
    std::string_view beforeExponent;
    std::string_view beforePositive;
};

std::string styledReal(double number, const NumberStyle& style, bool isFloat) {
    const bool isPlain =
        number == 0 || (std::abs(number) >= style.leastPlain && std::abs(number) < style.leastScientific);
    std::array<char, 32> buffer{};
    char* const end = buffer.data() + buffer.size();
    const std::string_view text(
        buffer.data(),
        isFloat ? std::to_chars(buffer.data(), end, static_cast<float>(std::abs(number)),
                                std::chars_format::scientific)
                      .ptr
                : std::to_chars(buffer.data(), end, std::abs(number), std::chars_format::scientific).ptr);
    const std::size_t e = text.find('e');
    const int exponent = std::stoi(std::string(text.substr(e + 1)));
    std::string digits(text.substr(0, e));
    std::erase(digits, '.');
    if (isPlain && exponent < 0)
        digits.insert(0, static_cast<std::size_t>(-exponent), '0');
    const std::size_t point = isPlain && exponent > 0 ? static_cast<std::size_t>(exponent) + 1 : 1;
    if (point < digits.size())
        digits.insert(point, ".");
    else
        digits.append(point - digits.size(), '0').append(style.ofWhole);
    if (!isPlain)
        digits +=
            fmt::format("{}{}{}", style.beforeExponent, exponent > 0 ? style.beforePositive : "", exponent);
    // A zero that is written like an Integer has no sign.
    return (number < 0 || (std::signbit(number) && !style.ofWhole.empty()) ? "-" : "") + digits;
}

std::string foreignListText(const Dialect& dialect, const Value& values) {
    std::vector<std::string> parts;
    for (const Value& item : values.items()) {
        parts.push_back(foreignText(dialect, item, StaticType::Unknown));
        if (dialect.textStyle != TextStyle::Python || !item.is(ValueKind::String))
            continue;
        if (toText(item).find_first_of("'\\") != std::string::npos)
            cannotMean(dialect, "the text of a list with such Strings");
        parts.back() = fmt::format("'{}'", parts.back());
    }
    return dialect.textStyle == TextStyle::JavaScript ? join(parts, ",")
                                                      : fmt::format("[{}]", join(parts, ", "));
}

Value truthOfValue(const Dialect& dialect, const Value& value, StaticType type) {
    if (isCollection(type) || value.is(ValueKind::List))
        return Value::boolean(!value.empty() || dialect.has(Dialect::ListsAreObjects));
    Value operand = asOperand(dialect, value, type);
    // Where types are static, a String is a pointer, and a literal is a number that the model does not give.
    const bool isStatic = dialect.has(Dialect::StaticTyping);
    switch (operand.kind()) {
    case ValueKind::Integer:
    case ValueKind::Real: return Value::boolean(realIn(operand) != 0);
    case ValueKind::String: return Value::boolean(isStatic || !operand.asString().empty());
    case ValueKind::Literal: return isStatic ? operand : Value::boolean(true);
    case ValueKind::Boolean:
    case ValueKind::Native: return operand;
    default: return Value::boolean(!operand.empty());
    }
}

Value asWhole(const Dialect& dialect, const Value& number, StaticType to, bool cuts) {
    const double whole = std::trunc(realIn(number));
    if (number.is(ValueKind::Real) && !cuts && whole != number.asReal())
        return number;
    const bool isExact = number.is(ValueKind::Integer);
    if (isExact || std::abs(whole) < 0x1p63) {
        const std::int64_t bits = isExact ? number.asInteger() : static_cast<std::int64_t>(whole);
        if ((isExact && cuts) || wrapped(bits, to) == bits)
            return Value::integer(wrapped(bits, to));
    }
    cannotMean(dialect, fmt::format("putting {} into a type that is too small for it", toText(number)),
               "use a wider type");
}

} // namespace

void cannotMean(const Dialect& dialect, std::string_view what, std::string remedy) {
    throw Error(
        "unsupported", fmt::format("{} cannot be given the meaning that it has in {}", what, dialect.name),
        remedy.empty() ? "write it in another way, or change the language's label" : std::move(remedy));
}

Value wholeIfExact(double number) {
    return number == std::trunc(number) && std::abs(number) <= 0x1p53
               ? Value::integer(static_cast<std::int64_t>(number))
               : Value::real(number);
}

std::int64_t wrapped(std::int64_t number, StaticType type) {
    switch (type) {
    case StaticType::Byte: return ((number & 0xff) ^ 0x80) - 0x80;
    case StaticType::Character: return static_cast<std::uint16_t>(number);
    case StaticType::Short: return static_cast<std::int16_t>(number);
    case StaticType::Int: return static_cast<std::int32_t>(number);
    case StaticType::Unsigned: return static_cast<std::uint32_t>(number);
    default: return number;
    }
}

Value asOperand(const Dialect& dialect, const Value& value, StaticType type) {
    if (value.is(ValueKind::Boolean) && dialect.has(Dialect::BooleansAreNumbers))
        return Value::integer(value.asBoolean() ? 1 : 0);
    if (value.is(ValueKind::Natural) && value.asInteger() >= 0)
        return Value::integer(value.asInteger());
    if (type != StaticType::Character || !value.is(ValueKind::String) || widthOf(value.asString()) != 1)
        return value;
    const char32_t code = codeOfCharacter(value.asString());
    if (code > dialect.widestCharacter)
        cannotMean(dialect, fmt::format("the code of {}", toText(value)));
    return Value::integer(code);
}

std::string foreignText(const Dialect& dialect, const Value& value, StaticType type) {
    const TextStyle style = dialect.textStyle;
    if (style != TextStyle::Own && (isCollection(type) || value.is(ValueKind::List)))
        return foreignListText(dialect, value);
    if (value.is(ValueKind::String))
        return std::string(value.asString());
    if (style == TextStyle::Python && (value.empty() || value.is(ValueKind::Boolean)))
        return value.empty() ? "None" : value.asBoolean() ? "True" : "False";
    if (style != TextStyle::Own && value.empty())
        return "null";
    const bool isReal =
        value.is(ValueKind::Real) ||
        (value.is(ValueKind::Integer) && (type == StaticType::Double || type == StaticType::Float));
    if (isReal && style == TextStyle::JavaScript)
        return styledReal(realIn(value), {1e-6, 1e21, "", "e", "+"}, false);
    if (isReal && style == TextStyle::Java)
        return styledReal(realIn(value),
                          type == StaticType::Decimal ? NumberStyle{1e-6, 1e21, ".0", "E", "+"}
                                                      : NumberStyle{1e-3, 1e7, ".0", "E", ""},
                          type == StaticType::Float);
    return toText(value);
}

Native truthiness(const Dialect& dialect, StaticType type) {
    return {
        .function = [&dialect, type](Call& call) { call.result() = truthOfValue(dialect, call[0], type); },
        .total = true};
}

Native foreignConversion(const Dialect& dialect, StaticType from, StaticType to, bool isCast) {
    if (to == StaticType::Boolean && dialect.has(Dialect::Truthiness))
        return truthiness(dialect, from);
    const bool cuts = isCast || dialect.has(Dialect::AssignmentTruncates);
    const auto convert = [&dialect, from, to, cuts](Call& call) {
        const Value number = asOperand(dialect, call[0], from);
        if (!isPlainNumber(number) || to == StaticType::Boolean) {
            call.result() = call[0];
        } else if (isFractional(to)) {
            const double real = to == StaticType::Float ? static_cast<float>(realIn(number)) : realIn(number);
            if (std::isinf(real))
                cannotMean(dialect, fmt::format("{} as a float", toText(number)), "use double");
            call.result() = Value::real(real);
        } else {
            call.result() = asWhole(dialect, number, to, cuts);
        }
        if (to == StaticType::Character && call.result().is(ValueKind::Integer))
            call.result() = Value::string(
                call.heap(), characterWithCode(static_cast<char32_t>(call.result().asInteger())));
    };
    return {.function = convert, .rule = StaticRule::Selects};
}

} // namespace fumlvm::expression
