#include "vm/engine/states/behavior_calls.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::states {
namespace {

std::size_t positionOf(std::string_view name, const Elements& parameters) {
    return static_cast<std::size_t>(std::ranges::find(parameters, name, &Element::name) - parameters.begin());
}

} // namespace

BehaviorCalls::BehaviorCalls(MachineContext& context, Interpreter& interpreter)
    : context_(context), interpreter_(interpreter) {
    for (Value* input = context.run.calls.window + 1; const Index parameter : context.machine.inputs)
        context.parameters[parameter] = std::move(*input++);
}

// Arguments.

std::optional<Value> BehaviorCalls::fromCall(const StateMachine::Argument& argument, std::size_t count) {
    const Request& call = *context_.occurrence.request();
    if (argument.position != noIndex && count == call.values.size())
        return call.values[argument.position];
    if (const Value* reply = replyNamed(argument.name))
        return *reply;
    const std::size_t position = positionOf(argument.name, inputsOf(*call.subject));
    return position < call.values.size() ? std::optional(call.values[position]) : std::nullopt;
}

std::optional<Value> BehaviorCalls::fromSignal(const StateMachine::Argument& argument,
                                               std::size_t count) const {
    const Value& event = context_.occurrence.event;
    const bool isDeclared = argument.position != noIndex;
    const auto hasItsType = [&] { return argument.type && isInstanceOf(event, *argument.type); };
    if (isDeclared && hasItsType())
        return event;
    const Type* type = typeOf(event);
    const std::span<Value> slots = type ? event.as<StructuredValue>().slots() : std::span<Value>();
    for (std::size_t i = 0; i < slots.size(); ++i)
        if (type->attributes()[i]->name() == argument.name)
            return slots[i];
    if (isDeclared ? count == 1 && !argument.type
                   : hasItsType() && argument.name == variableNameOf(*argument.type))
        return event;
    // Parameters that mirror the attributes need not have their names.
    const Element* attribute = isDeclared && count == slots.size()
                                   ? attributesOf(*type->classifiers().front())[argument.position]
                                   : nullptr;
    const std::uint32_t slot =
        attribute && attribute->ref("type") == argument.type ? type->slotOf(*attribute) : Type::absent;
    return slot == Type::absent ? std::nullopt : std::optional(slots[slot]);
}

/// PSSM leaves a declared parameter empty, for the behavior to deal with. Text has declared nothing.
Value BehaviorCalls::missing(const Behavior& behavior, const StateMachine::Argument& argument) const {
    const Occurrence& occurrence = context_.occurrence;
    World& world = context_.run.world;
    if (argument.position == noIndex && !world.hasWarned(behavior.element, "no-value"))
        world.warn(behavior.element, "no-value",
                   fmt::format("'{}' has no value, as {}", argument.name,
                               occurrence.event.empty()
                                   ? "no signal or call began this step"
                                   : fmt::format("the event is '{}'", occurrence.name())),
                   "let the effect of the transition store it in an attribute");
    return {};
}

void BehaviorCalls::passArguments(const Behavior& behavior) {
    Value* window = context_.run.calls.window;
    *window = context_.object;
    const std::size_t count = behavior.arguments.size();
    for (const StateMachine::Argument& argument : behavior.arguments) {
        std::optional<Value> value;
        if (argument.parameter != noIndex)
            value = context_.parameters[argument.parameter];
        else if (!context_.occurrence.event.empty())
            value = context_.occurrence.request() ? fromCall(argument, count) : fromSignal(argument, count);
        *++window = value ? std::move(*value) : missing(behavior, argument);
    }
}

void BehaviorCalls::passParameters(Index behavior) {
    for (Value* window = context_.run.calls.window;
         const StateMachine::Argument& argument : context_.machine.behaviors[behavior].arguments)
        if (++window; argument.parameter != noIndex)
            *window = context_.parameters[argument.parameter];
}

MakeCall BehaviorCalls::prepare(Index behavior) {
    passArguments(context_.machine.behaviors[behavior]);
    return {.routine = context_.machine.behaviors[behavior].routine};
}

// Results.

template <class Output>
void BehaviorCalls::takeParameters(const Behavior& behavior, const Output& output) {
    for (std::size_t i = 0; i < behavior.writes.size(); ++i)
        if (behavior.writes[i].parameter != noIndex)
            context_.parameters[behavior.writes[i].parameter] = output(i + 1);
}

template <class Output>
void BehaviorCalls::takeAnswer(const Behavior& behavior, const Output& output) {
    std::vector<Value>& values = replies();
    for (std::size_t i = 0; i < behavior.writes.size(); ++i)
        if (Value* reply =
                behavior.writes[i].parameter == noIndex ? replyNamed(behavior.writes[i].name) : nullptr)
            *reply = output(i + 1);
    for (std::size_t i = 0; i < values.size(); ++i) {
        const bool isResult = values.size() == 1 || directionOf(*callsOutputs_[i]) == Direction::Return;
        if (behavior.answer == Behavior::Answer::All && values.size() == behavior.routine->outputs)
            values[i] = output(i);
        else if (behavior.answer == Behavior::Answer::Result && isResult && !output(0).empty())
            values[i] = output(0);
    }
}

template <class Output>
void BehaviorCalls::takeOutputs(const Behavior& behavior, const Output& output) {
    if (behavior.routine->outputs > 0)
        result_ = output(behavior.result);
    takeParameters(behavior, output);
    if (context_.occurrence.request() &&
        (behavior.answer != Behavior::Answer::None || !behavior.writes.empty()))
        takeAnswer(behavior, output);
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
    takeParameters(context_.machine.behaviors[behavior],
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

// The call that began the step.

/// Its results so far. An inout parameter starts as its argument.
std::vector<Value>& BehaviorCalls::replies() {
    const Request& call = *context_.occurrence.request();
    if (!replies_.empty())
        return replies_;
    callsOutputs_ = outputsOf(*call.subject);
    const Elements inputs = callsOutputs_.empty() ? Elements() : inputsOf(*call.subject);
    for (const Element* output : callsOutputs_) {
        const auto position = static_cast<std::size_t>(std::ranges::find(inputs, output) - inputs.begin());
        replies_.push_back(position < call.values.size() ? call.values[position] : Value());
    }
    return replies_;
}

Value* BehaviorCalls::replyNamed(std::string_view name) {
    std::vector<Value>& values = replies();
    const std::size_t position = positionOf(name, callsOutputs_);
    return position < values.size() ? &values[position] : nullptr;
}

void BehaviorCalls::reply() {
    auto& call = context_.occurrence.event.as<Request>();
    for (std::size_t i = 0; i < replies().size(); ++i)
        if (call.pending && replies_[i].empty() && multiplicityOf(*callsOutputs_[i]).lower > 0)
            context_.run.world.warn(
                call.subject, "no-value",
                fmt::format("no behavior of the transition gave a result of '{}'", call.subject->label()),
                "give the effect the operation's parameters, or let its text return a value");
    call.values = std::exchange(replies_, {});
    context_.run.world.answer(context_.occurrence.event);
}

void BehaviorCalls::returnOutputs() {
    for (Value* output = context_.run.calls.window; const Index parameter : context_.machine.outputs)
        *output++ = std::move(context_.parameters[parameter]);
}

} // namespace fumlvm::states
