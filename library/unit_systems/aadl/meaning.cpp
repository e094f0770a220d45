#include "library/unit_systems/aadl/meaning.h"

#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::systems::aadl {
namespace {

/// These need neither a `with` nor a qualifier.
constexpr std::string_view predeclaredSets[] = {
    "aadl_project",      "communication_properties", "deployment_properties",
    "memory_properties", "modeling_properties",      "programming_properties",
    "thread_properties", "timing_properties",        "aadl_properties"};

/// The code of an Error that only follows from another, and is not reported.
constexpr const char* consequence = "";

std::string memberKey(std::string_view set, std::string_view identifier) {
    return toLower(fmt::format("{}::{}", set, identifier));
}

bool isVisible(const Namespace& from, const std::string& set) {
    const auto isIt = [key = toLower(set)](std::string_view other) { return toLower(other) == key; };
    return isIt(from.name) || std::ranges::any_of(from.imports, isIt) ||
           std::ranges::any_of(predeclaredSets, isIt);
}

std::string unitsOf(const Declaration& type) {
    std::vector<std::string> names;
    names.reserve(type.units.size());
    for (const UnitDeclaration& unit : type.units)
        names.push_back(unit.name);
    return "its units are " + join(names, ", ");
}

} // namespace

template <class Action>
bool Meaning::attempt(const Location& location, Action action) {
    try {
        action();
        return true;
    } catch (Error& error) {
        error.diagnostic().location = location;
        if (error.diagnostic().code != consequence)
            faults_.push_back(std::move(error.diagnostic()));
        return false;
    }
}

Meaning::Meaning(const std::vector<Namespace>& namespaces, const UnitCatalog& catalog, Diagnostics& faults)
    : catalog_(catalog), faults_(faults) {
    for (const Namespace& home : namespaces)
        if (!home.isPackage)
            declare(home);
    for (UnitType& type : types_)
        for (const UnitDeclaration& unit : type.declaration->units)
            if (!attempt(type.home->at(unit.line), [&] { defineUnit(type, unit); }))
                type.isSound = false;
}

void Meaning::declare(const Namespace& home) {
    const auto refuse = [&](const std::string& name, const Location& again, const Location& first) {
        faults_.push_back({Severity::Error,
                           "inconsistent-units",
                           fmt::format("'{}' is declared twice", name),
                           "remove or rename one; AADL ignores case",
                           again,
                           {{"first here", first}}});
    };
    if (const auto [known, isNew] = propertySets_.try_emplace(toLower(home.name), &home); !isNew)
        return refuse(home.name, home.location, known->second->location);
    for (const Declaration& declaration : home.declarations) {
        const bool isType = declaration.kind == Declaration::Kind::UnitType;
        const Member member{&home, &declaration, static_cast<std::uint32_t>(types_.size())};
        const auto [known, isNew] = members_.try_emplace(memberKey(home.name, declaration.name), member);
        const Declaration& first = *known->second.declaration;
        if (isNew && isType)
            types_.push_back({&home, &declaration});
        else if (!isNew && (isType || first.kind != Declaration::Kind::Other))
            refuse(declaration.name, home.at(declaration.line), home.at(first.line));
    }
}

void Meaning::defineUnit(UnitType& type, const UnitDeclaration& unit) {
    Product value({Symbol::Sort::UnitType, static_cast<std::uint32_t>(&type - types_.data())});
    if (!unit.base.empty()) {
        const auto base = type.units.find(toLower(unit.base));
        if (base == type.units.end())
            throw Error(type.isSound ? "unknown-unit" : consequence,
                        fmt::format("'{}' is defined by '{}', which {} does not declare before it", unit.name,
                                    unit.base, type.declaration->name),
                        unitsOf(*type.declaration));
        Side side{*type.home};
        value = positive(evaluate(unit.factor, side)).multiply(base->second);
    }
    if (!type.units.emplace(toLower(unit.name), std::move(value)).second)
        throw Error("inconsistent-units",
                    fmt::format("{} declares the unit '{}' twice", type.declaration->name, unit.name),
                    "rename one; AADL ignores case, so mW and MW are one name");
}

