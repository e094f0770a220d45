// Where an execution meets others: calls, streams, waiting, and its own start and end.

#include "vm/actions/actions.h"
#include "vm/engine/engine.h"
#include "vm/engine/tokens/leftovers.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace {

bool isHeldUp(const Frame& frame) {
    return std::ranges::any_of(frame.waits, &Wait::holdsUp);
}

std::span<Value> outputsOf(Frame& frame) {
    const Range cells = frame.activity.outputCells;
    return {frame.cells.data() + cells.begin, frame.cells.data() + cells.end};
}

} // namespace

// Calls.

void TokenEngine::call(Index index) {
    const Step& step = activity_->steps[index];
    Operands operands = isRecording() ? recorder_.operandsOf(step) : Operands();
    Value* argument = engine_.calls.window;
    for (const Index cell : step.inputs)
        *argument++ = cells_[cell];
    for (const Index cell : step.spent)
        cells_[cell] = {};
    push(TaskKind::Returned, index);
    if (isRecording()) {
        recorder_.call(step, std::move(operands));
        specialiser_.commit();
    }
    Frame& caller = *frame_;
    const bool streams = step.node != noIndex && nodes_[step.node].isStream;
    Frame* callee = engine_.call(*step.routine, {.site = step.element}, streams);
    if (callee && streams) {
        callee->caller = &caller;
        callee->callStep = index;
        set(step.node, Streaming);
        caller.waits.push_back({.node = step.node, .callee = callee, .holdsUp = false});
    }
    frame_ = nullptr;
}

void TokenEngine::evaluate(const Step& step, const Leaf& leaf) {
    Value* registers = engine_.calls.window;
    for (std::size_t i = 0; i < step.inputs.size(); ++i)
        registers[i] = cells_[step.inputs[i]];
    engine_.site = step.element;
    engine_.interpret(leaf);
    const std::span results(cells_ + activity_->resultCells.begin,
                            std::min(step.outputs.size(), leaf.outputs.size()));
    for (std::size_t i = 0; i < results.size(); ++i)
        results[i] = registers[leaf.outputs[i]];
    if (isRecording())
        recorder_.splice(step, leaf, results);
}

void TokenEngine::returned(Index index) {
    const Step& step = activity_->steps[index];
    const Ending ending = std::exchange(engine_.ending, Ending::Returned);
    if (step.node != noIndex && is(step.node, Streaming | Waiting) &&
        nodes_[step.node].kind != NodeKind::Accept) {
        // As in fUML, a call that stayed open for more input does not go straight on to another.
        if (is(step.node, Waiting) && is(step.node, Streaming))
            set(step.node, Halted);
        unset(step.node, Streaming | Waiting);
        std::erase_if(frame_->waits, [&](const Wait& wait) { return wait.node == step.node; });
    }
    const bool isWanted = step.node == noIndex ? !frame_->isAbandoned : !frame_->isTerminated;
    if (ending == Ending::Returned && isWanted) [[likely]]
        return takeResults(step);
    std::fill(cells_ + activity_->resultCells.begin, cells_ + activity_->resultCells.end, Value());
    Value exception = std::move(engine_.exception);
    if (ending == Ending::Suspended)
        isWanted ? suspendCall(index, *engine_.suspended) : abandon(*engine_.suspended);
    else if (ending == Ending::Raised && isWanted)
        raise(step.node, std::move(exception));
}

void TokenEngine::suspendCall(Index index, Frame& callee) {
    const Step& step = activity_->steps[index];
    engine_.site = step.element;
    if (step.node == noIndex || !nodes_[step.node].isAction() || nodes_[step.node].kind == NodeKind::Accept)
        throw cannotWait(callee);
    callee.caller = frame_;
    callee.callStep = index;
    // One that only waits for more input keeps nobody waiting: it ends with its caller.
    const bool holdsUp = isHeldUp(callee);
    addWait(step.node, &callee).holdsUp = holdsUp;
    if (nodes_[step.node].isStream) {
        set(step.node, Streaming);
        push(TaskKind::Try, step.node);
    }
}

Wait& TokenEngine::addWait(Index index, Frame* callee) {
    set(index, Waiting);
    return frame_->waits.emplace_back(Wait{.node = index, .serial = ++waitSerial_, .callee = callee});
}

// Streams.

