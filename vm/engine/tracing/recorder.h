#pragma once

#include "vm/engine/executions/budget.h"
#include "vm/engine/interpreter/leaf.h"
#include "vm/engine/tracing/moves.h"

namespace fumlvm {

/// Writes down, as register code, what the token engine does to values while it runs one frame.
/// Moving a token emits nothing: each value carries the label of its symbol wherever it goes.
///
/// Whatever the token engine asks about a value becomes a guard. At a guard's side exit the token
/// engine starts again from the last checkpoint, so it must *ask before it changes the marking*. Builds with
/// assertions check that.
class Recorder {
public:
    explicit Recorder(Budget& budget) : budget_(budget) {}

    bool isActive() const { return frame_ != nullptr; }
    /// The code has grown so long that it should be closed at an anchor.
    bool isLong() const;
    std::uint32_t branches() const { return branches_; }
    std::size_t size() const { return trace_->instructions.size(); }
    /// The most registers that any recorded code uses.
    Register widest() const { return std::max(widest_, top_); }

    /// Starts at a point where the values are as the symbols say.
    void begin(Frame& frame, std::span<Value* const> values, std::span<const Symbol> symbols, Register top,
               std::uint32_t steps = 0, std::uint32_t branches = 0);
    /// Gives the code, or null if it ran out of registers.
    std::unique_ptr<Trace> end();

    /// With the marking as it is now, the token engine could go on by doing this task.
    void checkpoint(const Task& task);

    // Operations. Each labels its result, which the token engine has already computed.
    void constant(Value& value);
    void append(Value& result, std::uint16_t first, std::uint16_t second);
    void operate(Opcode opcode, Value& result, const Value& b, const Value& c = {});
    void increment(Value& result, const Value& counter);
    void invoke(const Step& step, Value* results);
    void splice(const Step& step, const Leaf& leaf, std::span<Value> results);
    void publish(const Value& value, Index cell);
    void fire(const Element& action);

    // Questions.
    /// Guards that the value's count stays in that one of the two sets in which it is now.
    void guardCount(const Value& value, std::uint8_t counts);
    void guardBoolean(const Value& value);

    // Endings.
    void exit();
    /// The registers of a call's operands; call this before the cells are emptied.
    Operands operandsOf(const Step& step);
    void call(const Step& step, Operands operands);
    void returnValues(std::span<const Value> outputs);
    /// Moves the values to registers 0, 1... and jumps to `target`; if that is null, to what comes next.
    void jump(std::span<Value* const> values, const Instruction* target);
    /// The same, to an earlier place in this trace.
    void jumpBack(std::span<Value* const> values, std::size_t place);

private:
    const Symbol& symbolOf(const Value& value) const { return symbols_[value.label()]; }
    void bind(Value& value, Symbol symbol);
    Register newRegister();
    Register load(std::uint16_t label);
    void define(Value& result, Instruction instruction, Site site, std::uint8_t counts);
    Instruction& emit(Instruction instruction, Site site = {});
    void invokeInline(const Step& step, std::span<const Index> arguments, Value& result);
    std::vector<Register> registersFor(const Step& step, const Leaf& leaf);
    Instruction exitStub(const Task* next, bool isLinkable);
    Instruction exitToCheckpoint(bool isLinkable);
    Marking fingerprint();
    void guard(Instruction instruction);
    void relabel(std::span<Value* const> values, std::span<const Symbol> symbols);
    std::uint32_t stretch();

    Budget& budget_;
    Task checkpoint_;
    Marking markingAtCheckpoint_; ///< With the steps, and only for assertions.
    Frame* frame_ = nullptr;
    std::unique_ptr<Trace> trace_;
    std::vector<Symbol> symbols_; ///< By label. Label 0 is the empty value.
    std::vector<std::pair<std::size_t, std::size_t>> jumps_;
    std::vector<std::pair<std::size_t, Exit*>> links_;
    std::vector<Value*> scratch_;
    std::uint64_t stretchStart_ = 0;
    std::uint32_t branches_ = 0;
    Segment segment_;
    Register top_ = 0;
    Register widest_ = 0;
    bool hasOverflowed_ = false;
};

/// The symbols of values that lie in registers 0, 1..., and whose counts are as they are now.
std::vector<Symbol> symbolsAtAnchor(std::span<Value* const> values);

} // namespace fumlvm
