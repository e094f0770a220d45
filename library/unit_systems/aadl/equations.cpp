#include "library/unit_systems/aadl/equations.h"

#include "vm/support/diagnostic.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <ranges>

namespace fumlvm::systems {
namespace {

struct WholePower {
    Rational base;
    Rational exponent;
};

/// Splits the bases until no two have a common divisor. Such a product is 1 only if it is empty.
std::vector<WholePower> madeCoprime(std::vector<WholePower> pending) {
    std::vector<WholePower> coprime;
    while (!pending.empty()) {
        const WholePower next = std::move(pending.back());
        pending.pop_back();
        if (next.base == 1 || next.exponent == 0)
            continue;
        const auto sharing = std::ranges::find_if(
            coprime, [&](const WholePower& known) { return gcd(known.base, next.base) != 1; });
        if (sharing == coprime.end()) {
            coprime.push_back(next);
            continue;
        }
        const Rational common = gcd(sharing->base, next.base);
        pending.push_back({sharing->base / common, sharing->exponent});
        pending.push_back({next.base / common, next.exponent});
        pending.push_back({common, sharing->exponent + next.exponent});
        coprime.erase(sharing);
    }
    return coprime;
}

auto numbersIn(const Product& product) {
    return product.powers() | std::views::take_while([](const Product::Power& power) {
               return power.symbol.sort == Symbol::Sort::Number;
           });
}

} // namespace

Product& Product::multiply(const Product& other, const Rational& exponent) {
    if (exponent == 0)
        return *this;
    std::vector<Power> merged;
    merged.reserve(powers_.size() + other.powers_.size());
    auto ours = powers_.begin();
    for (const Power& theirs : other.powers_) {
        for (; ours != powers_.end() && ours->symbol < theirs.symbol; ++ours)
            merged.push_back(*ours);
        Rational sum = theirs.exponent * exponent;
        if (ours != powers_.end() && ours->symbol == theirs.symbol)
            sum = sum + (ours++)->exponent;
        if (sum.sign() != 0)
            merged.push_back({theirs.symbol, std::move(sum)});
    }
    merged.insert(merged.end(), ours, powers_.end());
    powers_ = std::move(merged);
    return *this;
}

Product Numbers::atom(const std::string& key, const Atom& atom) {
    const auto [known, isNew] = indices_.try_emplace(key, atoms_.size());
    if (isNew)
        atoms_.push_back(atom);
    return Product({Symbol::Sort::Number, known->second});
}

/// Dividing out the small primes keeps products short, since most factors have no others.
Product Numbers::whole(Rational number) {
    Product product;
    const auto include = [&](const Rational& part, std::int64_t count) {
        const bool fitsReal = part.value() < 0x1p53L;
        const Factor factor =
            fitsReal ? Factor(static_cast<double>(part.value())) : Factor::rounded(part.value());
        product.multiply(atom(part.text(), {part, factor}), count);
    };
    for (const std::int64_t prime : {2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31}) {
        std::int64_t count = 0;
        for (; gcd(number, prime) != 1; ++count)
            number = number / prime;
        if (count > 0)
            include(prime, count);
    }
    if (number != 1)
        include(number, 1);
    return product;
}

Product Numbers::exact(const Rational& positive) {
    return whole(positive.numerator()).multiply(whole(positive.denominator()), -1);
}

Product Numbers::rounded(const Factor& factor) {
    return factor == Factor() ? Product() : atom(fmt::format("~{}", factor.value()), {0, factor});
}

bool Numbers::isOne(const Product& product) const {
    std::vector<WholePower> powers;
    for (const auto& [symbol, exponent] : numbersIn(product)) {
        if (atoms_[symbol.index].whole == 0)
            return factorOf(product) == Factor();
        powers.push_back({atoms_[symbol.index].whole, exponent});
    }
    return madeCoprime(std::move(powers)).empty();
}

Factor Numbers::factorOf(const Product& product) const {
    constexpr std::int64_t mostExact = 16;
    Factor factor;
    for (const auto& [symbol, exponent] : numbersIn(product)) {
        const Factor& base = atoms_[symbol.index].factor;
        const std::optional<std::int64_t> count = exponent.integer();
        factor = factor * (count && std::abs(*count) <= mostExact
                               ? pow(base, *count)
                               : Factor::rounded(std::pow(base.value(), exponent.value())));
    }
    return factor;
}

std::optional<Rational> Numbers::rationalOf(const Product& product) const {
    Rational number = 1;
    for (const auto& [symbol, exponent] : numbersIn(product)) {
        if (!exponent.integer() || atoms_[symbol.index].whole == 0)
            return std::nullopt;
        number = number * pow(atoms_[symbol.index].whole, *exponent.integer());
    }
    return number;
}

void Equations::multiply(Product& product, const Product& by, const Rational& exponent) {
    constexpr std::size_t mostWork = 200'000'000;
    product.multiply(by, exponent);
    for (const Product::Power& power : product.powers())
        work_ += power.exponent.cost();
    if (work_ > mostWork)
        throw Error("limit", "the equations are too entangled to solve",
                    "define each unit type by those that are declared before it");
}

bool Equations::eliminate(Product& product, Uses& uses, bool anywhere) {
    for (const auto& [symbol, exponent] : std::views::reverse(product.powers())) {
        if (const auto found = rowsByLead_.find(symbol); found != rowsByLead_.end()) {
            const Product& row = rows_[found->second].product;
            uses.emplace_back(found->second, exponent / row.powers().back().exponent);
            multiply(product, row, -uses.back().second);
            return true;
        }
        if (!anywhere)
            break;
    }
    return false;
}

std::optional<Product> Equations::add(Product product, std::size_t label) {
    Uses uses;
    while (eliminate(product, uses, false)) {
    }
    if (product.isNumber() || product.powers().back().symbol.sort < unknowns_)
        return product;
    rowsByLead_.emplace(product.powers().back().symbol, rows_.size());
    rows_.push_back({std::move(product), label, std::move(uses)});
    return std::nullopt;
}

Product Equations::substituted(const Product& product) {
    Product result = product;
    for (const auto& [symbol, exponent] : product.powers())
        if (const auto solved = solutions_.find(symbol); solved != solutions_.end())
            multiply(result.multiply(Product(symbol), -exponent), solved->second, exponent);
    return result;
}

Product Equations::normalised(const Product& product) {
    if (solutions_.empty()) {
        for (const auto& [lead, row] : rowsByLead_) {
            const Product& equation = rows_[row].product;
            Product solution(lead);
            solution.multiply(substituted(equation), -1 / equation.powers().back().exponent);
            solutions_.emplace(lead, std::move(solution));
        }
    }
    return substituted(product);
}

Equations::Proof Equations::proofOf(Product product) {
    Uses uses;
    while (eliminate(product, uses, true)) {
    }
    // A row was made from earlier ones only, so going backwards visits each once.
    std::map<std::size_t, Rational> pending(uses.begin(), uses.end());
    Proof proof;
    while (!pending.empty()) {
        const auto [row, power] = *pending.rbegin();
        pending.erase(row);
        if (power == 0)
            continue;
        proof.emplace(rows_[row].label, power);
        for (const auto& [earlier, times] : rows_[row].uses)
            pending[earlier] = pending[earlier] + -(power * times);
    }
    return proof;
}

} // namespace fumlvm::systems
