#include "vm/engine/events/active_objects.h"

#include <algorithm>

namespace fumlvm {
namespace {

using Response = Accepter::Response;

/// As in fUML, a signal that nothing waits for is lost. A call is kept, as its caller could never go on.
Response responseOf(ObjectActivation& activation, const Occurrence& occurrence) {
    Response strongest = occurrence.request() ? Response::Defers : Response::Ignores;
    for (const Accepter& accepter : activation.accepters)
        if ((strongest = std::max(strongest, accepter.respondTo(occurrence))) == Response::Accepts)
            break;
    return strongest;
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

void ActiveObjects::adopt(const Value& object, const Routine& behavior, Execution& execution) {
    activate(object).behaviors.emplace_back(behavior, run_.calls).callee = &execution;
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
        for (StartedBehavior& behavior : activation->behaviors)
            if (behavior.callee)
                run_.executions.dismiss(*behavior.callee);
        destroy(object.as<Object>());
        run_.executions.abandonDismissed();
    }
}

void ActiveObjects::destroy(Object& object) {
    world_.locus().destroy(object);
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
    activation.pool.recall();
    queueTurn(activation);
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

Value ActiveObjects::nextTurn() {
    Fifo<Message>& messages = world_.messages();
    while (!messages.empty()) {
        if (run_.options.scheduler)
            letAnotherTargetGoFirst();
        Message message = messages.pop();
        ObjectActivation* activation = activationOf(message.target);
        if (activation && !message.occurrence.event.empty())
            arrive(*activation, std::move(message.occurrence));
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

std::optional<MakeCall> ActiveObjects::dispatch(const Value& object) {
    ObjectActivation& activation = *activationOf(object);
    std::optional<Occurrence> occurrence = activation.pool.take(
        [&](const Occurrence& deferred) { return responseOf(activation, deferred) == Response::Defers; });
    if (!occurrence)
        return std::nullopt;
    if (const Request* request = occurrence->request();
        request && !request->subject->is(Metaclass::Operation))
        return runBehavior(activation, occurrence->event.as<Request>());
    offer(activation, std::move(*occurrence));
    return std::nullopt;
}

void ActiveObjects::offer(ObjectActivation& activation, Occurrence&& occurrence) {
    std::size_t skipped = 0;
    if (run_.options.scheduler) {
        for (const Accepter& accepter : activation.accepters)
            skipped += accepter.respondTo(occurrence) == Response::Accepts ? 1 : 0;
        skipped = run_.options.choose(skipped);
    }
    for (Accepter& accepter : activation.accepters)
        if (accepter.respondTo(occurrence) == Response::Accepts && skipped-- == 0)
            return accepter.accept(occurrence);
    if (responseOf(activation, occurrence) == Response::Defers)
        activation.pool.defer(std::move(occurrence));
}

void ActiveObjects::reportWaiting() {
    std::map<std::uint64_t, ObjectActivation*> byAge;
    for (auto& [object, activation] : activations_)
        byAge.emplace(object->serial(), &activation);
    for (const auto& [serial, activation] : byAge)
        for (const Accepter& accepter : activation->accepters)
            accepter.reportWaiting();
}

} // namespace fumlvm
