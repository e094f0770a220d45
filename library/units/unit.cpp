#include "library/units/unit.h"

#include "library/units/catalog.h"
#include "library/units/slips.h"
#include "library/units/unit_data.h"
#include "vm/support/diagnostic.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace fumlvm {
namespace {

std::string powerText(std::string_view plain, Exponent exponent) {
    static constexpr std::array<std::string_view, 10> raised{"⁰", "¹", "²", "³", "⁴",
                                                             "⁵", "⁶", "⁷", "⁸", "⁹"};
    if (exponent == 1)
        return std::string(plain);
    const std::string symbol = isFusedProduct(plain) ? fmt::format("({})", plain) : std::string(plain);
    if (exponent.denominator() != 1)
        return fmt::format("{}^({}/{})", symbol, exponent.numerator(), exponent.denominator());
    std::string text = symbol;
    for (const char digit : std::to_string(exponent.numerator()))
        text += raised[static_cast<std::size_t>(digit - '0')];
    return text;
}

UnitSystem systemOfBoth(UnitSystem a, UnitSystem b) {
    if (a == UnitSystem::Any || b == UnitSystem::Any)
        return std::max(a, b);
    return a == b ? a : UnitSystem::Mixed;
}

void requireLinear(const Unit& unit) {
    if (!unit.isLinear())
        throw Error("affine-misuse",
                    fmt::format("the unit {} cannot be multiplied, divided or raised", unit.symbol()),
                    fmt::format("use {}", unit.isGeneral() ? Unit::coherent(unit.dimension()).symbol()
                                                           : unit.delta().symbol()));
}

/// The one base dimension of the eight that this is a power of.
std::optional<std::size_t> soleBaseOf(const Dimension& dimension) {
    const auto& all = dimension.exponents();
    const auto isPresent = [](Exponent exponent) { return exponent != 0; };
    if (std::ranges::count_if(all, isPresent) != 1 || !dimension.others().empty())
        return std::nullopt;
    return std::ranges::find_if(all, isPresent) - all.begin();
}

/// Keeps the sign, which a Factor cannot.
long double exactly(double number) {
    return number == 0 ? 0 : std::copysign(Factor(std::abs(number)).value(), number);
}

} // namespace

void Unit::Data::rename(std::string newSymbol, std::string newName) {
    parts = {{newSymbol, 1}};
    symbol = std::move(newSymbol);
    name = std::move(newName);
    if (const auto base = soleBaseOf(dimension); base && dimension.exponents()[*base] == 1)
        baseFactors[*base] = static_cast<double>(factor.value());
}

void Unit::Data::spell() {
    std::erase_if(parts, [](const Part& part) { return part.exponent == 0; });
    std::vector<std::string> above;
    std::vector<std::string> below;
    std::vector<std::string_view> symbols;
    symbols.reserve(parts.size());
    for (const Part& part : parts)
        symbols.emplace_back(part.symbol);
    const Slip* slip = slipAmong(symbols, dimension);
    for (const auto& [own, exponent] : parts) {
        const std::string_view text = slip && own == slip->symbol ? slip->plain : own;
        if (exponent.numerator() > 0)
            above.push_back(powerText(text, exponent));
        else
            below.push_back(powerText(text, exponent * -1));
    }
    symbol = above.empty() ? "1" : join(above, "·");
    if (!below.empty())
        symbol += below.size() == 1 ? "/" + below[0] : "/(" + join(below, "·") + ")";
    name.clear();
    impliedKind.clear();
}

Unit::Unit() {
    // It owns nothing, so copies of it count no references.
    static const Data one;
    data_ = {std::shared_ptr<const Data>(), &one};
}

Unit::Unit(Data data) : data_(std::make_shared<const Data>(std::move(data))) {
    if (!std::isnormal(factor()) || !std::isfinite(offset()))
        throw Error("overflow", fmt::format("the unit {} is too large or too small for a Real", symbol()));
}

Unit::Unit(std::string_view text) : Unit(UnitCatalog().parse(text)) {}

Unit Unit::ofBases(const Dimension& dimension) {
    using enum Dimension::Base;
    Data data{.dimension = dimension};
    for (const auto& [symbol, exponent] : dimension.others())
        data.parts.push_back({symbol, exponent});
    for (const Dimension::Base base : {Mass, Length, Angle, Current, Time, Amount, Temperature, Luminosity}) {
        const Exponent exponent = dimension.exponents()[base];
        data.parts.push_back({std::string(Dimension::baseSymbols[base]), exponent});
        if (exponent != 0 && (base == Mass || base == Length || base == Temperature))
            data.system = UnitSystem::Metric;
    }
    data.spell();
    return Unit(std::move(data));
}

