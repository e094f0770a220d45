#include "vm/engine/tracing/recorder.h"

#include <algorithm>
#include <cassert>

namespace fumlvm {
namespace {

Symbol constantSymbol(const Value& value) {
    return {.constant = value, .isConstant = true, .isLoaded = false, .counts = countsOf(value)};
}

const std::int64_t* immediateOf(const Symbol& symbol, std::int64_t& storage) {
    storage = symbol.constant.asInteger();
    return symbol.isConstant && symbol.constant.is(ValueKind::Integer) ? &storage : nullptr;
}

bool isComparison(const Instruction& instruction) {
    return instruction.info().operation == OpcodeInfo::Operation::Compare &&
           instruction.info().flow == OpcodeInfo::Flow::Next;
}

} // namespace

std::vector<Symbol> symbolsAtAnchor(std::span<Value* const> values) {
    std::vector<Symbol> symbols;
    for (const Value* value : values)
        symbols.push_back({.place = static_cast<Register>(symbols.size()), .counts = countsOf(*value)});
    return symbols;
}

bool Recorder::isLong() const {
    constexpr std::uint64_t longestStretch = 4096;
    return budget_.steps() - stretchStart_ > longestStretch || symbols_.size() > Code::mostRegisters / 2 ||
           top_ > Code::mostRegisters / 2;
}

void Recorder::begin(Frame& frame, std::span<Value* const> values, std::span<const Symbol> symbols,
                     Register top, std::uint32_t steps, std::uint32_t branches) {
    assert(!isActive() && frame.waits.empty());
    frame_ = &frame;
    trace_ = std::make_unique<Trace>();
    jumps_.clear();
    links_.clear();
    hasOverflowed_ = false;
    relabel(values, symbols);
    top_ = top;
    stretchStart_ = budget_.steps() - steps;
    branches_ = branches;
    segment_ = {0, top};
}

void Recorder::relabel(std::span<Value* const> values, std::span<const Symbol> symbols) {
    symbols_.assign(1, constantSymbol({}));
    // Values in one register share a label, so that a guard on one tells of all.
    std::unordered_map<Register, std::uint16_t> labels;
    for (std::size_t i = 0; i < values.size(); ++i) {
        if (const auto known = labels.find(symbols[i].place);
            known != labels.end() && !symbols[i].isConstant) {
            values[i]->setLabel(known->second);
            continue;
        }
        bind(*values[i], symbols[i]);
        if (!symbols[i].isConstant)
            labels.emplace(symbols[i].place, values[i]->label());
    }
}

std::unique_ptr<Trace> Recorder::end() {
    trace_->routine = &frame_->routine;
    frame_ = nullptr;
    std::vector<Instruction>& code = trace_->instructions;
    for (const auto& [from, to] : jumps_)
        code[from].target = code.data() + to;
    for (const auto& [from, exit] : links_)
        exit->from = &code[from];
    trace_->bytes += code.size() * (sizeof(Instruction) + sizeof(Site)) + 4096;
    return hasOverflowed_ ? nullptr : std::move(trace_);
}

void Recorder::bind(Value& value, Symbol symbol) {
    hasOverflowed_ = hasOverflowed_ || symbols_.size() == std::numeric_limits<std::uint16_t>::max();
    if (!hasOverflowed_)
        symbols_.push_back(std::move(symbol));
    value.setLabel(static_cast<std::uint16_t>(symbols_.size() - 1));
}

Register Recorder::newRegister() {
    hasOverflowed_ = hasOverflowed_ || top_ >= Code::mostRegisters;
    return hasOverflowed_ ? 0 : top_++;
}

std::uint32_t Recorder::stretch() {
    const auto steps = static_cast<std::uint32_t>(budget_.steps() - stretchStart_);
    budget_.noteStretch(steps);
    return steps;
}

Instruction& Recorder::emit(Instruction instruction, Site site) {
    site.steps = stretch();
    instruction.site = &trace_->sites.emplace_back(std::move(site));
    return trace_->instructions.emplace_back(instruction);
}

Register Recorder::load(std::uint16_t label) {
    Symbol& symbol = symbols_[label];
    if (!symbol.isLoaded) {
        symbol.place =
            emit({.opcode = Opcode::Constant, .a = newRegister()}, {.constant = symbol.constant}).a;
        symbol.isLoaded = true;
    }
    return symbol.place;
}

void Recorder::define(Value& result, Instruction instruction, Site site, std::uint8_t counts) {
    instruction.a = newRegister();
    const bool isBoolean =
        instruction.opcode == Opcode::Equal || (isComparison(instruction) && counts == OneValue);
    emit(instruction, std::move(site));
    bind(result, {.place = instruction.a, .isBoolean = isBoolean, .counts = counts});
}

void Recorder::constant(Value& value) {
    if (!value.empty())
        bind(value, constantSymbol(value));
}

void Recorder::append(Value& result, std::uint16_t first, std::uint16_t second) {
    const std::uint8_t a = symbols_[first].counts;
    const std::uint8_t b = symbols_[second].counts;
    if (a == NoValue || b == NoValue) {
        result.setLabel(a == NoValue ? second : first);
        return;
    }
    const bool mayBeNone = (a & b & NoValue) != 0;
    const bool mayBeOne = ((a & NoValue) && (b & OneValue)) || ((a & OneValue) && (b & NoValue));
    define(result, {.opcode = Opcode::Append, .b = load(first), .c = load(second)}, {},
           (mayBeNone ? NoValue : 0) | (mayBeOne ? OneValue : 0) | ManyValues);
}

void Recorder::operate(Opcode opcode, Value& result, const Value& b, const Value& c) {
    const bool isBinary = infoOf(opcode).c == OpcodeInfo::Role::In;
    if (opcode == Opcode::Equal && symbolOf(b).isConstant && symbolOf(c).isConstant) {
        constant(result);
        return;
    }
    // Head and Tail are only taken of many values.
    const int counts = opcode == Opcode::ItemAt ? NoValue | OneValue
                       : opcode == Opcode::Tail ? OneValue | ManyValues
                                                : OneValue;
    define(result, {.opcode = opcode, .b = load(b.label()), .c = isBinary ? load(c.label()) : Register()}, {},
           static_cast<std::uint8_t>(counts));
}

void Recorder::increment(Value& result, const Value& counter) {
    define(result, {.opcode = Opcode::AddImmediate, .b = load(counter.label()), .immediate = 1}, {},
           OneValue);
}

void Recorder::invoke(const Step& step, Value* results) {
    const Routine& routine = *step.routine;
    const auto arguments = std::span(step.inputs).subspan(routine.takesContext ? 0 : 1);
    if (routine.native.isIdentity) {
        results->setLabel(frame_->cells[arguments.front()].label());
        return;
    }
    if (arguments.size() == 2 && routine.outputs == 1 && inlineFormOf(routine).opcode != Opcode::Invoke) {
        invokeInline(step, arguments, *results);
        return;
    }
    Site site{.element = step.element, .routine = &routine};
    for (const Index cell : arguments)
        site.operands.push_back(load(frame_->cells[cell].label()));
    emit({.opcode = invokeFormOf(routine), .a = top_}, std::move(site));
    for (Index i = 0; i < routine.outputs; ++i)
        bind(results[i], {.place = newRegister(), .counts = routine.native.total ? OneValue : AnyCount});
}

void Recorder::invokeInline(const Step& step, std::span<const Index> arguments, Value& result) {
    const Routine& routine = *step.routine;
    const Value& b = frame_->cells[arguments[0]];
    const Value& c = frame_->cells[arguments[1]];
    const bool areNumbers = b.kind() == c.kind() && (b.is(ValueKind::Integer) || b.is(ValueKind::Real));
    if (areNumbers && symbolOf(b).isConstant && symbolOf(c).isConstant && result.isSingle()) {
        constant(result);
        return;
    }
    std::int64_t storage = 0;
    const std::int64_t* immediate =
        routine.native.onIntegers == Intrinsic::None ? nullptr : immediateOf(symbolOf(c), storage);
    Instruction instruction = inlineFormOf(routine, immediate);
    instruction.b = load(b.label());
    instruction.c = immediate ? Register() : load(c.label());
    define(result, instruction, {.element = step.element, .routine = &routine},
           routine.native.total || (immediate && *immediate != 0) ? OneValue : AnyCount);
}

/// Where each of the leaf's registers lies. An input that it only reads stays where it is.
std::vector<Register> Recorder::registersFor(const Step& step, const Leaf& leaf) {
    std::vector<Register> places(leaf.registers);
    const std::size_t inputs = std::min(step.inputs.size(), places.size());
    for (std::size_t i = 0; i < inputs; ++i) {
        if (leaf.needed[i])
            places[i] = load(frame_->cells[step.inputs[i]].label());
        if (!leaf.written[i])
            continue;
        const Register from = std::exchange(places[i], newRegister());
        if (leaf.needed[i])
            emit({.opcode = Opcode::Move, .a = places[i], .b = from});
    }
    for (std::size_t i = inputs; i < places.size(); ++i)
        places[i] = newRegister();
    return places;
}

void Recorder::splice(const Step& step, const Leaf& leaf, std::span<Value> results) {
    const std::vector<Register> places = registersFor(step, leaf);
    const std::size_t start = size();
    for (Instruction instruction : std::span(leaf.instructions).first(leaf.instructions.size() - 1)) {
        Site site = *instruction.site;
        for (std::uint32_t& operand : site.operands)
            operand = places[operand];
        for (Register* place : {&instruction.a, &instruction.b, &instruction.c})
            *place = places[*place];
        if (instruction.target)
            jumps_.emplace_back(size(), start + (instruction.target - leaf.instructions.data()));
        emit(instruction, std::move(site));
    }
    // It may branch and write a register twice, which coalesce() does not allow for.
    segment_ = {size(), top_};
    for (std::size_t i = 0; i < results.size(); ++i) {
        const std::uint32_t output = leaf.outputs[i];
        const std::size_t first = std::ranges::find(leaf.outputs, output) - leaf.outputs.begin();
        if (!leaf.written[output] && output < step.inputs.size())
            results[i].setLabel(frame_->cells[step.inputs[output]].label());
        else if (first < i)
            results[i].setLabel(results[first].label());
        else
            bind(results[i], {.place = places[output]});
    }
}

void Recorder::publish(const Value& value, Index cell) {
    if (symbolOf(value).counts != NoValue)
        emit({.opcode = Opcode::Publish, .a = load(value.label()), .immediate = cell});
}

void Recorder::fire(const Element& action) {
    emit({.opcode = Opcode::Fire}, {.element = &action});
}

Instruction Recorder::exitStub(const Task* next, bool isLinkable) {
    Exit& exit = trace_->exits.emplace_back(
        Exit{.routine = &frame_->routine, .steps = stretch(), .branches = branches_, .top = top_});
    captureMarking(*frame_, next, exit.marking, scratch_);
    for (const Value* value : scratch_)
        exit.values.push_back(symbolOf(*value));
    trace_->bytes += sizeof(Exit) + exit.marking.capacity() * 4 + exit.values.capacity() * sizeof(Symbol);
    // The instruction that leads to it is the next to be emitted.
    if (isLinkable)
        links_.emplace_back(size(), &exit);
    return {.opcode = Opcode::Exit, .immediate = std::bit_cast<std::int64_t>(&exit)};
}

/// Empty for a frame so large that a look at all of it for each task would take too long.
Marking Recorder::fingerprint() {
    constexpr std::size_t largest = 2000;
    Marking marking;
    if (frame_->states.size() <= largest) {
        captureMarking(*frame_, nullptr, marking, scratch_);
        marking.push_back(static_cast<std::uint32_t>(budget_.steps()));
    }
    return marking;
}

void Recorder::checkpoint(const Task& task) {
    checkpoint_ = task;
#ifndef NDEBUG
    markingAtCheckpoint_ = fingerprint();
#endif
}

Instruction Recorder::exitToCheckpoint(bool isLinkable) {
    assert(fingerprint() == markingAtCheckpoint_ && "a task must ask before it changes the marking");
    return exitStub(&checkpoint_, isLinkable);
}

void Recorder::guard(Instruction instruction) {
    instruction.target = &trace_->stubs.emplace_back(exitToCheckpoint(true));
    emit(instruction);
}

void Recorder::guardCount(const Value& value, std::uint8_t counts) {
    const std::uint8_t side = (countsOf(value) & counts) != 0 ? counts : AnyCount & ~counts;
    Symbol& symbol = symbols_[value.label()];
    const std::uint8_t possible = symbol.counts;
    if ((possible & ~side) == 0)
        return;
    Instruction test{
        .opcode = Opcode::GuardCount, .mask = static_cast<std::uint8_t>(side & AnyCount), .a = symbol.place};
    std::vector<Instruction>& code = trace_->instructions;
    if (value.isSingle() && !code.empty() && code.back().opcode == Opcode::ItemAt &&
        code.back().a == symbol.place) {
        test = code.back();
        test.opcode = guardFormOf(test);
        code.pop_back();
    }
    symbol.counts = possible & ~side;
    guard(test);
    symbol.counts = possible & side;
}

void Recorder::guardBoolean(const Value& value) {
    Symbol& symbol = symbols_[value.label()];
    if (symbol.isConstant)
        return;
    ++branches_;
    Instruction test{.opcode = Opcode::GuardBoolean, .expected = value.asBoolean(), .a = symbol.place};
    std::vector<Instruction>& code = trace_->instructions;
    if (symbol.isBoolean) {
        // Either way it is a constant from here on, so a comparison need not even store it.
        if (!code.empty() && isComparison(code.back()) && code.back().a == symbol.place) {
            test = code.back();
            test.opcode = guardFormOf(test);
            test.expected = value.asBoolean();
            code.pop_back();
        }
        symbol = constantSymbol(Value::boolean(!value.asBoolean()));
    }
    guard(test);
    // A fault in the comparison is still counted where it stood.
    if (test.site)
        code.back().site = test.site;
    symbol = constantSymbol(Value::boolean(value.asBoolean()));
}

void Recorder::exit() {
    emit(exitToCheckpoint(false));
}

Operands Recorder::operandsOf(const Step& step) {
    Operands operands;
    for (const Index cell : step.inputs) {
        const std::uint16_t label = frame_->cells[cell].label();
        operands.push_back(symbols_[label].counts == NoValue ? emptyOperand : load(label));
    }
    return operands;
}

void Recorder::call(const Step& step, Operands operands) {
    Instruction call{.opcode = Opcode::Call, .a = top_, .immediate = stretch()};
    if (operands.size() <= 3 && std::ranges::count(operands, emptyOperand) == 1 &&
        operands.front() == emptyOperand && step.routine->kind != Routine::Kind::Dispatch) {
        call.opcode = Opcode::CallPlain;
        call.mask = (operands.size() - 1) & 3U;
        call.b = static_cast<Register>(operands[std::min<std::size_t>(1, call.mask)]);
        call.c = static_cast<Register>(operands.back());
    }
    Value* results = frame_->cells.data() + frame_->activity.resultCells.begin;
    for (std::size_t i = 0; i < step.outputs.size(); ++i)
        bind(results[i], {.place = newRegister()});
    const std::uint64_t start = std::exchange(stretchStart_, budget_.steps());
    const Instruction stub = exitStub(nullptr, true);
    stretchStart_ = start;
    jumps_.emplace_back(size(), size() + 1);
    emit(call, {.element = step.element, .routine = step.routine, .operands = std::move(operands)});
    emit(stub);
    std::fill_n(results, step.outputs.size(), Value());
}

void Recorder::returnValues(std::span<const Value> outputs) {
    Site site;
    for (const Value& output : outputs)
        site.operands.push_back(load(output.label()));
    if (outputs.size() == 1)
        emit({.opcode = Opcode::ReturnOne,
              .b = static_cast<Register>(site.operands.front()),
              .immediate = stretch()});
    else
        emit({.opcode = Opcode::Return, .immediate = stretch()}, std::move(site));
}

void Recorder::jump(std::span<Value* const> values, const Instruction* target) {
    Moves moves;
    for (std::size_t to = 0; to < values.size(); ++to)
        if (const Symbol& symbol = symbolOf(*values[to]); !symbol.isConstant)
            moves.push_back({static_cast<Register>(to), symbol.place});
    coalesce(*trace_, segment_, moves);
    top_ = std::max(top_, static_cast<Register>(values.size()));
    moves = inSafeOrder(std::move(moves), newRegister());
    const bool hasConstants =
        std::ranges::any_of(values, [&](const Value* value) { return symbolOf(*value).isConstant; });
    // The jump itself makes the last move.
    const Move last = moves.empty() || hasConstants ? Move() : moves.back();
    for (const Move move : std::span(moves).first(moves.size() - (last.to == last.from ? 0 : 1)))
        emit({.opcode = Opcode::Move, .a = move.to, .b = move.from});
    for (std::size_t to = 0; to < values.size(); ++to)
        if (const Symbol& symbol = symbolOf(*values[to]); symbol.isConstant)
            emit({.opcode = Opcode::Constant, .a = static_cast<Register>(to)}, {.constant = symbol.constant});
    if (!target)
        jumps_.emplace_back(size(), size() + 2);
    emit({.opcode = Opcode::Loop, .a = last.to, .b = last.from, .immediate = stretch(), .target = target});

    widest_ = std::max(widest_, top_);
    relabel(values, symbolsAtAnchor(values));
    top_ = static_cast<Register>(values.size());
    stretchStart_ = budget_.steps();
    branches_ = 0;
    emit(exitStub(nullptr, false));
    segment_ = {size(), top_};
}

void Recorder::jumpBack(std::span<Value* const> values, std::size_t place) {
    jump(values, nullptr);
    jumps_.back().second = place;
}

} // namespace fumlvm
