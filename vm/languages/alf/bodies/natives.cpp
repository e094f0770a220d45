#include "vm/languages/alf/bodies/natives.h"

#include "vm/runtime/structured.h"

#include <fmt/core.h>

#include <cmath>
#include <set>
#include <unordered_map>

namespace fumlvm::alf {
namespace {

struct Constructions final : LibraryState {
    using Key = std::pair<std::uint64_t, const Element*>;

    explicit Constructions(Heap& heap) : done(HeapAllocator<Key>(heap)) {}
    void restart() override { done.clear(); }

    std::set<Key, std::less<>, HeapAllocator<Key>> done; ///< An object's serial, and a class.
};

template <class Map>
Native mappingEach(Map map) {
    return {[map](Call& call) {
        for (const Value& value : call[0].items())
            call.result().append(call.heap(), map(value));
    }};
}

} // namespace

Native propagatingNull(Native native) {
    native.function = [function = std::move(native.function)](Call& call) {
        if (!call[0].empty() && !call[call.size() - 1].empty())
            function(call);
    };
    native.total = false;
    return native;
}

Native instancesAmong(const Element& classifier) {
    return mappingEach(
        [&classifier](const Value& value) { return isInstanceOf(value, classifier) ? value : Value(); });
}

Native wholeParts() {
    return mappingEach([](const Value& value) {
        if (value.is(ValueKind::Natural))
            return value.asInteger() == Value::unlimited ? Value() : Value::integer(value.asInteger());
        if (!value.is(ValueKind::Real))
            return value;
        if (!(std::abs(value.asReal()) < 0x1p63))
            throw Error("overflow", fmt::format("{} is too large for an Integer", toText(value)),
                        "keep it a Real");
        return Value::integer(static_cast<std::int64_t>(value.asReal()));
    });
}

Native asUnlimitedNaturals() {
    return mappingEach([](const Value& value) {
        if (!value.is(ValueKind::Integer))
            return value;
        return value.asInteger() < 0 ? Value() : Value::natural(value.asInteger());
    });
}

Native withoutRepeats() {
    const auto function = [](Call& call) {
        if (call[0].isSurelyDistinct()) {
            call.result() = call[0];
            return;
        }
        using Entry = std::pair<const Value* const, const Value*>;
        std::unordered_map<const Value*, const Value*, ValueHash, ValueEquality, HeapAllocator<Entry>> last(
            call.heap());
        for (const Value& value : call[0].items())
            last[&value] = &value;
        for (const Value& value : call[0].items())
            if (last[&value] == &value)
                call.result().append(call.heap(), value);
    };
    return {.function = function, .rule = StaticRule::Selects};
}

Native valueAt(int first) {
    const auto function = [first](Call& call) {
        if (call[1].empty() || call.integer(1) < first)
            return;
        if (const auto index = static_cast<std::size_t>(call.integer(1) - first); index < call[0].size())
            call.result() = call[0].items()[index];
    };
    return {.function = function, .rule = StaticRule::Selects, .unselected = 0b10};
}

Native withValueAt(int first, bool takes) {
    const auto function = [first, takes](Call& call) {
        const std::int64_t position = call.integer(1);
        const std::size_t size = call[0].size();
        if (position < first || std::cmp_greater(position - first, size))
            throw Error(
                "domain-error",
                fmt::format("nothing can be assigned at index {} of a sequence of {}", position, size),
                fmt::format("use an index from {} to {}; the last of those adds a value", first,
                            size + first));
        const auto index = static_cast<std::size_t>(position - first);
        Value item = call[2];
        Value& values = call.result() = takes ? call.take(0) : call[0];
        values.splice(call.heap(), index, index < size ? 1 : 0, std::move(item));
    };
    return {.function = function, .rule = StaticRule::Selects, .unselected = 0b10};
}

Native awaitsConstruction(const Element& type, bool claims) {
    return {[&type, claims](Call& call) {
        auto& done = call.world().state<Constructions>(call.heap()).done;
        const Constructions::Key key{call.object(0).serial(), &type};
        call.result() = Value::boolean(claims ? done.insert(key).second : !done.contains(key));
    }};
}

Native missingReturn(const Element& behavior) {
    return {[&behavior](Call& /*call*/) {
        throw Error("missing-output",
                    fmt::format("'{}' has come to its end without returning a value", behavior.label()),
                    "return one on every path, or give its result the multiplicity [0..1]");
    }};
}

} // namespace fumlvm::alf
