#include "vm/languages/expression/natives.h"

#include "vm/runtime/structured.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <list>
#include <numeric>

namespace fumlvm::expression {
namespace {

bool holdsBetween(const Call& outer, const Native& relation, const Value& a, const Value& b) {
    const Value result = resultOf(outer, relation, std::array{a, b});
    return result.is(ValueKind::Boolean) && result.asBoolean();
}

bool isNameOf(const Value& name, const Value& literal) {
    return name.is(ValueKind::String) && literal.is(ValueKind::Literal) &&
           name.asString() == literal.asLiteral().name();
}

bool isSame(const Call& call, const Overloads& overloads, const Value& a, const Value& b) {
    if (a.is(ValueKind::Integer) && b.is(ValueKind::Integer))
        return a.asInteger() == b.asInteger();
    for (const NativeBehavior* overload : overloads) {
        const std::vector<Sorts>& accepts = overload->accepts;
        if (accepts.size() == 2 && (accepts[0] & sortOf(a)) != 0 && (accepts[1] & sortOf(b)) != 0)
            return holdsBetween(call, overload->native, a, b);
    }
    return equal(a, b) || isNameOf(a, b) || isNameOf(b, a);
}

std::size_t checkedPosition(const Call& call, std::int64_t origin) {
    const std::int64_t position = call.integer(1);
    if (position < origin || std::cmp_greater_equal(position - origin, call[0].size()))
        throw Error("domain-error",
                    fmt::format("there is no position {} in a sequence of {}", position, call[0].size()),
                    fmt::format("here, positions in square brackets count from {}", origin));
    return static_cast<std::size_t>(position - origin);
}

Native changingEach(ValueKind into, Value (*change)(const Call&, const Value&)) {
    return {.function =
                [=](Call& call) {
                    call.result() = call[0];
                    call.result().convertItems(call.heap(), reinterpret_cast<const void*>(change),
                                               [&](const Value& value) { return change(call, value); });
                },
            .rule = StaticRule::Selects,
            .fastPath = {FastPath::Kind::Keep, into}};
}

Value asInteger(const Call& call, const Value& value) {
    if (value.is(ValueKind::Native)) {
        if (const std::optional<std::int64_t> whole = value.as<NativeValue>().toInteger(call))
            return Value::integer(*whole);
    } else if (!value.is(ValueKind::Real)) {
        return value;
    } else if (const double number = value.asReal();
               number == std::trunc(number) && std::abs(number) < 0x1p63) {
        return Value::integer(static_cast<std::int64_t>(number));
    }
    throw Error("type-mismatch", fmt::format("an Integer is needed, but {} is not one", toText(value)),
                value.is(ValueKind::Real)
                    ? "use floor or round, or div in place of '/'"
                    : "divide a quantity by one of its dimension, and use floor or round");
}

Value asIntegerIfWhole(const Call& call, const Value& value) {
    const bool mayBe = value.is(ValueKind::Native) && value.as<NativeValue>().isExact();
    const std::optional<std::int64_t> whole = mayBe ? value.as<NativeValue>().toInteger(call) : std::nullopt;
    return whole ? Value::integer(*whole) : value;
}

Value asReal(const Call& /*call*/, const Value& value) {
    return value.is(ValueKind::Integer) ? Value::real(static_cast<double>(value.asInteger())) : value;
}

bool isOfKind(const Value& value, const Element& classifier, bool directly) {
    const bool isOclReal = !directly && value.is(ValueKind::Integer) &&
                           classifier.is(Metaclass::PrimitiveType) && classifier.name() == "Real";
    return isOclReal || isInstanceOf(value, classifier, directly);
}

} // namespace

Value resultOf(const Call& outer, const Native& native, std::span<const Value> arguments) {
    static constexpr std::array<std::uint32_t, 2> both{0, 1};
    Value result;
    Call call(outer.world(), outer.site(), arguments.data(), std::span(both).first(arguments.size()),
              &result);
    native.function(call);
    return result;
}

Native equality(Overloads overloads) {
    const auto compare = [overloads = std::move(overloads)](Call& call) {
        call.result() = Value::boolean(
            std::ranges::equal(call[0].items(), call[1].items(), [&](const Value& a, const Value& b) {
                return isSame(call, overloads, a, b);
            }));
    };
    return {.function = compare,
            .rule = StaticRule::BySpecimen,
            .total = true,
            .fastPath = {FastPath::Kind::SameIntegers}};
}

Native occurrences(Overloads overloads) {
    const auto count = [overloads = std::move(overloads)](Call& call) {
        call.result() = Value::integer(
            std::ranges::count_if(call[0].candidatesFor(call[1], true),
                                  [&](const Value& item) { return isSame(call, overloads, item, call[1]); }));
    };
    return {.function = count, .rule = StaticRule::BySpecimen, .total = true};
}

Native range() {
    return {[](Call& call) {
        constexpr std::uint64_t longest = 100'000'000;
        const std::int64_t first = call.integer(0);
        const std::int64_t last = call.integer(1);
        if (last < first)
            return;
        const std::uint64_t span = static_cast<std::uint64_t>(last) - static_cast<std::uint64_t>(first);
        if (span >= longest)
            throw Error("limit",
                        fmt::format("the range {}..{} has more than {} values", first, last, longest),
                        "count with a for loop");
        for (std::int64_t i = 0; i <= last - first; ++i)
            call.result().append(call.heap(), Value::integer(first + i));
    }};
}

Native boundOfRange() {
    return {.function = [](Call& call) { call.result() = Value::integer(call.integer(0)); }, .total = true};
}

Native requireFraction(std::string unit) {
    return {[unit = std::move(unit)](Call& call) {
        if (std::abs(call.real(0)) >= 1)
            throw Error("domain-error",
                        fmt::format("the part {} is not less than 1 {}", toText(call[1]), unit),
                        "write the larger unit first, as in 5 ft 3 in, or put an operator between the parts");
    }};
}

Native itemAt(std::int64_t origin) {
    return {
        .function = [origin](Call& call) { call.result() = call[0].items()[checkedPosition(call, origin)]; },
        .rule = StaticRule::Selects,
        .total = true,
        .unselected = 0b10};
}

Native withItemAt(std::int64_t origin) {
    const auto replace = [origin](Call& call) {
        const std::size_t position = checkedPosition(call, origin);
        call.result() = call[0];
        call.result().splice(call.heap(), position, 1, call[2]);
    };
    return {.function = replace, .rule = StaticRule::Selects, .unselected = 0b10};
}

Native sortByKeys(Native less) {
    const auto sort = [less = std::move(less)](Call& call) {
        const std::span<const Value> keys = call[1].items();
        if (keys.size() != call[0].size())
            throw Error("type-mismatch", "sortedBy needs exactly one key for each value");
        std::list<std::size_t> order(keys.size());
        std::iota(order.begin(), order.end(), 0);
        // A merge sort is stable, and stays in bounds even if the relation is no strict order.
        order.sort([&](std::size_t a, std::size_t b) { return holdsBetween(call, less, keys[a], keys[b]); });
        for (const std::size_t position : order)
            call.result().append(call.heap(), call[0].items()[position]);
    };
    return {.function = sort, .rule = StaticRule::Selects, .unselected = 0b10};
}

Native isInstance(Elements classifiers, bool directly) {
    const auto test = [classifiers = std::move(classifiers), directly](Call& call) {
        call.result() = Value::boolean(std::ranges::any_of(classifiers, [&](const Element* classifier) {
            return isOfKind(call[0], *classifier, directly);
        }));
    };
    return {.function = test, .rule = StaticRule::Inspects, .total = true};
}

Native cast(const Element& classifier) {
    const auto check = [&classifier](Call& call) {
        for (const Value& value : call[0].items())
            if (!isOfKind(value, classifier, false))
                throw Error("type-mismatch",
                            fmt::format("{} is no {}", describeKind(value), classifier.label()),
                            "test it with oclIsKindOf first");
        call.result() = call[0];
    };
    return {.function = check, .rule = StaticRule::Selects};
}

Native toReals() {
    return changingEach(ValueKind::Real, asReal);
}

Native toIntegers() {
    return changingEach(ValueKind::Integer, asInteger);
}

Native wholeToIntegers() {
    return changingEach(ValueKind::Integer, asIntegerIfWhole);
}

Native clock() {
    return {.function = [](Call& call) { call.result() = Value::real(call.world().now); }, .total = true};
}

Native missingFeature(std::string name) {
    return {[name = std::move(name)](Call& call) {
        throw Error("type-mismatch", fmt::format("'{}' is not a feature of {}", name, describeKind(call[0])),
                    "check the type of what stands before the point");
    }};
}

} // namespace fumlvm::expression
