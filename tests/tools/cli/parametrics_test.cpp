#include "tests/tools/cli/system_models.h"
#include "vm/support/file.h"
#include "vm/support/random.h"

#include <doctest/doctest.h>

#include <cmath>

namespace fumlvm::testing::sysml {
namespace {

/// The block Whole, with these values and one rule of its own.
std::string withRule(std::string_view attributes, const std::string& text) {
    return units("kg g m s N W kW km/h m/s degC") +
           block("Whole", values("Whole", attributes) + rule(text, "law"));
}

Reply solved(std::string_view attributes, const std::string& text, Words words = {}) {
    return ModelFile(withRule(attributes, text)).run(std::move(words));
}

std::string lever() {
    return units("N kN m mm") + constraint("Moments", "f1 = f2 * d2 / d1", "f1:N; f2:N; d1:m; d2:m") +
           block("Lever",
                 values("Lever", "effort:N; load:kN=2; arm:m=2; stub:mm") +
                     uses("Lever", "Moments", "f1=Lever.effort, f2=Lever.load, d1=Lever.arm, d2=Lever.stub"));
}

/// A crate has its own mass, and that of what is in it.
std::string crates(const std::string& more = {}) {
    const std::string base = "<generalization general='Crate'/>";
    return units("kg g") + constraint("Sum", "total = own + sum(each)", "total:kg; own:kg; each:kg*") +
           block("Crate", values("Crate", "tare:g=500; mass:kg") +
                              part("Crate.contents", "Crate", bounds(0, "*")) +
                              uses("Crate", "Sum",
                                   "total=Crate.mass, own=Crate.tare, each=Crate.contents Crate.mass")) +
           block("Tin",
                 base + driven::attribute("Tin.tare", "kg", "0.25", "redefinedProperty='Crate.tare'")) +
           driven::signal("Drop") + driven::signal("Fill") +
           reactive("Pallet",
                    base +
                        part("Pallet.tins", "Tin", bounds(4, "4") + " subsettedProperty='Crate.contents'") +
                        part("Pallet.box", "Crate", "subsettedProperty='Crate.contents'") + more,
                    {{"Drop", "tins = tins->excluding(tins->first())"}, {"Fill", "box.tare += 1 kg"}});
}

} // namespace

TEST_CASE("an equation is solved for whichever value is open, in that value's unit") {
    const ModelFile model(lever());
    CHECK(valuesIn(model.run({"--in", "self.stub=250 mm"}), "effort") == "250 N");
    CHECK(valuesIn(model.run({"--in", "self.effort=0.1 kN"}), "stub") == "100 mm");
    const Reply backwards =
        model.run({"--in", "self.effort=400 N", "--in", "self.stub=300", "--in", "self.load=4"});
    CHECK(backwards.at("/values/arm/0/x") == "3.0");
    CHECK(codesIn(backwards).empty());
}

TEST_CASE("too few and too many values are reported by their names") {
    const ModelFile model(lever());
    const Reply open = model.run({});
    CHECK(codesIn(open) == "warning underdetermined");
    CHECK(contains(open.at("/diagnostics/0/message"), "'stub' a value, so 'effort' cannot"));
    CHECK(codesIn(callForJson({"check", model.path()})) == "warning underdetermined");
    // Either default could give way, so neither does.
    const Reply tied = model.run({"--in", "self.effort=400 N", "--in", "self.stub=300"});
    CHECK(tied.failure() == "1 overdetermined");
    CHECK(contains(tied.at("/diagnostics/0/remedy"), "'load' and 'arm'"));
    CHECK(codesIn(model.run({"--in", "self.effort=300 N", "--in", "self.stub=300"})).empty());
    CHECK(model.run({"--in", "self.stub=1 m", "--in", "self.law.d2=2 m"}).failure() == "1 overdetermined");
}

TEST_CASE("a constraint may be written in any of the ways that people write one") {
    for (const std::string text :
         {"y = 2 * x + 1", "{y = 2 * x + 1;}", "y == 2 * x + 1", "2 * x + 1 = y", "y - 1 = 2 * x",
          "self.y = 1 + self.x * 2", "y = 2 * x\n  + 1", "z = 2 * x; y = z + 1",
          "y = z + 1 // last\nz = x + x", "y = z + 1 and z = 2 * x", "y = x > 0 ? 7 : 0",
          "y = if(x > 0, if(x < 2, 0, 7), 1)", "y = if x = 3 then 7 else 0 endif",
          "if (x > 0) { y = 7; } else { y = 0; }", "var t = 2 * x; y = t + 1", "y = x^2 - 2",
          "0 = y - 7 * x / 3"}) {
        CAPTURE(text);
        const Reply reply = solved("x:Real=3; y:Real; z:Real", text);
        CHECK(valuesIn(reply, "y") == "7");
        CHECK(codesIn(reply).empty());
    }
    CHECK(valuesIn(solved("x:Real=3; ok:Boolean", "ok = x > 2 and x < 3"), "ok") == "false");
    CHECK(solved("n:Integer; m:Integer=12", "3 * n = m").at("/values/n") == "[4]");
    CHECK(codesIn(solved("x:Real=3", "x shall be small")) == "warning unsupported");
}

TEST_CASE("a condition gives a verdict, and under uncertainty its probability") {
    const auto verdict = [](const std::string& text, const std::string& mass = "10 ± 2 kg") {
        const Reply reply = solved("mass:kg; mode:Integer=2", text, {"--in", "self.mass=" + mass});
        const std::optional<double> probability = parseReal(reply.at("/verdicts/0/probability"));
        return reply.at("/verdicts/0/holds") + (probability ? fmt::format(" {:.4f}", *probability) : "") +
               codesIn(reply);
    };
    // From a table of the normal distribution.
    CHECK(verdict("mass <= 12 kg") == "true 0.8413");
    CHECK(verdict("mass > 11000 g") == "false 0.3085");
    CHECK(verdict("8 kg < mass <= 14 kg") == "true 0.8186");
    CHECK(verdict("mass > 8 kg && mode > 5") == "false 0.0000");
    CHECK(verdict("mass < 12 kg", "uniform(9 kg, 13 kg)") == "true 0.7500");
    CHECK(verdict("mass > 0", "3 kg") == "true");
    CHECK(verdict("mass <= 3000 g", "3 kg") == "true");
    CHECK(verdict("mass < 3000 g", "3 kg") == "false");
    CHECK(verdict("mode = 1 or mode = 2") == "true");
    CHECK(verdict("mode = 1 implies mass > 1 t", "3 kg") == "true");
    CHECK(verdict("mode == 3") == "false");
    CHECK(solved("mass:kg", "mass < 3 kg").at("/verdicts/0/holds") == "null");
    CHECK(solved("mass:kg=4", "mass < 3 kg", {"--constraints"}).failure() == "1 constraint-violated");
    CHECK(solved("mass:kg=4", "mass < 3 m").failure() == "1 dimension-mismatch");
}

TEST_CASE("a conversion that the author has written out is not done twice") {
    const Reply power = solved("watts:W=2500; kilowatts:kW", "kilowatts = watts / 1000");
    CHECK(valuesIn(power, "kilowatts") == "2.5 kW");
    CHECK(codesIn(power) == "warning ambiguous-unit");
    CHECK(valuesIn(solved("v:m/s=10; shown:km/h", "shown = v * 3600 / 1000"), "shown") == "36 km/h");
    CHECK(valuesIn(solved("watts:W; kilowatts:kW", "kilowatts = watts / 1000", {"--in", "self.kilowatts=3"}),
                   "watts") == "3000 W");
    for (const std::string other : {"watts / 2", "watts / (1000 [1])", "watts * 1000"})
        CHECK(codesIn(solved("watts:W=2500; kilowatts:kW", "kilowatts = " + other)).empty());
}

TEST_CASE("plain parameters are numbers in the units of what they are bound to") {
    const auto run = [](const std::string& text, const std::string& parameters) {
        return ModelFile(units("kg g") + constraint("Law", text, parameters) +
                         block("Whole", values("Whole", "fine:g=1500; coarse:kg") +
                                            uses("Whole", "Law", "x=Whole.fine, y=Whole.coarse")))
            .run({});
    };
    const Reply converted = run("y = x / 1000", "x:Real; y:Real");
    CHECK(valuesIn(converted, "coarse") == "1.5 kg");
    CHECK(codesIn(converted).empty());
    CHECK(codesIn(run("y = 2 * x", "x:Real; y:Real")) == "warning ambiguous-unit");
    CHECK(valuesIn(run("y = 2 * x", "x; y"), "coarse") == "3 kg");
}

TEST_CASE("a roll-up takes the parts that subset and the values that redefine, and follows changes") {
    const ModelFile model(crates());
    CHECK(valuesIn(model.run({"Crate"}), "mass") == "0.5 kg");
    CHECK(valuesIn(model.run({"Pallet"}), "mass tins[4].mass box.mass") == "2 kg, 0.25 kg, 0.5 kg");
    CHECK(valuesIn(model.run({"Pallet", "--in", "self.tins.tare=1 kg"}), "mass") == "5 kg");
    const Reply later = model.run({"Pallet", "--send", "Fill", "--send", "Drop", "--send", "Fill"});
    CHECK(valuesIn(later, "mass box.mass") == "3.75 kg, 2.5 kg");
    CHECK(codesIn(later).empty());
    const ModelFile counted(crates(values("Pallet", "tares:kg") + rule("tares = sum(contents.tare)")));
    CHECK(valuesIn(counted.run({"Pallet", "--send", "Drop"}), "tares") == "1.25 kg");
    CHECK(model.run({"Pallet", "--watch", "contents->size()"}).at("/watches/contents->size()") == "[5]");
    const Reply backwards = model.run(
        {"Pallet", "--in", "self.mass=10 kg", "--in", "self.tins.tare=1 kg", "--in", "self.tare=0"});
    CHECK(valuesIn(backwards, "box.tare") == "6000 g");
}

TEST_CASE("a behavior sees the new solution at once, in whichever direction it writes") {
    const auto run = [](const std::string& initial, const std::string& body, Words words = {}) {
        words.insert(words.end(), {"--send", "Go"});
        const Reply reply =
            ModelFile(driven::signal("Go") +
                      reactive("Whole", values("Whole", initial + "; y:Real; seen:Real") + rule("y = a / b"),
                               {{"Go", body}}))
                .run(words);
        return valuesIn(reply, "a b y seen") + " " + codesIn(reply);
    };
    CHECK(run("a:Real=6; b:Real=2", "b = 3; seen = y") == "6, 3, 2, 2 ");
    CHECK(run("a:Real; b:Real", "a = 8; b = 4; seen = y") == "8, 4, 2, 2 ");
    CHECK(run("a:Real; b:Real=2", "y = 5; seen = a") == "10, 2, 5, 10 ");
    CHECK(run("a:Real; b:Real=2", "y = 5; seen = a; a = 4") == "4, 2, 2, 10 ");
    CHECK(run("a:Real=6; b:Real=0", "b = 2") == "6, 2, 3, none ");
    CHECK(run("a:Real=6; b:Real=0", "a = 2") == "2, 0, none, none warning division-by-zero");
    CHECK(run("a:Real=6; b:Real=2", "y = 1; seen = y") == "6, 2, 3, 3 warning overdetermined");
    // Inputs give only the first values.
    CHECK(run("a:Real; b:Real", "a = 9", {"--in", "self.a=6", "--in", "self.b=3", "--in", "self.y=2"}) ==
          "9, 3, 3, none ");
}

TEST_CASE("a change solves only the equations that depend on it") {
    const auto solvedBy = [](const std::string& body) {
        const ModelFile model(driven::signal("Go") +
                              reactive("Whole",
                                       values("Whole", "a:Real=1; b:Real=1; x:Real; y:Real; z:Real") +
                                           rule("print('x'); x = a") + rule("print('y'); y = b") +
                                           rule("print('z'); z = x"),
                                       {{"Go", "print('|'); " + body}}));
        const std::string printed = model.run({"--send", "Go"}).at("/stdout");
        return printed.substr(printed.find('|') + 1);
    };
    CHECK(solvedBy("a = 2") == "xz\"");
    CHECK(solvedBy("b = 2") == "y\"");
}

TEST_CASE("a search finds roots far from its start, and says when there is none or no single one") {
    CHECK(valuesIn(solved("x:Real", "x^3 = 8e27"), "x") == "2e+09");
    CHECK(valuesIn(solved("x:Real", "1 / x = 4e12"), "x") == "2.5e-13");
    CHECK(valuesIn(solved("x:Real", "exp(x) = 1e-30"), "x") == "-69.0775528");
    CHECK(valuesIn(solved("x:Real", "sqrt(x - 100) = 3"), "x") == "109");
    CHECK(valuesIn(solved("x:Real", "x^2 = 0"), "x") == "0");
    CHECK(valuesIn(solved("x:Real=-1", "x^2 = 9"), "x") == "-3");
    CHECK(valuesIn(solved("x:Real", "x = cos(x)"), "x") == "0.739085133");
    CHECK(valuesIn(solved("x:Real; y:Real", "x + y = 10; x - y = 10"), "x y") == "10, 0");
    CHECK(valuesIn(solved("x:Real; y:Real", "x * y = 6; x + y = 5; ok = x < 4"), "ok") == "none");
    CHECK(valuesIn(solved("t:degC; d:Real=3", "t - 20 degC = d * 2 K"), "t") == "26 °C");
    CHECK(solved("x:Real", "x = x + 1").failure() == "1 no-solution");
    CHECK(solved("x:Real", "1 / (x - 2) = 0").failure() == "1 no-solution");
    CHECK(solved("x:Real", "if(x > 2, 5, 1) = 3").failure() == "1 no-solution");
    const Reply parallel = solved("x:Real; y:Real", "x + y = 2; 3 * x + 3 * y = 7");
    CHECK(parallel.failure() == "1 no-solution");
    CHECK(contains(parallel.at("/diagnostics/0/message"), "'x' and 'y'"));
    const Reply same = solved("x:Real; y:Real", "x + y = 2; 3 * x + 3 * y = 6");
    CHECK(codesIn(same) == "warning underdetermined");
    CHECK(valuesIn(same, "x y") == "none, none");
}

TEST_CASE("a solution satisfies its equations, and its uncertainty agrees with numerical derivatives") {
    Random random(17);
    const auto between = [&](double low, double high) { return low + (high - low) * random.fraction(); };
    for (int trial = 0; trial < 12; ++trial) {
        // Each equation is dominated by its own unknown, so there is one root. a x + tanh(b y) + c x³ = p
        const std::size_t size = 1 + random.below(4);
        std::vector<std::array<double, 3>> terms(size);
        std::vector<double> given(size);
        std::string attributes;
        std::string text;
        for (std::size_t i = 0; i < size; ++i) {
            terms[i] = {between(2, 5), between(-1, 1), between(0, 2)};
            given[i] = between(-20, 20);
            attributes += fmt::format("x{0}:Real; p{0}:Real;", i);
            text += fmt::format("{} * x{} + tanh({} * x{}) + {} * x{}^3 = p{};", terms[i][0], i, terms[i][1],
                                (i + 1) % size, terms[i][2], i, i);
        }
        CAPTURE(text);
        const ModelFile model(withRule(attributes, text));
        const auto solve = [&](const std::vector<double>& inputs, double u) {
            Words words;
            for (std::size_t i = 0; i < size; ++i)
                words.insert(words.end(), {"--in", fmt::format("self.p{}={} ± {}", i, inputs[i], u)});
            return model.run(words);
        };
        const auto root = [](const Reply& reply, std::size_t i) {
            const std::string at = fmt::format("/values/x{}/0", i);
            return reply.number(reply.at(at + "/x") == "absent" ? at : at + "/x");
        };
        const Reply reply = solve(given, 0.01);
        double variance = 0;
        for (std::size_t i = 0; i < size; ++i) {
            const double x = root(reply, i);
            CHECK(terms[i][0] * x + std::tanh(terms[i][1] * root(reply, (i + 1) % size)) +
                      terms[i][2] * x * x * x ==
                  doctest::Approx(given[i]).epsilon(1e-12));
            std::vector<double> moved = given;
            moved[i] += 1e-6;
            variance += std::pow((root(solve(moved, 0), 0) - root(reply, 0)) / 1e-6 * 0.01, 2);
        }
        CHECK(reply.number("/values/x0/0/u") / std::sqrt(variance) == doctest::Approx(1).epsilon(1e-5));
    }
}

TEST_CASE("a distribution's stereotype is a source of uncertainty, a new one in each part") {
    const ModelFile model(units("kg") + block("Bag", values("Bag", "sand:kg; water:kg=7; rope:Real")) +
                          stereotype("Normal", "Bag.sand", "mean='20' standardDeviation='3'") +
                          stereotype("Normal", "Bag.water", "standardDeviation='1'") +
                          stereotype("Uniform", "Bag.rope", "max='12'") +
                          block("Load", values("Load", "mass:kg; twice:kg") +
                                            part("Load.bags", "Bag", bounds(4, "4")) +
                                            rule("mass = sum(bags.sand)") + rule("mass < 86 kg", "light")));
    const Reply reply = model.run({"Load"});
    CHECK(reply.at("/values/mass/0/text") == "\"(80.0 ± 6.0) kg\"");
    CHECK(reply.at("/values/bags[1].water/0/text") == "\"(7.0 ± 1.0) kg\"");
    CHECK(reply.number("/values/bags[2].rope/0/u") == doctest::Approx(std::sqrt(12)));
    const Reply sampled = model.run({"Load", "--samples", "1500"});
    CHECK(sampled.number("/watches/mass/0/u") == doctest::Approx(6).epsilon(0.08));
    CHECK(sampled.at("/verdicts/0/constraint") == "\"light\"");
    CHECK(sampled.number("/verdicts/0/probability") == doctest::Approx(0.841).epsilon(0.03));
}

TEST_CASE("bindings reach into structured values, derived values and parts") {
    const std::string point =
        element("packagedElement", "DataType", "Point", "", values("Point", "x:m; y:m"));
    const ModelFile model(
        units("m kg") + point + constraint("Twice", "b = 2 * a", "a:m; b:m") +
        block("Rod", values("Rod", "length:m=3") +
                         driven::attribute("Rod.half", "m", "length / 2", "isDerived='true'")) +
        block("Reach",
              values("Reach", "r:m") + driven::attribute("Reach.rod", "Rod") + rule("r = rod.length + 1 m"),
              "", "ConstraintBlock") +
        block("Whole", values("Whole", "tip:Point; reach:m") + part("Whole.rod", "Rod") +
                           connector("Whole.rod Rod.half", "Whole.tip Point.x") +
                           uses("Whole", "Twice", "a=Whole.tip Point.x, b=Whole.tip Point.y") +
                           uses("Whole", "Reach", "r=Whole.reach", "reaching") +
                           connector("Whole.reaching Reach.rod", "Whole.rod")));
    const Reply reply = model.run({"Whole", "--in", "self.rod.length=5 m", "--watch", "tip.y"});
    CHECK_MESSAGE(codesIn(reply).empty(), reply.out);
    CHECK(reply.number("/watches/tip.y/0/x") == 5);
    CHECK(valuesIn(reply, "reach") == "6 m");
}

TEST_CASE("an instance's slots come before defaults, and instances may refer to each other") {
    const auto slot = [](const std::string& feature, const std::string& value) {
        return "<slot definingFeature='" + feature + "'>" +
               (parseReal(value) ? "<value xmi:type='uml:LiteralReal' value='"
                                 : "<value xmi:type='uml:InstanceValue' instance='") +
               value + "'/></slot>";
    };
    const auto instance = [](const std::string& id, const std::string& slots) {
        return element("packagedElement", "InstanceSpecification", id, "classifier='Crate'", slots);
    };
    const ModelFile model(crates() + instance("inner", slot("Crate.tare", "2000")) +
                          instance("outer", slot("Crate.contents", "inner") + slot("Crate.mass", "99")) +
                          instance("knot", slot("Crate.contents", "loop")) +
                          instance("loop", slot("Crate.contents", "knot")));
    CHECK(valuesIn(model.run({"outer"}), "mass contents.mass") == "2.5 kg, 2 kg");
    CHECK(valuesIn(model.run({"outer", "--in", "self.contents.tare=0"}), "mass") == "0.5 kg");
    CHECK(model.run({"knot"}).failure() == "1 cyclic-definition");
    CHECK(callForJson({"list", model.path()}).count("/instances") == 4);
}

TEST_CASE("check finds mistakes of units in bindings and equations that have no values yet") {
    const auto check = [](const std::string& text, const std::string& type) {
        const ModelFile model(
            units("kg m g") + constraint("Law", text, "x:kg; y:kg") +
            block("Whole", values("Whole", "v:" + type) + uses("Whole", "Law", "x=Whole.v")));
        return callForJson({"check", model.path()});
    };
    CHECK(check("y = 2 * x", "g").at("/errors") == "0");
    const Reply binding = check("y = 2 * x", "m");
    CHECK(binding.at("/errors") == "1");
    CHECK(contains(binding.out, "'law.x' (kg) is bound to 'v' (m)"));
    for (const std::string wrong : {"y = x * x", "y = x + 1", "y * y = x", "x < 3 m"})
        CHECK_MESSAGE(contains(codesIn(check(wrong, "g")), "error dimension-mismatch"), wrong);
}

TEST_CASE("sweeps and suites take a system's values and verdicts") {
    const ModelFile model(withRule("side:m=2; around:m", "around = 4 * side") +
                          block("Fence", part("Fence.plot", "Whole") + rule("plot.around < 10 m", "short")));
    const Reply table = call({"sweep", model.path(), "--vary", "self.plot.side=2..3 by 1 m"});
    CHECK(contains(table.out, "plot.around [m],u(plot.around) [m],holds(short)"));
    CHECK(contains(table.out, "\n2,3,3,0,12,0,false,"));
    writeFile(model.path("a.test.toml"),
              "model = 'model.uml'\n[[test]]\nrun = 'Fence'\nassert = 'self.plot.around = 8 m'\n"
              "[[test]]\nrun = 'Fence'\nin = { 'self.plot.side' = '3 m' }\nconstraints = true\n"
              "error = 'constraint-violated'\n");
    const Reply suite = call({"test", model.path("a.test.toml")});
    CHECK_MESSAGE(suite.status == 0, suite.out, suite.err);
}

} // namespace fumlvm::testing::sysml