/// Passes what a streaming pin has taken to the execution that its action called.
void TokenEngine::post(Index index, const Node& pin) {
    Frame& callee = *std::ranges::find(frame_->waits, index, &Wait::node)->callee;
    const Index cell = callee.activity.inputCells.begin + pin.detail;
    callee.cells[cell] = std::move(cells_[pin.cell]);
    const auto hasMore = [&](Index other) {
        return nodes_[other].isStream && std::ranges::any_of(nodes_[other].incoming, [&](Index edge) {
                   return !queues_[edge].empty();
               });
    };
    if (std::ranges::any_of(nodes_[index].inputs, hasMore))
        push(TaskKind::Try, index);
    engine_.resume(callee);
    const std::vector<Node>& nodes = callee.activity.nodes;
    for (auto i = static_cast<Index>(nodes.size()); i-- > 0;)
        if (nodes[i].kind == NodeKind::InputParameter && nodes[i].detail == cell)
            callee.tasks.push({TaskKind::Try, i});
    frame_ = nullptr;
}

void TokenEngine::publish(Index index) {
    const Node& node = nodes_[index];
    if (node.isStream)
        specialiser_.stop();
    Value values = std::move(cells_[node.cell]);
    if (Frame* caller = frame_->caller; caller && node.isStream) {
        const Activity& calling = caller->activity;
        for (const Index pin : calling.nodes[calling.steps[frame_->callStep].node].outputs) {
            if (calling.nodes[pin].detail != node.detail - activity_->outputCells.begin || values.empty())
                continue;
            caller->cells[calling.nodes[pin].cell].append(world_.heap(), values);
            engine_.resume(*caller);
            caller->tasks.push({TaskKind::OfferCell, pin});
            frame_ = nullptr;
        }
    } else if (frame_->isResident()) {
        cells_[node.detail].append(world_.heap(), values);
        if (isRecording())
            recorder_.publish(values, node.detail);
    } else {
        append(cells_[node.detail], std::move(values));
    }
}

// Waiting.

void TokenEngine::waitForEvent(Index index) {
    const Node& node = nodes_[index];
    specialiser_.stop();
    for (const Index pin : node.inputs)
        cells_[nodes_[pin].cell] = {};
    if (!node.incoming.empty())
        unset(index, Marked);
    engine_.events.listen(*frame_, addWait(index));
    if (observer_)
        observer_->waits(*node.element);
}

void TokenEngine::accept(Frame& frame, Index index, const Value& event) {
    focus(frame);
    const Node& node = nodes_[index];
    const Accept& accept = activity_->accepts[node.detail];
    cancelWaits(frame, {index, index + 1});
    unset(index, Waiting);
    set(index, Firing);
    if (observer_)
        observer_->accepts(*node.element, event.is(ValueKind::Reply) ? Value() : event);
    for (std::size_t i = 0; i < accept.results.size(); ++i) {
        Value& result = cells_[accept.results[i]];
        if (event.is(ValueKind::Reply)) {
            const std::vector<Value>& arguments = event.as<actions::Invocation>().values;
            result = i < arguments.size() ? arguments[i] : Value();
        } else if (!accept.isUnmarshall || event.empty()) {
            result = i > 0 ? Value() : event.empty() ? Value::real(world_.now) : event;
        } else if (const Type* type = typeOf(event); type && i < accept.attributes.size()) {
            const std::uint32_t slot = type->slotOf(*accept.attributes[i], static_cast<std::uint32_t>(i));
            result = slot == Type::absent ? Value() : event.as<StructuredValue>().slots()[slot];
        }
    }
    if (accept.returnInformation != noIndex)
        cells_[accept.returnInformation] = event;
    if (node.owner != noIndex)
        push(TaskKind::Resume, index);
    pushAnchored(TaskKind::Finish, index);
}

/// An accept event action without edges goes on accepting, unless its time has come and gone.
void TokenEngine::rearm(Index index) {
    const Node& node = nodes_[index];
    unset(index, Firing);
    const auto isAbsolute = [](const Trigger& trigger) { return trigger.kind == Trigger::Kind::At; };
    if (!node.incoming.empty() || !std::ranges::all_of(activity_->accepts[node.detail].triggers, isAbsolute))
        push(TaskKind::Try, index);
}

void TokenEngine::testChange(const Step& step) {
    const Value condition = std::move(cells_[step.outputs.front().cell]);
    engine_.site = step.element;
    if (!isTrue(condition))
        return unset(step.node, Marked);
    if (is(step.node, Marked) || !is(step.node, Waiting))
        return;
    set(step.node, Marked);
    engine_.events.noteChange();
    accept(*frame_, step.node, {});
}

void TokenEngine::waitForDuration(Index index) {
    const Value shortest = std::move(cells_[Activity::shortestCell]);
    const Value longest = std::move(cells_[Activity::longestCell]);
    engine_.events.delay(*frame_, addWait(index), shortest.asReal(),
                         (longest.empty() ? shortest : longest).asReal());
}

void TokenEngine::endDelay(Frame& frame, Index index) {
    focus(frame);
    cancelWaits(frame, {index, index + 1});
    unset(index, Waiting);
    push(TaskKind::Resume, index);
    push(TaskKind::Offer, index);
}

