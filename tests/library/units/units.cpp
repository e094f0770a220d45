#include "library/units/catalog.h"
#include "tests/library/quantities/outcome.h"
#include "vm/support/random.h"

#include <cmath>
#include <numbers>

using namespace fumlvm;
using outcome::near;

namespace {

double converted(double x, std::string_view from, std::string_view to) {
    return Conversion(Unit(from), Unit(to))(x);
}

Unit randomUnit(Random& random) {
    const std::vector<Unit>& all = UnitCatalog::standard().units();
    const std::array<Exponent, 6> exponents{1, 1, -1, 2, -2, {1, 2}};
    Unit unit;
    for (std::uint64_t count = 1 + random.below(3); count > 0; --count) {
        const Unit part = all[random.below(all.size())].delta();
        if (part.isLinear())
            unit = unit * pow(part, exponents[random.below(exponents.size())]);
    }
    return unit;
}

} // namespace

TEST_CASE("factors match NIST SP 811") {
    const std::vector<std::tuple<std::string_view, double, std::string_view>> table{
        {"mi", 1609.344, "m"},          {"acre", 4046.856, "m^2"},    {"gal", 3.785412e-3, "m^3"},
        {"imp_gal", 4.54609, "L"},      {"floz", 29.57353, "mL"},     {"tbsp", 14.78676, "mL"},
        {"bbl", 158.9873, "L"},         {"oz", 28.34952, "g"},        {"ozt", 31.10348, "g"},
        {"slug", 14.59390, "kg"},       {"long_ton", 1016.047, "kg"}, {"lbf", 4.448222, "N"},
        {"pdl", 0.1382550, "N"},        {"psi", 6894.757, "Pa"},      {"Torr", 133.3224, "Pa"},
        {"inHg", 3386.389, "Pa"},       {"hp", 745.6999, "W"},        {"PS", 735.4988, "W"},
        {"Btu", 1055.056, "J"},         {"kcal", 4184, "J"},          {"kn", 0.5144444, "m/s"},
        {"ly", 9.460730e15, "m"},       {"pc", 3.085678e16, "m"},     {"Oe", 79.57747, "A/m"},
        {"cP", 1e-3, "Pa*s"},           {"cSt", 1e-6, "m^2/s"},       {"rpm", 0.1047198, "rad/s"},
        {"arcsec", 4.848137e-6, "rad"}, {"mpg", 425143.7, "m/m^3"},   {"cfm", 4.719474e-4, "m^3/s"},
        {"MiB", 8388608, "bit"},        {"kB/s", 8000, "bps"},        {"Qg", 1e27, "kg"}};
    for (const auto& row : table) {
        CAPTURE(std::get<0>(row));
        CHECK(converted(1, std::get<0>(row), std::get<2>(row)) == near(std::get<1>(row), 5e-7));
    }
}

TEST_CASE("conversions are exact where their definitions are") {
    CHECK(converted(1, "ft", "in") == 12);
    CHECK(converted(1, "L", "cm^3") == 1000);
    CHECK(converted(1, "mi^2", "acre") == 640);
    CHECK(converted(1, "rev", "deg") == 360);
    CHECK(converted(180, "deg", "rad") == std::numbers::pi);
    CHECK(converted(0, "degC", "degF") == 32);
    CHECK(converted(32, "degF", "degC") == 0);
    CHECK(converted(-40, "degF", "degC") == -40);
    CHECK(converted(293.15, "K", "degC") == 20);
    CHECK(converted(-273.15, "degC", "K") == 0);
    CHECK(converted(98.6, "degF", "degC") == 37);
    CHECK(converted(10, "delta_degC", "delta_degF") == 18);
}

