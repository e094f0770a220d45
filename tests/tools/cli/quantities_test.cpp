// The expected values are the formulas of the models, differentiated by hand or numerically.

#include "tests/tools/cli/harness.h"

#include <doctest/doctest.h>

#include <array>
#include <cmath>
#include <numbers>

using namespace fumlvm::testing;

namespace {

constexpr const char* toyCar = FUMLVM_SOURCE_DIR "/activities/toy_car/toy_car.uml";
constexpr const char* heatedTank = FUMLVM_SOURCE_DIR "/activities/heated_tank/heated_tank.uml";

struct Estimate {
    double x;
    double u;
};

/// The GUM's law of propagation for independent inputs, by central differences.
template <std::size_t Count, class Formula>
Estimate propagated(const std::array<Estimate, Count>& inputs, Formula formula) {
    std::array<double, Count> at{};
    for (std::size_t i = 0; i < Count; ++i)
        at[i] = inputs[i].x;
    double variance = 0;
    for (std::size_t i = 0; i < Count; ++i) {
        auto above = at;
        auto below = at;
        above[i] += inputs[i].u / 1000;
        below[i] -= inputs[i].u / 1000;
        variance += std::pow((formula(above) - formula(below)) * 500, 2);
    }
    return {formula(at), std::sqrt(variance)};
}

void checkQuantity(const Reply& reply, const std::string& pointer, Estimate expected,
                   const std::string& unit) {
    CAPTURE(pointer);
    REQUIRE(reply.status == 0);
    CHECK(reply.number(pointer + "/x") == doctest::Approx(expected.x).epsilon(1e-12));
    CHECK(reply.number(pointer + "/u") == doctest::Approx(expected.u).epsilon(1e-6).scale(1e-9));
    CHECK(reply.at(pointer + "/unit") == '"' + unit + '"');
}

} // namespace

TEST_CASE("the toy car's sections and averages") {
    // Four positions, three durations and four velocities.
    const std::array<Estimate, 11> measured{{{0, 0.001},
                                             {10, 0.001},
                                             {25, 0.001},
                                             {39, 0.001},
                                             {10, 0.002},
                                             {6, 0.002},
                                             {4, 0.002},
                                             {0, 0},
                                             {2, 0.02},
                                             {3, 0.03},
                                             {4, 0.04}}};
    const auto velocity = [](const auto& m, std::size_t i) { return (m[i + 1] - m[i]) / m[4 + i]; };
    const auto acceleration = [](const auto& m, std::size_t i) { return (m[8 + i] - m[7 + i]) / m[4 + i]; };
    const auto on = [&](std::size_t i, auto f) {
        return propagated(measured, [&](auto m) { return f(m, i); });
    };
    const auto mean = [&](auto f) {
        return propagated(measured, [&](auto m) { return (f(m, 0) + f(m, 1) + f(m, 2)) / 3; });
    };
    const Reply reply = callForJson({"run", toyCar, "Experiment"});
    for (std::size_t i = 0; i < 3; ++i) {
        const std::string section = std::to_string(i);
        checkQuantity(reply, "/outputs/distances/" + section,
                      {measured[i + 1].x - measured[i].x, 0.001 * std::sqrt(2)}, "m");
        checkQuantity(reply, "/outputs/velocities/" + section, on(i, velocity), "m/s");
        checkQuantity(reply, "/outputs/accelerations/" + section, on(i, acceleration), "m/s²");
    }
    checkQuantity(reply, "/outputs/distance/0", {39, 0.001 * std::sqrt(2)}, "m");
    checkQuantity(reply, "/outputs/averageVelocity/0", mean(velocity), "m/s");
    checkQuantity(reply, "/outputs/averageAcceleration/0", mean(acceleration), "m/s²");
    CHECK(reply.at("/diagnostics") == "[]");
}

TEST_CASE("taken as independent, the marks between sections count twice") {
    checkQuantity(callForJson({"run", toyCar, "Experiment", "--uncertainty", "independent"}),
                  "/outputs/distance/0", {39, 0.001 * std::sqrt(6)}, "m");
}

TEST_CASE("quantities as inputs") {
    const auto velocity = [](const std::string& end) -> Words {
        return {"run",
                toyCar,
                "Velocity",
                "--in",
                "start=0 ± 0.001 m",
                "--in",
                "end=" + end,
                "--in",
                "duration=10.000(2) s"};
    };
    CHECK(call(velocity("10 +/- 0.001 m")).out ==
          "distance = (10.0000 ± 0.0014) m\nvelocity = (1.00000 ± 0.00024) m/s\n");
    const Reply feet = callForJson(velocity("100 ft"));
    checkQuantity(feet, "/outputs/distance/0", {100, 0.001 / 0.3048}, "ft");
    CHECK(feet.at("/outputs/velocity/0/type") == R"("LinearVelocity")");
    CHECK(feet.at("/outputs/velocity/0/dimensions") == "[1,0,-1,0,0,0,0,0]");
    CHECK(callForJson(velocity("3 kg")).failure() == "2 dimension-mismatch");
    CHECK(callForJson(velocity("3 metters")).failure() == "2 unknown-unit");
    const std::string car = "car={sections = {initialPosition = 1 m, finalPosition = 7 m, duration = 2 s, "
                            "initialVelocity = 0 m/s, finalVelocity = 6 m/s}}";
    checkQuantity(callForJson({"run", toyCar, "Analyse", "--in", car}), "/outputs/averageVelocity/0", {3, 0},
                  "m/s");
}

