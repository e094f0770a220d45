#include "vm/languages/expression/collection_natives.h"

#include "vm/languages/expression/dialects/conversions.h"

#include <algorithm>
#include <unordered_map>

namespace fumlvm::expression {
namespace {

/// How often each item is in a collection.
class ItemCounts {
public:
    explicit ItemCounts(const Value& values = {}) {
        for (const Value& item : values.items())
            ++(*this)[item];
    }

    /// The item must outlive this.
    std::int64_t& operator[](const Value& item) { return counts_[&item]; }

private:
    struct Hash {
        std::size_t operator()(const Value* item) const {
            const bool isNumber = isPlainNumber(*item) || item->is(ValueKind::Natural);
            return isNumber ? hashOf(wholeIfExact(realIn(*item))) : hashOf(*item);
        }
    };
    struct Same {
        bool operator()(const Value* a, const Value* b) const { return isSameItem(*a, *b); }
    };

    std::unordered_map<const Value*, std::int64_t, Hash, Same> counts_;
};

/// A native that keeps those of its first argument's items for which `keeps` is true of their count in the
/// second.
Native keepingByCount(bool (*keeps)(std::int64_t& count)) {
    const auto select = [keeps](Call& call) {
        ItemCounts counts = call.size() > 1 ? ItemCounts(call[1]) : ItemCounts();
        for (const Value& item : call[0].items())
            if (keeps(counts[item]))
                call.result().append(call.heap(), item);
    };
    return {.function = select, .rule = StaticRule::Selects, .unselected = 0b10};
}

auto isSameAs(const Value& wanted) {
    return [&wanted](const Value& item) { return isSameItem(item, wanted); };
}

/// Gives argument 0 without the one value in argument 1, unless it has that several times.
bool givesWithoutOne(Call& call) {
    const std::span<const Value> candidates = call[0].candidatesFor(call[1]);
    const auto found = std::ranges::find_if(candidates, isSameAs(call[1]));
    if (found != candidates.end() && std::any_of(found + 1, candidates.end(), isSameAs(call[1])))
        return false;
    call.result() = call[0];
    if (found != candidates.end())
        call.result().splice(call.heap(), static_cast<std::size_t>(&*found - call[0].items().data()), 1, {});
    return true;
}

} // namespace

bool isSameItem(const Value& a, const Value& b) {
    return isPlainNumber(a) && isPlainNumber(b) && a.kind() != b.kind() ? realIn(a) == realIn(b)
                                                                        : equal(a, b);
}

Native distinct() {
    Native native = keepingByCount([](std::int64_t& count) { return count++ == 0; });
    native.function = [byCount = std::move(native.function)](Call& call) {
        if (call[0].isSurelyDistinct())
            call.result() = call[0];
        else
            byCount(call);
    };
    return native;
}

Native includingOnce() {
    const auto include = [](Call& call) {
        call.result() = call[0];
        // By position, as the values may lie in the storage that is being edited.
        for (std::size_t i = 0; i < call[1].size(); ++i)
            if (const Value added = call[1].items()[i];
                std::ranges::none_of(call.result().candidatesFor(added), isSameAs(added)))
                call.result().push(call.heap(), added);
    };
    return {.function = include, .rule = StaticRule::Selects};
}

Native withoutAny() {
    Native native = keepingByCount([](std::int64_t& count) { return count == 0; });
    native.function = [byCount = std::move(native.function)](Call& call) {
        if (!call[1].isSingle() || !givesWithoutOne(call))
            byCount(call);
    };
    return native;
}

Native commonItems() {
    return keepingByCount([](std::int64_t& count) { return count-- > 0; });
}

Native equalityInAnyOrder(Native inOrder) {
    inOrder.function = [compare = std::move(inOrder.function)](Call& call) {
        ItemCounts counts(call[1]);
        if (call[0].size() == call[1].size() &&
            std::ranges::all_of(call[0].items(), [&](const Value& item) { return counts[item]-- > 0; }))
            call.result() = Value::boolean(true);
        else
            compare(call);
    };
    return inOrder;
}

} // namespace fumlvm::expression
