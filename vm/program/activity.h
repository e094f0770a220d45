#pragma once

// An activity as flat tables. Nodes, edges, cells and steps refer to each other by index.
//
// A cell is a place for one Value in a running activity's frame: a pin, a parameter, a variable or
// a temporary. Nodes and their cells are numbered in preorder, so all that lies inside a structured
// node is one range of each.

#include "vm/model/uml.h"
#include "vm/native/native.h"

namespace fumlvm {

struct Routine;

using Index = std::uint32_t;
using Indices = std::vector<Index>;
constexpr Index noIndex = ~Index{0};

struct Range {
    Index begin = 0;
    Index end = 0;

    bool contains(Index index) const { return index - begin < end - begin; }
};

enum class NodeKind : std::uint8_t {
    Initial,
    Merge,
    Join,
    Fork,
    Decision,
    ActivityFinal,
    FlowFinal,
    RegionEntry, ///< Put on each edge into an interruptible region.
    Interrupt,   ///< Put on each interrupting edge.
    // Gates: they pass on all that is offered, once it is enough.
    Weight,        ///< Put on an edge with a weight. That is its lower bound, unless steps compute it.
    SpecifiedJoin, ///< A join whose steps evaluate its specification.
    InputParameter,
    OutputParameter,
    Buffer,
    DataStore,
    InputPin,
    OutputPin,
    Clause, ///< Has no tokens, only a state.
    // The actions. They all take their inputs, perform their steps and offer their outputs;
    // the kind says what else happens after the steps.
    Primitive,
    Accept,
    Reduce,
    Raise,
    Destroy,
    Structured,
    Conditional,
    Loop,
    Expansion,
};

/// What the engine does when a step is over.
enum class AfterStep : std::uint8_t {
    NextStep,
    Act,        ///< What the node's kind stands for.
    Reduce,     ///< Go on to a reduction's next value.
    Delay,      ///< Wait for the node's duration.
    TestChange, ///< Accept if the change event's condition has come true.
    StartNodes, ///< The prologue is over.
    Nothing,
};

/// One call, from cells to cells. Everything that computes values is a step.
struct Step {
    struct Output {
        Index cell = noIndex;  ///< noIndex discards the values.
        bool replaces = false; ///< Otherwise they are added to the cell's.
    };

    const Routine* routine = nullptr; ///< If null, the one output is `constant`.
    Value constant;
    Indices inputs; ///< The context, then the arguments.
    std::vector<Output> outputs;
    Indices spent; ///< The cells to empty once the inputs are read.
    const Element* element = nullptr;
    Index node = noIndex;
    AfterStep after = AfterStep::NextStep;
    bool touchesOutputs = false; ///< It reads or writes the activity's output parameters.
};

struct Edge {
    const Element* element = nullptr; ///< Null for the queues that stand for no edge.
    Index source = noIndex;
    Index target = noIndex;
    Index receiver = noIndex; ///< The node that an offer wakes: for an input pin, its action.
    /// The node state that says whether an offer could make the receiver do anything: its own, or
    /// one of the two after the nodes', of which the first is never running and the second always.
    Index gate = noIndex;
};

/// The common shapes of node, written out so that the engine need not walk their pins and edges.
struct Shortcut {
    enum class Shape : std::uint8_t {
        None,
        // These offer one token, on one edge, and do nothing else.
        Constant,
        OnIntegers,
        PassThrough, ///< A structured node whose one input leads straight to its one output.
        Function,
        Input,
        Merge,
        // The others have one incoming edge, apart from a decision's input flow.
        Fork,
        Switch, ///< A decision whose guards are Booleans for its input flow.
        Holder, ///< An output pin without an upper bound.
        Output,
        Action, ///< Any other action whose pins each need a value and have one edge.
    };
    static constexpr Index mostPins = 3;

