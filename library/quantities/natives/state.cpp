#include "library/quantities/natives/state.h"

#include "library/units/rate_kinds.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::measurement {
namespace {

/// Roughly what a tag or a step takes, for the run's memory limit.
constexpr std::size_t bytesOfEntry = 1024;

bool areAlike(const Measure& a, const Measure& b) {
    const auto traitsOf = [](const Measure& measure) {
        const Unit& unit = measure.unit;
        return std::tuple(std::string_view(unit.name()), std::string_view(unit.impliedKind()), unit.system(),
                          unit.isDelta(), measure.kind.name(), measure.kind.dimension() != nullptr);
    };
    return traitsOf(a) == traitsOf(b) && a.unit == b.unit && a.unit.impliedKinds() == b.unit.impliedKinds();
}

/// "tank.level" for a slot, and "Tank.level" for a property's distribution. Another nameless element goes by
/// its nearest named owner.
std::string sourceNameOf(const Element& site) {
    if (site.is(Metaclass::Property) && site.owner())
        return site.owner()->label() + "." + site.label();
    std::string attributes;
    for (const Element* element = &site; element; element = element->owner()) {
        if (!element->name().empty())
            return std::string(element->name()) + attributes;
        if (const Element* feature = element->ref("definingFeature"))
            attributes.insert(0, "." + feature->label());
    }
    return site.label();
}

} // namespace

Exponent exponentOf(double number) {
    if (const std::optional<Exponent> exponent = Exponent::near(number))
        return *exponent;
    throw Error("domain-error", fmt::format("a unit cannot have the exponent {}", number),
                "give a small fraction, such as 2 or 0.5");
}

MeasurementState::MeasurementState(const Library& library, World& world)
    : library_(library), world_(world), tape_(world.state<Tape>()), memory_(world.heap()),
      mode_(library.options.uncertainty), isCorrelatedMade_(library.correlatedNames.size()) {
    number_ = &tagOf(Measure());
}

void MeasurementState::restart() {
    sourceName_.clear();
    correlatedDraw_.clear();
    isCorrelatedMade_.assign(isCorrelatedMade_.size(), false);
    constexpr std::size_t slack = 64;
    if (adopted_.size() > 2 * adoptedAndAlive_ + slack)
        forgetDeadPrograms();
}

/// A world may outlive many programs, such as an expression for each cell of a table.
void MeasurementState::forgetDeadPrograms() {
    std::erase_if(adopted_, [&](const std::shared_ptr<const Declared>& declared) {
        if (declared.use_count() > 1)
            return false;
        heap().refund(bytesOfEntry *
                      steps_.erase({Rule::Adoption, std::bit_cast<std::uintptr_t>(declared.get())}));
        return true;
    });
    adoptedAndAlive_ = adopted_.size();
    recent_.fill({});
}

const Element* MeasurementState::classifierFor(const Kind& kind) const {
    for (const auto& declared : adopted_)
        if (declared->type && !kind.dimension() && declared->measure.kind.name() == kind.name())
            return declared->type;
    return nullptr;
}

const Tag& MeasurementState::tagOf(const Measure& measure) {
    for (auto [known, end] = tags_.equal_range(measure.unit.symbol()); known != end; ++known)
        if (areAlike(known->second.measure, measure))
            return known->second;
    if (library_.options.rules == UnitRules::Strict && measure.unit.system() == UnitSystem::Mixed)
        throw Error("system-mismatch",
                    fmt::format("the unit {} is both metric and imperial, but strict units do not mix them",
                                measure.unit.symbol()),
                    "write it in the units of one system");
    heap().charge(bytesOfEntry);
    Tag tag{measure, std::string(measure.kindName()), classifierFor(measure.kind)};
    tag.tape = &tape_;
    if (tag.shownKind.empty())
        tag.shownKind = rateKindOf(measure.unit).name();
    if (tag.shownKind.empty() && !measure.unit.isUnitless())
        tag.shownKind = library_.options.catalog->usualKind(measure.unit.dimension()).name();
    if (!tag.classifier)
        tag.classifier = library_.typeOfKind(tag.shownKind);
    tag.isOfClassifier = tag.classifier && measure.kind;
    if (!tag.classifier)
        tag.classifier = library_.quantity.type;
    if (tag.shownKind.empty())
        tag.shownKind = tag.classifier->name();
    return tags_.emplace(measure.unit.symbol(), std::move(tag))->second;
}

const Tag& MeasurementState::tagOf(const std::shared_ptr<const Declared>& declared) {
    const auto adopt = [&] {
        adopted_.push_back(declared);
        return Plan{declared->measure};
    };
    return *step(Rule::Adoption, declared.get(), 0, adopt).result;
}

const Tag& MeasurementState::tagOfUnit(std::string_view text) {
    auto known = texts_.find(text);
    if (known == texts_.end()) {
        heap().charge(bytesOfEntry);
        known = texts_.emplace(text, &tagOf({library_.options.catalog->parse(text)})).first;
    }
    return *known->second;
}

