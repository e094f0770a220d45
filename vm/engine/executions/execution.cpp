#include "vm/engine/executions/execution.h"

#include <fmt/core.h>

#include <cassert>

namespace fumlvm {

void Execution::receive(const Completion& /*completion*/) {
    assert(false && "only an execution that makes calls is given their results");
}

void Execution::publish(Index /*cell*/, const Value& /*values*/) {
    assert(false && "only a frame has traces");
}

Error uncaught(const Value& exception, const Element* raisedAt) {
    std::string text = excerptOf(exception);
    if (exception.is(ValueKind::Object))
        for (std::size_t i = 0; const Value& slot : exception.as<Object>().slots())
            text += fmt::format(", {} = {}", typeOf(exception)->attributes()[i++]->label(), excerptOf(slot));
    return {"uncaught-exception", "an exception was raised and never caught: " + text,
            "add an exception handler to the action, or to a structured node or call around it",
            raisedAt ? raisedAt->location() : Location()};
}

} // namespace fumlvm