TEST_CASE("the heated tank mixes feet, litres, °C and °F") {
    // Diameter and level in feet, °C, watts, litres and °F.
    const std::array<Estimate, 6> measured{
        {{2, 0.005}, {2, 0.01}, {20, 0.1}, {6000, 60}, {50, 0.5}, {50, 1}}};
    const auto litresPerFoot = [](const auto& m) {
        return std::numbers::pi * m[0] * m[0] / 4 * 28.316846592;
    };
    const auto litres = [&](const auto& m) { return litresPerFoot(m) * m[1] + m[4]; };
    const auto celsiusAfter = [&](const auto& m, double minutes) {
        const double mixed = (m[2] * (litres(m) - m[4]) + (m[5] - 32) / 1.8 * m[4]) / litres(m);
        return mixed + m[3] * minutes * 60 / (litres(m) * 4186);
    };
    const Reply reply = callForJson({"run", heatedTank, "FillAndHeat"});
    checkQuantity(reply, "/outputs/volume/0", propagated(measured, litres), "L");
    checkQuantity(reply, "/outputs/level/0",
                  propagated(measured, [&](auto m) { return litres(m) / litresPerFoot(m); }), "ft");
    // The target of 130 °F is 54.4 °C. After 90 minutes the water has 51.8 °C, and after 100, 55.5 °C.
    checkQuantity(reply, "/outputs/heatingTime/0", {100, 0}, "min");
    checkQuantity(reply, "/outputs/temperature/0",
                  propagated(measured, [&](auto m) { return celsiusAfter(m, 100); }), "°C");
    CHECK(reply.at("/diagnostics") == "[]");
    CHECK(callForJson({"run", heatedTank, "FillAndHeat", "--units", "strict"}).status == 1);
}

TEST_CASE("UReals and units as JSON") {
    const Reply real = callForJson({"eval", "(10 ± 0.3) + (4 ± 0.4)"});
    CHECK(real.at("/value/type") == R"("UReal")");
    CHECK(real.number("/value/u") == doctest::Approx(0.5));
    CHECK(callForJson({"eval", "Unit('ft')"}).at("/value/factor") == "0.3048");
    CHECK(callForJson({"eval", "sqrt(4 m)"}).at("/value/dimensions/0") == "0.5");
    CHECK(callForJson({"eval", "1 ft + 1 s"}).failure() == "1 dimension-mismatch");
}

TEST_CASE("units convert and list") {
    CHECK(call({"units", "convert", "mph", "m/s"}).out == "1 mph = 0.44704 m/s\n");
    CHECK(call({"units", "convert", "degC", "degF"}).out == "x °C = (1.8 x + 32) °F\n");
    CHECK(callForJson({"units", "convert", "L", "m^3"}).at("/factor") == "0.001");
    CHECK(callForJson({"units", "convert", "m", "s"}).failure() == "1 dimension-mismatch");
    CHECK(callForJson({"units", "list"}).at("/units/foot/factor") == "0.3048");
    const std::string pressures = call({"units", "list", "pressure"}).out;
    CHECK(contains(pressures, "pascal"));
    CHECK(!contains(pressures, "second"));
}

TEST_CASE("a quantity's default input is 0 in its SI unit") {
    const Reply reply = callForJson({"run", toyCar, "Velocity", "--default-inputs", "--in", "duration=2 s"});
    checkQuantity(reply, "/outputs/distance/0", {0, 0}, "m");
    checkQuantity(reply, "/outputs/velocity/0", {0, 0}, "m/s");
}

TEST_CASE("points on an offset scale have a mean") {
    CHECK(call({"eval", "[20 degC, 30 degC]->average()"}).out == "25 °C\n");
    CHECK(call({"eval", "[20 degC, 86 degF]->average()"}).out == "25 °C\n");
    CHECK(call({"eval", "[1 m, 300 cm]->average()"}).out == "2 m\n");
    // Each value counts once, even where sources are forgotten: sqrt(0.6² + 0.8²) / 2.
    checkQuantity(
        callForJson({"eval", "[20 ± 0.6 degC, 30 ± 0.8 degC]->average()", "--uncertainty", "independent"}),
        "/value", {25, 0.5}, "°C");
}

TEST_CASE("units of different kinds do not convert, and an unknown one may be the user's") {
    CHECK(callForJson({"units", "convert", "Gy", "Sv"}).failure() == "1 kind-mismatch");
    CHECK(callForJson({"units", "convert", "mGy/h", "mSv/h"}).failure() == "1 kind-mismatch");
    CHECK(call({"eval", "unnamed(2 mGy/h).convertTo('mSv/h')"}).out == "2 mSv/h\n");
    CHECK(call({"units", "convert", "Gy", "J/kg"}).status == 0);
    CHECK(contains(call({"eval", "3 smoot"}).err, "--define"));
}

TEST_CASE("kelvins that could be a point or a difference are warned of") {
    for (const char* text : {"25 degC - 293.15 K", "77 degF - 500 degR"})
        CHECK(callForJson({"eval", text}).failure() == "0 ambiguous-temperature");
    for (const char* text : {"25 degC + 5 K", "25 degC - 5 delta_degC", "25 degC - 2 degC/min * 1 min",
                             "25 degC - (5 K).convertTo('delta_degC')", "300 K - 5 K"})
        CHECK(callForJson({"eval", text}).failure() == "0 ");
}

TEST_CASE("the remedies for adding u to a temperature work") {
    const std::string let = "let t = 20 ± 0.5 degC in ";
    CHECK(contains(call({"eval", let + "t + t.u()"}).err, "(x) delta_degC"));
    CHECK(call({"eval", let + "t + (t.u()) delta_degC"}).out == "(20.50 ± 0.50) °C\n");
    CHECK(call({"eval", let + "t - t.uncertainty()"}).out == "(19.50 ± 0.50) °C\n");
    CHECK(callForJson({"eval", "hypot(5 delta_degC, 20 degC)"}).failure() == "1 affine-misuse");
}
