#include "vm/languages/expression/state_test.h"

#include "vm/runtime/active_states.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::expression {

bool namesStates(const ModelIndex& index, std::string_view name) {
    const std::vector<std::string_view> path = split(name, "::");
    return !path.empty() && std::ranges::all_of(path, [&](std::string_view part) {
        return std::ranges::any_of(index.named(part),
                                   [](const Element* element) { return element->is(Metaclass::State); });
    });
}

Native inState(const ModelIndex& index) {
    const auto function = [&index](Call& call) {
        const std::string_view name = call.string(1);
        call.object(0);
        const bool isIn = isInState(call[0], split(name, "::"));
        if (!isIn && !namesStates(index, name))
            throw Error("unknown-name", fmt::format("no state machine has a state '{}'", name),
                        "check its spelling");
        call.result() = Value::boolean(isIn);
    };
    return {.function = function};
}

} // namespace fumlvm::expression
