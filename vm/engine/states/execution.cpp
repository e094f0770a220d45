#include "vm/engine/states/execution.h"

#include "vm/engine/states/selector.h"
#include "vm/engine/states/traversal.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <cassert>
#include <ranges>

namespace fumlvm::states {
namespace {

/// "[level > 3] ", or nothing for a guard that is no text.
std::string guardOf(const StateMachine& machine, Index transition) {
    const Element& guard = *machine.behaviors[machine.transitions[transition].guard].element;
    const Element& specification = guard.ref("specification") ? *guard.ref("specification") : guard;
    const std::string_view text = specification.text("value").value_or(bodyOf(specification));
    return text.empty() || specification.ref("behavior") ? "" : fmt::format("[{}] ", text);
}

/// Takes the run-to-completion steps of one machine. Each selects transitions, has the Traversal take them,
/// and calls the behaviors that those ask for. The object's pool is closed meanwhile, even while a behavior
/// waits.
class StateMachineExecution final : public BoxedExecution, public Accepter, public Caller, public Stepper {
public:
    StateMachineExecution(const StateMachine& machine, RunContext& run, EventLoop& events,
                          Interpreter& interpreter)
        : context_{run, events, machine, *run.calls.window},
          configuration_(*run.world.heap().make<Configuration>(0, machine, run.world.heap())),
          calls_(context_, interpreter), tasks_(run.world.heap()) {
        owner = this;
        tasks_.push({Kind::Begin});
        if (context_.object.is(ValueKind::Object))
            return;
        tasks_.push({Kind::AdoptContext});
        tasks_.push({Kind::Call, machine.makeContext});
    }

private:
    using Kind = StepTask::Kind;

    // As an Execution.

    Handover run(bool once) override {
        if (std::optional<Completion> interruption = std::exchange(interruption_, std::nullopt))
            return leave(*interruption);
        do {
            if (tasks_.empty())
                return endStep();
            const StepTask task = tasks_.pop();
            if (task.kind > Kind::NoteGuard)
                traversal_.perform(task);
            else if (task.kind != Kind::Call)
                perform(task);
            else if (!calls_.runInPlace(task.index))
                return call(task.index);
        } while (!once);
        return Proceed();
    }

    MakeCall call(Index behavior) {
        MakeCall made = calls_.prepare(called_ = behavior);
        made.site = site = context_.machine.behaviors[behavior].element;
        return made;
    }

    void receive(const Completion& completion) override {
        if (completion.kind == Completion::Kind::Returned)
            return calls_.receive(called_);
        if (completion.kind == Completion::Kind::Suspended)
            await(*completion.waiting);
        interruption_ = callee ? Completion::suspended(*this) : completion;
    }

    /// The behavior that had to wait has ended.
    Handover resume(const Completion& completion) override {
        enterStack();
        receive(completion);
        return Proceed();
    }

    Value context() const override { return context_.object; }

    void abandon() override {
        halt();
        if (isOnStack_)
            return context_.run.calls.noteAbandoned(*this);
        if (callee)
            context_.run.executions.dismiss(*callee);
        closeStep();
        release();
    }

    void enterStack() {
        isOnStack_ = true;
        context_.run.calls.push({.execution = this});
    }

    /// A state machine has no handlers, so an exception ends it.
    Completion leave(const Completion& completion) {
        isOnStack_ = false;
        if (completion.kind != Completion::Kind::Suspended) {
            halt();
            closeStep();
            context_.run.executions.abandonDismissed();
        }
        return completion;
    }

    /// Nothing more happens in any state, and none is exited.
    void halt() {
        if (std::exchange(isHalted_, true))
            return;
        tasks_.clear();
        activations_.stopAll();
        Accepter::unlink();
        context_.events.objects().recall(context_.object);
        if (context_.step == 0)
            return;
        configuration_->endOn(context_.object.as<Object>());
        if (ownsContext_)
            context_.events.objects().terminate(context_.object);
    }

    // Steps.

    void openStep(Kind first, const Element* cause) {
        assert(!context_.isInStep && tasks_.empty());
        ++context_.step;
        context_.isInStep = true;
        ActiveObjects::holdStep(context_.object);
        if (Observer* observer = context_.run.options.observer) [[unlikely]]
            observer->dispatches(*context_.machine.element, cause, context_.occurrence, context_.object);
        lookAhead_.beginStep();
        tasks_.push({first, StateMachine::root});
    }

    void closeStep() {
        context_.occurrence = {};
        calls_.forgetCall();
        if (!std::exchange(context_.isInStep, false))
            return;
        // As in fUML, of several accepters the one that has waited longest comes first.
        if (ObjectActivation* activation = activationOf(context_.object); activation && !isHalted_)
            activation->accepters.pushBack(*this);
        context_.events.objects().releaseStep(context_.object);
        context_.events.changes().noteChange();
    }

