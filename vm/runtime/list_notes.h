#pragma once

#include "vm/runtime/value.h"

#include <algorithm>
#include <unordered_map>

namespace fumlvm {

/// The cells of a list's storage from `first` to before `last`.
struct CellRange {
    std::size_t first = 0;
    std::size_t last = 0;

    std::size_t size() const { return last > first ? last - first : 0; }
    CellRange within(CellRange other) const {
        const std::size_t from = std::clamp(first, other.first, other.last);
        return {from, std::clamp(last, from, other.last)};
    }
    void cover(std::size_t cell) {
        *this = size() == 0 ? CellRange{cell, cell + 1}
                            : CellRange{std::min(first, cell), std::max(last, cell + 1)};
    }
};

/// What has been found out about the cells of a long list, so that a loop need not find it out each time.
/// Cells that are added at the end are caught up with when they are asked about.
class ListNotes final : public Box {
public:
    explicit ListNotes(Heap& memory) : places_(memory) {}

    void noteWrite(std::size_t cell, const Value& item);
    /// The cells from there on are gone.
    void noteEnd(std::size_t end);

    /// The part of `searched` in which the item can be. See Value::candidatesFor.
    CellRange find(std::span<const Value> cells, CellRange searched, const Value& item, bool isLoose);
    bool areSurelyDistinct(std::span<const Value> cells, CellRange part);

    /// Outside these parts of `cells`, the conversion is known to change nothing.
    std::array<CellRange, 3> unconverted(const void* conversion, CellRange cells) const;
    void noteConverted(const void* conversion, CellRange cells);

private:
    /// `effort` is what the caller spends without it, in cells searched. False until that adds up.
    bool updateIndex(std::span<const Value> cells, std::size_t effort);
    void dropIndex();
    void enter(std::size_t cell, const Value& item);

    /// By hash, the cells between which all such items are. It may cover more, so nothing is ever taken out.
    std::unordered_map<std::size_t, CellRange, std::hash<std::size_t>, std::equal_to<>,
                       HeapAllocator<std::pair<const std::size_t, CellRange>>>
        places_;
    std::size_t indexed_ = 0;      ///< How many cells are in it.
    std::size_t searched_ = 0;     ///< How many were gone through without it.
    std::size_t distinctFrom_ = 0; ///< No two cells from here on have the same hash.
    bool hasLooseItems_ = false;

    const void* conversion_ = nullptr;
    CellRange converted_;
    CellRange rewritten_; ///< Since then.
};

} // namespace fumlvm
