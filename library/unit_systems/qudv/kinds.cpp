// QUDV's kinds of quantity, and the constraints that relate them to units, scales and systems.

#include "library/unit_systems/qudv/names.h"
#include "library/unit_systems/qudv/qudv.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace fumlvm::systems {
namespace {

std::string basesText(const Dimension& dimension) {
    return Unit::ofBases(dimension).symbol();
}

} // namespace

Elements Qudv::kindsOf(const Element& unit) const {
    // SysML 1.1 calls a kind a dimension.
    const Elements kinds = instances_.refs(unit, "quantityKind");
    return kinds.empty() ? instances_.refs(unit, "dimension") : kinds;
}

bool Qudv::measures(const Element& unit, const Element& kind) const {
    const auto reach = [&](const Element& start, std::string_view property) {
        Elements reached{&start};
        for (std::size_t i = 0; i < reached.size(); ++i) // NOLINT(modernize-loop-convert): it grows
            for (const Element* next : instances_.refs(*reached[i], property))
                if (std::ranges::count(reached, next) == 0)
                    reached.push_back(next);
        return reached;
    };
    const Elements generals = reach(kind, "general");
    return std::ranges::any_of(reach(unit, "referenceUnit"), [&](const Element* reference) {
        return std::ranges::find_first_of(generals, kindsOf(*reference)) != generals.end();
    });
}

std::optional<Dimension> Qudv::derivedDimensionOf(const Element& kind) {
    const auto known = [&](const Element& other) -> std::optional<Dimension> {
        const Kind meaning = this->kind(other);
        if (const auto found = dimensions_.find(&other); found != dimensions_.end())
            return found->second;
        return meaning.dimension() ? std::optional(*meaning.dimension()) : std::nullopt;
    };
    std::optional<Dimension> dimension;
    if (instances_.flag(kind, "isQuantityOfDimensionOne")) {
        dimension.emplace();
    } else if (instances_.conceptOf(kind) == Concept::DerivedQuantityKind) {
        const Elements factors = instances_.refs(kind, "factor");
        if (factors.empty())
            report(Severity::Warning, kind,
                   fmt::format("the derived kind '{}' has no factor", instances_.name(kind)),
                   "give it a slot or a link for factor");
        else
            dimension.emplace();
        for (const Element* factor : factors) {
            const Exponent exponent = instances_.number(*factor, "exponent").exponent();
            const std::optional<Dimension> base = known(instances_.required(*factor, "quantityKind"));
            dimension = dimension && base ? std::optional(*dimension * pow(*base, exponent)) : std::nullopt;
        }
    } else if (const Elements generals = instances_.refs(kind, "general"); !generals.empty()) {
        dimension = known(*generals.front());
    }
    return dimension;
}

std::optional<Dimension> Qudv::dimensionOf(const Element& kind, const Elements& itsUnits) {
    std::optional<Dimension> dimension = derivedDimensionOf(kind);
    const Kind builtIn = builtInKindNamed(instances_.name(kind));
    // Its unit, or else its name, knows of an angle that the derivation has cancelled.
    const auto fits = [&](const Dimension& other) {
        return !dimension || dimension->withoutAngle() == other.withoutAngle();
    };
    if (builtIn && fits(*builtIn.dimension()))
        return *builtIn.dimension();
    if (builtIn)
        report(Severity::Warning, kind,
               fmt::format("'{}' is derived as {}, but the built-in kind {} is {}", instances_.name(kind),
                           basesText(*dimension), builtIn.name(), basesText(*builtIn.dimension())),
               "correct its factors, or rename it");
    if (itsUnits.empty())
        return dimension;
    // If its name and its unit agree, it is the derivation that has slipped.
    const Dimension measured = unit(*itsUnits.front()).dimension();
    return fits(measured) || (builtIn && *builtIn.dimension() == measured) ? measured : dimension;
}

void Qudv::defineKind(const Element& instance, const Elements& itsUnits) {
    const std::optional<Dimension> dimension = dimensionOf(instance, itsUnits);
    if (dimension)
        dimensions_.emplace(&instance, *dimension);
    const std::string name = instances_.name(instance);
    std::vector<Kind> candidates{builtInKindNamed(name)};
    for (const Element* general : instances_.refs(instance, "general"))
        candidates.push_back(kind(*general));
    // A kind that is another to the power 1 is its synonym.
    if (const Elements factors = instances_.refs(instance, "factor");
        factors.size() == 1 && instances_.number(*factors[0], "exponent").value() == 1)
        candidates.push_back(kind(instances_.required(*factors[0], "quantityKind")));
    const auto same = std::ranges::find_if(candidates, [&](const Kind& other) {
        return other && (!dimension || !other.dimension() || *other.dimension() == *dimension);
    });
    if (same != candidates.end() || name.empty()) {
        kinds_.emplace(&instance, same == candidates.end() ? Kind() : *same);
        return;
    }
    const Kind own(name, dimension ? std::optional(Unit::coherent(*dimension)) : std::nullopt);
    kinds_.emplace(&instance, own);
    catalog_.add(own);
}

