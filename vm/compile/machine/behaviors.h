#pragma once

#include "vm/compile/compiler.h"

namespace fumlvm::machine {

/// Compiles what a state machine calls. Each function gives a row of StateMachine::behaviors, and none
/// throws: a mistake becomes a routine that faults.
///
/// `events` are the signals and operations that can have triggered the step. Text sees a signal as its name
/// with a small first letter, and its attributes and a call's arguments by their names.
class BehaviorCompiler {
public:
    BehaviorCompiler(Compiler& compiler, StateMachine& machine);

    /// An entry, exit or do behavior, or an effect. noIndex if `element` is null.
    Index behavior(const Element* element, const Elements& events);
    /// A constraint or value specification.
    Index condition(const Element& element, const Elements& events = {});
    /// The same from an opaque expression's text, whatever its behavior.
    Index writtenCondition(const Element& specification, const Elements& events);
    /// Gives the seconds of a time event.
    Index time(const Element& event);
    /// Faults if the constraint does not hold.
    Index invariant(const Element& constraint, const Element& state);
    Index add(StateMachine::Behavior behavior);

private:
    using Behavior = StateMachine::Behavior;
    using Compile = std::function<CompiledExpression(const Scope&)>;

    Index attempt(const Element& element, const std::function<Behavior()>& compile);
    Behavior declared(const Element& behavior);
    Behavior valueOf(const Element& specification, const Elements& events);
    Behavior valueOfText(const Element& specification, const Elements& events);
    Behavior text(Scope scope, const Elements& events, const Compile& compile);
    Scope scopeOf(const Element& text) const;
    /// The same behavior, whose value is then handed to the native, with the context.
    Behavior followedBy(Behavior behavior, Native native, bool takesContext);
    Behavior precededBy(Native native, Behavior behavior);

    Compiler& compiler_;
    StateMachine& machine_;
    Elements parameters_;
    /// Each copy of a submachine calls the same ones.
    std::map<std::pair<const Element*, Elements>, Index> known_;
};

} // namespace fumlvm::machine
