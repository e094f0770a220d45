// Comparing and hashing values. Data values share their parts, so one of n boxes can stand for a tree of
// 2^n, and neither may simply walk that tree.

#include "vm/runtime/structured.h"

#include <algorithm>
#include <optional>
#include <unordered_map>

namespace fumlvm {
namespace {

std::size_t mixed(std::size_t hash, std::size_t more) {
    hash = (hash ^ more) * 0x9e3779b97f4a7c15U;
    return hash ^ hash >> 29U;
}

/// The parts of a value share its effort equally, so the hash does not depend on their order.
std::size_t hashWithin(const Value& value, std::size_t effort) {
    std::size_t hash = value.size();
    switch (value.kind()) {
    case ValueKind::None: return hash;
    case ValueKind::String: return std::hash<std::string_view>()(value.asString());
    case ValueKind::Real: return std::hash<double>()(value.asReal());
    case ValueKind::Native: return value.as<NativeValue>().hash();
    case ValueKind::List:
        for (const Value& item : value.items().first(value.size() <= effort ? value.size() : 0))
            hash += mixed(1, hashWithin(item, (effort - 1) / value.size()));
        return hash;
    case ValueKind::Data: {
        const std::span<Value> slots = value.as<DataValue>().slots();
        for (const Value& slot : slots.first(effort > 0 ? slots.size() : 0))
            hash = mixed(hash, hashWithin(slot, (effort - 1) / slots.size()));
        return hash;
    }
    default: return static_cast<std::size_t>(value.asInteger());
    }
}

/// For two values that are not both lists or both data values.
bool equalLeaves(const Value& a, const Value& b) {
    const auto isWhole = [](const Value& v) { return v.is(ValueKind::Integer) || v.is(ValueKind::Natural); };
    if (a.kind() != b.kind())
        return isWhole(a) && isWhole(b) && a.asInteger() == b.asInteger() && a.asInteger() >= 0;
    switch (a.kind()) {
    case ValueKind::None: return true;
    case ValueKind::Real: return a.asReal() == b.asReal();
    case ValueKind::String: return a.asString() == b.asString();
    case ValueKind::Native:
        return a.as<NativeValue>().family() == b.as<NativeValue>().family() &&
               a.as<NativeValue>().equals(b.as<NativeValue>());
    default: return a.asInteger() == b.asInteger();
    }
}

bool hasParts(const Value& value) {
    return value.is(ValueKind::List) || value.is(ValueKind::Data);
}

bool slotIsOrdered(const DataValue& data, std::size_t slot) {
    return data.slots()[slot].is(ValueKind::List) && data.type().attributes()[slot]->flag("isOrdered");
}

/// Value numbering: two values get the same number just if they are equal. The number of a list or data
/// value comes from those of its parts, and is remembered, so each is looked into once.
class Numbering {
public:
    using Number = std::uint64_t;

    explicit Numbering(Heap& heap) : heap_(heap), known_(heap), pairs_(heap), leaves_(heap), waiting_(heap) {}

    Number of(const Value& value, bool isOrdered = false) {
        awaitParts(value, isOrdered);
        while (!waiting_.empty()) {
            heap_.pollInterrupt("comparing values");
            advance(*waiting_.back());
        }
        return fromParts(value, isOrdered);
    }

private:
    using Key = std::pair<std::uint64_t, std::uint64_t>;
    struct KeyHash {
        std::size_t operator()(Key key) const noexcept { return mixed(mixed(1, key.first), key.second); }
    };
    template <class K, class Hash, class Equality = std::equal_to<>>
    using Table = std::unordered_map<K, Number, Hash, Equality, HeapAllocator<std::pair<const K, Number>>>;

    static constexpr Number nothing = 0;

    static Key keyOf(const void* address) { return {std::bit_cast<std::uintptr_t>(address), 0}; }
    static Key keyOf(const Value& list, bool isOrdered) {
        return {std::bit_cast<std::uintptr_t>(list.items().data()), 2 * list.size() + (isOrdered ? 1 : 0)};
    }

    template <class Map>
    Number intern(Map& table, const typename Map::key_type& key) {
        return table.try_emplace(key, ++last_).first->second;
    }

    void awaitParts(const Value& value, bool isOrdered) {
        if (value.is(ValueKind::List) && known_.contains(keyOf(value, isOrdered)))
            return;
        for (const Value& item : value.items())
            if (item.is(ValueKind::Data) && !known_.contains(keyOf(&item.as<DataValue>())))
                waiting_.push_back(&item.as<DataValue>());
    }

