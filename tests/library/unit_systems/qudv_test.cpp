#include "library/unit_systems/qudv/names.h"
#include "library/unit_systems/qudv/sysml.h"
#include "tests/support/scratch_folder.h"
#include "vm/support/text.h"
#include "vm/xmi/loader.h"

#include <fmt/core.h>

using namespace fumlvm;
using doctest::Approx;
using fumlvm::testing::mentions;
using fumlvm::testing::refusalOf;

namespace {

/// One line of XMI. `slots` is like "factor=3; referenceUnit=@metre", where @ marks an instance.
std::string instance(std::string_view name, std::string_view classifier, std::string_view slots = "") {
    std::string text =
        fmt::format("<packagedElement xmi:type='uml:InstanceSpecification' xmi:id='{0}' name='{0}'>"
                    "<classifier href='absent/QUDV.uml#QUDV.class_packagedElement_{1}'/>",
                    name, classifier);
    for (const std::string_view slot : split(slots, ";")) {
        const std::string_view value = slot.substr(slot.find('=') + 1);
        text += fmt::format(
            "<slot><definingFeature href='absent/QUDV.uml#QUDV.x_ownedAttribute.{}'/>{}</slot>",
            slot.substr(0, slot.find('=')),
            value[0] == '@'
                ? fmt::format("<value xmi:type='uml:InstanceValue' instance='{}'/>", value.substr(1))
                : fmt::format("<value xmi:type='uml:LiteralString' value='{}'/>", value));
    }
    return text + "</packagedElement>\n";
}

struct Defined {
    UnitCatalog catalog;
    Diagnostics faults;

    /// The instances start on line 2, after the metre and the second.
    explicit Defined(const std::vector<std::string>& instances) {
        std::string text = "<uml:Model xmlns:xmi='http://www.omg.org/spec/XMI/20131001' "
                           "xmlns:uml='http://www.eclipse.org/uml2/5.0.0/UML' name='M'>" +
                           instance("metre", "SimpleUnit") + instance("second", "SimpleUnit");
        std::erase(text, '\n');
        const Registry registry;
        const LoadedModel loaded =
            loadModelText(text + "\n" + join(instances, "") + "</uml:Model>", "m.uml", registry.library());
        faults = defineQudvUnits(*loaded.model, catalog);
    }

    double convert(double x, std::string_view from, std::string_view to) const {
        return Conversion(catalog.parse(from), catalog.parse(to))(x);
    }
    /// Whether the only fault is of this severity, on this line, with these words.
    bool hasOnly(Severity severity, int line, std::string_view words) const {
        return faults.size() == 1 && faults[0].severity == severity && faults[0].location.line == line &&
               mentions(faults[0].message, words);
    }
};

Defined general(const std::string& expression, bool isInvertible = true) {
    return Defined({instance(
        "level", "GeneralConversionUnit",
        fmt::format("referenceUnit=@metre; isInvertible={}; expression={}", isInvertible, expression))});
}

} // namespace

TEST_CASE("units of each sort, in any order") {
    const Defined defined({
        instance("pace", "DerivedUnit", "factor=@up; factor=@down"),
        instance("up", "UnitFactor", "unit=@kilorod; exponent=1"),
        instance("down", "UnitFactor", "unit=@second; exponent=-2"),
        instance("kilorod", "PrefixedUnit", "referenceUnit=@rod; prefix=@kilo"),
        instance("kilo", "Prefix", "factor=SysML::Libraries::PrimitiveTypes::Integer(10^3)"),
        instance("myria", "Prefix", "factor=10^24 / 10^20; symbol=my"),
        instance("rod", "LinearConversionUnit", "referenceUnit=@metre; factor=@ratio; symbol=rd"),
        instance("ratio", "Rational", "numerator=50292; denominator=10000"),
        instance("gauge", "AffineConversionUnit", "referenceUnit=@metre; factor=1/2; offset=-3"),
        instance("crate", "SimpleUnit"),
    });
    CHECK(defined.faults.empty());
    CHECK(defined.convert(1, "pace", "m/s^2") == 5029.2);
    CHECK(defined.convert(2, "rd", "ft") == 33);
    CHECK(defined.convert(10, "gauge", "m") == 2);
    CHECK(defined.convert(1, "mym", "kilometres") == 10);
    CHECK(defined.convert(1, "kilocrate/h", "crates/min") == Approx(1000.0 / 60));
    CHECK(refusalOf([&] { defined.convert(1, "crate", "1"); }).code == "dimension-mismatch");
}

