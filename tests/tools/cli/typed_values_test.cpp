#include "tests/tools/cli/harness.h"
#include "vm/support/random.h"
#include "vm/support/text.h"

#include <doctest/doctest.h>

#include <fstream>

using namespace fumlvm::testing;

namespace {

/// What `eval` prints, without the line break; or else the code of its error.
std::string printedBy(const std::string& text) {
    const Reply reply = call({"eval", "--", text});
    return reply.status == 0
               ? reply.out.substr(0, reply.out.size() - 1)
               : std::string(fumlvm::trim(reply.err.substr(reply.err.rfind(" [") + 2))).substr(0, 6);
}

std::string printedOutput(const ModelFile& model, const std::string& entry, const std::string& input) {
    const Reply reply = call({"run", model.path(), entry, "--in", "x=" + input});
    return reply.status == 0 ? reply.out.substr(4, reply.out.size() - 5) : reply.err;
}

using Readings = std::vector<std::pair<std::string, std::string>>;

/// Makes texts of values, in a notation that is unlike the printed one.
class ValueTexts {
public:
    std::string number() {
        const std::string digits = std::to_string(1 + random_.below(99'999));
        const auto exponent =
            static_cast<int>(random_.below(2) == 0 ? random_.below(24) : random_.below(280));
        return oneOf({"", "-"}) + digits +
               oneOf({"", ".5", "e-" + std::to_string(exponent), "e" + std::to_string(exponent)});
    }

    std::string measured() {
        const std::string x = number();
        return random_.below(3) == 0
                   ? x
                   : "normal(" + x + ", abs(" + x + ") * " + oneOf({"1e-9", "3e-4", "0.07", "2"}) + ")";
    }

    std::string quantity() {
        const auto factor = [&] {
            return oneOf({"m", "in", "ft", "kg", "s", "min", "A", "mol", "K", "%", "ppm", "deg", "arcsec",
                          "ohm", "um", "L", "eV", "lbf", "delta_degC"}) +
                   oneOf({"", "", "", "^2", "^-1", "^-3", "^(1/2)"});
        };
        const std::string unit =
            oneOf({factor(), factor() + "*" + factor(), factor() + "/(" + factor() + "*" + factor() + ")",
                   oneOf({"degC", "degF", "%", "deg", "in", "1000 m", "10*9/L", "10*-3.m", "/100", "100/s",
                          "mg/(100.mL)", "/(24.h)", "dBm"})});
        return "(" + measured() + ") [" + unit + "]";
    }

    std::string string() {
        std::string text = "'";
        for (std::uint64_t length = random_.below(6); length > 0; --length)
            text += oneOf({"a",      " ",      ",",          "]",   "(",    ": ",   "\\'",
                           "\"",     "\\\\",   "\\n",        "\\t", "\x01", "\x7f", "é",
                           "\u00ad", "\u200b", "\U000e0001", "😀",  "#",    "±",    "3"});
        return text + "'";
    }

    std::string single() {
        return oneOf({number(), measured(), quantity(), quantity(), quantity(), string(),
                      oneOf({"true", "*", "null", "-9223372036854775807 - 1", "2.0 ^ -1074"})});
    }

    std::string any() {
        return random_.below(4) == 0 ? "[" + single() + ", " + single() + ", " + single() + "]" : single();
    }

    std::string sample(int depth = 0) {
        return "{label = " + string() + ", mode = " + oneOf({"idle", "top gear", "[]"}) + ", readings = [" +
               quantity() + ", " + measured() + "]" +
               (depth < 2 ? oneOf({"", ", next = {}", ", next = " + sample(depth + 1)}) : "") + "}";
    }

private:
    std::string oneOf(const std::vector<std::string>& choices) {
        return choices[random_.below(choices.size())];
    }

    fumlvm::Random random_{15};
};

std::string sampleTypes() {
    const auto slot = [](const std::string& name, const std::string& type) {
        return element("ownedAttribute", "Property", name, "", typed(type) + atLeast(0));
    };
    return element("packagedElement", "Enumeration", "Mode", "",
                   element("ownedLiteral", "EnumerationLiteral", "idle") +
                       "<ownedLiteral xmi:id='top' name='top gear'/>") +
           element("packagedElement", "DataType", "Sample", "",
                   slot("label", "String") + slot("mode", "Mode") + slot("readings", "") +
                       slot("next", "Sample"));
}

} // namespace

TEST_CASE("a value is read as its author meant it") {
    const ModelFile model(echo("Echo", atLeast(0)));
    for (const auto& [text, meant] : Readings{
             {"10 m +- 5 cm", "(10.000 ± 0.050) m"},
             {"0.20+-0.01", "0.200 ± 0.010"},
             {"sqrt(4)+-0.1", "2.00 ± 0.10"},
             {"85 %", "85 %"},
             {"85 % +/- 2 %", "(85.0 ± 2.0) %"},
             {"50 ± 2 %", "50.0 ± 1.0"},
             {"200 * 15% + 10", "40.0"},
             {"100 * 7% - 2", "5.0"},
             {"10 ± 3 [%]", "(10.0 ± 3.0) %"},
             {"2 * 15 [%]", "30 %"},
             {"(3 + 4) %\n 4", "3"},
             {"p = 85 %\n q = p\n q", "85 %"},
             {"8 kg * 5%", "0.4 kg"},
             {"30 / 15%", "200.0"},
             {"7 % -2 + 7%4", "4"},
             {"1/2 inch", "0.5 in"},
             {"1 1/2 in", "1.5 in"},
             {"1/2 ± 1/8 in", "(0.50 ± 0.12) in"},
             {"1 / 2 m", "0.5 1/m"},
             {"6.022 * 10^23", "6.022e+23"},
             {"6.022×10²³ 1/mol", "6.022e+23 1/mol"},
             {"1.989 x 10^30 kg", "1.989e+30 kg"},
             {"1 / 2 * 10^3", "500.0"},
             {"1.5×10^3 ± 20", "1500 ± 20"},
             {"1.5 ± 0.1 × 10^3", "1500 ± 100"},
             {"(4.5+/-1.3)e+06", "4500000 ± 1300000"},
             {"(-4.5 ± 1.3) × 10⁻³ m", "(-0.0045 ± 0.0013) m"},
             {"3 in", "3 in"},
             {"let x = 3 in in x + 1 in", "4 in"},
             {"let x = 3 in -x", "-3"},
             {"-5 ft 3 in", "-5.25 ft"},
             {"5'3\"", "5.25 ft"},
             {"5'-4 1/2\"", "5.375 ft"},
             {"12°30'36\"", "12.51°"},
             {"12° 30′ ± 36\"", "(12.500 ± 0.010)°"},
             {"1 h 30 min", "1.5 h"},
             {"9.81 m s-2", "9.81 m/s²"},
             {"[5 10⁹/L, 1]", "[5 10⁹/L, 1]"},
             {"5 [1/100]", "5 [1/100]"},
             {"[5 1/(24·h), 5 m/10³]", "[5 1/(24·h), 5 m/10³]"},
             {"2 A.min", "2 A·min"},
         }) {
        CHECK_MESSAGE(printedBy(text) == meant, text);
        CHECK_MESSAGE(printedOutput(model, "Echo", text) == meant, text);
    }
    CHECK(printedOutput(ModelFile(echo("Echo", typed("Real"))), "Echo", "15 %") == "0.15");
}

TEST_CASE("a value with two readings is refused") {
    for (const char* text : {"100*5%-2", "1/2.5 ms", "10 +0.2/-0.1", "10 +0.2 -0.1", "0.0123 ± 4×10^-4",
                             "5 ft 3", "2 500/s", "1 3/2 in", "5 1/100", "2 m 0.5 m"})
        CHECK_MESSAGE(printedBy(text) == "syntax", text);
    CHECK(printedBy("3 in 5 ft") == "domain");
}

TEST_CASE("in a model, +- is a sum where a program would have one") {
    const auto valueOf = [](const std::string& body) {
        return ModelFile(script("A", body)).run({}).at("/outputs/y/0");
    };
    CHECK(valueOf("var n = 3; n+-1") == "2");
    CHECK(valueOf("(10+-1).u()") == "1.0");
    CHECK(valueOf("var n = 3; (n +- 2).u()") == "2.0");
}

TEST_CASE("a suite's inputs, expectations and assertions take the same notation") {
    const ModelFile model(echo("Echo", ""));
    std::ofstream(model.path("model.test.toml")) << R"(model = "model.uml"
[[test]]
name = "notation"
run = "Echo"
in = { x = "5 ft 3 in +- 1/2 in" }
expect = { y = "(6.30+/-0.05)e+01 in" }
assert = ["y = 160 cm+-1 mm"]
)";
    const Reply reply = call({"test", model.path("model.test.toml")});
    CHECK_MESSAGE(reply.status == 0, reply.out, reply.err);
}

TEST_CASE("a table's cells take the same notation, in their column's unit") {
    const ModelFile model(echo("Echo", ""));
    const auto read = [&](const std::string& unit, const std::string& cell) {
        const Reply reply =
            call({"sweep", model.path(), "Echo", "-", "--json"}, "x [" + unit + "]\tnote\n" + cell + "\ta\n");
        return reply.status == 0 ? reply.at("/rows/0/outputs/y/0/text") : "refused";
    };
    CHECK(read("m", "10 +- 0.5") == "\"(10.00 ± 0.50) m\"");
    CHECK(read("m", "10 m +- 5 cm") == "\"(10.000 ± 0.050) m\"");
    CHECK(read("m", "(4,5+/-1,3)e-02") == "\"(0.045 ± 0.013) m\"");
    CHECK(read("kg", "1.989 × 10^30") == "\"1.989e+30 kg\"");
    CHECK(read("mm", "1/2 inch") == "\"12.7 mm\"");
    CHECK(read("in", "5 ft 3 in") == "\"63 in\"");
    CHECK(read("deg", "12°30'") == "\"12.5°\"");
    CHECK(read("%", "85 %") == "\"85 %\"");
    CHECK(read("%", "(85 ± 2) %") == "\"(85.0 ± 2.0) %\"");
    CHECK(read("m", "50 ± 2%") == "\"(50.0 ± 1.0) m\"");
    for (const char* cell : {"85 ± 2 %", "1/2", "1/2/2026"})
        CHECK_MESSAGE(read("%", cell) == "refused", cell);
}

TEST_CASE("whatever is printed is read back, by eval and as an input") {
    const ModelFile model(sampleTypes() + echo("Echo", atLeast(0)) +
                          echo("Samples", typed("Sample") + atLeast(0)));
    ValueTexts texts;
    for (int i = 0; i < 300; ++i) {
        const std::string source = texts.any();
        const std::string printed = printedBy(source);
        INFO(source);
        CHECK(printedBy(printed) == printed);
        CHECK(printedOutput(model, "Echo", printed) == printed);
    }
    for (int i = 0; i < 40; ++i) {
        const std::string printed =
            printedOutput(model, "Samples", "[" + texts.sample() + ", " + texts.sample() + "]");
        REQUIRE(printed.starts_with("[Sample(label: "));
        CHECK(printedOutput(model, "Samples", printed) == printed);
        CHECK(printedOutput(model, "Echo", printed) == printed);
    }
    const std::string built = "Sample(mode: idle, readings: [1 m, 2], next: Sample()).toString()";
    CHECK(ModelFile(sampleTypes() + script("A", built)).run({}).at("/outputs/y/0") ==
          R"json("Sample(mode: idle, readings: [1 m, 2], next: Sample())")json");
}
