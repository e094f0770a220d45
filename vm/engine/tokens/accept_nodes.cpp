#include "vm/engine/tokens/accept_nodes.h"

#include "vm/engine/tokens/leftovers.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace fumlvm {
namespace {

bool matches(const Trigger& trigger, const Occurrence& occurrence) {
    if (!occurrence.cameThrough(trigger.ports))
        return false;
    if (trigger.kind == Trigger::Kind::Any)
        return true;
    if (const Request* request = occurrence.request())
        return trigger.kind == Trigger::Kind::Call &&
               (trigger.subject == request->subject ||
                std::ranges::count(request->subject->refs("redefinedOperation"), trigger.subject) > 0);
    return trigger.kind == Trigger::Kind::Signal && isInstanceOf(occurrence.event, *trigger.subject);
}

} // namespace

class AcceptNodes::EventWait final : public Wait, public Accepter, public Timer, public Watcher {
public:
    EventWait(AcceptNodes& nodes, Index at)
        : Wait(Kind::Event, *nodes.frame_, at), nodes_(nodes), triggers_(nodes.acceptAt(at).triggers) {}
    ~EventWait() override {
        if (isWatching_)
            nodes_.events_.changes().forget(*this);
    }

    void watch(const Trigger& trigger) {
        isWatching_ = true;
        nodes_.events_.changes().watch(*this, trigger.step);
    }

    bool wantsMessages = false;

private:
    bool canEndNow() const override {
        const ObjectActivation* object =
            wantsMessages ? activationOf(frame.cells[Activity::contextCell]) : nullptr;
        return isWatching_ || (object && object->openSteps + object->heldSteps == 0);
    }
    Response respondTo(const Occurrence& occurrence) const override {
        for (const Trigger& trigger : triggers_)
            if (matches(trigger, occurrence))
                return Response::Accepts;
        return Response::Ignores;
    }
    void accept(const Occurrence& occurrence) override {
        nodes_.waits_.wake(*this);
        nodes_.accept(*this, occurrence.event);
    }
    void expire() override { accept({}); }
    std::optional<MakeCall> poll(std::uint32_t step) override {
        nodes_.waits_.wake(*this);
        nodes_.frame_.push(TaskKind::Perform, step);
        if (const Step& condition = frame.activity.steps[step]; isOnlyCondition(condition))
            nodes_.events_.changes().mayRest(*condition.routine, frame.cells[condition.inputs.front()]);
        return std::nullopt;
    }
    /// Whether it is all that is evaluated, and reads no variable. Change events of one action share a mark.
    bool isOnlyCondition(const Step& step) const {
        return step.routine && step.after == AfterStep::TestChange && step.inputs.size() == 1 &&
               std::ranges::count(triggers_, Trigger::Kind::Change, &Trigger::kind) == 1;
    }
    void reportWaiting() const override { fumlvm::reportWaiting(frame, node, nodes_.run_.world); }

    AcceptNodes& nodes_;
    const std::vector<Trigger>& triggers_;
    bool isWatching_ = false;
};

class AcceptNodes::DurationWait final : public Wait, public Timer {
public:
    DurationWait(AcceptNodes& nodes, Index at) : Wait(Kind::Duration, *nodes.frame_, at), nodes_(nodes) {}

private:
    void expire() override { nodes_.endDuration(*this); }

    AcceptNodes& nodes_;
};

void AcceptNodes::waitForEvent(Index index) {
    frame_.stopRecording();
    const Node& node = frame_.node(index);
    for (const Index pin : node.inputs)
        frame_.cellOf(pin) = {};
    if (!node.incoming.empty())
        frame_.unset(index, Marked);
    auto& wait = waits_.add<EventWait>(*this, index);
    waits_.block(index);
    for (const Trigger& trigger : acceptAt(index).triggers) {
        if (trigger.kind == Trigger::Kind::Change) {
            wait.watch(trigger);
        } else if (trigger.kind == Trigger::Kind::After || trigger.kind == Trigger::Kind::At) {
            const double time = std::exchange(frame_.cell(trigger.cell), {}).asReal();
            events_.clock().set(wait, trigger.kind == Trigger::Kind::At ? time : run_.world.now + time);
        } else {
            wait.wantsMessages = true;
        }
    }
    if (wait.wantsMessages)
        events_.objects().listen(frame_.cell(Activity::contextCell), wait);
    if (Observer* observer = run_.options.observer)
        observer->waits(*node.element);
}

