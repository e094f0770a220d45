#include "vm/engine/states/behavior_calls.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::states {

BehaviorCalls::BehaviorCalls(MachineContext& context, Interpreter& interpreter)
    : context_(context), interpreter_(interpreter),
      parameters_(context.machine.parameterCount, context.run.world.heap()) {
    for (Value* input = context.run.calls.window + 1; const Index parameter : context.machine.inputs)
        parameters_[parameter] = std::move(*input++);
}

// Arguments.

Value BehaviorCalls::fromCall(const Request& call, const StateMachine::Argument& argument,
                              std::size_t count) const {
    if (argument.position != noIndex && count == call.values.size())
        return call.values[argument.position];
    const Elements inputs = inputsOf(*call.subject);
    const auto position =
        static_cast<std::size_t>(std::ranges::find(inputs, argument.name, &Element::name) - inputs.begin());
    return position < call.values.size() ? call.values[position] : Value();
}

Value BehaviorCalls::fromSignal(const StateMachine::Argument& argument, std::size_t count) const {
    const Value& event = context_.occurrence.event;
    const bool isDeclared = argument.position != noIndex;
    if (argument.type && isInstanceOf(event, *argument.type))
        return event;
    const Type* type = typeOf(event);
    const std::span<Value> slots = type ? event.as<StructuredValue>().slots() : std::span<Value>();
    for (std::size_t i = 0; i < slots.size(); ++i)
        if (type->attributes()[i]->name() == argument.name)
            return slots[i];
    if (isDeclared && count == 1 && !argument.type)
        return event;
    // Parameters that mirror the attributes need not have their names.
    const Element* attribute = isDeclared && count == slots.size()
                                   ? attributesOf(*type->classifiers().front())[argument.position]
                                   : nullptr;
    const std::uint32_t slot =
        attribute && attribute->ref("type") == argument.type ? type->slotOf(*attribute) : Type::absent;
    return slot == Type::absent ? Value() : slots[slot];
}

void BehaviorCalls::passArguments(const Behavior& behavior) {
    Value* window = context_.run.calls.window;
    *window = context_.object;
    for (const StateMachine::Argument& argument : behavior.arguments) {
        if (argument.parameter != noIndex)
            *++window = parameters_[argument.parameter];
        else if (const Request* call = context_.occurrence.request())
            *++window = fromCall(*call, argument, behavior.arguments.size());
        else
            *++window =
                context_.occurrence.event.empty() ? Value() : fromSignal(argument, behavior.arguments.size());
    }
}

MakeCall BehaviorCalls::prepare(Index behavior) {
    passArguments(context_.machine.behaviors[behavior]);
    return {.routine = context_.machine.behaviors[behavior].routine};
}

// Results.

template <class Output>
void BehaviorCalls::takeWrites(const Behavior& behavior, const Output& output) {
    for (std::size_t i = 0; i < behavior.writes.size(); ++i)
        if (behavior.writes[i] != noIndex)
            parameters_[behavior.writes[i]] = output(i + 1);
}

template <class Output>
void BehaviorCalls::takeOutputs(const Behavior& behavior, const Output& output) {
    if (behavior.routine->outputs > 0)
        result_ = output(behavior.result);
    takeWrites(behavior, output);
    const Request* call = behavior.replies > 0 ? context_.occurrence.request() : nullptr;
    if (!call || outputsOf(*call->subject).size() != behavior.replies)
        return;
    replies_.clear();
    for (Index i = 0; i < behavior.replies; ++i)
        replies_.push_back(output(i));
}

bool BehaviorCalls::runInPlace(Index index) {
    const Behavior& behavior = context_.machine.behaviors[index];
    const Leaf* leaf = interpreter_.leaf(*behavior.routine);
    if (!leaf)
        return false;
    passArguments(behavior);
    context_.run.calls.blame(behavior.element);
    interpreter_.run(leaf->instructions.data());
    const Value* registers = context_.run.calls.window;
    takeOutputs(behavior, [&](std::size_t i) -> const Value& { return registers[leaf->outputs[i]]; });
    return true;
}

void BehaviorCalls::receive(Index behavior) {
    const Value* outputs = context_.run.calls.window;
    takeOutputs(context_.machine.behaviors[behavior],
                [&](std::size_t i) -> const Value& { return outputs[i]; });
}

void BehaviorCalls::receiveWrites(Index behavior) {
    const Value* outputs = context_.run.calls.window;
    takeWrites(context_.machine.behaviors[behavior],
               [&](std::size_t i) -> const Value& { return outputs[i]; });
}

bool BehaviorCalls::takeTruth(Index behavior) {
    const Value truth = takeResult();
    if (!truth.is(ValueKind::Boolean))
        throw Error("type-mismatch",
                    fmt::format("a condition must be a Boolean, but is {}", describeKind(truth)),
                    "compare it with something", context_.machine.behaviors[behavior].element->location());
    return truth.asBoolean();
}

void BehaviorCalls::reply() {
    auto& call = context_.occurrence.event.as<Request>();
    if (replies_.empty() && call.pending && !outputsOf(*call.subject).empty())
        context_.run.world.warn(
            call.subject, "no-value",
            fmt::format("no behavior of the transition gave the results of '{}'", call.subject->label()),
            "give the effect the operation's parameters, or let its text return a value");
    call.values = std::exchange(replies_, {});
    context_.run.world.answer(context_.occurrence.event);
}

void BehaviorCalls::returnOutputs() {
    for (Value* output = context_.run.calls.window; const Index parameter : context_.machine.outputs)
        *output++ = std::move(parameters_[parameter]);
}

} // namespace fumlvm::states
