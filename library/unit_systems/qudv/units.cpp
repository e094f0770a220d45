// QUDV's prefixes and units, and how they stand to the built-in ones.

#include "library/unit_systems/qudv/names.h"
#include "library/unit_systems/qudv/qudv.h"
#include "library/units/words.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::systems {
namespace {

/// ISO 80000 counts an angle as a plain number, so its radian is m/m, and still means ours.
bool agreesWith(const Unit& defined, const Unit& builtIn) {
    const Unit angle = Unit::ofBases(builtIn.dimension() / defined.dimension());
    return defined == builtIn ||
           (angle.isDimensionless() && defined.isLinear() && defined * angle == builtIn);
}

/// Two readings of one general unit have different functions, which give the same numbers.
bool isRestatement(const Unit& a, const Unit& b) {
    if (!a.isGeneral() || !b.isGeneral() || !a.isCompatibleWith(b))
        return a == b;
    const Unit coherent = Unit::coherent(a.dimension());
    try {
        return std::ranges::all_of(std::array{1.5, 7.0}, [&](double x) {
            const double ours = Conversion(a, coherent)(x);
            return std::abs(ours - Conversion(b, coherent)(x)) <= 1e-14 * std::abs(ours);
        });
    } catch (const Error&) {
        return false;
    }
}

std::string valueText(const Unit& unit) {
    const std::string bases = Unit::ofBases(unit.dimension()).symbol();
    if (unit.isGeneral())
        return "a function of " + bases;
    if (unit.offset() == 0)
        return fmt::format("{:.15g} {}", unit.factor(), bases);
    return fmt::format("{:.15g} {} from {:.15g} {}", unit.factor(), bases, unit.offset(), bases);
}

} // namespace

Factor Qudv::factorOfPrefix(const Element& prefix) {
    if (!prefix.is(Metaclass::Unresolved))
        return instances_.number(prefix, "factor").factor();
    if (const std::optional<Factor> factor = builtInPrefixNamed(nameIn(prefix)))
        return *factor;
    throw Error("unknown-unit",
                fmt::format("the prefix '{}' is neither built in nor at hand", nameIn(prefix)),
                std::string(prefix.text("remedy").value_or("")));
}

void Qudv::definePrefix(const Element& prefix) {
    const std::string name = instances_.name(prefix);
    const Factor factor = factorOfPrefix(prefix);
    const std::string symbol = plainSymbol(instances_.text(prefix, "symbol"));
    const std::optional<Factor> builtIn = builtInPrefixNamed(name);
    // A symbol that is taken would change what km or mV mean.
    if (!builtIn && !name.empty())
        catalog_.addPrefix(UnitCatalog::standard().find(symbol + "W") ? "" : symbol, name, factor);
    else if (builtIn && *builtIn != factor)
        report(Severity::Warning, prefix,
               fmt::format("the prefix '{}' is defined as {:.15g}, but the built-in one is {:.15g}", name,
                           factor.value(), builtIn->value()),
               "correct its factor, or rename it");
}

Unit Qudv::simpleUnit(const Element& instance) const {
    const std::string name = instances_.name(instance);
    const std::string symbol = plainSymbol(instances_.text(instance, "symbol"));
    if (const std::optional<Unit> builtIn = builtInUnitNamed(name))
        return *builtIn;
    if (const std::optional<Unit> builtIn = UnitCatalog::standard().tryParse(symbol);
        builtIn && !isRareSymbol(symbol))
        return *builtIn;
    if (const Elements generals = instances_.refs(instance, "general"); !generals.empty())
        return unit(*generals.front());
    if (instances_.flag(instance, "isUnitForQuantityOfDimensionOne"))
        return {};
    if (name.empty() && symbol.empty())
        throw Error("inconsistent-units", "a simple unit has neither a name nor a symbol", "give it a name");
    return Unit::ofBases(Dimension::ofBase(name.empty() ? symbol : name));
}

Unit Qudv::derivedUnit(const Element& instance) {
    const Elements factors = instances_.refs(instance, "factor");
    if (factors.empty())
        instances_.required(instance, "factor");
    Unit product;
    for (const Element* factor : factors) {
        const Unit base = unit(instances_.required(*factor, "unit"));
        const Exponent exponent = instances_.number(*factor, "exponent").exponent();
        if (factors.size() == 1 && exponent == 1)
            return base;
        // In a product, an offset unit can only mean its differences.
        product = product * pow(base.isGeneral() ? base : base.delta(), exponent);
    }
    return product;
}

