#include "vm/runtime/active_states.h"

namespace fumlvm {
namespace {

const ActiveStates* firstStatesOf(const Value& value) {
    return value.is(ValueKind::Object) ? value.as<Object>().states.get() : nullptr;
}

} // namespace

void ActiveStates::attachTo(Object& object) {
    if (object.states.get() && !object.states->hasEnded_)
        next_ = std::move(object.states);
    object.states = Pinned(*this);
}

void ActiveStates::endOn(Object& object) {
    hasEnded_ = true;
    for (Pinned<ActiveStates>* link = &object.states; next(); link = &(*link)->next_)
        if (link->get() == this)
            return void(*link = std::move(next_));
}

bool hasStates(const Value& value) {
    return firstStatesOf(value) != nullptr;
}

Elements statesOf(const Value& value) {
    std::vector<const ActiveStates*> machines;
    for (const ActiveStates* machine = firstStatesOf(value); machine; machine = machine->next())
        machines.push_back(machine);
    Elements states;
    for (; !machines.empty(); machines.pop_back())
        machines.back()->addInnermost(states);
    return states;
}

bool isInState(const Value& value, std::span<const std::string_view> path) {
    for (const ActiveStates* machine = firstStatesOf(value); machine; machine = machine->next())
        if (machine->includes(path))
            return true;
    return false;
}

} // namespace fumlvm
