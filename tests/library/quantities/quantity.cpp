#include "library/quantities/quantity.h"

#include "tests/library/quantities/outcome.h"

using namespace fumlvm;
using outcome::near;
using Q = Quantity;

TEST_CASE("a sum is in the first operand's unit, as in the paper's speeds") {
    const Q fast(UReal(50, 0.0001), "mph");
    const Q faster(3, "km/min");
    CHECK(toText(fast + faster) == "(161.84681 ± 0.00010) mph");
    CHECK((faster + fast).value().u() == near(2.68224e-6));
    CHECK((fast + faster).convertToSIUnits().value().x() == near(72.352));
    CHECK((fast + faster).kindName() == "LinearVelocity");
}

TEST_CASE("a product is in coherent SI, but scaling and powers keep the unit") {
    CHECK(toText(Q(2, "ft") * Q(3, "m")) == "1.8288 m²");
    CHECK(toText(Q(2, "m/s") * Q(3, "kg/s")) == "6 N");
    CHECK(toText(2 * Q(3, "ft") / 4) == "1.5 ft");
    CHECK(toText(pow(Q(2, "cm"), 2)) == "4 cm²");
    CHECK(toText(sqrt(Q(9, "J/kg"))) == "3 m/s");
    CHECK((Q(1, "km") / Q(250, "m")).number().x() == 4);
    CHECK(sin(Q(UReal(30, 1), "deg")).u() == near(0.015114994701951818));
    CHECK(FAULT_OF(pow(Q(2, "m"), 0.123456)).code == "dimension-mismatch");
    CHECK(FAULT_OF(sin(Q(2, "m"))).code == "dimension-mismatch");
}

TEST_CASE("results that feed each other are converted without being expanded") {
    constexpr int steps = 30'000;
    const Conversion toFeet(Unit("yd"), Unit("ft"));
    UReal x;
    UReal v;
    for (int i = 0; i < steps; ++i) {
        v += UReal(1, 1);
        x = convert(x + v, toFeet) / 3;
    }
    CHECK(x.u() == near(std::sqrt(steps * (steps + 1.0) * (2.0 * steps + 1) / 6), 1e-9));
}

TEST_CASE("comparison converts, and is symmetric") {
    CHECK(Q(2, "m") > Q(15, "cm"));
    CHECK(Q(0, "degC") < Q(33, "degF"));
    CHECK(Q(1, "ft") == Q(30.48, "cm"));
    CHECK(Q(30.48, "cm") == Q(1, "ft"));
    CHECK(Q(UReal(1, 0.1), "m") == Q(105, "cm"));
    CHECK(toText(max(Q(1, "m"), Q(4, "ft"))) == "4 ft");
    CHECK(toText(max(Q(UReal(1, 1), "m"), Q(150, "cm"))) == "150 cm");
    CHECK(toText(min(Q(100, "cm"), Q(1, "m"))) == "1 m");
    CHECK(toText(min(Q(1, "m"), Q(100, "cm"))) == "1 m");
}

TEST_CASE("a mismatch names both operands and the remedy") {
    const Diagnostic tank = FAULT_OF(Q(120, "cm") - Q(1, "m^3"));
    CHECK(tank.code == "dimension-mismatch");
    CHECK(tank.message == "a volume, m³, is subtracted from a length, cm");
    CHECK(tank.remedy == "they differ by an area, m²: look for a missing factor or divisor");
    CHECK(FAULT_OF(Q(1, "rad/s") + Q(1, "Hz")).remedy.find("rad is not 1") != std::string::npos);
    CHECK(FAULT_OF(Q(1, "K") + Q(1, "C")).remedy.find("coulomb") != std::string::npos);
    CHECK(FAULT_OF(Q(20, "degC") + Q(10, "degC")).remedy.find("delta_degC") != std::string::npos);
}

