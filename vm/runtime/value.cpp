#include "vm/runtime/value.h"

#include "vm/runtime/edited_list.h"
#include "vm/runtime/list_notes.h"
#include "vm/runtime/structured.h"

#include <fmt/core.h>

#include <algorithm>
#include <memory>

namespace fumlvm {
namespace {

constexpr std::size_t longestList = std::size_t{1} << 30U;

} // namespace

ListBox::~ListBox() {
    std::destroy_n(items_, size_);
}

ListBox* ListBox::withRoom(Heap& heap, std::size_t capacity, std::size_t level) {
    auto* box = heap.make<ListBox>(capacity * sizeof(Value));
    box->level_ = static_cast<std::uint32_t>(std::min<std::size_t>(level, highestPossibleLevel));
    box->items_ = reinterpret_cast<Value*>(reinterpret_cast<std::byte*>(box) + sizeof(ListBox));
    box->capacity_ = static_cast<std::uint32_t>(capacity);
    return box;
}

void ListBox::overwrite(std::size_t cell, Value item) {
    items_[cell] = std::move(item);
    if (notes_.get())
        notes_->noteWrite(cell, items_[cell]);
}

bool Value::isLongList() const {
    return size() >= ListBox::shortestLong && (header_ & countedBit) != 0;
}

bool Value::ownsAlone() const {
    return is(ValueKind::List) && (header_ & countedBit) != 0 && !as<ListBox>().isShared() &&
           as<ListBox>().size_ > 0;
}

Value Value::list(Box* box, std::size_t length) {
    Value value = boxed(ValueKind::List, box);
    value.header_ |= length << lengthShift;
    return value;
}

std::uint32_t Value::level() const {
    switch (kind()) {
    case ValueKind::List: return as<ListBox>().level_;
    case ValueKind::Data: return as<DataValue>().level();
    case ValueKind::Native: return as<NativeValue>().level();
    default: return 0;
    }
}

/// The box that owns this list's items, if none follow them there. A queue is a view that ends with its box.
/// What a stack has popped is dropped here, if no other value can see it.
ListBox* Value::boxEndingHere() const {
    auto& box = as<ListBox>();
    ListBox& owner = box.viewed_.empty() ? box : box.viewed_.as<ListBox>();
    if (ownsAlone() && box.size_ > size()) {
        while (box.size_ > size())
            std::destroy_at(box.items_ + --box.size_);
        if (box.notes_.get())
            box.notes_->noteEnd(box.size_);
    }
    return box.items_ + size() == owner.items_ + owner.size_ ? &owner : nullptr;
}

/// Uses only room that no other value can see.
bool Value::appendInPlace(Heap& heap, const Value& more) {
    if (!is(ValueKind::List))
        return false;
    if (EditedList::isCurrent(*this))
        return EditedList::fillVacancies(heap, *this, more);
    ListBox* box = boxEndingHere();
    if (!box || more.size() > box->capacity_ - box->size_ || highestLevel(more.items()) >= box->level_)
        return false;
    std::uninitialized_copy_n(more.items().data(), more.size(), box->items_ + box->size_);
    box->size_ += static_cast<std::uint32_t>(more.size());
    header_ += more.size() << lengthShift;
    return true;
}

void Value::appendAny(Heap& heap, const Value& more) {
    if (empty()) {
        *this = more;
        return;
    }
    if (more.empty() || appendInPlace(heap, more))
        return;
    const std::size_t length = size() + more.size();
    if (length > longestList)
        throw Error("limit", fmt::format("a sequence has more than {} values", longestList));
    const std::size_t capacity = std::max<std::size_t>({length, 2 * size(), 6});
    ListBox* box = ListBox::withRoom(heap, capacity,
                                     std::max(highestLevel(more.items()), highestLevel(items())) + capacity);
    box->size_ = static_cast<std::uint32_t>(length);
    std::uninitialized_copy_n(more.items().data(), more.size(),
                              std::uninitialized_copy_n(items().data(), size(), box->items_));
    *this = list(box, length);
}

bool Value::replaceUnshared(std::size_t index, const Value& item) {
    if (!ownsAlone() || item.level() >= level())
        return false;
    as<ListBox>().overwrite(index, item);
    return true;
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): it may be this value, or one of its items
void Value::splice(Heap& heap, std::size_t first, std::size_t removed, Value inserted) {
    const std::size_t last = first + removed;
    const bool isAtAnEnd = first == 0 || last == size();
    const bool isOneForOne = removed == 1 && inserted.isSingle();
    if (isOneForOne && replaceUnshared(first, inserted))
        return;
    if (inserted.empty() && (isAtAnEnd || removed == 0)) {
        if (removed > 0)
            *this = first == 0 ? slice(heap, last, size()) : slice(heap, 0, first);
        return;
    }
    // A list that has only ever grown at its end stays a plain one, which is quicker to read.
    if (first == size() && is(ValueKind::List) && !EditedList::isCurrent(*this) && boxEndingHere())
        return appendAny(heap, inserted);
    if (isLongList() && (isAtAnEnd || isOneForOne) && std::max(removed, inserted.size()) < size() / 2 &&
        size() < longestList / 2)
        return EditedList::splice(heap, *this, first, removed, inserted);
    const Value tail = slice(heap, last, size());
    *this = slice(heap, 0, first);
    append(heap, inserted);
    append(heap, tail);
}

Value Value::slice(Heap& heap, std::size_t first, std::size_t last) const {
    if (last - first < 2)
        return last == first ? Value() : items()[first];
    auto& box = as<ListBox>();
    if (EditedList::isCurrent(*this))
        return EditedList::slice(heap, *this, first, last);
    if (first == 0)
        return list(&box, last);
    auto* view = heap.make<ListBox>(0);
    view->items_ = box.items_ + first;
    view->level_ = box.level_;
    view->viewed_ = box.viewed_.empty() ? *this : box.viewed_;
    return list(view, last - first);
}

std::string describeKind(const Value& value) {
    const auto named = [](const std::string& name) {
        return (std::string_view("AEIOaeio").find(name.front()) == std::string_view::npos ? "a " : "an ") +
               name;
    };
    switch (value.kind()) {
    case ValueKind::None: return "no value";
    case ValueKind::List: return fmt::format("{} values", value.size());
    case ValueKind::Boolean: return "a Boolean";
    case ValueKind::Integer: return "an Integer";
    case ValueKind::Real: return "a Real";
    case ValueKind::Natural: return "an UnlimitedNatural";
    case ValueKind::String: return "a String";
    case ValueKind::Literal: return named(value.asLiteral().owner()->label());
    case ValueKind::Data: return named(typeOf(value)->name());
    case ValueKind::Object: return named(typeOf(value)->name() + " object");
    case ValueKind::Native: return named(value.as<NativeValue>().classifier().label());
    default: return toText(value);
    }
}

} // namespace fumlvm
