// What the library's types, and users' types that specialise them, mean to a compiled program.

#include "library/quantities/natives/values.h"
#include "vm/model/uml.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::measurement {
namespace {

Native pure(std::function<void(Call&)> function, bool isTotal) {
    return {.function = std::move(function), .rule = StaticRule::BySpecimen, .total = isTotal};
}

/// A native that puts each value of its argument through `fit`, unless it `fits` already.
template <class Fits, class Fit>
Native conversion(const Library& library, const Fits& fits, const Fit& fit) {
    // Its address tells this conversion from others.
    const auto kept = std::make_shared<const Fit>(fit);
    const auto function = [&library, fits, kept](Call& call) {
        call.result() = call[0];
        if (call[0].isSingle() && fits(call[0])) [[likely]]
            return;
        MeasurementState& state = MeasurementState::of(library, call.world());
        call.result().convertItems(state.heap(), kept.get(), [&](const Value& value) {
            return fits(value) ? value : (*kept)(state, value);
        });
    };
    return pure(function, false);
}

auto isOf(const Family& family) {
    return [&family](const Value& value) { return measuredIn(value, family) != nullptr; };
}

Native conversionToKind(const Library& library, const std::shared_ptr<const Declared>& declared) {
    const Element* type = declared->type ? declared->type : library.typeOfKind(declared->measure.kind.name());
    const auto fits = [&library, type](const Value& value) {
        const Measured* measured = measuredIn(value, library.quantity);
        return measured &&
               (!measured->tag || (measured->tag->isOfClassifier && measured->tag->classifier == type));
    };
    return conversion(library, fits, [declared](MeasurementState& state, const Value& value) {
        const QuantityOperand operand(state, value);
        return boxQuantity(state, operand.carried(), named(state, operand.tag(), state.tagOf(declared)));
    });
}

class QuantityTypes final : public NativeTypes {
public:
    explicit QuantityTypes(std::shared_ptr<const Library> library) : library_(std::move(library)) {}

    std::optional<Native> conversionTo(const Element& type) const override {
        const Library& library = *library_;
        const Family* family = familyOf(type);
        if (!family)
            return std::nullopt;
        if (family == &library.unit)
            return conversion(library, isOf(*family), [](MeasurementState& state, const Value& value) {
                return boxUnit(state, unitOperand(state, value));
            });
        if (family == &library.ureal)
            return conversion(library, isOf(*family), [](MeasurementState& state, const Value& value) {
                return boxUReal(state,
                                carriedNumberOf(state, QuantityOperand(state, value), "the type UReal"));
            });
        if (const auto kind = kindOf(type))
            return conversionToKind(library, kind);
        return conversion(library, isOf(*family), [](MeasurementState& state, const Value& value) {
            return boxQuantity(state, QuantityOperand(state, value).carried(), state.number());
        });
    }

    std::optional<Native> constructorOf(const Element& type, const Elements& attributes) const override {
        const Family* family = familyOf(type);
        if (!family)
            return std::nullopt;
        std::vector<std::size_t> places;
        for (const Element* attribute : attributes)
            places.push_back(slotOf(*family, *attribute));
        const auto function = [&library = *library_, family, places, kind = kindOf(type)](Call& call) {
            Slots slots;
            for (std::size_t i = 0; i < places.size(); ++i)
                slots[places[i]] = call[i];
            const Tag* tag = kind ? &MeasurementState::of(library, call.world()).tagOf(kind) : nullptr;
            call.result() = build(library, call, *family, tag, std::move(slots), !places.empty());
        };
        return pure(function, true);
    }

    std::optional<Native> suffix(std::string_view text) const override {
        const auto unit =
            std::make_shared<const Declared>(Declared{{library_->options.catalog->parse(text)}});
        const auto function = [&library = *library_, unit](Call& call) {
            MeasurementState& state = MeasurementState::of(library, call.world());
            call.result() = boxQuantity(
                state, carriedNumberOf(state, QuantityOperand(state, call[0]), "a unit"), state.tagOf(unit));
        };
        return pure(function, true);
    }

private:
    const Family* familyOf(const Element& type) const {
        if (!type.is(Metaclass::DataType))
            return nullptr;
        for (const Element* ancestor : ancestorsOf(type))
            for (const Family* family : {&library_->ureal, &library_->unit, &library_->quantity})
                if (ancestor == family->type)
                    return family;
        return nullptr;
    }

    /// A kind is a type directly below Quantity; the types below that are of the same kind.
    std::shared_ptr<const Declared> kindOf(const Element& type) const {
        const Element* own = nullptr;
        for (const Element* ancestor : ancestorsOf(type)) {
            if (std::ranges::count(library_->kindTypes, ancestor) > 0) {
                const Kind kind = Kind::standard(ancestor->name());
                return std::make_shared<const Declared>(Declared{{kind.unit().value_or(Unit()), kind}});
            }
            if (std::ranges::count(generalsOf(*ancestor), library_->quantity.type) > 0)
                own = ancestor;
        }
        if (!own)
            return nullptr;
        const Kind standard = UnitCatalog::standard().kind(own->name());
        const Kind kind(standard ? std::string(standard.name()) : own->label());
        return std::make_shared<const Declared>(Declared{{Unit(), kind}, own});
    }

    std::shared_ptr<const Library> library_;
};

Plan planAssignment(const Measure& from, const Measure& to, UnitRules rules) {
    const Measure fitting = to.kind ? planNaming(from, to.kind).result : from;
    Plan plan = planConversion(fitting, to.unit);
    // Strict rules allow an assignment where they would allow a comparison.
    if (rules == UnitRules::Strict)
        planComparison(to, fitting, rules);
    return plan;
}

} // namespace

std::shared_ptr<const NativeTypes> makeNativeTypes(std::shared_ptr<const Library> library) {
    return std::make_shared<const QuantityTypes>(std::move(library));
}

} // namespace fumlvm::measurement

fumlvm::Native fumlvm::Quantities::conversionTo(const Measure& measure, bool keepsUnits) const {
    using namespace measurement;
    const auto fit = [keepsUnits, declared = std::make_shared<const Declared>(Declared{measure})](
                         MeasurementState& state, const Value& value) {
        const Tag& target = state.tagOf(declared);
        const QuantityOperand operand(state, value);
        if (!operand.isQuantity())
            return boxQuantity(state, operand.carried(), target);
        if (keepsUnits)
            return boxQuantity(state, operand.carried(), named(state, operand.tag(), target));
        const Step& step = state.step(Rule::Assignment, operand.tag(), target, [&] {
            return planAssignment(operand.measure(), target.measure, state.library().options.rules);
        });
        return step.result == &operand.tag()
                   ? value
                   : boxQuantity(state, operand.carried(step.plan.first), *step.result);
    };
    return conversion(*library_, [](const Value&) { return false; }, fit);
}
