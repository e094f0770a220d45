#pragma once

#include "vm/engine/executions/call_stack.h"

namespace fumlvm {

class Engine;

/// Runs register code: expressions, and specialised activities. It stays in its own loop for as long
/// as code calls code, and gives way to the engine for anything else.
class Interpreter {
public:
    explicit Interpreter(Engine& engine) : engine_(engine) {}

    void run(const Instruction* start);

private:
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
    void gather(const Operands& outputs, Value* registers);
    const Instruction* leave(const Instruction& instruction, std::size_t outputs, Value*& registers);
    const Instruction* rarely(const Instruction& instruction, Value* registers);

    Engine& engine_;
    /// The instruction that is to blame if what it is doing throws.
    const Instruction* blamed_ = nullptr;
    std::vector<Value> gathered_;
};

} // namespace fumlvm
