#include "vm/engine/interpreter/interpreter.h"

#include "vm/engine/interpreter/operations.h"
#include "vm/runtime/structured.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace fumlvm {
namespace {

/// Empty where the native must decide what happens.
Value onReals(Intrinsic operation, double x, double y) {
    const auto finite = [](double result) { return std::isfinite(result) ? Value::real(result) : Value(); };
    switch (operation) {
    case Intrinsic::Add: return finite(x + y);
    case Intrinsic::Subtract: return finite(x - y);
    case Intrinsic::Multiply: return finite(x * y);
    case Intrinsic::Divide: return y == 0 ? Value() : finite(x / y);
    case Intrinsic::Less: return Value::boolean(x < y);
    case Intrinsic::LessOrEqual: return Value::boolean(x <= y);
    case Intrinsic::Greater: return Value::boolean(x > y);
    case Intrinsic::GreaterOrEqual: return Value::boolean(x >= y);
    default: return {};
    }
}

constexpr Instruction stop{.opcode = Opcode::Stop};

template <bool isImmediate>
[[gnu::always_inline]] inline bool readIntegers(const Instruction& instruction, const Value* registers,
                                                std::int64_t& x, std::int64_t& y) {
    const Value& b = registers[instruction.b];
    x = b.asInteger();
    y = isImmediate ? instruction.immediate : registers[instruction.c].asInteger();
    return isImmediate ? b.is(ValueKind::Integer) : areIntegers(b, registers[instruction.c]);
}

[[gnu::always_inline]] inline bool areEqual(const Value& b, const Value& c) {
    return areIntegers(b, c) ? b.asInteger() == c.asInteger() : equal(b, c);
}

[[gnu::always_inline]] inline bool takeItem(const Value& values, const Value& position, Value& item) {
    const auto index = static_cast<std::size_t>(position.asInteger());
    if (index >= values.size())
        return false;
    item = values.items()[index];
    return true;
}

// The FastPaths. Each gives false if the native has to be called.

/// Null unless the holder has the attribute where that is expected.
[[gnu::always_inline]] inline Value* slotOf(const Site& site, const Value& holder) {
    const FastPath& path = site.routine->native.fastPath;
    const Type* type = typeOf(holder);
    const bool isThere =
        type && path.slot < type->attributes().size() && type->attributes()[path.slot] == path.attribute;
    return isThere ? &holder.as<StructuredValue>().slots()[path.slot] : nullptr;
}

[[gnu::always_inline]] inline bool getSlot(const Instruction& instruction, Value* registers) {
    const Value* slot = slotOf(*instruction.site, registers[instruction.site->operands[0]]);
    if (slot)
        registers[instruction.a] = *slot;
    return slot != nullptr;
}

[[gnu::always_inline]] inline bool setSlot(const Instruction& instruction, Value* registers) {
    const Operands& operands = instruction.site->operands;
    const Value& holder = registers[operands[0]];
    const bool isPlain = holder.is(ValueKind::Object) && holder.as<Object>().watchedSlots == 0;
    Value* slot = isPlain ? slotOf(*instruction.site, holder) : nullptr;
    if (!slot)
        return false;
    *slot = registers[operands[1]];
    registers[instruction.a] = holder;
    return true;
}

[[gnu::always_inline]] inline bool keep(const Instruction& instruction, Value* registers) {
    const Value& value = registers[instruction.site->operands[0]];
    if (!value.is(instruction.site->routine->native.fastPath.kept))
        return false;
    registers[instruction.a] = value;
    return true;
}

[[gnu::always_inline]] inline bool sameIntegers(const Instruction& instruction, Value* registers) {
    const Value& a = registers[instruction.site->operands[0]];
    const Value& b = registers[instruction.site->operands[1]];
    if (!areIntegers(a, b))
        return false;
    registers[instruction.a].setBoolean(a.asInteger() == b.asInteger());
    return true;
}

[[gnu::always_inline]] inline void passPlainly(const Instruction& call, Value* registers) {
    Value* window = registers + call.a;
    window[0].clear();
    if (call.mask > 0)
        window[1] = registers[call.b];
    if (call.mask > 1)
        window[2] = registers[call.c];
}

/// The element's own line does not say where a fault lies in a text of many.
void addPosition(const Site& site, Diagnostic& fault) {
    const SourcePosition& position = site.position;
    if (position.text && trim(*position.text).find('\n') != std::string_view::npos)
        fault.related.push_back(
            {fmt::format("at line {}, column {} of its text", position.line(), position.column()), {}});
}

} // namespace

