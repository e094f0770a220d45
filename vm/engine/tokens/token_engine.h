#pragma once

#include "vm/engine/tokens/accept_nodes.h"
#include "vm/engine/tokens/action_nodes.h"
#include "vm/engine/tokens/flow_nodes.h"
#include "vm/engine/tokens/gate_nodes.h"
#include "vm/engine/tokens/lifecycle.h"
#include "vm/engine/tokens/shortcuts.h"
#include "vm/engine/tokens/structured_nodes.h"

namespace fumlvm {

/// fUML's token semantics, and their only definition: a trace is a recording of this engine at work. This
/// class takes a frame's tasks one by one, and gives each to the part that knows it. A part uses only those
/// that stand above it in the list below; to reach another, it pushes a task.
class TokenEngine {
public:
    TokenEngine(RunContext& run, EventLoop& events, Interpreter& interpreter);

    Specialiser& specialiser() { return specialiser_; }
    FramePool& frames() { return frames_; }

    /// Makes the activation on top of the call stack an execution of that activity.
    Frame& start(const Routine& routine, const MakeCall& call);
    /// The trace on top of the call stack has come to a side exit. It may be recorded from there, unless it
    /// was a call that did not simply return.
    Frame& takeOver(const Instruction& exit, bool isOrdinary);
    /// Drops all frames.
    void clear();

private:
    friend class Frame;

    Handover run(Frame& frame, bool once);
    const Task& nextTask(bool once);
    void execute(const Task& task);
    void executeRarer(TaskKind kind, Index index);
    void tryNode(Index index);
    void tryByShortcuts(Index index);
    void begin(Index index);
    void follow(const Step* step);
    void act(Index index);
    void destroy(Index index);
    void reachAnchor(Index place);

    RunContext& run_;
    EventLoop& events_;
    /// Nobody records, watches, steps or reorders the run, so shortcuts may be taken.
    bool isPlain_ = false;

    TokenPool tokens_;
    FramePool frames_;
    Specialiser specialiser_;
    ActiveFrame frame_;
    TracedValues values_;
    Offers offers_;
    Waits waits_;
    Overlaps overlaps_;
    Termination termination_;
    Exceptions exceptions_;
    CallSteps calls_;
    StepRunner steps_;
    ParameterFlow parameters_;
    DecisionNodes decisions_;
    FlowNodes flowNodes_;
    GateNodes gates_{frame_, offers_};
    ActionNodes actions_;
    AcceptNodes accepts_;
    StructuredNodes groups_;
    Lifecycle lifecycle_;
    Shortcuts shortcuts_;
};

} // namespace fumlvm