const Meaning::Member* Meaning::find(const Namespace& from, const Name& name) const {
    auto found =
        members_.find(memberKey(name.qualifier.empty() ? from.name : name.qualifier, name.identifier));
    for (const std::string_view set : predeclaredSets)
        if (found == members_.end() && name.qualifier.empty())
            found = members_.find(memberKey(set, name.identifier));
    return found == members_.end() ? nullptr : &found->second;
}

const Meaning::Member& Meaning::member(const Namespace& from, const Name& name) const {
    if (!name.qualifier.empty() && !isVisible(from, name.qualifier))
        throw Error("unknown-unit",
                    fmt::format("'{}' is in a property set that {} does not import (naming rule 3)",
                                name.text(), from.name),
                    fmt::format("add 'with {};'", name.qualifier));
    if (const Member* found = find(from, name)) {
        if (found->declaration->kind == Declaration::Kind::Malformed)
            throw Error(consequence, {});
        return *found;
    }
    std::vector<std::string> known;
    std::string remedy;
    for (const auto& [key, other] : members_) {
        known.push_back(other.declaration->name);
        if (toLower(known.back()) == toLower(name.identifier))
            remedy = fmt::format("did you mean {}::{}?", other.home->name, known.back());
    }
    if (remedy.empty())
        remedy = didYouMean(name.identifier, known);
    throw Error("unknown-unit", fmt::format("'{}' is not declared (naming rules 1 and 3)", name.text()),
                remedy.empty() ? "give the file that declares it too" : remedy);
}

std::uint32_t Meaning::typeNamed(const Namespace& from, const Name& name) const {
    const Member& found = member(from, name);
    if (found.declaration->kind != Declaration::Kind::UnitType)
        throw Error("unknown-unit", fmt::format("'{}' is not a unit type (naming rule 1)", name.text()),
                    "name one that is declared with 'type units'");
    return found.type;
}

Rational Meaning::constant(const Namespace& from, const Expression& use) const {
    const Namespace* home = &from;
    const Expression* value = &use;
    Rational product = use.number;
    for (std::size_t steps = 0; value->kind == Expression::Kind::Constant; ++steps) {
        const Member& found = member(*home, value->name);
        if (found.declaration->kind != Declaration::Kind::Constant)
            throw Error("illegal-relation",
                        fmt::format("'{}' is not a constant number without units", value->name.text()),
                        "write a unit as Type[unit], and a factor as an aadlreal or aadlinteger constant");
        if (steps > members_.size())
            throw Error("illegal-relation",
                        fmt::format("the constant '{}' depends on itself", value->name.text()),
                        "give it a number");
        home = found.home;
        value = &found.declaration->value;
        product = product * value->number;
    }
    return product;
}

Product Meaning::builtIn(const std::string& name, Side& side) {
    const Unit unit = catalog_.parse(name);
    if (!unit.isLinear())
        throw Error("affine-misuse",
                    fmt::format("{} is not proportional, as the annex's units must be", name),
                    fmt::format("tie it to {}", Unit::coherent(unit.dimension()).symbol()));
    side.tiesToNumber = side.tiesToNumber || unit.isUnitless();
    Dimension::Others bases = unit.dimension().others();
    for (std::size_t i = 0; i < Dimension::baseCount; ++i)
        bases.emplace(Dimension::baseSymbols[i], unit.dimension().exponents()[i]);
    Product product = numbers_.rounded(unit.exactFactor());
    for (const auto& [base, exponent] : bases) {
        const auto index =
            static_cast<std::uint32_t>(std::ranges::find(dimensions_, base) - dimensions_.begin());
        if (index == dimensions_.size())
            dimensions_.push_back(base);
        product.multiply(Product({Symbol::Sort::Dimension, index}),
                         Rational(exponent.numerator()) / exponent.denominator());
    }
    return product;
}

