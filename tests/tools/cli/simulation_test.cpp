// Monte Carlo, budgets and simulated time.

#include "tests/tools/cli/harness.h"
#include "vm/support/file.h"

#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

using namespace fumlvm;
using namespace fumlvm::testing;

namespace {

const std::string jcgm = FUMLVM_SOURCE_DIR "/activities/jcgm101/jcgm101.uml";
const std::string coffee = FUMLVM_SOURCE_DIR "/activities/coffee/coffee.uml";

Reply sampled(const std::string& expression, const std::string& samples = "40000") {
    return callForJson({"eval", expression, "--samples", samples, "--threads", "3"});
}

void checkNear(const Reply& reply, const std::string& pointer, double expected, double tolerance) {
    INFO(pointer, " is ", reply.at(pointer), ", not ", expected);
    CHECK(std::abs(reply.number(pointer) - expected) <= tolerance);
}

std::string resultsOf(const Reply& reply) {
    return reply.at("/outputs") + reply.at("/monteCarlo") + reply.at("/correlations") +
           reply.at("/diagnostics");
}

/// An activity whose one action takes a duration, which is given as Cameo writes it.
double secondsOf(const std::string& duration, const std::string& policy) {
    const std::string constraint =
        element("ownedRule", "DurationConstraint", "C", "constrainedElement='A.Act'",
                element("specification", "DurationInterval", "I", "min='D'"));
    const std::string parameter = element("ownedParameter", "Parameter", "A.delay", "",
                                          element("defaultValue", "LiteralInteger", "V", "value='7'"));
    const ModelFile model(element("packagedElement", "Activity", "A", "",
                                  parameter + constraint + element("node", "OpaqueAction", "A.Act")) +
                          element("packagedElement", "Duration", "D", "",
                                  element("expr", "LiteralString", "E", "value='" + duration + "'")));
    const Reply reply = model.run({"--durations", policy});
    return reply.status == 0 ? reply.number("/time") : -1;
}

} // namespace

TEST_CASE("the additive model of JCGM 101, 9.2") {
    const Reply normal = callForJson({"run", jcgm, "AdditiveNormal", "--samples", "1e5"});
    checkNear(normal, "/outputs/y/0/u", 2, 0.02);
    checkNear(normal, "/outputs/y/0/interval/1", 3.92, 0.05);
    CHECK(normal.at("/monteCarlo/firstOrder") == "\"holds\"");
    checkNear(callForJson({"run", jcgm, "AdditiveRectangular", "--samples", "1e5"}),
              "/outputs/y/0/interval/0", -3.88, 0.05);
    const Reply dominated = callForJson({"run", jcgm, "AdditiveDominated", "--samples", "1e5"});
    checkNear(dominated, "/outputs/y/0/interval/1", 17.0, 0.15);
    checkNear(dominated, "/outputs/y/0/firstOrder/interval/1", 19.9, 0.05);
    CHECK(dominated.at("/monteCarlo/firstOrder") == "\"fails\"");
}

TEST_CASE("the mass calibration of JCGM 101, 9.3") {
    const Reply reply = callForJson({"run", jcgm, "MassCalibration", "--samples", "1e5"});
    CHECK(reply.at("/outputs/deviation/0/unit") == "\"mg\"");
    checkNear(reply, "/outputs/deviation/0/x", 1.2341, 0.001);
    checkNear(reply, "/outputs/deviation/0/u", 0.0754, 0.001);
    checkNear(reply, "/outputs/deviation/0/shortestInterval/0", 1.0834, 0.005);
    checkNear(reply, "/outputs/deviation/0/shortestInterval/1", 1.3825, 0.005);
    checkNear(reply, "/outputs/deviation/0/firstOrder/u", 0.0539, 0.00005);
    CHECK(reply.at("/outputs/deviation/0/firstOrder/verdict") == "\"fails\"");
}

TEST_CASE("each distribution has its quantiles") {
    checkNear(sampled("uniform(0, 1)"), "/value/interval/1", 0.975, 0.004);
    checkNear(sampled("triangular(-1, 1)"), "/value/interval/1", 1 - std::sqrt(0.05), 0.015);
    checkNear(sampled("arcsine(-1, 1)"), "/value/interval/1", std::cos(0.025 * std::numbers::pi), 0.001);
    checkNear(sampled("studentT(0, 1, 4)"), "/value/interval/1", 2.776, 0.12);
    checkNear(sampled("correlated(0, 1, 0, 1, 0.5)->sum()"), "/value/u", std::sqrt(3), 0.03);
    const Reply square = sampled("(0 ± 1)^2");
    checkNear(square, "/value/shortestInterval/0", 0, 1e-4);
    checkNear(square, "/value/shortestInterval/1", 3.841, 0.15);
}

