#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <new>
#include <utility>
#include <vector>

namespace fumlvm {

class Heap;

/// The part of a value that does not fit into 16 bytes. Its references are counted without
/// atomics, because only the run that made a box ever changes the count.
class Box {
public:
    Box() = default;
    Box(const Box&) = delete;
    Box& operator=(const Box&) = delete;
    virtual ~Box() = default;

    /// A reference that no Value holds.
    void pin() { ++references_; }
    void unpin();
    bool isShared() const { return references_ > 1; }
    Heap& heap() const { return *heap_; }

private:
    friend class Heap;
    friend class Value;

    Heap* heap_ = nullptr;
    std::uint32_t references_ = 0;
    std::uint32_t granules_ = 0;
};

/// A counted reference to a Box that is no value, or to none.
template <class T>
class Pinned {
public:
    Pinned() = default;
    explicit Pinned(T& box) : box_(&box) { box_->pin(); }
    Pinned(const Pinned& other) : box_(other.box_) {
        if (box_)
            box_->pin();
    }
    Pinned(Pinned&& other) noexcept : box_(std::exchange(other.box_, nullptr)) {}
    Pinned& operator=(Pinned other) noexcept {
        std::swap(box_, other.box_);
        return *this;
    }
    ~Pinned() {
        if (box_)
            box_->unpin();
    }

    T* get() const { return static_cast<T*>(box_); }
    T& operator*() const { return *get(); }
    T* operator->() const { return get(); }

private:
    Box* box_ = nullptr;
};

/// The limits of a run, other than memory, that also hold for long work on a single value.
struct WorkLimits {
    std::uint64_t maxSteps = std::numeric_limits<std::uint64_t>::max();
    const std::atomic<bool>* interrupted = nullptr;
};

/// A run's memory. Small blocks are recycled through free lists, so a steady run never calls malloc.
class Heap {
public:
    explicit Heap(std::size_t limit = std::numeric_limits<std::size_t>::max()) : limit_(limit) {}
    Heap(const Heap&) = delete;
    Heap& operator=(const Heap&) = delete;
    ~Heap();

    /// A new box, followed by `trailing` spare bytes. Wrap it in a Value at once.
    template <class T, class... Arguments>
    T* make(std::size_t trailing, Arguments&&... arguments) {
        const std::size_t granules = granulesFor(sizeof(T) + trailing);
        T* box = new (take(granules)) T(std::forward<Arguments>(arguments)...);
        box->Box::heap_ = this;
        box->Box::granules_ = static_cast<std::uint32_t>(granules);
        return box;
    }

    void* allocate(std::size_t bytes) { return take(granulesFor(bytes)); }
    void deallocate(void* block, std::size_t bytes) { give(block, granulesFor(bytes)); }
    /// The block may move, as bytes. For a large one the system only maps its pages anew.
    void* enlarge(void* block, std::size_t bytes, std::size_t newBytes);

    /// Counts memory that the run holds elsewhere. Throws a limit Error if there is too much.
    void charge(std::size_t bytes);
    void refund(std::size_t bytes) { used_ -= bytes; }
    std::size_t used() const { return used_; }
    std::size_t limit() const { return limit_; }

    /// They are kept here because a value leads to its heap, and so to the run that it belongs to.
    const WorkLimits& workLimits() const { return workLimits_; }
    void setWorkLimits(const WorkLimits& limits) { workLimits_ = limits; }
    /// Throws an interrupted Error after Ctrl-C. `work` is what it cuts short: "comparing values".
    void pollInterrupt(const char* work) const;

    static void destroy(Box* box) noexcept;

private:
    static constexpr std::size_t granule = 16;
    static constexpr std::size_t sizeClasses = 33;

    struct FreeBlock {
        FreeBlock* next;
    };
    struct LargeBlock {
        LargeBlock* previous;
        LargeBlock* next;
    };

    static constexpr std::size_t granulesFor(std::size_t bytes) { return (bytes + granule - 1) / granule; }
    void* take(std::size_t granules);
    void* takeFresh(std::size_t granules);
    void give(void* block, std::size_t granules) noexcept;
    void dispose(Box* box) noexcept;

    std::array<FreeBlock*, sizeClasses> free_{};
    LargeBlock large_{&large_, &large_};
    std::byte* fresh_ = nullptr;
    std::size_t freshBytes_ = 0;
    std::size_t used_ = 0;
    std::size_t limit_;
    WorkLimits workLimits_;
    int destroying_ = 0;
    std::vector<Box*> postponed_;
};

/// Lets a standard container take its memory from a heap, and so count against the run's limit.
template <class T>
struct HeapAllocator {
    using value_type = T;

    HeapAllocator(Heap& source) : heap(&source) {}
    template <class U>
    HeapAllocator(const HeapAllocator<U>& other) : heap(other.heap) {}

    T* allocate(std::size_t count) { return static_cast<T*>(heap->allocate(count * sizeof(T))); }
    void deallocate(T* block, std::size_t count) { heap->deallocate(block, count * sizeof(T)); }
    bool operator==(const HeapAllocator&) const = default;

    Heap* heap;
};

template <class T>
using HeapVector = std::vector<T, HeapAllocator<T>>;

inline void Box::unpin() {
    if (--references_ == 0)
        Heap::destroy(this);
}

} // namespace fumlvm
