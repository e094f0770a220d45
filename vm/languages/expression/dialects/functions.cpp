#include "vm/languages/expression/dialects/functions.h"

#include "vm/languages/expression/dialects/conversions.h"
#include "vm/languages/expression/dialects/strings.h"
#include "vm/languages/expression/natives.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <cmath>
#include <numbers>

namespace fumlvm::expression {
namespace {
namespace rows {

using Takes = ForeignFunction::Takes;
using enum StaticType;
constexpr StaticType ofSource = ForeignFunction::ofSource;

Value finite(const FunctionUse& use, const Call& call, double result) {
    if (!std::isfinite(result))
        throw Error("domain-error",
                    fmt::format("'{}' has no finite value for {}{}", use.name, toText(call[0]),
                                call.size() > 1 ? " and " + toText(call[1]) : ""));
    return Value::real(result);
}

template <double (*function)(double)>
Value ofReal(const FunctionUse& use, const Call& call) {
    return finite(use, call, function(call.real(0)));
}

template <double (*function)(double, double)>
Value ofReals(const FunctionUse& use, const Call& call) {
    return finite(use, call, function(call.real(0), call.real(1)));
}

/// JavaScript has one type of number, and a whole one can serve as a position.
template <double (*function)(double)>
Value wholeOfReal(const FunctionUse& /*use*/, const Call& call) {
    return wholeIfExact(function(call.real(0)));
}

double signum(double x) {
    return x < 0 ? -1 : x > 0 ? 1 : 0;
}

double inRadians(double degrees) {
    return degrees * (std::numbers::pi / 180);
}

double inDegrees(double radians) {
    return radians * (180 / std::numbers::pi);
}

/// The quotient that is rounded down, or towards zero.
template <bool isFloored>
Value quotient(const FunctionUse& use, const Call& call) {
    const std::int64_t x = call.integer(0);
    const std::int64_t y = call.integer(1);
    if (y == 0)
        throw Error("division-by-zero", fmt::format("{} is divided by zero", x), "test the divisor first");
    if (y == -1)
        return Value::integer(wrapped(static_cast<std::int64_t>(0 - static_cast<std::uint64_t>(x)),
                                      promoted(use.types[0], use.types[1])));
    return Value::integer(x / y - (isFloored && x % y != 0 && (x < 0) != (y < 0) ? 1 : 0));
}

Value flooredRemainder(const FunctionUse& use, const Call& call) {
    const auto bitsOf = [](std::int64_t number) { return static_cast<std::uint64_t>(number); };
    const std::uint64_t multiple = bitsOf(quotient<true>(use, call).asInteger()) * bitsOf(call.integer(1));
    return Value::integer(
        call.integer(1) == -1 ? 0 : static_cast<std::int64_t>(bitsOf(call.integer(0)) - multiple));
}

/// Python's: of two that are as near, the even one.
Value roundedToEven(const FunctionUse& use, const Call& call) {
    constexpr std::int64_t mostPlaces = 330;
    const std::int64_t places = call.size() > 1 ? call.integer(1) : 0;
    if (places >= 0 && call[0].is(ValueKind::Integer))
        return call[0];
    if (places < 0 || (call.size() == 1 && std::abs(call.real(0)) >= 0x1p63))
        cannotMean(*use.dialect, fmt::format("rounding {} in this way", toText(call[0])));
    if (call.size() == 1)
        return Value::integer(std::llrint(call.real(0)));
    return Value::real(
        parseReal(fmt::format("{:.{}f}", call.real(0), std::min(places, mostPlaces))).value_or(0));
}

/// Python's and JavaScript's give an operand as it is.
template <bool isGreatest>
Value extreme(const FunctionUse& /*use*/, const Call& call) {
    const bool areWhole = call[0].is(ValueKind::Integer) && call[1].is(ValueKind::Integer);
    const std::partial_ordering order =
        areWhole ? call.integer(1) <=> call.integer(0) : call.real(1) <=> call.real(0);
    return call[(isGreatest ? std::is_gt(order) : std::is_lt(order)) ? 1 : 0];
}

/// C's `abs` takes an int, and so cuts a fraction off. No author means that.
Value absoluteOfInt(const FunctionUse& use, const Call& call) {
    if (call.real(0) != std::trunc(call.real(0)) || std::abs(call.real(0)) >= 0x1p53)
        cannotMean(*use.dialect, fmt::format("abs({})", toText(call[0])), "abs takes an int: write fabs");
    return wholeIfExact(std::abs(call.real(0)));
}

Value numberOfTruth(const FunctionUse& use, const Call& call) {
    return asOperand(*use.dialect, call[0], Unknown);
}

Value truth(const FunctionUse& use, const Call& call) {
    return resultOf(call, truthiness(*use.dialect, use.types[0]), {&call[0], 1});
}

Value refused(const FunctionUse& use, const Call& /*call*/) {
    cannotMean(*use.dialect, fmt::format("'{}'", use.name));
}

Value changesList(const FunctionUse& use, const Call& /*call*/) {
    cannotMean(*use.dialect, fmt::format("'{}', which changes its list,", use.name),
               "assign a new list, such as xs = xs.including(x)");
}

// clang-format off
constexpr ForeignFunction java[] = {
    {"floor", 1, 1, Takes::Numbers, ofReal<std::floor>, Double},
    {"ceil", 1, 1, Takes::Numbers, ofReal<std::ceil>, Double},
    {"rint", 1, 1, Takes::Numbers, ofReal<std::rint>, Double},
    {"signum", 1, 1, Takes::Numbers, ofReal<signum>, Double},
    {"toRadians", 1, 1, Takes::Numbers, ofReal<inRadians>, Double},
    {"toDegrees", 1, 1, Takes::Numbers, ofReal<inDegrees>, Double},
    {"pow", 2, 2, Takes::Numbers, ofReals<std::pow>, Double},
    {"floorDiv", 2, 2, Takes::Numbers, quotient<true>},
    {"floorMod", 2, 2, Takes::Numbers, flooredRemainder},
    {".length .size", 1, 1, Takes::Anything, strings::length, Int},
    {".indexOf", 2, 3, Takes::Anything, strings::indexOf, Int},
    {".lastIndexOf", 2, 2, Takes::Anything, strings::lastIndexOf, Int},
    {".contains", 2, 2, Takes::Anything, strings::contains, Boolean},
    {".charAt", 2, 2, Takes::String, strings::item, Character},
    {".substring", 2, 3, Takes::String, strings::strictPart, String},
    {".subList", 3, 3, Takes::Anything, strings::strictPart, List},
    {".toUpperCase", 1, 1, Takes::Anything, strings::ascii, String, "toUpperCase"},
    {".toLowerCase", 1, 1, Takes::Anything, strings::ascii, String, "toLowerCase"},
    {".toString", 1, 1, Takes::Anything, strings::text, String},
    {"print", 1, 1, Takes::Anything, strings::text, Unknown, "print"},
    {"println", 1, 1, Takes::Anything, strings::text, Unknown, "println"},
    {".add", 2, 3, Takes::List, changesList},
};

constexpr ForeignFunction groovy[] = {
    {".intdiv", 2, 2, Takes::Numbers, quotient<false>},
    {".trunc", 1, 1, Takes::Numbers, ofReal<std::trunc>, Double},
    {".count", 2, 2, Takes::Anything, strings::countOverlapping, Int},
    {".reverse", 1, 1, Takes::String, strings::reversed},
    {".div", 2, 2, Takes::Numbers, refused},
    {".first .last .min .max .sum", 1, 1, Takes::String, refused},
    {".plus .minus", 2, 2, Takes::List, refused},
};

constexpr ForeignFunction cpp[] = {
    {"floor", 1, 1, Takes::Numbers, ofReal<std::floor>, Double},
    {"ceil", 1, 1, Takes::Numbers, ofReal<std::ceil>, Double},
    {"round", 1, 1, Takes::Numbers, ofReal<std::round>, Double},
    {"trunc", 1, 1, Takes::Numbers, ofReal<std::trunc>, Double},
    {"rint", 1, 1, Takes::Numbers, ofReal<std::rint>, Double},
    {"fabs", 1, 1, Takes::Numbers, ofReal<std::fabs>, Double},
    {"pow", 2, 2, Takes::Numbers, ofReals<std::pow>, Double},
    {"fmod", 2, 2, Takes::Numbers, ofReals<std::fmod>, Double},
    {"fmin", 2, 2, Takes::Numbers, ofReals<std::fmin>, Double},
    {"fmax", 2, 2, Takes::Numbers, ofReals<std::fmax>, Double},
    {"random", 0, 0, Takes::Anything, refused},
    {".length .size strlen", 1, 1, Takes::Anything, strings::length, Integer},
    {".at", 2, 2, Takes::Anything, strings::item},
    {".substr", 2, 3, Takes::String, strings::countedPart, String},
};

constexpr ForeignFunction c[] = {
    {"abs", 1, 1, Takes::Numbers, absoluteOfInt},
};

constexpr ForeignFunction javaScript[] = {
    {"floor", 1, 1, Takes::Numbers, wholeOfReal<std::floor>},
    {"ceil", 1, 1, Takes::Numbers, wholeOfReal<std::ceil>},
    {"trunc", 1, 1, Takes::Numbers, wholeOfReal<std::trunc>},
    {"pow", 2, 2, Takes::Numbers,
     [](const FunctionUse& use, const Call& call) { return wholeIfExact(ofReals<std::pow>(use, call).asReal()); }},
    {"min", 2, 2, Takes::Numbers, extreme<false>},
    {"max", 2, 2, Takes::Numbers, extreme<true>},
    {".length", 1, 1, Takes::Anything, strings::length, Integer},
    {".indexOf", 2, 3, Takes::Anything, strings::indexOf, Integer},
    {".lastIndexOf", 2, 2, Takes::Anything, strings::lastIndexOf, Integer},
    {".includes", 2, 2, Takes::Anything, strings::contains, Boolean},
    {".at", 2, 2, Takes::Anything, strings::itemOrNothing},
    {".charAt", 2, 2, Takes::String, strings::characterOrEmpty, String},
    {".substring", 2, 3, Takes::String, strings::clampedPart, String},
    {".substr", 2, 3, Takes::String, strings::countedPart, String},
    {".slice", 1, 3, Takes::Anything, strings::slice, ofSource},
    {".concat", 2, 2, Takes::Anything, strings::concatenation, ofSource},
    {".toUpperCase", 1, 1, Takes::Anything, strings::ascii, String, "toUpperCase"},
    {".toLowerCase", 1, 1, Takes::Anything, strings::ascii, String, "toLowerCase"},
    {".toString String", 1, 1, Takes::Anything, strings::text, String},
    {"Boolean", 1, 1, Takes::Anything, truth, Boolean},
    {"println", 1, 99, Takes::Anything, strings::text, Unknown, "println"},
    {".reverse", 1, 1, Takes::List, changesList},
};

constexpr ForeignFunction python[] = {
    {"round", 1, 2, Takes::Numbers, roundedToEven},
    {"math.pow", 2, 2, Takes::Numbers, ofReals<std::pow>, Double},
    {"fabs", 1, 1, Takes::Numbers, ofReal<std::fabs>, Double},
    {"fmod", 2, 2, Takes::Numbers, ofReals<std::fmod>, Double},
    {"radians", 1, 1, Takes::Numbers, ofReal<inRadians>, Double},
    {"degrees", 1, 1, Takes::Numbers, ofReal<inDegrees>, Double},
    {"min", 2, 2, Takes::Numbers, extreme<false>},
    {"max", 2, 2, Takes::Numbers, extreme<true>},
    {"min max", 1, 1, Takes::String, refused},
    {"int", 1, 1, Takes::Anything, numberOfTruth, Unknown, "int"},
    {"float", 1, 1, Takes::Anything, numberOfTruth, Unknown, "float"},
    {"bool", 1, 1, Takes::Anything, truth, Boolean},
    {"len", 1, 1, Takes::Anything, strings::length, Integer},
    {"in", 2, 2, Takes::Anything, strings::contains, Boolean},
    {".find", 2, 3, Takes::String, strings::find, Integer},
    {".rfind", 2, 2, Takes::String, strings::lastIndexOf, Integer},
    {".index", 2, 3, Takes::Anything, strings::index, Integer},
    {".count", 2, 2, Takes::Anything, strings::count, Integer},
    {".upper", 1, 1, Takes::Anything, strings::ascii, String, "toUpperCase"},
    {".lower", 1, 1, Takes::Anything, strings::ascii, String, "toLowerCase"},
    {"str", 1, 1, Takes::Anything, strings::text, String},
    {"print", 0, 99, Takes::Anything, strings::text, Unknown, "println"},
    {".append .reverse", 1, 2, Takes::Anything, changesList},
};

constexpr ForeignFunction jython[] = {
    {"round", 1, 1, Takes::Numbers, ofReal<std::round>, Double},
    {"round", 2, 2, Takes::Numbers, refused},
    {"floor", 1, 1, Takes::Numbers, ofReal<std::floor>, Double},
    {"ceil", 1, 1, Takes::Numbers, ofReal<std::ceil>, Double},
};
// clang-format on

bool isTaken(Takes takes, const FunctionUse& use, const Call& call) {
    switch (takes) {
    case Takes::String: return !strings::isList(use, call);
    case Takes::List: return isCollection(use.types[0]) || !call[0].isSingle();
    case Takes::Anything: return true;
    case Takes::Numbers: break;
    }
    for (std::size_t i = 0; i < call.size(); ++i)
        if (!isPlainNumber(call[i]))
            return false;
    return true;
}

} // namespace rows
} // namespace

std::span<const ForeignFunction> functionsOfJava() {
    return rows::java;
}
std::span<const ForeignFunction> functionsOfGroovy() {
    return rows::groovy;
}
std::span<const ForeignFunction> functionsOfC() {
    return rows::c;
}
std::span<const ForeignFunction> functionsOfCpp() {
    return rows::cpp;
}
std::span<const ForeignFunction> functionsOfJavaScript() {
    return rows::javaScript;
}
std::span<const ForeignFunction> functionsOfPython() {
    return rows::python;
}
std::span<const ForeignFunction> functionsOfJython() {
    return rows::jython;
}

const ForeignFunction* findForeignFunction(const Dialect& dialect, std::string_view spelling,
                                           std::size_t arguments) {
    for (const auto list : dialect.functions)
        for (const ForeignFunction& function : list ? list() : std::span<const ForeignFunction>())
            if (arguments >= function.least && arguments <= function.most &&
                isListed(spelling, function.spellings))
                return &function;
    return nullptr;
}

Native foreignFunction(const ForeignFunction& function, FunctionUse use) {
    const auto perform = [&function, use = std::move(use)](Call& call) {
        if (rows::isTaken(function.takes, use, call))
            call.result() = function.body(use, call);
        else if (use.own)
            use.own->function(call);
        else
            throw Error("type-mismatch",
                        fmt::format("'{}' does not apply to {}", use.name, describeKind(call[0])));
    };
    const bool isNumerical = function.takes == ForeignFunction::Takes::Numbers;
    return {.function = perform,
            .rule = isNumerical ? StaticRule::BySpecimen : StaticRule::Declared,
            .total = isNumerical};
}

Native foreignPosition(const Dialect& dialect) {
    const auto find = [&dialect](Call& call) {
        call.result() = call[1].is(ValueKind::Real) ? wholeIfExact(call[1].asReal()) : call[1];
        if (call[1].is(ValueKind::Integer) && call[1].asInteger() < 0 &&
            dialect.has(Dialect::NegativePositions))
            call.result() = Value::integer(call[1].asInteger() + static_cast<std::int64_t>(call[0].size()));
    };
    return {.function = find};
}

Native foreignItemAt(const Dialect& dialect, StaticType source) {
    return {.function = [use = FunctionUse{&dialect, {}, {source}}](
                            Call& call) { call.result() = strings::subscript(use, call); },
            .rule = StaticRule::Selects,
            .total = true,
            .unselected = 0b10};
}

} // namespace fumlvm::expression