TEST_CASE("offset units follow the paper's rules") {
    const Q warm(20, "degC");
    CHECK(toText(Q(50, "degF") + Q(5, "K")) == "59 °F");
    CHECK(toText(warm - Q(5, "K")) == "15 °C");
    CHECK(toText(warm - Q(50, "degF")) == "10 delta_degC");
    CHECK(toText((warm - Q(10, "degC")) * Q(2, "J/K")) == "20 J");
    CHECK(Q(UReal(36, 0.9), "degF").convertTo("K").value().u() == near(0.5));
    for (const Diagnostic& fault :
         {FAULT_OF(Q(5, "K") + warm), FAULT_OF(Q(5, "K") - warm), FAULT_OF(2 * warm),
          FAULT_OF(Q(1, "J") / warm), FAULT_OF(sqrt(warm)), FAULT_OF(Q(5, "delta_degC") < warm),
          FAULT_OF((warm - Q(5, "degC")).convertTo("degF"))})
        CHECK(fault.code == "affine-misuse");
}

TEST_CASE("a point is never taken for a difference, nor a difference for a point") {
    const Q rise = Q(2, "degC/min") * Q(5, "min");
    CHECK(toText(rise) == "10 K");
    CHECK(toText(rise + Q(68, "degF")) == "86 °F");
    CHECK(toText(Q(9, "delta_degF") + Q(20, "degC")) == "25 °C");
    CHECK(toText((Q(5, "delta_degC") + Q(300, "K")).convertTo("degC")) == "31.85 °C");
    CHECK(toText((Q(0, "K") + rise).convertTo("degC")) == "-263.15 °C");
    CHECK(toText((Q(300, "K") * (rise / rise)).convertTo("degC")) == "26.85 °C");
    CHECK(FAULT_OF(Q(3, "degC").convertTo("delta_degC")).code == "affine-misuse");
    CHECK(FAULT_OF(Q(50, "degF").convertTo(rise.unit())).code == "affine-misuse");
    for (const Q& difference :
         {rise, rise.convertTo("mK"), rise.convertToSIUnits(), sqrt(rise * rise),
          Q(100, "J") / Q(10, "J/degC"), (rise * Q(2, "J/K")).as(Kind::standard("Energy")) / Q(2, "J/K"),
          multiply(Q(2, "degC/s"), Q(5, "s"), UnitRules::Strict)}) {
        CHECK(FAULT_OF(difference.convertTo("degC")).code == "affine-misuse");
        CHECK(FAULT_OF(difference < Q(20, "degC")).code == "affine-misuse");
        CHECK((difference + Q(20, "degC")).value().x() == near(30));
    }
}

TEST_CASE("an exact multiple gives an exact quotient, in any two units") {
    struct Pair {
        const char* large;
        const char* small;
        std::int64_t ratio;
    };
    constexpr Pair pairs[] = {{"ms", "ms", 1},      {"ft", "ft", 1},      {"deg", "deg", 1},
                              {"s", "ms", 1000},    {"ft", "in", 12},     {"mi", "ft", 5280},
                              {"h", "min", 60},     {"lb", "oz", 16},     {"rev", "deg", 360},
                              {"gal", "floz", 128}, {"KiB", "bit", 8192}, {"m/s", "m/h", 3600}};
    int wrong = 0;
    for (const auto& [largeName, smallName, ratio] : pairs) {
        const Unit large(largeName);
        const Unit small(smallName);
        for (std::int64_t count = 1; count <= 40; ++count)
            for (std::int64_t digits = 1; digits <= 40; ++digits)
                for (const double scale : {1.0, 10.0, 1000.0}) {
                    // As if it were typed with so many decimals.
                    const auto typed = [&](std::int64_t all) {
                        return UReal(static_cast<double>(all) / scale);
                    };
                    wrong += (Q(typed(count * digits), large) / Q(typed(digits), small)).value().x() !=
                             static_cast<double>(count * ratio);
                    wrong +=
                        (Q(typed(count * digits * ratio), small) / Q(typed(digits), large)).value().x() !=
                        static_cast<double>(count);
                }
    }
    CHECK(wrong == 0);
    CHECK((Q(0.7, "kHz") * Q(10, "ms")).value().x() == 7);
    CHECK((Q(2.99999999999999, "m") / Q(1, "m")).value().x() < 3);
    CHECK((Q(UReal(3, 0.1), "ft") / Q(1, "in")).value().u() == near(1.2));
}

