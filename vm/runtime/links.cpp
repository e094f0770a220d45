#include "vm/runtime/links.h"

#include <memory>

namespace fumlvm {
namespace {

std::size_t bytesOfLink(std::size_t arity) {
    return sizeof(Link) + arity * sizeof(LinkEnd);
}

/// Brings a reading that is not empty up to date.
Value caughtUp(Heap& heap, const LinkReading& reading, const LinkList& list) {
    const std::size_t along = Links::endIn(*list.first, list);
    Value values =
        reading.values.slice(heap, reading.droppedFirst, reading.values.size() - reading.droppedLast);
    const auto valuesFrom = [&](Link* link, std::size_t count) {
        Value added;
        for (; count > 0; --count, link = link->ends()[along].next)
            added.append(heap, link->ends()[reading.end].value);
        return added;
    };
    Link* firstAddedLast = list.last;
    for (std::size_t i = 1; i < reading.addedLast; ++i)
        firstAddedLast = firstAddedLast->ends()[along].previous;
    values.splice(heap, 0, 0, valuesFrom(list.first, reading.addedFirst));
    values.push(heap, valuesFrom(firstAddedLast, reading.addedLast));
    return values;
}

} // namespace

void LinkReading::noteAdded(bool isFirst, bool isLast) {
    if (isFirst || isLast)
        ++(isFirst ? addedFirst : addedLast);
    else
        values.clear();
}

void LinkReading::noteDropped(bool isFirst, bool isLast) {
    if (std::size_t& added = isFirst ? addedFirst : addedLast; added > 0)
        --added;
    else
        ++(isFirst ? droppedFirst : droppedLast);
    if ((!isFirst && !isLast) || droppedFirst + droppedLast >= values.size())
        values.clear();
}

Value Links::valuesAt(const LinkList& list, std::size_t end) {
    LinkReading*& reading = const_cast<LinkList&>(list).reading;
    Value values;
    if (reading && !reading->values.empty() && reading->end == end) {
        values = caughtUp(heap_, *reading, list);
    } else {
        const std::size_t along = endIn(*list.first, list);
        for (Link* link = list.first; link; link = link->ends()[along].next)
            values.append(heap_, link->ends()[end].value);
    }
    if (!reading && list.size >= ListBox::shortestLong)
        reading = new (heap_.allocate(sizeof(LinkReading))) LinkReading;
    // A qualifier or an open end may have no value, and then positions are not those of the links.
    if (reading)
        *reading = {values.size() == list.size ? values : Value(), end};
    return values;
}

std::size_t Links::endIn(Link& link, const LinkList& list) {
    std::size_t end = 0;
    while (link.ends()[end].list != &list)
        ++end;
    return end;
}

Value Links::objectOf(Link& link) {
    const LinkEnd& last = link.ends().back();
    return last.list->end->is(Metaclass::AssociationClass) ? last.value : Value();
}

const LinkList* Links::find(const Element& end, const Value& value) const {
    if (value.is(ValueKind::Object)) {
        const LinkList* list = value.as<Object>().links;
        while (list && list->end != &end)
            list = list->next;
        return list;
    }
    for (auto [entry, last] = listsOfValues_.equal_range(hashOf(value)); entry != last; ++entry) {
        const LinkList& list = *entry->second;
        if (list.end == &end && equal(list.first->ends()[endIn(*list.first, list)].value, value))
            return &list;
    }
    return nullptr;
}

std::size_t Links::count(const Element& end) const {
    std::size_t found = 0;
    for (Link* link = newest_; link; link = link->older)
        for (const LinkEnd& linkEnd : link->ends())
            found += linkEnd.list->end == &end ? 1 : 0;
    return found;
}

LinkList& Links::listFor(const Element& end, const Value& value) {
    if (const LinkList* found = find(end, value))
        return const_cast<LinkList&>(*found);
    auto* list = new (heap_.allocate(sizeof(LinkList))) LinkList{.end = &end};
    if (value.is(ValueKind::Object))
        list->next = std::exchange(value.as<Object>().links, list);
    else
        listsOfValues_.emplace(hashOf(value), list);
    return *list;
}

void Links::drop(LinkList& list, const Value& value) {
    if (value.is(ValueKind::Object)) {
        LinkList** place = &value.as<Object>().links;
        while (*place != &list)
            place = &(*place)->next;
        *place = list.next;
    } else {
        auto entry = listsOfValues_.find(hashOf(value));
        while (entry->second != &list)
            ++entry;
        listsOfValues_.erase(entry);
    }
    if (list.reading) {
        std::destroy_at(list.reading);
        heap_.deallocate(list.reading, sizeof(LinkReading));
    }
    heap_.deallocate(&list, sizeof(LinkList));
}

void Links::create(const Association& association, std::span<const Value* const> values,
                   std::span<Link* const> before) {
    ++revision_;
    const std::size_t arity = association.ends.size();
    auto* link = new (heap_.allocate(bytesOfLink(arity))) Link{.arity = arity, .older = newest_};
    std::uninitialized_value_construct_n(link->ends().data(), arity);
    if (newest_)
        newest_->newer = link;
    newest_ = link;
    for (std::size_t i = 0; i < arity; ++i) {
        LinkList& list = listFor(*association.ends[i], *values[i]);
        Link*& previous = before[i] ? before[i]->ends()[i].previous : list.last;
        if (list.reading)
            list.reading->noteAdded(!previous, !before[i]);
        link->ends()[i] = {*values[i], &list, previous, before[i]};
        (previous ? previous->ends()[i].next : list.first) = link;
        previous = link;
        ++list.size;
    }
}

void Links::destroy(Link& link) {
    ++revision_;
    for (std::size_t i = 0; i < link.arity; ++i) {
        const LinkEnd& end = link.ends()[i];
        if (!end.list) // The memory limit was reached while the link was being made.
            continue;
        if (end.list->reading)
            end.list->reading->noteDropped(!end.previous, !end.next);
        (end.previous ? end.previous->ends()[i].next : end.list->first) = end.next;
        (end.next ? end.next->ends()[i].previous : end.list->last) = end.previous;
        if (--end.list->size == 0)
            drop(*end.list, end.value);
    }
    (link.newer ? link.newer->older : newest_) = link.older;
    if (link.older)
        link.older->newer = link.newer;
    std::ranges::destroy(link.ends());
    heap_.deallocate(&link, bytesOfLink(link.arity));
}

void Links::clear() {
    while (newest_)
        destroy(*newest_);
}

} // namespace fumlvm
