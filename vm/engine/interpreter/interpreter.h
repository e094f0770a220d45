#pragma once

#include "vm/engine/executions/run_context.h"
#include "vm/engine/interpreter/leaf.h"

namespace fumlvm {

/// Runs register code: expressions, and traces. It stays in its own loop for as long as code calls code,
/// and hands over for anything else.
class Interpreter {
public:
    explicit Interpreter(RunContext& run) : run_(run) {}

    Handover run(const Instruction* start);

    /// Its context and inputs are in the window, and its outputs go there.
    void callNative(const Routine& routine, const Element* site);

    /// Null if the routine is no leaf.
    const Leaf* leaf(const Routine& routine) {
        if (routine.index >= leaves_.size() || !leaves_[routine.index]) [[unlikely]]
            findLeaf(routine);
        return leaves_[routine.index]->get();
    }

private:
    void findLeaf(const Routine& routine);
    void loop(const Instruction* pc);
    void invoke(const Instruction& instruction, Value* registers);
    Value compute(const Instruction& instruction, const Value* registers, bool isImmediate);
    template <Intrinsic operation, bool isImmediate>
    void arithmetic(const Instruction& instruction, Value* registers);
    template <bool isImmediate>
    bool compare(const Instruction& instruction, Value* registers);
    bool compareOthers(const Instruction& instruction, Value* registers, bool isImmediate);
    bool condition(const Instruction& instruction, const Value& value);
    void append(const Instruction& instruction, Value* registers);
    void computeInto(const Instruction& instruction, Value* registers, bool isImmediate);
    const Routine& prepareCall(const Instruction& instruction, Value* registers);
    const Instruction* call(const Instruction& instruction, const Routine& routine, Value*& registers);
    const Instruction* callOthers(const Instruction& instruction, const Routine& routine);
    void gather(const Operands& outputs, Value* registers);
    const Instruction* leave(const Instruction& instruction, std::size_t outputs, Value*& registers);
    const Instruction* rarely(const Instruction& instruction, Value* registers);

    RunContext& run_;
    Handover handover_;
    std::vector<std::optional<std::unique_ptr<Leaf>>> leaves_; ///< By routine; made when first run.
    /// The instruction that is to blame if what it is doing throws.
    const Instruction* blamed_ = nullptr;
    std::vector<Value> gathered_;
    Operands inOrder_; ///< 0, 1, 2...
};

} // namespace fumlvm
