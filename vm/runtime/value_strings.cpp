// How a Value keeps a String. Its text never changes, but a longer String may share it: `s = s + x` writes x
// into the room behind s, unless another String has taken that room.

#include "vm/runtime/value.h"

#include <algorithm>

namespace fumlvm {
namespace {

bool hasOnlyAscii(std::string_view text) {
    return std::ranges::all_of(text, [](char c) { return static_cast<unsigned char>(c) < 0x80; });
}

struct StringBox : Box {
    std::string_view text;
    bool isAscii = true;
    bool isSharing = false;
};

/// The characters follow it.
struct OwningString final : StringBox {
    char* characters() { return reinterpret_cast<char*>(this + 1); }
};

/// The characters follow it.
struct StringBuffer final : Box {
    explicit StringBuffer(std::size_t room) : capacity(room) {}

    std::string_view text() { return {characters(), size}; }
    void add(std::string_view more) { size += more.copy(characters() + size, more.size()); }
    char* characters() { return reinterpret_cast<char*>(this + 1); }

    std::size_t size = 0;
    std::size_t capacity;
};

/// The text that a buffer had when this was made.
struct SharingString final : StringBox {
    SharingString(Pinned<StringBuffer> shared, bool isOnlyAscii) : buffer(std::move(shared)) {
        text = buffer->text();
        isAscii = isOnlyAscii;
        isSharing = true;
    }

    Pinned<StringBuffer> buffer;
};

/// `write` fills the characters.
template <class Write>
Value stringOfSize(Heap& heap, std::size_t size, const Write& write) {
    auto* box = heap.make<OwningString>(size);
    write(box->characters());
    box->text = {box->characters(), size};
    box->isAscii = hasOnlyAscii(box->text);
    return Value::boxed(ValueKind::String, box);
}

/// Null unless the String ends where its buffer does, and that has room for as many more.
Pinned<StringBuffer> bufferWithRoom(const Heap& heap, const StringBox& box, std::size_t more) {
    if (!box.isSharing || &box.heap() != &heap)
        return {};
    const Pinned<StringBuffer>& buffer = static_cast<const SharingString&>(box).buffer;
    const bool fits = buffer->size == box.text.size() && more <= buffer->capacity - buffer->size;
    return fits ? buffer : Pinned<StringBuffer>();
}

} // namespace

Value Value::string(Heap& heap, std::string_view text, std::string_view more) {
    return stringOfSize(heap, text.size() + more.size(), [&](char* characters) {
        more.copy(characters + text.copy(characters, text.size()), more.size());
    });
}

Value Value::mappedString(Heap& heap, std::string_view text, char (*map)(char)) {
    return stringOfSize(heap, text.size(),
                        [&](char* characters) { std::ranges::transform(text, characters, map); });
}

Value Value::followedBy(Heap& heap, std::string_view more) const {
    constexpr std::size_t shortestShared = 256;
    const auto& box = as<StringBox>();
    const std::size_t size = box.text.size();
    Pinned<StringBuffer> buffer = bufferWithRoom(heap, box, more.size());
    if (!buffer.get()) {
        // A copy is cheap if the String is short, or grows by much. Near the limit, there is no memory to
        // spare.
        const std::size_t capacity = size + size / 2;
        if (size < shortestShared || more.size() > size / 4 || capacity > (heap.limit() - heap.used()) / 2)
            return string(heap, box.text, more);
        buffer = Pinned(*heap.make<StringBuffer>(capacity, capacity));
        buffer->add(box.text);
    }
    buffer->add(more);
    return boxed(ValueKind::String,
                 heap.make<SharingString>(0, std::move(buffer), box.isAscii && hasOnlyAscii(more)));
}

std::string_view Value::asString() const {
    return as<StringBox>().text;
}

bool Value::isAscii() const {
    return as<StringBox>().isAscii;
}

} // namespace fumlvm
