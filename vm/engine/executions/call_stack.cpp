#include "vm/engine/executions/call_stack.h"

#include <fmt/core.h>

#include <cstdlib>
#include <cstring>

namespace fumlvm {
namespace {

/// Past the last window there is room for a whole routine, and for the arguments of its calls.
constexpr std::size_t headroom = std::size_t{2} * Code::mostRegisters;

/// Zeroed memory is empty values, and the pages that are never touched cost nothing.
Value* newRegisters(std::size_t count) {
    void* block = std::calloc(count, sizeof(Value));
    if (!block)
        throw std::bad_alloc();
    return static_cast<Value*>(block);
}

} // namespace

CallStack::CallStack(Heap& heap, std::size_t maxDepth)
    : window(newRegisters(2 * headroom)), heap_(heap), maxDepth_(maxDepth), registers_(window),
      lastWindow_(window), capacity_(2 * headroom) {}

CallStack::~CallStack() {
    clear();
    std::free(registers_);
}

void CallStack::clear() {
    std::fill(registers_, lastWindow_ + std::min(widestWindow_, headroom), Value());
    top_ = activations_.data();
    window = lastWindow_ = registers_;
}

void CallStack::grow() {
    const std::size_t depth = activations().size();
    if (depth >= maxDepth_)
        throw Error("limit", fmt::format("calls are nested more than {} deep", maxDepth_),
                    "look for a recursion without an end, or raise --max-depth");
    if (depth == activations_.size()) {
        activations_.resize(std::min(maxDepth_, 2 * depth + 16));
        top_ = activations_.data() + depth;
        lastActivation_ = activations_.data() + activations_.size();
    }
    if (window < lastWindow_)
        return;
    const auto offset = static_cast<std::size_t>(window - registers_);
    const std::size_t reach = offset + offset / 2 + 16;
    if (reach + headroom > capacity_) {
        const std::size_t capacity = 2 * reach + headroom;
        heap_.charge((capacity - capacity_) * sizeof(Value));
        Value* larger = newRegisters(capacity);
        // Values may be moved as bytes: nothing points at one.
        std::memcpy(static_cast<void*>(larger), static_cast<const void*>(registers_),
                    capacity_ * sizeof(Value));
        std::free(std::exchange(registers_, larger));
        capacity_ = capacity;
        window = registers_ + offset;
    }
    lastWindow_ = registers_ + reach;
}

} // namespace fumlvm
