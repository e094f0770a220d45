#include "vm/engine/events/events.h"

#include "vm/actions/actions.h"
#include "vm/engine/engine.h"
#include "vm/engine/tokens/leftovers.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace fumlvm {
namespace {

using actions::Invocation;

bool matches(const Trigger& trigger, const Value& event) {
    if (trigger.kind == Trigger::Kind::Any)
        return true;
    if (event.is(ValueKind::Reply))
        return trigger.kind == Trigger::Kind::Call &&
               (trigger.subject == event.as<Invocation>().subject ||
                std::ranges::count(event.as<Invocation>().subject->refs("redefinedOperation"),
                                   trigger.subject) > 0);
    return trigger.kind == Trigger::Kind::Signal && isInstanceOf(event, *trigger.subject);
}

const std::vector<Trigger>& triggersOf(const Accepter& accepter) {
    const Activity& activity = accepter.frame->activity;
    return activity.accepts[activity.nodes[accepter.node].detail].triggers;
}

Value newInvocation(Heap& heap, const Element* subject, std::span<const Value> arguments) {
    Value value = Value::boxed(ValueKind::Reply, heap.make<Invocation>(0));
    value.as<Invocation>().subject = subject;
    value.as<Invocation>().values.assign(arguments.begin(), arguments.end());
    return value;
}

ObjectActivation* activationOf(const Value& value) {
    return value.is(ValueKind::Object) ? value.as<Object>().activation : nullptr;
}

} // namespace

Events::Events(Engine& engine)
    : engine_(engine), world_(engine.world),
      timers_(std::greater<>(), HeapVector<Timer>(engine.world.heap())) {}

void Events::clear() {
    for (auto& [object, activation] : activations_)
        activation.object.as<Object>().activation = nullptr;
    world_.heap().refund(activations_.size() * sizeof(ObjectActivation));
    if (!activations_.empty())
        activations_.clear();
    dispatches_.clear();
    awaited_.clear();
    while (!timers_.empty())
        timers_.pop();
    watchers_.clear();
    nextWatcher_ = 0;
    hasReachedEnd_ = false;
}

// Active objects.

ObjectActivation& Events::activate(const Value& object) {
    ObjectActivation*& activation = object.as<Object>().activation;
    if (!activation) {
        world_.heap().charge(sizeof(ObjectActivation));
        activation = &activations_.try_emplace(&object.as<Object>(), object, world_.heap()).first->second;
    }
    return *activation;
}

void Events::startBehavior(const Routine& start) {
    const Value* window = engine_.calls.window;
    if (!window->is(ValueKind::Object) || window->as<Object>().isDestroyed())
        return;
    const auto& behaviors = engine_.program.classifierBehaviors;
    const bool isNamed = behaviors.contains(start.element) && isInstanceOf(*window, *start.element);
    ObjectActivation& activation = activate(*window);
    for (const Element* type : isNamed ? Elements{start.element} : typeOf(*window)->classifiers()) {
        const auto behavior = behaviors.find(type);
        if (behavior == behaviors.end() || std::ranges::count(activation.started, behavior->second) > 0)
            continue;
        activation.started.push_back(behavior->second);
        arrive(activation, newInvocation(world_.heap(), type, {window + 1, start.inputs}));
    }
}

void Events::adopt(Frame& frame) {
    ObjectActivation& activation = activate(frame.cells[Activity::contextCell]);
    activation.started.push_back(&frame.routine);
    activation.executions.push_back(&frame);
}

void Events::runBehavior(ObjectActivation& activation, const Value& invocation) {
    const Routine& behavior = *engine_.program.classifierBehaviors.at(invocation.as<Invocation>().subject);
    std::vector<Value>& arguments = invocation.as<Invocation>().values;
    arguments.resize(behavior.inputs);
    *engine_.calls.window = activation.object;
    std::ranges::move(arguments, engine_.calls.window + 1);
    if (Frame* frame = engine_.call(behavior, {}, true, Frame::Role::Behavior))
        activation.executions.push_back(frame);
}

void Events::behaviorEnded(Frame& frame) {
    if (ObjectActivation* activation = activationOf(frame.cells[Activity::contextCell]))
        std::erase(activation->executions, &frame);
}

void Events::stopDestroyedObjects() {
    while (!world_.stopping().empty()) {
        const Value object = std::move(world_.stopping().back());
        world_.stopping().pop_back();
        ObjectActivation* activation = activationOf(object);
        if (!activation)
            continue;
        for (Frame* execution : std::exchange(activation->executions, {}))
            engine_.tokens.abandon(*execution);
        destroyExecution(object.as<Object>());
    }
}

