#pragma once

#include "vm/compile/open_choice.h"
#include "vm/engine/events/clock.h"

namespace fumlvm::debug {

/// A point of a run, by which a replay finds it again.
struct Moment {
    enum class Phase : std::uint8_t { Running, Resting, Over };

    /// How many things have happened. A rest adds nothing, as a replay need not halt the clock where a
    /// breakpoint did.
    std::uint64_t count = 0;
    Phase phase = Phase::Running;
    double time = 0;

    bool isBefore(const Moment& other) const {
        if (count != other.count || phase != other.phase)
            return std::tie(count, phase) < std::tie(other.count, other.phase);
        return phase == Phase::Resting && isAfter(other.time, time);
    }
};

/// A place at which a run can be halted.
struct Stop {
    enum class Kind : std::uint8_t {
        // Stepping passes these.
        Start, ///< Of an activity.
        Node,  ///< A structured, control or object node.
        Exit,  ///< From a state, after its exit behavior.

        Action,     ///< It has taken its inputs, and has yet to act.
        Accept,     ///< An accept event action has its event.
        Transition, ///< Between the exits and the effect.
        Entry,      ///< Into a state, before its entry behavior.
        Choice,
        Rest, ///< Nothing happens until time passes or an event is sent.
        End,
    };

    bool isMinor() const { return kind < Kind::Action; }

    Kind kind = Kind::Rest;
    const Element* element = nullptr;
    Value object; ///< Whose state machine it is.
    Value event;  ///< The signal that is accepted, or that the transition is taken for.
    const OpenChoices::Question* question = nullptr;
    Moment moment;
};

} // namespace fumlvm::debug
