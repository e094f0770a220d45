#include "library/quantities/natives/measurement.h"

#include "library/quantities/natives/values.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace measurement {
namespace {

constexpr std::string_view quantityTypes = "QuantityTypes::QuantityTypesLibrary";
constexpr std::string_view uncertaintyTypes = "UncertaintyTypes::UncertaintyTypesLibrary";
constexpr std::string_view urealFunctions = "UncertaintyBehaviors::UncertaintyFunctions";
constexpr std::string_view statisticalFunctions = "UncertaintyBehaviors::StatisticalFunctions";
constexpr std::string_view quantityFunctions = "QuantityBehaviors::QuantityFunctions";
constexpr std::string_view lengthFunctions = "QuantityBehaviors::LengthFunctions";
constexpr std::string_view unitFunctions = "UnitBehaviors::UnitFunctions";

// The ids here and in the declarations are those of the Papyrus libraries of moliz.quantitytypes.
constexpr std::pair<std::string_view, std::string_view> packageIds[] = {
    {"UncertaintyTypes", "_ogLtUHNEEea8m7SzDfIMAA"},     {uncertaintyTypes, "_8TXugHNFEea8m7SzDfIMAA"},
    {"QuantityTypes", "_2P5bEHNDEea8m7SzDfIMAA"},        {quantityTypes, "_cYoawHNGEea8m7SzDfIMAA"},
    {"UncertaintyBehaviors", "_pozH4HQYEeaXEsucMy-yAQ"}, {urealFunctions, "_4XzS8HQYEeaXEsucMy-yAQ"},
    {"QuantityBehaviors", "_GfriwHNMEea8m7SzDfIMAA"},    {quantityFunctions, "_Jg5RAHNMEea8m7SzDfIMAA"},
    {lengthFunctions, "_VzlVMHNNEea8m7SzDfIMAA"},        {"UnitBehaviors", "_DibbkIbhEeasqvfKuoya8g"},
    {unitFunctions, "_IoUscIbjEeasqvfKuoya8g"},
};

Family addFamily(Registry& registry, TypeDeclaration declaration) {
    const std::uint8_t number = registry.addFamily();
    declaration.accepts |= sortOfFamily(number);
    return {number, &registry.addType(declaration)};
}

void addTypes(Registry& registry, Library& library) {
    const Sorts numbers = sortOf(ValueKind::Integer) | sortOf(ValueKind::Real);
    library.ureal = addFamily(registry, {.owner = uncertaintyTypes,
                                         .name = "UReal",
                                         .ids = "_SDW-IHNIEea8m7SzDfIMAA",
                                         .attributes = "x: Real #_TvM04HNIEea8m7SzDfIMAA,"
                                                       "u: Real #_XMeNAHNIEea8m7SzDfIMAA",
                                         .accepts = numbers});
    library.unit = addFamily(registry, {.owner = quantityTypes,
                                        .name = "Unit",
                                        .ids = "_5U2ScHNGEea8m7SzDfIMAA",
                                        .attributes = "dimensions: Real[8] #_L1JsQHNEEea8m7SzDfIMAA,"
                                                      "conversionFactor: Real[8] #_HlaOAHNHEea8m7SzDfIMAA,"
                                                      "offset: Real[8] #_LVzWcHNHEea8m7SzDfIMAA,"
                                                      "name: String #_C3u98HNHEea8m7SzDfIMAA,"
                                                      "symbol: String #_FDttUHNHEea8m7SzDfIMAA",
                                        .accepts = sortOf(ValueKind::String)});
    library.quantity = addFamily(registry, {.owner = quantityTypes,
                                            .name = "Quantity",
                                            .ids = "__ZWS4HNDEea8m7SzDfIMAA",
                                            .attributes = "value: UReal #_5TVhcHNEEea8m7SzDfIMAA,"
                                                          "unit: Unit #_zruGwHNGEea8m7SzDfIMAA",
                                            .accepts = numbers | sortOfFamily(library.ureal.number)});
    for (const StandardKind& kind : standardKinds()) {
        library.kindTypes.push_back(&registry.addType(
            {.owner = quantityTypes, .name = kind.name, .ids = kind.id, .generals = "Quantity"}));
        for (const std::string_view alias : split(kind.aliases, " "))
            if (alias != kind.name)
                registry.addType({.owner = quantityTypes, .name = alias, .generals = kind.name});
    }
}

void settleCorrelations(Library& library) {
    const std::vector<StatedCorrelation>& stated = library.options.correlations;
    if (stated.empty())
        return;
    if (library.options.uncertainty == UncertaintyMode::Independent)
        throw Error("bad-input", "a correlation is stated, but every operand is to count as independent",
                    "use --uncertainty correlated");
    std::map<std::pair<std::string, std::string>, double> pairs;
    std::vector<std::string>& names = library.correlatedNames;
    for (const auto& [first, second, coefficient] : stated) {
        if (first == second || !pairs.emplace(std::minmax(first, second), coefficient).second)
            throw Error("bad-input", fmt::format("'{}' and '{}' already have a correlation", first, second),
                        "state it once for each pair of different inputs");
        for (const std::string& name : {first, second})
            if (std::ranges::count(names, name) == 0)
                names.push_back(name);
    }
    std::vector<double> coefficients;
    for (std::size_t i = 0; i < names.size(); ++i)
        for (std::size_t j = i + 1; j < names.size(); ++j)
            coefficients.push_back(pairs[std::minmax(names[i], names[j])]);
    try {
        library.correlation = std::make_shared<const Correlation>(names.size(), coefficients);
    } catch (Error& error) {
        error.diagnostic().code = "bad-input";
        throw;
    }
}

const Measured* completeIn(const Value& value, Family Library::* family) {
    if (!value.is(ValueKind::Native))
        return nullptr;
    const NativeValue& native = value.as<NativeValue>();
    // The usual case is much quicker to test than to cast.
    const auto* measured = &typeid(native) == &typeid(Measured) ? static_cast<const Measured*>(&native)
                                                                : dynamic_cast<const Measured*>(&native);
    if (!measured || !measured->tag || !measured->is(measured->library().*family))
        return nullptr;
    measured->noteUse();
    return measured;
}

} // namespace

