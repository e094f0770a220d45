#include "vm/engine/tokens/step_runner.h"

namespace fumlvm {

[[gnu::always_inline]] inline void StepRunner::storeResults(const Step& step) {
    Value* result = results();
    for (const Step::Output output : step.outputs) {
        if (output.cell == noIndex)
            *result = {};
        else if (output.replaces)
            frame_.cell(output.cell) = std::move(*result);
        else
            values_.append(frame_.cell(output.cell), std::move(*result));
        ++result;
    }
}

const Step* StepRunner::perform(Index first) {
    for (Index index = first;; ++index) {
        const Step& step = frame_.activity().steps[index];
        if (recorder_.isActive()) [[unlikely]]
            checkRecordable(index);
        if (!step.routine) {
            *results() = step.constant;
            if (recorder_.isActive()) [[unlikely]]
                recorder_.constant(*results());
        } else if (step.routine->kind == Routine::Kind::Native) {
            invoke(step);
            if (recorder_.isActive()) [[unlikely]]
                recorder_.invoke(step, results());
        } else if (const Leaf* leaf = interpreter_.leaf(*step.routine)) {
            evaluate(step, *leaf);
        } else {
            calls_.call(index);
            return nullptr;
        }
        for (const Index cell : step.spent)
            frame_.cell(cell) = {};
        storeResults(step);
        if (step.after != AfterStep::NextStep)
            return &step;
    }
}

const Step* StepRunner::performAfter(Index call) {
    if (!calls_.returned(call))
        return nullptr;
    const Step& step = frame_.activity().steps[call];
    storeResults(step);
    return step.after == AfterStep::NextStep ? perform(call + 1) : &step;
}

void StepRunner::checkRecordable(Index index) {
    const Step& step = frame_.activity().steps[index];
    frame_.checkpoint(TaskKind::Perform, index);
    const bool streams = step.node != noIndex && frame_.node(step.node).isStream;
    const bool waits = step.after == AfterStep::Delay || step.after == AfterStep::TestChange;
    if (streams || waits || (step.touchesOutputs && frame_->isResident()))
        frame_.stopRecording();
}

void StepRunner::evaluate(const Step& step, const Leaf& leaf) {
    Value* registers = run_.calls.window;
    for (std::size_t i = 0; i < step.inputs.size(); ++i)
        registers[i] = frame_.cell(step.inputs[i]);
    run_.calls.blame(step.element);
    interpreter_.run(leaf.instructions.data());
    const std::span outputs(results(), std::min(step.outputs.size(), leaf.outputs.size()));
    for (std::size_t i = 0; i < outputs.size(); ++i)
        outputs[i] = registers[leaf.outputs[i]];
    if (recorder_.isActive())
        recorder_.splice(step, leaf, outputs);
}

} // namespace fumlvm
