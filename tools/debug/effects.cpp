#include "tools/debug/effects.h"

#include <algorithm>
#include <unordered_set>

namespace fumlvm::debug {
namespace {

bool needsEvents(const Node& node) {
    return node.kind == NodeKind::Accept || node.kind == NodeKind::Destroy || node.delayStep != noIndex;
}

Effects ownEffectsOf(const Routine& routine) {
    using Kind = Routine::Kind;
    if (routine.kind == Kind::StateMachine || routine.kind == Kind::CallEvent ||
        routine.kind == Kind::Start || routine.kind == Kind::Accept || routine.kind == Kind::Delay)
        return Effects::Events;
    if (routine.activity && std::ranges::any_of(routine.activity->nodes, needsEvents))
        return Effects::Events;
    const Element* element = routine.element;
    const bool isBehavior =
        element && (element->is(Metaclass::Behavior) || element->is(Metaclass::Operation));
    // The code of an expression has the element that it was read in, but is no call of that.
    return isBehavior && routine.addsDepth && routine.kind != Kind::Dispatch &&
                   !element->document().path.empty()
               ? Effects::Changes
               : Effects::None;
}

std::vector<const Routine*> calleesOf(const Routine& routine) {
    std::vector<const Routine*> callees{routine.fallback, routine.delegation};
    for (const Routine::Method& method : routine.methods)
        callees.push_back(method.routine);
    if (routine.code)
        for (const Site& site : routine.code->sites)
            callees.push_back(site.routine);
    if (routine.activity)
        for (const Step& step : routine.activity->steps)
            callees.push_back(step.routine);
    return callees;
}

} // namespace

Effects effectsOf(const Routine& routine) {
    Effects effects = Effects::None;
    std::unordered_set<const Routine*> seen{nullptr, &routine};
    for (std::vector<const Routine*> pending{&routine}; !pending.empty();) {
        const Routine& next = *pending.back();
        pending.pop_back();
        effects = std::max(effects, ownEffectsOf(next));
        for (const Routine* callee : calleesOf(next))
            if (seen.insert(callee).second)
                pending.push_back(callee);
    }
    return effects;
}

} // namespace fumlvm::debug
