#include "tests/library/foundation/bench.h"

namespace fumlvm {
namespace {

constexpr std::int64_t largest = std::numeric_limits<std::int64_t>::max();
constexpr std::int64_t smallest = std::numeric_limits<std::int64_t>::min();

TEST_CASE_FIXTURE(Bench, "Integer division truncates, and the remainder has the dividend's sign") {
    CHECK(run("IntegerFunctions-Div", {integer(-7), integer(2)}) == "-3");
    CHECK(run("IntegerFunctions-Mod", {integer(-7), integer(2)}) == "-1");
    CHECK(run("IntegerFunctions-Mod", {integer(smallest), integer(-1)}) == "0");
    CHECK(run("IntegerFunctions-divide", {integer(7), integer(2)}) == "3.5");
}

TEST_CASE_FIXTURE(Bench, "a result that does not fit is a fault") {
    CHECK(run("IntegerFunctions-plus", {integer(largest), integer(1)}) == "overflow");
    CHECK(run("IntegerFunctions-minus", {integer(smallest), integer(1)}) == "overflow");
    CHECK(run("IntegerFunctions-times", {integer(1LL << 32), integer(1LL << 31)}) == "overflow");
    CHECK(run("IntegerFunctions-Div", {integer(smallest), integer(-1)}) == "overflow");
    CHECK(run("IntegerFunctions-Abs", {integer(smallest)}) == "overflow");
    CHECK(run("RealFunctions-times", {real(1e200), real(1e200)}) == "overflow");
    CHECK(run("RealFunctions-Floor", {real(0x1p63)}) == "overflow");
}

TEST_CASE_FIXTURE(Bench, "where a function is not defined it gives no value and warns") {
    CHECK(refusal("IntegerFunctions-Div", {integer(1), integer(0)}) == "division-by-zero");
    CHECK(refusal("IntegerFunctions-Mod", {integer(1), integer(0)}) == "division-by-zero");
    CHECK(refusal("RealFunctions-divide", {real(1), real(0)}) == "division-by-zero");
    CHECK(refusal("RealFunctions-Inv", {real(0)}) == "division-by-zero");
    CHECK(refusal("IntegerFunctions-ToInteger", {text("1x")}) == "domain-error");
    CHECK(refusal("RealFunctions-ToReal", {text("nan")}) == "domain-error");
    CHECK(refusal("BooleanFunctions-ToBoolean", {text("yes")}) == "domain-error");
    CHECK(refusal("IntegerFunctions-ToUnlimitedNatural", {integer(-1)}) == "domain-error");
    CHECK(refusal("ListFunctions-ListGet", {list({1, 2}), integer(3)}) == "domain-error");
    CHECK(refusal("ListFunctions-ListGet", {list({1, 2}), integer(0)}) == "domain-error");
    CHECK(refusal("StringFunctions-Substring", {text("ab"), integer(2), integer(3)}) == "domain-error");
    CHECK(refusal("StringFunctions-Substring", {text("ab"), integer(2), integer(1)}) == "domain-error");
}

TEST_CASE_FIXTURE(Bench, "Round takes halves up, under both its ids") {
    CHECK(run("RealFunctions-Round", {real(2.5)}) == "3");
    CHECK(run("RealFunctions-Floor-Round", {real(-2.5)}) == "-2");
    CHECK(run("RealFunctions-Round", {real(0.49999999999999994)}) == "0");
    CHECK(run("RealFunctions-Floor", {real(-2.5)}) == "-3");
    CHECK(run("RealFunctions-ToInteger", {real(-2.5)}) == "-2");
}

TEST_CASE_FIXTURE(Bench, "* is above every natural number") {
    const Value star = Value::natural(Value::unlimited);
    CHECK(run("UnlimitedNaturalFunctions-lt", {Value::natural(largest), star}) == "true");
    CHECK(run("UnlimitedNaturalFunctions-lt", {star, star}) == "false");
    CHECK(run("UnlimitedNaturalFunctions-Max", {Value::natural(3), star}) == "*");
    CHECK(run("UnlimitedNaturalFunctions-Min", {star, Value::natural(3)}) == "3");
    CHECK(run("UnlimitedNaturalFunctions-ToUnlimitedNatural", {text("*")}) == "*");
    CHECK(refusal("UnlimitedNaturalFunctions-ToInteger", {star}) == "domain-error");
}

TEST_CASE_FIXTURE(Bench, "the connectives have their truth tables") {
    const auto table = [&](const std::string& name) {
        std::string column;
        for (const bool x : {false, true})
            for (const bool y : {false, true})
                column += run("BooleanFunctions-" + name, {Value::boolean(x), Value::boolean(y)}).front();
        return column;
    };
    CHECK(table("And") == "ffft");
    CHECK(table("Or") == "fttt");
    CHECK(table("Xor") == "fttf");
    CHECK(table("Implies") == "ttft");
}

TEST_CASE_FIXTURE(Bench, "Strings count characters") {
    CHECK(run("StringFunctions-Size", {text("5 µm ≈")}) == "6");
    CHECK(results("StringFunctions-Substring", {text("5 µm ≈"), integer(3), integer(6)})[0].asString() ==
          "µm ≈");
    prefix = "Expressions-Strings-";
    CHECK(run("IndexOf", {text("µ≈x"), text("x")}) == "3");
    CHECK(results("Characters", {text("µ≈x")})[0].size() == 3);
}

TEST_CASE_FIXTURE(Bench, "powers and roots never give NaN or infinity") {
    prefix = "Expressions-";
    CHECK(run("Integers-Power", {integer(-2), integer(63)}) == "-9223372036854775808");
    CHECK(run("Integers-Power", {integer(2), integer(63)}) == "overflow");
    CHECK(run("Integers-Power", {integer(2), integer(-2)}) == "0.25");
    CHECK(run("Integers-Power", {integer(0), integer(-1)}) == "division-by-zero");
    CHECK(run("Reals-Power", {real(-8), real(0.5)}) == "domain-error");
    CHECK(run("Reals-Sqrt", {real(-1)}) == "domain-error");
    CHECK(run("Reals-Log", {integer(0)}) == "domain-error");
    CHECK(run("Reals-Asin", {integer(2)}) == "domain-error");
    CHECK(run("Reals-Exp", {integer(1000)}) == "overflow");
}

TEST_CASE_FIXTURE(Bench, "moliz's ids reach the same functions") {
    prefix = "";
    CHECK(run("_RYCfAP5nEeKhOLIPJNigwA", {integer(7), integer(2)}) == "3");
    CHECK(run("_hUXVIN_kEeKxs-T-7hfQjA", {list({4, 5}), integer(2)}) == "5");
    CHECK(run("_f8ZgUP5nEeKhOLIPJNigwA", {list({4, 5}), integer(5)}) == "2");
    CHECK(run("_f8ZgUP5nEeKhOLIPJNigwA", {list({4, 5}), integer(6)}) == "0");
}

template <class Number>
Value inlined(Intrinsic intrinsic, Number x, Number y, Value (*make)(Number)) {
    switch (intrinsic) {
    case Intrinsic::Add: return make(x + y);
    case Intrinsic::Subtract: return make(x - y);
    case Intrinsic::Multiply: return make(x * y);
    case Intrinsic::Divide: return make(x / y);
    case Intrinsic::Remainder: return make(static_cast<Number>(std::int64_t(x) % std::int64_t(y)));
    case Intrinsic::Less: return Value::boolean(x < y);
    case Intrinsic::LessOrEqual: return Value::boolean(x <= y);
    case Intrinsic::Greater: return Value::boolean(x > y);
    case Intrinsic::GreaterOrEqual: return Value::boolean(x >= y);
    case Intrinsic::None: break;
    }
    return {};
}

TEST_CASE_FIXTURE(Bench, "each function does what its intrinsics promise") {
    prefix = "";
    int promises = 0;
    for (const Element& element : registry.library().elements()) {
        const NativeBehavior* behavior = registry.find(element);
        if (!behavior)
            continue;
        const std::string id(element.id());
        for (const auto& [x, y] : {std::pair(-7, 2), std::pair(3, 3), std::pair(9, -4)}) {
            if (const Value whole = inlined<std::int64_t>(behavior->native.onIntegers, x, y, integer);
                !whole.empty() && ++promises)
                CHECK(run(id, {integer(x), integer(y)}) == toText(whole));
            if (const Value number = inlined<double>(behavior->native.onReals, x, y, real);
                !number.empty() && ++promises)
                CHECK(run(id, {real(x), real(y)}) == toText(number));
        }
    }
    CHECK(promises == 3 * (9 + 8));
}

TEST_CASE_FIXTURE(Bench, "a long String that is not ASCII reads the same in any order, also as it grows") {
    const std::array<std::string, 4> alphabet{"a", "µ", "≈", "𝄞"};
    Random random(5);
    std::vector<std::string> characters{"µ"};
    std::vector<Value> strings{text("µ")};
    for (int round = 0; round < 2000; ++round) {
        characters.push_back(alphabet[random.below(alphabet.size())]);
        strings.push_back(strings.back().followedBy(world.heap(), characters.back()));
        const std::size_t size = strings.size() - random.below(std::min<std::size_t>(strings.size(), 40));
        const std::size_t index = random.below(size);
        const Value position = integer(static_cast<std::int64_t>(index) + 1);
        REQUIRE(run("StringFunctions-Size", {strings[size - 1]}) == std::to_string(size));
        REQUIRE(results("StringFunctions-Substring", {strings[size - 1], position, position})[0].asString() ==
                characters[index]);
    }
}

} // namespace
} // namespace fumlvm
