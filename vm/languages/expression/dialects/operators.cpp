#include "vm/languages/expression/dialects/operators.h"

#include "vm/languages/expression/dialects/conversions.h"
#include "vm/languages/expression/dialects/decimal.h"
#include "vm/languages/expression/natives.h"

#include <fmt/core.h>

#include <array>
#include <cmath>

namespace fumlvm::expression {
namespace {

enum class OperatorGroup : std::uint8_t {
    Arithmetic,
    FloorDivision,
    Power,
    Bits,
    Shift,
    Order,
    Equality,
    Sign
};

struct OperatorRow {
    std::string_view spelling;
    OperatorGroup group = OperatorGroup::Sign;
    Intrinsic intrinsic = Intrinsic::None;
};

constexpr OperatorRow operatorRows[] = {
    {"+", OperatorGroup::Arithmetic, Intrinsic::Add},
    {"-", OperatorGroup::Arithmetic, Intrinsic::Subtract},
    {"*", OperatorGroup::Arithmetic, Intrinsic::Multiply},
    {"/", OperatorGroup::Arithmetic, Intrinsic::Divide},
    {"%", OperatorGroup::Arithmetic, Intrinsic::Remainder},
    {"//", OperatorGroup::FloorDivision},
    {"^", OperatorGroup::Power},
    {"&", OperatorGroup::Bits},
    {"|", OperatorGroup::Bits},
    {"bitXor", OperatorGroup::Bits},
    {"<<", OperatorGroup::Shift},
    {">>", OperatorGroup::Shift},
    {">>>", OperatorGroup::Shift},
    {"<", OperatorGroup::Order, Intrinsic::Less},
    {"<=", OperatorGroup::Order, Intrinsic::LessOrEqual},
    {">", OperatorGroup::Order, Intrinsic::Greater},
    {">=", OperatorGroup::Order, Intrinsic::GreaterOrEqual},
    {"=", OperatorGroup::Equality},
};

OperatorRow rowOf(const OperatorUse& use) {
    for (const OperatorRow& row : operatorRows)
        if (row.spelling == use.spelling && !use.isUnary)
            return row;
    return {use.spelling == "~" ? "~" : use.spelling == "-" ? "-" : "+"};
}

/// The type in which an operator works. Only static typing keeps a float from becoming a double.
StaticType workingTypeOf(const OperatorUse& use) {
    const bool hasOneSide = use.isUnary || rowOf(use).group == OperatorGroup::Shift;
    const StaticType type = promoted(use.left, hasOneSide ? StaticType::Int : use.right);
    if (type == StaticType::Int && !use.dialect->has(Dialect::TypesOfC))
        return StaticType::Integer;
    const bool isWidened =
        type == StaticType::Float && !use.isUnary && !use.dialect->has(Dialect::StaticTyping);
    return isWidened ? StaticType::Double : type;
}

/// JavaScript's bit operators work on the low 32 bits of any number.
std::int64_t low32BitsOf(const Value& number) {
    const std::int64_t bits = number.is(ValueKind::Integer)
                                  ? number.asInteger()
                                  : static_cast<std::int64_t>(std::fmod(number.asReal(), 0x1p32));
    return wrapped(bits, StaticType::Int);
}

class ForeignOperator {
public:
    explicit ForeignOperator(const OperatorUse& use)
        : use_(use), dialect_(*use.dialect), row_(rowOf(use)), type_(workingTypeOf(use)) {
        use_.spelling = row_.spelling; // It outlives the tree.
    }

    void operator()(Call& call) const {
        // Most sums and products are small, and then all languages agree on them.
        if (isSumOrProduct() && call[0].is(ValueKind::Integer) && call[1].is(ValueKind::Integer)) {
            const std::int64_t x = call[0].asInteger();
            const std::int64_t y = call[1].asInteger();
            const auto isInt = [](std::int64_t number) {
                return number == static_cast<std::int32_t>(number);
            };
            if (isInt(x) && isInt(y)) {
                const std::int64_t result = is(Intrinsic::Add)        ? x + y
                                            : is(Intrinsic::Subtract) ? x - y
                                                                      : x * y;
                if (isInt(result))
                    return call.result().setInteger(result);
            }
        }
        call.result() = use_.isUnary ? ofOne(call) : ofTwo(call);
    }

