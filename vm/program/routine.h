#pragma once

#include "vm/native/native.h"
#include "vm/program/activity.h"
#include "vm/program/blueprint.h"
#include "vm/program/code.h"
#include "vm/program/state_machine.h"

#include <memory>
#include <optional>

namespace fumlvm {

/// Anything that can be called: with a context and inputs, for outputs. Each is a Value.
struct Routine {
    enum class Kind : std::uint8_t {
        Native,
        Code,
        Activity,
        StateMachine,
        Dispatch,  ///< Calls the method that suits the context's type.
        CallEvent, ///< An operation without a method: the context's behavior must accept the call.
        Start,     ///< Starts the context's classifier behavior.
        Accept,    ///< Gives the context's next signal that is an instance of the owner of one of `methods`.
        Delay,     ///< Waits for as many seconds as its input says.
        Parallel,  ///< Calls all `methods` with its inputs, so that each can wait, and gives all their
                   ///< outputs.
    };

    struct Method {
        const Element* owner = nullptr;
        const Routine* routine = nullptr;
    };

    Kind kind = Kind::Native;
    Index index = 0; ///< In its program.
    /// The behavior, operation, attribute or value specification; for Start, the class, if one is given.
    const Element* element = nullptr;
    Index inputs = 0; ///< Without the context.
    Index outputs = 0;

    /// It is a call in the eyes of the model, and counts towards the limit on their depth.
    bool addsDepth = true;

    Native native;
    bool takesContext = false; ///< The native's argument 0 is the context.
    /// Why it could not be compiled. It is then a native that throws this, so that a mistake which
    /// a run never reaches does not stop the run.
    std::optional<Diagnostic> problem;

    std::unique_ptr<Code> code;
    std::unique_ptr<Activity> activity;
    std::unique_ptr<StateMachine> machine;

    /// Of a native that chooses among overloads, these are the candidates, without owners.
    std::vector<Method> methods;
    const Routine* fallback = nullptr; ///< For a context that no method suits.
    /// The Dispatch that takes over where the context is an interaction point. It has the operations of
    /// that name in any class, and is its own `delegation`. Its context is all who could be meant, and its
    /// fallback stands for a call that is lost.
    const Routine* delegation = nullptr;
};

/// What a run starts with.
struct Entry {
    const Element* element = nullptr;
    const Routine* routine = nullptr;
    /// Makes the object that an operation or active class needs; null for an activity.
    const Routine* context = nullptr;
    /// For a system: connects, solves and starts the parts of its context, once that has its inputs.
    const Routine* commissioning = nullptr;
    Elements inputs;
    Elements outputs;
    /// What a simulation configuration says, in seconds: see World::timeUnit and RunOptions::until.
    double timeUnit = 1;
    std::optional<double> until;
    std::string_view durations; ///< As --durations takes it; empty if it says nothing.
    bool endsOnReturn = false;  ///< No time passes once the routine has returned.
};

/// Compiled routines. Once compilation is over it is only read, so any number of runs can share
/// it. It refers to its model and registry, which must outlive it.
struct Program {
    Heap constants;
    std::vector<Value> strings; ///< Owns what the routines' constants borrow.
    std::deque<Routine> routines;
    /// The behavior that starting an object of a class runs.
    std::unordered_map<const Element*, const Routine*> classifierBehaviors;
    Blueprints blueprints;
};

} // namespace fumlvm
