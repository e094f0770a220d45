#pragma once

// The operations that both the token engine and register code perform.

#include "vm/native/native.h"

namespace fumlvm {

inline Value itemAt(const Value& values, const Value& position) {
    const auto index = static_cast<std::size_t>(position.asInteger());
    return index < values.size() ? values.items()[index] : Value();
}

inline Value headOf(const Value& values) {
    return values.empty() ? Value() : values.items().front();
}

inline Value tailOf(Heap& heap, const Value& values) {
    return values.empty() ? Value() : values.slice(heap, 1, values.size());
}

/// Gives false where the native must decide what happens.
template <Intrinsic operation>
[[gnu::always_inline]] inline bool onIntegers(std::int64_t x, std::int64_t y, std::int64_t& result) {
    if constexpr (operation == Intrinsic::Add)
        return !__builtin_add_overflow(x, y, &result);
    if constexpr (operation == Intrinsic::Subtract)
        return !__builtin_sub_overflow(x, y, &result);
    if constexpr (operation == Intrinsic::Multiply)
        return !__builtin_mul_overflow(x, y, &result);
    if (static_cast<std::uint64_t>(y) + 1 < 2) // 0, or the -1 that can overflow
        return false;
    result = operation == Intrinsic::Divide ? x / y : x % y;
    return true;
}

inline bool areIntegers(const Value& b, const Value& c) {
    return b.is(ValueKind::Integer) && c.is(ValueKind::Integer);
}

/// The same for any intrinsic; empty where the native must decide.
[[gnu::always_inline]] inline Value onIntegers(Intrinsic operation, std::int64_t x, std::int64_t y) {
    std::int64_t result = 0;
    const auto numberIf = [&](bool isDefined) { return isDefined ? Value::integer(result) : Value(); };
    switch (operation) {
    case Intrinsic::Add: return numberIf(onIntegers<Intrinsic::Add>(x, y, result));
    case Intrinsic::Subtract: return numberIf(onIntegers<Intrinsic::Subtract>(x, y, result));
    case Intrinsic::Multiply: return numberIf(onIntegers<Intrinsic::Multiply>(x, y, result));
    case Intrinsic::Divide: return numberIf(onIntegers<Intrinsic::Divide>(x, y, result));
    case Intrinsic::Remainder: return numberIf(onIntegers<Intrinsic::Remainder>(x, y, result));
    case Intrinsic::Less: return Value::boolean(x < y);
    case Intrinsic::LessOrEqual: return Value::boolean(x <= y);
    case Intrinsic::Greater: return Value::boolean(x > y);
    case Intrinsic::GreaterOrEqual: return Value::boolean(x >= y);
    case Intrinsic::None: break;
    }
    return {};
}

} // namespace fumlvm