    Intrinsic onIntegers() const {
        const bool isExact = row_.group == OperatorGroup::Order ||
                             (type_ != StaticType::Int && type_ != StaticType::Float && !rounds());
        if (type_ == StaticType::Unsigned)
            return Intrinsic::None;
        if (is(Intrinsic::Divide))
            return dialect_.division == Division::Truncates && !isFractional(type_) ? row_.intrinsic
                                                                                    : Intrinsic::None;
        if (is(Intrinsic::Remainder))
            return dialect_.has(Dialect::FlooredRemainder) ? Intrinsic::None : row_.intrinsic;
        return isExact ? row_.intrinsic : Intrinsic::None;
    }

    Intrinsic onReals() const {
        const bool isBinary64 = type_ != StaticType::Float && type_ != StaticType::Decimal;
        return row_.group == OperatorGroup::Order || (isBinary64 && !is(Intrinsic::Remainder))
                   ? row_.intrinsic
                   : Intrinsic::None;
    }

private:
    using Overflow = Dialect::Overflow;
    using Division = Dialect::Division;

    bool is(Intrinsic intrinsic) const { return row_.intrinsic == intrinsic; }
    bool isSumOrProduct() const {
        return (is(Intrinsic::Add) || is(Intrinsic::Subtract) || is(Intrinsic::Multiply)) &&
               type_ != StaticType::Unsigned && type_ != StaticType::Float;
    }
    bool rounds() const { return dialect_.overflow == Overflow::Rounds; }

    std::string shown(const Value& a, const Value& b) const {
        const std::string_view sign = row_.spelling == "^"        ? "**"
                                      : row_.spelling == "bitXor" ? "^"
                                                                  : row_.spelling;
        return fmt::format("{} {} {}", toText(a), sign, toText(b));
    }

    Value ofOne(const Call& call) const {
        Value a = asOperand(dialect_, call[0], use_.left);
        if (row_.spelling == "~" && (a.is(ValueKind::Integer) || (rounds() && isPlainNumber(a))))
            return Value::integer(rounds() ? ~low32BitsOf(a) : wrapped(~a.asInteger(), type_));
        if (row_.spelling == "~" || (a.is(ValueKind::String) && dialect_.has(Dialect::LooseEquality)))
            cannotMean(dialect_, fmt::format("{}{}", row_.spelling, toText(a)));
        if (row_.spelling == "+")
            return a;
        std::int64_t negative = 0;
        if (a.is(ValueKind::Real) && type_ != StaticType::Decimal)
            return Value::real(-a.asReal());
        if (!a.is(ValueKind::Integer))
            return resultOf(call, *use_.own, {&a, 1});
        const bool hasOverflowed = __builtin_sub_overflow(0, a.asInteger(), &negative);
        return inRange(negative, hasOverflowed, Value::integer(0), a);
    }

    Value ofTwo(const Call& call) const {
        const auto isText = [&](std::size_t i, StaticType type) {
            return call[i].is(ValueKind::String) && type != StaticType::Character;
        };
        const bool hasText = isText(0, use_.left) || isText(1, use_.right);
        const bool hasList = call[0].is(ValueKind::List) || call[1].is(ValueKind::List);
        if (is(Intrinsic::Add) && hasList && dialect_.has(Dialect::JoinsLists) &&
            !(call[0].is(ValueKind::String) && call[1].is(ValueKind::List))) {
            Value both = call[0];
            both.append(call.heap(), call[1]);
            return both;
        }
        if (is(Intrinsic::Add) && isText(0, use_.left) && !isCollection(use_.left))
            return call[0].followedBy(call.heap(), foreignText(dialect_, call[1], use_.right));
        if (is(Intrinsic::Add) && hasText)
            return Value::string(call.heap(), foreignText(dialect_, call[0], use_.left) +
                                                  foreignText(dialect_, call[1], use_.right));
        if (row_.group == OperatorGroup::Bits && call[0].is(ValueKind::Boolean) &&
            call[1].is(ValueKind::Boolean) && !rounds())
            return Value::boolean(bitwise(call[0].asBoolean() ? 1 : 0, call[1].asBoolean() ? 1 : 0) != 0);
        const Value a = inType(asOperand(dialect_, call[0], use_.left));
        const Value b = row_.group == OperatorGroup::Shift ? asOperand(dialect_, call[1], use_.right)
                                                           : inType(asOperand(dialect_, call[1], use_.right));
        if (isPlainNumber(a) && isPlainNumber(b))
            return ofNumbers(call, a, b);
        if (dialect_.has(Dialect::LooseEquality) && hasText && (isPlainNumber(a) || isPlainNumber(b)))
            cannotMean(dialect_, shown(call[0], call[1]),
                       "convert the String with toReal(), or compare with ===");
        // Scripting languages repeat and format Strings with these, and JavaScript takes null for 0.
        const bool hasNull = rounds() && (call[0].empty() || call[1].empty());
        if (row_.group == OperatorGroup::Arithmetic && dialect_.has(Dialect::ListLiterals) &&
            (hasText || hasNull))
            cannotMean(dialect_, shown(call[0], call[1]));
        return ofOthers(call);
    }

