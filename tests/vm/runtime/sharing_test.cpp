// Values that share their parts: owning, comparing, hashing and printing them.

#include "vm/native/registry.h"
#include "vm/runtime/printing.h"

#include <doctest/doctest.h>

#include <algorithm>

using namespace fumlvm;

namespace {

/// Makes data values with one attribute, which is unordered.
struct Bags {
    explicit Bags(std::size_t limit = std::size_t{64} << 20U) : heap(limit) {}

    Value bag(Value items) {
        Value made = DataValue::make(heap, type);
        made.as<DataValue>().slots()[0] = std::move(items);
        return made;
    }
    Value both(Value first, const Value& second) {
        first.append(heap, second);
        return first;
    }
    /// A tree with `width` to the power of `depth` leaves, in two boxes for each level.
    Value tower(int depth, std::int64_t leaf, int width = 2) {
        Value top = Value::integer(leaf);
        for (int level = 0; level < depth; ++level) {
            Value items;
            for (int i = 0; i < width; ++i)
                items.append(heap, top);
            top = bag(items);
        }
        return top;
    }

    Registry registry;
    Type type{{&registry.addType({.owner = "Test", .name = "Bag", .attributes = "items"})}};
    Heap heap;
};

/// With the items of each bag sorted, so that equal values have the same text.
std::string sortedText(const Value& value) {
    if (!value.is(ValueKind::Data))
        return toText(value);
    std::vector<std::string> parts;
    for (const Value& item : value.as<DataValue>().slots()[0].items())
        parts.push_back(sortedText(item));
    std::ranges::sort(parts);
    std::string text = "(";
    for (const std::string& part : parts)
        text += part + " ";
    return text + ")";
}

std::string codeOfPrinting(const Value& value) {
    try {
        writeText(value, [](std::string_view /*piece*/) {});
        return "printed";
    } catch (const Error& error) {
        return error.diagnostic().code + ": " + error.diagnostic().remedy;
    }
}

} // namespace

TEST_CASE("whatever is appended to what, all memory comes back") {
    Bags bags(1U << 20U);
    Random random(2);
    for (int round = 0; round < 20'000; ++round) {
        std::vector<Value> all(3, bags.both(Value::integer(1), Value::integer(2)));
        for (int step = 0; step < 12; ++step) {
            const Value other = all[random.below(all.size())];
            Value& target = all[random.below(all.size())];
            if (const std::uint64_t choice = random.below(4); choice == 0)
                target = bags.bag(other);
            else if (choice == 1)
                target = other.slice(bags.heap, random.below(other.size()), other.size());
            else
                target.append(bags.heap, choice == 2 ? bags.bag(bags.bag(other)) : other);
        }
    }
    CHECK(bags.heap.used() <= 1U << 17U);
}

TEST_CASE("appending data values seldom copies the list, even if each is deeper than the last") {
    Bags bags;
    Value history;
    Value tree = Value::integer(0);
    std::size_t copied = 0;
    constexpr std::size_t count = 20'000;
    for (std::size_t i = 0; i < count; ++i) {
        tree = bags.bag(bags.both(tree, Value::integer(1)));
        const Value holder = bags.bag(history);
        const Value* before = history.items().data();
        history.append(bags.heap, tree);
        copied += history.items().data() == before ? 0 : history.size();
    }
    CHECK(copied < 10 * count);
}

TEST_CASE("comparing and hashing take each shared part once") {
    Bags bags;
    CHECK(equal(bags.tower(500, 1), bags.tower(500, 1)));
    CHECK_FALSE(equal(bags.tower(500, 1), bags.tower(500, 2)));
    CHECK(hashOf(bags.tower(500, 1)) == hashOf(bags.tower(500, 1)));
    const auto pair = [&](int a, int b) { return bags.bag(bags.both(bags.tower(80, a), bags.tower(80, b))); };
    CHECK(equal(pair(1, 2), pair(2, 1)));
    CHECK_FALSE(equal(pair(1, 2), pair(2, 2)));

    Value up;
    Value down;
    for (std::int64_t i = 0; i <= 50'000; ++i) {
        up.append(bags.heap, Value::integer(i));
        down.append(bags.heap, Value::natural(50'000 - i));
    }
    CHECK(equal(bags.bag(up), bags.bag(down)));
    CHECK_FALSE(equal(up, down));
}

TEST_CASE("random values are equal just if their sorted texts are") {
    Bags bags;
    Random random(3);
    int equalPairs = 0;
    for (int round = 0; round < 300; ++round) {
        // Twins are built from the same parts in another order, but for a rare slip.
        std::vector<std::pair<Value, Value>> twins{{Value::integer(0), Value::integer(0)},
                                                   {Value::integer(1), Value::integer(1)}};
        for (int level = 0; level < 7; ++level) {
            Value ours;
            Value theirs;
            for (std::uint64_t left = 1 + random.below(level == 2 ? 24 : 6); left > 0; --left) {
                const auto& [a, b] = twins[twins.size() - 1 - random.below(2)];
                const Value twin = random.below(40) == 0 ? twins[0].second : b;
                ours.append(bags.heap, a);
                theirs = random.below(2) == 0 ? bags.both(theirs, twin) : bags.both(twin, theirs);
            }
            twins.emplace_back(bags.bag(ours), bags.bag(theirs));
        }
        const auto& [a, b] = twins.back();
        const bool areEqual = sortedText(a) == sortedText(b);
        equalPairs += areEqual ? 1 : 0;
        REQUIRE(equal(a, b) == areEqual);
        REQUIRE((!areEqual || hashOf(a) == hashOf(b)));
    }
    CHECK(equalPairs > 50);
    CHECK(equalPairs < 250);
}

TEST_CASE("printing shared parts keeps to the limits of the run") {
    Bags bags;
    CHECK(toText(bags.tower(2, 7)) == "Bag(items: [Bag(items: [7, 7]), Bag(items: [7, 7])])");
    CHECK(codeOfPrinting(bags.tower(16, 1, 10)).ends_with("--max-memory"));
    CHECK(excerptOf(bags.tower(16, 1, 10)).size() == 2000 + std::string_view("…").size());

    const Value million = bags.tower(6, 1, 10);
    CHECK(codeOfPrinting(million) == "printed");
    bags.heap.setWorkLimits({.maxSteps = 1000});
    CHECK(codeOfPrinting(million).ends_with("--max-steps"));
    CHECK(codeOfPrinting(bags.tower(4, 1, 10)) == "printed");

    const std::atomic<bool> interrupted = true;
    bags.heap.setWorkLimits({.interrupted = &interrupted});
    CHECK(codeOfPrinting(million).starts_with("interrupted"));
    CHECK(codeOfPrinting(bags.tower(4, 1, 10)) == "printed");
    CHECK_THROWS_AS(equal(bags.tower(500, 1), bags.tower(500, 1)), Error);
}

TEST_CASE("a long String is quoted in pieces without splitting a character") {
    Heap heap;
    std::string text;
    for (int i = 0; i < 5000; ++i)
        text += "é€";
    CHECK(toText(Value::string(heap, text, "\n")) == '"' + text + "\\n\"");
}
