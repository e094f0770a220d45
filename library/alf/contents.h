#pragma once

// What a collection object holds. Only that object ever sees it, so unlike other native values it is changed
// in place.

#include "vm/runtime/call.h"
#include "vm/runtime/structured.h"

#include <deque>
#include <functional>
#include <list>
#include <unordered_map>

namespace fumlvm::alf {

class Contents : public NativeValue {
public:
    using Test = std::function<bool(const Value&)>;

    Contents(std::uint8_t family, const Element& type, bool isUnique)
        : NativeValue(family), type_(type), isUnique_(isUnique) {}

    virtual std::size_t size() const = 0;
    /// In the order in which they were added.
    virtual Value values() const = 0;
    virtual std::size_t count(const Value& value) const = 0;
    /// False if it is unique, and has the value already.
    virtual bool add(const Value& value) = 0;
    /// Removes the first that many which are equal to it, and tells how many there were.
    virtual std::size_t remove(const Value& value, std::size_t most) = 0;
    virtual std::size_t replace(const Value& value, const Value& next, std::size_t most) = 0;
    virtual void removeIf(const Test& test) = 0;
    /// Whether it has just these values: in their order, if it keeps one.
    virtual bool holdsJust(const Value& others) const = 0;

    bool isUnique() const { return isUnique_; }

    const Element& classifier() const final { return type_; }
    Value read(Call& call, const Element& attribute) const final;
    Value with(Call& call, const Element& attribute, const Value& values) const final;
    bool equals(const NativeValue& other) const final { return this == &other; }
    std::size_t hash() const final { return 0; }
    std::string text() const override;

private:
    const Element& type_;
    bool isUnique_;
};

struct ByValue {
    std::size_t operator()(const Value& value) const { return hashOf(value); }
    bool operator()(const Value& a, const Value& b) const { return equal(a, b); }
};
template <class T>
using ValueMap = std::unordered_map<Value, T, ByValue, ByValue, HeapAllocator<std::pair<const Value, T>>>;

/// Of a List, Queue, Deque or OrderedSet. Both ends and any position are reached in constant time, and a
/// unique one tells in constant time whether it has a value.
class OrderedContents final : public Contents {
public:
    OrderedContents(std::uint8_t family, const Element& type, bool isUnique, Heap& heap)
        : Contents(family, type, isUnique), items_(heap), members_(heap) {}

    std::size_t size() const override { return items_.size(); }
    Value values() const override;
    std::size_t count(const Value& value) const override;
    bool add(const Value& value) override { return insert(size(), value); }
    std::size_t remove(const Value& value, std::size_t most) override;
    std::size_t replace(const Value& value, const Value& next, std::size_t most) override;
    void removeIf(const Test& test) override;
    bool holdsJust(const Value& others) const override { return equal(values(), others); }

    // Indexes count from 0. Reading or removing past the end gives no value.
    Value at(std::size_t index) const { return index < size() ? items_[index] : Value(); }
    /// size() if there is none.
    std::size_t indexOf(const Value& value, bool isLast = false) const;
    /// Of a unique one, what it has already stays where it is.
    bool insert(std::size_t index, const Value& more);
    Value removeAt(std::size_t index);
    Value replaceAt(std::size_t index, const Value& next);

private:
    std::deque<Value, HeapAllocator<Value>> items_;
    ValueMap<bool> members_; ///< Only of a unique one.
};

/// Of a Set, Bag or Map. A value is found, added and removed in constant time.
class HashedContents final : public Contents {
public:
    struct Item {
        Value key;
        Value mapped; ///< Only in a Map.
    };

    HashedContents(std::uint8_t family, const Element& type, bool isUnique, Heap& heap)
        : Contents(family, type, isUnique), items_(heap), groups_(heap) {}

    std::size_t size() const override { return items_.size(); }
    Value values() const override;
    std::size_t count(const Value& value) const override;
    bool add(const Value& value) override;
    std::size_t remove(const Value& value, std::size_t most) override;
    std::size_t replace(const Value& value, const Value& next, std::size_t most) override;
    void removeIf(const Test& test) override;
    bool holdsJust(const Value& others) const override;
    std::string text() const override;

    /// The first with that key, or null.
    Item* find(const Value& key);
    void forEach(const std::function<void(const Item&)>& visit) const;

private:
    struct Link;
    using Links = std::list<Link, HeapAllocator<Link>>;
    struct Link : Item {
        Links::iterator nextEqual;
    };
    /// The items that are equal.
    struct Group {
        Links::iterator first;
        Links::iterator last;
        std::size_t count = 0;
    };

    Links items_;
    ValueMap<Group> groups_;
};

} // namespace fumlvm::alf
