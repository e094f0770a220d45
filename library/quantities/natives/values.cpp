#include "library/quantities/natives/values.h"

#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::measurement {
namespace {

enum URealSlot { X, U };
enum QuantitySlot { ItsValue, ItsUnit };

/// A value that feature actions are still building. It keeps its attributes as they were written, so
/// that a tuple can grow one value at a time, and can be used whenever they are enough.
class Draft final : public Measured {
public:
    Draft(const Library& library, const Family& family, UReal&& number, const Tag* measure, const Tag* ofKind,
          Slots&& written)
        : Measured(library, family, std::move(number), measure), kind(ofKind), slots(std::move(written)) {
        noteParts(slots);
    }

    bool isDraft() const override { return true; }

    const Tag* const kind;
    const Slots slots;
};

const Draft* draftOf(const Measured& measured) {
    return measured.isDraft() ? static_cast<const Draft*>(&measured) : nullptr;
}

const Family& familyOf(const Measured& measured) {
    const Library& library = measured.library();
    return measured.is(library.ureal)  ? library.ureal
           : measured.is(library.unit) ? library.unit
                                       : library.quantity;
}

[[noreturn]] void failAsNot(const Value& value, std::string_view wanted) {
    const auto* measured =
        value.is(ValueKind::Native) ? dynamic_cast<const Measured*>(&value.as<NativeValue>()) : nullptr;
    if (measured && !measured->tag)
        throw Error("type-mismatch", fmt::format("{} is used before it is complete", measured->text()),
                    measured->is(measured->library().unit)
                        ? "give it 8 dimensions, and either 8 or no conversion factors and offsets"
                        : "set its x, or its value, first");
    throw Error("type-mismatch",
                fmt::format("{} is needed here, not {}{}", wanted, describeKind(value),
                            value.isSingle() ? fmt::format(" ({})", toText(value)) : ""),
                value.isSingle() ? "check the type of what flows in here"
                                 : "check the multiplicity of the pin or attribute that it comes from");
}

double realOf(const Value& value, std::string_view wanted = "a Real") {
    if (value.is(ValueKind::Integer))
        return static_cast<double>(value.asInteger());
    if (!value.is(ValueKind::Real))
        failAsNot(value, wanted);
    return value.asReal();
}

std::string stringOf(const Value& value) {
    if (!value.empty() && !value.is(ValueKind::String))
        failAsNot(value, "a String");
    return value.empty() ? "" : std::string(value.asString());
}

Tuple tupleOf(const Value& values, double otherwise) {
    Tuple tuple{};
    for (std::size_t i = 0; i < tuple.size(); ++i)
        tuple[i] = values.empty() ? otherwise : realOf(values.items()[i]);
    return tuple;
}

/// Null if the slots are not enough for a unit.
const Tag* unitFrom(MeasurementState& state, const Slots& slots, bool isFinal) {
    const auto isWhole = [&](UnitSlot slot) { return slots[slot].size() == Dimension::baseCount; };
    const auto isWholeOrEmpty = [&](UnitSlot slot) { return isWhole(slot) || slots[slot].empty(); };
    if (isFinal && slots[Dimensions].empty() && slots[Factors].empty() && slots[Offsets].empty())
        if (const std::string text = stringOf(slots[slots[Symbol].empty() ? Name : Symbol]); !text.empty())
            return &state.tagOfUnit(text);
    if (!isWhole(Dimensions) || !isWholeOrEmpty(Factors) || !isWholeOrEmpty(Offsets))
        return nullptr;
    return &state.tagOfUnit({tupleOf(slots[Dimensions], 0), tupleOf(slots[Factors], 1),
                             tupleOf(slots[Offsets], 0), stringOf(slots[Name]), stringOf(slots[Symbol])});
}

Value listOf(Heap& heap, const Tuple& tuple) {
    Value list;
    for (const double number : tuple)
        list.append(heap, Value::real(number));
    return list;
}

Value attributeOf(MeasurementState& state, const Measured& measured, std::size_t slot) {
    if (const auto* draft = draftOf(measured))
        return draft->slots[slot];
    if (measured.is(state.library().ureal)) {
        measured.noteUse();
        return Value::real(slot == X ? measured.value.x() : measured.value.u());
    }
    if (measured.is(state.library().unit))
        return unitAttribute(state.heap(), measured.tag->measure.unit, slot);
    return slot == ItsValue ? boxUReal(state, measured.value)
                            : boxUnit(state, unitTagOf(state, *measured.tag));
}

} // namespace