Handover Interpreter::run(const Instruction* start) {
    blamed_ = nullptr;
    try {
        loop(start);
    } catch (Error& error) {
        if (blamed_) {
            run_.calls.blame(blamed_->site->element);
            run_.budget.spend(blamed_->site->steps);
            addPosition(*blamed_->site, error.diagnostic());
        }
        throw;
    }
    return handover_;
}

void Interpreter::callNative(const Routine& routine, const Element* site) {
    for (auto next = static_cast<std::uint32_t>(inOrder_.size()); next <= routine.inputs; ++next)
        inOrder_.push_back(next);
    Value* window = run_.calls.window;
    Value* results = window + 1 + routine.inputs;
    std::fill_n(results, routine.outputs, Value());
    Call call(run_.world, site, window,
              std::span(inOrder_).first(1 + routine.inputs).subspan(routine.takesContext ? 0 : 1), results);
    routine.native.function(call);
    std::move(results, results + routine.outputs, window);
}

void Interpreter::findLeaf(const Routine& routine) {
    leaves_.resize(run_.program.routines.size());
    leaves_[routine.index] = leafOf(routine);
}

[[gnu::always_inline]] inline void Interpreter::invoke(const Instruction& instruction, Value* registers) {
    const Site& site = *instruction.site;
    Value* results = registers + instruction.a;
    for (Index i = 0; i < site.routine->outputs; ++i)
        results[i].clear();
    Call call(run_.world, site.element, registers, site.operands, results);
    blamed_ = &instruction;
    site.routine->native.function(call);
}

/// What an inline operation gives for operands other than two well-behaved Integers.
Value Interpreter::compute(const Instruction& instruction, const Value* registers, bool isImmediate) {
    const std::array<Value, 2> arguments{registers[instruction.b], isImmediate
                                                                       ? Value::integer(instruction.immediate)
                                                                       : registers[instruction.c]};
    const auto& [b, c] = arguments;
    const Native& native = instruction.site->routine->native;
    Value result;
    if (b.is(ValueKind::Real) && c.is(ValueKind::Real))
        result = onReals(native.onReals, b.asReal(), c.asReal());
    if (!result.empty())
        return result;
    static constexpr std::array<std::uint32_t, 2> both{0, 1};

    Call call(run_.world, instruction.site->element, arguments.data(), both, &result);
    blamed_ = &instruction;
    native.function(call);
    return result;
}

[[gnu::noinline]] void Interpreter::computeInto(const Instruction& instruction, Value* registers,
                                                bool isImmediate) {
    registers[instruction.a] = compute(instruction, registers, isImmediate);
}

template <Intrinsic operation, bool isImmediate>
[[gnu::always_inline]] inline void Interpreter::arithmetic(const Instruction& instruction, Value* registers) {
    std::int64_t x = 0;
    std::int64_t y = 0;
    if (readIntegers<isImmediate>(instruction, registers, x, y) && onIntegers<operation>(x, y, x)) [[likely]]
        registers[instruction.a].setInteger(x);
    else
        computeInto(instruction, registers, isImmediate);
}

template <bool isImmediate>
[[gnu::always_inline]] inline bool Interpreter::compare(const Instruction& instruction, Value* registers) {
    std::int64_t x = 0;
    std::int64_t y = 0;
    if (!readIntegers<isImmediate>(instruction, registers, x, y)) [[unlikely]]
        return compareOthers(instruction, registers, isImmediate);
    return (instruction.mask & (x < y ? Below : x > y ? Above : Same)) != 0;
}

[[gnu::noinline]] bool Interpreter::compareOthers(const Instruction& instruction, Value* registers,
                                                  bool isImmediate) {
    return compute(instruction, registers, isImmediate).asBoolean();
}

bool Interpreter::condition(const Instruction& instruction, const Value& value) {
    if (value.is(ValueKind::Boolean)) [[likely]]
        return value.asBoolean();
    blamed_ = &instruction;
    throw Error("type-mismatch",
                fmt::format("a condition must be a Boolean, but is {}", describeKind(value)));
}

[[gnu::always_inline]] inline void Interpreter::append(const Instruction& instruction, Value* registers) {
    blamed_ = &instruction;
    if (instruction.a == instruction.b && instruction.a != instruction.c)
        return registers[instruction.a].push(run_.world.heap(), registers[instruction.c]);
    Value values = registers[instruction.b];
    values.push(run_.world.heap(), registers[instruction.c]);
    registers[instruction.a] = std::move(values);
}

