#include "library/alf/alf.h"

#include "tests/library/foundation/bench.h"
#include "vm/xmi/compiled_alf.h"

namespace fumlvm {
namespace {

struct Alf : Bench {
    explicit Alf(const std::string& package = "SequenceFunctions") {
        registerAlf(registry);
        prefix = "Alf-Library-PrimitiveBehaviors-" + package + "-";
    }
};

TEST_CASE_FIXTURE(Alf, "a position out of range reads nothing and changes nothing, without a warning") {
    const Value seq = list({4, 5, 6});
    CHECK(run("At", {seq, integer(3)}) == "6");
    for (const std::int64_t outside : {std::numeric_limits<std::int64_t>::min(), std::int64_t{0},
                                       std::int64_t{5}, std::numeric_limits<std::int64_t>::max()}) {
        CHECK(run("At", {seq, integer(outside)}) == "[]");
        CHECK(run("IncludeAt", {seq, integer(outside), integer(9)}) == "[4, 5, 6]");
        CHECK(run("ExcludeAt", {seq, integer(outside)}) == "[4, 5, 6]");
        CHECK(run("ReplacingAt", {seq, integer(outside), integer(9)}) == "[4, 5, 6]");
    }
    CHECK(run("ReplacingAt", {seq, integer(4), integer(9)}) == "[4, 5, 6]");
    CHECK(run("Subsequence", {seq, integer(-1), integer(2)}) == "[4, 5]");
    CHECK(run("Subsequence", {seq, integer(3), integer(2)}) == "[]");
    CHECK(run("IndexOf", {seq, integer(7)}) == "[]");
    CHECK(run("Last", {Value()}) == "[]");
    CHECK(world.diagnostics.empty());
}

TEST_CASE_FIXTURE(Alf, "sequences are changed by copying") {
    const Value seq = list({1, 2, 1});
    CHECK(run("Including", {seq, integer(7)}) == "[1, 2, 1, 7]");
    CHECK(run("Including", {seq, integer(8)}) == "[1, 2, 1, 8]");
    CHECK(run("IncludeAt", {seq, integer(4), integer(9)}) == "[1, 2, 1, 9]");
    CHECK(run("IncludeAt", {Value(), integer(1), integer(9)}) == "9");
    CHECK(run("IncludeAllAt", {seq, integer(2), list({8, 9})}) == "[1, 8, 9, 2, 1]");
    CHECK(run("Excluding", {seq, integer(1)}) == "2");
    CHECK(run("ExcludingOne", {seq, integer(1)}) == "[2, 1]");
    CHECK(run("Replacing", {seq, integer(1), integer(3)}) == "[3, 2, 3]");
    CHECK(run("ReplacingOne", {seq, integer(1), integer(3)}) == "[3, 2, 1]");
    CHECK(run("ReplacingAt", {seq, integer(2), Value()}) == "[1, 1]");
    CHECK(toText(seq) == "[1, 2, 1]");
}

TEST_CASE_FIXTURE(Alf, "sequences act as sets") {
    CHECK(run("Intersection", {list({1, 2, 3, 2}), list({2, 3})}) == "[2, 3, 2]");
    CHECK(run("Difference", {list({1, 2, 3, 1}), list({2, 3})}) == "[1, 1]");
    CHECK(run("ToOrderedSet", {list({3, 1, 3, 2, 1})}) == "[3, 1, 2]");
    CHECK(run("IncludesAll", {list({1, 2}), list({2, 2})}) == "true");
    CHECK(run("ExcludesAll", {list({1, 2}), list({3, 2})}) == "false");
    CHECK(run("Count", {list({1, 2, 1}), integer(1)}) == "2");
    CHECK(run("Includes", {text("a"), text("a")}) == "true");
}

TEST_CASE_FIXTURE(Alf, "growing a sequence shares its storage") {
    Value seq = list({1, 2});
    int moves = 0;
    for (int i = 0; i < 1000; ++i) {
        const Value longer = results("Including", {seq, integer(i)})[0];
        moves += longer.items().data() != seq.items().data();
        seq = longer;
    }
    CHECK(seq.size() == 1002);
    CHECK(moves <= 10);
}

TEST_CASE("a BitString has 64 bits") {
    Alf alf("BitStringFunctions");
    const auto run = [&](const std::string& id, std::int64_t b, std::int64_t n) {
        return alf.run(id, {Value::integer(b), Value::integer(n)});
    };
    CHECK(run("amp", 12, 10) == "8");
    CHECK(run("bar", 12, 10) == "14");
    CHECK(run("caret", 12, 10) == "6");
    CHECK(run("ltlt", 3, 2) == "12");
    CHECK(run("ltlt", 3, 64) == "0");
    CHECK(run("ltlt", 3, -1) == "3");
    CHECK(run("gtgt", -8, 100) == "-1");
    CHECK(run("gtgtgt", -1, 60) == "15");
    CHECK(run("IsSet", -1, 63) == "true");
    CHECK(run("IsSet", -1, 64) == "false");
    CHECK(alf.run("ToHexString", {Value::integer(255)}) == "\"ff\"");
}

TEST_CASE_FIXTURE(Alf, "Integers pass the tests that casts to BitString and Natural make") {
    CHECK(isInstanceOf(integer(-1), *registry.type("BitString")));
    CHECK(isInstanceOf(integer(0), *registry.type("Natural")));
    CHECK_FALSE(isInstanceOf(integer(-1), *registry.type("Natural")));
    CHECK_FALSE(isInstanceOf(real(1), *registry.type("BitString")));
}

TEST_CASE("ToNatural reads Alf's literals") {
    Alf alf("IntegerFunctions");
    for (const char* literal : {"1_0", "0b1010", "0XA", "012"})
        CHECK(alf.run("ToNatural", {alf.text(literal)}) == "10");
    for (const char* wrong : {"", "0x", "09", "-1"})
        CHECK(alf.refusal("ToNatural", {alf.text(wrong)}) == "domain-error");
}

TEST_CASE_FIXTURE(Alf, "a failed assertion shows its label and both values") {
    prefix = "";
    CHECK(run("_8kE3oIgUEeKtquXykzQHVw", {text("sum"), integer(3), integer(3)}) == "[]");
    CHECK_THROWS_WITH(results("_8kE3oIgUEeKtquXykzQHVw", {text("sum"), integer(3), integer(4)}),
                      "sum: 3 is not 4");
    CHECK(run("_-Y3PAIgUEeKtquXykzQHVw", {text("order"), list({1, 2}), list({2, 1})}) == "assertion-failed");
    CHECK(run("_9tk2UIgUEeKtquXykzQHVw", {text("no"), Value::boolean(true)}) == "assertion-failed");
}

TEST_CASE_FIXTURE(Alf, "a collection function has the ids of both editions of the library") {
    for (const char* package :
         {"Alf-Library-CollectionFunctions-", "Alf-Library-PrimitiveBehaviors-CollectionFunctions-"}) {
        prefix = package;
        CHECK(run("including", {list({4, 5}), integer(6)}) == "[4, 5, 6]");
        const std::vector<Value> changed = results("add", {list({4}), integer(7)});
        REQUIRE(changed.size() == 2);
        CHECK(toText(changed[0]) == "[4, 7]");
        CHECK(toText(changed[1]) == "[4, 7]");
    }
}

TEST_CASE_FIXTURE(Alf, "what a compiled model calls of a collection is found among the built-in classes") {
    const auto behind = [&](const std::string& id) {
        const Element* found =
            xmi::collectionBehind(registry.library(), "Alf-Library-CollectionClasses-" + id);
        return found ? found->qualifiedName() : "nothing";
    };
    CHECK(behind("Impl-ListImpl") == "Alf::Library::CollectionClasses::List");
    CHECK(behind("Impl-ListImpl-size") == "Alf::Library::CollectionClasses::Collection::size");
    CHECK(behind("Impl-MapImpl-keys") == "Alf::Library::CollectionClasses::Map::keySequence");
    CHECK(behind("Impl-ListImpl-shuffle") == "nothing");
    CHECK(behind("Impl-TreeImpl") == "nothing");
}

} // namespace
} // namespace fumlvm