TEST_CASE("discrete outputs have frequencies, and branches in different units are one output") {
    checkNear(sampled("(0 ± 1) < 1"), "/value/frequencies/true", 0.8413, 0.008);
    const Reply integer = sampled("if random() < 0.25 then 1 else 5 endif");
    checkNear(integer, "/value/frequencies/5", 0.75, 0.01);
    checkNear(integer, "/value/x", 4, 0.04);
    checkNear(sampled("if random() < 0.5 then 1 m else 100 cm endif"), "/value/u", 0, 1e-12);
}

TEST_CASE("too few samples decide nothing, and the adaptive procedure draws enough") {
    CHECK(sampled("0 ± 9", "200").at("/monteCarlo/firstOrder") == "\"undecided\"");
    const Reply adaptive = sampled("0 ± 4", "auto");
    CHECK(adaptive.at("/monteCarlo/stop") == "\"stable\"");
    checkNear(adaptive, "/value/interval/1", 7.84, 0.1);
    CHECK(callForJson({"eval", "0 ± 4", "--samples", "auto", "-j", "1"}).at("/value") ==
          adaptive.at("/value"));
    CHECK(callForJson({"eval", "1 / (0 ± 1)", "--max-samples", "6e4"}).failure() == "3 limit");
}

TEST_CASE("samples that fault are counted, and can be run again") {
    const Reply reply = sampled("sqrt(1 ± 1)", "4000");
    CHECK(reply.failure() == "1 domain-error");
    checkNear(reply, "/monteCarlo/failed", 0.1587 * 4000, 90);
    CHECK(reply.number("/value/samples") + reply.number("/monteCarlo/failed") == 4000);
    const std::string first = reply.at("/monteCarlo/problems/0/firstSample");
    CHECK(callForJson({"eval", "sqrt(1 ± 1)", "--replay", first}).failure() == "1 domain-error");
    CHECK(sampled("sqrt(-9 ± 0.1)", "1e9").at("/monteCarlo/stop") == "\"all-failed\"");
    CHECK(callForJson({"run", jcgm, "MassCalibration", "--samples", "9", "--in", "addedMass=1 s"}).status ==
          2);
    CHECK(callForJson({"eval", "0 ± 1", "--samples", "1e9", "--max-memory", "1M"}).failure() == "3 limit");
}

TEST_CASE("a result depends on the seed alone, not on threads or shards") {
    const ModelFile model(script("A", "if random() &lt; 0.5 then sqrt(2 ± 1) * 1 m else (90 ± 5) cm endif"));
    const auto run = [&](Words more) {
        more.insert(more.end(), {"--samples", "5001", "--budget"});
        return model.run(more);
    };
    const std::string expected = resultsOf(run({"-j", "1"}));
    CHECK(resultsOf(run({"-j", "5"})) == expected);
    CHECK(resultsOf(run({"--seed", "1"})) != expected);
    const std::string a = model.path("a"), b = model.path("b"), c = model.path("c");
    CHECK(run({"--shard", "1/3", "-o", a}).status == 0);
    run({"--shard", "2/3", "-o", b});
    run({"--shard", "3/3", "-o", c});
    CHECK(resultsOf(callForJson({"merge", c, a, b})) == expected);

    CHECK(contains(call({"merge", a, c}).err, "missing: 2"));
    CHECK(contains(call({"merge", a, b, b, c}).err, "this is shard 2"));
    std::string bytes = readFile(b);
    bytes[bytes.size() / 2] ^= 1;
    writeFile(b, bytes);
    CHECK(contains(call({"merge", a, b, c}).err, "damaged"));
    writeFile(b, "fumlvm-shard 99\n");
    CHECK(callForJson({"merge", a, b, c}).failure() == "2 unsupported");
    run({"--shard", "2/3", "-o", b, "--seed", "1"});
    CHECK(contains(call({"merge", a, b, c}).err, "--seed is '1' here and '0' there"));
}

