#include "vm/engine/states/configuration.h"

namespace fumlvm::states {

void Configuration::addInnermost(Index state, Elements& states) const {
    const std::size_t before = states.size();
    forEachActiveIn(state, [&](Index inner) { addInnermost(inner, states); });
    if (states.size() == before && state != StateMachine::root)
        states.push_back(machine_.vertices[state].element);
}

bool Configuration::includes(Index state, std::span<const std::string_view> path) const {
    bool isIncluded = path.empty();
    forEachActiveIn(state, [&](Index inner) {
        isIncluded =
            isIncluded ||
            includes(inner, path.subspan(machine_.vertices[inner].element->name() == path[0] ? 1 : 0));
    });
    return isIncluded;
}

} // namespace fumlvm::states
