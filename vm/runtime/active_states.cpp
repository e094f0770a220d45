#include "vm/runtime/active_states.h"

namespace fumlvm {
namespace {

const ActiveStates* firstStatesOf(const Value& value) {
    return value.is(ValueKind::Object) ? value.as<Object>().states.get() : nullptr;
}

} // namespace

void ActiveStates::attachTo(Object& object) {
    dropEnded(object);
    Pinned<ActiveStates>* last = &object.states;
    while (last->get())
        last = &(*last)->next_;
    *last = Pinned(*this);
}

void ActiveStates::endOn(Object& object) {
    hasEnded_ = true;
    for (const ActiveStates* other = object.states.get(); other; other = other->next())
        if (!other->hasEnded_)
            return dropEnded(object);
}

void ActiveStates::dropEnded(Object& object) {
    for (Pinned<ActiveStates>* link = &object.states; link->get();) {
        if ((*link)->hasEnded_)
            *link = std::move((*link)->next_);
        else
            link = &(*link)->next_;
    }
}

bool hasStates(const Value& value) {
    return firstStatesOf(value) != nullptr;
}

Elements statesOf(const Value& value) {
    Elements states;
    for (const ActiveStates* machine = firstStatesOf(value); machine; machine = machine->next())
        machine->addInnermost(states);
    return states;
}

bool isInState(const Value& value, std::span<const std::string_view> path) {
    for (const ActiveStates* machine = firstStatesOf(value); machine; machine = machine->next())
        if (machine->includes(path))
            return true;
    return false;
}

} // namespace fumlvm