Product Meaning::unit(const Expression& use, Side& side) {
    if (toLower(use.name.text()) == "builtin" && !find(side.home, use.name))
        return builtIn(use.unit, side);
    const std::uint32_t index = typeNamed(side.home, use.name);
    const UnitType& type = types_[index];
    const auto found = type.units.find(toLower(use.unit));
    if (found == type.units.end())
        throw Error(type.isSound ? "unknown-unit" : consequence,
                    fmt::format("{} has no unit '{}' (naming rule 2)", use.name.text(), use.unit),
                    unitsOf(*type.declaration));
    side.types.insert(index);
    return found->second;
}

Product Meaning::positive(const Term& term) {
    if (term.number.sign() <= 0)
        throw Error("illegal-relation",
                    fmt::format("a factor is {}, which is not positive", term.number.text()),
                    "units can only be positive multiples of each other");
    return numbers_.exact(term.number).multiply(term.symbols);
}

Meaning::Term Meaning::raised(const Term& base, const Rational& exponent) {
    constexpr std::int64_t mostMultiplied = 64;
    const std::optional<std::int64_t> count = exponent.integer();
    if (count && (std::abs(*count) <= mostMultiplied || base.number.sign() <= 0))
        return {pow(base.number, *count), Product().multiply(base.symbols, exponent)};
    return {1, Product().multiply(positive(base), exponent)};
}

Rational Meaning::rationalOf(const Expression& expression, Side& side) {
    const Term term = evaluate(expression, side);
    if (const std::optional<Rational> rest = numbers_.rationalOf(term.symbols))
        return term.number * *rest;
    throw Error("unsupported", "a root is added or used as an exponent, which cannot be done exactly",
                "write the result as a decimal number");
}

Meaning::Term Meaning::evaluate(const Expression& expression, Side& side) {
    Term result;
    switch (expression.kind) {
    case Expression::Kind::Number: return {expression.number};
    case Expression::Kind::Constant: return {constant(side.home, expression)};
    case Expression::Kind::Unit: return {1, unit(expression, side)};
    case Expression::Kind::Sum:
        result.number = 0;
        for (const Expression& part : expression.parts)
            result.number = result.number + rationalOf(part, side) * (part.isInverse ? -1 : 1);
        break;
    case Expression::Kind::Product:
        for (const Expression& part : expression.parts) {
            const Term factor = raised(evaluate(part, side), part.isInverse ? -1 : 1);
            result.number = result.number * factor.number;
            result.symbols.multiply(factor.symbols);
        }
        break;
    case Expression::Kind::Power:
        result = evaluate(expression.parts[0], side);
        for (std::size_t i = 1; i < expression.parts.size(); ++i)
            result = raised(result, rationalOf(expression.parts[i], side));
        break;
    }
    return result;
}

std::optional<Meaning::Equation> Meaning::equation(const Namespace& home, const Relation& relation) {
    std::optional<Equation> equation;
    attempt(home.at(relation.line), [&] {
        Side left{home};
        Side right{home};
        Term above = evaluate(relation.sides[0], left);
        const Term below = evaluate(relation.sides[1], right);
        for (const std::uint32_t type : left.types)
            if (right.types.contains(type))
                throw Error("illegal-relation",
                            fmt::format("{} is on both sides of an equation (legality rule 1)",
                                        types_[type].declaration->name),
                            "relate the units of one type in its declaration");
        above.number = below.number == 0 ? below.number : above.number / below.number;
        equation = {positive(above).multiply(below.symbols, -1), left.tiesToNumber || right.tiesToNumber};
    });
    return equation;
}

std::optional<std::vector<Symbol>> Meaning::assertion(const Namespace& home, const Relation& relation) {
    std::vector<Symbol> symbols;
    const bool isSound = attempt(home.at(relation.line), [&] {
        for (const Name& name : relation.independent) {
            symbols.push_back({Symbol::Sort::UnitType, typeNamed(home, name)});
            if (std::ranges::count(symbols, symbols.back()) > 1)
                throw Error("illegal-relation",
                            fmt::format("{} is twice in one assertion (legality rule 2)", name.text()),
                            "name each unit type once");
        }
    });
    return isSound ? std::optional(std::move(symbols)) : std::nullopt;
}

} // namespace fumlvm::systems::aadl