TEST_CASE("the spellings that people type are read") {
    for (const char* text : {"kg*m/s^2", "kg·m/s²", "kg m s⁻²", "kg.m.s-2", "kg.m/s2", "kg * m / s ** 2",
                             "newtons", "(kg*m)/(s*s)", "kg m/s/s", "kilogram metres per second squared",
                             "Newton", "1000 g m s^(-2)", "J/m", "kg⋅m⋅s^−2"}) {
        CAPTURE(text);
        CHECK(Unit(text) == Unit("N"));
    }
    for (const char* text : {"µm", "μm", "um", "microns", "micrometres", "micrometer"})
        CHECK(Unit(text).symbol() == "µm");
    CHECK(Unit("degrees Celsius") == Unit("°C"));
    CHECK(Unit("degrees F") == Unit("° F"));
    CHECK(Unit("degrees F").symbol() == "°F");
    CHECK(Unit("nautical miles per hour") == Unit("kn"));
    CHECK(Unit("square feet") == Unit("ft2"));
    CHECK(Unit("inches") == Unit("in"));
    CHECK(Unit("kohm").symbol() == "kΩ");
    CHECK(Unit("m^0.5") == Unit("m^(1/2)"));
    CHECK(Unit("/s") == Unit("1/s"));
    CHECK(Unit("J/degF") == Unit("J/delta_degF"));
    CHECK(converted(1, "L/100 km", "mL/km") == 10);
    CHECK(Unit("ms").factor() == 0.001);
}

