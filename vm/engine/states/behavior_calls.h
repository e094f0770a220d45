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
    /// The outputs of that behavior are in the window.
    void receive(Index behavior);
    /// The same for a doActivity, which has no part in the step that may be under way.
    void receiveWrites(Index behavior);
    /// What the last guard, condition or time gave.
    Value takeResult() { return std::move(result_); }
    /// The same, which must be a Boolean.
    bool takeTruth(Index behavior);

    /// Answers the call that began the step, with the outputs of the last behavior that fitted it.
    void reply();
    /// Puts the machine's outputs into the window.
    void returnOutputs();

private:
    using Behavior = StateMachine::Behavior;

    void passArguments(const Behavior& behavior);
    Value fromCall(const Request& call, const StateMachine::Argument& argument, std::size_t count) const;
    Value fromSignal(const StateMachine::Argument& argument, std::size_t count) const;
    template <class Output>
    void takeWrites(const Behavior& behavior, const Output& output);
    template <class Output>
    void takeOutputs(const Behavior& behavior, const Output& output);

    MachineContext& context_;
    Interpreter& interpreter_;
    HeapVector<Value> parameters_;
    Value result_;
    std::vector<Value> replies_;
};

} // namespace fumlvm::states
