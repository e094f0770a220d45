#include "vm/engine/events/event_loop.h"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>

namespace fumlvm {

bool EventLoop::beginStep(Handover& handover, bool mayAdvanceClock) {
    closeSteps();
    Value& object = steps_.emplace_back(OpenStep{.height = run_.calls.size()}).object;
    if (PendingCall* call = nextAnswered()) {
        object = std::move(call->interrupted_);
        run_.calls.push({.execution = call});
        inPlace_.push_back(call);
    } else if (changes_.pollNext()) {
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
    inPlace_.clear();
}

// Calls of active objects.

PendingCall& EventLoop::call(const Routine& operation) {
    const Value* window = run_.calls.window;
    if (!activationOf(*window))
        throw Error("missing-reference",
                    fmt::format("the operation '{}' has no method, and {} is not running a behavior that "
                                "could accept the call",
                                operation.element->qualifiedName(), toText(*window)),
                    "give the operation a method, or start the object's behavior first");
    const Value request = newRequest(run_.world.heap(), *operation.element, {window + 1, operation.inputs});
    run_.world.messages().push({*window, {request, steppingObject()}});
    auto& pending = run_.executions.make<PendingCall>(*this, request, operation.outputs);
    inPlace_.push_back(&pending);
    return pending;
}

PendingCall* EventLoop::nextAnswered() {
    for (Fifo<Value>& replies = run_.world.replies(); !replies.empty();)
        if (PendingCall* call = std::exchange(replies.pop().as<Request>().suspended, nullptr))
            return call;
    return nullptr;
}

bool EventLoop::mayWaitInPlace() {
    constexpr std::size_t deepest = 16;
    const auto isAnswered = [](const PendingCall* call) { return call->request().isAnswered; };
    return inPlace_.size() <= deepest && std::ranges::none_of(inPlace_, isAnswered) &&
           run_.options.choose(2) == 0;
}

Handover EventLoop::await(PendingCall& call) {
    assert(inPlace_.back() == &call);
    closeSteps();
    Request& request = call.request();
    if (request.isAnswered) {
        inPlace_.pop_back();
        request.values.resize(call.outputs_);
        std::ranges::move(request.values, run_.calls.window);
        return Completion::returned(call.outputs_);
    }
    // What runs above it was not called by it.
    run_.calls.top().depth = 0;
    if (Handover other; mayWaitInPlace() && beginStep(other, false))
        return other;
    inPlace_.pop_back();
    suspended_.pushBack(call);
    request.suspended = &call;
    call.interrupted_ = steppingObject();
    ActiveObjects::openStep(call.interrupted_);
    // Its caller goes on with whatever does not need the reply.
    changes_.noteChange();
    return Completion::suspended(call);
}

Handover PendingCall::run(bool /*once*/) {
    return loop_.await(*this);
}

void PendingCall::abandon() {
    // On the call stack it goes on; the engine comes back when it is suspended.
    if (!request().suspended)
        return;
    loop_.objects_.closeStep(interrupted_);
    release();
}

} // namespace fumlvm