    Completion endStep() {
        if (context_.occurrence.request())
            calls_.reply();
        if (!isHalted_ && !activations_.isFinished() && traversal_.ending() == Traversal::Ending::None)
            [[likely]] {
            closeStep();
            return leave(Completion::suspended(*this));
        }
        if (traversal_.ending() == Traversal::Ending::Terminate)
            context_.events.objects().terminate(context_.object);
        calls_.returnOutputs();
        return leave(Completion::returned(context_.machine.outputs.size()));
    }

    void stepOn(const Element& cause, std::span<const Candidates> candidates) override {
        livelock_.pass(candidates.front().state);
        candidates_ = candidates;
        openStep(Kind::SelectAmong, &cause);
        enterStack();
    }

    void perform(const StepTask& task) {
        switch (task.kind) {
        case Kind::AdoptContext:
            context_.object = calls_.takeResult();
            ownsContext_ = true;
            return;
        case Kind::Begin: return begin();
        case Kind::SelectForMessage: selector_.selectForMessage(); return fireSelected(task);
        case Kind::SelectAmong: selector_.selectAmong(candidates_); return fireSelected(task);
        default: return lookAhead_.noteGuard(task.index);
        }
    }

    void begin() {
        if (context_.object.as<Object>().isDestroyed())
            throw Error("destroyed-object", "a state machine is started on an object that was destroyed",
                        "use a control flow to destroy the object only afterwards",
                        context_.machine.element->location());
        configuration_->attachTo(context_.object.as<Object>());
        context_.events.objects().listen(context_.object, *this);
        ObjectActivation& activation = *activationOf(context_.object);
        context_.isCallee = activation.heldSteps > 0;
        activation.hasCallees = activation.hasCallees || context_.isCallee;
        openStep(Kind::Enter, context_.machine.element);
    }

    void fireSelected(const StepTask& selection) {
        if (traversal_.retriesAfterGuard(selection))
            return;
        const Indices& selected = selector_.selected();
        for (const Index transition : std::views::reverse(selected))
            tasks_.push({Kind::FireSelected, transition});
        if (selected.empty() && selection.kind == Kind::SelectForMessage)
            context_.events.objects().decline(context_.object, *this, std::exchange(context_.occurrence, {}),
                                              selector_.isDeferred() ? Response::Defers : Response::Refuses);
    }

    // As an Accepter. Only the guards can tell what an event does.

    Response respondTo(const Occurrence& /*occurrence*/) const override { return Response::Accepts; }

    Response reconsider(const Occurrence& occurrence, std::uint64_t deferral) const override {
        return activations_.keepsDeferring(occurrence, deferral) ? Response::Defers : Response::Accepts;
    }

    void accept(const Occurrence& occurrence) override {
        context_.occurrence = occurrence;
        livelock_.restart();
        openStep(Kind::SelectForMessage, nullptr);
        enterStack();
    }

    void objectStops() override {
        ownsContext_ = false; // Whoever stops it sees to the rest.
        halt();
    }

    std::string describeStates() const {
        Elements states;
        configuration_->addInnermost(states);
        std::vector<std::string> names;
        for (const Element* state : states)
            names.push_back(fmt::format("'{}'", state->label()));
        return names.empty() ? "in no state" : "in " + join(names, " and ");
    }

    std::string explainRefusal() const override {
        std::string text = fmt::format("{} is {}", toText(context_.object), describeStates());
        for (const Index transition : lookAhead_.refused())
            text += fmt::format("; the guard {}of {} is false", guardOf(context_.machine, transition),
                                describeTransition(context_.machine, transition));
        return lookAhead_.refused().empty() ? text + ", where no transition has such a trigger" : text;
    }

    void reportWaiting() const override {
        World& world = context_.run.world;
        if (context_.isInStep)
            world.warn(site, "stuck",
                       fmt::format("'{}' never ends, so {} can take no further event", site->label(),
                                   toText(context_.object)),
                       "only a doActivity may wait for events: move the waiting there");
        else if (caller && caller->owner)
            world.warn(
                context_.machine.element, "waiting",
                fmt::format("'{}' is still waiting, {}", context_.machine.element->label(), describeStates()),
                {}, Severity::Note);
    }

    MachineContext context_;
    Pinned<Configuration> configuration_;
    BehaviorCalls calls_;
    StepTasks tasks_;
    LookAhead lookAhead_{context_, *configuration_, calls_};
    TransitionSelector selector_{context_, *configuration_, lookAhead_};
    StateActivations activations_{context_, *configuration_, calls_, *this};
    LivelockDetector livelock_{context_};
    Traversal traversal_{context_, *configuration_, activations_, lookAhead_, calls_, livelock_, tasks_};

    std::span<const Candidates> candidates_; ///< Of SelectAmong.
    Index called_ = noIndex;
    std::optional<Completion> interruption_; ///< How it has to leave, as that behavior waits or has raised.
    bool isOnStack_ = true;
    bool isHalted_ = false;
    bool ownsContext_ = false;
};

} // namespace

Execution& startExecution(const Routine& routine, RunContext& run, EventLoop& events,
                          Interpreter& interpreter) {
    return run.executions.make<StateMachineExecution>(*routine.machine, run, events, interpreter);
}

} // namespace fumlvm::states
