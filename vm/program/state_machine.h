#pragma once

// A state machine as flat tables, whose rows refer to each other by index. Redefinitions are merged, and each
// submachine state has its own copy of its submachine, so the engine knows of neither.
//
// Vertices and regions make a tree. Vertex 0, the root, is the machine itself, as a state that is never left.
// It lies alone in region 0, so every other vertex has a parent, and every state a region.

#include "vm/program/activity.h"

namespace fumlvm {

struct StateMachine {
    static constexpr Index root = 0;

    /// What is wrong with an element. A run that gets there warns or faults, by the severity.
    struct Flaw {
        const Element* element = nullptr;
        Diagnostic diagnostic;
    };
    using Flaws = std::vector<Flaw>;

    /// Where a behavior's input comes from: a parameter of the machine, or else the event. Of a call, it is
    /// the argument at that position or with that name. Of a signal, it is the signal itself if that has the
    /// type, or else an attribute.
    struct Argument {
        std::string name;
        const Element* type = nullptr;
        Index position = noIndex; ///< Only of a parameter that the behavior declares.
        Index parameter = noIndex;
    };

    /// A guard, effect, state behavior, invariant, time or condition, as the machine calls it.
    struct Behavior {
        /// What its outputs are to a call that began the step.
        enum class Answer : std::uint8_t {
            None,
            Result, ///< The first is the call's return value.
            All,    ///< They are the call's, if that has as many.
        };

        const Routine* routine = nullptr;
        const Element* element = nullptr;
        std::vector<Argument> arguments;
        /// Of text, where the outputs after the first go: to the machine's parameters, or to the call's.
        std::vector<Argument> writes;
        Index result = 0; ///< The output that is the value of a guard or condition.
        Answer answer = Answer::None;
    };

    /// A message that triggers a transition of a state, or that the state defers.
    struct MessageTrigger {
        const Element* subject = nullptr; ///< The signal or operation; null for any.
        Index transition = noIndex;       ///< noIndex defers.
        Elements ports;                   ///< As in Trigger.
    };

    /// A time or change event that a state waits for while it is active.
    struct StateEvent {
        Trigger::Kind kind = Trigger::Kind::After;
        const Element* event = nullptr;
        Index behavior = noIndex; ///< Gives the seconds, or the condition.
        Indices transitions;
        bool isShared = false; ///< Another state waits for the same event.
    };

    struct Vertex {
        bool isState() const { return kind <= VertexKind::Final; }
        bool isConnectionPoint() const {
            return kind == VertexKind::EntryPoint || kind == VertexKind::ExitPoint;
        }
        bool isHistory() const {
            return kind == VertexKind::ShallowHistory || kind == VertexKind::DeepHistory;
        }
        /// The way on from it is chosen before the compound transition begins.
        bool isDecidedAhead() const {
            return kind == VertexKind::Junction || kind == VertexKind::Fork || kind == VertexKind::Join ||
                   isConnectionPoint();
        }

        VertexKind kind = VertexKind::State;
        const Element* element = nullptr;
        Index parent = noIndex; ///< The state that it lies in, or whose connection point it is.
        Index region = noIndex; ///< noIndex for a connection point.
        Index depth = 0;
        Indices incoming;
        Indices outgoing; ///< In the order of their priority.
        Flaws flaws;

        // Of a state.
        Range regions;
        Index entry = noIndex;
        Index exit = noIndex;
        Index doActivity = noIndex;
        Index invariant = noIndex;            ///< Faults unless it holds. Only if constraints are checked.
        std::vector<MessageTrigger> triggers; ///< Sorted by their subject's address.
        std::vector<StateEvent> events;
        Indices completions; ///< The outgoing transitions that have no trigger.
        bool defers = false;
        bool hasJunctionsInside = false; ///< Its default entry may hang on guards.

        // Of a pseudostate.
        Indices awaited;      ///< The regions that must all have arrived at a join or exit point.
        Indices regionsNamed; ///< Sorted: those that the transitions from a fork or entry point lead into.
        Index memo = noIndex; ///< Where an execution keeps the way on that it has found.
    };

    struct Region {
        const Element* element = nullptr;
        Index owner = noIndex;
        Index initial = noIndex;
        Indices vertices;
        Flaws flaws; ///< Of its default entry.
    };

    struct Transition {
        /// What a transition that ends at a state around its source does to that state's region.
        enum class Ending : std::uint8_t { EntersTarget, CompletesRegion, RestartsRegion, Nothing };

        const Element* element = nullptr;
        Index source = noIndex;
        Index target = noIndex; ///< The source, where a flaw says that there is none.
        Index guard = noIndex;
        Index effect = noIndex;
        bool isElse = false;
        Flaws flaws;

        // Its route.
        Index left = noIndex;    ///< The outermost vertex that it leaves: its source, or a state around that.
        Range cleared;           ///< The regions of its source whose states a local transition exits.
        Index entered = noIndex; ///< The outermost vertex that it enters.
        Ending ending = Ending::EntersTarget;
        Index arrival = noIndex; ///< The region that it completes or restarts, or brings to a join or exit.
        bool needsLookAhead = false; ///< Guards further on may disable it.
        Index memo = noIndex;        ///< Where an execution keeps its guard's value.
    };

    /// Whether `inner` is `outer`, or lies in it.
    bool contains(Index outer, Index inner) const {
        while (vertices[inner].depth > vertices[outer].depth)
            inner = vertices[inner].parent;
        return inner == outer;
    }
    /// The vertex directly in that state that is or contains `inner`, which must lie in it.
    Index childTowards(Index state, Index inner) const {
        while (vertices[inner].parent != state)
            inner = vertices[inner].parent;
        return inner;
    }

    const Element* element = nullptr;
    std::vector<Vertex> vertices;
    std::vector<Region> regions;
    std::vector<Transition> transitions; ///< In the order of their priority: the file's, with `else` last.
    std::vector<Behavior> behaviors;
    Flaws unreachableFlaws; ///< Those that no run can get to, such as a transition without a source.

    Index memoCount = 0;
    Index parameterCount = 0;
    Indices inputs; ///< Positions among the parameters.
    Indices outputs;
    /// The behavior that makes an object for a machine that is called without one.
    Index makeContext = noIndex;
};

/// What text calls a signal: its name, with a small first letter.
std::string variableNameOf(const Element& signal);

/// For messages: "the state 'Idle'", "an unnamed choice in 'On'".
std::string describeVertex(const StateMachine& machine, Index vertex);
/// "the transition from 'Idle' to 'On'".
std::string describeTransition(const StateMachine& machine, Index transition);

} // namespace fumlvm