// The start and the end.

void TokenEngine::start(Frame& frame) {
    frame.tasks.push({TaskKind::End, 0});
    frame.tasks.push({TaskKind::Start, 0});
    if (specialiser_.isEnabled())
        frame.isResident() ? frame.tasks.push({TaskKind::Anchor, startPlace}) : specialiser_.atEntry(frame);
}

void TokenEngine::startActivity() {
    const bool isOwnContext =
        activity_->createExecution != noIndex && sizeOf(cells_[Activity::contextCell], 1) == 0;
    if (activity_->prologue == noIndex && !isOwnContext)
        return startNodes(activity_->groups.front().start);
    push(TaskKind::StartNodes, 0);
    if (activity_->prologue != noIndex)
        push(TaskKind::Perform, activity_->prologue);
    if (isOwnContext)
        push(TaskKind::Perform, activity_->createExecution);
}

void TokenEngine::endActivity(bool wasResumed) {
    Frame& frame = *frame_;
    const bool stays = !frame.isTerminated && (isHeldUp(frame) || activity_->hasStreamInput);
    if (frame.isResident() || stays)
        specialiser_.stop();
    if (stays || frame.entries > 1)
        return stay(wasResumed);
    const auto isMissing = [&](Index cell) { return sizeOf(cells_[cell], 1) == 0; };
    if (frame.role != Frame::Role::Entry && !frame.isTerminated &&
        std::ranges::any_of(activity_->requiredOutputs, isMissing) && hasStuckNodes(frame)) {
        specialiser_.stop();
        reportStuckNodes(frame, Severity::Warning, world_);
    }
    push(TaskKind::Return, 0);
    if (!cells_[Activity::executionCell].isVacant() && frame.role != Frame::Role::Entry)
        push(TaskKind::Perform, activity_->destroyExecution);
    if (activity_->epilogue != noIndex && frame.exception.empty() && !frame.isAbandoned)
        push(TaskKind::Perform, activity_->epilogue);
}

/// The execution leaves the call stack, but is not over.
void TokenEngine::stay(bool wasResumed) {
    Frame& frame = *std::exchange(frame_, nullptr);
    if (!wasResumed && frame.role == Frame::Role::Called) {
        frame.role = Frame::Role::Suspended;
        engine_.ending = Ending::Suspended;
        engine_.suspended = &frame;
    }
    engine_.leave(frame, 0);
    if (frame.role != Frame::Role::Suspended || !frame.caller || !wasResumed || frame.entries > 0)
        return;
    // One that takes a stream holds its caller up only while it waits for something else.
    Frame& caller = *frame.caller;
    const auto wait = std::ranges::find(caller.waits, &frame, &Wait::callee);
    if (wait == caller.waits.end() || !std::exchange(wait->holdsUp, isHeldUp(frame)) || wait->holdsUp)
        return;
    engine_.resume(caller);
    caller.tasks.push({TaskKind::Resume, wait->node});
}

void TokenEngine::returnFromActivity() {
    Frame& frame = *frame_;
    if (!frame.waits.empty() && frame.role != Frame::Role::Entry) {
        cancelWaits(frame, activity_->groups.front().nodes);
        abandonCallees();
    }
    if (!world_.stopping().empty())
        engine_.events.stopDestroyedObjects();
    const std::span<Value> outputs = outputsOf(frame);
    if (isRecording()) {
        recorder_.returnValues(outputs);
        specialiser_.commit();
    }
    const bool hasCaller = frame.role == Frame::Role::Called || frame.caller;
    if (!frame.exception.empty() && !hasCaller)
        throw uncaught(frame.exception, engine_.raisedAt);
    frame_ = nullptr;
    if (frame.role == Frame::Role::Entry)
        return engine_.leave(frame, 0);
    if (hasCaller && !frame.exception.empty()) {
        engine_.ending = Ending::Raised;
        engine_.exception = std::move(frame.exception);
    }
    if (hasCaller)
        std::ranges::move(outputs, engine_.calls.window);
    if (frame.role == Frame::Role::Behavior)
        engine_.events.behaviorEnded(frame);
    engine_.leave(frame, frame.role == Frame::Role::Called ? outputs.size() : 0);
    if (frame.role == Frame::Role::Suspended && frame.caller)
        returnToSuspendedCaller(frame);
    pool_.release(frame);
}

void TokenEngine::returnToSuspendedCaller(Frame& frame) {
    Frame& caller = *frame.caller;
    engine_.receiveResults(caller, frame.routine.outputs);
    engine_.resume(caller);
    caller.tasks.push({TaskKind::Resume, caller.activity.steps[frame.callStep].node});
    caller.tasks.push({TaskKind::Returned, frame.callStep});
}

} // namespace fumlvm