const Element* Library::typeOfKind(std::string_view name) const {
    const auto found = std::ranges::find(kindTypes, name, &Element::name);
    return found == kindTypes.end() ? nullptr : *found;
}

Native Functions::nativeOf(Implementation implementation, bool isTotal) const {
    return {.function = [library = &library_, implementation](Call& call) { implementation(*library, call); },
            .rule = StaticRule::BySpecimen,
            .total = isTotal};
}

void Functions::add(std::string_view name, std::string_view spellings, std::string_view signature,
                    std::string_view summary, Implementation implementation, std::string_view id) const {
    registry_.addFunction(
        {package_, name, signature, id, spellings, summary, nativeOf(implementation, true)});
}

void Functions::addPartial(std::string_view name, std::string_view spellings, std::string_view signature,
                           std::string_view summary, Implementation implementation) const {
    registry_.addFunction(
        {package_, name, signature, {}, spellings, summary, nativeOf(implementation, false)});
}

void Functions::addInspection(std::string_view name, std::string_view spellings, std::string_view signature,
                              std::string_view summary, Implementation implementation) const {
    Native native = nativeOf(implementation, false);
    native.rule = StaticRule::Inspects;
    registry_.addFunction({package_, name, signature, {}, spellings, summary, std::move(native)});
}

} // namespace measurement

using measurement::Library;
using measurement::MeasurementState;

Quantities registerQuantities(Registry& registry, QuantityOptions options) {
    using namespace measurement;
    const auto library = std::make_shared<Library>(Library{std::move(options)});
    if (!library->options.catalog)
        library->options.catalog = std::make_shared<const UnitCatalog>();
    settleCorrelations(*library);
    for (const auto& [package, id] : packageIds)
        registry.addPackage(package, id);
    addTypes(registry, *library);
    addURealFunctions({registry, *library, urealFunctions});
    addQuantityFunctions({registry, *library, quantityFunctions});
    addLengthFunctions({registry, *library, lengthFunctions});
    addUnitFunctions({registry, *library, unitFunctions});
    addStatisticalFunctions({registry, *library, statisticalFunctions});
    registry.addNativeTypes(makeNativeTypes(library));
    registry.addSpecimenRules(makeSpecimenRules(library));
    return Quantities(*library);
}

Value Quantities::make(World& world, const UReal& value) const {
    return boxUReal(MeasurementState::of(*library_, world), value);
}

Value Quantities::make(World& world, const Unit& unit) const {
    MeasurementState& state = MeasurementState::of(*library_, world);
    return boxUnit(state, state.tagOf({unit}));
}

Value Quantities::make(World& world, const Quantity& quantity) const {
    MeasurementState& state = MeasurementState::of(*library_, world);
    return boxQuantity(state, quantity.value(), state.tagOf(quantity.measure()));
}

Value Quantities::makeLike(World& world, const Value& quantity, const UReal& number) const {
    return boxQuantity(MeasurementState::of(*library_, world), number,
                       *quantity.as<measurement::Measured>().tag);
}

UReal Quantities::measure(World& world, double x, double u) const {
    return MeasurementState::of(*library_, world).makeSource({.centre = x, .scale = u}, nullptr);
}

void Quantities::setMode(World& world, UncertaintyMode mode) const {
    MeasurementState::of(*library_, world).setMode(mode);
}

void Quantities::nameSources(World& world, std::string_view name) const {
    MeasurementState::of(*library_, world).nameSources(name);
}

void Quantities::requireCorrelatedSources(World& world) const {
    MeasurementState::of(*library_, world).requireCorrelatedSources();
}

std::optional<UReal> urealIn(const Value& value) {
    const auto* measured = measurement::completeIn(value, &Library::ureal);
    return measured ? std::optional(measured->value) : std::nullopt;
}

std::optional<Unit> unitIn(const Value& value) {
    const auto* measured = measurement::completeIn(value, &Library::unit);
    return measured ? std::optional(measured->tag->measure.unit) : std::nullopt;
}

std::optional<Quantity> quantityIn(const Value& value) {
    const auto* measured = measurement::completeIn(value, &Library::quantity);
    return measured ? std::optional(Quantity(measured->value, measured->tag->measure)) : std::nullopt;
}

const UReal* numberIn(const Value& value) {
    const auto* measured = measurement::completeIn(value, &Library::quantity);
    measured = measured ? measured : measurement::completeIn(value, &Library::ureal);
    return measured ? &measured->value : nullptr;
}

const Measure* measureIn(const Value& value) {
    const auto* measured = measurement::completeIn(value, &Library::quantity);
    return measured ? &measured->tag->measure : nullptr;
}

std::string_view kindNameIn(const Value& value) {
    const auto* measured = measurement::completeIn(value, &Library::quantity);
    return measured ? std::string_view(measured->tag->shownKind) : "";
}

} // namespace fumlvm