Unit Unit::coherent(const Dimension& dimension) {
    // For a squared speed, m²/s² reads better than the usual kind's J/kg.
    const std::optional<Unit> usual = UnitCatalog().usualKind(dimension).unit();
    const auto has = [&](Dimension::Base base) { return dimension.exponents()[base] != 0; };
    const bool isKinematic = has(Dimension::Length) && has(Dimension::Time) && !has(Dimension::Mass) &&
                             !has(Dimension::Temperature) && !has(Dimension::Current);
    if (usual && !isKinematic)
        return usual->impliedKind().empty() ? *usual : usual->implying("");
    if (has(Dimension::Angle) && has(Dimension::Mass))
        return coherent(dimension.withoutAngle()) * ofBases(dimension / dimension.withoutAngle());
    return ofBases(dimension);
}

Unit Unit::number(const Factor& factor) {
    Data data{.factor = factor};
    if (factor != Factor())
        data.rename(fmt::format("{}", static_cast<double>(factor.value())));
    return Unit(std::move(data));
}

Unit Unit::affine(const Unit& reference, const Factor& factor, double offset) {
    const long double scale = factor.value();
    if (reference.isGeneral()) {
        const auto forward = [=](double v) { return static_cast<double>(v * scale + offset); };
        return general(reference, forward,
                       [=](double v) { return static_cast<double>((v - offset) / scale); });
    }
    Data data = *reference.data_;
    data.offset += exactly(offset) * data.factor.value();
    data.factor = data.factor * factor;
    data.isDelta = data.isDelta && offset == 0;
    data.rename(fmt::format("({}·{}{:+})", static_cast<double>(scale), reference.symbol(), offset));
    return Unit(std::move(data));
}

Unit Unit::general(const Unit& reference, Function toReference, Function fromReference) {
    Curve curve{std::move(toReference), std::move(fromReference)};
    if (const auto inner = reference.data_->curve) {
        curve.forward = [inner, outer = curve.forward](double v) { return inner->forward(outer(v)); };
        if (curve.backward && inner->backward)
            curve.backward = [inner, outer = curve.backward](double v) { return outer(inner->backward(v)); };
        else
            curve.backward = nullptr;
    }
    Data data = *reference.data_;
    data.curve = std::make_shared<const Curve>(std::move(curve));
    data.rename(fmt::format("f({})", reference.symbol()));
    return Unit(std::move(data));
}

Unit Unit::ofTuples(const Dimension& dimension, const std::array<double, Dimension::baseCount>& factors,
                    const std::array<double, Dimension::baseCount>& offsets) {
    if (std::ranges::count(offsets, 0.0) + 1 < std::ssize(offsets))
        throw Error("affine-misuse", "a unit has more than one offset", "give at most one that is not zero");
    Factor factor;
    double offset = 0;
    for (std::size_t i = 0; i < Dimension::baseCount; ++i) {
        if (dimension.exponents()[i] != 0)
            factor = factor * pow(Factor(factors[i]), dimension.exponents()[i]);
        offset += offsets[i];
    }
    const Unit reference = coherent(dimension);
    Unit unit = offset != 0 ? affine(reference, factor, offset) : number(factor) * reference;
    if (unit == reference)
        unit = reference;
    else if (const std::optional<Unit> known = UnitCatalog().equalTo(unit))
        unit = *known;
    Data data = *unit.data_;
    data.baseFactors = factors;
    data.impliedKind.clear();
    return Unit(std::move(data));
}

Unit Unit::named(std::string symbol, std::string name) const {
    Data data = *data_;
    if (symbol == data.symbol)
        data.name = std::move(name);
    else
        data.rename(std::move(symbol), std::move(name));
    return Unit(std::move(data));
}

Unit Unit::inSystem(UnitSystem system) const {
    Data data = *data_;
    data.system = system;
    return Unit(std::move(data));
}

Unit Unit::implying(std::string kind) const {
    Data data = *data_;
    data.impliedKind = std::move(kind);
    data.kindsOfFactors.clear();
    return Unit(std::move(data));
}

Unit Unit::delta() const {
    if (const LevelScale* level = LevelScale::of(*this))
        return level->gain();
    if (data_->offset == 0 || isGeneral())
        return *this;
    constexpr std::string_view degree = "°";
    Data data = *data_;
    data.offset = 0;
    data.isDelta = true;
    data.rename(symbol().starts_with(degree) ? "delta_deg" + symbol().substr(degree.size())
                                             : "delta_" + symbol(),
                "delta_" + name());
    return Unit(std::move(data));
}

