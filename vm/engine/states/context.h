#pragma once

#include "vm/engine/events/event_loop.h"

namespace fumlvm::states {

using Vertex = StateMachine::Vertex;
using Transition = StateMachine::Transition;

/// The transitions of one state that an event of the machine's own triggers.
struct Candidates {
    Index state = noIndex;
    const Indices* transitions = nullptr;
};

/// What all parts of one state machine's execution work with.
struct MachineContext {
    const Vertex& vertex(Index index) const { return machine.vertices[index]; }
    const Transition& transition(Index index) const { return machine.transitions[index]; }

    /// The run has got to them: it warns of those that are warnings, and throws the first error.
    void reach(const StateMachine::Flaws& flaws) const {
        for (const auto& [element, flaw] : flaws) {
            if (flaw.severity == Severity::Error)
                throw Error(flaw);
            run.world.warn(element, flaw.code, flaw.message, flaw.remedy, flaw.severity);
        }
    }
    /// PSSM leaves their order open.
    template <class T>
    void shuffle(std::span<T> items) const {
        for (std::size_t i = 0; run.options.scheduler && i + 1 < items.size(); ++i)
            std::swap(items[i], items[i + run.options.choose(items.size() - i)]);
    }

    RunContext& run;
    EventLoop& events;
    const StateMachine& machine;
    Value object;
    HeapVector<Value> parameters{machine.parameterCount, run.world.heap()};
    bool isCallee = false; ///< It was called from a step of another machine of its object.

    // The run-to-completion step.
    std::uint64_t step = 0; ///< Counts from 1.
    bool isInStep = false;
    Occurrence occurrence; ///< Without an event, unless a signal or call began the step.
};

} // namespace fumlvm::states
