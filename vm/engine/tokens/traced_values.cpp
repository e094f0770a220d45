#include "vm/engine/tokens/traced_values.h"

#include "vm/engine/interpreter/operations.h"

#include <fmt/core.h>

namespace fumlvm {

void TracedValues::guardSize(const Value& value, std::uint32_t cap) {
    if (cap > 2 && value.is(ValueKind::List))
        specialiser_.stop();
    else
        recorder_.guardCount(value, cap == 1 ? NoValue : countsOf(value));
}

bool TracedValues::isTrue(const Value& value) {
    if (!value.is(ValueKind::Boolean))
        throw Error("type-mismatch",
                    fmt::format("a condition must be a Boolean, but is {}", describeKind(value)),
                    "check what flows into the decider pin");
    if (recorder_.isActive())
        recorder_.guardBoolean(value);
    return value.asBoolean();
}

void TracedValues::appendToSome(Value& to, const Value& from) {
    const std::uint16_t label = to.label();
    to.append(heap_, from);
    if (recorder_.isActive())
        recorder_.append(to, label, from.label());
}

Value TracedValues::operate(Opcode opcode, const Value& b, const Value& c) {
    Value result = opcode == Opcode::ItemAt ? itemAt(b, c)
                   : opcode == Opcode::Head ? headOf(b)
                   : opcode == Opcode::Tail ? tailOf(heap_, b)
                                            : Value::boolean(equal(b, c));
    if (recorder_.isActive())
        recorder_.operate(opcode, result, b, c);
    return result;
}

std::pair<Value, Value> TracedValues::split(const Value& whole, std::uint32_t count) {
    if (count == 1)
        return {operate(Opcode::Head, whole), operate(Opcode::Tail, whole)};
    assert(!recorder_.isActive());
    return {whole.slice(heap_, 0, count), whole.slice(heap_, count, whole.size())};
}

Value TracedValues::constant(Value value) {
    if (recorder_.isActive())
        recorder_.constant(value);
    return value;
}

void TracedValues::increment(Value& counter) {
    Value next = Value::integer(counter.asInteger() + 1);
    if (recorder_.isActive())
        recorder_.increment(next, counter);
    counter = std::move(next);
}

} // namespace fumlvm
