#include "library/alf/alf.h"

#include "library/alf/collections.h"
#include "library/alf/sequences.h"
#include "library/foundation/packages.h"
#include "vm/support/natural_literal.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace {

using foundation::Function;
using foundation::Gives;

// Alf wants a BitString at least as long as an Integer. It is held as the Integer with the same bits.
constexpr std::int64_t bitLength = 64;

std::uint64_t bitsOf(const Call& call, std::size_t i) {
    return static_cast<std::uint64_t>(call.integer(i));
}

void giveBits(Call& call, std::uint64_t bits) {
    call.result() = Value::integer(static_cast<std::int64_t>(bits));
}

/// A negative distance shifts nothing.
std::int64_t distanceOf(const Call& call) {
    return std::max<std::int64_t>(call.integer(1), 0);
}

void testBit(Call& call) {
    const std::int64_t n = call.integer(1);
    call.result() = Value::boolean(n >= 0 && n < bitLength && (bitsOf(call, 0) >> n & 1U) != 0);
}

constexpr std::string_view bitOperator = "b1: BitString, b2: BitString, return result: BitString";
constexpr std::string_view bitShift = "b: BitString, n: Integer, return result: BitString";

constexpr Function bitStringFunctions[] = {
    {"IsSet",
     "b: BitString, n: Integer, return result: Boolean",
     {},
     "Whether bit n, from 0, is set.",
     testBit},
    {"BitLength",
     "return result: Integer",
     {},
     "The number of bits: 64.",
     [](Call& call) { call.result() = Value::integer(bitLength); }},
    {"ToBitString",
     "n: Integer, return result: BitString",
     {},
     "The bits in two's complement.",
     [](Call& call) { giveBits(call, bitsOf(call, 0)); }},
    {"ToInteger",
     "b: BitString, return result: Integer",
     {},
     "The Integer with these bits.",
     [](Call& call) { giveBits(call, bitsOf(call, 0)); }},
    {"ToHexString", "b: BitString, return result: String", "toHexString", "The hexadecimal digits.",
     [](Call& call) { call.result() = Value::string(call.heap(), fmt::format("{:x}", bitsOf(call, 0))); }},
    {"ToOctalString", "b: BitString, return result: String", "toOctalString", "The octal digits.",
     [](Call& call) { call.result() = Value::string(call.heap(), fmt::format("{:o}", bitsOf(call, 0))); }},
    {"~", "b: BitString, return result: BitString", "bitNot", "The complement.",
     [](Call& call) { giveBits(call, ~bitsOf(call, 0)); }, Gives::One, "tilde"},
    {"&", bitOperator, "bitAnd", "The bits that are set in both.",
     [](Call& call) { giveBits(call, bitsOf(call, 0) & bitsOf(call, 1)); }, Gives::One, "amp"},
    {"|", bitOperator, "bitOr", "The bits that are set in either.",
     [](Call& call) { giveBits(call, bitsOf(call, 0) | bitsOf(call, 1)); }, Gives::One, "bar"},
    {"^", bitOperator, "bitXor", "The bits that differ.",
     [](Call& call) { giveBits(call, bitsOf(call, 0) ^ bitsOf(call, 1)); }, Gives::One, "caret"},
    {"<<", bitShift, "shiftLeft", "Shifted left.",
     [](Call& c) { giveBits(c, distanceOf(c) < bitLength ? bitsOf(c, 0) << distanceOf(c) : 0); }, Gives::One,
     "ltlt"},
    {">>", bitShift, "shiftRight", "Shifted right, keeping the sign.",
     [](Call& c) { c.result() = Value::integer(c.integer(0) >> std::min(distanceOf(c), bitLength - 1)); },
     Gives::One, "gtgt"},
    {">>>",
     bitShift,
     {},
     "Shifted right, filling with zeros.",
     [](Call& c) { giveBits(c, distanceOf(c) < bitLength ? bitsOf(c, 0) >> distanceOf(c) : 0); },
     Gives::One,
     "gtgtgt"},
};

