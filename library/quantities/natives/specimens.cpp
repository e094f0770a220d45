// What the checker can know of a quantity before a run.

#include "vm/native/specimens.h"

#include "library/quantities/decibels.h"
#include "library/quantities/natives/values.h"
#include "library/units/levels.h"
#include "vm/model/uml.h"

#include <algorithm>

namespace fumlvm::measurement {
namespace {

enum Vagueness : std::uint8_t {
    Exact,
    AnyUnit,      ///< A Length may arrive in metres or feet, and a temperature with or without an offset.
    AnyDimension, ///< A Quantity, or a kind of the user's.
};

/// Two, so that what depends on the number shows. Both lie in the domain of every usual function.
constexpr std::array sampleNumbers{0.5, 0.25};

/// The unit in which a quantity of unknown unit is shown.
Unit usualUnit(const Dimension& dimension, const Kind& kind) {
    return kind.unit().value_or(Unit::coherent(dimension)).implying("");
}

/// Units of one dimension that differ in scale and, for temperatures, in being points or differences.
/// They suit any system.
void addUnitsLike(const Unit& unit, std::vector<Unit>& units) {
    const Unit coherent = Unit::coherent(unit.dimension());
    units.push_back(unit.implying("").inSystem(UnitSystem::Any));
    if (unit != coherent)
        units.push_back(coherent.inSystem(UnitSystem::Any));
    units.push_back((Unit::number(Factor(7)) * coherent).inSystem(UnitSystem::Any));
    if (unit.dimension() == Dimension::ofBase("K"))
        units.push_back(Unit("degC").implying("").inSystem(UnitSystem::Any));
    if (unit.dimension().exponents()[Dimension::Temperature] != 0)
        units.push_back(coherent.inSystem(UnitSystem::Any).asDifference());
}

class QuantitySpecimens final : public SpecimenRules {
public:
    explicit QuantitySpecimens(std::shared_ptr<const Library> library) : library_(std::move(library)) {}

    const void* identityOf(const Value& value) const override {
        for (const Family* family : {&library_->quantity, &library_->ureal, &library_->unit})
            if (const Measured* measured = measuredIn(value, *family); measured && !measured->isDraft())
                return measured->tag;
        return nullptr;
    }

    std::optional<Specimen> ofType(World& world, const Element& type, const Value& converted) const override {
        if (measuredIn(converted, library_->ureal))
            return Specimen{converted};
        if (const Measure* measure = measureIn(converted)) {
            const bool hasDimension = measure->kind.dimension() || !measure->unit.isUnitless() ||
                                      !conformsTo(type, *library_->quantity.type);
            return hasDimension ? Specimen{make(world, {measure->unit.implying(""), measure->kind}), AnyUnit}
                                : ofAnyDimension(world, measure->kind);
        }
        for (const Element* ancestor : ancestorsOf(type))
            if (std::ranges::count(library_->kindTypes, ancestor) > 0) {
                const Kind kind = Kind::standard(ancestor->name());
                return Specimen{make(world, {usualUnit(Dimension(), kind), kind}), AnyUnit};
            }
        return std::nullopt;
    }

    std::vector<Value> samplesOf(World& world, const Specimen& specimen,
                                 std::span<const Specimen> others) const override {
        const Measure* measure = measureIn(specimen.value);
        if (measuredIn(specimen.value, library_->ureal))
            return {boxUReal(state(world), sampleNumbers[0]), boxUReal(state(world), sampleNumbers[1])};
        if (!measure)
            return {specimen.value};
        std::vector<Value> samples;
        for (const Unit& unit : unitsFor(*measure, specimen.vagueness, others)) {
            samples.push_back(make(world, {unit, measure->kind}));
            if (unit.isUnitless()) // It can be an exponent.
                samples.push_back(make(world, {unit, measure->kind}, sampleNumbers[1]));
        }
        return samples;
    }

    std::optional<Specimen> generalise(World& world, const Specimen& a, const Specimen& b) const override {
        const Measure* first = measureIn(a.value);
        const Measure* second = measureIn(b.value);
        if (!first || !second)
            return std::nullopt;
        // An unnamed quantity goes with every kind, so forgetting a name never makes an error.
        const Kind kind = first->kind.name() == second->kind.name() ? first->kind : Kind();
        if (std::max(a.vagueness, b.vagueness) == AnyDimension || !first->unit.isCompatibleWith(second->unit))
            return ofAnyDimension(world, kind);
        return Specimen{make(world, {usualUnit(first->unit.dimension(), kind), kind}), AnyUnit};
    }

    Blame blame(std::string_view code, std::uint8_t vagueness) const override {
        const auto upTo = [&](Vagueness most) { return vagueness <= most ? Blame::Types : Blame::Samples; };
        if (code == "kind-mismatch" || code == "unknown-unit")
            return Blame::Types;
        if (code == "dimension-mismatch" || code == "affine-misuse" || code == "level-misuse")
            return upTo(AnyUnit);
        return code == "scale-mismatch" || code == "system-mismatch" ? upTo(Exact) : Blame::Value;
    }

    std::string describe(const Specimen& specimen) const override {
        const Measure* measure = measureIn(specimen.value);
        if (!measure)
            return describeKind(specimen.value);
        if (specimen.vagueness == AnyDimension && !measure->kind)
            return "a quantity";
        return fumlvm::describe(measure->unit, measure->kind);
    }

private:
    MeasurementState& state(World& world) const { return MeasurementState::of(*library_, world); }

    Value make(World& world, const Measure& measure, double number = sampleNumbers[0]) const {
        return boxQuantity(state(world), number, state(world).tagOf(measure));
    }

    Specimen ofAnyDimension(World& world, const Kind& kind) const {
        return {make(world, {Unit().named("in any unit", "in any unit"), kind}), AnyDimension};
    }

    static std::vector<Unit> unitsFor(const Measure& measure, std::uint8_t vagueness,
                                      std::span<const Specimen> others) {
        if (vagueness == Exact)
            return {measure.unit};
        std::vector<Unit> units;
        addUnitsLike(measure.unit, units);
        for (const Specimen& other : others) {
            const Measure* theirs = measureIn(other.value);
            const std::optional<Unit> unit = theirs ? theirs->unit : unitIn(other.value);
            if (!unit || std::ranges::count(units, *unit) > 0)
                continue;
            if (unit->isCompatibleWith(measure.unit))
                units.push_back(unit->implying(""));
            else if (vagueness == AnyDimension)
                addUnitsLike(*unit, units);
            if (LevelScale::of(*unit) || unit->dimension().others().contains("dB"))
                std::ranges::copy(decibels::unitsStandingFor(measure.unit.dimension()),
                                  std::back_inserter(units));
        }
        if (vagueness != AnyDimension)
            return units;
        addUnitsLike(Unit::ofBases(Dimension::ofBase("rad")), units);
        // A kind of the user's that has a standard one's name is likely to have its dimension.
        if (const std::optional<Unit> likely = UnitCatalog::standard().kind(measure.kind.name()).unit())
            addUnitsLike(*likely, units);
        return units;
    }

    std::shared_ptr<const Library> library_;
};

} // namespace

std::shared_ptr<const SpecimenRules> makeSpecimenRules(std::shared_ptr<const Library> library) {
    return std::make_shared<const QuantitySpecimens>(std::move(library));
}

} // namespace fumlvm::measurement