    /// C's usual arithmetic conversions, where they lose something.
    Value inType(const Value& value) const {
        if (value.is(ValueKind::Integer) && type_ == StaticType::Unsigned)
            return Value::integer(wrapped(value.asInteger(), type_));
        return isPlainNumber(value) && type_ == StaticType::Float
                   ? Value::real(static_cast<float>(realIn(value)))
                   : value;
    }

    Value byOwn(const Call& call, const Value& a, const Value& b) const {
        if (use_.own)
            return resultOf(call, *use_.own, std::array{a, b});
        if (row_.spelling == "bitXor")
            throw Error("unsupported",
                        fmt::format("in {}, '^' is the exclusive or, which does not apply to {} and {}",
                                    dialect_.name, describeKind(a), describeKind(b)),
                        "for a power, write pow(a, b)");
        cannotMean(dialect_, shown(a, b));
    }

    Value ofOthers(const Call& call) const {
        Value result = byOwn(call, call[0], call[1]);
        if (result.empty())
            return result;
        if (row_.group == OperatorGroup::FloorDivision && use_.floor)
            return resultOf(call, *use_.floor, {&result, 1});
        if (!is(Intrinsic::Remainder) || !dialect_.has(Dialect::FlooredRemainder) || !use_.estimate ||
            !use_.sum)
            return result;
        const auto estimateOf = [&](const Value& value) {
            return realIn(resultOf(call, *use_.estimate, {&value, 1}));
        };
        const double remainder = estimateOf(result);
        return remainder != 0 && (remainder < 0) != (estimateOf(call[1]) < 0)
                   ? resultOf(call, *use_.sum, std::array{result, call[1]})
                   : result;
    }

    Value ofNumbers(const Call& call, const Value& a, const Value& b) const {
        const bool areWhole = a.is(ValueKind::Integer) && b.is(ValueKind::Integer);
        switch (row_.group) {
        case OperatorGroup::Order:
        case OperatorGroup::Equality: return byOwn(call, a, b);
        case OperatorGroup::Power: return power(call, a, b);
        case OperatorGroup::Bits:
        case OperatorGroup::Shift:
            if (rounds())
                return of32Bits(call, a, b);
            if (!areWhole)
                return byOwn(call, a, b);
            return row_.group == OperatorGroup::Shift ? shifted(a, b)
                                                      : Value::integer(bitwise(a.asInteger(), b.asInteger()));
        default: break;
        }
        const bool divides =
            is(Intrinsic::Divide) || is(Intrinsic::Remainder) || row_.group == OperatorGroup::FloorDivision;
        if (divides && realIn(b) == 0)
            return byZero(call, a, b, areWhole && !isFractional(type_));
        const auto isDecimal = [](const Value& value, StaticType type) {
            return type == StaticType::Decimal || (value.is(ValueKind::Integer) && !isFractional(type));
        };
        if (dialect_.division == Division::Decimal && (!areWhole || is(Intrinsic::Divide)) &&
            isDecimal(a, use_.left) && isDecimal(b, use_.right))
            if (std::optional<Value> result = decimalResult(row_.intrinsic, a, b))
                return std::move(*result);
        const bool isRealQuotient = is(Intrinsic::Divide) && dialect_.division != Division::Truncates &&
                                    dialect_.division != Division::Disputed;
        if (areWhole && !isFractional(type_) && !isRealQuotient && !rounds())
            return divides ? wholeQuotient(a, b) : ofWholes(a, b);
        const double result = ofReals(realIn(a), realIn(b));
        const double rounded = type_ == StaticType::Float ? static_cast<float>(result) : result;
        if (!std::isfinite(rounded))
            cannotMean(dialect_, shown(a, b), "a Real is never infinite");
        return areWhole && rounds() && !is(Intrinsic::Divide) ? wholeIfExact(rounded) : Value::real(rounded);
    }