void naturalFromLiteral(Call& call) {
    if (const std::optional<std::int64_t> number = naturalIn(call.string(0)))
        call.result() = Value::integer(*number);
    else
        foundation::warnOfNoValue(call, "domain-error", fmt::format("{} is no Natural", excerptOf(call[0])));
}

constexpr Function alfIntegerFunctions[] = {
    {"ToNatural",
     "x: String, return result: Integer[0..1]",
     {},
     "The number that an Alf literal denotes.",
     naturalFromLiteral,
     Gives::Maybe},
    {"ToReal",
     "x: Integer, return result: Real",
     {},
     "The same number as a Real.",
     [](Call& call) { call.result() = Value::real(static_cast<double>(call.integer(0))); }},
};

void assertSame(const Call& call, const Value& expected) {
    if (!equal(call[1], expected))
        throw Error("assertion-failed",
                    fmt::format("{}: {} is not {}", call.string(0), excerptOf(call[1]), excerptOf(expected)));
}

void addAssertionLibrary(Registry& registry) {
    registry.addPackage("AssertionLibrary", "_62lbEIgUEeKtquXykzQHVw");
    const auto add = [&](std::string_view name, std::string_view id, std::string_view signature,
                         std::string_view summary, void (*body)(Call&)) {
        registry.addFunction({"AssertionLibrary", name, signature, id, {}, summary, {body}});
    };
    const auto assertEqual = [](Call& call) { assertSame(call, call[2]); };
    add("AssertEquals", "_8kE3oIgUEeKtquXykzQHVw", "label: String, value1, value2",
        "Faults unless the values are equal.", assertEqual);
    add("AssertList", "_-Y3PAIgUEeKtquXykzQHVw", "label: String, list[0..*], expected[0..*]",
        "Faults unless the lists are equal.", assertEqual);
    add("AssertTrue", "_9FjNAIgUEeKtquXykzQHVw", "label: String, condition: Boolean",
        "Faults unless the condition is true.", [](Call& call) { assertSame(call, Value::boolean(true)); });
    add("AssertFalse", "_9tk2UIgUEeKtquXykzQHVw", "label: String, condition: Boolean",
        "Faults unless the condition is false.", [](Call& call) { assertSame(call, Value::boolean(false)); });
    add("Write", "_Tz8bEIgWEeKtquXykzQHVw", "value", "Writes any value, without a line break.",
        [](Call& call) { foundation::writeValue(call, call[0]); });
    add("GenerateTestReport", "_42AbkNz9EeONFdeprwPg2A", {},
        "Does nothing: a failed assertion has already ended the run.", [](Call& /*call*/) {});
}

} // namespace

void registerAlf(Registry& registry) {
    for (const std::string_view package :
         {"Alf::Library::BasicInputOutput", "Alf::Library::PrimitiveBehaviors::BooleanFunctions",
          "Alf::Library::PrimitiveBehaviors::RealFunctions",
          "Alf::Library::PrimitiveBehaviors::StringFunctions",
          "Alf::Library::PrimitiveBehaviors::UnlimitedNaturalFunctions"})
        registry.addPackage(package, {});
    constexpr std::string_view types = "Alf::Library::PrimitiveTypes";
    registry.addType({types, "Natural", Metaclass::PrimitiveType, {}, "Integer UnlimitedNatural"});
    registry.addType({types, "BitString", Metaclass::PrimitiveType, {}, {}, {}, sortOf(ValueKind::Integer)});

    foundation::addFunctions(registry, "Alf::Library::PrimitiveBehaviors::BitStringFunctions",
                             "Alf-Library-PrimitiveBehaviors-BitStringFunctions", bitStringFunctions);
    foundation::addFunctions(registry, "Alf::Library::PrimitiveBehaviors::IntegerFunctions",
                             "Alf-Library-PrimitiveBehaviors-IntegerFunctions", alfIntegerFunctions);
    alf::addSequenceFunctions(registry);
    alf::addCollectionFunctions(registry);
    alf::addCollectionClasses(registry);
    addAssertionLibrary(registry);
}

} // namespace fumlvm