Unit Qudv::convertedUnit(const Element& instance) {
    const Element& referenced = instances_.required(instance, "referenceUnit");
    const Unit reference = unit(referenced);
    switch (instances_.conceptOf(instance)) {
    case Concept::PrefixedUnit:
        if (instances_.conceptOf(referenced) == Concept::PrefixedUnit)
            throw Error("inconsistent-units",
                        fmt::format("a prefix is put on '{}', which already has one (QUDV's constraint on "
                                    "PrefixedUnit)",
                                    instances_.name(referenced)),
                        "refer to the unit without a prefix");
        return Unit::affine(reference, factorOfPrefix(instances_.required(instance, "prefix")), 0);
    case Concept::LinearConversionUnit:
        return Unit::affine(reference, instances_.number(instance, "factor").factor(), 0);
    case Concept::AffineConversionUnit:
        return Unit::affine(reference, instances_.number(instance, "factor").factor(),
                            instances_.number(instance, "offset").value());
    default: break;
    }
    const auto [to, from] = instances_.calculator().relationship(instances_.text(instance, "expression"));
    return Unit::general(reference, to, instances_.flag(instance, "isInvertible") ? from : nullptr);
}

/// The built-in unit of the same name if the definition agrees with it, for its angle, kind and system.
Unit Qudv::reconciled(const Element& instance, const Unit& defined) {
    const std::string name = instances_.name(instance);
    const std::optional<Unit> builtIn = builtInUnitNamed(name);
    if (builtIn && (agreesWith(defined, *builtIn) || isRestatement(defined, *builtIn)))
        return *builtIn;
    // A prefixed unit only repeats what was said of its reference and its prefix.
    if (builtIn && instances_.conceptOf(instance) != Concept::PrefixedUnit && !givesWay(name))
        report(Severity::Warning, instance,
               fmt::format("'{}' is defined as {}, but the built-in {} is {}; this definition is used", name,
                           valueText(defined), builtIn->name(), valueText(*builtIn)),
               "correct the definition, or rename the unit");
    return defined;
}

/// Its own symbol, unless that would read as something else, as "mm^2" for a millisquare metre does.
std::string Qudv::symbolFor(const Element& instance, const Unit& unit) {
    std::string name = instances_.name(instance);
    std::string symbol = plainSymbol(instances_.text(instance, "symbol"));
    const std::optional<Unit> builtIn = builtInUnitNamed(name);
    if (symbol.empty())
        return builtIn == unit || name.empty() ? unit.symbol() : name;
    const bool isFree = givesWay(symbol) && !UnitWords(catalog_).isAdded(symbol);
    const std::optional<Unit> meaning = isFree ? std::nullopt : catalog_.tryParse(symbol);
    const Concept concerned = instances_.conceptOf(instance);
    if (concerned == Concept::SimpleUnit && !builtIn && meaning == unit &&
        UnitCatalog::standard().tryParse(symbol))
        report(Severity::Warning, instance,
               fmt::format("'{}' is taken to be the built-in {}, whose symbol it has", name, meaning->name()),
               "if it is another unit, change its symbol");
    if (!meaning || isRestatement(*meaning, unit) || name.empty())
        return symbol;
    if (concerned == Concept::PrefixedUnit || UnitCatalog::standard().find(symbol) != meaning)
        return name;
    if (builtIn != meaning)
        report(Severity::Warning, instance,
               fmt::format("'{}' now means '{}', and not the built-in {}", symbol, name, meaning->name()),
               "give it another symbol");
    return symbol;
}

void Qudv::publish(const Element& instance, const Unit& unit) {
    const bool isListed = std::ranges::any_of(catalog_.units(), [&](const Unit& listed) {
        return listed.name() == unit.name() && isRestatement(listed, unit);
    });
    const bool startsDimension = instances_.conceptOf(instance) == Concept::SimpleUnit && unit.isBase() &&
                                 unit.dimension() == Dimension::ofBase(unit.name());
    try {
        if (!isListed)
            catalog_.add(unit, startsDimension ? UnitCatalog::Prefixes::All : UnitCatalog::Prefixes::None,
                         {unit.name()});
    } catch (const Error& error) {
        report(Severity::Warning, instance, fmt::format("{}; in text, the first is meant", error.what()),
               error.diagnostic().remedy);
    }
}

Unit Qudv::definitionOf(const Element& instance) {
    const Concept concerned = instances_.conceptOf(instance);
    if (concerned == Concept::SimpleUnit)
        return simpleUnit(instance);
    // The published ISO 80000 models leave out what the kilogram, among others, refers to.
    const char* basis = concerned == Concept::DerivedUnit ? "factor" : "referenceUnit";
    const std::string name = instances_.name(instance);
    if (const auto builtIn =
            instances_.refs(instance, basis).empty() ? builtInUnitNamed(name) : std::nullopt) {
        report(Severity::Warning, instance,
               fmt::format("'{}' has no {}, so the built-in unit is used", name, basis),
               fmt::format("give it a slot or a link for {}", basis));
        return *builtIn;
    }
    return concerned == Concept::DerivedUnit ? derivedUnit(instance) : convertedUnit(instance);
}

void Qudv::defineUnit(const Element& instance) {
    const Unit defined = reconciled(instance, definitionOf(instance));
    const Unit unit = defined.named(symbolFor(instance, defined), instances_.name(instance));
    units_.emplace(&instance, unit);
    publish(instance, unit);
}

} // namespace fumlvm::systems
