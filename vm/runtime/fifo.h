#pragma once

#include "vm/runtime/heap.h"

#include <memory>

namespace fumlvm {

/// A queue in a ring. Unlike std::deque it allocates nothing while its length is steady, and it
/// counts against the run's memory limit.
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
    void grow() {
        const std::size_t capacity = ring_ ? 2 * capacity_ : 4;
        T* larger = static_cast<T*>(heap_.allocate(capacity * sizeof(T)));
        for (std::size_t i = 0; i < size_; ++i) {
            std::construct_at(larger + i, std::move((*this)[i]));
            std::destroy_at(&(*this)[i]);
        }
        if (ring_)
            heap_.deallocate(ring_, capacity_ * sizeof(T));
        ring_ = larger;
        capacity_ = capacity;
        first_ = 0;
    }

    Heap& heap_;
    T* ring_ = nullptr; ///< Only the part that is in use is constructed, so the rest takes no pages.
    std::size_t capacity_ = 0;
    std::size_t first_ = 0;
    std::size_t size_ = 0;
};

} // namespace fumlvm
