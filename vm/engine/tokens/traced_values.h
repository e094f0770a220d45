#pragma once

#include "vm/engine/tracing/specialiser.h"

namespace fumlvm {

/// The only way in which the token engine may look at a value or make one, since each of these tells the
/// recorder. A question becomes a guard, and an operation an instruction.
class TracedValues {
public:
    TracedValues(Heap& heap, Specialiser& specialiser)
        : heap_(heap), specialiser_(specialiser), recorder_(specialiser.recorder()) {}

    // Questions.
    /// The number of values, or `cap` if there are more.
    std::uint32_t sizeOf(const Value& value, std::uint32_t cap) {
        if (recorder_.isActive() && !value.is(ValueKind::Control)) [[unlikely]]
            guardSize(value, cap);
        if (value.isSingle())
            return value.is(ValueKind::Control) ? 0 : 1;
        return static_cast<std::uint32_t>(std::min<std::size_t>(value.size(), cap));
    }
    bool isTrue(const Value& value);

    // Operations.
    void append(Value& to, Value from) {
        if (to.isVacant()) [[likely]]
            to = std::move(from);
        else if (!from.isVacant())
            appendToSome(to, from);
    }
    /// ItemAt, Head, Tail or Equal.
    Value operate(Opcode opcode, const Value& b, const Value& c = {});
    /// Cuts a sequence after its first values. A recording must have stopped if they are more than one.
    std::pair<Value, Value> split(const Value& whole, std::uint32_t count);
    Value constant(Value value);
    void increment(Value& counter);

private:
    void guardSize(const Value& value, std::uint32_t cap);
    void appendToSome(Value& to, const Value& from);

    Heap& heap_;
    Specialiser& specialiser_;
    Recorder& recorder_;
};

} // namespace fumlvm
