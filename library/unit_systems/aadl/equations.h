#pragma once

// Equations between products of powers. Their exponents obey a linear system, and numbers take part
// as symbols like any other, so Gaussian elimination solves them with no rounding, even of roots.

#include "library/unit_systems/rational.h"
#include "library/units/numbers.h"

#include <map>
#include <vector>

namespace fumlvm::systems {

/// Elimination expresses each symbol by lesser ones.
struct Symbol {
    enum class Sort : std::uint8_t { Number, Dimension, UnitType };

    Sort sort = Sort::Number;
    std::uint32_t index = 0;

    auto operator<=>(const Symbol&) const = default;
};

/// A product of powers of symbols. The empty one is 1.
class Product {
public:
    struct Power {
        Symbol symbol;
        Rational exponent;
    };

    Product() = default;
    explicit Product(Symbol symbol) : powers_{{symbol, 1}} {}

    /// By rising symbol. No exponent is zero.
    const std::vector<Power>& powers() const { return powers_; }
    bool isNumber() const { return powers_.empty() || powers_.back().symbol.sort == Symbol::Sort::Number; }
    /// Multiplies it by a power of another.
    Product& multiply(const Product& other, const Rational& exponent = 1);

private:
    std::vector<Power> powers_;
};

/// Gives positive numbers their symbols, and products their values.
class Numbers {
public:
    Product exact(const Rational& positive);
    /// The factor of a built-in unit, which may hold π.
    Product rounded(const Factor& factor);

    // These pass over the symbols that are no numbers.
    /// Exactly, unless a rounded number is left in it.
    bool isOne(const Product& product) const;
    Factor factorOf(const Product& product) const;
    /// Nothing if it holds a root.
    std::optional<Rational> rationalOf(const Product& product) const;

private:
    struct Atom {
        Rational whole; ///< Zero if it is rounded.
        Factor factor;
    };

    Product atom(const std::string& key, const Atom& atom);
    Product whole(Rational number);

    std::vector<Atom> atoms_;
    std::map<std::string, std::uint32_t> indices_;
};

/// Equations of the form `product = 1`, kept in echelon form. Its functions throw a limit Error once
/// they have done too much work.
class Equations {
public:
    /// By label, the power to which each equation is raised in a proof.
    using Proof = std::map<std::size_t, Rational>;

    /// Only symbols of this sort and above are solved for.
    explicit Equations(Symbol::Sort unknowns) : unknowns_(unknowns) {}

    /// If the earlier equations eliminate all its unknowns, it is not added, and what is left is given.
    std::optional<Product> add(Product product, std::size_t label);
    /// The equal product in which no symbol can be eliminated. Nothing may be added after this.
    Product normalised(const Product& product);
    /// The equations that make a product equal to its normal form.
    Proof proofOf(Product product);

private:
    using Uses = std::vector<std::pair<std::size_t, Rational>>;
    struct Row {
        Product product; ///< Its equation, divided by the powers of earlier rows in `uses`.
        std::size_t label;
        Uses uses;
    };

    void multiply(Product& product, const Product& by, const Rational& exponent);
    /// Eliminates the greatest symbol that has a row, if it is the last or `anywhere`.
    bool eliminate(Product& product, Uses& uses, bool anywhere);
    Product substituted(const Product& product);

    Symbol::Sort unknowns_;
    std::vector<Row> rows_;
    std::map<Symbol, std::size_t> rowsByLead_;
    std::map<Symbol, Product> solutions_;
    std::size_t work_ = 0;
};

} // namespace fumlvm::systems
