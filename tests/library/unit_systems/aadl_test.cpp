#include "library/unit_systems/aadl/aadl.h"
#include "tests/support/scratch_folder.h"
#include "vm/support/random.h"

#include <fmt/core.h>

#include <cmath>

using namespace fumlvm;
using fumlvm::testing::mentions;

namespace {

struct Solved {
    UnitCatalog catalog;
    Diagnostics faults;

    explicit Solved(const std::vector<AadlFile>& files) : faults(defineAadlUnits(files, catalog)) {}

    double factor(std::string_view from, std::string_view to) const {
        return Conversion(catalog.parse(from), catalog.parse(to))(1);
    }
    /// "code@line" for each fault.
    std::string summary() const {
        std::string text;
        for (const Diagnostic& fault : faults)
            text += fmt::format("{}{}@{}", text.empty() ? "" : " ", fault.code, fault.location.line);
        return text;
    }
};

Solved solvedFile(const std::string& text) {
    return Solved({{"s.aadl", text}});
}

/// The relations start on line 2.
Solved solved(const std::string& relations, const std::string& declarations = "") {
    return solvedFile(
        "property set S is Len : type units (mm, m => mm * 1000); Dur : type units (sec, hr => sec * 3600);"
        "Vel : type units (v); Sq : type units (q); " +
        declarations + " annex unit_relations {**\n" + relations + "\n**}; end S;");
}

double factorOf(const std::string& expression, const std::string& declarations = "") {
    const Solved system = solved("Vel[v] = " + expression + ";", declarations);
    REQUIRE(system.summary().empty());
    return system.factor("Vel[v]", "Len[m]");
}

} // namespace

TEST_CASE("equations give conversion factors, in any case and either spelling") {
    const Solved system = solved("Vel[v] = Len[m] / Dur[hr]; Sq[q] = (10 * Len[m]) ^ 2;");
    CHECK(system.faults.empty());
    CHECK(system.factor("LEN[M] / s::dur[Sec]", "Vel[v]") == 3600);
    CHECK(system.factor("Sq[q] ^ 0.5", "Len[m]") == 10);
    CHECK(testing::refusalOf([&] { system.factor("Len[m]", "m"); }).code == "dimension-mismatch");
}

TEST_CASE("the annex's arithmetic") {
    CHECK(factorOf("(1 + 2 * 3 - 4 / 2) * Len[m]") == 5);
    CHECK(factorOf("1 + 2 * Len[m]") == 3);
    CHECK(factorOf("Len[m] / 2 * 3") == 1.5);
    CHECK(factorOf("-2 * -3 * Len[m] ^ -1 * Len[m] ^ (4 / 2)") == 6);
    CHECK(factorOf("(16 ^ 0.5 + 1) * Len[m]") == 5);
    CHECK(factorOf("16#FF# * 2#1#e3 * 1_0.5E-1 * Len[m]") == 2142);
    CHECK(factorOf("-K * Len[m]", "J : constant aadlreal => 2.5; K : constant aadlreal => -S::J;") == 2.5);
}

TEST_CASE("consistency is decided exactly") {
    CHECK(solved("Vel[v] = (0.1 + 0.2) * Len[m]; Vel[v] = 0.3 * Len[m];").faults.empty());
    CHECK(solved("Vel[v] ^ 2 = 1517 * Len[m] ^ 2; Vel[v] = 37 ^ 0.5 * 41 ^ 0.5 * Len[m];").faults.empty());
    CHECK(solved("Vel[v] = Len[m];\nVel[v] = 1.000000000000000000000000001 * Len[m];").summary() ==
          "inconsistent-units@3");
}

TEST_CASE("a contradiction lists its equations and no others") {
    const Solved system = solved("Vel[v] = Len[m];\nSq[q] = Dur[hr];\nX[x] = 2 * Vel[v];\nX[x] = 6 * Len[m];",
                                 "X : type units (x);");
    REQUIRE(system.summary() == "inconsistent-units@5");
    CHECK(mentions(system.faults[0].message, "1 = 3 (consistency rule 2)"));
    std::string listed;
    for (const Related& related : system.faults[0].related)
        listed += fmt::format("{}: {}; ", related.location.line, related.message);
    CHECK(listed == "2: Vel[v] = Len[m]; 4: X[x] = 2 * Vel[v]; 5: X[x] = 6 * Len[m]; ");
    CHECK(system.catalog.units().empty());
}

