#pragma once

// The functions of other languages that differ from ours of the same name, and their commonest others.

#include "vm/languages/expression/dialects/dialect.h"
#include "vm/native/native.h"

namespace fumlvm::expression {

/// One use of such a function.
struct FunctionUse {
    const Dialect* dialect = nullptr;
    std::string name;
    std::vector<StaticType> types; ///< Of the arguments, the source of a method first.
    const Native* own =
        nullptr; ///< Ours of that name, for the arguments that it does not take. It may be null.
};

struct ForeignFunction {
    enum class Takes : std::uint8_t { Numbers, String, List, Anything };
    /// As a result: a list of a list, and a String of a String.
    static constexpr StaticType ofSource = StaticType::Sequence;

    /// "f" for a function, also after `Math.` or `std::`; ".f" for a method; "math.f" for that alone.
    std::string_view spellings;
    std::uint8_t least = 1; ///< Arguments, with a method's source.
    std::uint8_t most = 1;
    Takes takes = Takes::Anything; ///< All the arguments, for Numbers; else the first.
    Value (*body)(const FunctionUse&, const Call&) = nullptr;
    StaticType result = StaticType::Unknown;
    std::string_view then; ///< One of our functions, to which the result goes.
};

/// Null if the dialect has none with that spelling and so many arguments.
const ForeignFunction* findForeignFunction(const Dialect& dialect, std::string_view spelling,
                                           std::size_t arguments);
Native foreignFunction(const ForeignFunction& function, FunctionUse use);

/// (values, position) -> the position from 0, which may have been a whole Real or counted from the end
Native foreignPosition(const Dialect& dialect);
/// (values or a String, position) -> the item or character
Native foreignItemAt(const Dialect& dialect, StaticType source);

std::span<const ForeignFunction> functionsOfJava();
std::span<const ForeignFunction> functionsOfGroovy();
std::span<const ForeignFunction> functionsOfC();
std::span<const ForeignFunction> functionsOfCpp();
std::span<const ForeignFunction> functionsOfJavaScript();
std::span<const ForeignFunction> functionsOfPython();
std::span<const ForeignFunction> functionsOfJython();

} // namespace fumlvm::expression
