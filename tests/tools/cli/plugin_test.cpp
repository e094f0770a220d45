#include "tests/tools/cli/harness.h"

#include <doctest/doctest.h>

#include <cmath>

namespace fumlvm::testing {
namespace {

constexpr const char* thermometer = FUMLVM_SOURCE_DIR "/activities/thermometer/thermometer.uml";

Reply measure(const std::string& voltage, Words more) {
    more.insert(more.begin(), {"run", thermometer, "--in", "voltage=" + voltage, "--in", "current=1 mA"});
    return callForJson(more);
}

} // namespace

TEST_CASE("a plug-in implements a behavior, on both engine paths and under Monte Carlo") {
    constexpr double slope = 50 / 19.4; // Between 100 Ω at 0 °C and 119.4 Ω at 50 °C.
    for (const char* option : {"--engine=auto", "--engine=tokens", "--samples=20000"}) {
        const Reply reply = measure("110 ± 0.1 mV", {"--plugin", PT100, option});
        const double tolerance = contains(option, "samples") ? 0.02 : 1e-7;
        CHECK(reply.number("/outputs/temperature/0/x") ==
              doctest::Approx(10 * slope).epsilon(tolerance / 10));
        CHECK(reply.number("/outputs/temperature/0/u") ==
              doctest::Approx(std::hypot(0.1 * slope, 0.1)).epsilon(tolerance).scale(0));
    }
}

TEST_CASE("only --plugin loads code, and naming a file twice is no clash") {
    CHECK(measure("110 mV", {}).failure() == "1 unsupported");
    CHECK(measure("110 mV", {"--plugin", PT100, "--plugin", PT100}).status == 0);
    CHECK(call({"check", thermometer, "--plugin", PT100}).out == "0 errors, 0 warnings\n");
}

TEST_CASE("a native that throws is a fault of the action that called it") {
    const Reply reply = measure("1 V", {"--plugin", PT100});
    CHECK(reply.failure() == "1 native-failure");
    CHECK(contains(reply.at("/diagnostics/0/message"), "outside the calibrated range"));
    CHECK(contains(reply.at("/diagnostics/0/element"), "look up"));
}

TEST_CASE("a second implementation of one behavior is a clash") {
    const ModelFile scratch("");
    std::filesystem::copy_file(PT100, scratch.path("copy.so"));
    CHECK(measure("110 mV", {"--plugin", PT100, "--plugin", scratch.path("copy.so")}).failure() ==
          "2 native-clash");
}

TEST_CASE("a file that is no usable plug-in is refused, with the reason") {
    CHECK(measure("110 mV", {"--plugin", "absent.so"}).failure() == "2 io");
    for (const auto& [file, reason] : {std::pair{thermometer, "cannot be loaded"},
                                       {BROKEN "foreign.so", "does not define fumlvmPlugin"},
                                       {BROKEN "future.so", "built for version 2"},
                                       {BROKEN "failing.so", "no sensor is attached"},
                                       {BROKEN "malformed.so", "malformed"}}) {
        const Reply reply = measure("110 mV", {"--plugin", file});
        CHECK(reply.failure() == "2 bad-plugin");
        CHECK(contains(reply.at("/diagnostics/0/message"), reason));
    }
}

} // namespace fumlvm::testing
