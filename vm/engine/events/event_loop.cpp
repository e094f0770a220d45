#include "vm/engine/events/event_loop.h"

#include "vm/runtime/routing.h"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>

namespace fumlvm {

bool EventLoop::beginStep(Handover& handover, bool mayAdvanceClock) {
    closeSteps();
    Value& object = steps_.emplace_back(OpenStep{.height = run_.calls.size()}).object;
    if (PendingCall* call = firstAnswered()) {
        assert(call->isSuspended_);
        call->isSuspended_ = false;
        object = std::move(call->interrupted_);
        run_.calls.push({.execution = call});
    } else if (changes_.pollNext(handover)) {
        return true;
    } else if (object = objects_.nextTurn(); !object.empty()) {
        ActiveObjects::openStep(object);
        if (const std::optional<MakeCall> start = objects_.dispatch(object))
            handover = *start;
    } else if (!mayAdvanceClock || !clock_.advance()) {
        steps_.pop_back();
        return false;
    }
    changes_.noteChange();
    return true;
}

void EventLoop::closeSteps() {
    for (; !steps_.empty() && steps_.back().height >= run_.calls.size(); steps_.pop_back())
        objects_.closeStep(steps_.back().object);
}

void EventLoop::reportWaiting() {
    objects_.reportWaiting();
    changes_.reportWaiting();
}

void EventLoop::clear() {
    objects_.clear();
    changes_.noteChange();
    clock_.restart();
    steps_.clear();
}

// Calls of active objects.

PendingCall& EventLoop::call(const Routine& operation) {
    const Value* window = run_.calls.window;
    const auto [target, port] = addresseeOf(*window);
    if (!activationOf(target))
        throw Error("missing-reference",
                    fmt::format("the operation '{}' has no method, and {} is not running a behavior that "
                                "could accept the call",
                                operation.element->qualifiedName(), toText(target)),
                    "give the operation a method, or start the object's behavior first");
    const Value request = newRequest(run_.world.heap(), *operation.element, {window + 1, operation.inputs});
    const Execution* sender = stepsExecution();
    run_.world.messages().push({target, {request, sender ? sender->context() : Value(), port}});
    return run_.executions.make<PendingCall>(*this, request, operation.outputs);
}

/// The execution that the current step began with, or has returned to.
const Execution* EventLoop::stepsExecution() {
    const std::size_t height = steps_.empty() ? 0 : steps_.back().height;
    return height < run_.calls.size() ? run_.calls.activations()[height].execution : nullptr;
}

/// An object's event may have woken a method that has since returned to someone else.
bool EventLoop::isStillStepOf(const Value& object) {
    if (const ObjectActivation* activation = activationOf(object); activation && activation->isConcurrent)
        return false;
    for (const Execution* execution = stepsExecution(); execution && !object.empty();
         execution = execution->caller ? execution->caller->owner : nullptr)
        if (equal(execution->context(), object))
            return true;
    return false;
}

/// It stays the first until it has ended.
PendingCall* EventLoop::firstAnswered() {
    for (Fifo<Value>& replies = run_.world.replies(); !replies.empty(); replies.pop())
        if (PendingCall* call = replies[0].as<Request>().pending)
            return call;
    return nullptr;
}

bool EventLoop::mayWaitInPlace() {
    const PendingCall* answered = firstAnswered();
    return (!answered || answered->isSuspended_) && !run_.calls.top().coversSleeper &&
           !run_.calls.holdsAbandoned() && run_.options.choose(2) == 0;
}

Handover EventLoop::await(PendingCall& call) {
    closeSteps();
    Request& request = call.request();
    // What an abandoned execution has called must not go on, and is given up once it is suspended.
    if (request.isAnswered && !run_.calls.holdsAbandoned()) {
        request.values.resize(call.outputs_);
        std::ranges::move(request.values, run_.calls.window);
        return Completion::returned(call.outputs_);
    }
    // What runs above it was not called by it.
    run_.calls.top().depth = 0;
    if (Handover other; mayWaitInPlace() && beginStep(other, false))
        return other;
    suspended_.pushBack(call);
    call.isSuspended_ = true;
    if (!steps_.empty() && isStillStepOf(steps_.back().object)) {
        call.interrupted_ = steps_.back().object;
        ActiveObjects::openStep(call.interrupted_);
    }
    // Its caller goes on with whatever does not need the reply.
    changes_.noteChange();
    return Completion::suspended(call);
}

Handover PendingCall::run(bool /*once*/) {
    return loop_.await(*this);
}

void PendingCall::abandon() {
    // On the call stack it goes on; the engine comes back when it is suspended.
    if (!isSuspended_)
        return;
    loop_.objects_.closeStep(interrupted_);
    release();
}

} // namespace fumlvm