/// Puts a call's arguments into its window, and says which routine it is for.
const Routine& Interpreter::prepareCall(const Instruction& instruction, Value* registers) {
    const Site& site = *instruction.site;
    Value* argument = registers + instruction.a;
    for (const std::uint32_t operand : site.operands)
        operand == emptyOperand ? (argument++)->clear() : void(*argument++ = registers[operand]);
    if (site.routine->kind != Routine::Kind::Dispatch)
        return *site.routine;
    blamed_ = &instruction;
    return run_.dispatcher.select(*site.routine, registers[instruction.a]);
}

[[gnu::noinline]] const Instruction* Interpreter::callOthers(const Instruction& instruction,
                                                             const Routine& routine) {
    if (routine.kind != Routine::Kind::Native) {
        handover_ = MakeCall{.routine = &routine, .instruction = &instruction};
        return &stop;
    }
    // A dispatch has led to it. The steps before it are counted already.
    blamed_ = nullptr;
    run_.calls.blame(instruction.site->element);
    callNative(routine, instruction.site->element);
    run_.calls.window -= instruction.a;
    return run_.budget.mayRunTrace() ? instruction.target : &instruction + 1;
}

/// Gives the callee's first instruction, the caller's next, or `stop` if the engine has to make the call.
[[gnu::always_inline]] inline const Instruction*
Interpreter::call(const Instruction& instruction, const Routine& routine, Value*& registers) {
    CallStack& calls = run_.calls;
    run_.budget.spend(instruction.immediate);
    const Instruction* entry = run_.entryPoints[routine.index];
    calls.window = registers += instruction.a;
    if (entry && calls.hasRoom(registers) && run_.budget.allowsStretch()) [[likely]] {
        calls.pushUnchecked(instruction, routine.addsDepth);
        return entry;
    }
    registers -= instruction.a;
    return callOthers(instruction, routine);
}

/// Moves a routine's outputs to the start of its window.
void Interpreter::gather(const Operands& outputs, Value* registers) {
    if (outputs.size() == 2 && outputs[1] != 0) {
        registers[0] = registers[outputs[0]];
        registers[1] = registers[outputs[1]];
        return;
    }
    if (outputs.size() == 1) {
        registers[0] = registers[outputs[0]];
        return;
    }
    for (const std::uint32_t output : outputs)
        gathered_.push_back(registers[output]);
    std::ranges::move(gathered_, registers);
    gathered_.clear();
}

/// Gives the caller's next instruction, or `stop` if the caller is no code.
[[gnu::always_inline]] inline const Instruction* Interpreter::leave(const Instruction& instruction,
                                                                    std::size_t outputs, Value*& registers) {
    run_.budget.spend(instruction.immediate);
    CallStack& calls = run_.calls;
    if (!calls.top().call || !run_.budget.allowsStretch()) [[unlikely]] {
        handover_ = Completion::returned(outputs);
        return &stop;
    }
    const Activation& activation = calls.pop();
    calls.window = registers -= activation.call->a;
    return activation.resume;
}

/// The instructions that no hot loop is made of. Gives the next, or `stop`.
const Instruction* Interpreter::rarely(const Instruction& instruction, Value* registers) {
    blamed_ = &instruction;
    switch (instruction.opcode) {
    case Opcode::Head: registers[instruction.a] = headOf(registers[instruction.b]); break;
    case Opcode::Tail: registers[instruction.a] = tailOf(run_.world.heap(), registers[instruction.b]); break;
    case Opcode::Publish:
        run_.calls.top().execution->publish(static_cast<Index>(instruction.immediate),
                                            registers[instruction.a]);
        break;
    case Opcode::Fire: run_.options.observer->fires(*instruction.site->element); break;
    case Opcode::Step:
        run_.calls.blame(instruction.site->element);
        if (instruction.site->element->is(Metaclass::Statement))
            run_.options.observer->fires(*instruction.site->element);
        break;
    case Opcode::Loop: return run_.budget.refill() ? instruction.target : &instruction + 1;
    default: handover_ = SideExit{&instruction}; return &stop;
    }
    return &instruction + 1;
}

