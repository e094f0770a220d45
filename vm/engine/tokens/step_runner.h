#pragma once

#include "vm/engine/interpreter/interpreter.h"
#include "vm/engine/tokens/call_steps.h"

namespace fumlvm {

/// Performs steps, which is where all values are computed: natives and leaves in place, and the rest as
/// calls.
class StepRunner {
public:
    StepRunner(RunContext& run, ActiveFrame& frame, TracedValues& values, CallSteps& calls,
               Interpreter& interpreter, Recorder& recorder)
        : run_(run), frame_(frame), values_(values), calls_(calls), interpreter_(interpreter),
          recorder_(recorder) {}

    // These give the last step of the series, or null if one has handed over.
    const Step* perform(Index first);
    /// The task Returned.
    const Step* performAfter(Index call);

    /// Calls the step's native. Its results are then in the result cells.
    void invoke(const Step& step) {
        run_.calls.blame(step.element);
        Call call(run_.world, step.element, &frame_.cell(0),
                  std::span(step.inputs).subspan(step.routine->takesContext ? 0 : 1), results());
        step.routine->native.function(call);
    }
    Value* results() const { return &frame_.cell(0) + frame_.activity().resultCells.begin; }

private:
    void checkRecordable(Index index);
    void evaluate(const Step& step, const Leaf& leaf);
    void storeResults(const Step& step);

    RunContext& run_;
    ActiveFrame& frame_;
    TracedValues& values_;
    CallSteps& calls_;
    Interpreter& interpreter_;
    Recorder& recorder_;
};

} // namespace fumlvm