TEST_CASE("replaying a sample's arithmetic gives what running the model does") {
    const auto checkSame = [](Words words) {
        words.insert(words.end(), {"--samples", "2000"});
        const Reply replayed = callForJson(words);
        words.insert(words.end(), {"--engine", "tokens"});
        const Reply run = callForJson(words);
        INFO(words[1]);
        CHECK(run.number("/monteCarlo/samples") == 2000);
        CHECK(resultsOf(replayed) + replayed.at("/value") == resultsOf(run) + run.at("/value"));
    };
    checkSame({"run", FUMLVM_SOURCE_DIR "/activities/toy_car/toy_car.uml", "Experiment"});
    checkSame({"run", jcgm, "MassCalibration"});
    // Most of these depend on chance in a way that the first few samples do not show.
    for (const std::string use :
         {"(x * 1 ft + 2 m) / (3 ± 0.1 s)", "x - x + 0", "x + 1e17", "x * 3e307", "x < 7.5", "x.x() < 7.5",
          "x.max(7.5)", "floor(x / 7.5)", "x.toString().size() < 16",
          "if random() < 0.01 then 2 * x else x endif", "sqrt(x - 2.5)", "normal(x, 1)",
          "Sequence{x, 7.5}->max()", "(x * 1 K + 280 K).convertTo('degF')"})
        checkSame({"eval", "let x = 5 ± 1 in " + use});
    // Most draws of these are the very number that is also a constant.
    for (const std::string use : {"[x, 0.1 m]", "[x * 3, (0.1 m) * 3]", "(x) ft / (0.1 inch)",
                                  "[x, 0.1 ± 3e-18]", "sign(x - 0.1)", "x mod 0.1"})
        checkSame({"eval", "let x = 0.1 ± 3e-18 in " + use});
    // A draw that rejects a pair of numbers leaves the generator where these two and another draw do.
    for (int seed = 0; seed < 12; ++seed)
        checkSame(
            {"eval", "(random() * random() < 0.001 ? 9 : 0) + (5 ± 1)", "--seed", std::to_string(seed)});
}

TEST_CASE("Ctrl-C ends sampling") {
    std::atomic<bool> interrupted = true;
    CHECK(call({"eval", "0 ± 1", "--samples", "1e12", "--json"}, "", &interrupted).failure() ==
          "3 interrupted");
}

TEST_CASE("a budget has sensitivities, shares and degrees of freedom") {
    // Welch-Satterthwaite: 5⁴ / (3⁴/5 + 4⁴/10) = 14.95, and t for 14 degrees is 2.145.
    const Reply reply =
        callForJson({"run", jcgm, "AdditiveNormal", "--budget", "--in", "x1=studentT(0, 3, 5)", "--in",
                     "x2=-2 * studentT(0, 2, 10)", "--in", "x3=0", "--in", "x4=0"});
    CHECK(reply.at("/outputs/y/0/budget/0/source") == "\"x2\"");
    checkNear(reply, "/outputs/y/0/budget/0/sensitivity", -2, 1e-12);
    checkNear(reply, "/outputs/y/0/budget/0/share", 0.64, 1e-12);
    checkNear(reply, "/outputs/y/0/degreesOfFreedom", 14.95, 0.01);
    checkNear(reply, "/outputs/y/0/coverageFactor", 2.145, 0.001);
    CHECK(contains(call({"eval", "2 * (1 ± 0.5)", "--budget", "--coverage", "99%"}).out,
                   "U = 2.6 (k = 2.58 for 99 %)"));
    CHECK(callForJson({"eval", "1", "--budget", "--uncertainty", "independent"}).failure() == "2 usage");
}

TEST_CASE("correlations, of inputs and of outputs") {
    const Words correlated{"run", jcgm, "AdditiveNormal", "--correlate", "x1,x2=0.5", "--budget"};
    checkNear(callForJson(correlated), "/outputs/y/0/u", std::sqrt(5), 1e-12);
    checkNear(callForJson(correlated), "/outputs/y/0/correlationShare", 0.2, 1e-12);
    checkNear(callForJson({"run", jcgm, "AdditiveNormal", "--correlate", "x1,x2=0.5", "--samples", "4e4"}),
              "/outputs/y/0/u", std::sqrt(5), 0.03);
    CHECK(callForJson({"run", jcgm, "AdditiveNormal", "--correlate", "x1,z=0.5"}).failure() == "2 bad-input");
    const std::string pair = "let a = 0 ± 3 in Sequence{a, a + (0 ± 4)}";
    checkNear(callForJson({"eval", pair, "--budget"}), "/correlations/0/r", 0.6, 1e-12);
    checkNear(callForJson({"eval", pair, "--budget", "--samples", "4e4"}), "/correlations/0/r", 0.6, 0.015);
}

TEST_CASE("the coffee is ready after two to three minutes") {
    CHECK(callForJson({"run", coffee}).number("/outputs/ready/0/x") == 120);
    CHECK(callForJson({"run", coffee, "--durations", "max"}).at("/outputs/inTime") == "[false]");
    CHECK(callForJson({"run", coffee, "--until", "1 min"}).number("/time") == 60);
    // The sum of two uniform times, each 30 s wide.
    const Reply reply = callForJson({"run", coffee, "--durations", "random", "--samples", "2e4"});
    checkNear(reply, "/monteCarlo/time/u", 30 / std::sqrt(6), 0.3);
    checkNear(reply, "/outputs/inTime/0/frequencies/true", 0.5, 0.015);
}

