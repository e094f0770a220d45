#include "vm/model/model.h"
#include "vm/runtime/world.h"

#include <doctest/doctest.h>

#include <algorithm>
#include <numeric>

using namespace fumlvm;

namespace {

using Numbers = std::vector<std::int64_t>;

Value listOfNumbers(Heap& heap, const Numbers& numbers) {
    Value list;
    for (const std::int64_t number : numbers)
        list.append(heap, Value::integer(number));
    return list;
}

Numbers numbersOfList(const Value& list) {
    Numbers numbers;
    for (const Value& item : list.items())
        numbers.push_back(item.asInteger());
    return numbers;
}

Numbers countingTo(std::size_t count) {
    Numbers numbers(count);
    std::iota(numbers.begin(), numbers.end(), 1);
    return numbers;
}

/// A sequence, and the vector that it must behave as.
struct Mirrored {
    void splice(Heap& heap, std::size_t first, std::size_t removed, const Numbers& inserted) {
        list.splice(heap, first, removed, listOfNumbers(heap, inserted));
        const auto at = numbers.begin() + static_cast<std::ptrdiff_t>(first);
        numbers.insert(numbers.erase(at, at + static_cast<std::ptrdiff_t>(removed)), inserted.begin(),
                       inserted.end());
    }

    void changeAtRandom(Heap& heap, Random& random) {
        const auto number = static_cast<std::int64_t>(random.below(400)) - 20;
        const std::size_t size = numbers.size();
        const std::size_t taken = std::min<std::size_t>(random.below(size > 90 ? 5 : 2), size);
        const Numbers added(random.below(3), number);
        switch (random.below(size == 0 ? 2 : 16)) {
        case 0: list.push(heap, Value::integer(number)); return numbers.push_back(number);
        case 1: list.append(heap, Value::integer(number)); return numbers.push_back(number);
        case 2:
        case 3: return splice(heap, 0, taken, added);
        case 4:
        case 5: return splice(heap, size - taken, taken, added);
        case 6: return random.below(20) == 0 ? splice(heap, random.below(size), 1, added) : void();
        case 7:
            list.convertItems(heap, &heap,
                              [](const Value& item) { return Value::integer(std::abs(item.asInteger())); });
            std::ranges::transform(numbers, numbers.begin(), [](std::int64_t n) { return std::abs(n); });
            return;
        case 8:
            if (random.below(10) == 0) {
                list.remove(heap, Value::integer(number));
                std::erase(numbers, number);
            }
            return;
        default: return splice(heap, random.below(size), 1, {number});
        }
    }

    Value list;
    Numbers numbers;
};

} // namespace

TEST_CASE("edits of long sequences leave their copies as they were") {
    Heap heap;
    Random random(7);
    Mirrored edited{listOfNumbers(heap, countingTo(80)), countingTo(80)};
    std::vector<Mirrored> copies(6, edited);
    for (int round = 0; round < 20'000; ++round) {
        edited.changeAtRandom(heap, random);
        for (int search = 0; search < 4; ++search) {
            const auto wanted = static_cast<std::int64_t>(random.below(400));
            REQUIRE(std::cmp_equal(edited.list.indexOf(Value::integer(wanted)),
                                   std::ranges::find(edited.numbers, wanted) - edited.numbers.begin()));
        }
        Mirrored& copy = copies[random.below(copies.size())];
        if (const std::uint64_t choice = random.below(100); choice < 20) {
            copy = edited;
        } else if (choice < 25) {
            REQUIRE(numbersOfList(copy.list) == copy.numbers);
        } else if (choice == 25) {
            std::swap(copy, edited);
        } else if (choice == 26 && copy.numbers.size() < 40) {
            edited.list.push(heap, copy.list);
            edited.numbers.insert(edited.numbers.end(), copy.numbers.begin(), copy.numbers.end());
        }
        REQUIRE(numbersOfList(edited.list) == edited.numbers);
    }
}

TEST_CASE("a sequence is edited where it lies while a copy is held, in bounded memory") {
    Heap heap(std::size_t{1} << 20U);
    const Value original = listOfNumbers(heap, countingTo(1000));
    Value list = original;
    list.replaceItem(heap, 0, Value::integer(0));
    const Value early = list;
    int moves = 0;
    for (std::int64_t round = 0; round < 50'000; ++round) {
        const Value stale = list;
        const Value* before = list.items().data();
        list.splice(heap, 999, 1, {});
        list.push(heap, Value::integer(round));
        moves += list.items().data() == before ? 0 : 1;
    }
    CHECK(moves < 200);
    CHECK(numbersOfList(original) == countingTo(1000));
    CHECK(early.items().back().asInteger() == 1000);
}

TEST_CASE("a sequence is said to have no value twice only if that is so") {
    Heap heap;
    Random random(11);
    Mirrored queue{listOfNumbers(heap, countingTo(60)), countingTo(60)};
    int sure = 0;
    for (std::int64_t round = 100; round < 5000; ++round) {
        const std::int64_t number = random.below(200) == 0 ? queue.numbers[random.below(60)] : round;
        if (random.below(4) == 0) {
            queue.splice(heap, random.below(60), 1, {number});
        } else {
            queue.splice(heap, 0, 1, {});
            queue.splice(heap, 59, 0, {number});
        }
        if (queue.list.isSurelyDistinct()) {
            ++sure;
            REQUIRE(std::set(queue.numbers.begin(), queue.numbers.end()).size() == 60);
        }
    }
    CHECK(sure > 2000);
}

TEST_CASE("a long association end reads the same however its links came and went") {
    Model model;
    Element& root = model.addRoot(model.addDocument("test.uml"), Metaclass::Model, "Links");
    const Association association{&root,
                                  {&model.add(root, "ownedEnd", Metaclass::Property, "hub"),
                                   &model.add(root, "ownedEnd", Metaclass::Property, "item")}};
    World world;
    Links& links = world.links();
    const Value hub = Value::integer(0);
    Random random(3);
    Numbers expected;
    for (std::int64_t round = 1; round < 5000; ++round) {
        const std::size_t size = expected.size();
        const bool adds = size < 2 || random.below(120) > size;
        const std::size_t last = adds ? size : size - 1;
        const std::size_t at = random.below(30) == 0 ? random.below(last + 1) : random.below(2) * last;
        Link* link = size == 0 ? nullptr : links.find(*association.ends[0], hub)->first;
        for (std::size_t i = 0; i < at; ++i)
            link = link->ends()[0].next;
        if (const Value item = Value::integer(round); adds) {
            links.create(association, std::array{&hub, &item}, std::array<Link*, 2>{link, nullptr});
            expected.insert(expected.begin() + static_cast<std::ptrdiff_t>(at), round);
        } else {
            links.destroy(*link);
            expected.erase(expected.begin() + static_cast<std::ptrdiff_t>(at));
        }
        if (random.below(4) == 0)
            REQUIRE(numbersOfList(links.valuesAt(*links.find(*association.ends[0], hub), 1)) == expected);
    }
}
