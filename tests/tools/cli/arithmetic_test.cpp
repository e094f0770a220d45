// What expressions do with quantities and uncertain numbers. The expected values are worked out on paper.

#include "tests/tools/cli/harness.h"

#include <doctest/doctest.h>

#include <algorithm>

using namespace fumlvm::testing;

namespace {

/// The value as it is printed, or the code of the error, followed by that of any warning.
std::string shownBy(const std::string& text, const Words& options = {}) {
    Words words{"eval", text};
    words.insert(words.end(), options.begin(), options.end());
    const Reply reply = call(words);
    const std::string code = callForJson(words).failure().substr(2);
    const std::string value = reply.out.substr(0, reply.out.find('\n'));
    return value + (value.empty() || code.empty() ? "" : ", ") + code;
}

void checkShown(std::initializer_list<std::pair<std::string, std::string>> cases, const Words& options = {}) {
    for (const auto& [text, shown] : cases)
        CHECK_MESSAGE(shownBy(text, options) == shown, text);
}

} // namespace

TEST_CASE("a variable that has the name of a unit is not taken for it in silence") {
    checkShown({{"let a = 2 s in 4 m/a", "4 m/yr, ambiguous-unit"},
                {"let t = 2 s in 4 m / t", "2 m/s"},
                {"let t = 2 s in 4 [m/t]", "4 m/t"},
                {"let m = 2 kg in 4 m/s", "4 m/s"}});
}

TEST_CASE("whole quotients, remainders and rounding of quantities") {
    checkShown({{"floor(300 ms / 100 ms)", "3"},
                {"ceil(1 ft / 1 inch)", "12"},
                {"round(0.35 s / 100 ms)", "4"},
                {"floor((0.29 m).convertTo('cm'))", "29 cm"},
                {"trunc(-2.7 m)", "-2 m"},
                {"5.5 m div 200 cm", "2"},
                {"7.5 div 2", "3"},
                {"-7 m mod 2 m", "-1 m"},
                {"0.3 s mod 100 ms", "0 s"},
                {"400 deg mod 1 rev", "40°"},
                {"(7 ± 0.3) mod (3 ± 0.02)", "1.00 ± 0.30"},
                {"(6 ± 0.1) mod 2", "0.00 ± 0.10, hidden-uncertainty"},
                {"floor((0.3 ± 0.001) s / 100 ms)", "3.000 ± 0.010, hidden-uncertainty"},
                {"round(2.45 ± 0.1)", "2.00 ± 0.10, hidden-uncertainty"},
                {"round(2 ± 0.1)", "2.00 ± 0.10"},
                {"trunc(0 ± 0.1)", "0.00 ± 0.10"},
                {"floor(20 ± 5)", "20.0 ± 5.0"},
                {"sign(-3 ± 1 m)", "-1"},
                {"sign(0.1 ± 1)", "1, hidden-uncertainty"},
                {"log2(8 ± 0.1)", "3.000 ± 0.018"},
                {"toReal(1 m / 4 m)", "0.25"},
                {"5 m mod 2", "dimension-mismatch"},
                {"5 m mod 0 m", "division-by-zero"},
                {"25 degC mod 10 delta_degC", "affine-misuse"},
                {"sign(10 degF)", "affine-misuse"}});
    checkShown({{"floor(1500 m / 1 km)", "scale-mismatch"},
                {"5 m mod 2 cm", "scale-mismatch"},
                {"floor(0.3 m / 0.1 m)", "3"}},
               {"--units", "strict"});
}

TEST_CASE("every numeric function takes a ratio of quantities and an uncertain number, in every mode") {
    const auto check = [](const std::string& text) {
        const double plain =
            callForJson({"eval", "let x = 0.6, y = 0.25 in " + text + " + 0.0"}).number("/value");
        for (const std::string let :
             {"let x = 60 cm / 1 m, y = 1 ft / 48 inch in ", "let x = 0.6 ± 1e-9, y = 0.25 ± 1e-9 in "})
            for (const Words& mode : {Words{"--uncertainty", "correlated"},
                                      Words{"--uncertainty", "independent"}, Words{"--samples", "20"}}) {
                const Reply reply = callForJson({"eval", let + text + " + UReal(0)", mode[0], mode[1]});
                INFO(let, text, " ", mode[1]);
                REQUIRE(reply.status == 0);
                CHECK(reply.number("/value/x") == doctest::Approx(plain).epsilon(1e-6));
            }
    };
    for (const std::string name :
         {"abs", "neg",   "inv",  "sign", "floor", "ceil", "round", "trunc", "sqrt", "cbrt",   "exp",
          "log", "log10", "log2", "sin",  "cos",   "tan",  "sinh",  "cosh",  "tanh", "toReal", "toInteger"})
        check(name + "(x)");
    for (const std::string name : {"min", "max", "pow", "hypot", "Mod", "Div"})
        check(name + "(x, y)");
}

TEST_CASE("a whole number without a dimension fits an Integer") {
    checkShown({{"int n = 0.3 s / 100 ms; bitAnd(n, 1)", "1"},
                {"[10, 20, 30]->at(2 m / 1 m)", "20"},
                {"[10, 20, 30][2 m / 1 m]", "30"},
                {"Sequence{1..(1 ft / 4 inch)}", "[1, 2, 3]"},
                {"int n = floor((10 ± 0.1) m / 3 m); n", "3, hidden-uncertainty"},
                {"toInteger((10 ± 0.1) m / 3 m)", "3"},
                {"int n = 1 m / 2 m; n", "type-mismatch"},
                {"int n = 3 m; n", "type-mismatch"}});
    const ModelFile model(echo("Count", typed("Integer")));
    CHECK(model.run({"Count", "--in", "x=1 min / 20 s"}).at("/outputs/y") == "[3]");
    CHECK(model.run({"Count", "--in", "x=1 min / 25 s"}).failure() == "2 bad-input");
}

