#include "vm/engine/executions/call_stack.h"

#include <fmt/core.h>

#include <cstdlib>
#include <cstring>
#include <ranges>

namespace fumlvm {

CallStack::CallStack(Heap& heap, std::size_t maxDepth)
    : heap_(heap), maxDepth_(maxDepth), activations_(heap) {}

CallStack::~CallStack() {
    clear();
    std::free(registers_);
}

void CallStack::clear() {
    std::fill(registers_, std::min(lastWindow_ + widestWindow_, registers_ + capacity_), Value());
    top_ = activations_.data();
    window = lastWindow_ = registers_;
    blamed_ = nullptr;
}

void CallStack::reserveWindow(std::size_t width) {
    const std::size_t widest = std::max(widestWindow_, width);
    reserveRegisters(static_cast<std::size_t>(lastWindow_ - registers_) + widest);
    widestWindow_ = widest;
}

void CallStack::reserveRegisters(std::size_t reach) {
    if (reach <= capacity_)
        return;
    const std::size_t capacity = 2 * reach;
    heap_.charge((capacity - capacity_) * sizeof(Value));
    // Zeroed memory is empty values, and the pages that are never touched cost nothing.
    auto* larger = static_cast<Value*>(std::calloc(capacity, sizeof(Value)));
    if (!larger)
        throw std::bad_alloc();
    // Values may be moved as bytes: nothing points at one.
    if (registers_)
        std::memcpy(static_cast<void*>(larger), static_cast<const void*>(registers_),
                    capacity_ * sizeof(Value));
    window = larger + (window - registers_);
    lastWindow_ = larger + (lastWindow_ - registers_);
    std::free(std::exchange(registers_, larger));
    capacity_ = capacity;
}

void CallStack::makeRoom(std::size_t depth) {
    if (depth > maxDepth_)
        throw Error("limit", fmt::format("calls are nested more than {} deep", maxDepth_),
                    "look for a recursion without an end, or raise --max-depth");
    if (const std::size_t used = size(); used == activations_.size()) {
        activations_.resize(2 * used + 16);
        top_ = activations_.data() + used;
        safeEnd_ = activations_.data() + std::min(activations_.size(), maxDepth_);
    }
    if (window < lastWindow_)
        return;
    const auto offset = static_cast<std::size_t>(window - registers_);
    const std::size_t reach = offset + offset / 2 + 16;
    reserveRegisters(reach + widestWindow_);
    lastWindow_ = registers_ + reach;
}

void CallStack::noteAbandoned(const Execution& execution) {
    std::size_t at = size() - 1;
    while (at > 0 && activations_[at].execution != &execution)
        --at;
    abandonedAt_ = holdsAbandoned() ? std::min(abandonedAt_, at) : at;
}

bool CallStack::holdsAbandoned() const {
    const Execution* execution = abandonedAt_ < size() ? activations_[abandonedAt_].execution : nullptr;
    return execution && execution->isAbandoned;
}

/// Innermost first: down the stack to the activation that an event began, then along those who wait for it.
Elements CallStack::callSites(const Caller* from) {
    Elements sites;
    for (const Activation& activation : activations() | std::views::reverse) {
        if (!activation.call && !activation.site) {
            from = activation.execution ? activation.execution->caller : nullptr;
            break;
        }
        if (const Element* site = activation.call ? activation.call->site->element : activation.site)
            sites.push_back(site);
    }
    for (; from && from->owner; from = from->owner->caller)
        if (from->site)
            sites.push_back(from->site);
    // A value specification is only a part of the element that has it, unless nothing else called.
    const Element* outermost = sites.empty() ? nullptr : sites.back();
    std::erase_if(sites, [&](const Element* site) {
        return site != outermost && site->is(Metaclass::ValueSpecification);
    });
    return sites;
}

Diagnostic CallStack::locate(Diagnostic diagnostic, const Caller* from) {
    if (diagnostic.location.file.empty() && blamed_)
        diagnostic.location = blamed_->location();
    Elements sites = callSites(from);
    if (!sites.empty() && sites.front() == blamed_ && !blamed_->is(Metaclass::CallBehaviorAction) &&
        !blamed_->is(Metaclass::CallOperationAction))
        sites.erase(sites.begin());
    constexpr std::size_t innermost = 10;
    constexpr std::size_t outermost = 3;
    for (std::size_t i = 0; i < sites.size(); ++i) {
        if (i == innermost && sites.size() > innermost + outermost + 1) {
            i = sites.size() - outermost;
            diagnostic.related.push_back({fmt::format("... and {} more calls", i - innermost), {}});
        }
        diagnostic.related.push_back({"called from", sites[i]->location()});
    }
    return diagnostic;
}

} // namespace fumlvm