void Qudv::checkKindsOf(const Element& unit) {
    const Dimension dimension = this->unit(unit).dimension();
    // ISO 80000 counts angles, bits and other entities as plain numbers.
    const auto fits = [&](const Dimension& other) {
        return other.withoutAngle() == dimension.withoutAngle() ||
               (other.isOne() && Dimension(dimension.exponents()).isOne());
    };
    for (const Element* kind : kindsOf(unit))
        if (const auto derived = dimensions_.find(kind);
            derived != dimensions_.end() && !fits(derived->second))
            report(Severity::Warning, unit,
                   fmt::format("'{}' has the dimension {}, but is said to measure '{}', which has {}",
                               instances_.name(unit), basesText(dimension), instances_.name(*kind),
                               basesText(derived->second)),
                   "correct the unit's definition, or the kind's");
}

void Qudv::checkScale(const Element& kind, const Element& scale) {
    if (!scale.is(Metaclass::Unresolved) && instances_.refs(scale, "valueDefinition").empty())
        report(Severity::Warning, scale,
               fmt::format("the scale '{}' defines no value", instances_.name(scale)),
               "give it a valueDefinition");
    const auto dimension = dimensions_.find(&kind);
    for (const Element* unit : instances_.refs(scale, "unit")) {
        const bool mayMeasure =
            kindsOf(*unit).empty() &&
            (dimension == dimensions_.end() || dimension->second == this->unit(*unit).dimension());
        if (!mayMeasure && !measures(*unit, kind))
            report(Severity::Error, scale,
                   fmt::format("the scale '{}' of '{}' is in '{}', which is no unit of that kind (QUDV's "
                               "constraint on Scale)",
                               instances_.name(scale), instances_.name(kind), instances_.name(*unit)),
                   "give the scale a unit of its kind, or none");
    }
}

void Qudv::checkBaseUnits(const Element& system) {
    const Elements baseUnits = instances_.refs(system, "baseUnit");
    const auto refuse = [&](Severity severity, const std::string& reason) {
        report(severity, system,
               fmt::format("the system '{}' is not coherent: {} (QUDV's constraint 1 on SystemOfUnits)",
                           instances_.name(system), reason),
               "give it one base unit for each base quantity");
    };
    std::set<const Element*> used;
    for (const Element* quantities :
         baseUnits.empty() ? Elements() : instances_.refs(system, "systemOfQuantities")) {
        for (const Element* kind : instances_.refs(*quantities, "baseQuantityKind")) {
            const Kind meaning = this->kind(*kind);
            std::vector<std::string> names;
            for (const Element* base : baseUnits) {
                const bool fits = meaning.dimension() && *meaning.dimension() == unit(*base).dimension();
                if (measures(*base, *kind) || (kindsOf(*base).empty() && fits)) {
                    names.push_back("'" + instances_.name(*base) + "'");
                    used.insert(base);
                }
            }
            if (names.size() != 1)
                refuse(
                    names.empty() ? Severity::Warning : Severity::Error,
                    fmt::format("'{}' has {}", instances_.name(*kind),
                                names.empty() ? "no base unit" : "the base units " + join(names, " and ")));
        }
    }
    for (const Element* base : baseUnits)
        if (!used.empty() && !used.contains(base))
            refuse(Severity::Warning, fmt::format("'{}' measures no base quantity", instances_.name(*base)));
}

/// A system may have units that are not coherent, as the SI has km/h, so this only notes them.
void Qudv::checkDerivedUnits(const Element& system) {
    const Elements baseUnits = instances_.refs(system, "baseUnit");
    if (baseUnits.empty())
        return;
    std::set<const Element*> coherent(baseUnits.begin(), baseUnits.end());
    const auto isDerived = [&](const Element* unit) {
        return instances_.conceptOf(*unit) == Concept::DerivedUnit;
    };
    const auto isCoherent = [&](const Element* unit) { return coherent.contains(unit); };
    for (const Element* unit : order_)
        if (isDerived(unit) && std::ranges::all_of(dependenciesOf(*unit), isCoherent))
            coherent.insert(unit);
    for (const Element* unit : instances_.refs(system, "unit"))
        if (isDerived(unit) && !isCoherent(unit))
            report(Severity::Note, *unit,
                   fmt::format("'{}' is not coherent in '{}': it is no product of the base units (QUDV's "
                               "constraint 2 on SystemOfUnits)",
                               instances_.name(*unit), instances_.name(system)),
                   {});
}

} // namespace fumlvm::systems
