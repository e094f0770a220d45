#pragma once

#include "vm/runtime/call.h"

#include <functional>

namespace fumlvm {

/// An operation that the engine can do without a call. A native that names one promises to give the
/// same result wherever that result is one ordinary value. In all other cases (overflow, a zero
/// divisor, a Real that is not finite, operands of another kind) the engine calls the native. It may give no
/// value only for a zero divisor.
enum class Intrinsic : std::uint8_t {
    None,
    Add,
    Subtract,
    Multiply,
    Divide,    ///< Of Integers, it truncates.
    Remainder, ///< It has the dividend's sign.
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
};

/// How the checker learns, without a run, what a native does to the types of its arguments.
enum class StaticRule : std::uint8_t {
    /// The results have the types that the signature declares.
    Declared,
    /// The function has no effects, and its arguments' types decide both whether it accepts them and
    /// its results' types. The checker calls it on specimen values, so check and run cannot disagree.
    BySpecimen,
    /// The results are drawn from the values of the untyped arguments, as those of list functions are.
    Selects,
    /// As Declared, but it has no effects and tells what type its argument is of, so what is done next
    /// may be done to some types only.
    Inspects,
    /// It only gives a warning, which the checker gives too.
    Warns,
};

/// What a native does in its commonest case, for the interpreter to do without calling it.
struct FastPath {
    enum class Kind : std::uint8_t {
        None,
        GetSlot,      ///< (holder) -> the attribute's values
        SetSlot,      ///< (object, values, ...) -> the object, whose attribute now has those values
        Keep,         ///< (value, ...) -> the same, if it is of the kind `kept`
        SameIntegers, ///< (a, b) -> Boolean
    };

    Kind kind = Kind::None;
    ValueKind kept = ValueKind::None;
    std::uint32_t slot = 0; ///< Where most types have the attribute.
    const Element* attribute = nullptr;
};

/// A function implemented in C++. It is shared between threads: what changes goes into World::state.
struct Native {
    std::function<void(Call&)> function;
    Intrinsic onIntegers = Intrinsic::None; ///< What it does to two Integers.
    Intrinsic onReals = Intrinsic::None;    ///< What it does to two Reals.
    StaticRule rule = StaticRule::Declared;
    /// It always gives exactly one value for each result, if it returns at all.
    bool total = false;
    /// Its one result is its one argument, so specialised code need not call it.
    bool isIdentity = false;
    /// Under StaticRule::Selects, a bit for each of the first arguments that the results are not drawn from.
    std::uint8_t unselected = 0;
    FastPath fastPath;
};

/// A set of sorts of value: a bit for each ValueKind, and above them one for each native family.
using Sorts = std::uint64_t;

constexpr Sorts anySort = ~Sorts{0};
constexpr unsigned firstFamilyBit = 16;

constexpr Sorts sortOf(ValueKind kind) {
    return Sorts{1} << static_cast<unsigned>(kind);
}
constexpr Sorts sortOfFamily(std::uint8_t family) {
    return Sorts{1} << (firstFamilyBit + family);
}
inline Sorts sortOf(const Value& value) {
    return value.is(ValueKind::Native) ? sortOfFamily(value.as<NativeValue>().family())
                                       : sortOf(value.kind());
}

} // namespace fumlvm