TEST_CASE("a body for an Integer gives one, if its value is an exact whole number") {
    const auto resultOf = [](const std::string& body) {
        const std::string result =
            element("ownedParameter", "Parameter", "F.n", "direction='return'", typed("Integer"));
        const ModelFile model(
            element("packagedElement", "OpaqueBehavior", "F", "", "<body>" + body + "</body>" + result));
        return model.run({"F"}).at("/outputs/n/0");
    };
    CHECK(resultOf("return 300 ms / 100 ms") == "3");
    CHECK(resultOf("return 300 ms / 200 ms").starts_with("{"));
    CHECK(resultOf("return (300 ± 1) ms / 100 ms").starts_with("{"));
}

TEST_CASE("min, max and sorting do not depend on the order of their operands") {
    const auto valueOf = [](const std::string& text) { return callForJson({"eval", text}).at("/value"); };
    Words items{"(1 ± 1) m", "(150 ± 100) cm", "1.5 m", "(0.5 ± 1) m"};
    std::ranges::sort(items);
    do {
        const std::string all = "[" + items[0] + ", " + items[1] + ", " + items[2] + ", " + items[3] + "]";
        CHECK(valueOf(all + "->max().toString()") == R"x("(150 ± 100) cm")x");
        CHECK(valueOf(all + "->min().toString()") == R"x("(0.5 ± 1.0) m")x");
        CHECK(valueOf(all + "->sortedBy(v | v)->collect(v | v.convertTo('m').x())") == "[0.5,1.0,1.5,1.5]");
    } while (std::ranges::next_permutation(items).found);
}

TEST_CASE("a branch that an uncertainty decides is warned of, and a clear one is not") {
    const std::string hidden = ", hidden-uncertainty";
    for (const std::string engine : {"auto", "tokens"})
        checkShown({{"(10 ± 1) > 9.5 ? 1 : 2", "2" + hidden},
                    {"(10 ± 1) m > 850 cm ? 1 : 2", "1" + hidden},
                    {"let x = 10 ± 1 in x + 1 > x", "false" + hidden},
                    {"max((-0.5 ± 1) m, 0 m)", "0 m" + hidden},
                    {"x = 0 ± 0.01; n = 0; while (x < 500) { x = x + 1; n++; } n", "500" + hidden},
                    {"x = 0.5 ± 0.01; n = 0; while (x < 500) { x = x + 1; n++; } n", "500"},
                    {"(10 ± 1) > 7.5", "true"},
                    {"1 m <= 100 cm", "true"},
                    {"uniform(0, 1) < 1.05", "true"},
                    {"let x = 10 ± 1 in x * 3 / 3 = x", "true"},
                    {"let x = 10 ± 1 in x + 1 >= x", "true"},
                    {"let x = 10 ± 1 in min(x + 1, x)", "10.0 ± 1.0"}},
                   {"--engine", engine});
    CHECK(callForJson({"eval", "(10 ± 1) > 9.5 ? 1 : 2", "--samples", "100"}).failure() == "0 ");
}

TEST_CASE("statistics go by the distribution, or say that it is not known") {
    const auto numberOf = [](const std::string& text, const std::string& mode) {
        const Reply reply = callForJson({"eval", text, "--uncertainty", mode});
        CHECK(reply.failure() == "0 ");
        return reply.number("/value");
    };
    for (const std::string mode : {"correlated", "independent"}) {
        CHECK(numberOf("probabilityBelow(uniform(0 m, 1 ft), 3 inch)", mode) == doctest::Approx(0.25));
        CHECK(numberOf("coverageFactor(uniform(0, 1), 0.95)", mode) == doctest::Approx(1.645448));
        CHECK(numberOf("coverageFactor(studentT(10, 1, 4), 0.95)", mode) == doctest::Approx(2.776445));
        CHECK(numberOf("degreesOfFreedom(studentT(1, 1, 4) - studentT(1, 1, 4))", mode) ==
              doctest::Approx(8));
    }
    for (const std::string text :
         {"probabilityBelow(uniform(0, 1)^2, 0.25)", "coverageFactor(exp(0 ± 1), 0.95)"})
        CHECK(callForJson({"eval", text}).failure() == "0 hidden-uncertainty");
}

TEST_CASE("a variable keeps its first kind") {
    checkShown({{"var x = Torque(1 N*m); x = 1 J; x", "kind-mismatch"},
                {"Quantity x = 1 N*m; x = Torque(2 N*m); x = 1 J; x", "kind-mismatch"},
                {"var x; x = Torque(1 N*m); x = 2 N * 1 m; x = 1 J; x", "kind-mismatch"},
                {"x = 1 Hz; x = 1 Bq; x", "kind-mismatch"},
                {"var x = Torque(1 N*m); x = 2 N * 1 m; x", "2 N·m"},
                {"var x = 1 J; x = 2 kWh; x", "2 kWh"},
                {"var x = 5 Hz; x = 1 / x; x", "0.2 s"},
                {"for (q in [1 Gy, 1 Sv]) { var x = q; x = 2 * x; } 1", "1"}});
}

TEST_CASE("each kind has constructors") {
    checkShown({{"Length(10, 0.001, Unit('m'))", "(10.0000 ± 0.0010) m"},
                {"Temperature(20 ± 1, 'degC')", "(20.0 ± 1.0) °C"},
                {"Torque(2, Unit('N*m')).kind()", R"("Torque")"},
                {"Length(10, Unit('s'))", "dimension-mismatch"},
                {"Torque(1, Unit('J'))", "kind-mismatch"}});
}
