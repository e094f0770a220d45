#include "vm/engine/events/active_objects.h"

#include "vm/engine/events/lost_events.h"
#include "vm/runtime/placement.h"

#include <algorithm>
#include <cassert>

namespace fumlvm {
namespace {

using Response = Accepter::Response;

bool isKept(const Occurrence& occurrence, Response strongest) {
    return strongest == Response::Defers || (strongest == Response::Ignores && occurrence.request());
}

bool staysDeferred(ObjectActivation& activation, const Occurrence& occurrence, std::uint64_t deferral) {
    Response strongest = Response::Ignores;
    for (const Accepter& accepter : activation.accepters) {
        strongest = std::max(strongest, accepter.reconsider(occurrence, deferral));
        if (strongest == Response::Accepts)
            return false;
    }
    return isKept(occurrence, strongest);
}

StartedBehavior* findStarted(ObjectActivation& activation, const Routine& behavior) {
    for (StartedBehavior& started : activation.behaviors)
        if (&started.routine == &behavior)
            return &started;
    return nullptr;
}

} // namespace

Value newRequest(Heap& heap, const Element& subject, std::span<const Value> arguments) {
    Value value = Value::boxed(ValueKind::Reply, heap.make<Request>(0));
    value.as<Request>().subject = &subject;
    value.as<Request>().values.assign(arguments.begin(), arguments.end());
    return value;
}

Handover StartedBehavior::resume(const Completion& completion) {
    if (completion.kind == Completion::Kind::Raised)
        throw uncaught(*calls_.window, completion.raisedAt);
    return Proceed();
}

// Starting and stopping.

ObjectActivation& ActiveObjects::activate(const Value& object) {
    ObjectActivation*& activation = object.as<Object>().activation;
    if (!activation) {
        world_.heap().charge(sizeof(ObjectActivation));
        activation = &activations_.try_emplace(&object.as<Object>(), object, world_.heap()).first->second;
    }
    return *activation;
}

void ActiveObjects::startBehaviors(const Routine& start) {
    const Value* window = run_.calls.window;
    if (!window->is(ValueKind::Object) || window->as<Object>().isDestroyed())
        return;
    const auto& behaviors = run_.program.classifierBehaviors;
    const bool isNamed = behaviors.contains(start.element) && isInstanceOf(*window, *start.element);
    ObjectActivation& activation = activate(*window);
    for (const Element* type : isNamed ? Elements{start.element} : typeOf(*window)->classifiers()) {
        const auto behavior = behaviors.find(type);
        if (behavior == behaviors.end() || findStarted(activation, *behavior->second))
            continue;
        activation.behaviors.emplace_back(*behavior->second, run_.calls);
        arrive(activation, {newRequest(world_.heap(), *type, {window + 1, start.inputs})});
    }
}

void ActiveObjects::adopt(const Value& object, const Routine& behavior, Execution* execution) {
    ObjectActivation& activation = activate(object);
    activation.behaviors.emplace_back(behavior, run_.calls).callee = execution;
    activation.isEntry = true;
}

MakeCall ActiveObjects::runBehavior(ObjectActivation& activation, Request& request) {
    const Routine& behavior = *run_.program.classifierBehaviors.at(request.subject);
    request.values.resize(behavior.inputs);
    *run_.calls.window = activation.object;
    std::ranges::move(request.values, run_.calls.window + 1);
    return {.routine = &behavior, .caller = findStarted(activation, behavior)};
}

void ActiveObjects::stopDestroyed() {
    while (!world_.stopping().empty()) {
        const Value object = std::move(world_.stopping().back());
        world_.stopping().pop_back();
        ObjectActivation* activation = activationOf(object);
        if (!activation)
            continue;
        stop(*activation);
        destroy(object.as<Object>());
        run_.executions.abandonDismissed();
    }
}

void ActiveObjects::terminate(const Value& object) {
    ObjectActivation* activation = activationOf(object);
    if (!activation)
        return;
    stop(*activation);
    activation->isEntry ? deactivate(object.as<Object>()) : destroy(object.as<Object>());
    run_.executions.abandonDismissed();
}

void ActiveObjects::stop(ObjectActivation& activation) {
    for (StartedBehavior& behavior : activation.behaviors)
        if (behavior.callee)
            run_.executions.dismiss(*behavior.callee);
    while (!activation.accepters.empty()) {
        Accepter& accepter = activation.accepters.front();
        accepter.unlink();
        accepter.objectStops();
    }
}

void ActiveObjects::destroy(Object& object) {
    world_.locus().destroy(object);
    deactivate(object);
}

void ActiveObjects::deactivate(Object& object) {
    if (std::exchange(object.activation, nullptr)) {
        world_.heap().refund(sizeof(ObjectActivation));
        activations_.erase(&object);
    }
}

void ActiveObjects::clear() {
    for (auto& [object, activation] : activations_)
        activation.object.as<Object>().activation = nullptr;
    world_.heap().refund(activations_.size() * sizeof(ObjectActivation));
    if (!activations_.empty())
        activations_.clear();
}

// Taking turns.

void ActiveObjects::listen(const Value& object, Accepter& accepter) {
    if (!object.is(ValueKind::Object) || object.as<Object>().isDestroyed())
        return;
    ObjectActivation& activation = activate(object);
    activation.accepters.pushBack(accepter);
    recall(object);
}

void ActiveObjects::recall(const Value& object) {
    if (ObjectActivation* activation = activationOf(object)) {
        activation->pool.recall();
        queueTurn(*activation);
    }
}

void ActiveObjects::raise(const Value& object, InternalEvent& event, InternalEvent::Priority priority) {
    if (ObjectActivation* activation = activationOf(object)) {
        event.behind_ = priority == InternalEvent::Priority::InTurn ? activation->pool.added() : 0;
        activation->internal[static_cast<std::size_t>(priority)].pushBack(event);
        queueTurn(*activation);
    }
}

void ActiveObjects::deliver(Message&& message) {
    if (Observer* observer = run_.options.observer) [[unlikely]]
        observer->delivers(message.occurrence, message.target);
    if (ObjectActivation* activation = activationOf(message.target))
        arrive(*activation, std::move(message.occurrence));
    else
        discard(message.target, message.occurrence);
}

void ActiveObjects::arrive(ObjectActivation& activation, Occurrence&& occurrence) {
    activation.pool.add(std::move(occurrence));
    queueTurn(activation);
}

void ActiveObjects::openStep(const Value& object) {
    if (ObjectActivation* activation = activationOf(object))
        ++activation->openSteps;
}

void ActiveObjects::closeStep(const Value& object) {
    if (ObjectActivation* activation = activationOf(object)) {
        --activation->openSteps;
        queueTurn(*activation);
    }
}

void ActiveObjects::holdStep(const Value& object) {
    if (ObjectActivation* activation = activationOf(object))
        ++activation->heldSteps;
}

void ActiveObjects::releaseStep(const Value& object) {
    if (ObjectActivation* activation = activationOf(object); activation && activation->heldSteps > 0) {
        --activation->heldSteps;
        queueTurn(*activation);
    }
}

Value ActiveObjects::nextTurn() {
    Fifo<Message>& messages = world_.messages();
    while (!messages.empty()) {
        if (run_.options.scheduler)
            letAnotherTargetGoFirst();
        Message message = messages.pop();
        ObjectActivation* activation = activationOf(message.target);
        if (!message.occurrence.event.empty())
            deliver(std::move(message));
        else if (activation && std::exchange(activation->hasTurn, false))
            return std::move(message.target);
    }
    return {};
}

/// Objects run concurrently, but each keeps the order of what was sent to it.
void ActiveObjects::letAnotherTargetGoFirst() {
    constexpr std::size_t window = 16;
    Fifo<Message>& messages = world_.messages();
    std::size_t chosen = run_.options.choose(std::min(messages.size(), window));
    for (std::size_t i = chosen; i-- > 0;)
        if (equal(messages[i].target, messages[chosen].target))
            chosen = i;
    for (; chosen > 0; --chosen)
        std::swap(messages[chosen], messages[chosen - 1]);
}

InternalEvent* ActiveObjects::nextOfCallee(ObjectActivation& activation) {
    if (activation.hasCallees)
        for (IntrusiveList<InternalEvent>& events : activation.internal)
            for (InternalEvent& event : events)
                if (event.isOfCallee())
                    return &event;
    return nullptr;
}

InternalEvent* ActiveObjects::nextInternal(ObjectActivation& activation) {
    if (activation.heldSteps > 0)
        return nextOfCallee(activation);
    for (IntrusiveList<InternalEvent>& events : activation.internal)
        if (!events.empty() && events.front().behind_ <= activation.pool.taken())
            return &events.front();
    return nullptr;
}

std::optional<MakeCall> ActiveObjects::dispatch(const Value& object) {
    ObjectActivation& activation = *activationOf(object);
    if (!activation.declined.event.empty() && activation.heldSteps == 0) [[unlikely]] {
        offer(activation, std::exchange(activation.declined, {}));
        return std::nullopt;
    }
    if (InternalEvent* event = nextInternal(activation)) {
        event->unlink();
        return event->dispatch();
    }
    if (activation.heldSteps > 0)
        return std::nullopt;
    std::optional<Occurrence> occurrence =
        activation.pool.take([&](const Occurrence& deferred, std::uint64_t deferral) {
            return staysDeferred(activation, deferred, deferral);
        });
    if (!occurrence)
        return std::nullopt;
    ++dispatched_;
    if (const Request* request = occurrence->request();
        request && !request->subject->is(Metaclass::Operation))
        return runBehavior(activation, occurrence->event.as<Request>());
    if (std::exchange(activation.declinedAs, Response::Ignores) != Response::Ignores)
        for (Accepter& accepter : activation.accepters)
            accepter.hasDeclined_ = false;
    offer(activation, std::move(*occurrence));
    return std::nullopt;
}

void ActiveObjects::offer(ObjectActivation& activation, Occurrence&& occurrence) {
    const auto responseOf = [&](const Accepter& accepter) {
        return accepter.hasDeclined_ ? activation.declinedAs : accepter.respondTo(occurrence);
    };
    std::size_t skipped = 0;
    if (run_.options.scheduler) {
        for (const Accepter& accepter : activation.accepters)
            skipped += responseOf(accepter) == Response::Accepts ? 1 : 0;
        skipped = run_.options.choose(skipped);
    }
    Response strongest = Response::Ignores;
    for (Accepter& accepter : activation.accepters) {
        const Response response = responseOf(accepter);
        if (response == Response::Accepts && skipped-- == 0)
            return accepter.accept(occurrence);
        strongest = std::max(strongest, response);
    }
    settle(activation, std::move(occurrence), strongest);
}

void ActiveObjects::decline(const Value& object, Accepter& accepter, Occurrence occurrence,
                            Response response) {
    assert(response == Response::Refuses || response == Response::Defers);
    ObjectActivation* activation = activationOf(object);
    if (!activation)
        return;
    if (&activation->accepters.front() == &activation->accepters.back())
        return settle(*activation, std::move(occurrence), response);
    accepter.hasDeclined_ = true;
    activation->declinedAs = std::max(activation->declinedAs, response);
    activation->declined = std::move(occurrence);
}

/// Nothing accepts it.
void ActiveObjects::settle(ObjectActivation& activation, Occurrence&& occurrence, Response response) {
    if (!isKept(occurrence, response))
        return discard(activation.object, occurrence);
    if (Observer* observer = run_.options.observer)
        observer->defers(occurrence, activation.object);
    activation.pool.defer(std::move(occurrence));
}

void ActiveObjects::discard(const Value& object, const Occurrence& occurrence) {
    if (Observer* observer = run_.options.observer)
        observer->discards(occurrence, object);
    const bool isAtPassivePart = placementOf(object) && !activationOf(object);
    // What is lost at a port was reported when it was sent.
    if ((occurrence.isFromOutside() || occurrence.request() || isAtPassivePart) &&
        (!isAtPassivePart || !isInteractionPoint(object))) [[unlikely]]
        reportDiscarded(occurrence, object, world_);
}

void ActiveObjects::reportWaiting() {
    std::map<std::uint64_t, ObjectActivation*> byAge;
    for (auto& [object, activation] : activations_)
        byAge.emplace(object->serial(), &activation);
    for (const auto& [serial, activation] : byAge) {
        for (const Accepter& accepter : activation->accepters)
            accepter.reportWaiting();
        reportStillDeferred(*activation, world_);
    }
}

} // namespace fumlvm
