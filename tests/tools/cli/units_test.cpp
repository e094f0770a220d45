#include "tests/tools/cli/harness.h"

#include <doctest/doctest.h>

#include <cmath>
#include <fstream>
#include <numbers>

using namespace fumlvm::testing;

TEST_CASE("strict units refuse a mixture within one unit") {
    for (const char* text : {"2 m*ft", "3 [N/in^2]", "Quantity(1, 'kg/ft')", "Unit('m') * Unit('ft')"}) {
        CHECK(callForJson({"eval", text, "--units", "strict"}).failure() == "1 system-mismatch");
        CHECK(call({"eval", text}).status == 0);
    }
    CHECK(call({"eval", "2 lbf*ft/s", "--units", "strict"}).status == 0);
}

TEST_CASE("a typed value whose unit has two readings gets the unit's remedy") {
    for (const char* text : {"5 W/m.K", "5 J/kg K", "2 bar g"})
        CHECK(callForJson({"eval", text}).failure() == "1 unknown-unit");
    CHECK(callForJson({"eval", "5 m - length"}).failure() == "1 unknown-name");
}

TEST_CASE("levels in expressions and commands") {
    CHECK(call({"eval", "10 dBm ± 0.5 dB"}).out == "(10.00 ± 0.50) dBm\n");
    CHECK(call({"eval", "(10 dBm ± 0.5 dB).uncertainty()"}).out == "0.5 dB\n");
    CHECK(callForJson({"eval", "10 dBm ± 5%"}).failure() == "1 level-misuse");
    CHECK(callForJson({"eval", "10 mW ± 1 dB"}).failure() == "1 dimension-mismatch");
    CHECK(call({"units", "convert", "dBm", "dBW"}).out == "x dBm = (x - 30) dBW\n");
    CHECK(callForJson({"units", "convert", "dB", "1"}).failure() == "1 unsupported");
}

TEST_CASE("under Monte Carlo, a normal level is a log-normal power") {
    const ModelFile model(script("Receive", "(0 dBm - (10 ± 3) dB).convertTo('mW')"));
    const Reply reply = model.run({"Receive", "--samples", "20000"});
    const double sigma = 0.3 * std::numbers::ln10;
    REQUIRE(reply.status == 0);
    CHECK(reply.number("/outputs/y/0/x") ==
          doctest::Approx(0.1 * std::exp(sigma * sigma / 2)).epsilon(0.02).scale(0));
}

TEST_CASE("the tolerance of a level is a gain") {
    const ModelFile model(script("Receive", "10 dBm"));
    const auto statusWithin = [&](const std::string& bound) {
        std::ofstream(model.path("link.toml"))
            << "[[test]]\nmodel = 'model.uml'\nrun = 'Receive'\nexpect = { y = '10.3 dBm' }\n"
            << "tolerance = { absolute = '" << bound << "' }\n";
        return call({"test", model.path("link.toml")}).status;
    };
    CHECK(statusWithin("0.5 dB") == 0);
    CHECK(statusWithin("0.2 dB") == 1);
    CHECK(statusWithin("0.5 mW") == 1);
}

TEST_CASE("a unit system's own names come before the units of the trades") {
    const ModelFile folder("");
    std::ofstream(folder.path("rack.aadl"))
        << "property set Rack is Height: type units (U, R => U * 42); end Rack;";
    CHECK(call({"eval", "(2 R).convertTo('U')", "--define", folder.path("rack.aadl")}).out == "84 U\n");
}
