#include "vm/model/uml.h"
#include "vm/native/registry.h"

#include <doctest/doctest.h>

#include <algorithm>

using namespace fumlvm;

TEST_CASE("sequences that share storage behave as separate vectors do") {
    Heap heap;
    Random random(1);
    std::vector<std::pair<Value, std::vector<std::string>>> all(8);
    for (int round = 0; round < 3000; ++round) {
        auto [value, expected] = all[random.below(all.size())];
        const auto& [other, otherExpected] = all[random.below(all.size())];
        if (const std::uint64_t choice = random.below(4); choice == 0 && expected.size() < 50) {
            value.append(heap, other);
            expected.insert(expected.end(), otherExpected.begin(), otherExpected.end());
        } else if (choice == 1) {
            const std::size_t last = random.below(expected.size() + 1);
            const std::size_t first = random.below(last + 1);
            value = value.slice(heap, first, last);
            expected.resize(last);
            expected.erase(expected.begin(), expected.begin() + static_cast<std::ptrdiff_t>(first));
        } else {
            expected.push_back(std::to_string(round));
            value.append(heap, Value::string(heap, expected.back()));
        }
        all[random.below(all.size())] = {value, expected};
        for (const auto& [kept, texts] : all)
            REQUIRE(std::ranges::equal(kept.items(), texts, {}, &Value::asString));
    }
}

TEST_CASE("Strings that share a buffer behave as separate ones do") {
    Heap heap;
    Random random(3);
    const std::string start(300, 'a');
    std::vector all(4, std::pair(Value::string(heap, start), start));
    for (int round = 0; round < 1000; ++round) {
        const auto& [value, text] = all[random.below(all.size())];
        // A piece of itself, so that what is read and what is written lie in one buffer.
        const std::string_view more =
            random.below(100) == 0 ? "é" : value.asString().substr(0, random.below(20));
        std::pair longer(value.followedBy(heap, more), text + std::string(more));
        all[random.below(all.size())] = std::move(longer);
        for (const auto& [kept, expected] : all) {
            REQUIRE(kept.asString() == expected);
            REQUIRE(kept.isAscii() == (expected.find("é") == std::string::npos));
        }
    }
}

TEST_CASE("a queue, a stack and a growing String are seldom copied") {
    Heap heap;
    Value queue;
    Value stack;
    Value text = Value::string(heap, std::string(1000, 'a'));
    for (int i = 0; i < 1000; ++i) {
        queue.append(heap, Value::integer(i));
        stack.append(heap, Value::integer(i));
    }
    int copies = 0;
    for (int i = 1000; i < 5000; ++i) {
        const Value* second = &queue.items()[1];
        const Value* bottom = stack.items().data();
        const char* first = text.asString().data();
        queue = queue.slice(heap, 1, queue.size());
        queue.append(heap, Value::integer(i));
        stack = stack.slice(heap, 0, stack.size() - 1);
        stack.append(heap, Value::integer(i));
        text = text.followedBy(heap, "b");
        if (second != queue.items().data() || bottom != stack.items().data() ||
            first != text.asString().data())
            ++copies;
    }
    CHECK(copies < 20);
    CHECK(toText(queue.slice(heap, 0, 2)) == "[4000, 4001]");
    CHECK(toText(stack.slice(heap, 998, 1000)) == "[998, 4999]");
    CHECK(text.asString() == std::string(1000, 'a') + std::string(4000, 'b'));
}

TEST_CASE("a very long chain of data values is compared and freed without recursion") {
    Registry registry;
    const Type type({&registry.addType({.owner = "Test", .name = "Cell", .attributes = "next"})});
    Heap heap;
    const auto chain = [&](std::int64_t end) {
        Value head = Value::integer(end);
        for (int i = 0; i < 200'000; ++i) {
            Value cell = DataValue::make(heap, type);
            cell.as<DataValue>().slots()[0] = std::move(head);
            head = std::move(cell);
        }
        return head;
    };
    CHECK(equal(chain(1), chain(1)));
    CHECK_FALSE(equal(chain(1), chain(2)));
    CHECK(toText(chain(1)).size() < 1000);
}

TEST_CASE("a heap reuses what is freed, and refuses to pass its limit") {
    Heap heap(1U << 17U);
    for (int i = 0; i < 100'000; ++i)
        Value::string(heap, "short-lived");
    CHECK_THROWS_AS(Value::string(heap, std::string(1U << 17U, 'x')), Error);
}

TEST_CASE("a declaration gives a library element its ids, parameters and spellings") {
    Registry registry;
    const Element& function = registry.addFunction({"A::B",
                                                    "Find",
                                                    "list[*], key: String, return index: Integer[0..1]",
                                                    "find older-find",
                                                    "find",
                                                    "",
                                                    {}});
    CHECK(registry.library().published("older-find") == &function);
    CHECK(function.qualifiedName() == "A::B::Find");
    CHECK(multiplicityOf(*inputsOf(function).at(0)).upper == Multiplicity::unlimited);
    CHECK(inputsOf(function).at(1)->ref("type") == registry.type("String"));
    CHECK(multiplicityOf(*outputsOf(function).at(0)).lower == 0);
    CHECK(registry.spelt("find").at(0)->accepts.at(1) == sortOf(ValueKind::String));
    CHECK_THROWS_AS(registry.bind(function, {}), Error);
}

TEST_CASE("a queue keeps its order while it grows, wherever its ring has wrapped round") {
    Heap heap;
    Fifo<Value> queue(heap);
    std::int64_t pushed = 0;
    std::int64_t popped = 0;
    for (int round = 0; round < 2000; ++round) {
        for (int i = 0; i < 3; ++i)
            queue.push(Value::string(heap, std::to_string(pushed++)));
        for (int i = 0; i < 2; ++i)
            REQUIRE(queue.pop().asString() == std::to_string(popped++));
    }
    CHECK(queue.size() == 2000);
}
