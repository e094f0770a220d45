// What the token engine's parts share: the choice of the next thing to do, and the operations on values.

#include "vm/engine/engine.h"
#include "vm/engine/interpreter/operations.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {

TokenEngine::TokenEngine(Engine& engine)
    : engine_(engine), world_(engine.world), budget_(engine.budget), pool_(engine.frames),
      specialiser_(engine.specialiser), recorder_(engine.specialiser.recorder()),
      scheduler_(engine.options.scheduler), observer_(engine.options.observer),
      tokenObserver_(observer_ && observer_->wantsTokens() ? observer_ : nullptr),
      current_(engine.currentTask) {}

void TokenEngine::report(const Node& node) {
    engine_.site = node.element;
    if (tokenObserver_ && node.element->is(Metaclass::ActivityNode))
        tokenObserver_->passes(*node.element);
}

void TokenEngine::executeRarer(TaskKind kind, Index index) {
    switch (kind) {
    case TaskKind::Returned: return returned(index);
    case TaskKind::Choose: return choose(index);
    case TaskKind::Reduce: return reduce(index);
    case TaskKind::Handled: return transferOutputs(activity_->handlers[index]);
    case TaskKind::Rearm: return rearm(index);
    case TaskKind::Resume: return resumeGroups(index);
    case TaskKind::TryClause: return tryClause(index);
    case TaskKind::DecideClause: return decideClause(index);
    case TaskKind::Start: return startActivity();
    case TaskKind::StartNodes: return startNodes(activity_->groups.front().start);
    case TaskKind::End: return endActivity(index != 0);
    case TaskKind::Return: return returnFromActivity();
    case TaskKind::Anchor:
        isPlain_ = false;
        if (const Instruction* code = specialiser_.atAnchor(*frame_, index)) {
            engine_.nextInstruction = code;
            frame_ = nullptr;
        }
        return;
    default: return;
    }
}

void TokenEngine::follow(const Step& step) {
    switch (step.after) {
    case AfterStep::Act: return act(step.node);
    case AfterStep::Reduce: return pushAnchored(TaskKind::Reduce, step.node);
    case AfterStep::Delay: return waitForDuration(step.node);
    case AfterStep::TestChange: return testChange(step);
    case AfterStep::NextStep:
    case AfterStep::Nothing: return;
    }
}

void TokenEngine::act(Index index) {
    const Node& node = nodes_[index];
    if (isRecording())
        current_ = {TaskKind::Act, index};
    switch (node.kind) {
    case NodeKind::Primitive: return finish(index);
    case NodeKind::Decision: return route(index);
    case NodeKind::OutputParameter: return publish(index);
    case NodeKind::Accept: return waitForEvent(index);
    case NodeKind::Reduce:
        cells_[activity_->reductions[node.detail].cursor] = constant(Value::integer(0));
        return push(TaskKind::Reduce, index);
    case NodeKind::Raise: specialiser_.stop(); return raise(index, std::move(cells_[node.detail]));
    case NodeKind::Destroy: {
        const bool wasActive = isTrue(cells_[node.detail]);
        if (wasActive)
            specialiser_.stop();
        cells_[node.detail] = {};
        push(TaskKind::Finish, index);
        return wasActive ? engine_.events.stopDestroyedObjects() : void();
    }
    default: return actOnGroup(index);
    }
}

void TokenEngine::pushAnchored(TaskKind kind, Index index) {
    push(kind, index);
    if (specialiser_.isEnabled())
        push(TaskKind::Anchor, firstNodePlace + index);
}

bool TokenEngine::joinsPaths(const Task& task) {
    // A few decisions are cheaper to record apart than to join; many would multiply the code.
    constexpr std::uint32_t mostApart = 3;
    if (recorder_.branches() <= mostApart)
        return false;
    pushAnchored(task.kind, task.index);
    return true;
}

