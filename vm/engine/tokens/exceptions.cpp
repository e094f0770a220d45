#include "vm/engine/tokens/exceptions.h"

#include "vm/engine/tokens/decision_nodes.h"
#include "vm/engine/tokens/firing.h"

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
    HandlerWait(Frame& in, Index protectedNode) : Wait(Kind::Handler, in, protectedNode) {}

    void cancel() override { unhandled = 0; }

    std::size_t unhandled = 0;
};

/// The exceptions that a handler's body has to deal with, one after another.
class Exceptions::Backlog final : public Wait {
public:
    struct Case {
        const Handler* handler;
        Pinned<HandlerWait> wait;
        std::optional<Value> exception; ///< Until the body is given it.
    };

    Backlog(Frame& in, Index body, Heap& heap) : Wait(Kind::Handling, in, body), cases(heap) {
        holdsUp = false;
    }

    Fifo<Case> cases;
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
    if (isWaiting(handler.body) || waits_.find(Wait::Kind::Handling, handler.body))
        return awaitBody(handler, std::move(exception));
    values_.append(frame_.cellOf(handler.input), std::move(exception));
    frame_.push(TaskKind::Handled, static_cast<Index>(&handler - frame_.activity().handlers.data()));
    frame_.push(TaskKind::Try, handler.body);
}

void Exceptions::handled(const Handler& handler) {
    if (isWaiting(handler.body))
        awaitBody(handler, std::nullopt);
    else
        transferOutputs(handler);
}

void Exceptions::awaitBody(const Handler& handler, std::optional<Value> exception) {
    auto* wait = static_cast<HandlerWait*>(waits_.find(Wait::Kind::Handler, handler.protectedNode));
    auto* backlog = static_cast<Backlog*>(waits_.find(Wait::Kind::Handling, handler.body));
    if (!wait)
        wait = &waits_.add<HandlerWait>(*frame_, handler.protectedNode);
    if (!backlog)
        backlog = &waits_.add<Backlog>(*frame_, handler.body, run_.world.heap());
    ++wait->unhandled;
    backlog->cases.push({&handler, Pinned(*wait), std::move(exception)});
}

bool Exceptions::resumeAfter(Index body) {
    auto* backlog =
        isWaiting(body) ? nullptr : static_cast<Backlog*>(waits_.find(Wait::Kind::Handling, body));
    if (!backlog)
        return false;
    frame_.push(TaskKind::Resume, body);
    if (Backlog::Case& next = backlog->cases[0]; next.exception && next.wait->unhandled > 0) {
        values_.append(frame_.cellOf(next.handler->input), *std::exchange(next.exception, std::nullopt));
        frame_.push(TaskKind::Try, body);
        return true;
    }
    const Backlog::Case done = backlog->cases.pop();
    if (backlog->cases.empty())
        waits_.remove(*backlog);
    endHandling(*done.handler, *done.wait);
    return true;
}

void Exceptions::endHandling(const Handler& handler, HandlerWait& wait) {
    // The protected node may have been terminated meanwhile.
    if (wait.unhandled == 0) {
        for (const Index pin : frame_.node(handler.body).outputs)
            tokens_.freeAll(frame_.queue(frame_.node(pin).kept).popAll());
        return;
    }
    if (wait.firing)
        waits_.reinstate(*wait.firing);
    transferOutputs(handler);
    if (--wait.unhandled == 0) {
        frame_.push(TaskKind::Unpark, wait.node);
        waits_.remove(wait);
    }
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
