#pragma once

#include "vm/runtime/heap.h"

namespace fumlvm {

/// What an execution still has to do, the last first. Unlike a vector's, its push is short enough to be
/// inline everywhere.
template <class T>
class TaskStack {
public:
    explicit TaskStack(Heap& heap) : storage_(heap) {}

    T* begin() const { return begin_; }
    T* end() const { return end_; }
    bool empty() const { return end_ == begin_; }
    std::size_t size() const { return static_cast<std::size_t>(end_ - begin_); }
    [[gnu::always_inline]] void push(T task) {
        if (end_ == limit_) [[unlikely]]
            grow();
        *end_++ = task;
    }
    const T& pop() { return *--end_; }
    void truncate(T* end) { end_ = end; }
    void clear() { end_ = begin_; }

private:
    [[gnu::noinline]] void grow() {
        const std::size_t used = size();
        storage_.resize(2 * used + 8);
        begin_ = storage_.data();
        end_ = begin_ + used;
        limit_ = begin_ + storage_.size();
    }

    T* end_ = nullptr;
    T* limit_ = nullptr;
    T* begin_ = nullptr;
    HeapVector<T> storage_;
};

} // namespace fumlvm
