#pragma once

#include "vm/program/state_machine.h"
#include "vm/runtime/occurrence.h"

namespace fumlvm::states {

/// Finds a state's triggers for one signal or call, in time that does not grow with those for others.
class TriggerMatcher {
public:
    void setEvent(const Occurrence& occurrence);

    /// Replaces `transitions` by those that the event triggers, in the order of their priority. Gives whether
    /// the state defers it. An any-receive trigger counts only where no other does.
    bool match(const StateMachine::Vertex& state, Indices& transitions) const;

private:
    /// The signal and those that it specializes, or the operation and those that it redefines.
    std::span<const Element* const> subjects_;
    Elements operations_;
    Occurrence arrival_; ///< Only its port.
};

} // namespace fumlvm::states