    Value byZero(const Call& call, const Value& a, const Value& b, bool areWhole) const {
        if (dialect_.has(Dialect::NullQuotient))
            return byOwn(call, a, b);
        if (rounds() || (!areWhole && dialect_.has(Dialect::StaticTyping)))
            cannotMean(dialect_, shown(a, b), "a Real is never infinite, so test the divisor first");
        throw Error("division-by-zero", fmt::format("{} is divided by zero", toText(a)),
                    "test the divisor first");
    }

    /// `low` has the low 64 bits of the result.
    Value inRange(std::int64_t low, bool hasOverflowed, const Value& a, const Value& b) const {
        const bool wraps =
            type_ == StaticType::Unsigned ||
            (dialect_.overflow == Overflow::Wraps && (type_ == StaticType::Int || type_ == StaticType::Long));
        if (wraps || (!hasOverflowed && wrapped(low, type_) == low))
            return Value::integer(wrapped(low, type_));
        if (dialect_.overflow == Overflow::Unbounded)
            cannotMean(dialect_, shown(a, b),
                       "an Integer has 64 bits, so use Reals for numbers of this size");
        throw Error("overflow",
                    fmt::format("{} does not fit into {}", shown(a, b),
                                type_ == StaticType::Int ? "an int" : "a 64-bit Integer"),
                    "use a wider type, or Reals");
    }

    Value ofWholes(const Value& a, const Value& b) const {
        std::int64_t low = 0;
        const bool hasOverflowed =
            is(Intrinsic::Add)        ? __builtin_add_overflow(a.asInteger(), b.asInteger(), &low)
            : is(Intrinsic::Subtract) ? __builtin_sub_overflow(a.asInteger(), b.asInteger(), &low)
                                      : __builtin_mul_overflow(a.asInteger(), b.asInteger(), &low);
        return inRange(low, hasOverflowed, a, b);
    }

    Value wholeQuotient(const Value& a, const Value& b) const {
        const std::int64_t x = a.asInteger();
        const std::int64_t y = b.asInteger();
        const std::int64_t rest = y == -1 ? 0 : x % y;
        const bool isAboveFloor = rest != 0 && (rest < 0) != (y < 0);
        if (is(Intrinsic::Remainder))
            return Value::integer(isAboveFloor && dialect_.has(Dialect::FlooredRemainder) ? rest + y : rest);
        if (is(Intrinsic::Divide) && dialect_.division == Division::Disputed && rest != 0)
            throw Error("unsupported",
                        fmt::format("{} is rounded down in {}, but not in later versions of its language",
                                    shown(a, b), dialect_.name),
                        "write a // b to round down, or float(a) / b for the fraction");
        if (std::int64_t negative = 0; y == -1) {
            const bool hasOverflowed = __builtin_sub_overflow(0, x, &negative);
            return inRange(negative, hasOverflowed, a, b);
        }
        return Value::integer(x / y - (isAboveFloor && row_.group == OperatorGroup::FloorDivision ? 1 : 0));
    }

    double ofReals(double x, double y) const {
        switch (row_.intrinsic) {
        case Intrinsic::Add: return x + y;
        case Intrinsic::Subtract: return x - y;
        case Intrinsic::Multiply: return x * y;
        case Intrinsic::Divide: return x / y;
        default: break;
        }
        const double rest = std::fmod(x, y);
        const bool isAboveFloor =
            rest != 0 && (rest < 0) != (y < 0) && dialect_.has(Dialect::FlooredRemainder);
        if (is(Intrinsic::Remainder))
            return isAboveFloor ? rest + y : rest;
        // The floor of the rounded x / y would not always agree with the remainder.
        return std::round((x - rest) / y) - (isAboveFloor ? 1 : 0);
    }