void Events::destroyExecution(Object& execution) {
    world_.locus().destroy(execution);
    if (std::exchange(execution.activation, nullptr)) {
        world_.heap().refund(sizeof(ObjectActivation));
        activations_.erase(&execution);
    }
}

// Waiting.

void Events::listen(Frame& frame, const Wait& wait) {
    const Accepter accepter{&frame, wait.node};
    bool wantsEvents = false;
    for (const Trigger& trigger : triggersOf(accepter)) {
        if (trigger.kind == Trigger::Kind::Change) {
            watchers_.push_back({accepter, trigger.step});
        } else if (trigger.kind == Trigger::Kind::After || trigger.kind == Trigger::Kind::At) {
            const double time = std::exchange(frame.cells[trigger.cell], {}).asReal();
            setTimer({trigger.kind == Trigger::Kind::At ? std::max(time, world_.now) : world_.now + time,
                      wait.serial, accepter});
        } else {
            wantsEvents = true;
        }
    }
    const Value& context = frame.cells[Activity::contextCell];
    if (wantsEvents && context.is(ValueKind::Object) && !context.as<Object>().isDestroyed())
        activate(context).accepters.push_back(accepter);
}

void Events::delay(Frame& frame, const Wait& wait, double shortest, double longest) {
    if (longest < shortest)
        throw Error("domain-error", fmt::format("the duration's maximum, {} s, is below its minimum, {} s",
                                                longest, shortest));
    const Durations policy = engine_.options.durations;
    const double share = policy == Durations::Random    ? world_.random.fraction()
                         : policy == Durations::Average ? 0.5
                         : policy == Durations::Maximum ? 1
                                                        : 0;
    setTimer({world_.now + std::lerp(shortest, longest, share), wait.serial, {&frame, wait.node}, true});
}

void Events::setTimer(Timer timer) {
    if (!std::isfinite(timer.time))
        throw Error("overflow", "the simulated time is too large for a Real");
    timers_.push(timer);
    if (timers_.size() > 2 * timersAfterSweep_ + 64)
        sweepTimers();
}

bool Events::Timer::isWanted() const {
    return std::ranges::count(accepter.frame->waits, serial, &Wait::serial) > 0;
}

/// Timeouts that were cancelled must not pile up until their time comes.
void Events::sweepTimers() {
    HeapVector<Timer> wanted(world_.heap());
    for (; !timers_.empty(); timers_.pop())
        if (timers_.top().isWanted())
            wanted.push_back(timers_.top());
    timersAfterSweep_ = wanted.size();
    for (const Timer& timer : wanted)
        timers_.push(timer);
}

/// Its timers stay, until their time comes or they are swept up.
void Events::forget(Frame& frame, Index node) {
    const Accepter accepter{&frame, node};
    if (ObjectActivation* activation = activationOf(frame.cells[Activity::contextCell]))
        std::erase(activation->accepters, accepter);
    std::erase_if(watchers_, [&](const Watcher& watcher) { return watcher.accepter == accepter; });
}

void Events::sendCall(const Routine& callEvent) {
    const Value* window = engine_.calls.window;
    if (!activationOf(*window))
        throw Error("missing-reference",
                    fmt::format("the operation '{}' has no method, and {} is not running a behavior that "
                                "could accept the call",
                                callEvent.element->qualifiedName(), toText(*window)),
                    "give the operation a method, or start the object's behavior first");
    awaited_.push_back(newInvocation(world_.heap(), callEvent.element, {window + 1, callEvent.inputs}));
    world_.sendings().push({*window, awaited_.back()});
}

void Events::awaitReply() {
    finishDispatches();
    auto& call = awaited_.back().as<Invocation>();
    if (call.isAnswered) {
        call.values.resize(outputsOf(*call.subject).size());
        std::ranges::move(call.values, engine_.calls.window);
        engine_.leave(call.values.size());
        awaited_.pop_back();
    } else if (!dispatchNext() && !hasReachedEnd_) {
        engine_.site = engine_.calls.top().site;
        throw Error(
            "deadlock", fmt::format("the call of '{}' is never answered", call.subject->label()),
            "the target must be waiting in an accept call action when the call arrives, and then reply");
    }
}

// Dispatching.

