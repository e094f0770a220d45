// The annex's consistency rules, and the units that follow from its equations.

#include "library/unit_systems/aadl/aadl.h"

#include "library/unit_systems/aadl/meaning.h"
#include "library/units/words.h"
#include "vm/support/text.h"
#include "vm/xmi/encoding.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace systems::aadl {
namespace {

/// The relations of all namespaces as one system.
class Solver {
public:
    Solver(Meaning& meaning, Diagnostics& faults) : meaning_(meaning), faults_(faults) {}

    /// Gives the normal form of each type's symbol.
    std::vector<Product> solve(const std::vector<Namespace>& namespaces) {
        for (const Namespace& home : namespaces)
            for (const Relation& relation : home.relations)
                if (!relation.sides.empty())
                    addEquation(home, relation);
        for (std::uint32_t type = 0; type < meaning_.types().size(); ++type)
            forms_.push_back(equations_.normalised(Product({Symbol::Sort::UnitType, type})));
        refuseUnitlessTypes();
        for (const Namespace& home : namespaces)
            for (const Relation& relation : home.relations)
                if (relation.sides.empty())
                    checkAssertion(home, relation);
        return std::move(forms_);
    }

    /// Where the work has got to.
    const Location& place() const { return place_; }

private:
    struct Stated {
        Related source;
        bool tiesToNumber;
    };

    void report(const char* code, std::string message, const Location& location,
                const Equations::Proof& proof) {
        Diagnostic fault{
            Severity::Error, code, std::move(message),
            proof.size() > 1 ? "correct or remove one of these equations" : "correct the equation", location};
        for (const auto& [label, power] : proof)
            fault.related.push_back(stated_[label].source);
        faults_.push_back(std::move(fault));
    }

    void addEquation(const Namespace& home, const Relation& relation) {
        place_ = home.at(relation.line);
        const std::optional<Meaning::Equation> equation = meaning_.equation(home, relation);
        if (!equation)
            return;
        const std::size_t label = stated_.size();
        stated_.push_back({{relation.text, place_}, equation->tiesToNumber});
        const std::optional<Product> rest = equations_.add(equation->quotient, label);
        if (!rest || (rest->isNumber() && meaning_.numbers().isOne(*rest)))
            return;
        Equations::Proof proof = equations_.proofOf(equation->quotient);
        proof.emplace(label, 1);
        report("inconsistent-units",
               rest->isNumber()
                   ? fmt::format("the equations imply that 1 = {} (consistency rule 2)", numberText(*rest))
                   : "the equations make built-in units of different dimensions equal",
               place_, proof);
    }

    std::string numberText(const Product& product) const {
        const long double value = meaning_.numbers().factorOf(product).value();
        const std::string text = fmt::format("{:.15g}", value < 1 ? 1 / value : value);
        return text == "1" ? "a number that differs from it beyond the 15th digit" : text;
    }

    /// One mistake often makes many types unitless; those whose proofs include the first one's are spared.
    void refuseUnitlessTypes() {
        std::set<std::size_t> blamed;
        for (std::uint32_t type = 0; type < forms_.size(); ++type) {
            if (!forms_[type].isNumber())
                continue;
            const Equations::Proof proof = equations_.proofOf(Product({Symbol::Sort::UnitType, type}));
            if (std::ranges::any_of(proof, [&](const auto& step) {
                    return stated_[step.first].tiesToNumber || blamed.contains(step.first);
                }))
                continue;
            for (const auto& [label, power] : proof)
                blamed.insert(label);
            report("inconsistent-units",
                   fmt::format("the equations make {} a plain number (consistency rule 1)",
                               meaning_.types()[type].declaration->name),
                   stated_[proof.rbegin()->first].source.location, proof);
        }
    }

    /// Types are independent if their normal forms are, so these are eliminated against each other.
    void checkAssertion(const Namespace& home, const Relation& relation) {
        place_ = home.at(relation.line);
        const std::vector<Symbol> types = meaning_.assertion(home, relation).value_or(std::vector<Symbol>());
        Equations earlier(Symbol::Sort::Dimension);
        for (std::size_t i = 0; i < types.size(); ++i) {
            if (!earlier.add(forms_[types[i].index], i))
                continue;
            Product number(types[i]);
            std::vector<std::string> others;
            for (const auto& [other, power] : earlier.proofOf(forms_[types[i].index])) {
                number.multiply(Product(types[other]), -power);
                others.push_back(relation.independent[other].text());
            }
            return report(
                "dependent-units",
                fmt::format("{} is asserted to be independent, but the equations {} (consistency rule 3)",
                            relation.independent[i].text(),
                            others.empty() ? "make it a number" : "derive it from " + join(others, " and ")),
                place_, equations_.proofOf(number));
        }
    }

    Meaning& meaning_;
    Diagnostics& faults_;
    Equations equations_{Symbol::Sort::UnitType};
    std::vector<Stated> stated_; ///< By label.
    std::vector<Product> forms_;
    Location place_;
};

/// Adds solved unit types to a catalog. One that no equation expresses by others is a new dimension.
class Publisher {
public:
    Publisher(const Meaning& meaning, UnitCatalog& catalog, Diagnostics& faults)
        : meaning_(meaning), catalog_(catalog), faults_(faults) {
        for (const UnitType& type : meaning.types())
            ++typesNamed_[toLower(type.declaration->name)];
    }

    void publish(const std::vector<Product>& forms) {
        for (std::uint32_t type = 0; type < forms.size(); ++type)
            attempt(meaning_.types()[type], [&] { make(type, forms[type]); });
        for (const Made& made : made_)
            attempt(*made.type, [&] { add(made); });
    }

private:
    struct Made {
        const UnitType* type;
        const UnitDeclaration* declaration;
        Unit unit;
    };