TEST_CASE("links stand for slots") {
    const Defined defined({
        instance("rod", "LinearConversionUnit", "factor=5"),
        instance("link", "A_conversionBasedUnit_referenceUnit",
                 "conversionBasedUnit=@rod; referenceUnit=@metre"),
    });
    CHECK(defined.convert(1, "rod", "m") == 5);
}

TEST_CASE("a general unit is solved in whichever direction its expression leaves open") {
    for (const char* expression : {"valueRU = 10^(valueCU / 10)", "10^(x/10)",
                                   "value_CU = 10 * log10(value_RU)", "RU / CU = 10^(CU / 10) / CU"}) {
        const Defined defined = general(expression);
        CHECK(defined.convert(30, "level", "km") == Approx(1));
        CHECK(defined.convert(-90, "level", "nm") == Approx(1));
        CHECK(defined.convert(1, "mm", "level") == Approx(-30));
    }
    CHECK(refusalOf([] { general("exp(x)").convert(-1, "m", "level"); }).code == "domain-error");
    CHECK(general("x * x", false).convert(3, "level", "m") == 9);
    CHECK(mentions(refusalOf([] { general("x * x", false).convert(9, "m", "level"); }).message,
                   "not invertible"));
    CHECK(general("valueRU = speed * 2").hasOnly(Severity::Error, 2, "speed"));
}

TEST_CASE("a faulty unit is reported once, and left out with what depends on it") {
    const Defined cyclic({
        instance("alpha", "LinearConversionUnit", "referenceUnit=@beta; factor=2"),
        instance("beta", "LinearConversionUnit", "referenceUnit=@alpha; factor=2"),
        instance("gamma", "LinearConversionUnit", "referenceUnit=@beta; factor=2"),
    });
    CHECK(cyclic.hasOnly(Severity::Error, 2, "acyclic_unit_dependencies"));
    CHECK_FALSE(cyclic.catalog.find("gamma"));
    CHECK(Defined({instance("one", "SpecializedQuantityKind", "general=@one")})
              .hasOnly(Severity::Error, 2, "acyclic_quantity_kind"));
    CHECK(Defined({instance("kilo", "Prefix", "factor=1000"),
                   instance("kilometre", "PrefixedUnit", "referenceUnit=@metre; prefix=@kilo"),
                   instance("twice", "PrefixedUnit", "referenceUnit=@kilometre; prefix=@kilo")})
              .hasOnly(Severity::Error, 4, "already has one"));
    CHECK(Defined({instance("rod", "LinearConversionUnit", "factor=2")})
              .hasOnly(Severity::Error, 2, "referenceUnit"));
    CHECK(Defined({instance("rod", "LinearConversionUnit", "referenceUnit=@metre; factor=1/0")})
              .hasOnly(Severity::Error, 2, "denominator 0"));
}

