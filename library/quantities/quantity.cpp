#include "library/quantities/quantity.h"

#include "library/quantities/extremes.h"
#include "library/units/catalog.h"
#include "library/units/rate_kinds.h"

namespace fumlvm {
namespace {

UReal withoutRounding(const UReal& value) {
    return value.mapped(settled(value.x()), 1);
}

template <class Operate>
Quantity follow(const Plan& plan, const Quantity& a, const Quantity& b, Operate operate) {
    const UReal value = plan.apply(a.value(), b.value(), operate);
    return {plan.caveat == Plan::Caveat::Ratio ? withoutRounding(value) : value, plan.result};
}

Quantity follow(const Plan& plan, const Quantity& a) {
    return {convert(a.value(), plan.first), plan.result};
}

Quantity extreme(std::partial_ordering wanted, const Quantity& a, const Quantity& b) {
    const Plan plan = planComparison(a.measure(), b.measure(), UnitRules::Convert);
    return isSecondChosen(wanted, plan, a.value(), a.unit(), b.value(), b.unit()) ? b : a;
}

UReal radiansOf(const Quantity& angle, std::string_view function) {
    return convert(angle.value(), planArgument(angle.measure(), function, true).first);
}

} // namespace

std::string Quantity::kindName() const {
    const std::string_view own = measure_.kindName();
    if (const Kind rate = rateKindOf(unit()); rate && own.empty())
        return std::string(rate.name());
    return std::string(own.empty() ? UnitCatalog().usualKind(unit().dimension()).name() : own);
}

Quantity Quantity::convertTo(const Unit& unit) const {
    return follow(planConversion(measure_, unit), *this);
}

Quantity Quantity::convertToSIUnits() const {
    return follow(planCoherent(measure_), *this);
}

Quantity Quantity::as(const Kind& kind) const {
    return follow(planNaming(measure_, kind), *this);
}

UReal Quantity::number() const {
    return convertTo(Unit()).value();
}

Quantity add(const Quantity& a, const Quantity& b, UnitRules rules) {
    return follow(planSum(a.measure(), b.measure(), rules), a, b, std::plus());
}

Quantity subtract(const Quantity& a, const Quantity& b, UnitRules rules) {
    return follow(planDifference(a.measure(), b.measure(), rules), a, b, std::minus());
}

Quantity multiply(const Quantity& a, const Quantity& b, UnitRules rules) {
    return follow(planProduct(a.measure(), b.measure(), rules), a, b, std::multiplies());
}

Quantity divide(const Quantity& a, const Quantity& b, UnitRules rules) {
    return follow(planQuotient(a.measure(), b.measure(), rules), a, b, std::divides());
}

std::partial_ordering compare(const Quantity& a, const Quantity& b, UnitRules rules) {
    return planComparison(a.measure(), b.measure(), rulesToCompare(a.value(), b.value(), rules))
        .compare(a.value(), b.value());
}

Quantity operator-(const Quantity& a) {
    return {-a.value(), a.measure()};
}

Quantity abs(const Quantity& a) {
    return {abs(a.value()), a.measure()};
}

Quantity floor(const Quantity& a) {
    return {floor(withoutRounding(a.value())), a.measure()};
}

Quantity round(const Quantity& a) {
    return {round(withoutRounding(a.value())), a.measure()};
}

Quantity min(const Quantity& a, const Quantity& b) {
    return extreme(std::partial_ordering::less, a, b);
}

Quantity max(const Quantity& a, const Quantity& b) {
    return extreme(std::partial_ordering::greater, a, b);
}

Quantity pow(const Quantity& base, double exponent) {
    const Plan plan = planPower(base.measure(), exponent);
    return {pow(convert(base.value(), plan.first), exponent), plan.result};
}

Quantity sqrt(const Quantity& a) {
    const Plan plan = planPower(a.measure(), 0.5);
    return {sqrt(convert(a.value(), plan.first)), plan.result};
}

UReal sin(const Quantity& angle) {
    return sin(radiansOf(angle, "sin"));
}

UReal cos(const Quantity& angle) {
    return cos(radiansOf(angle, "cos"));
}

UReal tan(const Quantity& angle) {
    return tan(radiansOf(angle, "tan"));
}

std::string toText(const Quantity& quantity) {
    std::string number = toText(quantity.value());
    const std::string& symbol = quantity.unit().symbol();
    if (symbol == "1")
        return number;
    // Without brackets, 5 [1/100] would read as a mixed number, and 5 [100/s] as 5100/s.
    const std::size_t bar = symbol.find_first_not_of("0123456789");
    const bool needsBrackets =
        bar > 0 && (bar == std::string::npos ||
                    (symbol[bar] == '/' &&
                     (bar == 3 || std::isdigit(static_cast<unsigned char>(symbol[bar + 1])) != 0)));
    if (!quantity.value().isExact())
        number = "(" + number + ")";
    if (needsBrackets)
        return number + " [" + symbol + "]";
    // The SI writes 30°, but 30 °C.
    return number + (symbol == "°" ? "" : " ") + symbol;
}

} // namespace fumlvm
