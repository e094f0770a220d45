#pragma once

#include "vm/engine/interpreter/interpreter.h"
#include "vm/engine/states/context.h"

namespace fumlvm::states {

/// Passes the event's data and the machine's parameters to its behaviors, and takes what they give.
class BehaviorCalls {
public:
    /// The machine's inputs are in the window.
    BehaviorCalls(MachineContext& context, Interpreter& interpreter);

    /// Runs the behavior if it is a Leaf, as most guards and effects are. Else it does nothing.
    bool runInPlace(Index behavior);
    /// Puts the context and the arguments into the window. The caller has yet to be set.
    MakeCall prepare(Index behavior);
    /// Puts the present values of the machine's parameters among the arguments in the window.
    void passParameters(Index behavior);
    /// The outputs of that behavior are in the window.
    void receive(Index behavior);
    /// The same for a doActivity, which has no part in the step that may be under way.
    void receiveWrites(Index behavior);
    /// What the last guard, condition or time gave.
    Value takeResult() { return std::move(result_); }
    /// The same, which must be a Boolean.
    bool takeTruth(Index behavior);

    /// Answers the call that began the step, with what its behaviors have given.
    void reply();
    /// The step is over, whether a call began it or not.
    void forgetCall() { replies_.clear(); }
    /// Puts the machine's outputs into the window.
    void returnOutputs();

private:
    using Behavior = StateMachine::Behavior;

    void passArguments(const Behavior& behavior);
    /// These give nothing if the event has no such part.
    std::optional<Value> fromCall(const StateMachine::Argument& argument, std::size_t count);
    std::optional<Value> fromSignal(const StateMachine::Argument& argument, std::size_t count) const;
    Value missing(const Behavior& behavior, const StateMachine::Argument& argument) const;
    std::vector<Value>& replies();
    Value* replyNamed(std::string_view name);
    template <class Output>
    void takeAnswer(const Behavior& behavior, const Output& output);
    template <class Output>
    void takeParameters(const Behavior& behavior, const Output& output);
    template <class Output>
    void takeOutputs(const Behavior& behavior, const Output& output);

    MachineContext& context_;
    Interpreter& interpreter_;
    Value result_;
    Elements callsOutputs_; ///< The parameters behind `replies_`.
    std::vector<Value> replies_;
};

} // namespace fumlvm::states
