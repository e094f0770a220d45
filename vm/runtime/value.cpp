#include "vm/runtime/value.h"

#include "vm/runtime/structured.h"

#include <fmt/core.h>

#include <algorithm>
#include <memory>

namespace fumlvm {

ListBox::~ListBox() {
    std::destroy_n(items_, size_);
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
    if (&owner == &box && box.references_ == 1)
        while (box.size_ > size())
            std::destroy_at(box.items_ + --box.size_);
    return box.items_ + size() == owner.items_ + owner.size_ ? &owner : nullptr;
}

void Value::appendAny(Heap& heap, const Value& more) {
    if (empty()) {
        *this = more;
        return;
    }
    if (more.empty())
        return;
    const std::size_t length = size() + more.size();
    ListBox* box = is(ValueKind::List) ? boxEndingHere() : nullptr;
    const std::uint32_t newLevel = highestLevel(more.items());
    if (box && more.size() <= box->capacity_ - box->size_ && newLevel < box->level_) {
        std::uninitialized_copy_n(more.items().data(), more.size(), box->items_ + box->size_);
        box->size_ += static_cast<std::uint32_t>(more.size());
        header_ = static_cast<std::uint32_t>(header_) | length << lengthShift;
        return;
    }
    constexpr std::size_t longest = std::size_t{1} << 30U;
    if (length > longest)
        throw Error("limit", fmt::format("a sequence has more than {} values", longest));
    const std::size_t capacity = std::max<std::size_t>({length, 2 * size(), 6});
    const std::size_t raised = std::max(newLevel, highestLevel(items())) + capacity;
    box = heap.make<ListBox>(capacity * sizeof(Value));
    box->level_ = static_cast<std::uint32_t>(std::min<std::size_t>(raised, highestPossibleLevel));
    box->items_ = reinterpret_cast<Value*>(box + 1);
    box->size_ = static_cast<std::uint32_t>(length);
    box->capacity_ = static_cast<std::uint32_t>(capacity);
    std::uninitialized_copy_n(more.items().data(), more.size(),
                              std::uninitialized_copy_n(items().data(), size(), box->items_));
    *this = list(box, length);
}

void Value::replaceItem(Heap& heap, std::size_t index, const Value& item) {
    if (is(ValueKind::List) && (header_ & countedBit) != 0) {
        auto& box = as<ListBox>();
        if (box.references_ == 1 && box.viewed_.empty() && item.level() < box.level_) {
            box.items_[index] = item;
            return;
        }
    }
    Value changed;
    for (std::size_t i = 0; i < size(); ++i)
        changed.append(heap, i == index ? item : items()[i]);
    *this = std::move(changed);
}

Value Value::slice(Heap& heap, std::size_t first, std::size_t last) const {
    if (last - first < 2)
        return last == first ? Value() : items()[first];
    auto& box = as<ListBox>();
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
