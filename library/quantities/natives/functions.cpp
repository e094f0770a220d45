// The functions that only one of UReal, Quantity and Unit has.

#include "library/quantities/natives/operations.h"

#include <fmt/core.h>

namespace fumlvm::measurement {
namespace {

void makeUReal(const Library& library, Call& call) {
    MeasurementState& state = MeasurementState::of(library, call.world());
    call.result() =
        boxUReal(state, state.makeSource({.centre = call.real(0), .scale = call.real(1)}, call.site()));
}

void asUReal(const Library& library, Call& call) {
    const One one(library, call);
    one.give(numberOf(one.state, one.a, "UReal"), one.state.number(), false);
}

void asText(const Library& /*library*/, Call& call) {
    call.result() = Value::string(call.heap(), toText(call.single(0)));
}

void asQuantity(const Library& library, Call& call) {
    const One one(library, call);
    one.give(UReal(one.a.carried()), one.a.tag(), true);
}

void makeQuantity(const Library& library, Call& call) {
    const One one(library, call);
    one.give(carriedNumberOf(one.state, one.a, "Quantity"), unitOperand(one.state, call[1]), true);
}

void measureQuantity(const Library& library, Call& call) {
    MeasurementState& state = MeasurementState::of(library, call.world());
    call.result() =
        boxQuantity(state, state.makeSource({.centre = call.real(0), .scale = call.real(1)}, call.site()),
                    unitOperand(state, call[2]));
}

void giveConverted(const One& one, const UReal& value, const Step& step) {
    one.give(one.state.tape().converted(value, step.plan.first), *step.result, true);
}

void convertTo(const Library& library, Call& call) {
    const One one(library, call);
    giveConverted(one, one.a.carried(),
                  conversionStep(one.state, one.a.tag(), unitOperand(one.state, call[1])));
}

const Step& coherentStep(const One& one) {
    return one.state.step(Rule::Coherent, &one.a.tag(), 0, [&] { return planCoherent(one.a.measure()); });
}

void convertToSI(const Library& library, Call& call) {
    const One one(library, call);
    giveConverted(one, one.a.carried(), coherentStep(one));
}

void convertFromSI(const Library& library, Call& call) {
    const Two two(library, call);
    giveConverted(two, numberOf(two.state, two.b, "convertFromSIUnits"),
                  conversionStep(two.state, *coherentStep(two).result, two.a.tag()));
}

void unnamed(const Library& library, Call& call) {
    const One one(library, call);
    const auto plan = [&] { return Plan{{one.a.measure().unit.implying("")}}; };
    giveConverted(one, one.a.carried(), one.state.step(Rule::Unnaming, &one.a.tag(), 0, plan));
}

void originOf(const Library& library, Call& call) {
    const Measured* measured = measuredIn(call[0], library.quantity);
    call.result() = measured && measured->tag
                        ? boxQuantity(MeasurementState::of(library, call.world()), 0.0, *measured->tag)
                        : Value::integer(0);
}

void estimatesOf(const Library& library, Call& call) {
    MeasurementState& state = MeasurementState::of(library, call.world());
    for (const Value& value : call[0].items()) {
        const Family& family = measuredIn(value, library.ureal) ? library.ureal : library.quantity;
        const Measured* measured = measuredIn(value, family);
        const bool isUncertain = measured && measured->tag && measured->value.mayBeUncertain();
        call.result().append(call.heap(),
                             isUncertain ? box(state, family, measured->value.x(), *measured->tag) : value);
    }
}

/// A result that has no kind is free to have another dimension, as in `x = x / t`.
Plan planReassignment(const Measure& held, const Measure& next) {
    const bool isUsersKind = next.kind && !UnitCatalog::standard().kind(next.kind.name());
    if (held.kindName().empty() || (!held.kind && isUsersKind) ||
        (next.kindName().empty() && !next.unit.isCompatibleWith(held.unit)))
        return {next};
    const Kind kind = planCoherent(held).result.kind;
    if (!next.unit.isCompatibleWith(held.unit) || (next.kind && next.kind.name() != kind.name()) ||
        (!next.kindName().empty() && next.kindName() != kind.name() &&
         UnitCatalog::standard().kind(kind.name())))
        throw Error("kind-mismatch",
                    fmt::format("{}, is assigned to a variable that holds {}", describe(next.unit, next.kind),
                                describe(held.unit, held.kind)),
                    "a variable keeps the first kind that it is given: use another variable");
    return planNaming(next, kind);
}

void reassign(const Library& library, Call& call) {
    call.result() = call[1];
    const Measured* held = measuredIn(call[0], library.quantity);
    const Measured* next = measuredIn(call[1], library.quantity);
    if (!held || !next || !held->tag || !next->tag || held->tag == next->tag)
        return;
    MeasurementState& state = MeasurementState::of(library, call.world());
    const auto plan = [&] { return planReassignment(held->tag->measure, next->tag->measure); };
    if (const Tag* tag = state.step(Rule::Reassignment, *held->tag, *next->tag, plan).result;
        tag != next->tag)
        call.result() = boxQuantity(state, next->value, *tag);
}

void seconds(const Library& library, Call& call) {
    const One one(library, call);
    const double x = one.a.value().x();
    // Without a site it is no part of the model, and whoever asks can say more.
    if (call.site() && !one.a.value().isExact() && mayWarnOfUncertainty(call))
        warnOfUncertainty(call,
                          fmt::format("the time {} is taken as exact, so no result shows how uncertain it is",
                                      toText(call[0])),
                          "use --uncertainty montecarlo");
    call.result() = Value::real(
        one.a.isQuantity() ? conversionStep(one.state, one.a.tag(), one.state.tagOfUnit("s")).plan.first(x)
                           : x);
}

void now(const Library& library, Call& call) {
    MeasurementState& state = MeasurementState::of(library, call.world());
    call.result() = boxQuantity(state, call.world().now, state.tagOfUnit("s"));
}

void compatibleUnits(const Library& library, Call& call) {
    const One one(library, call);
    const Measured* other = measuredIn(call[1], library.quantity);
    const Tag& tag = other ? QuantityOperand(one.state, call[1]).tag() : unitOperand(one.state, call[1]);
    call.result() = Value::boolean(one.a.measure().unit.isCompatibleWith(tag.measure.unit));
}

void valueOf(const Library& library, Call& call) {
    const One one(library, call);
    one.give(UReal(one.a.value()), one.state.number(), false);
}

void uncertaintyOf(const Library& library, Call& call) {
    const One one(library, call);
    const auto plan = [&] {
        const Unit difference = one.a.measure().unit.delta();
        return Plan{{difference.isLinear() ? difference.asDifference() : difference, one.a.measure().kind}};
    };
    const Tag& tag = one.a.measure().unit.isUnitless()
                         ? one.a.tag()
                         : *one.state.step(Rule::Spread, &one.a.tag(), 0, plan).result;
    one.give(one.a.value().u(), tag);
}

void unitOf(const Library& library, Call& call) {
    const One one(library, call);
    call.result() = boxUnit(one.state, unitTagOf(one.state, one.a.tag()));
}

void dimensionsOf(const Library& library, Call& call) {
    const One one(library, call);
    call.result() = unitAttribute(call.heap(), one.a.measure().unit, UnitSlot::Dimensions);
}

void kindOf(const Library& library, Call& call) {
    call.result() = Value::string(call.heap(), One(library, call).a.tag().shownKind);
}

void lengthMinus(const Library& library, Call& call) {
    const Two two(library, call);
    const Tag& metre = two.state.tagOfUnit("m");
    const auto plan = [&] { return planNaming(metre.measure, Kind::standard("Length")); };
    const Tag& length = *two.state.step(Rule::Naming, &metre, 0, plan).result;
    const Step& step = two.step(Rule::Difference, planDifference);
    two.give(step.plan.apply(two.a.value(), two.b.value(), std::minus()),
             named(two.state, *step.result, length));
}

const Unit& unitArgument(const Library& library, Call& call, std::size_t i) {
    return unitOperand(MeasurementState::of(library, call.world()), call[i]).measure.unit;
}

bool areStrings(const Call& call) {
    return call[0].is(ValueKind::String) && call[1].is(ValueKind::String);
}

void makeUnit(const Library& library, Call& call) {
    MeasurementState& state = MeasurementState::of(library, call.world());
    call.result() = boxUnit(state, unitOperand(state, call[0]));
}

void defineUnit(const Library& library, Call& call) {
    const One one(library, call);
    const Unit unit = Unit::number(one.a.value().x()) * one.a.measure().unit;
    call.result() = boxUnit(one.state, one.state.tagOf({unit.named(std::string(call.string(1)), "")}));
}

template <bool (Unit::*holds)() const, bool wanted = true>
void unitTest(const Library& library, Call& call) {
    call.result() = Value::boolean((unitArgument(library, call, 0).*holds)() == wanted);
}

void unitsAreCompatible(const Library& library, Call& call) {
    call.result() =
        Value::boolean(unitArgument(library, call, 0).isCompatibleWith(unitArgument(library, call, 1)));
}

/// A Unit parameter takes a String, but two Strings are only text.
template <bool wanted>
void unitsAreEqual(const Library& library, Call& call) {
    const bool areEqual = areStrings(call) ? call.string(0) == call.string(1)
                                           : unitArgument(library, call, 0) == unitArgument(library, call, 1);
    call.result() = Value::boolean(areEqual == wanted);
}

template <Rule rule>
void combineUnits(const Library& library, Call& call) {
    MeasurementState& state = MeasurementState::of(library, call.world());
    const Tag& a = unitOperand(state, call[0]);
    const Tag& b = unitOperand(state, call[1]);
    const auto plan = [&] {
        return Plan{{a.measure.unit * pow(b.measure.unit, rule == Rule::UnitProduct ? 1 : -1)}};
    };
    call.result() = boxUnit(state, *state.step(rule, a, b, plan).result);
}

void raiseUnit(const Library& library, Call& call) {
    MeasurementState& state = MeasurementState::of(library, call.world());
    const Tag& base = unitOperand(state, call[0]);
    const auto plan = [&] { return Plan{{pow(base.measure.unit, exponentOf(call.real(1)))}}; };
    call.result() = boxUnit(
        state, *state.step(Rule::UnitPower, &base, std::bit_cast<std::uint64_t>(call.real(1)), plan).result);
}

void factorOf(const Library& library, Call& call) {
    call.result() = Value::real(unitArgument(library, call, 0).factor());
}

template <UnitSlot slot>
void unitReading(const Library& library, Call& call) {
    call.result() = unitAttribute(call.heap(), unitArgument(library, call, 0), slot);
}

} // namespace

void addURealFunctions(const Functions& functions) {
    addSharedFunctions(functions, "UReal", &SharedFunction::urealId);
    functions.add("URealOf", "UReal", "x: Real, u: Real, return result: UReal", "A new measurement.",
                  makeUReal);
    functions.add("ToUReal", "UReal", "x: Quantity, return result: UReal",
                  "A number, or a quantity without a dimension, as a UReal.", asUReal);
}

void addQuantityFunctions(const Functions& functions) {
    addSharedFunctions(functions, "Quantity", &SharedFunction::quantityId);
    constexpr std::string_view unary = "q: Quantity, return result: Quantity";
    functions.add("ToQuantity", "Quantity", unary, "A number as a quantity without a unit.", asQuantity);
    functions.add("QuantityOf", "Quantity", "value: UReal, unit: Unit, return result: Quantity",
                  "A value in a unit.", makeQuantity);
    functions.add("QuantityMeasured", "Quantity", "x: Real, u: Real, unit: Unit, return result: Quantity",
                  "A new measurement in a unit.", measureQuantity);
    functions.add("QuantityConvertToUnit", "convertTo", "q: Quantity, u: Unit, return result: Quantity",
                  "The same quantity in another unit.", convertTo, "_qPsU0IZYEeac_O_NHDIeYg");
    functions.add("QuantityConvertToSIUnits", "convertToSIUnits", unary,
                  "The same quantity in the coherent SI unit.", convertToSI);
    functions.add("QuantityConvertFromSIUnits", "convertFromSIUnits",
                  "q: Quantity, value: UReal, return result: Quantity",
                  "A value in the coherent SI unit, converted to the unit of q.", convertFromSI);
    functions.addInspection("QuantityCompatibleUnits", "compatibleUnits",
                            "q: Quantity, u, return result: Boolean",
                            "Whether q has the dimension of a unit or of another quantity.", compatibleUnits);
    functions.add("QuantityUnnamed", "unnamed", unary, "The same quantity without its kind.", unnamed);
    functions.add("QuantityOrigin", "->origin", "q, return result",
                  "Exactly 0 in the unit of q, from which a mean is taken.", originOf);
    functions.addPartial("QuantityEstimates", "->estimates", "values[*], return result[*]",
                         "The same values without their uncertainties, by which they are sorted.",
                         estimatesOf);
    functions.addPartial("QuantityReassign", "->reassign", "held[*], next[*], return result[*]",
                         "The next value of a variable, which keeps the kind of the one that it held.",
                         reassign);
    functions.add("QuantitySeconds", "seconds", "q: Quantity, return result: Real",
                  "A time in seconds. A plain number is seconds already.", seconds);
    functions.add("Now", "now", "return result: Time", "The simulated time since the run began.", now);
    functions.add("QuantityValue", "value", "q: Quantity, return result: UReal",
                  "The value without its unit.", valueOf);
    functions.add("QuantityStandardUncertainty", "uncertainty", unary,
                  "The standard uncertainty with its unit, which for °C is delta_degC.", uncertaintyOf);
    functions.add("QuantityUnit", "unit", "q: Quantity, return result: Unit", "The unit.", unitOf);
    functions.addInspection("QuantityDimensions", "dimensions", "q: Quantity, return result: Real[8]",
                            "The exponents of m, kg, s, A, K, mol, cd and rad.", dimensionsOf);
    functions.addInspection("QuantityKind", "kind", "q: Quantity, return result: String",
                            "The name of its kind, or else of its dimension's usual kind.", kindOf);
    functions.add("QuantityToString", "toString", "q: Quantity, return result: String",
                  "As text, rounded as the GUM advises.", asText);
}

void addLengthFunctions(const Functions& functions) {
    functions.add("LengthMinus", "", "x: Length, y: Length, return result: Length",
                  "The difference of two lengths.", lengthMinus, "_akQO4HNNEea8m7SzDfIMAA");
}

void addUnitFunctions(const Functions& functions) {
    constexpr std::string_view test = "unit: Unit, return result: Boolean";
    constexpr std::string_view relation = "unit1: Unit, unit2: Unit, return result: Boolean";
    constexpr std::string_view binary = "unit1: Unit, unit2: Unit, return result: Unit";
    constexpr std::string_view tuple = "unit: Unit, return result: Real[8]";
    constexpr std::string_view text = "unit: Unit, return result: String";
    functions.add("UnitOf", "Unit", "text: Unit, return result: Unit", "The unit that a text names.",
                  makeUnit);
    functions.add("UnitDefined", "Unit", "size: Quantity, symbol: String, return result: Unit",
                  "A new unit of that size.", defineUnit);
    functions.add("UnitIsBaseUnit", "isBaseUnit", test, "Whether it is the unit of a base dimension.",
                  unitTest<&Unit::isBase>, "_dIa-UIbhEeasqvfKuoya8g");
    functions.add("UnitIsDerivedUnit", "isDerivedUnit", test, "Whether it is no base unit.",
                  unitTest<&Unit::isBase, false>, "_LrbtkIbiEeasqvfKuoya8g");
    functions.add("UnitIsUnitless", "isUnitless", test, "Whether all its exponents are zero.",
                  unitTest<&Unit::isUnitless>, "_NDrS4IbiEeasqvfKuoya8g");
    functions.add("UnitIsDimensionless", "isDimensionless", test, "Whether it has no dimension but angle.",
                  unitTest<&Unit::isDimensionless>, "_NUnR4IbiEeasqvfKuoya8g");
    functions.add("UnitNoOffset", "noOffset", test, "Whether values in it can be multiplied.",
                  unitTest<&Unit::isLinear>);
    functions.add("UnitIsCompatibleWith", "isCompatibleWith", relation, "Whether they have one dimension.",
                  unitsAreCompatible, "_Nd80EIbiEeasqvfKuoya8g");
    functions.add("UnitEquals", "= equals", relation, "Whether dimension, factor and offset agree.",
                  unitsAreEqual<true>, "_N2Lt4IbiEeasqvfKuoya8g");
    functions.add("UnitDistinct", "<> distinct", relation, "Whether they are not equal.",
                  unitsAreEqual<false>);
    functions.add("UnitMultiply", "* multiplyUnits", binary, "The product.", combineUnits<Rule::UnitProduct>,
                  "_NmBK8IbiEeasqvfKuoya8g");
    functions.add("UnitDivide", "/ divideUnits", binary, "The quotient.", combineUnits<Rule::UnitQuotient>,
                  "_iw5NQIbiEeasqvfKuoya8g");
    functions.add("UnitPower", "^ powerUnits", "unit: Unit, s: Real, return result: Unit", "The power.",
                  raiseUnit, "_Nu294IbiEeasqvfKuoya8g");
    functions.add("UnitFactor", "factor", "unit: Unit, return result: Real",
                  "Its size in the coherent SI unit.", factorOf);
    functions.add("UnitName", "name", text, "Its name, or else its symbol.", unitReading<UnitSlot::Name>);
    functions.add("UnitSymbol", "symbol toString", text, "Its symbol.", unitReading<UnitSlot::Symbol>);
    functions.addPartial("UnitDimensions", "dimensions", tuple, "The exponents of the base units.",
                         unitReading<UnitSlot::Dimensions>);
}

} // namespace fumlvm::measurement
