#pragma once

#include "vm/engine/tokens/frame.h"

namespace fumlvm {

/// One activation, of whatever kind, and the way back to its caller.
struct Activation {
    /// The caller's Call instruction; null if the token engine made the call.
    const Instruction* call = nullptr;
    const Instruction* resume = nullptr;
    /// Null while it runs as code, unless the frame is resident; also null while it waits for a reply.
    Frame* frame = nullptr;
    const Element* site = nullptr; ///< The calling action, or null if an event resumed it.
};

/// The model's calls, and the registers of those that run as code. Both kinds of activation pass
/// values the same way: the callee finds its context and inputs in the window, and leaves its
/// outputs there.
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
    std::span<Activation> activations() { return {activations_.data(), top_}; }
    Activation& top() { return top_[-1]; }

    /// Whether push() may be skipped for pushUnchecked(), for a callee with that window.
    bool hasRoom(const Value* calleeWindow) const {
        return top_ < lastActivation_ && calleeWindow < lastWindow_;
    }
    void pushUnchecked(const Activation& activation) { *top_++ = activation; }
    /// Throws at the depth limit. It may move the registers, and so the window.
    void push(const Activation& activation) {
        if (!hasRoom(window)) [[unlikely]]
            grow();
        pushUnchecked(activation);
    }
    const Activation& pop() { return *--top_; }

    /// Some routine uses that many registers.
    void noteWindow(std::size_t width) { widestWindow_ = std::max(widestWindow_, width); }
    /// Drops every activation, and every value in a register.
    void clear();

    Value* window = nullptr;

private:
    void grow();

    Heap& heap_;
    std::size_t maxDepth_;
    std::vector<Activation> activations_;
    Activation* top_ = nullptr;
    Activation* lastActivation_ = nullptr;
    Value* registers_ = nullptr;
    Value* lastWindow_ = nullptr; ///< Past any window that was ever used.
    std::size_t capacity_ = 0;
    std::size_t widestWindow_ = 0;
};

} // namespace fumlvm
