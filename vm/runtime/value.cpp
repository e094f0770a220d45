#include "vm/runtime/value.h"

#include "vm/runtime/structured.h"

#include <fmt/core.h>

#include <algorithm>
#include <memory>

namespace fumlvm {
namespace {

/// The characters follow it.
struct StringBox final : Box {
    explicit StringBox(std::size_t size) : text(characters(), size) {}
    char* characters() { return reinterpret_cast<char*>(this + 1); }

    std::string_view text;
};

} // namespace

ListBox::~ListBox() {
    std::destroy_n(items_, size_);
}

Value Value::string(Heap& heap, std::string_view text, std::string_view more) {
    const std::size_t size = text.size() + more.size();
    auto* box = heap.make<StringBox>(size, size);
    more.copy(box->characters() + text.copy(box->characters(), text.size()), more.size());
    return boxed(ValueKind::String, box);
}

Value Value::mappedString(Heap& heap, std::string_view text, char (*map)(char)) {
    auto* box = heap.make<StringBox>(text.size(), text.size());
    std::ranges::transform(text, box->characters(), map);
    return boxed(ValueKind::String, box);
}

std::string_view Value::asString() const {
    return as<StringBox>().text;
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

void Value::appendAny(Heap& heap, const Value& more) {
    if (empty()) {
        *this = more;
        return;
    }
    if (more.empty())
        return;
    const std::size_t length = size() + more.size();
    ListBox* box = is(ValueKind::List) ? &as<ListBox>() : nullptr;
    const std::uint32_t newLevel = highestLevel(more.items());
    if (box && box->size_ == size() && length <= box->capacity_ && newLevel < box->level_) {
        std::uninitialized_copy_n(more.items().data(), more.size(), box->items_ + box->size_);
        box->size_ = static_cast<std::uint32_t>(length);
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