TEST_CASE("compounds of units that imply different kinds do not mix") {
    for (const auto& [from, to] :
         {std::pair("mGy/h", "mSv/h"), std::pair("Bq/L", "Hz/m^3"), std::pair("Gy*cm^2", "rem*m^2"),
          std::pair("1/Sv", "1/Gy"), std::pair("Sv/Bq", "Gy/Bq")}) {
        CHECK(FAULT_OF(Q(1, from).convertTo(to)).code == "kind-mismatch");
        CHECK(FAULT_OF(Q(1, to) + Q(1, from)).code == "kind-mismatch");
    }
    for (const auto& [from, to] :
         {std::pair("mSv/h", "rem/yr"), std::pair("Gy/s", "W/kg"), std::pair("Gy*kg", "J"),
          std::pair("Sv/Gy", "%"), std::pair("Gy*Hz", "Gy/s")})
        CHECK(FAULT_OF(Q(1, from).convertTo(to)).code == "none");
    CHECK(Q(1, "mSv/h").kindName() == "DoseEquivalentRate");
    CHECK(FAULT_OF(Q(1, "mGy/h").convertToSIUnits().convertTo("mSv/h")).message ==
          "an absorbed dose rate, Gy/s, is converted to a dose equivalent rate, mSv/h");
    const Kind doseRate = Kind::standard("AbsorbedDoseRate");
    CHECK(FAULT_OF(Q(1, "mSv/h").as(doseRate)).code == "kind-mismatch");
    CHECK(FAULT_OF(Q(1, "W/kg").as(doseRate).convertTo("Sv/s")).code == "kind-mismatch");
}

TEST_CASE("kinds follow the named-quantities rules") {
    const Q torque = Q(1, "N*m").as(Kind::standard("Torque"));
    const Q product = Q(2, "N") * Q(3, "m");
    CHECK(product.kindName() == "EnergyAndWork");
    CHECK((product + torque).kindName() == "Torque");
    CHECK(toText(product + torque) == "7 N·m");
    CHECK(toText(Q(1, "mSv").convertToSIUnits()) == "0.001 Sv");
    CHECK(FAULT_OF(torque * Q(1, "m") / Q(1, "m") + Q(1, "J")).code == "none");
    for (const Diagnostic& fault :
         {FAULT_OF(torque + Q(1, "J")), FAULT_OF(Q(1, "J") + (product + torque)),
          FAULT_OF(2 * torque < Q(1, "kJ")), FAULT_OF((product + Q(1, "J")) + torque),
          FAULT_OF(Q(1, "Gy") + Q(1, "Sv")), FAULT_OF(Q(1, "Hz").convertTo("Bq")),
          FAULT_OF(Q(1, "J").as(Kind::standard("Torque"))),
          FAULT_OF(Q(1, "Sv").convertTo("J/kg") + Q(1, "Gy")), FAULT_OF(torque.as(Kind("Work")))})
        CHECK(fault.code == "kind-mismatch");
    CHECK(FAULT_OF(Q(1, "N").as(Kind::standard("Torque"))).code == "dimension-mismatch");
    CHECK((Q(1, "J") + Q(1, "J").as(Kind("Work"))).kindName() == "Work");
}

TEST_CASE("strict rules change no scale and mix no systems") {
    const UnitRules strict = UnitRules::Strict;
    CHECK(FAULT_OF(add(Q(10, "m"), Q(25, "cm"), strict)).code == "scale-mismatch");
    CHECK(FAULT_OF(compare(Q(2, "m"), Q(15, "cm"), strict)).code == "scale-mismatch");
    CHECK(FAULT_OF(compare(Q(2, "K"), Q(15, "degC"), strict)).code == "scale-mismatch");
    CHECK(FAULT_OF(multiply(Q(1, "m"), Q(1, "ft"), strict)).code == "system-mismatch");
    CHECK(FAULT_OF(subtract(Q(1, "degC"), Q(1, "degF"), strict)).code == "system-mismatch");
    CHECK(toText(divide(Q(10, "ft"), Q(2, "s"), strict)) == "5 ft/s");
    CHECK(toText(multiply(Q(2, "cm"), Q(3, "cm"), strict)) == "6 cm²");
    CHECK(toText(add(Q(20, "degC"), Q(3, "K"), strict)) == "23 °C");
    CHECK(std::is_gt(compare(Q(15, "cm"), Q(0, "m"), strict)));
}