TEST_CASE("durations are read as Cameo writes them") {
    CHECK(secondsOf("60 s", "max") == 60);
    CHECK(secondsOf("0.5s..2.5s", "average") == 1.5);
    CHECK(secondsOf("100m", "min") == 6000);
    CHECK(secondsOf("1..5 min", "min") == 60);
    CHECK(secondsOf("1d", "min") == 86400);
    CHECK(secondsOf("delay h", "min") == 7 * 3600);
    CHECK(secondsOf("delaymin", "min") == 420);
    CHECK(secondsOf("2 seconds", "min") == 2);
    CHECK(secondsOf("3 km", "min") == -1);
    CHECK(secondsOf("1..2..3", "min") == -1);
}

TEST_CASE("the function behavior Now reads the clock") {
    const ModelFile model(R"(<packagedElement xmi:type="uml:Activity" xmi:id="A" name="A">
        <ownedParameter xmi:id="y" name="y" direction="out"/>
        <ownedRule xmi:type="uml:DurationConstraint" constrainedElement="work">
          <specification xmi:type="uml:LiteralReal" value="2.5"/></ownedRule>
        <node xmi:type="uml:OpaqueAction" xmi:id="work"/>
        <node xmi:type="uml:CallBehaviorAction" xmi:id="read"><result xmi:id="time"/>
          <behavior href="quantity_behaviors.uml#_Jg5RAHNMEea8m7SzDfIMAA-Now"/></node>
        <node xmi:type="uml:ActivityParameterNode" xmi:id="out" parameter="y"/>
        <edge xmi:type="uml:ControlFlow" source="work" target="read"/>
        <edge xmi:type="uml:ObjectFlow" source="time" target="out"/></packagedElement>)");
    CHECK(model.run({}).at("/outputs/y/0/text") == "\"2.5 s\"");
}

TEST_CASE("a source in a slot is named after its instance and attribute") {
    const Reply reply =
        call({"run", FUMLVM_SOURCE_DIR "/activities/heated_tank/heated_tank.uml", "FillAndHeat", "--budget"});
    CHECK(contains(reply.out, "boiler.diameter"));
    CHECK(!contains(reply.out, "<Slot>"));
}

TEST_CASE("first order takes random durations at their means") {
    for (const std::string seed : {"1", "2"})
        CHECK(contains(call({"run", coffee, "--durations", "random", "--samples", "999", "--seed", seed}).out,
                       "first order, 150 s,"));
}

TEST_CASE("the distance from first order is written without an exponent") {
    CHECK(contains(call({"eval", "(0±10)^2", "--samples", "1e5"}).out, "off by 500,"));
}

TEST_CASE("an adaptive run draws until it can give its verdict") {
    const auto sampled = [](const std::string& expression, int seed, const std::string& most = "1e7") {
        return callForJson({"eval", expression, "--max-samples", most, "--seed", std::to_string(seed)});
    };
    // First order is exact for a normal input. For a triangular one, the 95 % interval ends at
    // (1 - √0.05) √6 u = 1.902 u and not at 1.960 u: with u = 1.5, that is off by 0.087, and 0.05 is allowed.
    for (int seed = 0; seed < 12; ++seed) {
        CAPTURE(seed);
        CHECK(sampled("0 ± 2", seed).at("/monteCarlo/firstOrder") == "\"holds\"");
        CHECK(sampled("triangular(-3.674, 3.674)", seed).at("/monteCarlo/firstOrder") == "\"fails\"");
    }
    const Reply cutShort = sampled("0 ± 2", 3, "60000");
    CHECK(cutShort.status == 0);
    CHECK(cutShort.at("/monteCarlo/stop") == "\"stable\"");
}

TEST_CASE("Monte Carlo checks invariants as a single run does") {
    const ModelFile model(element("packagedElement", "Class", "Tank", "",
                                  element("ownedRule", "Constraint", "Tank.never", "",
                                          element("specification", "OpaqueExpression", "Tank.never.is", "",
                                                  "<body>1 > 2</body>"))) +
                          echo("Pass", typed("Tank")));
    CHECK(model.run({"Pass", "--in", "x={}", "--samples", "10"}).status == 0);
    CHECK(model.run({"Pass", "--in", "x={}", "--samples", "10", "--constraints"}).failure() ==
          "1 constraint-violated");
}
