#include "vm/runtime/heap.h"

#include "vm/support/diagnostic.h"

#include <fmt/core.h>
#include <sanitizer/asan_interface.h>

#include <cstdlib>
#include <cstring>

namespace fumlvm {
namespace {

void* resized(void* block, std::size_t bytes) {
    void* moved = std::realloc(block, bytes);
    if (!moved)
        throw std::bad_alloc();
    return moved;
}

} // namespace

Heap::~Heap() {
    for (LargeBlock* block = large_.next; block != &large_;)
        std::free(std::exchange(block, block->next));
}

void Heap::charge(std::size_t bytes) {
    if (bytes > limit_ - used_)
        throw Error("limit", fmt::format("the run needs more than {} MB of memory", limit_ >> 20U),
                    "look for objects, tokens or signals that pile up, or raise --max-memory");
    used_ += bytes;
}

void Heap::pollInterrupt(const char* work) const {
    if (workLimits_.interrupted && workLimits_.interrupted->load(std::memory_order_relaxed))
        throw Error("interrupted", fmt::format("the run was interrupted while {}", work));
}

void* Heap::take(std::size_t granules) {
    if (granules >= sizeClasses || !free_[granules])
        return takeFresh(granules);
    ASAN_UNPOISON_MEMORY_REGION(free_[granules], granules * granule);
    return std::exchange(free_[granules], free_[granules]->next);
}

void* Heap::takeFresh(std::size_t granules) {
    const std::size_t bytes = granules * granule;
    if (granules >= sizeClasses) {
        charge(bytes);
        auto* block = new (resized(nullptr, sizeof(LargeBlock) + bytes)) LargeBlock{&large_, large_.next};
        large_.next = block->next->previous = block;
        return block + 1;
    }
    if (freshBytes_ < bytes) {
        constexpr std::size_t chunkBytes = std::size_t{64} << 10U;
        fresh_ = static_cast<std::byte*>(takeFresh(chunkBytes / granule));
        freshBytes_ = chunkBytes;
    }
    freshBytes_ -= bytes;
    return std::exchange(fresh_, fresh_ + bytes);
}

void* Heap::enlarge(void* block, std::size_t bytes, std::size_t newBytes) {
    if (granulesFor(bytes) < sizeClasses) {
        void* larger = std::memcpy(allocate(newBytes), block, bytes);
        deallocate(block, bytes);
        return larger;
    }
    charge((granulesFor(newBytes) - granulesFor(bytes)) * granule);
    auto* large = static_cast<LargeBlock*>(
        resized(static_cast<LargeBlock*>(block) - 1, sizeof(LargeBlock) + granulesFor(newBytes) * granule));
    large->previous->next = large->next->previous = large;
    return large + 1;
}

void Heap::give(void* block, std::size_t granules) noexcept {
    if (granules < sizeClasses) {
        free_[granules] = new (block) FreeBlock{free_[granules]};
        ASAN_POISON_MEMORY_REGION(block, granules * granule);
        return;
    }
    LargeBlock* large = static_cast<LargeBlock*>(block) - 1;
    large->previous->next = large->next;
    large->next->previous = large->previous;
    std::free(large);
    refund(granules * granule);
}

void Heap::dispose(Box* box) noexcept {
    const std::size_t granules = box->granules_;
    box->~Box();
    give(box, granules);
}

void Heap::destroy(Box* box) noexcept {
    // A long chain of values is taken apart in pieces, so that the C++ stack stays shallow.
    constexpr int deepest = 64;
    Heap& heap = *box->heap_;
    if (heap.destroying_ == deepest) {
        heap.postponed_.push_back(box);
        return;
    }
    ++heap.destroying_;
    heap.dispose(box);
    while (heap.destroying_ == 1 && !heap.postponed_.empty()) {
        Box* next = heap.postponed_.back();
        heap.postponed_.pop_back();
        heap.dispose(next);
    }
    --heap.destroying_;
}

} // namespace fumlvm
