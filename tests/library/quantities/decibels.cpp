// The values follow from L = 10 lg(P/P0) = 20 lg(F/F0), and 1 Np = 20/ln 10 dB (ISO 80000-3).

#include "library/quantities/quantity.h"
#include "tests/library/quantities/outcome.h"
#include "vm/support/random.h"

#include <cmath>
#include <numbers>

using namespace fumlvm;

namespace {

Quantity so(const UReal& value, std::string_view unit) {
    return {value, Unit(unit)};
}

void checkIs(const Quantity& quantity, double x, std::string_view symbol) {
    CHECK(quantity.value().x() == outcome::near(x));
    CHECK(quantity.unit().symbol() == symbol);
    CHECK(Unit(symbol) == quantity.unit());
}

} // namespace

TEST_CASE("levels convert to and from linear units") {
    checkIs(so(10, "dBm").convertTo("mW"), 10, "mW");
    checkIs(so(0, "dBm").convertTo("W"), 0.001, "W");
    checkIs(so(100, "W").convertTo("dBm"), 50, "dBm");
    checkIs(so(60, "dBuV/m").convertTo("mV/m"), 1, "mV/m");
    checkIs(so(0, "dBu").convertTo("V"), std::sqrt(0.6), "V");
    checkIs(so(120, "dB re 1 µPa").convertTo("Pa"), 1, "Pa");
    checkIs(so(-4000, "dBm").convertTo("dBW"), -4030, "dBW");
    CHECK(so(30, "dBm").convertTo("dBW").value().x() == 0);
    CHECK(FAULT_OF(so(0, "W").convertTo("dBm")).code == "domain-error");
    CHECK(FAULT_OF(so(3, "dBm").convertTo("dB")).code == "dimension-mismatch");
}

TEST_CASE("a gain stands for a ratio of powers") {
    checkIs(so(20, "dB").convertTo("1"), 100, "1");
    checkIs(so(10, "%").convertTo("dB"), -10, "dB");
    checkIs(so(1, "Np").convertTo("dB"), 20 / std::numbers::ln10, "dB");
    CHECK(FAULT_OF(so(1, "Np").convertTo("1")).code == "level-misuse");
}

TEST_CASE("a link budget adds up") {
    checkIs(so(20, "dBm") + so(12, "dBi") - so(0.25, "dB/km") * so(8000, "m"), 30, "dBm");
    checkIs(so(3, "dB") + so(10, "dBm"), 13, "dBm");
    checkIs(so(-70, "dBm") - so(-120, "dBW"), 20, "dB");
    checkIs(so(1.5, "dB") * so(4, "1") + so(1, "dB"), 7, "dB");
    checkIs(so(-174, "dBm/Hz") + so(1, "MHz").convertTo("dBHz"), -114, "dBm");
    checkIs(so(35, "dBi") - so(24, "dBK"), 11, "dB/K");
    checkIs(so(48, "dBW") - so(200, "dB") + so(11, "dB/K") - so(-228.6, "dBW/K/Hz"), 87.6, "dBHz");
    checkIs(so(-100, "dBm") - so(-204, "dBW/Hz"), 74, "dBHz");
    checkIs(so(-100, "dBc/Hz") + so(30, "dB-Hz"), -70, "dB");
    checkIs(so(40, "dBuV") + so(12, "dB(1/m)"), 52, "dBµV/m");
}

TEST_CASE("what has no meaning for levels is refused") {
    CHECK(FAULT_OF(so(10, "dBm") + so(10, "dBW")).code == "level-misuse");
    CHECK(FAULT_OF(so(10, "dBm") + so(1, "mW")).code == "level-misuse");
    CHECK(FAULT_OF(so(1, "W") - so(1, "dBm")).code == "level-misuse");
    CHECK(FAULT_OF(so(3, "dB") - so(10, "dBm")).code == "level-misuse");
    CHECK(FAULT_OF(so(10, "dBm") - so(1, "dBV")).code == "level-misuse");
    CHECK(FAULT_OF(so(10, "dBm") * so(2, "1")).code == "level-misuse");
    CHECK(FAULT_OF(so(10, "W") * so(3, "dB")).code == "level-misuse");
    CHECK(FAULT_OF(so(1, "W") + so(3, "dB")).remedy.find("convertTo('dBW')") != std::string::npos);
    CHECK(FAULT_OF(so(10, "dBm") < so(3, "dB")).code == "dimension-mismatch");
    CHECK(FAULT_OF(subtract(so(1, "dBm"), so(1, "dBW"), UnitRules::Strict)).code == "scale-mismatch");
    for (const char* text : {"dBm^2", "dBm*s", "W/dBm", "dB(A)", "dBd", "dB(degC)", "dB(dBm)"})
        CHECK_MESSAGE(FAULT_OF(Unit(text)).code == "unknown-unit", text);
}

TEST_CASE("levels compare, and carry their uncertainty") {
    CHECK(so(30, "dBm") == so(1, "W"));
    CHECK(so(-90, "dBm") > so(-121, "dBW"));
    CHECK(so(-200, "dBm") > so(0, "W"));
    CHECK((so(UReal(10, 0.3), "dBm") - so(UReal(3, 0.4), "dB")).value().u() == outcome::near(0.5));
    CHECK(so(UReal(1e-12, 0.5), "dBm").convertTo("mW").value().u() ==
          outcome::near(0.05 * std::numbers::ln10));
    CHECK(so(UReal(10, 1), "mW").convertTo("dBm").value().u() == outcome::near(1 / std::numbers::ln10));
}

TEST_CASE("adding decibels multiplies what they stand for") {
    Random random(6);
    for (int i = 0; i < 200; ++i) {
        const Quantity density = so(-200 * random.fraction(), "dBm/Hz");
        const Quantity band = so(90 * random.fraction(), "dBHz");
        const Quantity gain = so(5 * random.fraction(), "Np");
        const double product = density.convertTo("W/Hz").value().x() * band.convertTo("Hz").value().x() *
                               std::exp(2 * gain.value().x());
        CHECK((density + band + gain).convertTo("W").value().x() == outcome::near(product));
    }
}