void AcceptNodes::accept(const Wait& wait, const Value& event) {
    const Index index = wait.node;
    const Node& node = frame_.node(index);
    waits_.remove(wait);
    frame_.unset(index, Waiting);
    frame_.set(index, Busy);
    if (Observer* observer = run_.options.observer)
        observer->accepts(*node.element, event.is(ValueKind::Reply) ? Value() : event);
    unmarshall(acceptAt(index), event);
    if (node.owner != noIndex || !frame_->waits.empty())
        frame_.push(TaskKind::Resume, index);
    frame_.pushAnchored(TaskKind::Finish, index);
}

void AcceptNodes::unmarshall(const Accept& accept, const Value& event) {
    for (std::size_t i = 0; i < accept.results.size(); ++i) {
        Value& result = frame_.cell(accept.results[i]);
        if (event.is(ValueKind::Reply)) {
            const std::vector<Value>& arguments = event.as<Request>().values;
            result = i < arguments.size() ? arguments[i] : Value();
        } else if (!accept.isUnmarshall || event.empty()) {
            result = i > 0 ? Value() : event.empty() ? Value::real(run_.world.now) : event;
        } else if (const Type* type = typeOf(event); type && i < accept.attributes.size()) {
            const std::uint32_t slot = type->slotOf(*accept.attributes[i], static_cast<std::uint32_t>(i));
            result = slot == Type::absent ? Value() : event.as<StructuredValue>().slots()[slot];
        }
    }
    if (accept.returnInformation != noIndex)
        frame_.cell(accept.returnInformation) = event;
}

void AcceptNodes::rearm(Index index) {
    frame_.unset(index, Busy);
    const auto isAbsolute = [](const Trigger& trigger) { return trigger.kind == Trigger::Kind::At; };
    if (!frame_.node(index).incoming.empty() || !std::ranges::all_of(acceptAt(index).triggers, isAbsolute))
        frame_.push(TaskKind::Try, index);
}

void AcceptNodes::testChange(const Step& step) {
    const Value condition = std::move(frame_.cell(step.outputs.front().cell));
    run_.calls.blame(step.element);
    if (!values_.isTrue(condition))
        return frame_.unset(step.node, Marked);
    const Wait* wait = waits_.find(Wait::Kind::Event, step.node);
    if (!wait || frame_.is(step.node, Marked))
        return;
    frame_.set(step.node, Marked);
    events_.changes().noteChange();
    accept(*wait, {});
}

void AcceptNodes::waitForDuration(Index index) {
    const Index bounds = frame_.node(index).delayCell;
    const double shortest = std::exchange(frame_.cell(bounds), {}).asReal();
    const Value maximum = std::move(frame_.cell(bounds + 1));
    const double longest = maximum.empty() ? shortest : maximum.asReal();
    if (longest < shortest)
        throw Error("domain-error", fmt::format("the duration's maximum, {} s, is below its minimum, {} s",
                                                longest, shortest));
    const Durations policy = run_.durations;
    const double share = policy == Durations::Random    ? run_.world.random.fraction()
                         : policy == Durations::Average ? 0.5
                         : policy == Durations::Maximum ? 1
                                                        : 0;
    events_.clock().set(waits_.add<DurationWait>(*this, index),
                        run_.world.now + std::lerp(shortest, longest, share));
    waits_.block(index);
}

void AcceptNodes::endDuration(const Wait& wait) {
    const Index index = wait.node;
    waits_.wake(wait);
    waits_.remove(wait);
    frame_.unset(index, Waiting);
    frame_.push(TaskKind::Resume, index);
    frame_.push(TaskKind::Offer, index);
}

} // namespace fumlvm
