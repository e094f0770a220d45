#include "library/units/slips.h"

#include "library/units/levels.h"
#include "library/units/tables.h"

#include <algorithm>

namespace fumlvm {
namespace slips {
namespace {

/// A dimension that the compiler can work out: the exponents of the eight bases, and of gain.
struct Powers {
    std::array<int, Dimension::baseCount + 1> of{};

    constexpr Powers operator*(Powers other) const {
        for (std::size_t i = 0; i < of.size(); ++i)
            other.of[i] += of[i];
        return other;
    }
    constexpr Powers operator/(Powers other) const {
        for (int& power : other.of)
            power = -power;
        return *this * other;
    }
    bool matches(const Dimension& dimension) const {
        Dimension::Exponents exponents;
        std::copy_n(of.begin(), exponents.size(), exponents.begin());
        return dimension.exponents() == exponents &&
               dimension == Dimension(exponents) * pow(gainDimension(), of.back());
    }
};

constexpr Powers base(std::size_t which) {
    Powers powers;
    powers.of[which] = 1;
    return powers;
}

constexpr Powers m = base(Dimension::Length);
constexpr Powers kg = base(Dimension::Mass);
constexpr Powers s = base(Dimension::Time);
constexpr Powers kelvin = base(Dimension::Temperature);
constexpr Powers joule = kg * m * m / s / s;
constexpr Powers watt = joule / s;
constexpr Powers coulomb = base(Dimension::Current) * s;

/// The coefficients of heat, with another unit in the place of the degree.
constexpr std::array<Powers, 6> thermal(Powers degree) {
    return {joule / kg / degree,   joule / base(Dimension::Amount) / degree,
            watt / degree,         watt / m / degree,
            watt / m / m / degree, degree / watt};
}

struct Row {
    Slip slip;
    std::string_view companions;    ///< One of these symbols must be in the product too, if there are any.
    std::array<Powers, 6> products; ///< As they are written, not as they are meant.
};

constexpr std::string_view pounds = "lb lbs pound pounds";
constexpr std::string_view massOrForce = "its pounds or ounces may be a mass or a force";

constexpr Row rows[] = {
    {{"mK", "mK", "millikelvin", "mK is a millikelvin, but may be meant as a metre kelvin",
      "write (m*K), as in W/(m*K), or else millikelvin"},
     "",
     {watt / kelvin, m / kelvin}},
    {{"C", "C", "coulomb", "C is the coulomb, but may be meant as a degree", "write degC, or else coulomb"},
     "",
     thermal(coulomb)},
    {{"F", "F", "farad", "F is the farad, but may be meant as a degree", "write degF, or else farad"},
     "",
     thermal(coulomb* coulomb / joule)},
    {{"R", "R", "roentgen", "R is the roentgen, but may be meant as a degree",
      "write degR, or else roentgen"},
     "",
     thermal(coulomb / kg)},
    {{"lb", pounds, "lbm", massOrForce, "write psi for a pressure, or lbm for the mass"}, "in", {kg / m / m}},
    {{"lb", pounds, "lbm", massOrForce, "write lbf for the force, or lbm for the mass"},
     "ft in",
     {kg * m, kg* m / base(Dimension::Angle)}},
    {{"oz", "oz ounce ounces", "ozm", massOrForce, "write ozf for the force, or ozm for the mass"},
     "ft in",
     {kg * m}},
    {{"K", "K", "kelvin", "it may be a figure of merit or a drift",
      "write dB/K for G/T, or dB/kelvin for a drift"},
     "dB dBi",
     {base(Dimension::baseCount) / kelvin}},
    {{"Hz", "Hz", "hertz", "it may be a density or a slope",
      "write dB/Hz for a density, or dB/hertz for a slope"},
     "dB dBc",
     {base(Dimension::baseCount) * s}},
};

} // namespace
} // namespace slips

const Slip* slipAmong(std::span<const std::string_view> symbols, const Dimension& product) {
    if (symbols.size() < 2 || product.isOne())
        return nullptr;
    for (const slips::Row& row : slips::rows) {
        const auto isCompanion = [&](std::string_view symbol) { return isAmong(symbol, row.companions); };
        if (std::ranges::count(symbols, row.slip.symbol) > 0 &&
            (row.companions.empty() || std::ranges::any_of(symbols, isCompanion)) &&
            std::ranges::any_of(row.products, [&](const slips::Powers& one) { return one.matches(product); }))
            return &row.slip;
    }
    return nullptr;
}

} // namespace fumlvm
