#include "library/parametrics/numbers.h"

namespace fumlvm::parametrics {

std::optional<UReal> numberOf(const Value& value) {
    if (value.is(ValueKind::Real))
        return value.asReal();
    if (value.is(ValueKind::Integer))
        return static_cast<double>(value.asInteger());
    const UReal* number = numberIn(value);
    return number ? std::optional(*number) : std::nullopt;
}

std::optional<Gap> gapBetween(const Value& a, const Value& b) {
    std::optional<UReal> x = numberOf(a);
    std::optional<UReal> y = numberOf(b);
    if (!x || !y)
        return std::nullopt;
    const Measure* first = measureIn(a);
    const Measure* second = measureIn(b);
    const auto isPlainZero = [](const UReal& number, const Measure* own, const Measure* other) {
        return !own && number.x() == 0 && number.isExact() && other->unit.isLinear();
    };
    std::optional<Plan> plan;
    if (first != second && !isPlainZero(*x, first, second) && !isPlainZero(*y, second, first)) {
        plan = planComparison(first ? *first : Measure(), second ? *second : Measure(), UnitRules::Convert);
        x = convert(*x, plan->first);
        y = convert(*y, plan->second);
    }
    // The branches of an `if` may be in different units, and a gap must not jump with them.
    const Measure* common = plan ? &plan->result : first ? first : second;
    const double factor = common && !common->unit.isGeneral() ? common->unit.factor() : 1;
    return Gap{(*x - *y) * factor, (std::abs(x->x()) + std::abs(y->x())) * factor};
}

template <class Map>
Value Numbers::each(const Value& values, const Map& map) const {
    if (values.isSingle())
        return map(values);
    Value mapped;
    for (const Value& value : values.items())
        mapped.append(setting_.world.heap(), map(value));
    return mapped;
}

Value Numbers::plain(const UReal& number) const {
    return number.isExact() ? Value::real(number.x()) : setting_.quantities.make(setting_.world, number);
}

Value Numbers::like(const Value& specimen, const UReal& number) const {
    return measureIn(specimen) ? setting_.quantities.makeLike(setting_.world, specimen, number)
                               : plain(number);
}

Value Numbers::withoutUncertainty(const Value& values) const {
    return each(values, [&](const Value& value) {
        const UReal* number = numberIn(value);
        return number && number->mayBeUncertain() ? like(value, number->x()) : value;
    });
}

Value Numbers::withoutUnit(const Value& values) const {
    return each(values,
                [&](const Value& value) { return measureIn(value) ? plain(*numberIn(value)) : value; });
}

const Value& Numbers::zeroOf(const Typing& type) {
    Value& zero = zeros_[&type];
    if (zero.empty())
        zero = setting_.world.evaluator->evaluate(*type.zero, {}, {}, 0);
    return zero;
}

Value Numbers::converted(const Typing& type, const Value& value) const {
    static constexpr std::array<std::uint32_t, 1> first{0};
    Value result;
    Call call(setting_.world, type.conversion->element, &value, first, &result);
    type.conversion->native.function(call);
    return result;
}

Value Numbers::inUnitOf(const Typing& type, const Value& values) {
    const Value& zero = zeroOf(type);
    return each(values, [&](const Value& value) {
        if (!measureIn(value)) {
            const std::optional<UReal> number = numberOf(value);
            return number ? like(zero, *number) : value;
        }
        // A type that only has a kind lets a value keep its unit.
        const Value fitting = converted(type, value);
        const Measure* from = measureIn(fitting);
        const Measure* to = measureIn(zero);
        return from == to || !to ? fitting : like(zero, convert(*numberIn(fitting), {from->unit, to->unit}));
    });
}

Value Numbers::fitted(const Typing* type, const Value& values) const {
    if (!type || type->sort == Typing::Sort::Open)
        return values;
    if (type->sort == Typing::Sort::Measured)
        return converted(*type, values);
    return each(values, [&](const Value& value) {
        // A plain type takes a ratio as a number. Any other unit stays, as nothing says what to convert it
        // to.
        const Measure* measure = measureIn(value);
        if (measure && !measure->unit.isUnitless())
            return value;
        const std::optional<UReal> number = measure ? quantityIn(value)->number() : numberOf(value);
        if (!number || (type->sort == Typing::Sort::Integer && value.is(ValueKind::Integer)))
            return value;
        const double x = settled(number->x());
        if (type->sort == Typing::Sort::Integer && number->isExact() && x == std::trunc(x) &&
            std::abs(x) < 0x1p63)
            return Value::integer(static_cast<std::int64_t>(x));
        return type->conversion ? converted(*type, plain(*number)) : plain(*number);
    });
}

} // namespace fumlvm::parametrics