    Shape shape = Shape::None;
    Intrinsic intrinsic{};
    std::uint8_t pins = 0;
    std::uint8_t takesMany = 0; ///< A bit for each pin without an upper bound; the others take one value.
    Index firstCell = noIndex;  ///< The pins' cells follow each other.
    std::array<Index, mostPins> edges{};
    Index holder = noIndex; ///< Of the token that it offers.
    Index exit = noIndex;
    std::array<Index, 2> branches{}; ///< For false and true; noIndex drops the token.
    Value constant;
};

struct Node {
    NodeKind kind = NodeKind::Primitive;
    bool isReentrant = false;
    /// Offers can reach the action while its own are still on their way, as in a drawn loop.
    bool isCyclic = false;
    bool isStream = false; ///< A streaming pin or parameter node, or an action with such pins.
    Multiplicity bounds;
    Index cell = noIndex;
    Index firstStep = noIndex;
    Index delayStep = noIndex; ///< The first of the steps that give an action's duration.
    Index delayCell = noIndex; ///< They leave its minimum here, in seconds, and any maximum in the next cell.
    Index owner = noIndex;     ///< A pin's action; any other node's structured node.
    /// A queue without a target, for a node whose values can be read after they were offered.
    Index kept = noIndex;
    Index table = noIndex;         ///< Its entry in its kind's table, such as Activity::decisions.
    Index parameterCell = noIndex; ///< Of a parameter node.
    /// Where a Raise's steps leave the exception, a Destroy's whether the object was active, and a gate's
    /// their value.
    Index outcomeCell = noIndex;
    Index position = noIndex; ///< Of a call's pin, among the callee's inputs or outputs.
    Index scope = noIndex;    ///< The FiringScope of a locally reentrant action.
    /// The one queue into which its offers go, if there is just one.
    Index exit = noIndex;
    Shortcut shortcut;
    Indices incoming;
    Indices outgoing;
    Indices inputs; ///< Pins, in the order in which they are filled.
    Indices outputs;
    const Element* element = nullptr;

    bool isAction() const { return kind >= NodeKind::Primitive; }
    bool isGate() const { return kind == NodeKind::Weight || kind == NodeKind::SpecifiedJoin; }
    bool isGroup() const { return kind >= NodeKind::Structured; }
};

/// Nodes that start to run together.
struct StartList {
    std::vector<Range> members;
    /// The same, as a mask for each eight nodes, so that they can be started a word at a time.
    std::vector<std::pair<Index, std::uint64_t>> masks;
    Indices enabled; ///< Those that no other member feeds, in the order in which they are tried.
};

/// Two cells, or two nodes, that values go between.
struct Transfer {
    Index from = noIndex;
    Index to = noIndex;
};

/// The inside of a structured node, or of the activity.
struct Group {
    Range nodes;
    Range cells;
    Indices drains;    ///< The queues that can hold its nodes' tokens.
    Indices lingering; ///< The cells that can hold values between firings.
    StartList start;   ///< In a loop or conditional node, only the nodes that are no actions.

    // Loop nodes.
    bool isTestedFirst = false;
    StartList setup;
    StartList test;
    StartList body;
    Index decider = noIndex;
    Indices variableInputs;
    Indices variables;
    Indices carried; ///< The cells that hold the variables' values between iterations.
    Indices bodyOutputs;
    Indices results; ///< Also of a conditional node.

    // Conditional nodes.
    Indices clauses;

    // Expansion regions: from the region's pins to those that stand for them in one iteration.
    std::vector<Transfer> elements;
    std::vector<Transfer> constants;
    Index cursor = noIndex;
    Index scope = noIndex; ///< The FiringScope of an iteration, if they are parallel.
};

/// The part of a frame that one firing of a reentrant action, or one iteration of a parallel region, has to
/// itself. While that waits, its part can be put aside to make room for the next.
struct FiringScope {
    Indices nodes;   ///< In ascending order.
    Indices started; ///< Those of them that run whether or not the action is firing.
    Indices cells;
    Indices copiedCells; ///< Those of them that the next finds as they are: a region's variables.
    Indices queues;
};

struct Clause {
    StartList test;
    StartList body;
    Indices testNodes;
    Index decider = noIndex;
    Indices bodyOutputs;
    Indices predecessors;
    Indices successors;
};

struct Branch {
    enum class Guard : std::uint8_t { None, Else, Literal, Computed };