Value unitAttribute(Heap& heap, const Unit& unit, std::size_t slot) {
    if (slot == Name || slot == Symbol)
        return Value::string(heap, slot == Name ? unit.name() : unit.symbol());
    if (slot == Factors)
        return listOf(heap, unit.baseFactors());
    Tuple tuple{};
    std::ranges::transform(unit.dimension().exponents(), tuple.begin(), &Exponent::value);
    if (slot == Offsets) {
        const auto first =
            std::ranges::find_if(tuple, [](double power) { return power != 0; }) - tuple.begin();
        tuple = {};
        tuple[static_cast<std::size_t>(first) % tuple.size()] = unit.offset();
    }
    return listOf(heap, tuple);
}

const Tag& unitTagOf(MeasurementState& state, const Tag& tag) {
    return *state.step(Rule::UnitOf, &tag, 0, [&] { return Plan{{tag.measure.unit}}; }).result;
}

std::size_t slotOf(const Family& family, const Element& attribute) {
    // By name, so that a user's type may redefine an attribute.
    std::size_t slot = 0;
    for (const Element::Entry& entry : family.type->entries())
        if (entry.key == "ownedAttribute" && (++slot, entry.element->name() == attribute.name()))
            return slot - 1;
    throw Error("unsupported",
                fmt::format("a {} has no attribute '{}'", family.type->name(), attribute.label()),
                "put the attribute in a data type of its own, beside one that holds the value");
}

Value build(const Library& library, Call& call, const Family& family, const Tag* kind, Slots slots,
            bool isFinal) {
    MeasurementState& state = MeasurementState::of(library, call.world());
    UReal value;
    const Tag* tag = nullptr;
    if (&family == &library.unit) {
        tag = unitFrom(state, slots, isFinal);
    } else if (&family == &library.ureal && !slots[X].empty()) {
        value = state.makeSource(
            {.centre = realOf(slots[X]), .scale = slots[U].empty() ? 0 : realOf(slots[U])}, call.site());
        tag = &state.number();
    } else if (&family == &library.quantity && !slots[ItsValue].empty()) {
        value = carriedNumberOf(state, QuantityOperand(state, slots[ItsValue]), "the attribute 'value'");
        // As the paper's constructors have it, a kind's SI unit is the default.
        tag = !slots[ItsUnit].empty() ? &unitOperand(state, slots[ItsUnit]) : kind ? kind : &state.number();
        tag = kind ? &named(state, *tag, *kind) : tag;
    }
    if (tag && (isFinal || (&family != &library.unit && !slots[1].empty())))
        return box(state, family, std::move(value), *tag);
    return Value::boxed(ValueKind::Native, state.heap().make<Draft>(0, library, family, std::move(value), tag,
                                                                    kind, std::move(slots)));
}

const Element& Measured::classifier() const {
    if (!is(library_.quantity))
        return *familyOf(*this).type;
    const Tag* shown = tag ? tag : static_cast<const Draft*>(this)->kind;
    return shown ? *shown->classifier : *library_.quantity.type;
}

Value Measured::read(Call& call, const Element& attribute) const {
    return attributeOf(MeasurementState::of(library_, call.world()), *this,
                       slotOf(familyOf(*this), attribute));
}

Value Measured::with(Call& call, const Element& attribute, const Value& values) const {
    MeasurementState& state = MeasurementState::of(library_, call.world());
    const auto* draft = draftOf(*this);
    const std::size_t changed = slotOf(familyOf(*this), attribute);
    Slots slots;
    // The name and symbol of a finished unit would be wrong for another definition.
    const bool keepsNames = is(library_.unit) && (draft || changed >= Name);
    const std::size_t count = keepsNames ? slots.size() : is(library_.unit) ? std::size_t{Name} : 2;
    for (std::size_t slot = 0; slot < count; ++slot)
        slots[slot] = slot == changed ? values : attributeOf(state, *this, slot);
    // These attributes hold one value, so one that is added without isReplaceAll replaces it too.
    if (values.size() == 2 && (!is(library_.unit) || changed >= Name))
        slots[changed] = values.items()[equal(values.items()[0], attributeOf(state, *this, changed)) ? 1 : 0];
    const Tag* kind = draft ? draft->kind : tag->measure.kind ? tag : nullptr;
    return build(library_, call, familyOf(*this), kind, std::move(slots), false);
}

