// Sizes are from NIST SP 811, appendix B, and from the definitions.

#include "library/units/tables.h"
#include "library/units/words.h"
#include "tests/library/quantities/outcome.h"
#include "vm/support/random.h"
#include "vm/support/text.h"

using namespace fumlvm;

namespace {

struct Reading {
    std::string_view texts; ///< Separated by |.
    double size;
    std::string_view unit;
};

void checkReadings(const std::vector<Reading>& readings) {
    for (const Reading& reading : readings) {
        for (const std::string_view text : split(reading.texts, "|")) {
            CAPTURE(text);
            CHECK(Conversion(Unit(text), Unit(reading.unit))(1) == outcome::near(reading.size, 5e-7));
        }
    }
}

void checkRefusals(std::string_view texts, std::string_view inRemedy) {
    for (const std::string_view text : split(texts, "|")) {
        CAPTURE(text);
        const Diagnostic fault = FAULT_OF(Unit(text));
        CHECK(fault.code == "unknown-unit");
        CHECK_MESSAGE(fault.remedy.find(inRemedy) != std::string::npos, fault.remedy);
    }
}

} // namespace

TEST_CASE("degrees of a temperature scale are no angle") {
    checkReadings({
        {"degrees Kelvin|deg K|degree kelvin|deg. K|° K|DegK", 1, "K"},
        {"deg Celsius|degrees centigrade|deg. C|deg.C|°c|° Celsius|degreesC|oC", 274.15, "K"},
        {"deg Fahrenheit|deg f|degrees-F", 255.9278, "K"},
        {"deg R|degrees R|deg Rankine", 0.5555556, "K"},
        {"deg K-1|per degree Celsius", 1, "1/K"},
        {"deg s-1|degrees per second", 0.01745329, "rad/s"},
    });
}

TEST_CASE("words, plurals and abbreviations with dots are read as they are meant") {
    checkReadings({
        {"fl. oz|fl. oz.|fl oz|fl.oz.|US fl oz|fluid ounces", 29.57353, "mL"},
        {"Calories|Calorie|Cal|Kcal|kilocalories", 4184, "J"},
        {"calories|cal", 4.184, "J"},
        {"pounds per square inch|lbs per sq. in.|PSI|p.s.i.|psia|pound-force per square inch", 6894.757,
         "Pa"},
        {"m.p.h.|MPH|miles-per-hour|miles per hour", 0.44704, "m/s"},
        {"sq. ft.|sq ft|sqft|square-feet|ft.^2", 0.09290304, "m^2"},
        {"cu. in.|cubic inches", 16.38706, "cc"},
        {"gallons (UK)|imp. gal.", 4.54609, "L"},
        {"per cent|wt%|mol %", 0.01, "1"},
        {"bar(a)|bar abs|bara", 1e5, "Pa"},
        {"newton metre squared", 1, "N*m^2"},
        {"kilo-ohm|k ohm|kilohm|kilohms|KΩ", 1000, "ohm"},
    });
}

TEST_CASE("what engineers type is read") {
    checkReadings({
        {"ft-lbf|ft-lb|ft. lbs.|lb-ft|foot-pounds|pound feet|foot pounds force|ftlb", 1.355818, "N*m"},
        {"oz-in|inch-ounces", 7.061552e-3, "N*m"},
        {"ft-lb/s", 1.355818, "W"},
        {"lb ft/s^2|lb-ft/s2|ft lb s-2", 0.1382550, "N"},
        {"lb-ft2", 4.214011e-2, "kg*m^2"},
        {"inH2O|in. H2O|inches of water|inWC", 249.0889, "Pa"},
        {"mm Hg|millimetres of mercury", 133.3224, "Pa"},
        {"W/m-K|watts per metre-kelvin", 1, "W/(m*K)"},
        {"Btu/hr-ft2-degF", 5.678263, "W/(m^2*K)"},
        {"mM|millimolar", 1, "mol/m^3"},
        {"mas|milliarcseconds", 4.848137e-9, "rad"},
        {"MMBtu", 1.055056e9, "J"},
        {"tons of refrigeration", 3516.853, "W"},
        {"lb-mol|lbmol|pound moles", 453.59237, "g-mol"},
        {"mils", 25.4, "µm"},
        {"kcmil", 0.5067075, "mm^2"},
        {"psf", 47.88026, "Pa"},
        {"foot-candles", 10.76391, "lx"},
        {"x10^9/L|×10⁹/L", 1e9, "1/L"},
        {"nV/√Hz", 1e-9, "V*s^(1/2)"},
        {"(1/2) in", 12.7, "mm"},
    });
}