void Events::arrive(ObjectActivation& activation, Value event) {
    activation.pool.push(std::move(event));
    if (++activation.arrivals == 1)
        world_.sendings().push({activation.object, {}});
}

/// An object takes its next event only when it has run to completion with the last.
void Events::finishDispatches() {
    while (!dispatches_.empty() && dispatches_.back().depth >= engine_.calls.activations().size()) {
        Value object = std::move(dispatches_.back().object);
        dispatches_.pop_back();
        if (ObjectActivation* activation = activationOf(object); activation && --activation->arrivals > 0)
            world_.sendings().push({std::move(object), {}});
    }
}

bool Events::dispatchNext() {
    finishDispatches();
    if (pollChanges())
        return true;
    Fifo<Sending>& sendings = world_.sendings();
    while (!sendings.empty()) {
        if (engine_.options.scheduler)
            letAnotherTargetGoFirst();
        Sending sending = sendings.pop();
        ObjectActivation* activation = activationOf(sending.target);
        if (activation && !sending.event.empty()) {
            arrive(*activation, std::move(sending.event));
        } else if (activation) {
            dispatches_.push_back({std::move(sending.target), engine_.calls.activations().size()});
            dispatch(*activation);
            return true;
        }
    }
    return advanceClock();
}

/// Objects run concurrently, but each keeps the order of what was sent to it.
void Events::letAnotherTargetGoFirst() {
    constexpr std::size_t window = 16;
    Fifo<Sending>& sendings = world_.sendings();
    std::size_t chosen = engine_.choose(std::min(sendings.size(), window));
    for (std::size_t i = chosen; i-- > 0;)
        if (equal(sendings[i].target, sendings[chosen].target))
            chosen = i;
    for (; chosen > 0; --chosen)
        std::swap(sendings[chosen], sendings[chosen - 1]);
}

/// As in fUML, an event that nothing is waiting for is lost.
void Events::dispatch(ObjectActivation& activation) {
    const Value event = activation.pool.pop();
    noteChange();
    if (event.is(ValueKind::Reply) && !event.as<Invocation>().subject->is(Metaclass::Operation))
        return runBehavior(activation, event);
    const auto accepts = [&](const Accepter& accepter) {
        return std::ranges::any_of(triggersOf(accepter),
                                   [&](const Trigger& trigger) { return matches(trigger, event); });
    };
    std::size_t skipped = 0;
    if (engine_.options.scheduler)
        skipped =
            engine_.choose(static_cast<std::size_t>(std::ranges::count_if(activation.accepters, accepts)));
    for (const Accepter accepter : activation.accepters)
        if (accepts(accepter) && skipped-- == 0) {
            engine_.resume(*accepter.frame);
            return engine_.tokens.accept(*accepter.frame, accepter.node, event);
        }
}

/// After each run-to-completion step, every change event's condition is evaluated again.
bool Events::pollChanges() {
    if (nextWatcher_ >= watchers_.size())
        return false;
    const auto [accepter, step] = watchers_[nextWatcher_++];
    engine_.resume(*accepter.frame);
    accepter.frame->tasks.push({TaskKind::Perform, step});
    return true;
}

bool Events::advanceClock() {
    for (; !timers_.empty(); timers_.pop()) {
        const Timer timer = timers_.top();
        Frame& frame = *timer.accepter.frame;
        if (!timer.isWanted())
            continue;
        // Sums of decimal times are not exact, so an event that is due at the end may seem just past it.
        constexpr double rounding = 1e-12;
        if (const std::optional<double> until = engine_.options.until;
            until && timer.time > *until * (1 + rounding)) {
            world_.now = *until;
            hasReachedEnd_ = true;
            return false;
        }
        timers_.pop();
        world_.now = timer.time;
        noteChange();
        engine_.resume(frame);
        timer.isDuration ? engine_.tokens.endDelay(frame, timer.accepter.node)
                         : engine_.tokens.accept(frame, timer.accepter.node, {});
        return true;
    }
    return false;
}

void Events::reportWaiting() {
    std::map<std::uint64_t, const ObjectActivation*> byAge;
    for (const auto& [object, activation] : activations_)
        byAge.emplace(object->serial(), &activation);
    for (const auto& [serial, activation] : byAge)
        for (const Accepter& accepter : activation->accepters)
            fumlvm::reportWaiting(*accepter.frame, accepter.node, world_);
    for (const Watcher& watcher : watchers_)
        fumlvm::reportWaiting(*watcher.accepter.frame, watcher.accepter.node, world_);
}

} // namespace fumlvm
