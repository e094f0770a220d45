#pragma once

#include "vm/engine/executions/execution.h"

namespace fumlvm {

/// One stay on the call stack, and the way back from it. If neither `call` nor `site` is set, the activation
/// is *detached*: an event began it, and what lies below is not its caller.
struct Activation {
    const Instruction* call = nullptr;   ///< The caller's instruction, if the caller is code.
    const Instruction* resume = nullptr; ///< Where that goes on after a return.
    /// Null for code that was called from the stack, and has not had to wait.
    Execution* execution = nullptr;
    std::uint32_t depth = 0;       ///< In calls as the model sees them.
    bool coversSleeper = false;    ///< An execution below it can be woken: see Execution::canBeWoken.
    const Element* site = nullptr; ///< The calling element. It means nothing if `call` is set.
};

/// The calls that are running, and the registers of those that run as code. All pass values the same way:
/// the callee finds its context and inputs in the window, and leaves its outputs there.
///
///     registers:  | r0 r1 r2 of the caller | r0 r1 r2 ... of the callee
///                                          ^ window = the caller's window + the Call's `a`
///
/// Registers above the window are dead, but keep what they last held until they are written again.
/// So a call neither clears nor initialises any.
class CallStack {
public:
    CallStack(Heap& heap, std::size_t maxDepth);
    CallStack(const CallStack&) = delete;
    CallStack& operator=(const CallStack&) = delete;
    ~CallStack();

    bool empty() const { return top_ == activations_.data(); }
    std::size_t size() const { return static_cast<std::size_t>(top_ - activations_.data()); }
    std::span<Activation> activations() { return {activations_.data(), top_}; }
    Activation& top() { return top_[-1]; }

    /// Whether pushUnchecked() may be used, for a callee with that window.
    bool hasRoom(const Value* calleeWindow) const { return top_ < safeEnd_ && calleeWindow < lastWindow_; }
    /// For a call from code to code.
    void pushUnchecked(const Instruction& call, bool addsDepth) {
        top_->call = &call;
        top_->resume = call.target;
        top_->execution = nullptr;
        top_->depth = top_[-1].depth + (addsDepth ? 1 : 0);
        top_->coversSleeper = top_[-1].coversSleeper;
        ++top_;
    }
    /// Throws at the depth limit. It may move the registers, and so the window.
    void push(Activation activation, bool addsDepth = true) {
        activation.depth = addsDepth ? 1 : 0;
        if (!empty()) {
            activation.depth += top().depth;
            activation.coversSleeper =
                top().coversSleeper || (top().execution && top().execution->canBeWoken());
        }
        if (!hasRoom(window)) [[unlikely]]
            makeRoom(activation.depth);
        *top_++ = activation;
    }
    const Activation& pop() { return *--top_; }

    /// The execution is on the stack, and has been abandoned.
    void noteAbandoned(const Execution& execution);
    /// Whether one such is still there.
    bool holdsAbandoned() const;

    /// The element that is at fault if what is being done throws.
    void blame(const Element* element) { blamed_ = element; }
    const Element* blamed() const { return blamed_; }
    /// Adds the place of a fault, and the calls that led there: those on the stack, or else `from`.
    Diagnostic locate(Diagnostic diagnostic, const Caller* from = nullptr);

    /// The registers of any routine that has its window there.
    std::span<Value> registersFrom(Value* first) const { return {first, widestWindow_}; }
    /// Some routine uses that many registers. It may move them.
    void reserveWindow(std::size_t width);
    /// Drops every activation, and every value in a register.
    void clear();

    Value* window = nullptr;

private:
    void makeRoom(std::size_t depth);
    void reserveRegisters(std::size_t reach);
    Elements callSites(const Caller* from);

    Heap& heap_;
    std::size_t maxDepth_;
    HeapVector<Activation> activations_;
    Activation* top_ = nullptr;
    Activation* safeEnd_ = nullptr; ///< Below it there is room, and the depth cannot have reached its limit.
    const Element* blamed_ = nullptr;
    std::size_t abandonedAt_ = 0; ///< Where the lowest abandoned execution was.
    Value* registers_ = nullptr;
    Value* lastWindow_ = nullptr; ///< Past any window that was ever used. The widest fits behind it.
    std::size_t capacity_ = 0;
    std::size_t widestWindow_ = 0;
};

} // namespace fumlvm
