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
