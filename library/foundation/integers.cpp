// IntegerFunctions and UnlimitedNaturalFunctions.

#include "library/foundation/packages.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <cmath>

namespace fumlvm::foundation {
namespace {

[[noreturn]] void overflow(std::string_view computation) {
    throw Error("overflow", fmt::format("{} does not fit into a 64-bit Integer", computation),
                "use Reals for numbers of this size");
}

void giveUnlessOverflowed(Call& call, bool overflowed, std::int64_t result, std::string_view symbol) {
    if (overflowed)
        overflow(fmt::format("{} {} {}", call.integer(0), symbol, call.integer(1)));
    call.result() = Value::integer(result);
}

void addIntegers(Call& call) {
    std::int64_t sum = 0;
    const bool overflowed = __builtin_add_overflow(call.integer(0), call.integer(1), &sum);
    giveUnlessOverflowed(call, overflowed, sum, "+");
}

void subtractIntegers(Call& call) {
    std::int64_t difference = 0;
    const bool overflowed = __builtin_sub_overflow(call.integer(0), call.integer(1), &difference);
    giveUnlessOverflowed(call, overflowed, difference, "-");
}

void multiplyIntegers(Call& call) {
    std::int64_t product = 0;
    const bool overflowed = __builtin_mul_overflow(call.integer(0), call.integer(1), &product);
    giveUnlessOverflowed(call, overflowed, product, "*");
}

std::int64_t negated(std::int64_t x) {
    if (x == std::numeric_limits<std::int64_t>::min())
        overflow(fmt::format("-({})", x));
    return -x;
}

bool hasDivisor(Call& call) {
    const std::int64_t x = call.integer(0);
    if (call.integer(1) == 0)
        warnOfNoValue(call, "division-by-zero", fmt::format("{} is divided by zero", x));
    return call.integer(1) != 0;
}

void quotientOfIntegers(Call& call) {
    if (hasDivisor(call))
        call.result() = Value::integer(call.integer(1) == -1 ? negated(call.integer(0))
                                                             : call.integer(0) / call.integer(1));
}

void remainderOfIntegers(Call& call) {
    if (hasDivisor(call))
        call.result() = Value::integer(call.integer(1) == -1 ? 0 : call.integer(0) % call.integer(1));
}

void divideIntegers(Call& call) {
    if (hasDivisor(call))
        call.result() =
            Value::real(static_cast<double>(call.integer(0)) / static_cast<double>(call.integer(1)));
}

void raiseInteger(Call& call) {
    std::int64_t base = call.integer(0);
    std::int64_t exponent = call.integer(1);
    if (exponent < 0) {
        if (base == 0)
            throw Error("division-by-zero", "zero has no negative power");
        call.result() = Value::real(std::pow(static_cast<double>(base), static_cast<double>(exponent)));
        return;
    }
    std::int64_t power = 1;
    bool overflowed = false;
    for (; exponent > 0 && !overflowed; exponent /= 2)
        overflowed = (exponent % 2 == 1 && __builtin_mul_overflow(power, base, &power)) ||
                     (exponent > 1 && __builtin_mul_overflow(base, base, &base));
    giveUnlessOverflowed(call, overflowed, power, "^");
}

template <class Relation>
void compareIntegers(Call& call) {
    call.result() = Value::boolean(Relation()(call.integer(0), call.integer(1)));
}

void integerFromString(Call& call) {
    if (const std::optional<std::int64_t> number = parseInteger(call.string(0)))
        call.result() = Value::integer(*number);
    else
        warnOfNoValue(call, "domain-error", fmt::format("{} is no Integer", excerptOf(call[0])));
}

void naturalFromInteger(Call& call) {
    if (call.integer(0) >= 0)
        call.result() = Value::natural(call.integer(0));
    else
        warnOfNoValue(call, "domain-error", fmt::format("{} is no UnlimitedNatural", call.integer(0)));
}

constexpr std::string_view integerOperator = "x: Integer, y: Integer, return result: Integer";
constexpr std::string_view integerRelation = "x: Integer, y: Integer, return result: Boolean";

constexpr Function integerFunctions[] = {
    {"+", integerOperator, "+ add", "The sum.", addIntegers, Gives::One, "plus", Intrinsic::Add},
    {"-", integerOperator, "- minus", "The difference.", subtractIntegers, Gives::One, "minus",
     Intrinsic::Subtract},
    {"*", integerOperator, "* mult", "The product.", multiplyIntegers, Gives::One, "times",
     Intrinsic::Multiply},
    // The standard's file misspells these parameters' ids.
    {"/",
     "x: Integer #rimitiveBehaviors-IntegerFunctions-divide-x, "
     "y: Integer #rimitiveBehaviors-IntegerFunctions-divide-y, "
     "return result: Real[0..1] #rimitiveBehaviors-IntegerFunctions-divide-result",
     "/ divideBy", "The quotient, as a Real.", divideIntegers, Gives::Maybe, "divide"},
    {"Div",
     "x: Integer, y: Integer, return result: Integer[0..1]",
     "div Div",
     "The quotient, rounded towards zero.",
     quotientOfIntegers,
     Gives::Maybe,
     {},
     Intrinsic::Divide},
    {"Mod",
     integerOperator,
     "mod % Mod",
     "The remainder, with the sign of x.",
     remainderOfIntegers,
     Gives::Maybe,
     {},
     Intrinsic::Remainder},
    {"Neg", "x: Integer, return result: Integer", "- neg Neg", "The negative.",
     [](Call& call) { call.result() = Value::integer(negated(call.integer(0))); }},
    {"Abs", "x: Integer, return result: Integer", "abs Abs", "The absolute value.",
     [](Call& call) {
         const std::int64_t x = call.integer(0);
         call.result() = Value::integer(x < 0 ? negated(x) : x);
     }},
    {"Max", integerOperator, "max Max", "The greater.",
     [](Call& call) { call.result() = Value::integer(std::max(call.integer(0), call.integer(1))); }},
    {"Min", integerOperator, "min Min", "The lesser.",
     [](Call& call) { call.result() = Value::integer(std::min(call.integer(0), call.integer(1))); }},
    {"<", integerRelation, "< lessThan", "Whether x is less.", compareIntegers<std::less<>>, Gives::One, "lt",
     Intrinsic::Less},
    {"<=", integerRelation, "<= lessThanOrEquals", "Whether x is not greater.",
     compareIntegers<std::less_equal<>>, Gives::One, "le", Intrinsic::LessOrEqual},
    {">", integerRelation, "> greaterThan", "Whether x is greater.", compareIntegers<std::greater<>>,
     Gives::One, "gt", Intrinsic::Greater},
    {">=", integerRelation, ">= greaterThanOrEquals", "Whether x is not less.",
     compareIntegers<std::greater_equal<>>, Gives::One, "ge", Intrinsic::GreaterOrEqual},
    {"ToString",
     "x: Integer, return result: String",
     {},
     "The decimal digits.",
     [](Call& call) { call.result() = Value::string(call.heap(), std::to_string(call.integer(0))); }},
    {"ToUnlimitedNatural", "x: Integer, return result: UnlimitedNatural[0..1]", "toUnlimitedNatural",
     "The same number, unless it is negative.", naturalFromInteger, Gives::Maybe},
    {"ToInteger", "x: String, return result: Integer[0..1]", "toInteger ToInteger int",
     "The Integer that a text denotes.", integerFromString, Gives::Maybe},
};

/// Pairs order as the numbers do, with * above all. Expressions also compare with negative Integers.
std::pair<bool, std::int64_t> rankOf(const Call& call, std::size_t i) {
    if (call[i].is(ValueKind::Integer))
        return {false, call[i].asInteger()};
    return {call.natural(i) == Value::unlimited, call.natural(i)};
}

template <class Relation>
void compareNaturals(Call& call) {
    call.result() = Value::boolean(Relation()(rankOf(call, 0), rankOf(call, 1)));
}

template <class Relation>
void chooseNatural(Call& call) {
    call.result() = Value::natural(call.natural(Relation()(rankOf(call, 0), rankOf(call, 1)) ? 0 : 1));
}

void naturalFromString(Call& call) {
    const std::optional<std::int64_t> number = parseInteger(call.string(0));
    if (trim(call.string(0)) == "*")
        call.result() = Value::natural(Value::unlimited);
    else if (number && *number >= 0)
        call.result() = Value::natural(*number);
    else
        warnOfNoValue(call, "domain-error", fmt::format("{} is no UnlimitedNatural", excerptOf(call[0])));
}

void integerFromNatural(Call& call) {
    if (rankOf(call, 0).first)
        warnOfNoValue(call, "domain-error", "* is no Integer");
    else
        call.result() = Value::integer(call.integer(0));
}

constexpr std::string_view naturalChoice =
    "x: UnlimitedNatural, y: UnlimitedNatural, return result: UnlimitedNatural";
constexpr std::string_view naturalRelation =
    "x: UnlimitedNatural, y: UnlimitedNatural, return result: Boolean";

constexpr Function naturalFunctions[] = {
    {"Max", naturalChoice, "max Max", "The greater.", chooseNatural<std::greater<>>},
    {"Min", naturalChoice, "min Min", "The lesser.", chooseNatural<std::less<>>},
    {"<", naturalRelation, "<", "Whether x is less.", compareNaturals<std::less<>>, Gives::One, "lt"},
    {"<=", naturalRelation, "<=", "Whether x is not greater.", compareNaturals<std::less_equal<>>, Gives::One,
     "le"},
    {">", naturalRelation, ">", "Whether x is greater.", compareNaturals<std::greater<>>, Gives::One, "gt"},
    {">=", naturalRelation, ">=", "Whether x is not less.", compareNaturals<std::greater_equal<>>, Gives::One,
     "ge"},
    {"ToString",
     "x: UnlimitedNatural, return result: String",
     {},
     "The decimal digits, or *.",
     [](Call& call) { call.result() = Value::string(call.heap(), toText(Value::natural(call.natural(0)))); }},
    {"ToInteger", "x: UnlimitedNatural, return result: Integer[0..1]", "toInteger ToInteger int",
     "The same number, unless it is *.", integerFromNatural, Gives::Maybe},
    {"ToUnlimitedNatural", "x: String, return result: UnlimitedNatural[0..1]", "toUnlimitedNatural",
     "The UnlimitedNatural that a text denotes.", naturalFromString, Gives::Maybe},
};

constexpr std::string_view naturalOperator =
    "x: UnlimitedNatural, y: UnlimitedNatural, return result: Integer";

/// In expressions, a finite UnlimitedNatural counts as an Integer.
constexpr Function moreIntegerFunctions[] = {
    {"Power", "x: Integer, y: Integer, return result: Real", "^ pow power",
     "x to the power y, which is an Integer unless y is negative.", raiseInteger},
    {"Equals", integerRelation, "= equals", "Whether they are the same number.",
     compareIntegers<std::equal_to<>>},
    {"Add", naturalOperator, "+", "The sum.", addIntegers},
    {"Subtract", naturalOperator, "-", "The difference.", subtractIntegers},
    {"Multiply", naturalOperator, "*", "The product.", multiplyIntegers},
    {"Divide", "x: UnlimitedNatural, y: UnlimitedNatural, return result: Real[0..1]", "/",
     "The quotient, as a Real.", divideIntegers, Gives::Maybe},
    {"Div", naturalOperator, "div Div", "The quotient, rounded towards zero.", quotientOfIntegers,
     Gives::Maybe},
    {"Mod", naturalOperator, "mod % Mod", "The remainder.", remainderOfIntegers, Gives::Maybe},
};

} // namespace

void addIntegerFunctions(Registry& registry) {
    addFunctions(registry, "FoundationalModelLibrary::PrimitiveBehaviors::IntegerFunctions",
                 "PrimitiveBehaviors-IntegerFunctions", integerFunctions);
    addFunctions(registry, "Expressions::Integers", "Expressions-Integers", moreIntegerFunctions);
}

void addUnlimitedNaturalFunctions(Registry& registry) {
    addFunctions(registry, "FoundationalModelLibrary::PrimitiveBehaviors::UnlimitedNaturalFunctions",
                 "PrimitiveBehaviors-UnlimitedNaturalFunctions", naturalFunctions);
}

} // namespace fumlvm::foundation
