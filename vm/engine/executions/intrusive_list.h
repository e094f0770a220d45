#pragma once

#include <utility>

namespace fumlvm {

/// A base that lets a T lie in one IntrusiveList<T>. It leaves the list when it is destroyed, so the two
/// may go in either order.
template <class T>
class ListHook {
public:
    ListHook() = default;
    ListHook(const ListHook&) = delete;
    ListHook& operator=(const ListHook&) = delete;
    ~ListHook() { unlink(); }

    void unlink() {
        previous_->next_ = next_;
        next_->previous_ = previous_;
        previous_ = next_ = this;
    }

private:
    template <class>
    friend class IntrusiveList;

    ListHook* previous_ = this;
    ListHook* next_ = this;
};

/// A ring of items that it does not own. Adding and removing take constant time, and allocate nothing.
template <class T>
class IntrusiveList {
public:
    struct Iterator {
        ListHook<T>* hook;

        T& operator*() const { return static_cast<T&>(*hook); }
        void operator++() { hook = hook->next_; }
        bool operator==(const Iterator&) const = default;
    };

    bool empty() const { return ends_.next_ == &ends_; }
    Iterator begin() { return {ends_.next_}; }
    Iterator end() { return {&ends_}; }
    T& front() { return static_cast<T&>(*ends_.next_); }
    T& back() { return static_cast<T&>(*ends_.previous_); }

    void pushBack(ListHook<T>& item) {
        item.unlink();
        item.next_ = &ends_;
        item.previous_ = std::exchange(ends_.previous_, &item);
        item.previous_->next_ = &item;
    }

private:
    ListHook<T> ends_;
};

} // namespace fumlvm