TEST_CASE("each rule is reported, all in one go") {
    const std::string cases[][3] = {
        {"Len[m] = Dur[sec]; Len[m] = Dur[sec] ^ 2;", "inconsistent-units", "consistency rule 1"},
        {"Vel[v] = Len[m] / Dur[sec]; assert independence Sq, Vel, Len, Dur;", "dependent-units",
         "Vel and Len"},
        {"Len[m] = Len[mm] * 1000;", "illegal-relation", "legality rule 1"},
        {"assert independence Len, S::LEN;", "illegal-relation", "legality rule 2"},
        {"Len[ft] = Dur[sec];", "unknown-unit", "naming rule 2"},
        {"K[m] = Dur[sec];", "unknown-unit", "naming rule 1"},
        {"Other::Len[m] = Dur[sec];", "unknown-unit", "naming rule 3"},
        {"Len[m] = K * Dur[sec];", "illegal-relation", "depends on itself"},
        {"Len[m] = (1 - 1) * Dur[sec];", "illegal-relation", "not positive"},
        {"Len[m] = Dur[sec] + 1;", "syntax", "added"},
        {"Len[m] = 1e99999 * Dur[sec];", "limit", "bits"},
        {"Len[m] = Builtin[degC];", "affine-misuse", "proportional"},
        {"Len[m] = Builtin[m]; Len[m] = Builtin[s];", "inconsistent-units", "different dimensions"},
    };
    for (const auto& [relations, code, words] : cases) {
        const Solved system = solved(relations + "\nSq[q] = ;", "K : constant aadlreal => K;");
        REQUIRE(system.summary() == code + "@2 syntax@3");
        CHECK(mentions(system.faults[0].message, words));
    }
}

TEST_CASE("files are solved together, and all else in them is passed over") {
    const AadlFile project{"p.aadl",
                           "property set AADL_Project is Time_Units : type units (ms, sec => ms * 1000);"
                           "R : type record (a : aadlstring; b : aadlinteger units (x, y => x * 2););"
                           "Max : constant Time => 10hr; T : aadlstring => \"end; --\" applies to (all);"
                           "end AADL_Project;"};
    const AadlFile own{"o.aadl", "property set Own is Beat : type units (beat); end Own;"};
    const std::string component =
        "package A::B public with Own; system implementation C.i flows f : end to end flow "
        "a -> b; annex EMV2 {** end; **};\n";
    const std::string annex = "annex Unit_Relations {** Own::Beat[beat] = 20 * Time_Units[ms]; **};";
    const Solved system({{"a.aadl", component + "end C.i; " + annex + "end A::B;"}, project, own});
    CHECK(system.faults.empty());
    CHECK(system.factor("Time_Units[sec]", "beat") == 50);
    CHECK(Solved({{"a.aadl", component + annex + "end C.i; end A::B;"}, project, own}).summary() ==
          "illegal-relation@2");
}

TEST_CASE("a tie gives a type's units their built-in meaning, and a name keeps its own") {
    const Solved system = solved("Len[m] = Builtin[metre]; Dur[hr] = Builtin[h]; P[mph] = Len[m] / Dur[hr];"
                                 "P[kph] = Builtin[kph]; Sq[q] = 5 * Builtin[percent];",
                                 "P : type units (mph, kph => mph * 1000);");
    CHECK(system.summary() == "inconsistent-units@1");
    CHECK(system.faults[0].severity == Severity::Warning);
    CHECK(system.factor("P[mph]", "m/h") == 1);
    CHECK(system.factor("mph", "km/h") == doctest::Approx(1.609344));
    CHECK(system.factor("q", "1") == 0.05);
    CHECK(system.factor("km", "Len[mm]") == 1e6);
}

TEST_CASE("files as editors save them") {
    const std::string text = "-- caf\xE9\rproperty set S is\r\nL : type units (a, b => a * 4);\rend S;\x1A";
    std::string wide = "\xFF\xFE";
    for (const char c : text)
        wide += {c, '\0'};
    for (const std::string& bytes : {text, "\xEF\xBB\xBF" + text, wide})
        CHECK(solvedFile(bytes).factor("L[b]", "L[a]") == 4);
    CHECK(solvedFile("").summary() == "syntax@1");
    CHECK(solvedFile("property set S is\nK : aadlreal\nL : type units (a, a => a * 2);\n").summary() ==
          "inconsistent-units@3 syntax@4");
}

TEST_CASE("equations that are true of hidden sizes are consistent, and give those sizes") {
    constexpr std::size_t count = 12;
    Random random(7);
    for (int round = 0; round < 30; ++round) {
        // Type i is 3^powers[i] times the first; a spanning chain is followed by redundant equations.
        std::vector<int> powers;
        std::string text = "property set S is ";
        for (std::size_t i = 0; i < count; ++i) {
            powers.push_back(static_cast<int>(random.below(9)));
            text += fmt::format("T{} : type units (u);", i * 5 % count);
        }
        text += "annex unit_relations {**";
        for (std::size_t i = 1; i < 3 * count; ++i) {
            const std::size_t a = i < count ? i : 1 + random.below(count - 1);
            const std::size_t b = random.below(a);
            const std::size_t c = random.below(a);
            text += fmt::format("T{}[u] ^ 2 = 3 ^ {} * T{}[u] * T{}[u];", a,
                                2 * powers[a] - powers[b] - powers[c], b, c);
        }
        const Solved system = solvedFile(text + "**}; end S;");
        REQUIRE(system.summary().empty());
        CHECK(system.factor("T11[u]", "T4[u]") == doctest::Approx(std::pow(3, powers[11] - powers[4])));
        CHECK(solvedFile(text + "T3[u] = 2 * T7[u]; **}; end S;").summary() == "inconsistent-units@1");
    }
}
