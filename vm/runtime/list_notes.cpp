#include "vm/runtime/list_notes.h"

namespace fumlvm {
namespace {

/// The same for an Integer and the Real that is the same number.
std::size_t hashOfItem(const Value& item) {
    const bool isWhole = item.is(ValueKind::Integer) || item.is(ValueKind::Natural);
    return isWhole ? hashOf(Value::real(static_cast<double>(item.asInteger()))) : hashOf(item);
}

/// Whether `=` may find it equal to a value with another hash, as it does a literal to its name.
bool isLooseItem(const Value& item) {
    return item.is(ValueKind::Native) || item.is(ValueKind::Literal);
}

} // namespace

ListNotes& ListBox::notes() {
    if (!notes_.get())
        notes_ = Pinned(*heap().make<ListNotes>(0, heap()));
    return *notes_;
}

void ListNotes::enter(std::size_t cell, const Value& item) {
    hasLooseItems_ = hasLooseItems_ || isLooseItem(item);
    CellRange& place = places_[hashOfItem(item)];
    if (place.size() > 1 || (place.size() == 1 && place.first != cell))
        distinctFrom_ = std::max(distinctFrom_, std::min(place.last, cell + 1));
    place.cover(cell);
}

void ListNotes::dropIndex() {
    places_.clear();
    indexed_ = searched_ = distinctFrom_ = 0;
}

bool ListNotes::updateIndex(std::span<const Value> cells, std::size_t effort) {
    // An index costs about as much as this many searches.
    constexpr std::size_t patience = 16;
    if (searched_ < patience * cells.size() && indexed_ == 0) {
        searched_ += effort;
        return false;
    }
    for (; indexed_ < cells.size(); ++indexed_)
        if (!cells[indexed_].empty())
            enter(indexed_, cells[indexed_]);
    return true;
}

void ListNotes::noteWrite(std::size_t cell, const Value& item) {
    if (cell >= converted_.first && cell < converted_.last)
        rewritten_.cover(cell);
    if (cell >= indexed_)
        return;
    if (places_.size() <= 2 * indexed_)
        return enter(cell, item);
    // Most of what it lists has been overwritten.
    dropIndex();
}

void ListNotes::noteEnd(std::size_t end) {
    indexed_ = std::min(indexed_, end);
    converted_ = converted_.within({0, end});
    if (places_.size() > 2 * indexed_)
        dropIndex();
}

CellRange ListNotes::find(std::span<const Value> cells, CellRange searched, const Value& item, bool isLoose) {
    if ((isLoose && isLooseItem(item)) || !updateIndex(cells, searched.size()) || (isLoose && hasLooseItems_))
        return searched;
    const auto found = places_.find(hashOfItem(item));
    return (found == places_.end() ? CellRange() : found->second).within(searched);
}

bool ListNotes::areSurelyDistinct(std::span<const Value> cells, CellRange part) {
    // The caller would hash them all, which is as much as several searches.
    return updateIndex(cells, 8 * part.size()) && part.first >= distinctFrom_;
}

std::array<CellRange, 3> ListNotes::unconverted(const void* conversion, CellRange cells) const {
    const CellRange known = (conversion == conversion_ ? converted_ : CellRange()).within(cells);
    return {CellRange{cells.first, known.first}, rewritten_.within(known), CellRange{known.last, cells.last}};
}

void ListNotes::noteConverted(const void* conversion, CellRange cells) {
    conversion_ = conversion;
    converted_ = cells;
    rewritten_ = {};
}

std::span<const Value> Value::candidatesFor(const Value& item, bool isLoose) const {
    if (!isLongList() || !item.isSingle())
        return items();
    const auto [owner, first] = as<ListBox>().place();
    const std::span<const Value> cells(owner.items_, owner.size_);
    const CellRange found = owner.notes().find(cells, {first, first + size()}, item, isLoose);
    return cells.subspan(found.first, found.size());
}

bool Value::isSurelyDistinct() const {
    if (!isLongList())
        return size() < 2;
    const auto [owner, first] = as<ListBox>().place();
    return owner.notes().areSurelyDistinct({owner.items_, owner.size_}, {first, first + size()});
}

std::size_t Value::indexOf(const Value& item) const {
    for (const Value& candidate : candidatesFor(item))
        if (equal(candidate, item))
            return static_cast<std::size_t>(&candidate - items().data());
    return size();
}

void Value::remove(Heap& heap, const Value& item) {
    const auto isIt = [&](const Value& other) { return equal(other, item); };
    if (std::ranges::count_if(candidatesFor(item), isIt) <= 1) {
        if (const std::size_t index = indexOf(item); index < size())
            splice(heap, index, 1, {});
        return;
    }
    Value others;
    for (const Value& other : items())
        if (!isIt(other))
            others.append(heap, other);
    *this = std::move(others);
}

void Value::convertItems(Heap& heap, const void* conversion,
                         const std::function<Value(const Value&)>& convert) {
    if (!isLongList()) {
        Value converted;
        for (const Value& item : items())
            converted.append(heap, convert(item));
        *this = std::move(converted);
        return;
    }
    const auto [owner, first] = as<ListBox>().place();
    const auto parts = owner.notes().unconverted(conversion, {first, first + size()});
    // Where many may change, one copy is cheaper than as many edits.
    bool wantsCopy = parts[0].size() + parts[1].size() + parts[2].size() > size() / 4;
    for (const CellRange part : parts)
        for (std::size_t i = part.first - first; i < part.last - first; ++i) {
            Value item = convert(items()[i]);
            if (item.isIdenticalTo(items()[i]))
                continue;
            if (std::exchange(wantsCopy, false)) {
                const Value original = std::exchange(*this, {});
                for (const Value& kept : original.items())
                    append(heap, kept);
            }
            splice(heap, i, 1, std::move(item));
        }
    const ListBox::Place place = as<ListBox>().place();
    place.owner.notes().noteConverted(conversion, {place.first, place.first + size()});
}

} // namespace fumlvm
