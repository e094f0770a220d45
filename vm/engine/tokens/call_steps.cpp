#include "vm/engine/tokens/call_steps.h"

#include "vm/engine/tokens/decision_nodes.h"

#include <algorithm>

namespace fumlvm {
namespace {

bool isDecision(const Activity& activity, Index node) {
    return node != noIndex && activity.nodes[node].kind == NodeKind::Decision;
}

} // namespace

CallWait::CallWait(CallSteps& calls, Frame& in, Index ofStep)
    : Wait(Kind::Call, in, in.activity.steps[ofStep].node), step(ofStep), calls_(calls) {
    site = frame.activity.steps[step].element;
    owner = &frame;
    if (isDecision(frame.activity, node))
        place = frame.activity.decisions[frame.activity.nodes[node].table].place;
}

Handover CallWait::resume(const Completion& completion) {
    calls_.waits_.wake(*this);
    calls_.receive(frame, completion);
    if (node != noIndex)
        frame.tasks.push({TaskKind::Resume, place});
    // Offers may have come in the meantime.
    if (isDecision(frame.activity, node))
        frame.tasks.push({TaskKind::Try, node});
    frame.tasks.push({TaskKind::Returned, step});
    return Proceed();
}

/// A callee that takes a stream holds its caller up only while it waits for something else.
void CallWait::calleeWaits() {
    const auto* consumer = isStream ? static_cast<const Frame*>(callee) : nullptr;
    if (!consumer || consumer->entries > 0 || !std::exchange(holdsUp, isHeldUp(consumer->waits)) || holdsUp)
        return;
    calls_.waits_.wake(*this);
    frame.tasks.push({TaskKind::Resume, node});
}

void CallWait::cancel() {
    if (callee)
        calls_.run_.executions.dismiss(*callee);
    // A guard on an edge lies in no structured node, so nothing else would set it back.
    if (isDecision(frame.activity, node) && !firing) {
        dropStagedTokens(frame, node, calls_.tokens_);
        frame.states[node] = static_cast<NodeState>(frame.states[node] & ~Waiting);
    }
}

void CallSteps::call(Index index) {
    const Step& step = frame_.activity().steps[index];
    Recorder& recorder = specialiser_.recorder();
    Operands operands = recorder.isActive() ? recorder.operandsOf(step) : Operands();
    Value* argument = run_.calls.window;
    for (const Index cell : step.inputs)
        *argument++ = frame_.cell(cell);
    for (const Index cell : step.spent)
        frame_.cell(cell) = {};
    frame_.push(TaskKind::Returned, index);
    if (recorder.isActive()) {
        recorder.call(step, std::move(operands));
        specialiser_.commit();
    }
    const bool streams = step.node != noIndex && frame_.node(step.node).isStream;
    frame_.handOver(MakeCall{.routine = step.routine, .site = step.element, .streams = streams});
}

void CallSteps::connectStreams(Frame& callee) {
    const Task& pending = frame_->tasks.end()[-1];
    assert(pending.kind == TaskKind::Returned);
    auto& wait = waits_.add<CallWait>(*this, *frame_, pending.index);
    wait.isStream = callee.isStreamed = true;
    wait.holdsUp = false;
    wait.await(callee);
    frame_.set(wait.node, Streaming);
}

void CallSteps::receive(Frame& frame, const Completion& completion) {
    frame.completion = completion;
    const std::span<Value> results = frame.cellsIn(frame.activity.resultCells);
    std::move(run_.calls.window,
              run_.calls.window + std::min<std::size_t>(completion.outputs, results.size()), results.begin());
}

/// The wait that belongs to the call which has just come back, if it has one.
CallWait* CallSteps::waitFor(Index step) const {
    for (const Pinned<Wait>& wait : frame_->waits) {
        auto* call = wait->kind == Wait::Kind::Call ? static_cast<CallWait*>(wait.get()) : nullptr;
        if (call && call->step == step && (!call->callee || call->callee == frame_->completion.waiting))
            return call;
    }
    return nullptr;
}

bool CallSteps::returned(Index index) {
    const Step& step = frame_.activity().steps[index];
    CallWait* wait = waitFor(index);
    const Completion completion = std::exchange(frame_->completion, {});
    if (wait && completion.kind != Completion::Kind::Suspended)
        endWait(*wait);
    const bool isWanted = step.node == noIndex ? !frame_->isAbandoned : !frame_->isTerminated;
    if (completion.kind == Completion::Kind::Returned && isWanted) [[likely]]
        return true;
    std::ranges::fill(frame_->cellsIn(frame_.activity().resultCells), Value());
    if (completion.kind == Completion::Kind::Raised && isWanted)
        exceptions_.raise(step.node, std::move(*run_.calls.window), completion.raisedAt);
    if (completion.kind != Completion::Kind::Suspended)
        return false;
    // What the callee streamed out may have terminated the action.
    if (isWanted &&
        (step.node == noIndex || !frame_.node(step.node).isAction() || frame_.is(step.node, Running)))
        suspend(index, wait, *completion.waiting);
    else
        run_.executions.abandon(*completion.waiting);
    return false;
}

void CallSteps::endWait(const CallWait& wait) {
    if (const Index node = wait.node; node != noIndex) {
        // As in fUML, a call that stayed open for more input does not go straight on to another.
        if (frame_.is(node, Waiting) && frame_.is(node, Streaming))
            frame_.set(node, Halted);
        frame_.unset(node, Streaming | Waiting);
    }
    waits_.remove(wait);
}

void CallSteps::suspend(Index index, CallWait* wait, Execution& callee) {
    const Step& step = frame_.activity().steps[index];
    run_.calls.blame(step.element);
    if (waits_.find(Wait::Kind::Event, step.node))
        throw Error("unsupported", "the condition of a change event waits for an event, a time or a reply",
                    "let an action do the waiting, and store its result in an attribute");
    if (!wait)
        (wait = &waits_.add<CallWait>(*this, *frame_, index))->await(callee);
    if (step.node != noIndex)
        waits_.block(step.node);
    if (wait->isStream) {
        // One that only waits for more input keeps nobody waiting: it ends with its caller.
        wait->holdsUp = isHeldUp(static_cast<Frame&>(callee).waits);
        frame_.push(TaskKind::Try, step.node);
    }
}

} // namespace fumlvm
