#pragma once

#include "vm/runtime/heap.h"

#include <bit>
#include <functional>
#include <span>
#include <string>
#include <string_view>

namespace fumlvm {

class Element;
class ListBox;
class ListNotes;

enum class ValueKind : std::uint8_t {
    None, ///< No value: an empty sequence, or fUML's null token.
    List, ///< Two values or more. Lists never nest.
    Boolean,
    Integer,
    Real,
    Natural, ///< An UnlimitedNatural.
    Literal, ///< An enumeration literal.
    String,
    Data,    ///< A data value or signal instance: a DataValue.
    Object,  ///< A reference to an Object.
    Native,  ///< A library's own value: a NativeValue.
    Reply,   ///< The return information of an accepted call.
    Control, ///< What a control token carries. Natives never see it.
};

/// What a pin, parameter or feature holds: no value, one, or a sequence. UML has no nested
/// collections, so one type serves for all three, and a whole sequence moves as cheaply as a number.
///
/// A value is two words. The header says what the payload is:
///
///     payload   a number's bits, a literal's Element, or a Box
///     header    | a list's length: 32 | label: 16 | unused: 7 | counted: 1 | kind: 8 |
///
/// The length is in the value and not in the box, so lists of which one begins the other can share a box.
///
/// A value belongs to the run that made it, and must not outlive that run's World.
class Value {
public:
    /// The UnlimitedNatural *.
    static constexpr std::int64_t unlimited = -1;

    Value() = default;
    Value(const Value& other) : payload_(other.payload_), header_(other.header_) { retain(); }
    Value(Value&& other) noexcept : payload_(other.payload_), header_(std::exchange(other.header_, 0)) {}
    Value& operator=(const Value& other) { // NOLINT(bugprone-unhandled-self-assignment): retains first
        other.retain();
        replace(other.payload_, other.header_);
        return *this;
    }
    Value& operator=(Value&& other) noexcept {
        replace(other.payload_, std::exchange(other.header_, 0));
        return *this;
    }
    ~Value() { release(payload_, header_); }

    static Value boolean(bool value) { return {ValueKind::Boolean, value ? 1U : 0U}; }
    static Value integer(std::int64_t value) { return {ValueKind::Integer, std::bit_cast<Bits>(value)}; }
    static Value real(double value) { return {ValueKind::Real, std::bit_cast<Bits>(value)}; }
    static Value natural(std::int64_t value) { return {ValueKind::Natural, std::bit_cast<Bits>(value)}; }
    static Value literal(const Element& value) { return {ValueKind::Literal, std::bit_cast<Bits>(&value)}; }
    static Value control() { return {ValueKind::Control, 0}; }
    /// These two build the String in place, so that a long one takes no memory but the heap's.
    static Value string(Heap& heap, std::string_view text, std::string_view more = {});
    static Value mappedString(Heap& heap, std::string_view text, char (*map)(char));
    /// Refers to a box from Heap::make, of the class that goes with the kind.
    static Value boxed(ValueKind kind, Box* box) {
        Value value(kind, std::bit_cast<Bits>(box));
        value.header_ |= countedBit;
        value.retain();
        return value;
    }

    // The same as assigning, without the temporary that the compiler would keep in memory.
    void setInteger(std::int64_t value) {
        replace(std::bit_cast<Bits>(value), static_cast<Bits>(ValueKind::Integer));
    }
    void setBoolean(bool value) { replace(value ? 1 : 0, static_cast<Bits>(ValueKind::Boolean)); }
    void clear() { release(payload_, std::exchange(header_, 0)); }

    ValueKind kind() const { return static_cast<ValueKind>(header_); }
    bool is(ValueKind other) const { return kind() == other; }
    bool empty() const { return is(ValueKind::None); }
    bool isSingle() const { return kind() > ValueKind::List; }
    std::size_t size() const { return isSingle() ? 1 : header_ >> lengthShift; }
    /// The single values in it, valid until this value changes or one that shares its storage is edited. If
    /// that has happened since it was last read, it takes memory of its own, and so can reach the limit.
    std::span<const Value> items() const;

