#include "vm/engine/tokens/exceptions.h"

#include "vm/engine/tokens/decision_nodes.h"

#include <algorithm>

namespace fumlvm {
namespace {

bool catches(const Handler& handler, const Value& exception) {
    return handler.types.empty() || std::ranges::any_of(handler.types, [&](const Element* type) {
               return exception.isSingle() && isInstanceOf(exception, *type);
           });
}

} // namespace

class Exceptions::HandlerWait final : public Wait {
public:
    HandlerWait(Frame& in, const Handler& of) : Wait(Kind::Handler, in, of.protectedNode), handler(of) {}

    const Handler& handler;
    /// The exception, for as long as the body is still busy with an earlier one.
    std::optional<Value> queued;
};

/// Terminates nodes outwards until one has a handler for the exception. The action that raised it
/// still completes, which only matters if the handler was its own.
void Exceptions::raise(Index index, Value exception, const Element* raisedAt) {
    assert(!frame_.isRecording() && "code cannot raise");
    if (index != noIndex && frame_.node(index).isAction()) {
        frame_.push(TaskKind::Offer, index);
        for (const Index pin : frame_.node(index).inputs)
            frame_.cellOf(pin) = {};
    } else if (index != noIndex && frame_.node(index).kind == NodeKind::Decision) {
        dropStagedTokens(*frame_, index, tokens_);
    }
    for (; index != noIndex; index = frame_.node(index).owner) {
        if (const Handler* handler = handlerFor(index, exception))
            return startHandler(*handler, std::move(exception));
        termination_.terminateNode(index);
    }
    frame_->exception = exception.empty() ? Value::string(run_.world.heap(), "null") : std::move(exception);
    frame_->raisedAt = raisedAt;
    termination_.terminateActivity(*frame_);
    run_.executions.abandonDismissed();
}

const Handler* Exceptions::handlerFor(Index index, const Value& exception) const {
    std::vector<const Handler*> matching;
    for (const Handler& handler : frame_.activity().handlers)
        if (handler.protectedNode == index && catches(handler, exception))
            matching.push_back(&handler);
    return matching.empty() ? nullptr : matching[run_.options.choose(matching.size())];
}

void Exceptions::startHandler(const Handler& handler, Value exception) {
    if (isWaiting(handler.body)) {
        waits_.add<HandlerWait>(*frame_, handler).queued = std::move(exception);
        return;
    }
    values_.append(frame_.cellOf(handler.input), std::move(exception));
    frame_.push(TaskKind::Handled, static_cast<Index>(&handler - frame_.activity().handlers.data()));
    frame_.push(TaskKind::Try, handler.body);
}

void Exceptions::handled(const Handler& handler) {
    if (isWaiting(handler.body))
        waits_.add<HandlerWait>(*frame_, handler);
    else
        transferOutputs(handler);
}

bool Exceptions::resumeAfter(Index body) {
    if (frame_.activity().handlers.empty() || isWaiting(body))
        return false;
    // The one whose exception the body has had, or else the first in the queue.
    HandlerWait* next = nullptr;
    for (const Pinned<Wait>& wait : frame_->waits) {
        auto* other = wait->kind == Wait::Kind::Handler ? static_cast<HandlerWait*>(wait.get()) : nullptr;
        if (other && other->handler.body == body && (!next || (next->queued && !other->queued)))
            next = other;
    }
    if (!next)
        return false;
    frame_.push(TaskKind::Resume, body);
    if (next->queued) {
        values_.append(frame_.cellOf(next->handler.input), *std::exchange(next->queued, std::nullopt));
        frame_.push(TaskKind::Try, body);
    } else {
        transferOutputs(next->handler);
        frame_.push(TaskKind::Unpark, next->node);
        waits_.remove(*next);
    }
    return true;
}

void Exceptions::transferOutputs(const Handler& handler) {
    const Indices& sources = frame_.node(handler.body).outputs;
    const Indices& targets = frame_.node(handler.protectedNode).outputs;
    for (std::size_t i = 0; i < sources.size(); ++i) {
        if (i < targets.size())
            values_.append(frame_.cellOf(targets[i]), offers_.valuesAt(sources[i]));
        tokens_.freeAll(frame_.queue(frame_.node(sources[i]).kept).popAll());
    }
}

} // namespace fumlvm