    Index edge = noIndex;
    Index staging = noIndex; ///< The queue where its tokens wait until all are routed.
    Guard guard = Guard::None;
    std::vector<Value> literals; ///< Any of these matches.
    Index cell = noIndex;        ///< Where the steps leave a computed guard's Boolean.
};

struct Decision {
    /// The node itself; or for a guard on an edge, which lies in no structured node, the edge's inner end.
    Index place = noIndex;
    Index inputFlow = noIndex;
    Index staging = noIndex;
    // Cells: the token's value, the input flow's, and that which the guards test.
    Index subject = noIndex;
    Index input = noIndex;
    Index value = noIndex;
    /// The guards test the input flow's value as it is, so a whole sequence goes one way.
    bool routesTogether = false;
    bool isOpen = false; ///< It has no guards, so every token goes on.
    /// It is open, and only the first branch is offered the token, unless a scheduler chooses.
    bool takesOne = false;
    std::vector<Branch> branches;
};

/// The incoming edges that a join specification names.
struct JoinSpecification {
    struct Operand {
        Index edge = noIndex;
        Index cell = noIndex;
        bool isValue =
            false; ///< It stands for the first value on offer, and not for whether there is an offer.
    };

    std::vector<Operand> operands;
};

struct Trigger {
    enum class Kind : std::uint8_t { Signal, Call, Any, After, At, Change };

    Kind kind = Kind::Signal;
    const Element* subject = nullptr; ///< The signal or operation.
    Index cell = noIndex;             ///< Holds the time in seconds, or the condition.
    Index step = noIndex;             ///< The first of the steps that evaluate the condition.
    Elements ports;                   ///< If there are any, a message must have come through one of them.
};

struct Accept {
    std::vector<Trigger> triggers;
    bool isUnmarshall = false;
    Elements attributes; ///< Of the signal that is unmarshalled.
    Indices results;     ///< Cells.
    Index returnInformation = noIndex;
};

struct Reduction {
    // Cells.
    Index collection = noIndex;
    Index cursor = noIndex;
    Index accumulator = noIndex;
    Index item = noIndex;
    Index result = noIndex;
    Index step = noIndex;
};

struct Handler {
    Index protectedNode = noIndex;
    Index body = noIndex;
    Index input = noIndex;
    Elements types; ///< If none, it catches everything.
};

struct InterruptibleRegion {
    std::vector<Range> nodes;
    std::vector<Range> cells;
    StartList entry; ///< Its accept event actions wait only from when a token enters.
};

struct Activity {
    struct Variable {
        const Element* element = nullptr;
        Index cell = noIndex;
    };

    // Cells that every frame has.
    static constexpr Index contextCell = 0;
    static constexpr Index emptyCell = 1;
    static constexpr Index executionCell = 2; ///< The execution, where it is its own context.
    static constexpr Index firstInputCell = 3;

    const Element* element = nullptr;
    bool isSketch = false; ///< It was compiled with the liberties of --sketch.
    std::vector<Node> nodes;
    std::vector<Edge> edges;
    std::vector<Step> steps;
    Index cellCount = 0;
    Range inputCells;
    Range outputCells;
    Range resultCells; ///< Where a call's outputs arrive.
    Indices requiredOutputs;
    /// Parameter cells that steps read, and that therefore keep their values.
    std::vector<bool> keepsInput;
    bool hasStreamInput = false;
    std::vector<Variable> variables; ///< Its own and those of its structured nodes, for a debugger.

    Index prologue = noIndex; ///< Steps before the nodes start,
    Index epilogue = noIndex; ///< and after they have ended.
    /// Steps that make and destroy the execution object; noIndex if nothing asks for a context.
    Index createExecution = noIndex;
    Index destroyExecution = noIndex;

    std::vector<Group> groups; ///< The first is the activity's own.
    std::vector<Clause> clauses;
    std::vector<Decision> decisions;
    std::vector<JoinSpecification> joins;
    std::vector<Accept> accepts;
    std::vector<Reduction> reductions;
    std::vector<Handler> handlers;
    std::vector<InterruptibleRegion> regions;
    std::vector<FiringScope> scopes;
    Indices lingering; ///< The cells that can hold values when an execution ends.
    Indices contested; ///< The queues on which one token can be offered more than once.
};

} // namespace fumlvm
