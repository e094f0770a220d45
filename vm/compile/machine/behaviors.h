#pragma once

#include "vm/compile/compiler.h"
#include "vm/compile/machine/event_variables.h"

namespace fumlvm::machine {

/// Compiles what a state machine calls. Each function gives a row of StateMachine::behaviors, and none
/// throws: a mistake becomes a routine that faults.
class BehaviorCompiler {
public:
    BehaviorCompiler(Compiler& compiler, StateMachine& machine);

    /// A signal or operation that triggers a transition. All must be added before any behavior.
    void addEvent(const Element& event) { variables_.add(event); }

    /// An entry, exit or do behavior, or an effect. noIndex if `element` is null.
    Index behavior(const Element* element, const Occasion& occasion);
    /// A constraint or value specification.
    Index condition(const Element& element, const Occasion& occasion = {});
    /// The same from an opaque expression's text, whatever its behavior.
    Index writtenCondition(const Element& specification, const Occasion& occasion);
    /// Gives the seconds of a time event.
    Index time(const Element& event);
    /// Faults if the constraint does not hold.
    Index invariant(const Element& constraint, const Element& state);
    Index add(StateMachine::Behavior behavior);
    /// Calls the native, and then the behavior, which may be noIndex.
    Index before(Index behavior, Native native, const Element& site);

private:
    using Behavior = StateMachine::Behavior;
    using Compile = EventVariables::Compile;

    Index once(const Element& element, const Occasion& occasion, const std::function<Behavior()>& compile);
    Index attempt(const Element& element, const std::function<Behavior()>& compile);
    Behavior secondsOf(const Element& event);
    Behavior declared(const Element& behavior);
    Behavior valueOf(const Element& specification, const Occasion& occasion);
    Behavior valueOfText(const Element& specification, const Occasion& occasion);
    Behavior text(Scope scope, const Occasion& occasion, const Compile& compile);
    Scope scopeOf(const Element& text) const;
    /// The same behavior, whose value is then handed to the native, with the context.
    Behavior followedBy(Behavior behavior, Native native, bool takesContext);
    Behavior precededBy(Native native, Behavior behavior);

    Compiler& compiler_;
    StateMachine& machine_;
    Elements parameters_;
    EventVariables variables_;
    /// Each copy of a submachine calls the same ones.
    std::map<std::pair<const Element*, Occasion>, Index> known_;
};

} // namespace fumlvm::machine