const Tag& MeasurementState::tagOfUnit(const UnitTuples& tuples) {
    auto known = tuples_.find(tuples);
    if (known == tuples_.end()) {
        Dimension::Exponents exponents;
        std::ranges::transform(tuples.dimensions, exponents.begin(), exponentOf);
        const Unit unit = Unit::ofTuples(Dimension(exponents), tuples.factors, tuples.offsets);
        const std::string& symbol = tuples.symbol.empty() ? unit.symbol() : tuples.symbol;
        const std::string& name = tuples.name.empty() && symbol == unit.symbol() ? unit.name() : tuples.name;
        heap().charge(bytesOfEntry);
        known = tuples_.emplace(tuples, &tagOf({unit.named(symbol, name)})).first;
    }
    return *known->second;
}

const Step& MeasurementState::findStep(const Key& key, const std::function<Plan()>& plan) {
    auto known = steps_.find(key);
    if (known == steps_.end()) {
        Step step{plan()};
        step.result = &tagOf(step.plan.result);
        heap().charge(bytesOfEntry);
        known = steps_.emplace(key, std::move(step)).first;
    }
    return known->second;
}

std::string MeasurementState::nameFor(const Element* site) const {
    return sourceName_.empty() && site ? sourceNameOf(*site) : sourceName_;
}

std::shared_ptr<const Origin> MeasurementState::originFor(const Element* site,
                                                          const Distribution& distribution) {
    std::shared_ptr<const Origin>& origin = origins_[sourceName_.empty() ? site : nullptr];
    const bool isNamedRightly = (site && sourceName_.empty()) || (origin && origin->name == sourceName_);
    if (!origin || !isNamedRightly || origin->degreesOfFreedom != distribution.degreesOfFreedom ||
        origin->shape != distribution.shape)
        origin = std::make_shared<const Origin>(Origin{.name = nameFor(site),
                                                       .degreesOfFreedom = distribution.degreesOfFreedom,
                                                       .shape = distribution.shape});
    return origin;
}

std::optional<std::size_t> MeasurementState::claimCorrelatedRow(const Distribution& distribution,
                                                                const Element* site) {
    const std::vector<std::string>& names = library_.correlatedNames;
    const auto name = names.empty() ? names.end() : std::ranges::find(names, nameFor(site));
    if (name == names.end())
        return std::nullopt;
    const auto row = static_cast<std::size_t>(name - names.begin());
    if (isCorrelatedMade_[row])
        throw Error("bad-input",
                    fmt::format("a correlation is stated for '{}', which is several sources", *name),
                    "state correlations between single measurements");
    if (mode_ == UncertaintyMode::MonteCarlo && distribution.shape != Distribution::Shape::Normal)
        throw Error("bad-input", fmt::format("a correlation is stated for '{}', which is not normal", *name),
                    "Monte Carlo can correlate only normal inputs: write it as x ± u");
    isCorrelatedMade_[row] = true;
    return row;
}

void MeasurementState::requireCorrelatedSources() const {
    for (std::size_t row = 0; row < isCorrelatedMade_.size(); ++row)
        if (!isCorrelatedMade_[row])
            throw Error(
                "bad-input",
                fmt::format("a correlation is stated for '{}', but no source of uncertainty has that name",
                            library_.correlatedNames[row]),
                "name an input that has an uncertainty");
}

UReal MeasurementState::makeSource(const Distribution& distribution, const Element* site) {
    // This also checks the numbers, in every mode.
    UReal sourceless = UReal::independent(distribution.centre, distribution.standardUncertainty(),
                                          distribution.shape, distribution.degreesOfFreedom);
    if (sourceless.isExact() || mode_ == UncertaintyMode::Independent)
        return sourceless;
    const std::optional<std::size_t> row = claimCorrelatedRow(distribution, site);
    if (mode_ == UncertaintyMode::MonteCarlo) {
        if (!row)
            return tape_.draw(distribution, world_.random);
        tape_.spoil();
        if (correlatedDraw_.empty())
            correlatedDraw_ = library_.correlation->draw(world_.random);
        return distribution.centre + distribution.scale * correlatedDraw_[*row];
    }
    const double freedom = distribution.degreesOfFreedom;
    return {sourceless.x(), sourceless.u(),
            row ? std::make_shared<const Origin>(
                      Origin{nameFor(site), freedom, library_.correlation, *row, distribution.shape})
                : originFor(site, distribution),
            &memory_, ++sourcesMade_};
}

std::vector<UReal> MeasurementState::makeSources(std::span<const Distribution> normals,
                                                 const std::vector<double>& coefficients,
                                                 const Element* site) {
    if (mode_ == UncertaintyMode::Independent)
        throw Error("unsupported", "inputs are correlated, but every operand is to count as independent",
                    "use --uncertainty correlated");
    const auto correlation = std::make_shared<const Correlation>(normals.size(), coefficients);
    tape_.spoil();
    const bool isDrawn = mode_ == UncertaintyMode::MonteCarlo;
    const std::vector<double> draw = isDrawn ? correlation->draw(world_.random) : std::vector<double>();
    std::vector<UReal> values;
    for (std::size_t i = 0; i < normals.size(); ++i) {
        const UReal stated = UReal::independent(normals[i].centre, normals[i].scale);
        if (isDrawn) {
            values.emplace_back(stated.x() + stated.u() * draw[i]);
            continue;
        }
        Origin origin{
            .name = fmt::format("{}[{}]", nameFor(site), i + 1), .correlation = correlation, .index = i};
        values.emplace_back(stated.x(), stated.u(), std::make_shared<const Origin>(std::move(origin)),
                            &memory_);
    }
    return values;
}

} // namespace fumlvm::measurement
