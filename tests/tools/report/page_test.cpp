// The page as a reader meets it, in a real browser.

#include "tests/support/scratch_folder.h"
#include "tests/tools/report/browser.h"
#include "tests/tools/report/models.h"

namespace fumlvm::testing {
namespace {

constexpr const char* toyCar = FUMLVM_SOURCE_DIR "/activities/toy_car/toy_car.uml";

} // namespace

TEST_SUITE_BEGIN("browser");

// The first section is 10 m ± √2 mm in 10 s ± 2 ms, so u(v)² = 2·10⁻⁸ + 4·10⁻⁸ (m/s)², a third from the
// positions.
TEST_CASE("stepping through the toy car") {
    browseAfter(
        {"report", toyCar, "Experiment", "-o"}, 0,
        {{"read #verdict", "Done"},
         {"count .token rect", "6"},
         {"overlaps .token rect with .token rect, .node > .body, .line, .diagram .note", "0"},
         {"read .result:nth-of-type(4)",
          "velocities[1] (1.00000 ± 0.00024) m/s durationOfA 67 % positionAfterA 17 % positionAtStart 17 %"},
         {"press Home ArrowRight"},
         {"read #headline", "redCar fires"},
         {"press ArrowDown"},
         {"read [data-section=call-stack] li", "Analyse | Experiment at analyse"},
         {"read .frame .name", "Analyse"},
         {"choose read velocity"},
         {"press n"},
         {"read .firing .name", "read velocity"},
         {"read [data-section=takes] dd, [data-section=gives] dd", "Section#1 | (1.00000 ± 0.00024) m/s"},
         {"read [data-section=objects] div:first-of-type dd:nth-of-type(2)", "(10.0000 ± 0.0010) m"},
         {"read .token:not(.resting) text", "Section#1"},
         {"choose Next firing"},
         {"read [data-section=gives] dd", "(2.50000 ± 0.00087) m/s"},
         {"press p ArrowLeft"},
         {"read #headline, [data-section=gives] dd", "read distance fires | (10.0000 ± 0.0014) m"},
         {"press ArrowUp"},
         {"read [data-section=call-stack] li", "Experiment"},
         {"press Shift+ArrowLeft"},
         {"read #headline", "analyse fires"},
         {"click #over"},
         {"read .frame .name", "Experiment"},
         {"press Home Space"},
         {"wait 1000"},
         {"click #play"},
         {"wait 1000"},
         {"read #headline, #play, #clock", "Play | t = 0 s | analyse fires"},
         {"press Escape j j Enter"},
         {"read .frame .name", "Analyse"},
         {"paint body", "rgb(255, 255, 255)"},
         {"press t"},
         {"paint body", "rgb(26, 31, 39)"}});
}

TEST_CASE("a million firings: the beginning, the fault at the end, and word of the rest") {
    const ModelFile file(countdown("x + 9223372036854775807 + 1"));
    // The parameter, 333,334 merges and decisions, 333,333 subtractions and the last action; with a start and
    // an end.
    browseAfter({"report", file.path(), "--in", "n=333333", "-o"}, 1,
                {{"read #position", "Step 1,000,005 of 1,000,005"},
                 {"read .firing.error .name, [data-section=takes] dd", "finish | 0"},
                 {"read #omissions", "Steps 10,001 to 990,004 are left out, to keep the page small; --from "
                                     "STEP records others. Results and coverage are of the whole run."},
                 {"choose lower"},
                 {"press p"},
                 {"read [data-section=takes] dd, [data-section=gives] dd", "1 | 0"},
                 {"press Home n"},
                 {"read [data-section=takes] dd", "333333"},
                 {"press f c"},
                 {"read #headline", "The run stops at a fault"},
                 {"read .count", "1× | 0× | 333,334× | 333,334× | 333,333× | 1× | 1× | 333,333×"}});
}

TEST_CASE("the middle of a run") {
    const ModelFile file(countdown());
    // The k-th subtraction is step 3k + 2.
    browseAfter({"report", file.path(), "--in", "n=1000", "--from", "1502", "--record", "10", "-o"}, 0,
                {{"press Home"}, {"read #position, [data-section=takes] dd", "Step 1,502 of 3,008 | 501"}});
}

TEST_CASE("stuck tokens and coverage") {
    const ModelFile file(deadlock());
    browseAfter({"report", file.path(), "-o"}, 0,
                {{"read .token.stuck", "stuck"},
                 {"read [data-section=stuck-tokens] dt", "pack → both"},
                 {"choose Coverage"},
                 {"read .uncovered .name", "remind"},
                 {"overlaps .count with .edge text", "0"},
                 {"read [data-section=reached] p", "3 of 6 nodes, 3 of 6 edges"}});
}

TEST_CASE("names stay text") {
    const ModelFile file(awkwardModel());
    const std::string name(awkwardName);
    browseAfter({"report", file.path(), "-o"}, 0,
                {{"read h1, .frame .name, .action .name", name + " | " + name + " | " + name},
                 {"read .result .value", R"("<!--<script>")"},
                 {"press Home ArrowRight"},
                 {"read #headline", name + " fires"},
                 {"count b, i", "0"}});
}

// The square of a standard normal number has the mean 1, where first order gives 0 ± 0.
TEST_CASE("Monte Carlo beside the first-order result") {
    const ModelFile file(activity(
        "Both", parameter("x", "in") + parameter("same", "out") + parameter("square", "out") +
                    node("ForkNode", "copy") + formula("squared", "x * x") + flow("ObjectFlow", "x", "copy") +
                    flow("ObjectFlow", "copy", "same") + flow("ObjectFlow", "copy", "squared.x") +
                    flow("ObjectFlow", "squared.y", "square")));
    browseAfter({"report", file.path(), "--in", "x=0 ± 1", "--samples", "100000", "--digits", "1", "-o"}, 0,
                {{"count .histogram .curve", "2"},
                 {"read .result:nth-of-type(2) .value", "1.0 ± 1.4"},
                 {"read .result .badge", "agrees | disagrees"}});
}

TEST_CASE("check marks its diagnostics, in each of several files") {
    const ModelFile sound(countdown());
    const ModelFile wrong(activity("Tank", parameter("level", "in", "Integer") + formula("scale", "x * 1 m") +
                                               formula("drain", "x - 30 L") +
                                               flow("ObjectFlow", "level", "scale.x") +
                                               flow("ObjectFlow", "scale.y", "drain.x")));
    browseAfter({"check", sound.path(), wrong.path(), "--report"}, 1,
                {{"read option", "M::Countdown | M::Tank"},
                 {"read .flagged.error .name", "drain"},
                 {"read .finding.error > p:first-child", "error dimension-mismatch"},
                 {"count #transport:not([hidden])", "0"}});
}

TEST_CASE("test shows its failures, and what all tests together reach") {
    const ModelFile file(countdown());
    writeFile(file.path("a.test.toml"), R"(model = "model.uml"
        [[test]]
        name = "from two"
        run = "Countdown"
        in = { n = 2 }
        expect = { rest = 0 }
        [[test]]
        name = "from <three>"
        run = "Countdown"
        in = { n = 3 }
        expect = { rest = 1 })");
    browseAfter({"test", file.path("a.test.toml"), "--report"}, 1,
                {{"read #verdict, #summary", "1 failed | 1 passed"},
                 {"read .finding.failed > p:first-child", "from <three>"},
                 {"read .firing.flagged.error .name", "rest"},
                 {"choose Step"},
                 {"read #panel .finding li", "expected: 1 | actual: 0 | in the suite a.test.toml:11"},
                 {"press Home f ArrowLeft"},
                 {"read #headline", "finish fires"},
                 {"choose lower"},
                 {"read #selection p.soft", "Opaque action, line 1, 5 firings"}});
}

TEST_SUITE_END();

} // namespace fumlvm::testing