void TokenEngine::shuffle(std::size_t height) {
    const std::span<Task> tasks(frame_->tasks.begin(), frame_->tasks.end());
    for (std::size_t end = tasks.size(); end > height + 1; --end)
        std::swap(tasks[end - 1], tasks[end - 1 - scheduler_->choose(end - height)]);
}

void TokenEngine::checkRecordable(Index index) {
    const Step& step = activity_->steps[index];
    current_ = {TaskKind::Perform, index};
    const bool streams = step.node != noIndex && nodes_[step.node].isStream;
    const bool waits = step.after == AfterStep::Delay || step.after == AfterStep::TestChange;
    if (streams || waits || (step.touchesOutputs && frame_->isResident()))
        specialiser_.stop();
}

/// Asks beforehand all that fill() would, since that changes the marking as it goes.
void TokenEngine::settle(const Node& pin) {
    if (pin.bounds.upper == Multiplicity::unlimited)
        return;
    sizeOf(cells_[pin.cell], pin.bounds.upper + 1);
    for (const Index edge : pin.incoming)
        for (const Token* token = queues_[edge].head; token; token = token->next)
            if (sizeOf(token->value, std::max(pin.bounds.upper, 1U) + 1) > 1 && token->claim != 0)
                specialiser_.stop();
}

/// Takes the first values of a token that has more than the pin has room for.
void TokenEngine::takePart(Token& token, std::uint32_t count, Value& cell) {
    const Value whole = token.value;
    const Value rest =
        count == 1 ? operate(Opcode::Tail, whole) : whole.slice(world_.heap(), count, whole.size());
    append(cell, count == 1 ? operate(Opcode::Head, whole) : whole.slice(world_.heap(), 0, count));
    token.value = rest;
    const Claim base = std::exchange(token.base, 0);
    withdraw(token.claim, &rest);
    withdraw(base, nullptr);
}

/// Takes a token away wherever else it is on offer, or leaves only `rest` of it there.
void TokenEngine::withdraw(Claim claim, const Value* rest) {
    if (claim == 0)
        return;
    const auto extract = [&](Token*& head, Token** tail) -> Token* {
        Token* previous = nullptr;
        Token* token = head;
        while (token && token->claim != claim)
            previous = std::exchange(token, token->next);
        if (token && rest)
            token->value = *rest;
        if (!token || rest)
            return nullptr;
        (previous ? previous->next : head) = token->next;
        if (tail && !token->next)
            *tail = previous;
        token->next = nullptr;
        return token;
    };
    for (Task& task : frame_->tasks)
        pool_.freeAll(extract(task.tokens, nullptr));
    for (const Index edge : activity_->contested) {
        Token* token = extract(queues_[edge].head, &queues_[edge].tail);
        const Index source = edges_[edge].source;
        if (token && nodes_[source].kind == NodeKind::DataStore && edge == nodes_[source].kept) {
            token->claim = 0;
            push(TaskKind::Restock, source, token);
        } else {
            pool_.freeAll(token);
        }
    }
}

bool TokenEngine::isTrue(const Value& value) {
    if (!value.is(ValueKind::Boolean))
        throw Error("type-mismatch",
                    fmt::format("a condition must be a Boolean, but is {}", describeKind(value)),
                    "check what flows into the decider pin");
    if (isRecording())
        recorder_.guardBoolean(value);
    return value.asBoolean();
}

Value TokenEngine::operate(Opcode opcode, const Value& b, const Value& c) {
    Value result = opcode == Opcode::ItemAt ? itemAt(b, c)
                   : opcode == Opcode::Head ? headOf(b)
                   : opcode == Opcode::Tail ? tailOf(world_.heap(), b)
                                            : Value::boolean(equal(b, c));
    if (isRecording())
        recorder_.operate(opcode, result, b, c);
    return result;
}

Value TokenEngine::constant(Value value) {
    if (isRecording())
        recorder_.constant(value);
    return value;
}

void TokenEngine::increment(Value& counter) {
    Value next = Value::integer(counter.asInteger() + 1);
    if (isRecording())
        recorder_.increment(next, counter);
    counter = std::move(next);
}

} // namespace fumlvm
