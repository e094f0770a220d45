#include "vm/engine/outside_calls.h"

#include "vm/program/disassembler.h"

#include <fmt/core.h>

namespace fumlvm {

Handover OutsideCaller::resume(const Completion& completion) {
    if (completion.kind == Completion::Kind::Raised)
        throw uncaught(*calls_.window, completion.raisedAt);
    outputs.assign(std::make_move_iterator(calls_.window),
                   std::make_move_iterator(calls_.window + completion.outputs));
    return Proceed();
}

Value evaluateAtOnce(Engine& engine, const Routine& routine, const Value& context,
                     std::span<const Value> inputs, std::size_t output) {
    RunContext& run = engine.context();
    OutsideCaller caller(run.calls);
    try {
        engine.start(routine, context, inputs, caller);
        engine.runStep();
    } catch (const Error& error) {
        const Diagnostic located = run.calls.locate(error.diagnostic());
        if (caller.callee)
            caller.callee->caller = nullptr;
        engine.dropStep();
        throw Error(located);
    }
    if (!caller.callee)
        return output < caller.outputs.size() ? std::move(caller.outputs[output]) : Value();
    run.executions.abandon(*caller.callee);
    throw Error("unsupported", fmt::format("'{}' waits for an event, a time or a reply", titleOf(routine)),
                "look only at attributes, and at what is computed from them");
}

std::unique_ptr<Engine> engineBeside(RunContext& outer) {
    RunOptions options = outer.options;
    options.observer = nullptr;
    options.scheduler = nullptr;
    return std::make_unique<Engine>(outer.program, options, outer.world);
}

Value NestedEvaluator::evaluate(const Routine& routine, const Value& context, std::span<const Value> inputs,
                                std::size_t output) {
    if (!engine_)
        engine_ = engineBeside(outer_);
    if (!engine_->context().calls.empty())
        throw Error("unsupported",
                    "a behavior that an equation calls changes a value that equations depend on",
                    "let it only compute its result");
    bool& needsResults = outer_.world.needsResults;
    try {
        needsResults = true;
        Value result = evaluateAtOnce(*engine_, routine, context, inputs, output);
        needsResults = false;
        return result;
    } catch (const Error&) {
        needsResults = false;
        engine_->unwind(); // A search for a root may fail many times.
        throw;
    }
}

void NestedEvaluator::restart() {
    if (engine_)
        engine_->restart();
}

} // namespace fumlvm
