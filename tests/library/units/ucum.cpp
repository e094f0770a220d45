// The sizes follow by hand from the definitions in UCUM 2.2.

#include "library/units/catalog.h"
#include "tests/library/quantities/outcome.h"

#include <numbers>

using namespace fumlvm;

namespace {

struct Equivalence {
    double x;
    std::string_view code;
    double y;
    std::string_view unit;
};

void checkCodes(const std::vector<Equivalence>& all) {
    for (const Equivalence& one : all) {
        CAPTURE(one.code);
        CHECK(Conversion(Unit(one.code), Unit(one.unit))(one.x) == outcome::near(one.y));
    }
}

} // namespace

TEST_CASE("UCUM's syntax") {
    checkCodes({
        {1, "10*9/L", 1e9, "1/L"},
        {1, "10*3/uL", 1e9, "1/L"},
        {1, "10*-2.m", 1, "cm"},
        {1, "10*+2", 100, "1"},
        {1, "10^4{cells}/mL", 1e7, "1/L"},
        {1, "2.10*3.g", 2, "kg"},
        {1, "2.[pi].rad", 1, "rev"},
        {1, "/min", 60, "1/h"},
        {1, "m+2.s-1", 1, "m^2/s"},
        {24, "mg/(12.h.kg)", 2, "mg/kg/h"},
        {1, "g/4.h", 0.25, "g*h"},
        {1, "s/km.g", 1e-6, "s*kg/m"},
        {1, "[lb_av]/[ft_i].s", 0.45359237 / 0.3048, "kg*s/m"},
        {3, "{beats}/min", 0.05, "1/s"},
        {1, "kg{dry}/m2{floor}", 1, "kg/m^2"},
        {20, "Cel{room}", 293.15, "K"},
        {1, "[in_i]2", 6.4516, "cm2"},
        {1, "in_i", 2.54, "cm"},
    });
}

TEST_CASE("UCUM's atoms") {
    checkCodes({
        {3937, "[ft_us]", 1200, "m"},
        {1, "[mi_br]", 63360 * 2.539998, "cm"},
        {1, "[twp]", 23040, "[acr_us]"},
        {1, "[bu_br]", 36.36872, "L"},
        {61440, "[min_us]", 231, "[cin_i]"},
        {1, "[lb_ap]", 373.2417216, "g"},
        {1, "[cicero]", 324.8 / 72, "mm"},
        {1, "mm[Hg]", 133.322, "Pa"},
        {1, "cm[H2O]", 98.0665, "Pa"},
        {1, "[in_i'Hg]", 3386.3788, "Pa"},
        {1, "[Btu]", 1054.35, "J"},
        {1, "kcal_IT", 4186.8, "J"},
        {1, "a", 12, "mo"},
        {1, "mo_g", 30.436875, "d"},
        {60, "'", 1, "deg"},
        {60, "''", 1, "'"},
        {60, "U", 1, "ukat"},
        {1, "meq/L", 1, "mol/m3"},
        {1, "mg%", 10, "mg/L"},
        {1, "har", 1, "ha"},
        {1, "fb", 1e-43, "m2"},
        {1, "KiBy", 8192, "bit"},
        {1, "[mu_0]", 4e-7 * std::numbers::pi, "H/m"},
        {1, "[c].a_j", 1, "[ly]"},
        {1000, "m[IU]/mL", 1000, "[iU]/L"},
    });
    CHECK(FAULT_OF(Conversion(Unit("[IU]"), Unit("[arb'U]"))).code == "dimension-mismatch");
}

TEST_CASE("UCUM's special units") {
    checkCodes({
        {212, "[degF]", 100, "Cel"},
        {80, "[degRe]", 100, "Cel"},
        {500, "mCel", 273.65, "K"},
        {6, "[pH]", 1, "umol/L"},
        {100, "%[slope]", 45, "deg"},
        {10, "bit_s", 1024, "1"},
        {3, "B[W]", 1, "kW"},
        {2, "B[mV]", 10, "mV"},
        {40, "dB[10.nV]", 1, "uV"},
        {120, "dB[SPL]", 20, "Pa"},
    });
}

TEST_CASE("where a code has an everyday meaning, that is the one") {
    checkCodes({{8, "pt", 1, "gal"},
                {1, "st", 14, "lb"},
                {1, "B", 8, "b"},
                {1, "Gb", 1e9, "bit"},
                {1, "2.5 m", 2.5, "m"}});
}