    /// Sound equations may still give a factor or exponent that no Unit can hold.
    template <class Action>
    void attempt(const UnitType& type, Action action) {
        try {
            action();
        } catch (const Error& error) {
            if (codesSeen_.insert(error.diagnostic().code).second)
                faults_.push_back(
                    {Severity::Warning, error.diagnostic().code,
                     fmt::format("the units of {}, and any like them, cannot be used in values: {}",
                                 type.declaration->name, error.what()),
                     error.diagnostic().remedy, type.home->at(type.declaration->line)});
        }
    }

    std::string spelling(const UnitType& type, const std::string& unit) const {
        const bool isUnique = typesNamed_.at(toLower(type.declaration->name)) == 1;
        return fmt::format("{}[{}]", isUnique ? type.declaration->name : type.qualifiedName(), unit);
    }

    std::string baseOf(Symbol symbol) const {
        if (symbol.sort == Symbol::Sort::Dimension)
            return meaning_.dimensions()[symbol.index];
        const UnitType& type = meaning_.types()[symbol.index];
        return spelling(type, type.declaration->units.front().name);
    }

    Dimension dimensionOf(const Product& form) const {
        Dimension dimension;
        for (const auto& [symbol, exponent] : form.powers()) {
            if (symbol.sort == Symbol::Sort::Number)
                continue;
            const std::optional<std::int64_t> above = exponent.numerator().integer();
            const std::optional<std::int64_t> below = exponent.denominator().integer();
            if (!above || !below)
                throw Error("overflow", "an exponent is too large");
            dimension = std::move(dimension) * pow(Dimension::ofBase(baseOf(symbol)), {*above, *below});
        }
        return dimension;
    }

    void make(std::uint32_t index, const Product& form) {
        const UnitType& type = meaning_.types()[index];
        const Unit bases = Unit::ofBases(dimensionOf(form));
        for (const UnitDeclaration& declaration : type.declaration->units) {
            const std::string key = toLower(declaration.name);
            const Factor factor = meaning_.numbers().factorOf(Product(form).multiply(type.units.at(key)));
            const Unit unit = Unit::affine(bases, factor, 0).inSystem(UnitSystem::Any);
            made_.push_back({&type, &declaration, unit});
            if (const auto [known, isNew] = bareMeanings_.try_emplace(key, unit); known->second != unit)
                known->second.reset();
        }
    }

    void add(const Made& made) {
        const std::string& bare = made.declaration->name;
        const std::string name = spelling(*made.type, bare);
        const std::optional<Unit> known = UnitWords(catalog_, UnitTable::Core).find(bare);
        const bool ownsBare = known ? *known == made.unit : bareMeanings_.at(toLower(bare)).has_value();
        const Unit unit = (known && ownsBare ? *known : made.unit).named(ownsBare ? bare : name, name);
        catalog_.add(unit);
        catalog_.addName(fmt::format("{}[{}]", made.type->qualifiedName(), bare), unit);
        if (known && !ownsBare && known->isCompatibleWith(unit))
            faults_.push_back({Severity::Warning, "inconsistent-units",
                               fmt::format("{} is not the built-in {}, which '{}' alone still means", name,
                                           known->name(), bare),
                               fmt::format("write {} where this one is meant", name),
                               made.type->home->at(made.declaration->line)});
    }

    const Meaning& meaning_;
    UnitCatalog& catalog_;
    Diagnostics& faults_;
    std::map<std::string, int> typesNamed_;
    std::vector<Made> made_;
    std::map<std::string, std::optional<Unit>> bareMeanings_; ///< Nothing where types disagree.
    std::set<std::string> codesSeen_;
};

/// All that matters in AADL is ASCII, so only UTF-16 and UTF-32 need decoding.
std::string textOf(const AadlFile& file, Diagnostics& faults) {
    const std::string_view bytes = file.bytes;
    if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF") ||
        bytes.starts_with({"\0\0\xFE\xFF", 4}))
        return xmi::decodeXml(file.bytes, file.path, faults);
    if (const std::size_t zero = bytes.substr(0, 2).find('\0'); zero != std::string_view::npos)
        return xmi::decodeXml((zero == 0 ? "\xFE\xFF" : "\xFF\xFE") + file.bytes, file.path, faults);
    return file.bytes;
}

std::vector<Namespace> namespacesOf(const std::vector<AadlFile>& files, Diagnostics& faults) {
    std::vector<Namespace> all;
    for (const AadlFile& file : files) {
        try {
            std::ranges::move(parse(textOf(file, faults), file.path, faults), std::back_inserter(all));
        } catch (Error& error) {
            error.diagnostic().remedy = "save the file as UTF-8";
            faults.push_back(error.diagnostic());
        }
    }
    return all;
}

} // namespace
} // namespace systems::aadl

Diagnostics defineAadlUnits(const std::vector<AadlFile>& files, UnitCatalog& catalog) {
    using namespace systems::aadl;
    Diagnostics faults;
    const std::vector<Namespace> namespaces = namespacesOf(files, faults);
    Meaning meaning(namespaces, catalog, faults);
    Solver solver(meaning, faults);
    try {
        const std::vector<systems::Product> forms = solver.solve(namespaces);
        if (std::ranges::count(faults, Severity::Error, &Diagnostic::severity) == 0)
            Publisher(meaning, catalog, faults).publish(forms);
    } catch (Error& error) {
        error.diagnostic().location = solver.place();
        faults.push_back(error.diagnostic());
    }
    std::ranges::stable_sort(faults, {}, [&](const Diagnostic& fault) {
        return std::pair(std::ranges::find(files, fault.location.file, &AadlFile::path), fault.location.line);
    });
    return faults;
}

} // namespace fumlvm
