#pragma once

#include "vm/engine/events/active_objects.h"
#include "vm/engine/events/change_events.h"
#include "vm/engine/events/clock.h"

namespace fumlvm {

class EventLoop;

/// A call of an active object, from when it is sent until its caller has the reply.
///
/// At first the caller stays on the call stack while other objects take their turns, which gives the order
/// of fUML's reference implementation. It is suspended as soon as that would hold anybody up: when time
/// would have to pass, or when an execution below it is wanted for something else. So no event ever leads
/// into a frame that is in the middle of a call.
class PendingCall final : public BoxedExecution, public ListHook<PendingCall> {
public:
    PendingCall(EventLoop& loop, Value request, Index outputs)
        : loop_(loop), request_(std::move(request)), outputs_(outputs) {
        request_.as<Request>().pending = this;
    }
    ~PendingCall() override { request().pending = nullptr; }

    Request& request() const { return request_.as<Request>(); }

private:
    friend class EventLoop;

    Handover run(bool once) override;
    void abandon() override;

    EventLoop& loop_;
    Value request_;
    Index outputs_;
    bool isSuspended_ = false;
    Value interrupted_; ///< While it is suspended, the object whose run-to-completion step it holds open.
};

/// Says what happens when no execution can go on: first a caller whose reply has come, then change events,
/// then messages, and last the clock. It knows no kind of behavior.
class EventLoop {
public:
    explicit EventLoop(RunContext& run) : run_(run), objects_(run), clock_(run.world, run.options.until) {}

    ActiveObjects& objects() { return objects_; }
    ChangeEvents& changes() { return changes_; }
    Clock& clock() { return clock_; }

    /// Begins the next run-to-completion step. False if there is none. It sets `handover` if that takes
    /// more than to proceed.
    bool next(Handover& handover) { return beginStep(handover, true); }
    /// Ends the steps that are over, as the call stack is back where they began.
    void closeSteps();

    /// Sends a call of an operation without a method. The target and the arguments are in the window.
    PendingCall& call(const Routine& operation);
    /// Once nothing more can happen, the latest call that is still without its reply; else null.
    const PendingCall* unanswered() { return suspended_.empty() ? nullptr : &suspended_.back(); }

    void reportWaiting();
    /// The executions must be gone.
    void clear();

private:
    friend class PendingCall;

    struct OpenStep {
        Value object;           ///< Empty unless an object's event began it.
        std::size_t height = 0; ///< Of the call stack before it.
    };

    bool beginStep(Handover& handover, bool mayAdvanceClock);
    PendingCall* firstAnswered();
    Handover await(PendingCall& call);
    bool mayWaitInPlace();
    const Execution* stepsExecution();
    bool isStillStepOf(const Value& object);

    RunContext& run_;
    ActiveObjects objects_;
    ChangeEvents changes_{run_};
    Clock clock_;
    std::vector<OpenStep> steps_;
    IntrusiveList<PendingCall> suspended_;
};

} // namespace fumlvm