// Each instruction jumps straight to the code for the next, which predicts better than one switch.
// Labels as values are an extension that GCC and Clang share.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wpedantic"
// clang-format off
// NOLINTNEXTLINE(readability-function-size): a line or two for each opcode
void Interpreter::loop(const Instruction* pc) {
    static const void* const code[] = {
#define OPCODE(name, ...) &&name, // NOLINT(bugprone-macro-parentheses): a label
#include "vm/program/opcodes.def"
#undef OPCODE
    };
    using enum Intrinsic;
    Value* r = run_.calls.window;
    Budget& budget = run_.budget;

#define GO_TO(next) goto* code[static_cast<std::size_t>((pc = (next))->opcode)] // NOLINT(bugprone-macro-parentheses): a statement
#define NEXT GO_TO(pc + 1)
#define TRY(fastPath) if (!fastPath(*pc, r)) [[unlikely]] goto Invoke; NEXT
#define JUMP_IF(jumps) if (jumps) GO_TO(pc->target); NEXT

    GO_TO(pc);
    Move:               r[pc->a] = r[pc->b]; NEXT;
    Constant:           r[pc->a] = pc->site->constant; NEXT;
    Append:             append(*pc, r); NEXT;
    ItemAt:             r[pc->a] = itemAt(r[pc->b], r[pc->c]); NEXT;
    Equal:              r[pc->a].setBoolean(areEqual(r[pc->b], r[pc->c])); NEXT;
    Add:                arithmetic<Add, false>(*pc, r); NEXT;
    AddImmediate:       arithmetic<Add, true>(*pc, r); NEXT;
    Subtract:           arithmetic<Subtract, false>(*pc, r); NEXT;
    SubtractImmediate:  arithmetic<Subtract, true>(*pc, r); NEXT;
    Multiply:           arithmetic<Multiply, false>(*pc, r); NEXT;
    MultiplyImmediate:  arithmetic<Multiply, true>(*pc, r); NEXT;
    Divide:             arithmetic<Divide, false>(*pc, r); NEXT;
    DivideImmediate:    arithmetic<Divide, true>(*pc, r); NEXT;
    Remainder:          arithmetic<Remainder, false>(*pc, r); NEXT;
    RemainderImmediate: arithmetic<Remainder, true>(*pc, r); NEXT;
    Compare:            r[pc->a].setBoolean(compare<false>(*pc, r)); NEXT;
    CompareImmediate:   r[pc->a].setBoolean(compare<true>(*pc, r)); NEXT;
    OnReals:            computeInto(*pc, r, false); NEXT;
    GetSlot:            TRY(getSlot);
    SetSlot:            TRY(setSlot);
    Keep:               TRY(keep);
    SameIntegers:       TRY(sameIntegers);
    Invoke:             invoke(*pc, r); NEXT;
    Call:               GO_TO(call(*pc, prepareCall(*pc, r), r));
    CallPlain:          passPlainly(*pc, r); GO_TO(call(*pc, *pc->site->routine, r));
    Return:             gather(pc->site->operands, r); GO_TO(leave(*pc, pc->site->operands.size(), r));
    ReturnOne:          r[0] = r[pc->b]; GO_TO(leave(*pc, 1, r));
    Jump:               GO_TO(pc->target);
    JumpIfFalse:        JUMP_IF(!condition(*pc, r[pc->a]));
    JumpIfTrue:         JUMP_IF(condition(*pc, r[pc->a]));
    JumpIfEmpty:        JUMP_IF(r[pc->a].empty());
    Repeat:             blamed_ = pc; budget.step(); GO_TO(pc->target);
    Step:               blamed_ = pc; budget.step(); GO_TO(run_.options.observer ? rarely(*pc, r) : pc + 1);
    GuardCount:         JUMP_IF((countsOf(r[pc->a]) & pc->mask) == 0);
    GuardBoolean:       JUMP_IF(!r[pc->a].is(ValueKind::Boolean) || r[pc->a].asBoolean() != pc->expected);
    GuardCompare:       JUMP_IF(compare<false>(*pc, r) != pc->expected);
    GuardCompareImmediate: JUMP_IF(compare<true>(*pc, r) != pc->expected);
    GuardItem:          JUMP_IF(!takeItem(r[pc->b], r[pc->c], r[pc->a]));
    Loop:               if (pc->a != pc->b) r[pc->a] = r[pc->b];
                        budget.spend(pc->immediate);
                        GO_TO(budget.allowsStretch() ? pc->target : rarely(*pc, r));
    Head: Tail: Exit: Publish: Fire:
                        GO_TO(rarely(*pc, r));
    Stop:;

#undef GO_TO
#undef NEXT
#undef TRY
#undef JUMP_IF
}
// clang-format on
#pragma GCC diagnostic pop

} // namespace fumlvm
