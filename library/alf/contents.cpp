#include "library/alf/contents.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::alf {

Value Contents::read(Call& /*call*/, const Element& attribute) const {
    throw Error("type-mismatch", fmt::format("the contents of a collection have no '{}'", attribute.label()),
                "call its operations");
}

Value Contents::with(Call& call, const Element& attribute, const Value& /*values*/) const {
    return read(call, attribute);
}

std::string Contents::text() const {
    return size() == 1 ? fmt::format("[{}]", toText(values())) : size() == 0 ? "[]" : toText(values());
}

// Ordered.

Value OrderedContents::values() const {
    Value all;
    for (const Value& item : items_)
        all.append(heap(), item);
    return all;
}

std::size_t OrderedContents::count(const Value& value) const {
    if (isUnique())
        return members_.count(value);
    return static_cast<std::size_t>(
        std::ranges::count_if(items_, [&](const Value& item) { return equal(item, value); }));
}

std::size_t OrderedContents::indexOf(const Value& value, bool isLast) const {
    for (std::size_t i = isUnique() && !members_.contains(value) ? size() : 0; i < size(); ++i)
        if (const std::size_t index = isLast ? size() - 1 - i : i; equal(items_[index], value))
            return index;
    return size();
}

bool OrderedContents::insert(std::size_t index, const Value& more) {
    if (index > size())
        return false;
    Value fresh = isUnique() ? Value() : more;
    for (const Value& value : isUnique() ? more.items() : std::span<const Value>())
        if (members_.try_emplace(value).second)
            fresh.append(heap(), value);
    if (index == size())
        std::ranges::copy(fresh.items(), std::back_inserter(items_));
    else if (!fresh.empty())
        items_.insert(items_.begin() + static_cast<std::ptrdiff_t>(index), fresh.items().begin(),
                      fresh.items().end());
    return !fresh.empty();
}

Value OrderedContents::removeAt(std::size_t index) {
    Value removed = at(index);
    if (!removed.empty()) {
        items_.erase(items_.begin() + static_cast<std::ptrdiff_t>(index));
        members_.erase(removed);
    }
    return removed;
}

Value OrderedContents::replaceAt(std::size_t index, const Value& next) {
    if (index >= size())
        return {};
    if (isUnique() && !equal(items_[index], next)) {
        if (!members_.try_emplace(next).second)
            return removeAt(index);
        members_.erase(items_[index]);
    }
    return std::exchange(items_[index], next);
}

std::size_t OrderedContents::remove(const Value& value, std::size_t most) {
    if (most == 1 || isUnique())
        return removeAt(indexOf(value)).size();
    return std::erase_if(items_, [&](const Value& item) { return equal(item, value); });
}

std::size_t OrderedContents::replace(const Value& value, const Value& next, std::size_t most) {
    std::size_t replaced = 0;
    for (std::size_t i = indexOf(value); i < size() && replaced < (isUnique() ? 1 : most); ++i)
        if (equal(items_[i], value))
            replaced += replaceAt(i, next).size();
    return replaced;
}

void OrderedContents::removeIf(const Test& test) {
    std::erase_if(items_, test);
    std::erase_if(members_, [&](const auto& member) { return test(member.first); });
}

// Hashed.

Value HashedContents::values() const {
    Value all;
    for (const Item& item : items_)
        all.append(heap(), item.key);
    return all;
}

std::string HashedContents::text() const {
    if (classifier().name() != "Map")
        return Contents::text();
    std::string entries;
    for (const Item& item : items_)
        entries +=
            fmt::format("{}{}: {}", entries.empty() ? "" : ", ", toText(item.key), toText(item.mapped));
    return "{" + entries + "}";
}

std::size_t HashedContents::count(const Value& value) const {
    const auto group = groups_.find(value);
    return group == groups_.end() ? 0 : group->second.count;
}

HashedContents::Item* HashedContents::find(const Value& key) {
    const auto group = groups_.find(key);
    return group == groups_.end() || group->second.count == 0 ? nullptr : &*group->second.first;
}

void HashedContents::forEach(const std::function<void(const Item&)>& visit) const {
    std::ranges::for_each(items_, visit);
}

bool HashedContents::add(const Value& value) {
    Group& group = groups_[value];
    if (isUnique() && group.count > 0)
        return false;
    const auto added = items_.insert(items_.end(), Link{Item{value}});
    (group.count++ == 0 ? group.first : group.last->nextEqual) = added;
    group.last = added;
    return true;
}

std::size_t HashedContents::remove(const Value& value, std::size_t most) {
    const auto found = groups_.find(value);
    if (found == groups_.end())
        return 0;
    Group& group = found->second;
    const std::size_t removed = std::min(most, group.count);
    for (std::size_t i = 0; i < removed; ++i)
        items_.erase(std::exchange(group.first, group.first->nextEqual));
    group.count -= removed;
    if (group.count == 0)
        groups_.erase(found);
    return removed;
}

std::size_t HashedContents::replace(const Value& value, const Value& next, std::size_t most) {
    const std::size_t removed = remove(value, most);
    for (std::size_t i = 0; i < removed; ++i)
        add(next);
    return removed;
}

void HashedContents::removeIf(const Test& test) {
    const Value all = values();
    for (const Value& value : all.items())
        if (test(value))
            remove(value, 1);
}

bool HashedContents::holdsJust(const Value& others) const {
    ValueMap<std::size_t> counts(heap());
    for (const Value& value : others.items())
        ++counts[value];
    return counts.size() == groups_.size() && std::ranges::all_of(counts, [&](const auto& each) {
               return count(each.first) == (isUnique() ? 1 : each.second);
           });
}

} // namespace fumlvm::alf
