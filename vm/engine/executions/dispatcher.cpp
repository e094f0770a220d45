#include "vm/engine/executions/dispatcher.h"

#include "vm/runtime/routing.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace {

/// The most specific of the methods that the target has; of unrelated ones, the first.
const Routine* mostSpecific(const Routine& dispatch, const Value& target) {
    const Routine::Method* best = nullptr;
    for (const Routine::Method& method : dispatch.methods)
        if (isInstanceOf(target, *method.owner) && (!best || conformsTo(*method.owner, *best->owner)))
            best = &method;
    return best ? best->routine : dispatch.fallback;
}

const void* classOf(const Value& value) {
    if (value.is(ValueKind::Native))
        return &value.as<NativeValue>().classifier();
    return value.is(ValueKind::Literal) ? static_cast<const void*>(value.asLiteral().owner()) : typeOf(value);
}

[[noreturn]] void refuse(const Routine& dispatch, const Value& target) {
    const std::string name = dispatch.element ? dispatch.element->label() : "the feature";
    if (target.is(ValueKind::Object) && target.as<Object>().isDestroyed())
        throw Error("destroyed-object", fmt::format("'{}' is used on an object that was destroyed", name),
                    "use a control flow to destroy the object only afterwards");
    throw Error("type-mismatch",
                fmt::format("'{}' is used on {}, which does not have it", name, describeKind(target)),
                "check what the target is");
}

} // namespace

const Routine& Dispatcher::lookUp(const Routine& dispatch, const Value& target) {
    const void* key = classOf(target);
    const Routine* method = nullptr;
    if (!key) {
        method = target.isSingle() ? mostSpecific(dispatch, target) : dispatch.fallback;
    } else {
        const auto [entry, isNew] = known_.try_emplace({&dispatch, key}, nullptr);
        method = isNew ? entry->second = mostSpecific(dispatch, target) : entry->second;
    }
    if (!method)
        refuse(dispatch, target);
    return method->kind == Routine::Kind::Dispatch ? lookUp(*method, target) : *method;
}

const Routine& Dispatcher::delegate(const Routine& delegation, Value& target) {
    std::vector<std::pair<Value, const Routine*>> able;
    const auto consider = [&](const Value& receiver) {
        const Value& object = addresseeOf(receiver).object;
        const Routine& method = lookUp(delegation, object);
        const bool isCallEvent = method.kind == Routine::Kind::CallEvent;
        if (&method != delegation.fallback && (!isCallEvent || object.as<Object>().activation))
            able.emplace_back(isCallEvent ? receiver : object, &method);
    };
    for (const Value& candidate : target.items())
        if (isInteractionPoint(candidate))
            std::ranges::for_each(receiversOf(world_, candidate, Crossing::In).items(), consider);
        else
            consider(candidate);
    if (able.empty())
        return *delegation.fallback;
    const auto& [receiver, method] = able[options_.choose(able.size())];
    target = receiver;
    return *method;
}

} // namespace fumlvm