    /// Numbers the data value that waited last, unless parts of it have to go first.
    void advance(const DataValue& data) {
        if (!known_.contains(keyOf(&data))) {
            const std::size_t before = waiting_.size();
            for (std::size_t i = 0; i < data.slots().size(); ++i)
                awaitParts(data.slots()[i], slotIsOrdered(data, i));
            if (waiting_.size() > before)
                return;
            Number number = intern(known_, keyOf(&data.type()));
            for (std::size_t i = 0; i < data.slots().size(); ++i)
                number = intern(pairs_, {number, fromParts(data.slots()[i], slotIsOrdered(data, i))});
            known_.emplace(keyOf(&data), number);
        }
        waiting_.pop_back();
    }

    /// The data values in it have their numbers already.
    Number fromParts(const Value& value, bool isOrdered) {
        if (value.is(ValueKind::Data))
            return known_.at(keyOf(&value.as<DataValue>()));
        if (!value.is(ValueKind::List))
            return value.empty() ? nothing : intern(leaves_, &value);
        if (const auto found = known_.find(keyOf(value, isOrdered)); found != known_.end())
            return found->second;
        HeapVector<Number> items(heap_);
        items.reserve(value.size());
        for (const Value& item : value.items())
            items.push_back(fromParts(item, false));
        if (!isOrdered)
            std::ranges::sort(items);
        Number number = nothing;
        for (const Number item : items)
            number = intern(pairs_, {number, item});
        return known_[keyOf(value, isOrdered)] = number;
    }

    Heap& heap_;
    Table<Key, KeyHash> known_; ///< Types, data values and lists, by where they are.
    Table<Key, KeyHash> pairs_; ///< A beginning, and the part that follows it.
    Table<const Value*, ValueHash, ValueEquality> leaves_;
    HeapVector<const DataValue*> waiting_;
    Number last_ = nothing;
};

/// Most values are small or differ early, so it walks them side by side, which needs no memory. Only what
/// is left after a fixed amount of that is numbered.
class Comparison {
public:
    bool ofSequences(std::span<const Value> a, std::span<const Value> b) {
        return std::ranges::equal(a, b, [this](const Value& x, const Value& y) {
            fuel_ = fuelOfItem;
            return ofItems(x, y);
        });
    }

private:
    /// It also bounds the depth of the recursion.
    static constexpr std::ptrdiff_t fuelOfItem = 256;
    /// Trying each item against each other is quicker than numbering up to here.
    static constexpr std::size_t mostPermuted = 16;

    bool ofItems(const Value& a, const Value& b) {
        if (!a.is(ValueKind::Data) || !b.is(ValueKind::Data))
            return equalLeaves(a, b);
        const auto& ours = a.as<DataValue>();
        const auto& theirs = b.as<DataValue>();
        if (&ours == &theirs || &ours.type() != &theirs.type())
            return &ours == &theirs;
        if (std::ranges::any_of(ours.slots(), hasParts) && --fuel_ < 0)
            return byNumbers(a, b);
        for (std::size_t i = 0; i < ours.slots().size(); ++i)
            if (!ofSlots(ours.slots()[i], theirs.slots()[i], slotIsOrdered(ours, i)))
                return false;
        return true;
    }

    bool ofSlots(const Value& a, const Value& b, bool isOrdered) {
        const auto areEqual = [this](const Value& x, const Value& y) { return ofItems(x, y); };
        if (a.size() != b.size())
            return false;
        if (std::ranges::equal(a.items(), b.items(), areEqual))
            return true;
        if (isOrdered || a.isSingle())
            return false;
        return a.size() <= mostPermuted ? std::ranges::is_permutation(a.items(), b.items(), areEqual)
                                        : byNumbers(a, b);
    }

    bool byNumbers(const Value& a, const Value& b) {
        if (!numbering_)
            numbering_.emplace(a.as<Box>().heap());
        return numbering_->of(a) == numbering_->of(b);
    }

    std::ptrdiff_t fuel_ = 0;
    std::optional<Numbering> numbering_;
};

} // namespace

bool equal(const Value& a, const Value& b) {
    return hasParts(a) && hasParts(b) ? Comparison().ofSequences(a.items(), b.items()) : equalLeaves(a, b);
}

std::size_t hashOf(const Value& value) {
    constexpr std::size_t effort = 256;
    return hashWithin(value, effort);
}

} // namespace fumlvm
