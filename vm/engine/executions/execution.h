#pragma once

// What the engine's parts know of each other. None calls another's loop: each runs until it can go no
// further, and gives the engine a Handover that says what comes next. So the C++ stack stays flat,
// however deep the model's calls go.

#include "vm/program/routine.h"

#include <variant>

namespace fumlvm {

class Caller;
class Execution;

/// How the activation on top of the call stack ends.
struct Completion {
    enum class Kind : std::uint8_t {
        Returned,  ///< Its outputs are in the window.
        Raised,    ///< The exception is in the window.
        Suspended, ///< It is not over, but has to wait.
    };

    static Completion returned(std::size_t outputs) { return {.outputs = static_cast<Index>(outputs)}; }
    static Completion raised(const Element* at) { return {.kind = Kind::Raised, .raisedAt = at}; }
    static Completion suspended(Execution& waiting) { return {.kind = Kind::Suspended, .waiting = &waiting}; }

    Kind kind = Kind::Returned;
    Index outputs = 0;
    const Element* raisedAt = nullptr;
    Execution* waiting = nullptr;
};

/// Run the execution on top of the call stack; if there is none, go on to the next event.
struct Proceed {};

struct RunCode {
    const Instruction* start = nullptr;
};

/// A trace has come to an Exit instruction.
struct SideExit {
    const Instruction* exit = nullptr;
};

/// The context and inputs are in the window. One of the three callers is set.
struct MakeCall {
    const Routine* routine = nullptr;
    const Instruction* instruction = nullptr; ///< Code calls.
    const Element* site = nullptr;            ///< The execution on top calls, on behalf of this element.
    Caller* caller = nullptr;                 ///< Someone who is not on the call stack calls.
    bool streams = false;
};

using Handover = std::variant<Proceed, RunCode, SideExit, MakeCall, Completion>;

/// A call that has begun and not ended, in a form that can leave the call stack and come back: a token
/// frame, a state machine, code that has had to wait, or a call of an active object.
class Execution {
public:
    Execution() = default;
    Execution(const Execution&) = delete;
    Execution& operator=(const Execution&) = delete;

    /// It is on top of the call stack. With `once`, it does the least that it can.
    virtual Handover run(bool once) = 0;
    /// The call that it made from just below has ended.
    virtual void receive(const Completion& completion);
    /// Adds to one of its outputs, while a trace runs in its place.
    virtual void publish(Index cell, const Value& values);
    /// Whether something else that it waits for could come without time passing.
    virtual bool canBeWoken() const { return false; }
    /// Empty if it has none.
    virtual Value context() const { return {}; }
    /// Nobody wants its outputs any more. Unless it is on the call stack, it gives up what it waits for, and
    /// goes. Call it through Executions.
    virtual void abandon() = 0;
    /// It has ended, and left the call stack.
    virtual void release() = 0;

    Caller* caller = nullptr; ///< Who waits for it, off the call stack.
    bool isAbandoned = false;

protected:
    ~Execution() = default;
};

/// Waits for an execution, while neither need be on the call stack.
class Caller {
public:
    Caller() = default;
    Caller(const Caller&) = delete;
    Caller& operator=(const Caller&) = delete;

    void await(Execution& execution) {
        callee = &execution;
        execution.caller = this;
    }
    /// The callee has returned or raised.
    virtual Handover resume(const Completion& completion) = 0;
    /// The callee has run for a while, and waits again.
    virtual void calleeWaits() {}

    Execution* callee = nullptr;
    // For a list of who called whom. Both are null at the root.
    const Element* site = nullptr;
    const Execution* owner = nullptr;

protected:
    ~Caller() = default;
};

/// The fault of an exception that has reached the root.
Error uncaught(const Value& exception, const Element* raisedAt);

} // namespace fumlvm
