#include "vm/runtime/edited_list.h"

#include "vm/runtime/structured.h"

#include <algorithm>
#include <memory>

namespace fumlvm {

Value* ListBox::locate() {
    auto& edited = static_cast<EditedList&>(*this);
    if (!edited.revision_->next.get())
        return edited.store().items_ + edited.first_;
    edited.undoIntoCopy();
    return items_;
}

ListBox::Place ListBox::place() {
    const Value* first = items_ ? items_ : locate();
    ListBox& owner = !items_           ? static_cast<EditedList&>(*this).store()
                     : viewed_.empty() ? *this
                                       : viewed_.as<ListBox>();
    return {owner, static_cast<std::size_t>(first - owner.items_)};
}

bool EditedList::isCurrent(const Value& list) {
    auto& box = list.as<ListBox>();
    if (!box.items_)
        box.locate();
    return !box.items_;
}

void EditedList::undoIntoCopy() {
    ListBox* copy = withRoom(heap(), length_, level_);
    std::uninitialized_value_construct_n(copy->items_, length_);
    copy->size_ = copy->capacity_;
    viewed_ = Value::list(copy, length_);
    // The first edit of a cell has what it held for this list.
    for (const Revision* edit = revision_.get(); edit->next.get(); edit = edit->next.get())
        if (const std::size_t i = edit->cell - first_; i < length_ && copy->items_[i].empty())
            copy->items_[i] = edit->overwritten;
    for (std::size_t i = 0; i < length_; ++i)
        if (copy->items_[i].empty())
            copy->items_[i] = store().items_[first_ + i];
    items_ = copy->items_;
    revision_ = {};
}

Value EditedList::viewOf(Heap& heap, Pinned<Revision> revision, std::size_t first, std::size_t length) {
    auto* view = heap.make<EditedList>(0);
    view->level_ = revision->store->level_;
    view->revision_ = std::move(revision);
    view->first_ = first;
    view->length_ = length;
    return Value::list(view, length);
}

/// The store leaves room for half as many again on each side, and takes items of that level.
void EditedList::moveToNewStore(Heap& heap, Value& list, std::uint32_t level) {
    const std::span<const Value> items = list.items();
    const std::size_t margin = items.size() / 2;
    const std::size_t capacity = items.size() + 2 * margin;
    Pinned<Revision> revision(*heap.make<Revision>(0));
    revision->store = Pinned(*withRoom(heap, capacity, std::max(level, highestLevel(items)) + capacity));
    ListBox& store = *revision->store;
    std::uninitialized_value_construct_n(store.items_, capacity);
    store.size_ = store.capacity_;
    std::ranges::copy(items, store.items_ + margin);
    list = viewOf(heap, std::move(revision), margin, items.size());
}

/// Makes the list those cells of its store, with a box that it shares with no other value.
void EditedList::reframe(Heap& heap, Value& list, std::size_t first, std::size_t length) {
    auto& view = list.as<EditedList>();
    if (view.isShared()) {
        list = viewOf(heap, view.revision_, first, length);
        return;
    }
    view.first_ = first;
    view.length_ = length;
    list = Value::list(&view, length);
}

/// Whether there are cells from `before` ahead of its first, up to `end` behind that. A list that is kept and
/// never read keeps all later revisions, so there may be no more of those than a copy would cost.
bool EditedList::canTake(std::size_t before, std::size_t end, std::uint32_t level) const {
    return before <= first_ && first_ + end <= store().capacity_ && level < level_ &&
           revision_->age < store().capacity_ / 4;
}

void EditedList::write(std::size_t cell, const Value& item) {
    const Value& held = store().items_[cell];
    if (held.isIdenticalTo(item))
        return;
    if (!held.empty() && revision_->isShared()) {
        Pinned<Revision> next(*heap().make<Revision>(0));
        next->store = revision_->store;
        next->age = revision_->age + 1;
        revision_->cell = cell;
        revision_->overwritten = held;
        revision_->next = next;
        revision_ = std::move(next);
    }
    store().overwrite(cell, item);
}

void EditedList::splice(Heap& heap, Value& list, std::size_t first, std::size_t removed,
                        const Value& inserted) {
    const std::size_t count = inserted.size();
    const std::size_t length = list.size() - removed + count;
    const std::uint32_t level = highestLevel(inserted.items());
    const bool isAtFront = first == 0;
    const std::size_t before = isAtFront && count > removed ? count - removed : 0;
    if (!isCurrent(list) || !list.as<EditedList>().canTake(before, isAtFront ? 0 : length, level))
        moveToNewStore(heap, list, level);
    const std::size_t start = list.as<EditedList>().first_ + (isAtFront ? removed - count : 0);
    // It gets its new cells only once they are written, as memory may run out on the way.
    reframe(heap, list, list.as<EditedList>().first_, list.size());
    // What is inserted may lie in the same store, and then moves out of it.
    for (std::size_t i = 0; i < count; ++i)
        list.as<EditedList>().write(start + first + i, Value(inserted.items()[i]));
    reframe(heap, list, start, length);
}

Value EditedList::slice(Heap& heap, const Value& list, std::size_t first, std::size_t last) {
    const auto& view = list.as<EditedList>();
    if (last - first >= shortestLong)
        return viewOf(heap, view.revision_, view.first_ + first, last - first);
    Value copy;
    for (const Value& item : list.items().subspan(first, last - first))
        copy.append(heap, item);
    return copy;
}

bool EditedList::fillVacancies(Heap& heap, Value& list, const Value& more) {
    const auto& view = list.as<EditedList>();
    ListBox& store = view.store();
    const std::size_t end = view.first_ + list.size();
    // The cells that are not vacant lie together.
    if (end + more.size() > store.capacity_ || !store.items_[end].empty() ||
        highestLevel(more.items()) >= store.level_)
        return false;
    for (std::size_t i = 0; i < more.size(); ++i)
        store.overwrite(end + i, more.items()[i]);
    reframe(heap, list, view.first_, list.size() + more.size());
    return true;
}

} // namespace fumlvm
