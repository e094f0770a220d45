#pragma once

#include "vm/runtime/structured.h"

#include <unordered_map>

namespace fumlvm {

struct Link;

/// What was last read from a long LinkList, and how the list has changed at its two ends since. Any other
/// change empties it.
struct LinkReading {
    Value values;
    std::size_t end = 0; ///< The index of the end that they are from.
    std::size_t droppedFirst = 0;
    std::size_t droppedLast = 0;
    std::size_t addedFirst = 0;
    std::size_t addedLast = 0;

    void noteAdded(bool isFirst, bool isLast);
    void noteDropped(bool isFirst, bool isLast);
};

/// The links that have one value at one association end.
struct LinkList {
    const Element* end = nullptr;
    Link* first = nullptr;
    Link* last = nullptr;
    std::size_t size = 0;
    LinkList* next = nullptr; ///< The same object's list for another end.
    LinkReading* reading = nullptr;
};

struct LinkEnd {
    Value value;
    LinkList* list = nullptr;
    Link* previous = nullptr;
    Link* next = nullptr;
};

/// An association's ends, in the order of `memberEnd`. A link keeps whatever else it has as further ends, so
/// that it can be found by that too: first the values of the qualifiers, and then, if the association is a
/// class, the link object, whose end is the association itself.
struct Association {
    const Element* element = nullptr;
    Elements ends;
    std::size_t furtherEnds = 0;

    std::size_t memberEnds() const { return ends.size() - furtherEnds; }
    /// The end whose lists give the order of the values at `end`: in a binary association, the opposite.
    std::size_t anchorOf(std::size_t end) const { return (end + 1) % memberEnds(); }
};

/// An instance of an association. Its ends follow it in memory.
struct alignas(LinkEnd) Link {
    std::size_t arity = 0;
    Link* older = nullptr;
    Link* newer = nullptr;

    std::span<LinkEnd> ends() { return {reinterpret_cast<LinkEnd*>(this + 1), arity}; }
};

/// The links of a run. Each is threaded through one list for each of its ends, so navigating costs
/// only as much as there are values to find, and destroying a link costs nothing.
class Links {
public:
    explicit Links(Heap& heap) : heap_(heap) {}
    Links(const Links&) = delete;
    Links& operator=(const Links&) = delete;
    ~Links() { clear(); }

    /// Adds a link. At each end it goes before the link given in `before`, or last if that is null.
    void create(const Association& association, std::span<const Value* const> values,
                std::span<Link* const> before);
    void destroy(Link& link);
    /// Empty unless its association is a class.
    static Value objectOf(Link& link);
    void clear();

    /// The links that have `value` at that end, or null if there are none.
    const LinkList* find(const Element& end, const Value& value) const;

    /// What the links of a list have at the end with that index. Reading a long list again takes time only
    /// for what has changed at its ends.
    Value valuesAt(const LinkList& list, std::size_t end);

    /// How many links have that end. It looks at every link.
    std::size_t count(const Element& end) const;

    /// Counts up whenever a link is made or destroyed.
    std::uint64_t revision() const { return revision_; }

    /// Where a link stands in a list: the index of the end that threads it.
    static std::size_t endIn(Link& link, const LinkList& list);

private:
    LinkList& listFor(const Element& end, const Value& value);
    void drop(LinkList& list, const Value& value);

    Heap& heap_;
    Link* newest_ = nullptr;
    std::uint64_t revision_ = 0;
    /// Objects hold their own lists. Those of other values are here, by a hash of the value.
    std::unordered_multimap<std::size_t, LinkList*> listsOfValues_;
};

} // namespace fumlvm
