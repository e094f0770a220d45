#include "vm/engine/tokens/token_engine.h"

namespace fumlvm {

TokenEngine::TokenEngine(RunContext& run, EventLoop& events, Interpreter& interpreter)
    : run_(run), events_(events), tokens_(run.world.heap()), frames_(*this, tokens_, run.world.heap()),
      specialiser_(run, frames_), frame_(run, specialiser_), values_(run.world.heap(), specialiser_),
      offers_(frame_, values_, tokens_), waits_(run, frame_), overlaps_(run, frame_, waits_, tokens_),
      termination_(run, frame_, offers_, overlaps_, tokens_),
      exceptions_(run, frame_, values_, offers_, waits_, termination_, tokens_),
      calls_(run, frame_, waits_, exceptions_, specialiser_, tokens_),
      steps_(run, frame_, values_, calls_, interpreter, specialiser_.recorder()),
      parameters_(run, frame_, values_, offers_, waits_, specialiser_.recorder()),
      decisions_(frame_, values_, offers_, tokens_),
      flowNodes_(frame_, offers_, decisions_, parameters_, termination_, tokens_),
      actions_(run, frame_, values_, offers_, overlaps_, parameters_, specialiser_.recorder()),
      accepts_(run, events, frame_, values_, waits_),
      groups_(run, frame_, values_, offers_, waits_, overlaps_, termination_),
      lifecycle_(run, events.objects(), frame_, values_, termination_, specialiser_, frames_),
      shortcuts_(run.budget, frame_, offers_, steps_, tokens_) {}

Frame& TokenEngine::start(const Routine& routine, const MakeCall& call) {
    Frame& frame = lifecycle_.enter(routine, call.caller ? Frame::Role::Root : Frame::Role::Called);
    if (call.streams)
        calls_.connectStreams(frame);
    lifecycle_.schedule(frame);
    return frame;
}

Frame& TokenEngine::takeOver(const Instruction& exit, bool isOrdinary) {
    Frame& frame = specialiser_.atExit(exit, isOrdinary);
    if (frame.isAbandoned)
        run_.executions.abandon(frame);
    return frame;
}

void TokenEngine::clear() {
    specialiser_.abandon();
    frames_.releaseAll();
    frame_.takeHandover();
}

// A frame as an Execution.

Handover Frame::run(bool once) {
    return engine_.run(*this, once);
}

void Frame::receive(const Completion& ending) {
    engine_.calls_.receive(*this, ending);
}

void Frame::publish(Index cell, const Value& values) {
    cells[cell].append(engine_.run_.world.heap(), values);
}

void Frame::abandon() {
    engine_.lifecycle_.abandon(*this);
}

void Frame::release() {
    engine_.frames_.release(*this);
}

// Tasks.

/// While shortcuts are off, looks before each task whether they still must be, and tells the recorder.
[[gnu::always_inline]] inline const Task& TokenEngine::nextTask(bool once) {
    TaskStack<Task>& tasks = frame_->tasks;
    assert(!tasks.empty() && "the task End is the last");
    if (isPlain_) [[likely]]
        return tasks.pop();
    Recorder& recorder = specialiser_.recorder();
    isPlain_ = !once && !recorder.isActive() && !run_.options.observer && !run_.options.scheduler;
    if (!recorder.isActive())
        return tasks.pop();
    if (recorder.isLong() && tasks.end()[-1].kind != TaskKind::Anchor)
        tasks.push({TaskKind::Anchor, overflowPlace});
    const Task& task = tasks.pop();
    recorder.checkpoint(task);
    return task;
}

/// Follows the offers for as long as each wakes one node.
[[gnu::always_inline]] inline void TokenEngine::tryByShortcuts(Index index) {
    for (Index next = index; next != noIndex; index = next) {
        next = shortcuts_.tryNode(index);
        if (next == Shortcuts::general)
            return tryNode(index);
        if (next == Shortcuts::begun)
            return begin(index);
    }
}

[[gnu::always_inline]] inline void TokenEngine::execute(const Task& task) {
    const auto [kind, index, tokens] = task;
    if (kind <= TaskKind::Refire) [[likely]]
        return isPlain_ ? tryByShortcuts(index) : tryNode(index);
    switch (kind) {
    case TaskKind::Deliver: return offers_.deliverPending(index, tokens);
    case TaskKind::OfferCell: return offers_.offerCell(index);
    case TaskKind::OfferControl: return offers_.offerControl(index);
    case TaskKind::Restock: return offers_.offer(index, tokens);
    case TaskKind::Perform: return follow(steps_.perform(index));
    case TaskKind::Finish: return actions_.finish(index);
    case TaskKind::Recheck: return actions_.recheck(index);
    default: return executeRarer(kind, index);
    }
}

Handover TokenEngine::run(Frame& frame, bool once) {
    assert(run_.calls.top().execution == &frame && !frame.isSpecialised);
    frame_.focus(frame);
    isPlain_ = false;
    do
        execute(nextTask(once));
    while (!frame_.hasHandedOver() && !once);
    return frame_.takeHandover();
}

void TokenEngine::executeRarer(TaskKind kind, Index index) {
    switch (kind) {
    case TaskKind::Begin: return begin(index);
    case TaskKind::Returned: return follow(steps_.performAfter(index));
    case TaskKind::Act: return act(index);
    case TaskKind::Offer: return waits_.parks(kind, index) ? void() : actions_.offerOutputs(index);
    case TaskKind::Choose: return decisions_.choose(index);
    case TaskKind::Reduce: return actions_.reduce(index);
    case TaskKind::Handled: return exceptions_.handled(frame_.activity().handlers[index]);
    case TaskKind::Rearm: return accepts_.rearm(index);
    case TaskKind::Resume: return exceptions_.resumeAfter(index) ? void() : waits_.resumeAround(index);
    case TaskKind::Unpark: return waits_.unpark(index);
    case TaskKind::Restore: return overlaps_.restore();
    case TaskKind::Start: return lifecycle_.start();
    case TaskKind::StartNodes: return frame_.startNodes(frame_.activity().groups.front().start);
    case TaskKind::End: return lifecycle_.end();
    case TaskKind::Conclude: return lifecycle_.conclude();
    case TaskKind::Return: return lifecycle_.returnOutputs();
    case TaskKind::Anchor: return reachAnchor(index);
    default: return groups_.advance(kind, index);
    }
}

void TokenEngine::reachAnchor(Index place) {
    isPlain_ = false;
    if (const Instruction* trace = specialiser_.atAnchor(*frame_, place))
        frame_.handOver(RunCode{trace});
}

// Nodes.

void TokenEngine::tryNode(Index index) {
    const Node& node = frame_.node(index);
    if (node.isGate())
        return gates_.reconsider(index);
    if (!node.isAction())
        return node.kind < NodeKind::InputParameter ? flowNodes_.tryControlNode(index)
                                                    : flowNodes_.tryObjectNode(index);
    if (actions_.tryToFire(index))
        begin(index);
}

void TokenEngine::begin(Index index) {
    const Node& node = frame_.node(index);
    actions_.announce(node);
    node.firstStep == noIndex ? act(index) : follow(steps_.perform(node.firstStep));
}

void TokenEngine::follow(const Step* step) {
    switch (step ? step->after : AfterStep::Nothing) {
    case AfterStep::Act:
        return frame_.node(step->node).kind == NodeKind::Primitive ? actions_.finish(step->node)
                                                                   : act(step->node);
    case AfterStep::Reduce: return frame_.pushAnchored(TaskKind::Reduce, step->node);
    case AfterStep::Delay: return accepts_.waitForDuration(step->node);
    case AfterStep::TestChange: return accepts_.testChange(*step);
    case AfterStep::StartNodes: return frame_.push(TaskKind::StartNodes, 0);
    case AfterStep::NextStep:
    case AfterStep::Nothing: return;
    }
}

/// What a node's kind stands for, once its steps are over.
void TokenEngine::act(Index index) {
    frame_.checkpoint(TaskKind::Act, index);
    const Node& node = frame_.node(index);
    switch (node.kind) {
    case NodeKind::Primitive: return actions_.finish(index);
    case NodeKind::Decision: return decisions_.route(index);
    case NodeKind::Weight:
    case NodeKind::SpecifiedJoin: return gates_.decide(index);
    case NodeKind::OutputParameter: return parameters_.publish(index);
    case NodeKind::Accept: return accepts_.waitForEvent(index);
    case NodeKind::Reduce:
        frame_.cell(frame_.activity().reductions[node.table].cursor) = values_.constant(Value::integer(0));
        return frame_.push(TaskKind::Reduce, index);
    case NodeKind::Raise:
        frame_.stopRecording();
        return exceptions_.raise(index, std::move(frame_.cell(node.outcomeCell)), node.element);
    case NodeKind::Destroy: return destroy(index);
    default: return groups_.begin(index);
    }
}

void TokenEngine::destroy(Index index) {
    Value& outcome = frame_.cell(frame_.node(index).outcomeCell);
    const bool wasActive = values_.isTrue(outcome);
    if (wasActive)
        frame_.stopRecording();
    outcome = {};
    frame_.push(TaskKind::Finish, index);
    if (wasActive)
        events_.objects().stopDestroyed();
}

} // namespace fumlvm
