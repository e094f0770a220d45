#include "vm/runtime/world.h"

namespace fumlvm {

World::~World() {
    // Native values, in objects or in one library's state, may refer to another library's state.
    restart(random);
}

void World::warn(const Element* element, std::string code, std::string message, std::string remedy,
                 Severity severity) {
    if (warned_.emplace(element, code).second)
        diagnostics.push_back({.severity = severity,
                               .code = std::move(code),
                               .message = std::move(message),
                               .remedy = std::move(remedy),
                               .location = element ? element->location() : Location()});
}

void World::answer(const Value& request) {
    request.as<Request>().isAnswered = true;
    if (request.as<Request>().pending)
        replies_.push(Value(request));
}

void World::restart(Random newRandom) {
    messages_.clear();
    replies_.clear();
    stopping_.clear();
    links_.clear();
    locus_.clear();
    for (const auto& [type, state] : states_)
        state->restart();
    random = newRandom;
    now = 0;
    timeUnit = 1;
    isConfigured = false;
    needsResults = false;
    diagnostics.clear();
    warned_.clear();
}

} // namespace fumlvm