    Value power(const Call& call, const Value& a, const Value& b) const {
        const double result = std::pow(realIn(a), realIn(b));
        const bool areWhole = a.is(ValueKind::Integer) && b.is(ValueKind::Integer);
        if (!std::isfinite(result) || (areWhole && !rounds() && std::abs(result) > 0x1p63))
            cannotMean(dialect_, shown(a, b), "the result is neither a 64-bit Integer nor a finite Real");
        if (!rounds())
            return byOwn(call, a, b);
        return areWhole ? wholeIfExact(result) : Value::real(result);
    }

    std::int64_t bitwise(std::int64_t x, std::int64_t y) const {
        return row_.spelling == "&" ? x & y : row_.spelling == "|" ? x | y : x ^ y;
    }

    Value of32Bits(const Call& call, const Value& a, const Value& b) const {
        if (row_.spelling == "bitXor" && (a.is(ValueKind::Real) || b.is(ValueKind::Real)))
            call.warn("exclusive-or",
                      fmt::format("in {}, {} is an exclusive or, and no power", dialect_.name, shown(a, b)),
                      "for a power, write a ** b");
        const std::int64_t x = low32BitsOf(a);
        const std::int64_t y = low32BitsOf(b);
        if (row_.group == OperatorGroup::Bits)
            return Value::integer(bitwise(x, y));
        if (row_.spelling == "<<")
            return Value::integer(wrapped(x << (y & 31), StaticType::Int));
        return Value::integer((row_.spelling == ">>" ? x : wrapped(x, StaticType::Unsigned)) >> (y & 31));
    }

    Value shifted(const Value& a, const Value& b) const {
        const std::int64_t x = a.asInteger();
        const bool isNarrow = type_ == StaticType::Int || type_ == StaticType::Unsigned;
        const std::int64_t width = isNarrow ? 32 : 64;
        const std::int64_t distance =
            dialect_.overflow == Overflow::Wraps ? b.asInteger() & (width - 1) : b.asInteger();
        if (distance < 0 || (distance >= width && dialect_.overflow == Overflow::Undefined))
            throw Error("domain-error", fmt::format("{} is not defined in {}", shown(a, b), dialect_.name));
        const std::int64_t most = std::min<std::int64_t>(distance, 63);
        if (row_.spelling == ">>")
            return Value::integer(x >> most);
        const auto bits = static_cast<std::uint64_t>(isNarrow ? wrapped(x, StaticType::Unsigned) : x);
        const auto low = static_cast<std::int64_t>(distance > most         ? 0
                                                   : row_.spelling == "<<" ? bits << most
                                                                           : bits >> most);
        return dialect_.overflow == Overflow::Unbounded ? inRange(low, low >> most != x, a, b)
                                                        : Value::integer(wrapped(low, type_));
    }

    OperatorUse use_;
    const Dialect& dialect_;
    OperatorRow row_;
    StaticType type_; ///< In which it works.
};

} // namespace

StaticType OperatorUse::type() const {
    const OperatorRow row = rowOf(*this);
    const StaticType common = workingTypeOf(*this);
    const bool rounds = dialect->overflow == Dialect::Overflow::Rounds;
    switch (row.group) {
    case OperatorGroup::Order:
    case OperatorGroup::Equality: return StaticType::Boolean;
    case OperatorGroup::Power: return common == StaticType::Measured ? common : StaticType::Unknown;
    case OperatorGroup::Bits:
        if (left == StaticType::Boolean && right == StaticType::Boolean && !rounds)
            return StaticType::Boolean;
        [[fallthrough]];
    case OperatorGroup::Shift:
        if (!isIntegral(common))
            return StaticType::Unknown;
        break;
    default: break;
    }
    if (row.intrinsic == Intrinsic::Add && (left == StaticType::String || right == StaticType::String))
        return StaticType::String;
    if (row.intrinsic == Intrinsic::Divide && isIntegral(common) &&
        dialect->division != Dialect::Division::Truncates)
        return dialect->division == Dialect::Division::Decimal ? StaticType::Decimal : StaticType::Unknown;
    return row.spelling == "~" && !isIntegral(common) ? StaticType::Unknown : common;
}

Native foreignOperator(const OperatorUse& use) {
    const ForeignOperator operation(use);
    return {.function = operation,
            .onIntegers = operation.onIntegers(),
            .onReals = operation.onReals(),
            .rule = StaticRule::BySpecimen,
            .total = !use.dialect->has(Dialect::NullQuotient) || !isListed(use.spelling, "/ %")};
}

} // namespace fumlvm::expression