bool Measured::equals(const NativeValue& other) const {
    const auto& that = static_cast<const Measured&>(other);
    noteUse();
    that.noteUse();
    if (tag && that.tag)
        return value.x() == that.value.x() && value.u() == that.value.u() &&
               tag->measure.unit == that.tag->measure.unit &&
               (is(library_.unit) || tag->shownKind == that.tag->shownKind);
    return !tag && !that.tag &&
           std::ranges::equal(static_cast<const Draft*>(this)->slots, static_cast<const Draft&>(that).slots,
                              equal);
}

std::size_t Measured::hash() const {
    noteUse();
    return tag ? std::hash<double>()(value.x()) : 0;
}

std::string Measured::text() const {
    noteUse();
    if (tag)
        return is(library_.unit) ? tag->measure.unit.symbol() : toText(Quantity(value, tag->measure));
    std::vector<std::string> parts;
    for (const Element* attribute : familyOf(*this).type->refs("ownedAttribute"))
        if (const Value& slot = static_cast<const Draft*>(this)->slots[slotOf(familyOf(*this), *attribute)];
            !slot.empty())
            parts.push_back(fmt::format("{}: {}", attribute->name(), toText(slot)));
    return fmt::format("{}({})", classifier().name(), join(parts, ", "));
}

std::optional<std::int64_t> Measured::toInteger(const Call& call) const {
    if (!tag || is(library_.unit) || !tag->measure.unit.isUnitless())
        return std::nullopt;
    noteUse();
    const double x = settled(Conversion(tag->measure.unit, Unit())(value.x()));
    if (x != std::trunc(x) || std::abs(x) >= 0x1p63)
        return std::nullopt;
    if (!value.isExact() && mayWarnOfUncertainty(call))
        warnOfUncertainty(call, fmt::format("{} is used as an Integer, which has no uncertainty", text()),
                          "use --uncertainty montecarlo, or take the whole part with toInteger");
    return static_cast<std::int64_t>(x);
}

void QuantityOperand::readNumber(const MeasurementState& state, const Value& from) {
    isQuantity_ = false;
    tag_ = &state.number();
    if (const Measured* measured = measuredIn(from, state.library().ureal); measured && measured->tag) {
        value_ = &measured->value;
    } else {
        plain_ = realOf(from, "a number or a quantity");
        value_ = &plain_;
    }
}

const Tag& unitOperand(MeasurementState& state, const Value& value) {
    if (value.is(ValueKind::String))
        return state.tagOfUnit(value.asString());
    const Measured* measured = measuredIn(value, state.library().unit);
    if (!measured || !measured->tag)
        failAsNot(value, "a Unit");
    return *measured->tag;
}

UReal numberOf(MeasurementState& state, const QuantityOperand& operand, std::string_view function,
               bool mayBeAngle) {
    state.tape().noteUse(operand.carried());
    return carriedNumberOf(state, operand, function, mayBeAngle);
}

UReal carriedNumberOf(MeasurementState& state, const QuantityOperand& operand, std::string_view function,
                      bool mayBeAngle) {
    if (!operand.isQuantity())
        return operand.carried();
    const Step& step = state.step(mayBeAngle ? Rule::Angle : Rule::Number, &operand.tag(), 0,
                                  [&] { return planArgument(operand.measure(), function, mayBeAngle); });
    return operand.carried(step.plan.first);
}

const Tag& named(MeasurementState& state, const Tag& tag, const Tag& target) {
    return *state
                .step(Rule::Naming, tag, target, [&] { return planNaming(tag.measure, target.measure.kind); })
                .result;
}

const Step& conversionStep(MeasurementState& state, const Tag& from, const Tag& unit) {
    return state.step(Rule::Conversion, from, unit,
                      [&] { return planConversion(from.measure, unit.measure.unit); });
}

bool mayWarnOfUncertainty(const Call& call) {
    return !call.world().hasWarned(call.site(), "hidden-uncertainty");
}

void warnOfUncertainty(const Call& call, std::string message, std::string remedy) {
    call.warn("hidden-uncertainty", std::move(message), std::move(remedy));
}

void warnOfHiddenUncertainty(const Call& call, const UReal& result) {
    warnOfUncertainty(
        call,
        fmt::format("the result, {}, understates its uncertainty: the operation is far from linear over "
                    "the interval of its operand",
                    toText(result)));
}

} // namespace fumlvm::measurement