Unit Unit::asDifference() const {
    Data data = *data_;
    data.isDelta = true;
    return Unit(std::move(data));
}

const std::string& Unit::symbol() const {
    return data_->symbol;
}

const std::string& Unit::name() const {
    return data_->name.empty() ? data_->symbol : data_->name;
}

const Dimension& Unit::dimension() const {
    return data_->dimension;
}

const Factor& Unit::exactFactor() const {
    return data_->factor;
}

double Unit::offset() const {
    return static_cast<double>(data_->offset);
}

std::array<double, Dimension::baseCount> Unit::baseFactors() const {
    const Dimension::Exponents& exponents = dimension().exponents();
    std::array<double, Dimension::baseCount> factors{};
    Factor rest = data_->factor;
    for (std::size_t i = 0; i < factors.size(); ++i) {
        factors[i] = exponents[i] != 0 && data_->baseFactors[i] > 0 ? data_->baseFactors[i] : 1;
        rest = rest / pow(Factor(factors[i]), exponents[i]);
    }
    // What the parts do not account for, as in a litre, goes to the first dimension.
    for (std::size_t i = 0; i < factors.size() && rest != Factor(); ++i)
        if (exponents[i] != 0)
            factors[i] *= static_cast<double>(
                pow(std::exchange(rest, {}), {exponents[i].denominator(), exponents[i].numerator()}).value());
    return factors;
}

UnitSystem Unit::system() const {
    return data_->system;
}

const std::string& Unit::impliedKind() const {
    return data_->impliedKind;
}

std::map<std::string, Exponent> Unit::impliedKinds() const {
    if (impliedKind().empty())
        return data_->kindsOfFactors;
    return {{impliedKind(), 1}};
}

bool Unit::isLinear() const {
    return data_->offset == 0 && !isGeneral();
}

bool Unit::isGeneral() const {
    return data_->curve != nullptr;
}

bool Unit::isDelta() const {
    return data_->isDelta;
}

bool Unit::isCoherent() const {
    return isLinear() && data_->factor == Factor();
}

bool Unit::isBase() const {
    const auto base = soleBaseOf(dimension());
    const Dimension::Others& others = dimension().others();
    const bool isOwnBase = others.size() == 1 && dimension() == Dimension::ofBase(others.begin()->first);
    return isCoherent() && (isOwnBase || (base && dimension().exponents()[*base] == 1));
}

Unit operator*(const Unit& a, const Unit& b) {
    requireLinear(a);
    requireLinear(b);
    Unit::Data product = *a.data_;
    for (const Unit::Data::Part& part : b.data_->parts) {
        const auto same = std::ranges::find(product.parts, part.symbol, &Unit::Data::Part::symbol);
        if (same == product.parts.end())
            product.parts.push_back(part);
        else
            same->exponent = same->exponent + part.exponent;
    }
    for (std::size_t i = 0; i < Dimension::baseCount; ++i)
        if (a.dimension().exponents()[i] == 0)
            product.baseFactors[i] = b.data_->baseFactors[i];
    product.dimension = a.dimension() * b.dimension();
    product.factor = a.exactFactor() * b.exactFactor();
    product.system = systemOfBoth(a.system(), b.system());
    product.isDelta = a.isDelta() || b.isDelta();
    product.kindsOfFactors = a.impliedKinds();
    for (const auto& [kind, exponent] : b.impliedKinds())
        product.kindsOfFactors[kind] = product.kindsOfFactors[kind] + exponent;
    product.spell();
    return Unit(std::move(product));
}

Unit pow(const Unit& base, Exponent exponent) {
    if (exponent == 0 || exponent == 1)
        return exponent == 0 ? Unit() : base;
    requireLinear(base);
    Unit::Data power = *base.data_;
    for (Unit::Data::Part& part : power.parts)
        part.exponent = part.exponent * exponent;
    power.dimension = pow(base.dimension(), exponent);
    power.factor = pow(base.exactFactor(), exponent);
    power.kindsOfFactors = base.impliedKinds();
    for (auto& [kind, its] : power.kindsOfFactors)
        its = its * exponent;
    power.spell();
    return Unit(std::move(power));
}

bool operator==(const Unit& a, const Unit& b) {
    if (const LevelScale* ours = LevelScale::of(a); ours && LevelScale::of(b))
        return *ours == *LevelScale::of(b);
    return a.dimension() == b.dimension() && a.exactFactor() == b.exactFactor() &&
           std::abs(a.offset() - b.offset()) <= 1e-15 * std::abs(b.offset()) &&
           a.data_->curve == b.data_->curve;
}

} // namespace fumlvm
