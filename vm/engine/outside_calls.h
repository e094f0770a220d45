#pragma once

// Calls that come from outside the model's own behaviors.

#include "vm/engine/engine.h"

namespace fumlvm {

class OutsideCaller final : public Caller {
public:
    explicit OutsideCaller(const CallStack& calls) : calls_(calls) {}

    std::vector<Value> outputs;

private:
    Handover resume(const Completion& completion) override;

    const CallStack& calls_;
};

/// One output of a routine that must not wait. The engine's call stack must be empty. Throws Error at a
/// fault, and leaves the engine as it was.
Value evaluateAtOnce(Engine& engine, const Routine& routine, const Value& context,
                     std::span<const Value> inputs, std::size_t output = 0);

/// Another engine in the same world, without the first one's observer and scheduler.
std::unique_ptr<Engine> engineBeside(RunContext& outer);

/// A second engine in a run's world, for the natives of the first. It is made when it is first needed.
class NestedEvaluator final : public Evaluator {
public:
    explicit NestedEvaluator(RunContext& outer) : outer_(outer) {}

    Value evaluate(const Routine& routine, const Value& context, std::span<const Value> inputs,
                   std::size_t output) override;
    void restart();

private:
    RunContext& outer_;
    std::unique_ptr<Engine> engine_;
};

} // namespace fumlvm