    // These do not check the kind.
    bool asBoolean() const { return payload_ != 0; }
    /// Also reads a Natural.
    std::int64_t asInteger() const { return std::bit_cast<std::int64_t>(payload_); }
    double asReal() const { return std::bit_cast<double>(payload_); }
    const Element& asLiteral() const { return *std::bit_cast<const Element*>(payload_); }
    std::string_view asString() const;
    /// Of a String: whether each byte is a character.
    bool isAscii() const;
    template <class T>
    T& as() const {
        return *static_cast<T*>(std::bit_cast<Box*>(payload_));
    }

    /// This String and then `more`, in amortised time for the length of `more` alone.
    Value followedBy(Heap& heap, std::string_view more) const;
    /// Adds the values of `more` at the end, in amortised constant time for each, even if copies
    /// of this value exist: they share the storage but keep their own length. A value that
    /// contains this very list goes into a copy of it: see ListBox.
    void append(Heap& heap, const Value& more);

    // Edits. Copies keep their values, but spans of their items() do not: see edited_list.h.

    /// Puts `inserted` in the place of `removed` values from `first`, counted from 0. At either end, and for
    /// one value in the place of one, that takes amortised constant time for each.
    void splice(Heap& heap, std::size_t first, std::size_t removed, Value inserted);
    /// Replaces the value at an index that it has by a single one.
    void replaceItem(Heap& heap, std::size_t index, const Value& item) { splice(heap, index, 1, item); }
    /// As append, but also quick after values were taken from the end.
    void push(Heap& heap, const Value& more);
    /// Takes out every value that is equal to `item`.
    void remove(Heap& heap, const Value& item);
    /// Replaces each value by the single one that `convert` gives, which must keep its own results as they
    /// are. A long list remembers `conversion`, and the same one then sees only the values that are new.
    void convertItems(Heap& heap, const void* conversion, const std::function<Value(const Value&)>& convert);

    /// The part of items() outside which none is equal to `item`, nor the same number. A long list that is
    /// often searched gets an index for this. `isLoose` also allows for what a library's `=` may find equal.
    std::span<const Value> candidatesFor(const Value& item, bool isLoose = false) const;
    /// True only if no two values are equal, or the same number. It knows that of a long list that is often
    /// asked.
    bool isSurelyDistinct() const;
    /// Where the first value equal to `item` is, counted from 0; size() if there is none.
    std::size_t indexOf(const Value& item) const;
    /// The values from `first`, counted from 0, to before `last`, sharing this value's storage.
    Value slice(Heap& heap, std::size_t first, std::size_t last) const;

    /// At least the level of every list that it owns, however indirectly: see ListBox.
    std::uint32_t level() const;

    /// The same value, uncounted, so that threads can share it. The original must outlive it.
    Value borrowed() const {
        Value value;
        value.payload_ = payload_;
        value.header_ = header_ & ~countedBit;
        return value;
    }

    /// While the specialiser records, this names the register or constant that the value stands
    /// for. It has no meaning to anyone else.
    std::uint16_t label() const { return static_cast<std::uint16_t>(header_ >> labelShift); }
    void setLabel(std::uint16_t label) {
        header_ = (header_ & ~(Bits{0xffff} << labelShift)) | Bits{label} << labelShift;
    }
    /// Empty, and without a label.
    bool isVacant() const { return header_ == 0; }

private:
    friend class EditedList;
    friend class ListBox;
    using Bits = std::uint64_t;
    static constexpr Bits countedBit = 0x100;
    static constexpr unsigned labelShift = 16;
    static constexpr unsigned lengthShift = 32;

    Value(ValueKind kind, Bits payload) : payload_(payload), header_(static_cast<Bits>(kind)) {}
    static Value list(Box* box, std::size_t length);
    ListBox* boxEndingHere() const;
    bool appendQuickly(const Value& more);
    void appendAny(Heap& heap, const Value& more);
    bool appendInPlace(Heap& heap, const Value& more);
    bool replaceUnshared(std::size_t index, const Value& item);
    bool isLongList() const;
    bool ownsAlone() const;
    bool isIdenticalTo(const Value& other) const {
        return kind() == other.kind() && payload_ == other.payload_;
    }