TEST_CASE("what is no unit is refused, with a suggestion") {
    CHECK(FAULT_OF(Unit("metters")).remedy.find("'meters'") != std::string::npos);
    CHECK(FAULT_OF(Unit("kilogramms")).remedy.find("'kilograms'") != std::string::npos);
    CHECK(FAULT_OF(Unit("J/kg K")).remedy.find("brackets") != std::string::npos);
    for (const char* text :
         {"", "m/", "(m", "m)", "m^", "m^x", "0 m", "dBx", "kkg", "m⁻", "1e999", "m^0.12345", "\xff"}) {
        CAPTURE(text);
        CHECK(FAULT_OF(Unit(text)).code == "unknown-unit");
    }
    CHECK(FAULT_OF(Unit(std::string(100'000, '('))).code == "unknown-unit");
    CHECK(FAULT_OF(Unit("km^400")).code == "overflow");
    CHECK(FAULT_OF(Unit("m^(1/0)")).code == "overflow");
}

TEST_CASE("the algebra of units keeps its laws") {
    Random random(1);
    for (int i = 0; i < 500; ++i) {
        const Unit a = randomUnit(random);
        const Unit b = randomUnit(random);
        const Unit c = randomUnit(random);
        CAPTURE(a.symbol());
        CAPTURE(b.symbol());
        CHECK(a * b == b * a);
        CHECK((a * b) * c == a * (b * c));
        CHECK((a * b / b) == a);
        CHECK((a * pow(a, -1)).symbol() == "1");
        CHECK(pow(a * b, 2) == pow(a, 2) * pow(b, 2));
        CHECK(pow(pow(a, {1, 3}), 3) == a);
    }
}

TEST_CASE("printing and parsing agree") {
    for (const Unit& unit : UnitCatalog::standard().units()) {
        CAPTURE(unit.symbol());
        CHECK(Unit(unit.symbol()) == unit);
        CHECK(Unit(unit.name()) == unit);
    }
    Random random(2);
    for (int i = 0; i < 1000; ++i) {
        const Unit unit = randomUnit(random);
        CAPTURE(unit.symbol());
        CHECK(Unit(unit.symbol()) == unit);
        CHECK(Unit(Unit::coherent(unit.dimension()).symbol()).isCompatibleWith(unit));
    }
}

TEST_CASE("conversions round-trip") {
    Random random(3);
    const std::vector<Unit>& all = UnitCatalog::standard().units();
    for (const Unit& a : all) {
        for (const Unit& b : all) {
            const double x = 1 + 1000 * random.fraction();
            if (a.isCompatibleWith(b) && !a.isGeneral() && !b.isGeneral())
                CHECK(Conversion(b, a)(Conversion(a, b)(x)) == near(x, 1e-13));
        }
    }
}

TEST_CASE("a coherent unit has the symbol that a person would choose") {
    for (const auto& [text, symbol] :
         std::map<std::string_view, std::string_view>{{"lb*ft/s^2", "N"},
                                                      {"psi", "Pa"},
                                                      {"rpm*N*m", "W·rad"},
                                                      {"V*A", "W"},
                                                      {"mph", "m/s"},
                                                      {"mph^2", "m²/s²"},
                                                      {"L", "m³"},
                                                      {"Btu/(lb*degF)", "J/(kg·K)"},
                                                      {"V/A", "Ω"},
                                                      {"m/m", "1"},
                                                      {"statC", "kg^(1/2)·m^(3/2)/s"}})
        CHECK(Unit::coherent(Unit(text).dimension()).symbol() == symbol);
}

TEST_CASE("a unit has the paper's predicates and tuples") {
    CHECK(Unit("kg").isBase());
    CHECK_FALSE(Unit("km").isBase());
    CHECK_FALSE(Unit("degC").isBase());
    CHECK(Unit("rad").isDimensionless());
    CHECK_FALSE(Unit("rad").isUnitless());
    CHECK(Unit("km/min").baseFactors() == std::array<double, 8>{1000, 1, 60, 1, 1, 1, 1, 1});
    Random random(4);
    for (int i = 0; i < 200; ++i)
        if (const Unit unit = randomUnit(random) * Unit("m^9"); unit.dimension().exponents()[0] != 0)
            CHECK(Unit::ofTuples(unit.dimension(), unit.baseFactors(), {}).factor() == near(unit.factor()));
    CHECK(Unit::ofTuples(Unit("m").dimension(), {0.3048, 1, 1, 1, 1, 1, 1, 1}, {}).symbol() == "ft");
    CHECK(Unit::ofTuples(Unit("m").dimension(), {1000, 1, 1, 1, 1, 1, 1, 1}, {}).symbol() == "km");
    CHECK(Unit::ofTuples(Unit("K").dimension(), {1, 1, 1, 1, 1, 1, 1, 1}, {0, 0, 0, 0, 273.15}).symbol() ==
          "°C");
    CHECK(FAULT_OF(Unit("degC") * Unit("m")).code == "affine-misuse");
    CHECK(FAULT_OF(Conversion(Unit("delta_degC"), Unit("degF"))).code == "affine-misuse");
}

TEST_CASE("kinds take their dimension from their unit") {
    CHECK(Kind::standard("Energy").name() == "EnergyAndWork");
    CHECK(Kind::standard("LenghtTemperature").name() == "LengthTemperature");
    CHECK(Kind::standard("LuminousFlux").dimension()->exponents()[Dimension::Angle] == 2);
    CHECK(UnitCatalog().usualKind(Unit("N*m").dimension()).name() == "EnergyAndWork");
    CHECK(FAULT_OF(Kind::standard("Torqe")).remedy == "did you mean 'Torque'?");
    CHECK(describe(Unit("m^3")) == "a volume, m³");
    CHECK(describe(Unit("mSv")) == "a dose equivalent, mSv");
}

TEST_CASE("users add dimensions, units, prefixes and kinds") {
    UnitCatalog catalog;
    catalog.add(Unit::ofBases(Dimension::ofBase("parcel")), UnitCatalog::Prefixes::All);
    catalog.add(catalog.parse("8 h").named("shift", "work shift"));
    catalog.add(Unit::affine(Unit("degC"), 14, 121).named("mark", ""));
    const auto toMilliwatts = [](double level) { return std::pow(10, level / 10); };
    catalog.add(Unit::general(Unit("mW"), toMilliwatts, [](double p) {
                    return 10 * std::log10(p);
                }).named("dBm", ""));
    catalog.add(Unit::general(Unit("mW"), toMilliwatts).named("oneWay", ""));
    catalog.addPrefix("my", "myria", 1e4);
    catalog.add(Kind("Throughput", catalog.parse("parcel/s")));
    const auto between = [&](const char* from, const char* to) {
        return Conversion(catalog.parse(from), catalog.parse(to));
    };

    CHECK(between("kiloparcels per work shift", "parcel/h")(1) == 125);
    CHECK(between("mark", "degC")(4) == 177);
    CHECK(between("myriametre", "km")(3) == 30);
    CHECK(between("dBm", "W")(30) == near(1));
    CHECK(between("W", "dBm")(1) == near(30));
    CHECK(between("dBm", "W").slope(30) == near(std::numbers::ln10 / 10, 1e-8));
    CHECK(FAULT_OF(between("W", "dBm")(-1)).code == "domain-error");
    CHECK(FAULT_OF(between("W", "oneWay")).code == "domain-error");
    CHECK(FAULT_OF(between("parcel", "1")).code == "dimension-mismatch");
    CHECK(FAULT_OF(catalog.add(Unit("h").named("shift", ""))).code == "inconsistent-units");
    CHECK(catalog.usualKind(catalog.parse("parcel/h").dimension()).name() == "Throughput");
    CHECK(FAULT_OF(Unit("parcel")).code == "unknown-unit");
}
