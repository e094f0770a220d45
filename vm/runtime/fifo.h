#pragma once

#include "vm/runtime/heap.h"

#include <algorithm>
#include <cstring>
#include <memory>

namespace fumlvm {

/// A queue in a ring. Unlike std::deque it allocates nothing while its length is steady, and it
/// counts against the run's memory limit. Its items are moved as bytes, as Values can be.
template <class T>
class Fifo {
public:
    explicit Fifo(Heap& heap) : heap_(heap) {}
    Fifo(const Fifo&) = delete;
    Fifo& operator=(const Fifo&) = delete;
    ~Fifo() {
        clear();
        if (ring_)
            heap_.deallocate(ring_, capacity_ * sizeof(T));
    }

    bool empty() const { return size_ == 0; }
    std::size_t size() const { return size_; }
    /// Counted from the oldest.
    T& operator[](std::size_t i) { return ring_[(first_ + i) & (capacity_ - 1)]; }

    void push(T&& item) {
        if (size_ == capacity_) [[unlikely]]
            grow();
        std::construct_at(&(*this)[size_++], std::move(item));
    }
    T pop() {
        T item = std::move((*this)[0]);
        std::destroy_at(&(*this)[0]);
        ++first_;
        --size_;
        return item;
    }
    void clear() {
        while (!empty())
            pop();
    }

private:
    [[gnu::noinline]] void grow() {
        constexpr std::size_t least = 4;
        const std::size_t bytes = capacity_ * sizeof(T);
        ring_ = static_cast<T*>(ring_ ? heap_.enlarge(ring_, bytes, 2 * bytes)
                                      : heap_.allocate(least * sizeof(T)));
        // Those that had wrapped round go on behind the others.
        first_ &= std::max(capacity_, least) - 1;
        std::memcpy(static_cast<void*>(ring_ + capacity_), static_cast<const void*>(ring_),
                    first_ * sizeof(T));
        capacity_ = std::max(2 * capacity_, least);
    }

    Heap& heap_;
    T* ring_ = nullptr; ///< Only the part that is in use is constructed, so the rest takes no pages.
    std::size_t capacity_ = 0;
    std::size_t first_ = 0;
    std::size_t size_ = 0;
};

} // namespace fumlvm
