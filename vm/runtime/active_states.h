#pragma once

#include "vm/runtime/structured.h"

namespace fumlvm {

/// The states that one state machine is in, as expressions and results see them. An object that runs several
/// machines has a chain of these, newest first.
class ActiveStates : public Box {
public:
    /// Adds the innermost ones, in the file's order.
    virtual void addInnermost(Elements& states) const = 0;
    /// Whether the last name is that of an active state, and the others those of states around it.
    virtual bool includes(std::span<const std::string_view> path) const = 0;

    /// The machine starts. It takes the place of one that has ended.
    void attachTo(Object& object);
    /// The machine has ended. Its states stay if it is the object's oldest.
    void endOn(Object& object);

    const ActiveStates* next() const { return next_.get(); }

private:
    Pinned<ActiveStates> next_;
    bool hasEnded_ = false;
};

/// Whether the value is an object on which a state machine runs, or has run.
bool hasStates(const Value& value);
/// The innermost active states of such an object; none for any other value.
Elements statesOf(const Value& value);
bool isInState(const Value& value, std::span<const std::string_view> path);

} // namespace fumlvm
