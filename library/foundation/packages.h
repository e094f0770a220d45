#pragma once

// The parts of the foundation, and the table form in which it and the Alf library declare functions.

#include "vm/native/registry.h"
#include "vm/runtime/printing.h"

namespace fumlvm::foundation {

enum class Gives : std::uint8_t {
    One,       ///< Exactly one value of the declared type.
    Maybe,     ///< Perhaps no value, or several.
    Selection, ///< Some of the values of its untyped arguments.
};

/// One row of a package's table. FunctionDeclaration explains the texts. A name that several packages
/// share, such as Abs, is a spelling too, so that Alf text need not qualify it.
struct Function {
    std::string_view name;
    std::string_view signature;
    std::string_view spellings;
    std::string_view summary;
    void (*body)(Call&) = nullptr;
    Gives gives = Gives::One;
    /// What follows the package's id in the function's id, where that is not the name.
    std::string_view idTail;
    Intrinsic onIntegers = Intrinsic::None;
    Intrinsic onReals = Intrinsic::None;
};

void addFunctions(Registry& registry, std::string_view package, std::string_view packageId,
                  std::span<const Function> functions);

/// The warning that goes with giving no value where a function is not defined.
void warnOfNoValue(const Call& call, std::string code, std::string_view reason);

/// Writes to the standard output channel, unless the model has closed it. Strings go without quotes.
void writeValue(const Call& call, const Value& value, std::string_view ending = {});
/// A String's own characters; any other value as toText gives it.
void writePlainText(const Value& value, const TextSink& sink);

void addIntegerFunctions(Registry& registry);
void addRealFunctions(Registry& registry);
void addUnlimitedNaturalFunctions(Registry& registry);
void addBooleanFunctions(Registry& registry);
void addStringFunctions(Registry& registry);
void addListFunctions(Registry& registry);
void addInputOutput(Registry& registry);

/// The length in bytes of the first character of UTF-8 text.
std::size_t characterLength(std::string_view text);

} // namespace fumlvm::foundation
