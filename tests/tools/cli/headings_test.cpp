// The columns of a sweep that give uncertainties. The values follow from the GUM: U = k u (6.2.1), and a
// relative uncertainty is u / |x| (5.1.6).

#include "tests/tools/cli/harness.h"

#include <doctest/doctest.h>

using namespace fumlvm::testing;

namespace {

/// One row in which `end` is -10 m, with more columns.
Reply sweptWith(const std::string& headings, const std::string& cells) {
    const std::string model = FUMLVM_SOURCE_DIR "/activities/toy_car/toy_car.uml";
    return call({"sweep", model, "Velocity", "-", "--in", "start=0 m", "--in", "duration=1 s", "--json"},
                "end [m];" + headings + "\n-10;" + cells + "\n");
}

} // namespace

TEST_CASE("the usual ways to head an uncertainty are read") {
    const std::pair<const char*, const char*> quarterMetres[] = {{"u (end) [cm]", "25"},
                                                                 {"u_end (cm)", "25"},
                                                                 {"uEnd [m]", "0,25"},
                                                                 {"u[end] [m]", "±0.25"},
                                                                 {"end_u", "25 cm"},
                                                                 {"u_c(end) [m]", "0.25"},
                                                                 {"sigma(end) [m]", "0.25"},
                                                                 {"σ_end [m]", "0.25"},
                                                                 {"End SD [m]", "0.25"},
                                                                 {"end (std. dev.) [m]", "0.25"},
                                                                 {"Uncertainty of end [m]", "0.25"},
                                                                 {"u(end) [%]", "2.5"},
                                                                 {"u(end) %", "2.5"},
                                                                 {"u（end）［m］", "０．２５"},
                                                                 {"u(end) [ppm]", "25000"},
                                                                 {"u(end) [mm]", "2.5%"},
                                                                 {"u_rel(end)", "0.025"},
                                                                 {"U(end) [m] (k=2)", "0.5"},
                                                                 {"U(end), k = 2,5 [cm]", "62.5"},
                                                                 {"U(end) [%, k=2]", "5"},
                                                                 {"end uncertainty (k=3)", "75 cm"},
                                                                 {"U(end) [m];k", "0.5;2"},
                                                                 {"k;U_end [m];k(end)", "7;0,49;1,96"}};
    for (const auto& [headings, cells] : quarterMetres) {
        const Reply reply = sweptWith(headings, cells);
        INFO(std::string(headings), ": ", reply.out);
        REQUIRE(reply.status == 0);
        CHECK(reply.number("/rows/0/outputs/distance/0/u") == doctest::Approx(0.25));
    }
}

TEST_CASE("a column that looks like an uncertainty is read or refused, never passed over") {
    const std::pair<const char*, const char*> refusals[] = {{"U(end) [m]", "coverage factor"},
                                                            {"U95(end)", "coverage factor"},
                                                            {"U(end) (k=0)", "coverage factor"},
                                                            {"u(ende) [m]", "names no input"},
                                                            {"sigma_ende", "names no input"},
                                                            {"u(length)", "names no input"},
                                                            {"uncertainty", "names no input"},
                                                            {"± [mm]", "names no input"},
                                                            {"u(end)/mm", "uncertainty"},
                                                            {"end error [m]", "which kind"},
                                                            {"Δend", "which kind"},
                                                            {"end (error)", "which kind"},
                                                            {"end_sigma_mm", "no form"},
                                                            {"the error of end", "no form"},
                                                            {"std. dev.", "names no input"},
                                                            {"dend", "which kind"},
                                                            {"end +/-", "which kind"},
                                                            {"2σ(end)", "uncertainty"},
                                                            {"var(end)", "which kind"},
                                                            {"u_rel(end) [m]", "is relative"},
                                                            {"U(end) [m] (95 %)", "uncertainty"}};
    for (const auto& [heading, cause] : refusals) {
        const Reply reply = sweptWith(heading, "1");
        INFO(std::string(heading), ": ", reply.out);
        CHECK(reply.failure() == "2 bad-input");
        CHECK(contains(reply.at("/diagnostics/0/message"), cause));
    }
    CHECK(contains(sweptWith("U(end) [m];k", "1;").out, "needs a coverage factor"));
}

TEST_CASE("other columns are still copied") {
    const std::pair<const char*, const char*> labels[] = {{"id;user;unit;Std order;error code", "1;2;3;4;5"},
                                                          {"error", "none"},
                                                          {"lap [s];d [m]", "1;2"},
                                                          {"U [V];k", "230;2"},
                                                          {"speed [m/s];u(speed) [m/s]", "1;2"},
                                                          {"#u(ende)", "1"}};
    for (const auto& [headings, cells] : labels) {
        const Reply reply = sweptWith(headings, cells);
        INFO(std::string(headings), ": ", reply.out);
        REQUIRE(reply.status == 0);
        CHECK(reply.number("/rows/0/outputs/distance/0/u") == 0);
    }
}

TEST_CASE("the uncertainty of a percentage is in points, unless it is said to be relative") {
    const ModelFile model(echo("A", ""));
    const auto uncertaintyUnder = [&](const std::string& heading) {
        return call({"sweep", model.path(), "-", "--json"}, "x [%]," + heading + "\n50,2\n")
            .number("/rows/0/outputs/y/0/u");
    };
    CHECK(uncertaintyUnder("u(x) [%]") == doctest::Approx(2));
    CHECK(uncertaintyUnder("u_rel(x) [%]") == doctest::Approx(1));
}

TEST_CASE("semicolons leave Strings and labels as they are, also through shards") {
    const ModelFile model(echo("A", typed("String")));
    const std::string table = "x,release\n1.10,2.0\n";
    const std::string direct = call({"sweep", model.path(), "-", "--format", "semicolons"}, table).out;
    CHECK(direct.ends_with("\n1;1.10;2.0;1.10;;done;\n"));
    call({"sweep", model.path(), "-", "--shard", "1/1", "-o", model.path("a.shard")}, table);
    CHECK(call({"merge", model.path("a.shard"), "--format", "semicolons"}).out == direct);
}