TEST_CASE("a text with two readings is refused with a remedy") {
    checkRefusals("W/m.K|J/kg.K|W/m2.K|kg/m.s|mL/min.kg|L/mol.cm|W/m·K|W/m K|J/kg*K|W/m^2*K|J/kg (m K)",
                  "brackets");
    checkRefusals("W/mK|W/(mK)|µm/mK", "W/(m*K)");
    checkRefusals("W/m2K", "(m2*K)");
    checkRefusals("mPas", "mPa*s");
    checkRefusals("Nm3/h|Nm³/h|Nm^3|Sm3/d|scfm|SCFM|sccm|normal cubic metres", "reference state");
    checkRefusals("Nm^-2", "N*m^-2");
    checkRefusals("ms^-1|kg ms⁻²", "m*s^-");
    checkRefusals("psig|barg|bar g|bar(g)|kPa (g)|psi gauge", "ambient");
    checkRefusals("ton|tons|Ton|tons/h", "short_ton");
    checkRefusals("lb/in^2|lbs/sq in|pounds/inch²", "psi");
    checkRefusals("ft*lb|lb·ft|lb-ft/deg", "lbf");
    checkRefusals("J/(kg C)|C/W|W/m/C", "degC");
    checkRefusals("Btu/(lb F)|Btu/hr-ft2-F", "degF");
    checkRefusals("kW(e)|V (AC)|ug(8.h)", "braces");
    checkRefusals("M ohm", "Mohm");
    checkRefusals("1/2 in", "(1/2) in");
    checkRefusals("Hz^1/2", "m^(1/2)");
    checkRefusals("10E9/L", "10^9");
    checkRefusals("5 ft 3 in|m 2|1 500 m", "factor");
    checkRefusals(
        "MBtu|MT|mt|KB|ppt|fps|Qt|RH|car|a.u.|m.a.s.l.|deg N|Kelvin degrees|V ac|bites|mg %|Hz0.5|m[Hg|m{a",
        "");
}

TEST_CASE("a product that has one reading is not refused") {
    checkReadings({
        {"m/s*kg|kg m/s", 1, "N*s"},
        {"V/mK|V/millikelvin", 1000, "V/K"},
        {"J/C", 1, "V"},
        {"lb/ft^2", 4.882428, "kg/m^2"},
        {"lbm/in^2", 703.0696, "kg/m^2"},
        {"W (m K)^-1|W.m-1.K-1", 1, "W/m/K"},
        {"m^3/100 km", 1e-5, "m^2"},
        {"g mol-1|g.mol-1", 1e-3, "kg/mol"},
        {"cal m-2", 4.184, "J/m^2"},
        {"M s-1", 1000, "mol/m^3/s"},
        {"Pa g-1", 1000, "Pa/kg"},
    });
}

TEST_CASE("what would be refused is printed in another way") {
    CHECK((Unit("W") / Unit("mK")).symbol() == "W/millikelvin");
    CHECK((Unit("lb") / Unit("in^2")).symbol() == "lbm/in²");
    CHECK(pow(Unit("kNm"), 2).symbol() == "(kNm)²");
    CHECK(Unit("megatesla").symbol() == "megatesla");
    const std::vector<std::string_view> symbols =
        split("mK C F R lb oz ft in W J kg m mol Nm ms dB K Hz rad %", " ");
    Random random(5);
    for (int i = 0; i < 4000; ++i) {
        Unit unit;
        for (std::uint64_t count = 2 + random.below(2); count > 0; --count)
            unit = unit *
                   pow(Unit(symbols[random.below(symbols.size())]), std::array{1, -1, -2}[random.below(3)]);
        CAPTURE(unit.symbol());
        CHECK(Unit(unit.symbol()) == unit);
    }
}

TEST_CASE("every word of the tables is read, and no unit mixes systems") {
    for (const UnitRow& row : unitRows(UnitTable::Ucum)) {
        for (const WordForm form : {WordForm::Symbol, WordForm::Name}) {
            for (const std::string_view word : split(row.words(form), " ")) {
                CAPTURE(word);
                CHECK((word == "b" || Unit(word) == row.unit())); // Without a prefix, b is the bit.
                CHECK(row.unit().system() != UnitSystem::Mixed);
            }
        }
    }
}

TEST_CASE("cU is a prefixed symbol, and not the word cu") {
    CHECK(Unit("cU^2").factor() / Unit("U^2").factor() == doctest::Approx(1e-4));
    CHECK(Unit("Cu ft").factor() == Unit("ft^3").factor());
}

TEST_CASE("every word that takes a prefix is printed as something that reads back") {
    const UnitCatalog catalog;
    for (const UnitRow& row : unitRows(UnitTable::Ucum))
        for (const WordForm form : {WordForm::Symbol, WordForm::Name})
            for (const std::string_view word : split(row.words(form), " "))
                for (const std::string prefix : {"m", "k", "milli", "kilo"})
                    if (const std::optional<Unit> unit = catalog.find(prefix + std::string(word))) {
                        const std::string text = prefix + std::string(word) + " as " + unit->symbol();
                        const std::optional<Unit> back = catalog.find(unit->symbol());
                        REQUIRE_MESSAGE(back.has_value(), text);
                        CHECK_MESSAGE(Conversion(*unit, *back)(0.5) == doctest::Approx(0.5), text);
                    }
}

TEST_CASE("the later tables change the meaning of no prefixed core symbol") {
    const UnitCatalog catalog;
    for (const UnitRow& row : unitRows(UnitTable::Core)) {
        for (const PrefixRow& prefix : prefixRows()) {
            const std::string word = std::string(prefix.symbol).append(split(row.symbols, " ").front());
            CAPTURE(word);
            if (const std::optional<Unit> core = UnitWords(catalog, UnitTable::Core).find(word))
                CHECK(catalog.find(word) == core);
        }
    }
}

TEST_CASE("a unit of the user's comes before a refusal") {
    UnitCatalog catalog;
    catalog.add(Unit("2000 lb").named("tn", "ton"));
    catalog.add(Unit("7 m").named("psig", ""));
    CHECK(catalog.parse("tons/h") == Unit("short_ton/h"));
    CHECK(catalog.parse("psig/s") == Unit("7 m/s"));
}