    void retain() const {
        if (header_ & countedBit) [[unlikely]]
            ++std::bit_cast<Box*>(payload_)->references_;
    }
    static void release(Bits payload, Bits header) {
        if (header & countedBit) [[unlikely]]
            std::bit_cast<Box*>(payload)->unpin();
    }
    void replace(Bits payload, Bits header) {
        release(std::exchange(payload_, payload), std::exchange(header_, header));
    }

    Bits payload_ = 0;
    Bits header_ = 0;
};

/// The storage of a list: either its own items, which follow it, or a view into another's.
///
/// Appending in place is the one way in which an older box comes to own a newer one, so it could close a
/// cycle, which counting would never free: `e.items = xs; xs = xs->including(e)`. Levels prevent that. A
/// box gets a level above those of its items when it is made, and takes in place only items below that
/// level. Whatever owns the box has its level or more, and so goes into a copy.
///
/// The margin above the items is the box's capacity. To force a copy of n items, a later item must thus
/// hold lists with room for n more than any item before it, and making those has paid for the copy.
class ListBox : public Box {
    friend class EditedList;
    friend class Value;

public:
    /// A shorter list is simply copied when it is edited, and searched from end to end.
    static constexpr std::size_t shortestLong = 32;

    ~ListBox() override;

private:
    /// The box that has a list's items, and the cell of the first.
    struct Place {
        ListBox& owner;
        std::size_t first;
    };

    /// It has no items yet, and takes those below `level`.
    static ListBox* withRoom(Heap& heap, std::size_t capacity, std::size_t level);
    /// For an EditedList.
    Value* locate();
    Place place();
    ListNotes& notes();
    void overwrite(std::size_t cell, Value item);

    Value* items_ = nullptr; ///< Null in an EditedList.
    std::uint32_t size_ = 0; ///< Zero in a view.
    std::uint32_t capacity_ = 0;
    std::uint32_t level_ = 0;
    Value viewed_;
    Pinned<ListNotes> notes_;
};

inline std::span<const Value> Value::items() const {
    if (!is(ValueKind::List))
        return {this, size()};
    auto& box = as<ListBox>();
    return {box.items_ ? box.items_ : box.locate(), size()};
}

inline bool Value::appendQuickly(const Value& more) {
    if (!is(ValueKind::List) || !more.isSingle() || more.is(ValueKind::Data) || more.is(ValueKind::Native))
        return false;
    auto& box = as<ListBox>();
    if (box.size_ != size() || box.size_ == box.capacity_)
        return false;
    new (box.items_ + box.size_++) Value(more);
    header_ += Bits{1} << lengthShift;
    return true;
}

inline void Value::append(Heap& heap, const Value& more) {
    if (!appendQuickly(more))
        appendAny(heap, more);
}

inline void Value::push(Heap& heap, const Value& more) {
    if (!appendQuickly(more))
        size() < ListBox::shortestLong ? appendAny(heap, more) : splice(heap, size(), 0, more);
}

/// fUML's equality: identity for objects, contents for the rest. It takes time in proportion to the distinct
/// parts, however often each is shared. Only for large data values can it reach a limit, and throw.
bool equal(const Value& a, const Value& b);
/// Equal values have equal hashes. It looks at a bounded number of parts, and never throws.
std::size_t hashOf(const Value& value);

/// For hash tables of values that stay where they are.
struct ValueHash {
    std::size_t operator()(const Value* value) const { return hashOf(*value); }
};
struct ValueEquality {
    bool operator()(const Value* a, const Value* b) const { return equal(*a, *b); }
};

/// The value as a person would read it: `3`, `"text"`, `Car#2`, `[1, 2]`, `Point(x: 1)`. It throws a limit
/// Error where a PrintBudget does.
std::string toText(const Value& value);
/// The same for a message: of a long text only the beginning, and "…". It never throws.
std::string excerptOf(const Value& value);

/// What sort of value it is, for messages: "an Integer", "no value", "3 values".
std::string describeKind(const Value& value);

} // namespace fumlvm