TEST_CASE("kinds get their dimensions, to which units, scales and systems are held") {
    const auto with = [](const std::vector<std::string>& more) {
        std::vector<std::string> all = more;
        all.insert(all.end(),
                   {instance("length", "SimpleQuantityKind"), instance("time", "SimpleQuantityKind"),
                    instance("depth", "SpecializedQuantityKind", "general=@length"),
                    instance("seepage", "DerivedQuantityKind", "factor=@d; factor=@t"),
                    instance("d", "QuantityKindFactor", "quantityKind=@depth; exponent=3"),
                    instance("t", "QuantityKindFactor", "quantityKind=@time; exponent=-1/2"),
                    instance("ISQ", "SystemOfQuantities", "baseQuantityKind=@length"),
                    instance("mark", "ScaleValueDefinition")});
        return Defined(all);
    };
    CHECK(*with({}).catalog.kind("seepage").dimension() == Unit("m^3/s^0.5").dimension());
    CHECK(with({instance("hour", "SimpleUnit", "quantityKind=@seepage")})
              .hasOnly(Severity::Warning, 2, "dimension"));
    const std::string tide = instance("tide", "SpecializedQuantityKind", "general=@length; scale=@staff");
    CHECK(with({instance("staff", "Scale", "unit=@metre; valueDefinition=@mark"), tide}).faults.empty());
    CHECK(with({instance("staff", "Scale", "unit=@second; valueDefinition=@mark"), tide})
              .hasOnly(Severity::Error, 2, "constraint on Scale"));
    const std::string foot = instance("foot", "SimpleUnit", "quantityKind=@length");
    CHECK(with({instance("S", "SystemOfUnits", "systemOfQuantities=@ISQ; baseUnit=@foot"), foot})
              .faults.empty());
    CHECK(with({instance("S", "SystemOfUnits", "systemOfQuantities=@ISQ; baseUnit=@foot; baseUnit=@metre"),
                foot})
              .hasOnly(Severity::Error, 2, "not coherent"));
    CHECK(with({instance("patch", "DerivedUnit", "factor=@squared"),
                instance("squared", "UnitFactor", "unit=@metre; exponent=2"),
                instance("S", "SystemOfUnits", "baseUnit=@foot; unit=@patch"), foot})
              .hasOnly(Severity::Note, 2, "not coherent"));
}

TEST_CASE("a definition that contradicts a built-in unit is used, with a warning") {
    const Defined defined(
        {instance("degree celsius", "AffineConversionUnit", "referenceUnit=@K; factor=1; offset=273.16"),
         instance("K", "SimpleUnit")});
    CHECK(defined.hasOnly(Severity::Warning, 2, "273.15"));
    CHECK(defined.convert(0, "degree celsius", "K") == 273.16);
}

TEST_CASE("a unit that lacks its definition is the built-in one of its name, with a warning") {
    const Defined defined({instance("kilogram", "PrefixedUnit")});
    CHECK(defined.hasOnly(Severity::Warning, 2, "no referenceUnit"));
    CHECK(defined.catalog.units().back() == Unit("kg"));
}

TEST_CASE("ISO 80000's radian is an angle, and a prefixed symbol hides no other unit") {
    const Defined defined({
        instance("radian", "DerivedUnit", "factor=@up; factor=@down"),
        instance("up", "UnitFactor", "unit=@metre; exponent=1"),
        instance("down", "UnitFactor", "unit=@metre; exponent=-1"),
        instance("degree angle", "LinearConversionUnit", "referenceUnit=@radian; factor=Pi/180"),
        instance("m2", "SimpleUnit"),
        instance("milli", "Prefix", "factor=0.001"),
        instance("millisquare metre", "PrefixedUnit", "referenceUnit=@m2; prefix=@milli; symbol=mm^2"),
    });
    CHECK(defined.faults.empty());
    CHECK(defined.convert(90, "degree angle", "rev") == Approx(0.25));
    CHECK(defined.convert(1, "millisquare metre", "mm^2") == 1000);
}

TEST_CASE("the names of SysML's libraries") {
    const char* cases[][2] = {{"metre per second squared", "m/s^2"},
                              {"KilogramPerCubicMeter", "kg/m^3"},
                              {"watt per square metre kelvin", "W/(m^2 K)"},
                              {"ReciprocalMeter", "1/m"},
                              {"second to the power minus one", "1/s"},
                              {"degree Celsius", "degC"},
                              {"fluid ounce (US)", "floz"},
                              {"gallon (UK)", "imp_gal"},
                              {"mile per hour", "mph"},
                              {"kilowatt hour", "kWh"},
                              {"MW h", "MWh"}};
    for (const auto& [name, symbol] : cases) {
        CAPTURE(name);
        CHECK(systems::builtInUnitNamed(name) == Unit(symbol));
    }
    CHECK_FALSE(systems::builtInUnitNamed("pallet"));
    CHECK(systems::plainSymbol("<html><head><style>p {}</style></head><p> m/s<sup>2</sup></p></html>") ==
          "m/s^2");
}
